"""Abilities from synthetic games and test answers, with normal priors."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy.special import expit

from workloads import Workload, define, rng


def bradley_terry(players: int = 2000, games: int = 20_000, penalty: float = 0.1) -> Workload:
    """Players meet others of about their own rank, and some play far more than the rest."""
    random = rng()
    skill, zeal = np.sort(1.5 * random.randn(players)), random.lognormal(0, 1.2, players)
    home = random.choice(players, games, p=zeal / zeal.sum())
    away = (home + random.choice([-1, 1], games) * random.geometric(0.01, games)) % players
    won = random.rand(games) < expit(skill[home] - skill[away])

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        lead = x[home] - x[away]
        slopes = expit(lead) - won
        g = np.bincount(home, slopes, players) - np.bincount(away, slopes, players)
        return np.logaddexp(0, lead).sum() - won @ lead + penalty * x @ x / 2, g + penalty * x

    return objective, np.zeros(players)


def item_response(people: int = 500, items: int = 40) -> Workload:
    """Each item has a difficulty, and the logarithm of a discrimination."""
    random = rng()
    odds = random.lognormal(0, 0.4, items) * (random.randn(people, 1) - random.randn(items))
    is_right = random.rand(people, items) < expit(odds)
    precision = np.repeat([1, 0.25, 4], [people, items, items])

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        ability, difficulty, logarithm = np.split(x, [people, people + items])
        discrimination = np.exp(logarithm)
        z = discrimination * (ability[:, None] - difficulty)
        slopes = expit(z) - is_right
        g = np.r_[slopes @ discrimination, -slopes.sum(0) * discrimination, (slopes * z).sum(0)]
        return (np.logaddexp(0, z) - is_right * z).sum() + precision @ x**2 / 2, g + precision * x

    return objective, np.zeros(precision.size)


def problem(name: str) -> Dict[str, Any]:
    return define("ratings", {"games": bradley_terry, "items": item_response}, name)
