"""One solve over MPI: the example in C, and the binding. tests/engine has the rest, on threads."""
import importlib.util
import json
import sys

import pytest

from conftest import BUILD, ROOT, SANITIZED
from installing import call
from launching import launch, needs_mpi

pytestmark = needs_mpi

SURFACE = BUILD / "surface"
SHARES = {1: "1", 2: "1,3", 4: "5,0,1,9"}


def surface(ranks, *arguments, status=0):
    if not SURFACE.exists():
        pytest.skip("the build found no MPI")
    lines = launch(ranks, SURFACE, "--shares", SHARES[ranks], *arguments, status=status)
    return dict(line.split(" ", 1) for line in lines.splitlines() if " " in line)


# Rounding alone moves the counts of a long run, and soonest those of `paper`.
@pytest.mark.parametrize("arguments", [
    "--side 36", "--side 30 --floor 0.8", "--side 12 --method paper",
    "--side 12 --method paper --floor 1"])
def test_the_example_ends_alike_on_any_ranks(arguments):
    one, *others = [surface(ranks, *arguments.split(), "preconditioner=none") for ranks in SHARES]
    assert one["status"] == "converged"
    if "--floor" in arguments:
        assert int(one["active_bounds"]) > 0
    else:
        assert float(one["distance_from_catenoid"]) < 2e-3
    for other in others:
        assert (other["status"], other["active_bounds"]) == ("converged", one["active_bounds"])
        assert float(other["f"]) == pytest.approx(float(one["f"]), abs=1e-8, rel=0)
        assert int(other["evaluations"]) == pytest.approx(int(one["evaluations"]), rel=0.1)


def test_the_example_on_more_ranks_than_rows_and_with_a_time_limit():
    assert surface(4, "--side", 1)["status"] == "converged"
    assert surface(2, "max_seconds=1e-6", status=1)["status"] == "timeout"


@pytest.fixture(scope="module")
def endings(tmp_path_factory):
    if SANITIZED:
        pytest.skip("the engine's own tests take the same paths")
    if not importlib.util.find_spec("mpi4py"):
        pytest.skip("mpi4py is not installed")
    file = tmp_path_factory.mktemp("ranks") / "endings.json"
    launch(3, sys.executable, ROOT / "tests/e2e/on_ranks.py", file,
           env={"PYTHONPATH": str(ROOT / "python"), "OPENBLAS_NUM_THREADS": "1",
                "SECANT_LIBRARY": str(BUILD / "core/libsecant.so")})
    return json.loads(file.read_text())


def common(endings, case):
    first, *others = endings[case]
    assert [str(other) for other in others] == [str(first)] * 2
    return first


@pytest.mark.parametrize("case, reference", [
    ("shared", "alone"), ("shared in a box", "alone in a box"), ("diagonal", "alone"),
    ("whole n", "alone"), ("resumed", "shared")])
def test_python_finds_the_same_minimum(endings, case, reference):
    assert common(endings, case)["status_name"] == "converged"
    assert common(endings, case)["fun"] == pytest.approx(common(endings, reference)["fun"], 1e-8)


@pytest.mark.parametrize("case, status, words", [
    ("through scipy", "converged", "settled"),
    ("right gradient", "True", "None"), ("wrong gradient", "False", "11"),
    ("nan at the start", "not_finite", "f = nan"), ("nan later", "radius_too_small", "domain"),
    ("time limit", "timeout", "rank 2: reached max_seconds = 0.2"),
    ("callback stops", "cancelled", "rank 2: ")])
def test_python_ends_with_one_status(endings, case, status, words):
    assert common(endings, case)["status_name"] == status
    assert words in common(endings, case)["message"]


@pytest.mark.parametrize("case, kind", [
    ("callback raises", "KeyError"), ("objective raises", "OSError"), ("check raises", "OSError"),
    ("init raises", "ZeroDivisionError"), ("signal", "KeyboardInterrupt"),
    ("bad setting", "ValueError")])
def test_an_exception_on_one_rank_is_raised_on_all(endings, case, kind):
    *others, odd = (ending["raised"] for ending in endings[case])
    assert odd.startswith(kind)
    assert others == [f"RuntimeError: rank 2 raised {odd}"] * 2


@pytest.mark.parametrize("case, words", [
    ("bad start", "rank 2: the start point is not finite"), ("other setting", "the same method"),
    ("no gradient", "jac=True"), ("inter-communicator", "comm.Merge()"),
    ("null communicator", "COMM_NULL")])
def test_python_refuses_on_all_ranks(endings, case, words):
    raised = common(endings, case)["raised"]
    assert raised.startswith("ValueError") and words in raised


BETWEEN_GROUPS = """#include <secant/mpi.h>
#include <stdio.h>

static double square(size_t n, const double *x, double *g, void *user) {
    *g = 2 * *x;
    return *x * *x;
}

int main(void) {
    int rank;
    MPI_Comm half, tried[3] = {MPI_COMM_NULL};
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, 0, &half);
    MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - rank % 2, 0, &tried[1]);
    MPI_Intercomm_merge(tried[1], 0, &tried[2]);
    for (int i = 0; i < 3; i++) {
        secant_task task = {sizeof task, 1, &(double){1}, square};
        secant_result result;
        secant_gradient_check found;
        secant_mpi_share(&task, &tried[i]);
        const bool checked = secant_check_gradient(&task, &found) == SECANT_OK;
        const bool solved = secant_solve(NULL, &task, &result) == SECANT_OK;
        printf("[%d %d %d] %s\\n", i, checked, solved, result.message);
    }
    return MPI_Finalize();
}"""


@pytest.mark.skipif(SANITIZED or not SURFACE.exists(), reason="it needs a plain build with MPI")
def test_c_refuses_an_inter_communicator(tmp_path):
    (tmp_path / "user.c").write_text(BETWEEN_GROUPS)
    call("mpicc", f"-I{ROOT}/core/include", "user.c", f"-L{BUILD}/core",
         f"-Wl,-rpath,{BUILD}/core", "-lsecant", cwd=tmp_path)
    output = launch(4, tmp_path / "a.out")
    assert [output.count(words) for words in (
        "[0 0 0]", "[1 0 0]", "[2 1 1]", "no inter-communicator")] == [4, 4, 4, 8]
