"""The gallery's ideas that span kinds, against their iterations written out with dense matrices."""
import numpy as np
import pytest
from scipy.optimize import brentq, rosen, rosen_der

from conftest import ROOT
from plugin_making import lua_file

GALLERY = ROOT / "experiments/gallery"
START = np.linspace(-1.2, 0.9, 12)
MEMORY, STEPS = 3, 40
ROSENBROCK = """return { x0 = { %s }, fg = function(x, g)
  local f = 0
  for i = 1, #x - 1 do
    local bend = x[i + 1] - x[i] ^ 2
    f = f + 100 * bend ^ 2 + (1 - x[i]) ^ 2
    g[i], g[i + 1] = g[i] - 400 * bend * x[i] - 2 * (1 - x[i]), 200 * bend
  end
  return f
end }""" % ", ".join(map(repr, START.tolist()))


def bfgs(pairs):
    matrix = np.eye(START.size)
    if pairs:
        s, y = pairs[-1]
        matrix *= y @ y / (s @ y)
    for s, y in pairs[-MEMORY:]:
        bs = matrix @ s
        matrix += np.outer(y, y) / (s @ y) - np.outer(bs, bs) / (s @ bs)
    return matrix


def shifted_step(matrix, g, shift):
    return -np.linalg.solve(matrix + shift * np.eye(g.size), g)


def ratio(x, matrix, p):
    return (rosen(x) - rosen(x + p)) / -(rosen_der(x) @ p + p @ matrix @ p / 2)


def fan_yuan(mu):
    x, pairs = START, []
    for _ in range(STEPS):
        g, matrix = rosen_der(x), bfgs(pairs)
        radius = mu * np.linalg.norm(g)

        def excess(shift):
            return np.linalg.norm(shifted_step(matrix, g, shift)) - radius
        p = shifted_step(matrix, g, brentq(excess, 0, 1 / mu, xtol=1e-14) if excess(0) > 0 else 0)
        rho, y = ratio(x, matrix, p), rosen_der(x + p) - g
        pairs += [(p, y)] * int(p @ y > 0)
        if rho < 1 / 4:
            mu /= 6
        elif rho >= 3 / 4 and np.linalg.norm(p) > radius / 2:
            mu *= 6
        x = x + p if rho > 1e-3 else x
        yield rosen(x), radius, rho > 1e-3


def regularised():
    x, pairs, mu = START, [], 1
    for _ in range(STEPS):
        g, matrix, used = rosen_der(x), bfgs(pairs), mu
        p = shifted_step(matrix, g, mu)
        rho, y = ratio(x, matrix, p), rosen_der(x + p) - g
        if rho > 1e-4:
            x = x + p
            pairs += [(p, y)] * int(p @ y >= 1e-8 * p @ p)
            mu = max(mu / 2, 1e-4) if rho >= 0.9 else mu
        else:
            mu *= 4
        yield rosen(x), used, rho > 1e-4


@pytest.mark.parametrize("idea, options, column, reference", [
    ("fan_yuan", ["use.mu=0.01"], "radius", lambda: fan_yuan(0.01)),
    ("regularised", [], "sigma", regularised)], ids=["fan_yuan", "regularised"])
def test_an_idea_takes_the_steps_of_its_definition(traced, tmp_path, idea, options, column,
                                                   reference):
    settings = [f"use={GALLERY / idea}.lua", "update=lbfgs", "init=bb", f"memory={MEMORY}",
                "zeta_min=0", "zeta_max=inf", "gtol=0", f"max_iterations={STEPS}", *options]
    trace = traced(lua_file(tmp_path, ROSENBROCK), "--method", "paper",
                   *(f"--set={setting}" for setting in settings), status=1)[1:]
    f, steered, accepted = np.transpose([*reference()])
    assert 0 < accepted.sum() < STEPS and f[-1] < f[0] / 10
    np.testing.assert_array_equal(trace["accepted"], accepted)
    np.testing.assert_allclose(trace["f"], f, rtol=1e-5)
    np.testing.assert_allclose(trace[column], steered, rtol=1e-5)
    np.testing.assert_array_equal(trace["evaluations"], 2 + np.arange(STEPS))


def test_a_regularised_method_goes_on_while_its_steps_are_long(traced, tmp_path):
    """Here μ must pass 1e30, so Δ = 1/μ falls far below any least radius."""
    (tmp_path / "stiff.lua").write_text("""return { x0 = { 1 }, fg = function(x, g)
      g[1] = 1e30 * x[1] return g[1] * x[1] / 2 end }""")
    trace = traced("stiff.lua", "--method", "paper", "--set", "zeta_max=inf", "--set",
                   f"use={GALLERY}/regularised.lua")
    assert trace["radius"][1:].min() < 1e-29 and trace["gnorm"][-1] <= 1e25
