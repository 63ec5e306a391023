"""Every estimator of scikit-learn's that calls L-BFGS-B, on its own small data sets."""
import warnings
from unittest import mock

import numpy as np
from scipy.optimize import _minimize
from sklearn import datasets, gaussian_process, linear_model, neighbors, neural_network
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel
from sklearn.preprocessing import scale


def cases():
    """A name, an estimator and its data."""
    x, y = datasets.load_diabetes(return_X_y=True)
    amounts, small = (scale(x), y), (scale(x[:120]), scale(y[:120]))
    x, y = datasets.load_breast_cancer(return_X_y=True)
    two_classes = scale(x), y
    x, y = datasets.load_wine(return_X_y=True)
    three_classes = scale(x), y
    kernel = ConstantKernel() * RBF(np.ones(10)) + WhiteKernel()
    network = dict(hidden_layer_sizes=(8,), solver="lbfgs", alpha=1, activation="tanh",
                   random_state=0, max_iter=2000)
    for estimator, data in [
        (linear_model.LogisticRegression(), two_classes),
        (linear_model.LogisticRegressionCV(Cs=3, cv=2, max_iter=500), three_classes),
        (linear_model.HuberRegressor(), amounts),
        (linear_model.Ridge(positive=True), amounts),
        (linear_model.RidgeClassifier(positive=True), two_classes),
        (linear_model.PoissonRegressor(), amounts),
        (linear_model.GammaRegressor(), amounts),
        (linear_model.TweedieRegressor(power=1.5), amounts),
        (gaussian_process.GaussianProcessRegressor(kernel), small),
        (gaussian_process.GaussianProcessClassifier(ConstantKernel() * RBF()), three_classes),
        (neighbors.NeighborhoodComponentsAnalysis(random_state=0), three_classes),
        (neural_network.MLPClassifier(**network), three_classes),
        (neural_network.MLPRegressor(**network), small),
    ]:
        yield type(estimator).__name__, estimator, data


def solves_of(estimator, data):
    """Fits it, and returns the results of all its calls for L-BFGS-B."""
    solver, results = _minimize._minimize_lbfgsb, []

    def recorded(*arguments, **options):
        results.append(solver(*arguments, **options))
        return results[-1]

    with mock.patch.object(_minimize, "_minimize_lbfgsb", recorded), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        estimator.fit(*data)
    return results
