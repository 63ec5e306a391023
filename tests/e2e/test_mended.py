"""What MSS promises with mended pairs. test_diagnosis.py holds its whole B to dense algebra."""
import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from conftest import require_preloaded_sanitizers
from dense_models import dense_model, groups_of

require_preloaded_sanitizers()

N = 30
X0 = np.random.default_rng(2).uniform(-1, 1, N)
ROTATION = np.linalg.qr(np.random.default_rng(3).normal(size=(N, N)))[0]
HESSIAN = ROTATION * np.geomspace(1, 100, N) @ ROTATION.T


def models_of(binding, fun=rosen, jac=rosen_der, x0=X0, maxiter=60, **options):
    result = binding.minimize(fun, x0, jac=jac, method="best-mss", maxiter=maxiter, gtol=0,
                              scaling="none", keep_iterations="all", **options)
    return [model for model in result.models.values() if len(model.s)]


def test_pairs_from_a_quadratic_need_no_mending(binding):
    models = models_of(binding, lambda x: x @ HESSIAN @ x / 2, lambda x: HESSIAN @ x, maxiter=12,
                       pairs="none")
    assert len(models[-1].s) == 11
    for model in models:
        plain = dense_model("mss", model)[0]
        np.testing.assert_allclose(model.todense(), plain, atol=1e-6 * np.linalg.norm(plain))
        np.testing.assert_allclose(model.s @ model.todense(), model.y, atol=1e-6)


@pytest.mark.parametrize("n", [3, N], ids=["dependent steps", "independent steps"])
def test_b_is_positive_definite_and_fits_the_newest_pair(binding, n):
    models = models_of(binding, x0=X0[:n], maxiter=25, memory=12)
    assert max(len(model.s) for model in models) == 12
    for model in models:
        assert model.eigenvalues[0] > 0
        assert np.linalg.norm(model @ model.s[0] - model.y[0]) < 1e-6 * np.linalg.norm(model.y[0])
    sizes = [len(group) for group in groups_of(models[-1].s, models[-1].y)]
    assert len(sizes) > 1 and max(sizes) > 1


@pytest.mark.parametrize("share", [1, 2.5])
def test_zeta_gains_a_share_of_the_coupling(binding, share):
    for model in models_of(binding, memory=8, maxiter=25, **{"init.share": share}):
        basis = np.linalg.qr(np.vstack([model.s, model.y[0]]).T)[0]
        b = basis.T @ model.todense() @ basis
        coupling = b[-1, :-1] @ np.linalg.solve(b[:-1, :-1], b[:-1, -1])
        assert b[-1, -1] == pytest.approx(model.zeta, rel=1e-6)
        assert model.zeta - model.zeta_c == pytest.approx(share * coupling, rel=1e-5)


def test_zeta_c_is_that_of_smoothed(binding):
    own, smoothed = ([(model.zeta, model.zeta_c) for model in models_of(binding, **options)]
                     for options in ({"init.share": 0}, {"init": "smoothed"}))
    assert len(own) > 50 and own == smoothed


def test_the_unscaled_rank_check_is_refused(binding):
    with pytest.raises(ValueError, match="mended needs rank_scaled=true"):
        models_of(binding, **{"update.rank_scaled": False})
