"""Everyday inputs on which a small gradient, or a small fall in f, is no sign of the answer; and
those on which a large one is no sign of failure."""
import json

import numpy as np
import pytest
from scipy.optimize import minimize, rosen, rosen_der

from conftest import BUILD, require_preloaded_sanitizers
from fits import by_qr
from objectives import rosenbrock

require_preloaded_sanitizers()
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

DAYS, YEARS = np.arange(0.0, 365, 6), np.arange(1990.0, 2025)
TABLES = {
    "unix time": (1.7e9 + 86400 * DAYS[:, None], 20 + DAYS / 73 + 0.1 * np.sin(DAYS)),
    "year and its square": (np.c_[YEARS, YEARS**2],
                            YEARS - 1950 + (YEARS - 2005)**2 / 20 + np.cos(3 * YEARS))}


def squares(columns, y):
    data = np.c_[columns, np.ones(y.size)]
    return lambda w: (np.mean((data @ w - y)**2) / 2, data.T @ (data @ w - y) / y.size)


@pytest.mark.parametrize("table", TABLES)
def test_a_data_file_with_offsets_is_fitted(secant, tmp_path, table):
    columns, y = TABLES[table]
    np.savetxt(tmp_path / "data.csv", np.c_[columns, y], delimiter=",")
    record = json.loads(secant("solve", "data.csv", "--json").stdout)
    assert record["f"] == pytest.approx(squares(columns, y)(by_qr(columns, y))[0], rel=1e-6)


@pytest.mark.parametrize("method", ["best", "best-mss"])
@pytest.mark.parametrize("table", TABLES)
def test_so_is_its_objective(binding, table, method):
    columns, y = TABLES[table]
    result = binding.minimize(squares(columns, y), np.zeros(columns.shape[1] + 1), jac=True,
                              method=method)
    assert result.success
    np.testing.assert_allclose(result.x, by_qr(columns, y).astype(float), rtol=1e-5)


@pytest.mark.parametrize("options", [{"polish": False}, {"method": "paper"}, {"method": "lbfgsb"}])
@pytest.mark.parametrize("table", TABLES)
def test_a_method_that_takes_no_newton_step_fits_or_names_the_cause(binding, table, options):
    if options.get("method") == "lbfgsb" and not (BUILD / "plugins/solver-lbfgsb.so").exists():
        pytest.skip("lbfgsb was not built")
    columns, y = TABLES[table]
    fun, steps = squares(columns, y), []
    result = binding.minimize(
        fun, np.zeros(columns.shape[1] + 1), jac=True, stop_rule="careful", **options,
        callback=lambda intermediate_result: steps.append(intermediate_result.step_norm))
    if result.success:
        assert result.fun == pytest.approx(fun(by_qr(columns, y))[0], rel=1e-6)
    else:
        assert "nearly dependent" in result.message or "zeta_max" in result.message
    assert options.get("method") == "lbfgsb" or not np.isnan(steps[:-1]).any()


@pytest.mark.parametrize("has_gradient", [True, False])
def test_terms_that_are_added_to_a_baseline_round_coarsely(binding, has_gradient):
    solved = 0
    for seed in range(20):
        random = np.random.default_rng(seed)
        columns = random.normal(size=(40, 4)) + [10**random.uniform(0, 6), 0, 0, 0]
        y, baseline = (columns - columns.mean(axis=0)).sum(axis=1) + random.normal(size=40), 1e8

        def fun(w):
            coarse = (baseline + columns[:, :2] @ w[:2]) - (baseline + y)
            r = coarse + columns[:, 2:] @ w[2:4] + w[4]
            return (r @ r / 80, np.r_[r @ columns, r.sum()] / 40) if has_gradient else r @ r / 80
        result = binding.minimize(fun, np.zeros(5), jac=has_gradient)
        is_right = result.fun < (1 + 1e-5) * squares(columns, y)(by_qr(columns, y))[0]
        assert is_right or not result.success
        solved += is_right and result.success
    assert solved >= 18


def three_decays(end, amplitudes, rates):
    t = np.linspace(0, end, 24)
    y = np.exp(-np.outer(t, rates)) @ amplitudes

    def fun(p):
        terms = np.exp(-np.outer(t, p[3:]))
        r = terms @ p[:3] - y
        return r @ r / 2, np.r_[r @ terms, -p[:3] * (t * r @ terms)]
    return fun


@pytest.mark.parametrize("end, amplitudes, rates, x0", [
    (2, [1.9, 0.6, 1.7], [0.7, 2, 3.3], [5.1, 6.1, 3.6, 1.4, 3.4, 3.1]),
    (1.15, [0.0951, 0.8607, 1.5576], [1, 3, 5], [1.2, 5.6, 6.5, 0.3, 5.5, 7.6]),
    (1.15, [0.0951, 0.8607, 1.5576], [1, 3, 5], [0.5, 3.6, 4, 0.7, 4.2, 6.3])])
