"""A linear-chain conditional random field, which tags synthetic sentences by sparse features."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy import sparse

from workloads import Workload, define, rng

TAGS, WORDS, SENTENCES, LENGTH = 8, 600, 300, 12


def corpus() -> Tuple[np.ndarray, np.ndarray]:
    """Tags and words, by position and sentence, from a hidden Markov model with Zipf's law."""
    random = rng()
    moves = random.dirichlet(np.full(TAGS, 0.5), TAGS)
    usage = random.gamma(0.2, size=(TAGS, WORDS)) / np.arange(2, WORDS + 2)

    def draw(weights: np.ndarray) -> Any:
        sums = weights.cumsum(1)
        return (sums < random.rand(len(sums), 1) * sums[:, -1:]).sum(1)

    tags = [random.randint(TAGS, size=SENTENCES)]
    while len(tags) < LENGTH:
        tags.append(draw(moves[tags[-1]]))
    return np.array(tags), np.array([draw(usage[row]) for row in tags])


def expectations(scores: np.ndarray, moves: np.ndarray) -> Tuple[float, np.ndarray, np.ndarray]:
    """log Z, and its gradients in both arguments, by the scaled forward and backward recursions."""
    peaks = scores.max(2, keepdims=True)
    local, step = np.exp(scores - peaks), np.exp(moves - moves.max())
    forward, backward, sums = np.empty_like(local), np.ones_like(local), np.empty_like(peaks)
    for t in range(LENGTH):
        forward[t] = local[t] * (forward[t - 1] @ step if t else 1)
        sums[t] = forward[t].sum(1, keepdims=True)
        forward[t] /= sums[t]
    pairs = np.zeros_like(step)
    for t in range(LENGTH - 1, 0, -1):
        ahead = local[t] * backward[t] / sums[t]
        backward[t - 1] = ahead @ step.T
        pairs += step * (forward[t - 1].T @ ahead)
    log_z = (np.log(sums) + peaks).sum() + SENTENCES * (LENGTH - 1) * moves.max()
    return log_z, forward * backward, pairs


def tagger(penalty: float = 0.1) -> Workload:
    """A token's features are its word, the word before it, and a constant."""
    tags, words = corpus()
    columns = np.dstack([words, WORDS + np.roll(words, 1, 0), np.full_like(words, 2 * WORDS)])
    X = sparse.csr_matrix((np.ones(columns.size), columns.ravel(), 3 * np.arange(words.size + 1)))
    truth = np.eye(TAGS)[tags]
    seen = np.vstack([np.einsum("tsi,tsj->ij", truth[:-1], truth[1:]),
                      X.T @ truth.reshape(-1, TAGS)]).ravel()

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        moves, weights = np.split(x.reshape(-1, TAGS), [TAGS])
        log_z, marginals, pairs = expectations((X @ weights).reshape(truth.shape), moves)
        expected = np.vstack([pairs, X.T @ marginals.reshape(-1, TAGS)]).ravel()
        return log_z - seen @ x + penalty * x @ x / 2, expected - seen + penalty * x

    return objective, np.zeros(seen.size)


def problem(name: str) -> Dict[str, Any]:
    return define("crf", {"tagger": tagger}, name)
