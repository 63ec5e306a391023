"""SIF files and folders in sweeps."""
import h5py
import pytest

from sif_writing import FILES, card


@pytest.fixture
def folder(tmp_path):
    """Beside the config: sizes 2, 4 (its own), 10, 100 and 1000 in two classes, and the rest."""
    sizes = (FILES / "sizes.SIF").read_text()
    files = {
        "SQUARES.SIF": sizes,
        "other.sif": sizes.replace("SUR2", "OUR2"),
        "BOUND.SIF": sizes.replace("SUR2", "OBR2").replace(" FR ", " LO "),
        "CUT.SIF": sizes[:200],
        "PLAIN.SIF": (FILES / "sets.SIF").read_text(),
        "notes.txt": "not a problem",
    }
    (tmp_path / "study" / "all").mkdir(parents=True)
    for name, text in files.items():
        (tmp_path / "study" / "all" / name).write_text(text)
    return tmp_path / "study" / "all"


@pytest.fixture
def sweep(secant, tmp_path, folder):
    """Gives the problems that ran, with their sizes, and what was said on stderr."""
    def run(problems, status=0, **options):
        (folder.parent / "s.lua").write_text(
            f'return {{ problems = {problems}, methods = {{ "paper" }} }}')
        done = secant("run", "study/s.lua", "--out", "out", status=status, **options)
        if status != 0:
            return done.stderr
        with h5py.File(tmp_path / "out" / "results.h5") as results:
            runs = results["runs"][:]
        assert all(run["status"] == b"converged" for run in runs)
        return sorted((run["problem"].decode().upper(), run["n"]) for run in runs), done.stderr
    return run


@pytest.mark.parametrize("problems", ['{ "all" }', '{ "./all/" }', 'sif { dir = "all" }'])
def test_a_folder_runs_what_it_can_and_says_what_it_skips(sweep, problems):
    ran, said = sweep(problems)
    assert ran == [("OTHER", 4), ("PLAIN", 3), ("SQUARES", 4)]
    assert "1 with bounds, which sif { bounds = true } asks for" in said
    assert "CUT.SIF:" in said and "cut off" in said
    assert "chose 3 of the 5" in said


@pytest.mark.parametrize("keys, chosen", [
    ("bounds = true", [("BOUND", 4)]),
    ("bounds = true, min_n = 50", [("BOUND", 100)]),
    ('bounds = "any", class = "O"', [("BOUND", 4), ("OTHER", 4)]),
    ('bounds = false, class = "O"', [("OTHER", 4)]),
])
def test_files_with_bounds_are_asked_for(sweep, keys, chosen):
    assert sweep(f'sif {{ dir = "all", {keys} }}')[0] == chosen


def test_bounds_takes_three_values(sweep):
    assert 'true, false or "any"' in sweep('sif { dir = "all", bounds = "yes" }', status=2)


@pytest.mark.parametrize("criteria, expected", [
    ('class = "OUR2", min_n = 1000', [("OTHER", 1000)]),
    ('class = ".ur2-an", min_n = 11', [("OTHER", 100), ("SQUARES", 100)]),
    ('class = "S*-V", min_n = 3', [("SQUARES", 4)]),
    ("max_n = 3", [("OTHER", 2), ("PLAIN", 3), ("SQUARES", 2)]),
])
def test_class_and_size(sweep, criteria, expected):
    assert sweep(f'sif {{ dir = "all", {criteria} }}')[0] == expected


def test_lists_of_equal_length_move_together(sweep, folder):
    def suggestion(name, value):
        return card("IE", name, "", value, "$-PARAMETER")
    lines = (FILES / "sizes.SIF").read_text().splitlines()
    lines = [line for line in lines if "IE N/2" not in line]
    at = lines.index(card("IM", "N", "N/2", 2))
    lines[at:at + 1] = [*(suggestion(name, value) for name in "AB" for value in (30, 2)),
                        card("I*", "N", "A", "", "B")]
    (folder / "GRID.SIF").write_text("\n".join(lines).replace("SUR2", "QUR2"))
    assert sweep('sif { dir = "all", class = "Q", min_n = 10 }')[0] == [("GRID", 900)]


def test_mastsif_and_one_file_at_two_sizes(sweep, folder):
    ran, _ = sweep('{ sif { class = "OUR2" }, "PLAIN", "SQUARES.SIF", '
                   '{ "all/SQUARES.SIF", ["N/2"] = 7 } }', env={"MASTSIF": str(folder)})
    assert ran == [("OTHER", 4), ("PLAIN", 3), ("SQUARES", 4), ("SQUARES", 14)]


@pytest.mark.parametrize("problems, mastsif, words", [
    ('sif { dir = "gone" }', "", ["study/gone", "does not exist", "dir sets"]),
    ("sif {}", "/no/such/folder", ["/no/such/folder", "MASTSIF sets"]),
    ("sif {}", "", ["give dir, or set MASTSIF"]),
    ('{ "gone/" }', "", ["problems[1]", "study/gone"]),
    ('sif { dir = "all", min_n = 1001 }', "", ["chose 0", "3 of another size"]),
    ('sif { dir = "all", minn = 5 }', "", ["unknown key 'minn'", "min_n"]),
    ('sif { dir = "all", min_n = "many" }', "", ["min_n must be a number"]),
    ('{ { "all", N = 5 } }', "", ["takes no parameters"]),
])
def test_refusals(sweep, problems, mastsif, words):
    said = sweep(problems, status=2, env={"MASTSIF": mastsif})
    assert all(word in said for word in words), said