def test_an_exact_fit_goes_on_along_its_valley(binding, end, amplitudes, rates, x0):
    """The last two are NIST's Lanczos1. From its second start, two terms merge on the way."""
    result = binding.minimize(three_decays(end, amplitudes, rates), x0, jac=True)
    assert result.success
    np.testing.assert_allclose(np.sort(result.x[3:]), rates, rtol=1e-4)


def test_terms_that_have_merged_are_parted_however_the_run_rounds(binding):
    fun = three_decays(1.15, [0.0951, 0.8607, 1.5576], [1, 3, 5])
    for shifts in 1e-6 * np.random.default_rng(0).normal(size=(10, 6)):
        assert binding.minimize(fun, shifts + [0.5, 3.6, 4, 0.7, 4.2, 6.3], jac=True).fun < 1e-12


@pytest.mark.parametrize("n, condition", [(150, 1e7), (40, 1e9), (520, 1e5)])
def test_a_constant_does_not_hide_a_valley(binding, n, condition):
    rotation = np.linalg.qr(np.random.default_rng(n).normal(size=(n, n)))[0]
    hessian = rotation * np.geomspace(1, condition, n) @ rotation.T

    def fun(x):
        g = hessian @ (x - 1)
        return 1e6 + (x - 1) @ g / 2, g
    result = binding.minimize(fun, np.zeros(n), jac=True)
    assert result.success and abs(result.x - 1).max() < 0.005


@pytest.mark.parametrize("n", [1, 3, 600])
@pytest.mark.parametrize("fun, x0, least", [
    (lambda x: (-np.cos(x).mean(), np.sin(x) / x.size), np.pi, -1),
    (lambda x: (np.cos(x).mean(), -np.sin(x) / x.size), 0, -1),
    (lambda x: (np.mean((x * x - 1)**2), 4 * x * (x * x - 1) / x.size), 1e-30, 0)])
def test_a_start_at_a_maximum_is_left(binding, fun, x0, least, n):
    result = binding.minimize(fun, np.full(n, x0), jac=True)
    assert result.success and result.fun == pytest.approx(least, abs=1e-9)


@pytest.mark.parametrize("x0", [[0, 0], [1, -1]], ids=["the start", "where symmetry leads"])
def test_a_saddle_point_is_left(binding, x0):
    def fun(x):
        return (x[0] * x[1] - 1)**2, 2 * (x[0] * x[1] - 1) * x[::-1]
    result = binding.minimize(fun, x0, jac=True)
    assert result.success and result.fun < 1e-15


def test_a_method_that_cannot_leave_a_maximum_says_so(binding):
    result = binding.minimize(lambda x: (np.cos(x[0]), -np.sin(x)), [0], jac=True, polish=False)
    assert not result.success and "maximum" in result.message


@pytest.mark.parametrize("n", [1, 10])
@pytest.mark.parametrize("x0", [0, 1e-12, 1e-8, 1e-5])
@pytest.mark.parametrize("fun", [lambda x: (np.sum(np.cosh(x) - 1), np.sinh(x)),
                                 lambda x: (np.log(1 + x * x).sum(), 2 * x / (1 + x * x)),
                                 lambda x: (np.sum(1 - np.cos(x)), np.sin(x))])
def test_a_start_at_the_answer_succeeds_though_f_rounds_to_zero(binding, fun, x0, n):
    result = binding.minimize(fun, np.full(n, x0), jac=True)
    assert result.success and abs(result.x).max() <= x0


@pytest.mark.parametrize("noise", [1e-8, 1e-4])
@pytest.mark.parametrize("centre", [1, 0])
def test_a_noisy_minimiser_on_a_bound_is_a_success(binding, centre, noise):
    def succeeds(random):
        def fun(x):
            errors = noise * random.normal(size=2)
            return (x[0] - centre)**2 + errors[0], 2 * (x - centre) + errors[1]
        result = binding.minimize(fun, [2], jac=True, bounds=[(1, None)])
        return result.success and result.x[0] < 1.05
    assert sum(succeeds(np.random.default_rng(seed)) for seed in range(200)) >= 198


@pytest.mark.parametrize("name", ["minimize", "drop_in"])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_infinite_slope_may_hold_a_variable_at_its_bound(binding, name, sign):
    def fun(x):
        f, g = rosenbrock(x[1:])
        return f + np.sqrt(abs(x[0])), np.r_[sign * 0.5 / np.sqrt(abs(x[0])), g]
    result = minimize(fun, [sign * 0.5, 0, 0], jac=True, method=getattr(binding, name),
                      bounds=[sorted([0, sign]), (None, None), (None, None)])
    assert result.success and result.x[0] == 0 and result.jac[0] == sign * np.inf
    np.testing.assert_allclose(result.x[1:], 1, atol=1e-3)


