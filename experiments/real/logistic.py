"""scikit-learn's logistic regression, on standardised, raw and sparse data."""
from typing import Any, Dict

import numpy as np
from scipy import sparse
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.linear_model import LogisticRegression

from with_sklearn import objective_of, table
from workloads import Workload, define, rng


def on_table(data: str, standardise: bool) -> Workload:
    return objective_of(LogisticRegression(), *table(data, standardise))


def on_text(documents: int = 4000, words: int = 100_000, length: int = 60) -> Workload:
    """Synthetic bags of words with Zipf's frequencies, as tf-idf."""
    random, frequency = rng(), 1 / np.arange(1, words + 1)
    columns = random.choice(words, documents * length, p=frequency / frequency.sum())
    rows = np.repeat(np.arange(documents), length)
    counts = sparse.csr_matrix((np.ones(rows.size), (rows, columns)), (documents, words))
    X = TfidfTransformer().fit_transform(counts)
    score = X @ random.randn(words) + 0.3 * random.randn(documents)
    return objective_of(LogisticRegression(C=100), X, score > np.median(score))


def problem(name: str) -> Dict[str, Any]:
    return define("logistic", {"cancer-std": lambda: on_table("breast_cancer", True),
                               "cancer-raw": lambda: on_table("breast_cancer", False),
                               "digits-std": lambda: on_table("digits", True),
                               "digits-raw": lambda: on_table("digits", False),
                               "text": on_text}, name)
