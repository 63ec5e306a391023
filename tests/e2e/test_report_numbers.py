"""What a report says, against worked examples and NumPy and SciPy."""
import numpy
import pytest
from scipy import stats

from made_results import drawn_profiles, read_table, trace_of, typical_ratio, write_results


@pytest.fixture
def report(secant, tmp_path):
    def make(costs, *flags, **details):
        secant("report", write_results(tmp_path / "results.h5", costs, **details), *flags)
        return tmp_path
    return make


def random_costs(problems):
    random = numpy.random.default_rng(7)
    sizes = random.lognormal(4, 1, problems)
    costs = numpy.ceil(sizes * random.lognormal([[0], [0.3], [-0.1]], 0.5, (3, problems)))
    costs[random.random(costs.shape) < 0.1] = numpy.inf
    return costs, {name: [int(cost) if cost < numpy.inf else None for cost in row]
                   for name, row in zip("abc", costs)}


def numbers(row, *columns):
    return [float(row[column]) for column in columns]


def test_failures_count_in_a_profile_as_the_definition_says(report):
    folder = report({"a": [1, None, None], "b": [2, 3, None]})
    b, a = drawn_profiles(folder, "profile-evaluations")
    assert [a(1.01), a(100), b(1.01), b(1.99), b(100)] == pytest.approx(
        [1 / 3, 1 / 3, 1 / 3, 1 / 3, 2 / 3], abs=1e-3)


def test_drawn_profiles_agree_with_numpy(report):
    costs, listed = random_costs(30)
    folder = report(listed, traces=False, report={"methods": list("abc")})
    with numpy.errstate(invalid="ignore"):
        ratios = costs / costs.min(axis=0)
    for name, values in [("profile-evaluations", ratios), ("profile-seconds", ratios),
                         ("data-profile", costs)]:
        profiles = drawn_profiles(folder, name)
        assert len(profiles) == 3
        for profile, own in zip(profiles, values):
            for at in numpy.outer(own[numpy.isfinite(own)], [0.99937, 1.00063]).flat:
                assert profile(at) == pytest.approx(numpy.mean(own <= at), abs=1e-3)


def test_an_added_method_moves_neither_profiles_nor_totals(report):
    spec = {"methods": ["a", "b"], "added": "c"}
    folder = report({"a": [10, 40], "b": [20, 20], "c": [5, None]}, report=spec)
    a, b, c = drawn_profiles(folder, "profile-evaluations")
    assert [a(1.01), b(1.01), c(0.51), c(100)] == pytest.approx([0.5] * 4, abs=1e-3)
    totals = read_table(folder, "totals")
    assert [totals[name]["evaluations"] for name in "abc"] == ["50", "40", ""]
    text = (folder / "tables" / "totals.md").read_text()
    assert "over 45" in text and "includes a run that failed" in text


def test_a_cut_profile_draws_no_step_at_its_edges(report):
    spec = {"methods": ["a", "b"], "added": "c", "figures": [{"name": "cut", "max_factor": 4}]}
    folder = report({"a": [80] * 4, "b": [80, 160, 320, 8000], "c": [1, 40, 80, 640]}, report=spec)
    _, b, c = drawn_profiles(folder, "cut")
    assert [b(3.9), b(4.1), c(0.26), c(4.1)] == pytest.approx([0.5, 0.75, 0.25, 0.75], abs=1e-3)
    assert "factors go up to 100." in (folder / "report.html").read_text()


@pytest.mark.parametrize("problems", [12, 40, 150])
def test_ratios_intervals_and_tests_agree_with_scipy(report, problems):
    """Times are real numbers, so that no two ratios tie."""
    costs = numpy.random.default_rng(7).lognormal([[4], [4.2], [3.9]], 0.5, (3, problems))
    costs[1, ::7] = costs[0, 3] = numpy.inf
    listed = {name: [cost if cost < numpy.inf else None for cost in row]
              for name, row in zip("abc", costs)}
    for name, own in zip("bc", costs[1:]):
        folder = report(listed, "--baseline=a", f"--methods={name}", "--cost=seconds", traces=False)
        row = read_table(folder, "summary")[name]
        both = numpy.isfinite(own + costs[0])
        quotients = own[both] / costs[0][both]

        def p_value(ratio):
            return stats.wilcoxon(numpy.log(quotients / ratio), correction=True,
                                  method="exact" if problems < 100 else "approx").pvalue
        assert numbers(row, "ratio", "mean", "p") == pytest.approx(
            [typical_ratio(quotients), stats.gmean(quotients), p_value(1)], rel=1e-9)
        low, high = numbers(row, "interval low", "interval high")
        assert max(p_value(low * (1 - 1e-9)), p_value(high * (1 + 1e-9))) <= 0.05
        assert min(p_value(low * (1 + 1e-9)), p_value(high * (1 - 1e-9))) > 0.05
        assert numbers(row, "solved", "common", "wins", "losses") == [
            numpy.isfinite(own).sum(), both.sum(), (own < costs[0]).sum(), (own > costs[0]).sum()]