@pytest.mark.parametrize("shape", [(100, 300), (50, 4)])
def test_a_lasso_names_its_kink_and_is_solved_in_two_bounded_parts(binding, shape):
    random = np.random.default_rng(0)
    data, n = random.normal(size=shape), shape[1]
    y = data[:, :2] @ [3, -2] + random.normal(size=shape[0])

    def smooth(x):
        return np.sum((data @ x - y)**2) / 2, data.T @ (data @ x - y)

    def split(parts):
        f, g = smooth(parts[:n] - parts[n:])
        return f + 20 * parts.sum(), np.r_[g, -g] + 20
    kinked = binding.minimize(lambda x: (smooth(x)[0] + 20 * abs(x).sum(),
                                         smooth(x)[1] + 20 * np.sign(x)), np.zeros(n), jac=True)
    assert not kinked.success and "kink" in kinked.message and "u − v" in kinked.message
    result = binding.minimize(split, np.zeros(2 * n), jac=True, bounds=[(0, None)] * (2 * n))
    x = result.x[:n] - result.x[n:]
    g = smooth(x)[1]
    assert result.success and abs(g).max() < 20.001
    assert np.allclose(g[x != 0], -20 * np.sign(x[x != 0]))


def stop_at_a_rejection(intermediate_result):
    if not intermediate_result.accepted:
        raise StopIteration


@pytest.mark.parametrize("has_gradient", [True, False])
@pytest.mark.parametrize("fun, keywords, status", [
    (rosenbrock, {}, "converged"), (rosenbrock, {"bounds": [(None, 0.5)] * 2}, "converged"),
    (rosenbrock, {"method": "paper", "stop_rule": "careful"}, "converged"),
    (lambda x: (np.abs(x - 1).sum()**0.5 + abs(x[0] - x[1]), np.ones(2)), {}, None),
    (rosenbrock, {"callback": stop_at_a_rejection}, "cancelled"),
    *[(rosenbrock, {"maxiter": k, "keep_state": k % 2}, "max_iterations") for k in range(12)]])
def test_the_last_call_is_at_the_answer(binding, fun, keywords, status, has_gradient):
    calls = []

    def noted(x):
        calls.append(x)
        return fun(x) if has_gradient else fun(x)[0]
    result = binding.minimize(noted, [-1.2, 1], jac=has_gradient, **keywords)
    assert status in (result.status_name, None)
    assert np.array_equal(calls[-1], result.x) and result.nfev == len(calls)


def test_a_limit_on_evaluations_keeps_one_for_that_call_unless_a_trial_takes_it(binding):
    whole = binding.minimize(rosenbrock, [-1.2, 1], jac=True)
    for limit in range(1, whole.nfev):
        calls, rows = [], []
        result = binding.minimize(
            lambda x: calls.append(x) or rosenbrock(x), [-1.2, 1], jac=True, maxfun=limit,
            callback=lambda intermediate_result: rows.append(intermediate_result.accepted))
        assert limit - 1 <= len(calls) <= limit and result.status_name == "max_evaluations"
        assert np.array_equal(calls[-1], result.x) or rows[-2:] in ([True, False], [False])


@pytest.mark.parametrize("keywords", [{"jac": rosen_der}, {"jac": rosen_der, "method": "paper"},
                                      {}])
def test_a_run_advances_one_evaluation_at_a_time(binding, keywords):
    result = binding.minimize(rosen, [-1.2, 1], maxfun=1, keep_state=True, **keywords)
    for _ in range(300):
        if not result.success:
            result = binding.minimize(rosen, None, maxfun=1, keep_state=True, resume=result.state,
                                      **keywords)
    assert result.success and abs(result.x - 1).max() < 0.01


@pytest.mark.parametrize("rule", ["careful", "relative"])
@pytest.mark.parametrize("first_leg", [[], ["--set", "max_iterations=3"]], ids=["ended", "paused"])
@pytest.mark.parametrize("l2", [0, 1])
def test_a_state_is_no_success_for_another_objective(secant, tmp_path, rule, first_leg, l2):
    np.savetxt(tmp_path / "data.csv", np.random.default_rng(0).normal(size=(30, 5)), delimiter=",")

    def solve(penalty, *flags):
        done = secant("solve", "data.csv", f"--param=l2={penalty}", "--set", f"stop_rule={rule}",
                      "--json", *flags, status=None)
        return json.loads(done.stdout)
    saved = solve(0.1, "--save-state", "state", *first_leg)
    assert solve(0.1, "--resume", "state")["status"] == "converged"
    resumed = solve(l2, "--resume", "state")
    assert resumed["f"] != saved["f"] or resumed["status"] != "converged"
    assert (resumed["f"] == pytest.approx(solve(l2)["f"]) if resumed["status"] == "converged"
            else "the objective is not that of the saved run" in resumed["message"])


def test_a_noisy_objective_is_still_resumed(binding):
    random = np.random.default_rng(0)

    def noisy(x):
        return rosen(x) + 1e-6 * random.normal(), rosen_der(x)
    for _ in range(20):
        first = binding.minimize(noisy, [-1.2, 1], jac=True, stop_rule="relative", gtol=1e-3,
                                 keep_state=True)
        assert binding.minimize(noisy, None, jac=True, stop_rule="relative", gtol=1e-3,
                                resume=first.state).success
