"""The true curvature, and an iteration's B in Python, against dense matrices."""
import pickle

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der, rosen_hess, rosen_hess_prod
from scipy.sparse.linalg import cg, eigsh

from conftest import ROOT, require_preloaded_sanitizers
from dense_models import dense_model, dense_truth

require_preloaded_sanitizers()

N = 24
X0 = np.random.default_rng(1).uniform(-1, 1, N)
BOX = [(-0.5, 0.6)] * N
TRUTHS = "true_zeta", "true_zeta_c", "model_error"
EVERY_COLUMN = {"update.rank_tolerance": 0}  # as the dense recursions have
METHODS = {
    "paper": ("mss", {"method": "paper", **EVERY_COLUMN}),
    "lsr1": ("lsr1", {"method": "paper", "update": "lsr1", **EVERY_COLUMN}),
    "lpsb": ("lpsb", {"method": "paper", "update": "lpsb", **EVERY_COLUMN}),
    "dense lbfgs": ("lbfgs", {"init": "option4", "memory": 4}),
    "best": ("lbfgs", {}),
    "best in floats": ("lbfgs", {"memory": 4, "single_from": 1, "free_pairs_from": 1}),
    "absolute": ("mss", {"method": "best-mss", "memory": 3, "init": "schur", **EVERY_COLUMN,
                         "update.symmetrization": "newest", "eigenvalues": "absolute"}),
    "best-mss": ("mended", {"method": "best-mss", "memory": 6}),
}
COUNTING = """local calls = 0
return function(lambda, run)
  calls = calls + 1
  run.trace("model_error", calls)
  for i, value in ipairs(lambda) do lambda[i] = math.abs(value) + 0.01 * calls end
  return lambda
end
"""


def solve(binding, x0=X0, maxiter=25, **options):
    return binding.minimize(rosen, x0, jac=rosen_der, maxiter=maxiter, **options)


def truths(result, row=slice(None)):
    return np.array([result.diagnosis[name][row] for name in TRUTHS])


def outcome(result):
    return (result.x.tobytes(), result.message, result.status, result.nit, result.nfev,
            result.njev)


@pytest.mark.parametrize("bounds", [None, BOX], ids=["free", "box"])
@pytest.mark.parametrize("name", METHODS)
def test_the_values_and_b_are_those_of_dense_matrices(binding, name, bounds):
    update, options = METHODS[name]
    update += " in a box" if bounds and update == "mended" else ""
    result = solve(binding, bounds=bounds, hessp=rosen_hess_prod, diagnose=True, ftol=0,
                   keep_iterations="all", **options)
    assert len(result.models) >= 20
    for row, model in result.models.items():
        absolute = name == "absolute"
        expected = dense_truth(update, model, rosen_hess(model.x), absolute)
        np.testing.assert_allclose(truths(result, row), expected, rtol=1e-5, err_msg=str(row))
        b = dense_model(update, model, absolute)[0]
        found = model.scaled.todense()[np.ix_(model.free, model.free)]
        assert np.linalg.norm(found - b) <= 1e-6 * np.linalg.norm(b)
        assert (model.zeta, model.zeta_c) == (result.diagnosis.zeta[row],
                                              result.diagnosis.zeta_c[row])
    assert (bounds is None) == all(model.free.all() for model in result.models.values())


@pytest.mark.parametrize("method", ["paper", "best"])
def test_a_kept_model_is_the_one_that_made_its_step(binding, method):
    rows = {}
    result = solve(binding, method=method, keep_iterations=range(100), callback=(
        lambda intermediate_result: rows.update({intermediate_result.nit: intermediate_result})))
    inside = [k for k, row in rows.items() if row.accepted and row.sigma == 0]
    assert len(inside) > 5
    for k in inside:
        model = result.models[k]
        np.testing.assert_allclose(model.g, rosen_der(model.x), rtol=1e-12)
        np.testing.assert_allclose(model.x - model.solve(model.g), rows[k].x, atol=1e-8)


