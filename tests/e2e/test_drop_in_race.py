"""secant.drop_in is not much worse than L-BFGS-B on what that solves."""
import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from conftest import require_preloaded_sanitizers
from lbfgsb_race import tally

require_preloaded_sanitizers()


def test_the_race(binding):
    ours, theirs, ratio = tally(binding.drop_in, range(300))
    assert len(ours["solves"]) >= len(theirs["solves"]) > 250 and ratio < 1
    assert len({*ours["far worse"], *ours["fails"]}) <= 1, ours  # rounding may differ by machine


@pytest.mark.parametrize("constant", [1e3, 1e6, -1e6])
@pytest.mark.parametrize("width", [0.3, 30, 1000])
@pytest.mark.parametrize("start", [0, 1e-6, 1])
def test_a_constant_in_f_does_not_end_the_run(binding, start, width, constant):
    def fg(x):
        z = (x - start) / width - 1
        return constant + z @ z, 2 * z / width
    result = binding.drop_in(fg, [start], jac=True)
    assert result.success and result.x[0] == pytest.approx(start + width, abs=0.05 * width)


def test_a_constant_in_x_does_not_lead_out_of_the_basin(binding):
    def fg(x):
        return 100 - np.cos(x[0] - 5000) - 1e-2 * (x[0] < 4990), np.sin(x - 5000)
    ends = [binding.drop_in(fg, [x], jac=True).x[0] for x in 5000 + np.linspace(0.5, 2.5, 9)]
    assert ends == pytest.approx([5000] * 9, abs=1e-2)


@pytest.mark.parametrize("size", [np.float32(1e9), 1e12, 1e18])
def test_the_first_step_is_not_lost_in_a_huge_x(binding, size):
    result = binding.drop_in(lambda x: ((x[0] - 3 * size)**2, 2 * (x - 3 * size)), [size], jac=True)
    assert result.x[0] == pytest.approx(3 * size, rel=1e-5)


@pytest.mark.parametrize("n", [1, 4])
@pytest.mark.parametrize("noise", [1e-8, 1e-6, 1e-4])
def test_a_minimiser_within_the_noise_is_a_success(binding, noise, n):
    rng = np.random.default_rng(n)

    def fg(x):
        return np.cosh(x).sum() + noise * rng.normal(), np.sinh(x) + noise * rng.normal(size=n)
    results = [binding.drop_in(fg, rng.uniform(-2, 2, n), jac=True) for _ in range(50)]
    assert sum(result.success for result in results) >= 49
    assert max(result.x @ result.x / 2 for result in results) < 30 * noise


@pytest.mark.parametrize("constant", [0, 1e6])
def test_a_wrong_gradient_is_not_taken_for_noise(binding, constant):
    for x0 in np.random.default_rng(0).normal(size=(20, 3)):
        assert not binding.drop_in(lambda x: constant + rosen(x), x0,
                                   jac=lambda x: -rosen_der(x)).success


def test_central_differences_finish_what_forward_ones_cannot(binding):
    for x0 in np.random.default_rng(0).normal(size=(20, 2)):
        result = binding.drop_in(lambda x: 1e6 * rosen(x), x0)
        assert result.success and result.x == pytest.approx([1, 1], abs=1e-4)
