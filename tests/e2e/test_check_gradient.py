"""secant.check_gradient."""
import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from conftest import require_preloaded_sanitizers
from objectives import (bowl, in_units, lennard_jones, logistic, poisson, rosenbrock,
                        with_gradient)

require_preloaded_sanitizers()

CASES = [(rosenbrock, [-1.2, 1]), (rosenbrock, np.ones(4)), (rosenbrock, np.zeros(3000)),
         (poisson, [2, 2]), (lennard_jones, np.random.default_rng(0).uniform(0, 3, 39)),
         (in_units(rosenbrock, 1e-8, 1e-13), [-1.2e-13, 1e-13]),
         (in_units(rosenbrock, 1e8, 1e13), [-1.2e13, 1e13]),
         (logistic(0, np.float32), np.zeros(10))]


@pytest.mark.parametrize("fun, x0", CASES)
def test_a_right_gradient_passes(binding, fun, x0):
    for seed in range(3):
        found = binding.check_gradient(fun, x0, seed=seed)
        assert found and found.index is None and str(found) == found.message


@pytest.mark.parametrize("fun, x0", CASES)
def test_the_wrong_entry_is_named(binding, fun, x0):
    found = binding.check_gradient(
        with_gradient(fun, lambda g, x: np.where(np.arange(g.size) == 1, -g, g)), x0)
    assert not found and found.index == 1 and "g[1]" in found.message
    assert found.differences == pytest.approx(fun(found.x)[1][1], rel=0.05)


def test_rounding_within_a_double_raises_no_alarm(binding):
    def fun(x):
        return 0.1 * float(np.float32(500 + np.cosh(x).sum())), 0.1 * np.sinh(x)
    assert binding.check_gradient(fun, np.linspace(-1, 1, 50))
    assert not binding.check_gradient(with_gradient(fun, lambda g, x: -g), np.linspace(-1, 1, 50))


def test_a_mistake_that_zeros_hide_is_found_nearby(binding):
    found = binding.check_gradient(with_gradient(bowl, lambda g, x: g + x), np.zeros(10))
    assert not found and "near x0" in found.message


def test_a_separate_gradient_and_arguments(binding):
    def check(factor):
        return binding.check_gradient(lambda x, c: c * rosen(x), [-1.2, 1], args=3,
                                      jac=lambda x, c: factor * c * rosen_der(x))
    assert check(1) and "sign is wrong" in str(check(-1))


def test_bad_input_and_exceptions_reach_the_caller(binding):
    with pytest.raises(ValueError, match="not finite"):
        binding.check_gradient(lambda x: (np.nan, x), [1])
    with pytest.raises(ValueError, match=r"x0\[1\]"):
        binding.check_gradient(rosenbrock, [1, np.nan])
    countdown = iter(range(3, -9, -1))
    with pytest.raises(ZeroDivisionError):
        binding.check_gradient(lambda x: 1 / next(countdown) and rosenbrock(x), [1, 2])
    assert next(countdown) == -1
