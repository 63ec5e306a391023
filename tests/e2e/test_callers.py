"""What the library promises to callers in C++ and Python about exceptions, ζ and scalings."""
import re

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import rosen, rosen_der
from scipy.sparse.linalg import aslinearoperator

from conftest import BUILD, ROOT, SANITIZED
from installing import call
from plugin_making import lua_file

needs_plain_build = pytest.mark.skipif(SANITIZED, reason="the caller has no sanitizers")

THROWING = """#include <secant/secant.h>
#include <cmath>
#include <cstdio>
#include <exception>
#include <malloc.h>
#include <vector>

static int calls;

static double may_throw(size_t n, const double *x, double *g) {
    if (++calls == last_call) throw calls;
    double f = 0;
    for (size_t i = 0; i < n; i++) f += std::cosh(x[i]), g[i] = std::sinh(x[i]);
    return f;
}

int main() {
    for (int round = 0; round < 4; round++) {
        calls = 0;
        std::vector<double> start(100000, 3.0);
        secant_task task = {sizeof task, start.size(), start.data()};
        secant_result result;
        try {
            EXAMPLE
        } catch (int thrown) {
            const struct mallinfo2 heap = mallinfo2();
            std::printf("%s %d %d %zu\\n", secant_status_name(result.status), thrown, calls,
                        heap.uordblks + heap.hblkhd);
        }
    }
}"""


@needs_plain_build
@pytest.mark.parametrize("last_call", [1, 4])
def test_the_headers_way_with_an_exception_cancels_and_leaks_nothing(tmp_path, last_call):
    header = (ROOT / "core/include/secant/secant.h").read_text()
    shown = header[header.index("throw it again"):header.index("#ifndef")]
    example = "\n".join(re.findall(r"^ \*     (.*)", shown, re.M))
    (tmp_path / "user.cc").write_text(THROWING.replace("EXAMPLE", example))
    call("c++", "-std=c++11", f"-Dlast_call={last_call}", f"-I{ROOT}/core/include", "user.cc",
         f"-L{BUILD}/core", f"-Wl,-rpath,{BUILD}/core", "-lsecant", cwd=tmp_path)
    rounds = [line.split() for line in call(tmp_path / "a.out").stdout.splitlines()]
    assert [each[:3] for each in rounds] == [["cancelled", str(last_call), str(last_call)]] * 4
    assert int(rounds[3][3]) - int(rounds[1][3]) < 10000


def solve(binding, **options):
    return binding.minimize(rosen, [-1.2, 1, 0], jac=rosen_der, **options)


@needs_plain_build
def test_a_states_zeta_is_that_of_the_last_step(binding):
    rows = []

    def note(intermediate_result):
        rows.append((intermediate_result.zeta, intermediate_result.zeta_c))

    state = solve(binding, method="paper", maxiter=8, keep_state=True, callback=note).state
    solve(binding, method="paper", maxiter=1, resume=state, callback=note)
    assert (state.zeta, state.zeta_c) == rows[7] != rows[8]


@needs_plain_build
@pytest.mark.parametrize("entry", [1e39, 1e-50, 1e300, 2.5e31])
def test_a_scaling_out_of_range_is_reported_as_it_was_given(binding, secant, tmp_path, entry):
    words = f"entry 2 of the diagonal, counting from 1, is {entry:g}; each must be from 1e-30 to"
    assert words in solve(binding, scaling=[1, entry, 1]).message
    rule = lua_file(tmp_path, f"return function() return {{ 1, {entry}, 1 }} end")
    assert words in secant("solve", "COSINE", "--param=N=3", f"--set=scaling={rule}",
                           status=1).stderr


@needs_plain_build
@pytest.mark.parametrize("by_function", [False, True])
@pytest.mark.parametrize("matrix, words", [
    (aslinearoperator(np.eye(3)), "not a LinearOperator"), (np.eye(3), "shape (3, 3)"),
    (scipy.sparse.eye(3), "not a sparse matrix; pass its .diagonal()"),
    (scipy.sparse.csr_array(np.eye(3)), "not a sparse matrix")])
def test_a_matrix_as_scaling_is_told_what_scaling_takes(binding, matrix, words, by_function):
    with pytest.raises((TypeError, ValueError), match="vector of n positive numbers") as raised:
        solve(binding, scaling=(lambda x: matrix) if by_function else matrix)
    assert words in str(raised.value)