def test_b_serves_scipy(binding):
    model = pickle.loads(pickle.dumps(solve(binding, keep_iterations=12).models[12]))
    dense, values = model.todense(), model.eigenvalues
    np.testing.assert_allclose(values[-2:], eigsh(model, 2, return_eigenvectors=False))
    np.testing.assert_allclose(model.scaled.eigenvalues,
                               np.linalg.eigvalsh(model.scaled.todense()))
    np.testing.assert_allclose(model @ model.s[0], model.y[0], atol=1e-8)
    np.testing.assert_allclose(model.T @ np.eye(N)[:, :3], dense[:, :3], atol=1e-10)
    np.testing.assert_allclose(cg(model, model.g, atol=0)[0], model.solve(model.g), atol=1e-4)


def test_an_empty_range_or_complement_has_no_mean(binding):
    found = solve(binding, x0=X0[:2], hessp=rosen_hess_prod, diagnose=True, diagnose_every=1)
    assert np.isnan(truths(found, 0)).all()
    assert np.isnan(truths(found, 1)).tolist() == [True, False, False]
    assert np.isnan(truths(found, 9)).tolist() == [False, True, False]


def test_differences_are_said_and_not_counted(binding):
    exact = solve(binding, memory=3, hessp=rosen_hess_prod, diagnose=True, diagnose_every=5)
    rough = solve(binding, memory=3, diagnose=True, diagnose_every=5)
    assert outcome(rough) == outcome(exact) == outcome(solve(binding, memory=3))
    assert np.flatnonzero(np.isfinite(rough.diagnosis.model_error)).tolist() == [5, 10, 15, 20, 25]
    np.testing.assert_allclose(truths(rough), truths(exact), rtol=1e-6)
    assert (exact.diagnosis.products_from, exact.diagnosis.nfev) == ("hessp", 0)
    assert "differences" in rough.diagnosis.products_from and rough.diagnosis.nfev > 5 * N
    assert 0 < np.nanmax(rough.diagnosis.difference_error) < 1e-6


def test_a_callback_ends_both_runs_alike(binding):
    def stop(intermediate_result):
        if intermediate_result.nit == 7:
            raise StopIteration
    assert outcome(solve(binding, callback=stop, diagnose=True)) == outcome(
        solve(binding, callback=stop))


@pytest.mark.parametrize("in_f, in_g", [(1e-6, 0), (0, 1e-6)])
def test_a_random_objective_needs_hessp(binding, in_f, in_g):
    def run(**options):
        noise = np.random.default_rng(0).normal
        return binding.minimize(
            lambda x: (rosen(x) + in_f * noise(), rosen_der(x) + in_g * noise(size=N)), X0,
            jac=True, maxiter=10, **options)
    refused = run(diagnose=True)
    assert refused.status_name == "error" and "needs hessp" in refused.message
    assert outcome(run(diagnose=True, hessp=rosen_hess_prod)) == outcome(run())


def test_differences_of_a_rough_gradient_give_no_values(binding):
    found = binding.minimize(lambda x: (x @ x, 2 * x + np.sin(1e15 * x.sum() + 1e15 * x)), X0,
                             jac=True, maxiter=3, diagnose=True).diagnosis
    assert found.difference_error[1] > 0.1 and np.isnan(found.model_error[1])


def test_the_estimates_are_seeded_and_near(binding):
    def run(**options):
        return truths(solve(binding, x0=np.resize(X0, 600), maxiter=12, method="paper",
                            hessp=rosen_hess_prod, diagnose=True, diagnose_every=4, **options))
    exact, estimate, other = run(diagnose_samples=600), run(), run(seed=1)
    np.testing.assert_array_equal(estimate, run())
    np.testing.assert_array_equal(estimate[0], exact[0])
    assert estimate[1, 4] != other[1, 4]
    np.testing.assert_allclose([estimate, other], [exact, exact], rtol=0.02)


