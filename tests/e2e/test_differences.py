"""The finite differences of secant.minimize follow the problem."""
import math

import numpy as np
import pytest
from scipy.optimize import minimize, rosen
from scipy.signal import lfilter

from conftest import require_preloaded_sanitizers

require_preloaded_sanitizers()
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def test_a_variance_of_a_millionth_beside_parameters_near_one(binding):
    """GARCH(1, 1), against Nelder and Mead's method in natural units."""
    returns, variance = np.random.default_rng(3).normal(size=1200), 1e-4
    for day in range(returns.size):
        returns[day] *= math.sqrt(variance)
        variance = 2e-6 + 0.08 * returns[day]**2 + 0.9 * variance

    def deviance(p):
        shocks = p[0] + p[1] * np.r_[1e-4, returns[:-1]**2]
        variances = lfilter([1], [1, -p[2]], shocks, zi=[p[2] * 1e-4])[0]
        return np.sum(np.log(variances) + returns**2 / variances)
    result = binding.minimize(deviance, [1e-5, 0.1, 0.8], bounds=[(1e-12, 1), (0, 1), (0, 1)])
    units = np.array([1e-6, 0.1, 1])
    other = minimize(lambda z: deviance(units * z), [2, 0.8, 0.9], method="Nelder-Mead", tol=1e-9)
    assert result.success and result.fun == pytest.approx(other.fun, abs=1e-5)


@pytest.mark.parametrize("origin", [2460000, 1.7e9])
def test_a_narrow_peak_far_from_zero(binding, origin):
    result = binding.minimize(lambda x: -np.exp(-(x[0] - origin)**2), [origin + 0.5])
    assert result.success and abs(result.x[0] - origin) < 1e-5


@pytest.mark.parametrize("constant", [0, 1e6])
@pytest.mark.parametrize("units", [[1e-12, 1], [1e18, 1], [1e-9, 1e9], [1e12, 1e12]])
def test_variables_that_start_at_zero_show_their_units(binding, units, constant):
    result = binding.minimize(lambda x: constant + np.log(np.cosh(x / units - [1, -2])).sum(),
                              [0, 0])
    assert result.success
    np.testing.assert_allclose(result.x / units, [1, -2], atol=1e-3)


@pytest.mark.parametrize("tiny", [1e-20, 1e-100, 1e-310])
def test_a_start_that_is_tiny_is_not_taken_for_its_unit(binding, tiny):
    assert binding.minimize(lambda x: np.sum((x - 1)**2), [tiny, 0]).x == pytest.approx(1)


@pytest.mark.parametrize("coarse, error", [
    (lambda x: np.sum((np.float32(x) - np.float32([1, 2, 3]))**2) + np.float32(1000), 0.03),
    (lambda x: float(np.sum((np.float32(x) - np.float32([1, 2, 3]))**2)), 1e-5),
    (lambda x: round(np.sum((x - [1, 2, 3])**2), 4), 0.02),
    (lambda x: 1e12 + np.sum((x - [1, 2, 3])**2), 0.05)])
def test_a_difference_that_rounds_to_zero_is_taken_again(binding, coarse, error):
    result = binding.minimize(coarse, np.full(3, 2.5, np.float32))
    assert result.success and abs(result.x - [1, 2, 3]).max() < error


@pytest.mark.parametrize("noise", [1e-10, 1e-7, 1e-5])
def test_steps_grow_with_the_noise(binding, noise):
    random = np.random.default_rng(0)
    for _ in range(10):
        result = binding.minimize(lambda x: np.cosh(x - 1).sum() + noise * random.normal(), [0, 3])
        assert result.success and abs(result.x - 1).max() < 5 * math.sqrt(noise)


def test_a_variable_keeps_its_sign_and_one_with_no_effect_its_value(binding):
    result = binding.minimize(lambda x: x[0] / 1e-9 - math.log(x[0]) if x[0] > 0 else math.inf,
                              [3e-9, 0, 7])
    assert result.success and result.x == pytest.approx([1e-9, 0, 7], rel=1e-6, abs=0)


def test_a_rate_whose_amplitude_stays_zero_may_overflow_far_away(binding):
    result = binding.minimize(lambda x: (x[0] * math.exp(x[1]) + 1)**2, [0, 1],
                              bounds=[(0, None), (None, None)])
    assert result.success and result.fun == 1


@pytest.mark.parametrize("keywords", [{}, {"jac": "2-point"}, {"eps": 1e-5}])
def test_maxfun_counts_every_call(binding, keywords):
    calls = []
    result = binding.minimize(lambda x: calls.append(x) or rosen(x), np.zeros(20), maxfun=300,
                              **keywords)
    assert result.status_name == "max_evaluations" and "maxfun = 300" in result.message
    assert 300 <= result.nfev == len(calls) <= 300 + 2 * 41
    assert np.array_equal(calls[-1], result.x) and result.fun == rosen(result.x) < 19


@pytest.mark.parametrize("options", [{}, {"method": "paper"}, {"eps": 0.3}, {"jac": "2-point"}])
@pytest.mark.parametrize("fun", [lambda x: np.floor(10 * x).sum()**2 + x @ x,
                                 lambda x: abs(x[1] - x[0]**2) * 8 + (1 - x[0])**2,
                                 lambda x: rosen(x) + 0.1 * np.sin(1e9 * x.sum())])
def test_no_message_blames_a_gradient_that_was_not_given(binding, fun, options):
    assert "gradient" not in binding.minimize(fun, [-1.23, 1.07], maxiter=400, **options).message
