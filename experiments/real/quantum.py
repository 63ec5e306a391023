"""Simulated qubits, which PyTorch differentiates: a variational circuit, and a control pulse."""
from functools import reduce
from typing import Any, Dict

import numpy as np
import torch

from with_torch import differentiated
from workloads import Workload, define, rng

X, Y, Z = np.array([[0.0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1.0, -1])


def on_qubit(gate: np.ndarray, qubit: int, qubits: int) -> Any:
    return torch.tensor(reduce(np.kron, [gate if i == qubit else np.eye(2) for i in range(qubits)]))


def ground_state(qubits: int = 6, layers: int = 4) -> Workload:
    """The energy of an Ising chain, after layers of rotations and controlled-Z gates."""
    spins = [on_qubit(Z, i, qubits).diagonal() for i in range(qubits)]
    turns = [on_qubit((-1j * Y).real, i, qubits) for i in range(qubits)]
    energy = -(torch.diag(sum(a * b for a, b in zip(spins, spins[1:])))
               + sum(on_qubit(X, i, qubits) for i in range(qubits)))
    signs = torch.stack([(1 + a + b - a * b) / 2 for a, b in zip(spins, spins[1:])]).prod(0)

    def cost(angles: Any) -> Any:
        state = torch.eye(2**qubits, dtype=angles.dtype)[0]
        for layer in angles.view(layers, qubits) / 2:
            state = signs * state
            for cosine, sine, turn in zip(layer.cos(), layer.sin(), turns):
                state = cosine * state + sine * (turn @ state)
        return state @ energy @ state

    return differentiated(cost), rng().uniform(-1, 1, layers * qubits)


def pulse(slices: int = 24, dt: float = 0.1) -> Workload:
    """The fields that make a CNOT gate of two coupled qubits, as in GRAPE."""
    drift = on_qubit(Z, 0, 2) @ on_qubit(Z, 1, 2)
    fields = torch.stack([on_qubit(gate + 0j, i, 2) for gate in (X, Y) for i in range(2)])
    wanted = torch.eye(4, dtype=torch.complex128)[[0, 1, 3, 2]]

    def cost(strengths: Any) -> Any:
        energies = drift + (strengths.view(slices, 4, 1, 1) * fields).sum(1)
        gate = reduce(torch.matmul, torch.matrix_exp(-1j * dt * energies))
        return 1 - (wanted * gate).sum().abs()**2 / 16 + 1e-4 * strengths @ strengths

    return differentiated(cost), 0.5 * rng().randn(4 * slices)


def problem(name: str) -> Dict[str, Any]:
    return define("quantum", {"vqe": ground_state, "grape": pulse}, name)