def test_one_large_family_is_no_evidence(report):
    costs = {"a": [100] * 21, "b": [50] * 16 + [110, 120, 130, 105, 95]}
    families = ["BIG"] * 16 + list("VWXYZ")
    by_family, by_problem = (
        read_table(report(costs, *flags, families=families, traces=False), "summary")["b"]
        for flags in ([], ["--resample", "problem", "--seed", "2"]))
    assert (by_family["verdict"], by_problem["verdict"]) == ("unclear", "cheaper")
    assert numbers(by_family, "ratio", "interval low", "interval high") == pytest.approx(
        [typical_ratio(numpy.array(costs["b"]) / 100, families), 0.5, 1.3])


@pytest.mark.parametrize("flags, shown", [
    ([], True), (["--cost", "evaluations", "--baseline", "b"], True),
    (["--cost", "seconds"], False), (["--tau", "0.1"], False), (["--gtol", "0.1"], False),
    (["--skip-problems", "P0"], False)])
def test_a_reference_is_shown_only_beside_what_it_measured(report, flags, shown):
    reference = {"label": "book", "methods": {"a": {"total": 6809}}}
    tables = [{"name": "loose", "kind": "totals", "reference": reference},
              {"name": "fixed", "kind": "totals", "reference": reference, "cost": "iterations"}]
    folder = report({"a": [10, 20], "b": [30, 40]}, *flags, report={"tables": tables})
    text = (folder / "tables" / "loose.md").read_text()
    assert ("6,809" in text, "reference figures are left out" in text) == (shown, not shown)
    assert ("iterations (book)" in read_table(folder, "fixed")["a"]) == (shown or "--cost" in flags)


def test_a_looser_gtol_is_read_from_the_traces(report):
    folder = report({"a": [30, None], "b": [90, 20]}, "--gtol", "1e-3")
    problems = read_table(folder, "problems")
    for method, problem, cost in [("a", "P0", 30), ("b", "P0", 90), ("a", "P1", None)]:
        trace = trace_of(cost or 40, cost, 0)
        expected = trace.evaluations[trace.gnorm <= 1e-3 * 100].min()
        assert int(problems[problem][method]) == expected < (cost or 40)


def test_a_looser_gtol_gives_what_a_sweep_at_that_gtol_does(secant, tmp_path):
    for gtol in ("1e-2", "1e-7"):
        (tmp_path / "sweep.lua").write_text("""return {
            problems = { { "EDENSCH", N = 36 }, { "POWELLSG", N = 20 }, { "NONDQUAR", N = 20 } },
            methods = { "paper", { update = "lsr1", init = "bb" } }, stop = { gtol = %s },
        }""" % gtol)
        secant("run", "sweep.lua", "--out", gtol)
    loose, redrawn, tight = (secant("show", "--table=problems", *flags).stdout.split("\n\n")[1]
                             for flags in (["1e-2"], ["1e-7", "--gtol=1e-2"], ["1e-7"]))
    assert loose == redrawn != tight


def test_only_converged_runs_that_differ_clearly_are_flagged(report):
    finals = {("a", 0): -5.0, ("b", 0): 20.0, ("b", 1): 1 / 3 + 1e-6, ("b", 2): 99.0}
    minima = read_table(report({"a": [9, 9, 9], "b": [9, 9, None]}, finals=finals), "minima")
    assert list(minima) == ["P0"]
    assert numbers(minima["P0"], "lowest f", "highest f", "share of descent") == [-5, 20, 25 / 55]


def test_replicates_give_each_methods_spread(report):
    folder = report({"a": [[10, 10], [10, 10], [5, 5]], "b": [[10, 40], [20, 20], [7, None]]})
    spread = read_table(folder, "spread")["b"]
    assert numbers(spread, "fewest solved", "most solved", "ratio low", "ratio high",
                   "typical spread", "widest spread") == pytest.approx(
                       [2, 3, 2 ** 0.5, 8 ** 0.5, 2, 4])
    assert spread["widest on"] == "P0"
    assert (folder / "figures" / "spread.pdf").exists()
