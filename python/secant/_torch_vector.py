"""PyTorch's parameters as one vector of doubles, on the host."""
from typing import Any, List, Sequence

import numpy as np
import torch


def as_real(tensor: torch.Tensor) -> torch.Tensor:
    return torch.view_as_real(tensor.resolve_conj()) if tensor.is_complex() else tensor


class Vector:
    """Reads and writes some parameters and their gradients. Use it under `torch.no_grad()`."""

    def __init__(self, parameters: Sequence[torch.Tensor]) -> None:
        self.parameters = parameters
        shapes = [as_real(parameter).shape for parameter in parameters]
        self.sizes = [shape.numel() for shape in shapes]
        self.buffer = np.empty(sum(self.sizes))
        parts = torch.from_numpy(self.buffer).split(self.sizes)
        self.parts = [part.view(shape) for part, shape in zip(parts, shapes)]
        self.epsilon = max(torch.finfo(parameter.dtype).eps for parameter in parameters)

    def gather(self, tensors: Sequence[Any]) -> np.ndarray:
        """A tensor for each parameter; None counts as 0."""
        for part, tensor in zip(self.parts, tensors):
            if tensor is None:
                part.zero_()
            else:
                part.copy_(as_real(tensor if tensor.layout == torch.strided else tensor.to_dense()))
        return self.buffer.copy()

    def point(self) -> np.ndarray:
        return self.gather(self.parameters)

    def gradient(self) -> np.ndarray:
        return self.gather([parameter.grad for parameter in self.parameters])

    def shaped(self, vector: np.ndarray) -> List[torch.Tensor]:
        """Views, which last until the next call of any method."""
        self.buffer[:] = vector
        return [torch.complex(*part.unbind(-1)) if parameter.is_complex() else part
                for parameter, part in zip(self.parameters, self.parts)]

    def rounded(self, x: np.ndarray) -> np.ndarray:
        """As the parameters would hold it."""
        return self.gather([part.to(parameter.dtype)
                            for parameter, part in zip(self.parameters, self.shaped(x))])

    def set_point(self, x: np.ndarray) -> None:
        for parameter, part in zip(self.parameters, self.shaped(x)):
            parameter.copy_(part)

    def set_gradient(self, g: np.ndarray) -> None:
        for parameter, part in zip(self.parameters, self.shaped(g)):
            before, dense = parameter.grad, torch.empty_like(parameter).copy_(part)
            if before is not None and before.layout == torch.strided:
                before.copy_(dense)
            elif before is not None and before.is_sparse:
                parameter.grad = dense.to_sparse(before.sparse_dim())
            else:
                parameter.grad = dense