@pytest.mark.parametrize("bounds", [None, BOX], ids=["free", "box"])
@pytest.mark.parametrize("name", METHODS)
def test_a_state_gives_its_next_model_and_the_same_diagnosis(binding, name, bounds):
    options = {"bounds": bounds, "diagnose": True, "diagnose_samples": 3, **METHODS[name][1]}
    whole = solve(binding, maxiter=15, keep_iterations=[13], **options)
    state = pickle.loads(pickle.dumps(solve(binding, maxiter=12, keep_state=True, **options).state))
    model, expected = state.model(), whole.models[13]
    assert (model.iteration, model.zeta, model.zeta_c) == (13, expected.zeta, expected.zeta_c)
    np.testing.assert_array_equal(model.g, expected.g)
    np.testing.assert_allclose(model.todense(), expected.todense(), atol=1e-7)
    rest = solve(binding, maxiter=3, resume=state, **options)
    np.testing.assert_array_equal(truths(rest), truths(whole, slice(12, None)))
    plain = solve(binding, maxiter=3, resume=state, **{**options, "diagnose": False})
    assert outcome(rest) == outcome(plain) and rest.x.tobytes() == whole.x.tobytes()


def test_a_users_plugin_keeps_its_state_and_its_column(binding, tmp_path):
    (tmp_path / "counting.lua").write_text(COUNTING)
    options, rows = {"method": "paper", "eigenvalues": tmp_path / "counting.lua"}, []
    whole = solve(binding, diagnose=True, keep_iterations=[11], **options,
                  callback=lambda intermediate_result: rows.append(intermediate_result))
    assert outcome(whole) == outcome(solve(binding, **options))
    assert rows[-1]["plugin.model_error"] >= 24 > rows[-1].model_error
    state = solve(binding, maxiter=10, keep_state=True, **options).state
    with pytest.raises(ValueError, match="pass eigenvalues="):
        state.model()
    np.testing.assert_array_equal(state.model(eigenvalues=options["eigenvalues"]).eigenvalues,
                                  whole.models[11].eigenvalues)


def test_a_converged_or_a_released_state_has_a_model(binding):
    done = solve(binding, maxiter=1000, keep_state=True)
    assert done.success and done.state.model().eigenvalues.min() > 0
    released = binding.State.load(ROOT / "tests/released/second/states/paper-12.state")
    model = released.model()
    np.testing.assert_allclose(model @ released.s[0], released.y[0], atol=1e-8)


@pytest.mark.parametrize("rows", [-1, [1.5], "some", [[1]], True])
def test_rows_to_keep_are_whole_numbers(binding, rows):
    with pytest.raises(ValueError, match="keep_iterations"):
        solve(binding, keep_iterations=rows)


def test_results_give_the_models_of_their_traces(binding, secant, tmp_path):
    (tmp_path / "c.lua").write_text("""return { diagnose = true, keep_iterations = { 5, 8 },
      problems = { { "COSINE", N = 20 } },
      methods = { { method = "best", memory = 3 } } }""")
    secant("run", "c.lua", "--out", "out", "-j1")
    problem = binding.problem("COSINE", N=20)
    with binding.load(tmp_path / "out") as results:
        run = results.runs.id[0]
        assert results.kept_iterations(run) == [5, 8]
        model, row = results.model(run[:6], 8), results.trace(run).iloc[8]
        with pytest.raises(KeyError, match=r"iteration 6 .* \[5, 8\]"):
            results.model(run, 6)
    hessian = np.array([problem.hessp(model.x, v) for v in np.eye(20)])
    np.testing.assert_allclose(row[list(TRUTHS)].astype(float),
                               dense_truth("lbfgs", model, hessian), rtol=1e-5)
    np.testing.assert_allclose(model.scaled.eigenvalues[[0, -1]], [row.lambda_min, row.lambda_max])


def test_the_told_init_agrees_with_the_diagnosis(binding):
    options = {"method": "paper", "init": ROOT / "experiments/curvature/told.lua", "zeta_min": 0,
               "zeta_max": np.inf, "hessp": rosen_hess_prod, "maxiter": 6}
    result = solve(binding, x0=np.resize(X0, 200), diagnose=True, keep_state=True,
                   **options, **{"init.samples": 200})
    found = result.diagnosis
    np.testing.assert_allclose(found.zeta[2:], found.true_zeta[2:], rtol=1e-8)
    np.testing.assert_allclose(found.zeta_c[2:], found.true_zeta_c[2:], rtol=0.05)
    with pytest.raises(ValueError, match="needs the objective"):
        result.state.model(init=options["init"])
