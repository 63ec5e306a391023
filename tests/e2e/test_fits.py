"""Fits in awkward units end at their answer, with a gradient and without, or else fail."""
import os
import re

import numpy as np
import pytest

import fits
from conftest import require_preloaded_sanitizers

require_preloaded_sanitizers()
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

SEEDS = 1000 if os.environ.get("SECANT_SLOW_TESTS") else 250

# The least f that any run has reached. ROSZMAN1LS is left out, since its f is least at infinity.
NIST = {"BENNETT5LS": 5.240474e-04, "CHWIRUT1LS": 2384.477, "CHWIRUT2LS": 513.0480,
        "DANIWOODLS": 4.317308e-03, "GAUSS1LS": 1315.822, "GAUSS2LS": 1247.528,
        "GAUSS3LS": 1244.485, "KIRBY2LS": 3.905074, "LANCZOS1LS": 0, "LANCZOS2LS": 2.229943e-11,
        "LANCZOS3LS": 1.611719e-08, "MGH10LS": 87.94586, "MGH17LS": 5.464895e-05,
        "MISRA1ALS": 0.1245514, "MISRA1BLS": 0.07546468, "MISRA1CLS": 0.04096684,
        "NELSONLS": 3.797683, "RAT42LS": 8.056523, "RAT43LS": 8786.405, "THURBERLS": 5642.708}


def wide(seed):
    return fits.linear(seed, features=8 + seed % 16)


def tally(binding, drawn, has_gradient, bounds=lambda fit: None):
    """The false successes; and of the fits that double precision resolves, the solved and all."""
    false = solved = resolvable = 0
    for fit in drawn:
        result = binding.minimize(fit.fg if has_gradient else fit.f, fit.x0, jac=has_gradient,
                                  bounds=bounds(fit))
        assert has_gradient or "gradient" not in result.message
        is_right = fit.is_solved_by(result.x)
        false += result.success and not is_right
        solved += result.success and is_right and fit.is_resolvable()
        resolvable += fit.is_resolvable()
    print(f"false successes: {false}; solved: {solved} of {resolvable} that can be resolved")
    return false, solved, resolvable


@pytest.mark.parametrize("has_gradient", [True, False], ids=["gradient", "differences"])
def test_few_successes_are_false_and_most_fits_are_solved(binding, has_gradient):
    """The rule's constants were chosen on seeds below 1,000."""
    false, solved, resolvable = np.transpose([
        tally(binding, map(draw, range(5000, 5000 + SEEDS)), has_gradient)
        for draw in (fits.linear, fits.nonlinear)])
    assert false.sum() < 0.01 * 2 * SEEDS
    assert min(resolvable) > SEEDS / 2 and all(solved >= 0.95 * resolvable)


def test_so_too_with_many_columns(binding):
    """Here the Newton test is made only where the run gives cause for doubt."""
    false, solved, resolvable = tally(binding, map(wide, range(5000, 5000 + SEEDS)), True)
    assert false < 0.01 * SEEDS and solved >= 0.95 * resolvable


@pytest.mark.parametrize("seed", [5034, 5870, 5403, 5404])
def test_a_tiny_column_or_two_nearly_equal_ones_get_their_weights(binding, seed):
    fit = wide(seed)
    result = binding.minimize(fit.fg, fit.x0, jac=True)
    assert result.success and fit.is_solved_by(result.x)


def test_so_too_from_a_corner_of_a_box(binding):
    def signs(fit):
        return [(0, None) if entry > 0 else (None, 0) for entry in fit.answer]
    false, solved, resolvable = tally(binding, map(fits.linear, range(5000, 5000 + SEEDS)), True,
                                      signs)
    assert false < 0.01 * SEEDS and solved >= 0.9 * resolvable


def starts_of(problem, path):
    second = re.findall(r"^ +START2 +\S+ +(\S+)", path.read_text(), re.M)
    return problem.x0, np.array([float(number.replace("D", "E")) for number in second])


@pytest.mark.parametrize("has_gradient", [True, False], ids=["gradient", "differences"])
def test_nists_fits_reach_their_least_f(binding, cutest, has_gradient):
    missed = []
    for name, least in NIST.items():
        path = cutest / "sif" / f"{name}.SIF"
        problem = binding.problem(path)
        for number, x0 in enumerate(starts_of(problem, path), 1):
            result = binding.minimize(problem.fg if has_gradient else problem.obj, x0,
                                      jac=has_gradient)
            if result.fun != pytest.approx(least, rel=1e-6, abs=1e-16):
                missed.append((name, number, result.success))
    print("missed, with the start and whether it claimed success:", missed)
    assert len(missed) <= 4 and sum(success for *_, success in missed) <= 2
