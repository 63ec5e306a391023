"""The regression plugin's f and g."""
import json
from fractions import Fraction

import numpy as np
import pytest
from scipy.special import log_expit, logsumexp

from sweeping import config, made, records

MODELS = ["least_squares", "logistic", "softmax", "poisson"]


def sample(model, rows=2500, features=40):
    """With rows for several blocks, and a part of one."""
    random = np.random.RandomState(0)
    X = random.randn(rows, features) * (random.rand(rows, features) < 0.5)
    y = {"least_squares": random.randn(rows), "logistic": random.randint(2, size=rows),
         "softmax": random.randint(3, size=rows), "poisson": random.poisson(2, rows)}[model]
    return X, y.astype(float)


def point(model, X, intercept=True):
    n = (X.shape[1] + intercept) * (3 if model == "softmax" else 1)
    return 0.3 * np.random.RandomState(1).randn(n)


def evaluate(secant, folder, name, X, y, x, **params):
    if name.endswith("csv"):
        np.savetxt(folder / name, np.c_[X, y], "%.17g", ",")
    else:
        (folder / name).write_text("".join(
            f"{target!r} " + " ".join(f"{j + 1}:{value!r}" for j, value in enumerate(row) if value)
            + "\n" for row, target in zip(X.tolist(), y.tolist())))
    np.save(folder / "x.npy", x)
    flags = [f"--param={key}={value}" for key, value in params.items()]
    found = json.loads(secant("eval", name, "--point", "x.npy", "--json", *flags).stdout)
    return found["f"], np.array(found["g"])


def formula(model, X, y, x, l2, intercept):
    W = x.reshape(X.shape[1] + intercept, -1)
    z = X @ W[:X.shape[1]] + (W[-1] if intercept else 0)
    losses = {"least_squares": lambda: (z[:, 0] - y)**2 / 2,
              "logistic": lambda: -log_expit((2 * y - 1) * z[:, 0]),
              "softmax": lambda: logsumexp(z, 1) - z[np.arange(len(y)), y.astype(int)],
              "poisson": lambda: np.exp(z[:, 0]) - y * z[:, 0]}[model]()
    return losses.mean() + l2 / 2 * (W[:X.shape[1]]**2).sum()


@pytest.mark.parametrize("name, storage, intercept", [
    ("d.csv", "dense", True), ("d.csv", "sparse", False), ("d.svm", "dense", False),
    ("d.svm", "sparse", True)])
@pytest.mark.parametrize("model", MODELS)
def test_f_and_g_follow_the_formulas(secant, tmp_path, model, name, storage, intercept):
    X, y = sample(model)
    x = point(model, X, intercept)
    f, g = evaluate(secant, tmp_path, name, X, y, x, model=model, l2=0.3, storage=storage,
                    intercept=intercept)
    assert f == pytest.approx(formula(model, X, y, x, 0.3, intercept), 1e-13)
    slopes = [formula(model, X, y, x + step, 0.3, intercept)
              - formula(model, X, y, x - step, 0.3, intercept) for step in 1e-5 * np.eye(x.size)]
    assert g == pytest.approx(np.array(slopes) / 2e-5, abs=1e-7)


def by_scikit_learn(model, X, y, x, l2):
    """The objective that its linear models hand to L-BFGS-B, with the losses averaged."""
    from sklearn._loss import loss
    from sklearn.linear_model._linear_loss import LinearModelLoss
    base = {"least_squares": loss.HalfSquaredError, "logistic": loss.HalfBinomialLoss,
            "softmax": loss.HalfMultinomialLoss, "poisson": loss.HalfPoissonLoss}[model]()
    return LinearModelLoss(base, True).loss_gradient(x, X, y, np.full(len(y), 1 / len(y)), l2)


# f, and g's product with (1, 2, 3, ...), from `by_scikit_learn` under scikit-learn 1.2.1.
SCIKIT_LEARN = {
    "least_squares": (1.862402836642068, -22.691009483846702),
    "logistic": (1.3971701501194091, -8.725573171510728),
    "softmax": (2.7706828057990434, 34.37728690131048),
    "poisson": (2.9623221910942847, -24.390748388475714),
}


