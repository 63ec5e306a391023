"""Synthetic scenes in computer vision and robotics, which PyTorch differentiates."""
from typing import Any, Dict

import numpy as np
import torch

from with_torch import differentiated
from workloads import Workload, define, rng


def bundle(cameras: int = 6, points: int = 80) -> Workload:
    """Bundle adjustment in pixels, with Cauchy's loss. A camera has a Cayley vector and a shift."""
    def project(x: Any) -> Any:
        turn, shift = x[:6 * cameras].view(2, cameras, 1, 3)
        places = x[6 * cameras:].view(1, points, 3)
        swept = torch.linalg.cross(turn, places)
        turned = 2 * (swept + torch.linalg.cross(turn, swept)) / (1 + (turn**2).sum(2, True))
        seen = places + turned + shift
        return 500 * seen[..., :2] / (6 + seen[..., 2:])

    random = rng()
    truth = np.concatenate([0.3 * random.randn(6 * cameras), random.uniform(-1, 1, 3 * points)])
    pixels = project(torch.tensor(truth)) + torch.tensor(random.randn(cameras, points, 2))
    return (differentiated(lambda x: (((project(x) - pixels)**2).sum(2) / 25).log1p().sum()),
            truth + 0.03 * random.randn(truth.size))


def pose_graph(poses: int = 60) -> Workload:
    """A robot's two laps of a circle, from noisy odometry and sightings of its first lap."""
    first = np.r_[np.arange(poses - 1), np.arange(0, poses // 2, 3)]
    second = np.r_[np.arange(1, poses), np.arange(poses // 2, poses, 3)]

    def relative(x: Any) -> Any:
        path = torch.cat([x.new_zeros(3), x]).view(poses, 3)
        (east, north, turn), heading = (path[second] - path[first]).T, path[first, 2]
        return torch.stack([heading.cos() * east + heading.sin() * north,
                            heading.cos() * north - heading.sin() * east, 3 * turn])

    random, angles = rng(), 4 * np.pi * np.arange(1, poses) / poses
    truth = np.c_[5 * np.sin(angles), 5 - 5 * np.cos(angles), angles].ravel()
    measured = relative(torch.tensor(truth)) + 0.05 * torch.tensor(random.randn(3, first.size))
    drift = 0.05 * random.randn(poses - 1, 3).cumsum(0).ravel()
    return differentiated(lambda x: ((relative(x) - measured)**2).sum() / 2), truth + drift


def problem(name: str) -> Dict[str, Any]:
    return define("geometry", {"bundle": bundle, "poses": pose_graph}, name)
