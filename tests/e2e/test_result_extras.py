"""The gradient in a callback, `hess_inv` and progress."""
import pickle
import re

import numpy as np
import pytest
from scipy.optimize import minimize, rosen, rosen_der

from conftest import require_preloaded_sanitizers

require_preloaded_sanitizers()

X0 = np.tile([-1.2, 1.0], 3)


@pytest.mark.parametrize("options", [{}, {"maxfun": 9}, {"method": "lbfgsb"}])
def test_a_callback_gets_the_gradient_at_its_x(binding, options):
    rows = []
    binding.minimize(rosen, X0, jac=rosen_der, **options,
                     callback=lambda intermediate_result: rows.append(intermediate_result))
    assert len(rows) > 4
    for row in rows:
        np.testing.assert_array_equal(row.jac, rosen_der(row.x))


def dense_bfgs(state):
    s, y, inverse = state.s, state.y, 1 / state.scaling
    matrix = np.diag(inverse * (s[0] @ y[0]) / (y[0]**2 @ inverse))
    for step, change in zip(s[::-1], y[::-1]):
        left = np.eye(step.size) - np.outer(step, change) / (step @ change)
        matrix = left @ matrix @ left.T + np.outer(step, step) / (step @ change)
    return matrix


def test_hess_inv_is_the_bfgs_matrix_of_the_last_pairs(binding):
    options = {"memory": 5, "preconditioner": "none", "maxiter": 20}
    result = minimize(rosen, X0, jac=rosen_der, method=binding.minimize, options=options)
    state = binding.minimize(rosen, X0, jac=rosen_der, keep_state=True, **options).state
    operator = pickle.loads(pickle.dumps(result)).hess_inv
    del result
    np.testing.assert_allclose(operator.todense(), dense_bfgs(state), rtol=1e-8, atol=1e-12)
    np.testing.assert_allclose(operator @ X0, dense_bfgs(state) @ X0, rtol=1e-8)


@pytest.mark.parametrize("n", [2, 3, 10])
def test_hess_inv_outlasts_a_closing_newton_step(binding, n):
    weights = np.geomspace(1, 1e3, n)
    result = binding.minimize(lambda x: (weights @ x**2 / 2, weights * x), np.ones(n), jac=True)
    np.testing.assert_allclose(np.diag(result.hess_inv.todense()), 1 / weights, rtol=0.1)


def test_hess_inv_starts_from_a_given_matrix_and_the_result_still_pickles(binding):
    matrix = np.diag(np.arange(2.0, 8)) + 1
    result = binding.minimize(lambda x: (x @ matrix @ x / 2, matrix @ x), X0, jac=True,
                              preconditioner=lambda x: matrix)
    np.testing.assert_allclose(result.hess_inv.todense(), np.linalg.inv(matrix), atol=1e-7)
    assert pickle.loads(pickle.dumps(result)).hess_inv.shape == (6, 6)


def test_hess_inv_of_a_long_vector_has_ten_pairs_and_an_outside_solver_has_none(binding):
    weights = np.geomspace(1, 1e4, 100_000)

    def solve(method):
        return binding.minimize(lambda x: (weights @ x**2 / 2, weights * x), 1 / weights, jac=True,
                                method=method, update="lbfgs", memory=12, maxiter=20)
    assert solve("paper").hess_inv.n_corrs == 10
    assert "hess_inv" not in binding.minimize(rosen, X0, jac=rosen_der, method="lbfgsb")


def test_progress_is_printed_as_often_as_it_is_asked_for(binding, capsys):
    quiet = binding.minimize(rosen, X0, jac=rosen_der, progress=1e6)
    assert capsys.readouterr().out == ""
    result = binding.minimize(rosen, X0, jac=rosen_der, progress=0)
    lines = re.findall(r"^iteration (\d+): f = (\S+), .* after (\d+) evaluations",
                       capsys.readouterr().out, re.M)
    assert [int(line[0]) for line in lines] == list(range(result.nit + 1))
    assert lines[-1][1:] == (f"{quiet.fun:.9g}", str(quiet.nfev))
    with pytest.raises(ValueError, match="progress must be"):
        binding.minimize(rosen, X0, jac=rosen_der, progress="yes")