@pytest.mark.parametrize("name", ["d.csv", "d.svm"])
@pytest.mark.parametrize("model", MODELS)
def test_f_and_g_match_values_from_scikit_learn(secant, tmp_path, model, name):
    X, y = sample(model)
    f, g = evaluate(secant, tmp_path, name, X, y, point(model, X), model=model, l2=0.3)
    assert (f, g @ np.arange(1, g.size + 1)) == pytest.approx(SCIKIT_LEARN[model], 1e-12)


@pytest.mark.parametrize("storage", ["dense", "sparse"])
@pytest.mark.parametrize("model", MODELS)
def test_every_entry_matches_scikit_learn_where_it_is_installed(secant, tmp_path, model, storage):
    pytest.importorskip("sklearn")
    X, y = sample(model)
    x = point(model, X)
    f, g = evaluate(secant, tmp_path, "d.csv", X, y, x, model=model, l2=0.3, storage=storage)
    their_f, their_g = by_scikit_learn(model, X, y, x, 0.3)
    assert f == pytest.approx(their_f, 1e-13) and g == pytest.approx(their_g, abs=1e-13)


@pytest.mark.parametrize("model, x, f", [
    ("logistic", [50], np.exp(-50)), ("logistic", [-1e4], 1e4),
    ("softmax", [-25, 25], np.exp(-50)), ("softmax", [1e4, 0], 1e4)])
def test_large_margins_neither_overflow_nor_lose_digits(secant, tmp_path, model, x, f):
    found, g = evaluate(secant, tmp_path, "d.csv", np.array([[1.0], [-1]]), np.array([1, 0]), x,
                        model=model, intercept=False)
    assert found == pytest.approx(f, 1e-13, 0) and g[-1] == pytest.approx(-min(f, 1), 1e-13, 0)


@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_residuals_whose_terms_cancel_keep_their_digits(secant, tmp_path, storage):
    times, x = 1.7e9 + np.arange(20.0), np.array([0.1, -1.7e8])
    y = np.arange(20) / 10 + 1e-3 * np.sin(times)
    r = np.array([Fraction(t) * Fraction(x[0]) + Fraction(x[1]) - Fraction(target)
                  for t, target in zip(times, y)], float)
    f, g = evaluate(secant, tmp_path, "d.csv", times[:, None], y, x, storage=storage)
    assert [f, *g] == pytest.approx([np.mean(r * r) / 2, np.mean(times * r), r.mean()], 1e-12, 0)


def test_least_squares_ends_at_numpys_solution(secant, tmp_path):
    X, y = sample("least_squares", 200, 6)
    np.savetxt(tmp_path / "d.csv", np.c_[X, y], "%.17g", ",")
    secant("solve", "d.csv", "--set", "gtol=1e-10", "--save-point", "x.npy")
    expected = np.linalg.lstsq(np.c_[X, np.ones(200)], y, rcond=None)[0]
    assert np.load(tmp_path / "x.npy") == pytest.approx(expected, abs=1e-8)


def test_files_are_found_beside_the_config_and_an_edit_counts(secant, tmp_path):
    project = tmp_path / "project"
    project.mkdir()
    (project / "d.csv").write_text("a,y\n1,2\n2,3\n4,4\n")
    (project / "a9a").write_text("+1 1:1 3:2\n-1 2:1\n+1 2:1\n")
    config(project, """{ "d.csv", { "d.csv", target = "a", family = "mine" },
      { "regression", data = "./a9a", model = "logistic", l2 = 0.1 } }""", '{ "best" }')
    command = "run", "project/c.lua", "--out", "out"
    assert made(secant(*command)) == 3
    assert [(run["family"], run["n"], run["status"]) for run in records(tmp_path / "out")] == [
        ("d", 2, "converged"), ("mine", 2, "converged"), ("regression ./a9a", 4, "converged")]
    (project / "a9a").write_text("+1 1:1 3:2\n-1 2:1\n+1 2:3\n")
    assert made(secant(*command)) == 1
