"""Messages and shared vectors, as session.h describes them."""
import mmap
import os
from typing import List, NamedTuple

import numpy as np

BEGIN, GO_ON, STOP, QUIT, TRUE_F, PRODUCT = b"B", b"G", b"S", b"Q", b"T", b"H"
APPLY, MATRIX = b"A", b"M"
READY, VALUE, EVALUATE, ITERATE, DONE, FACT = b"R", b"V", b"E", b"I", b"D", b"F"
PROCESS, USES, FAILURE, ENDED = b"P", b"U", b"X", b"Z"

MESSAGE_BYTES = 8192
MOST_SETTING_BYTES = 1 << 20
VECTORS_START = 16
# The numbers before them.
F, HAS_BOUNDS, HAS_HESSP, HAS_TRUE_F, WANTED, LATE_VALUES, LATE_GRADIENTS = range(7)
OPERATIONS, IS_FIXED, HAS_MATRIX, HAS_JACOBIAN = range(7, 11)
OPERATION, ROWS, VALUE_COUNT, IS_SPARSE = range(11, 15)


class Shared(NamedTuple):
    numbers: np.ndarray
    x: np.ndarray
    g: np.ndarray
    bounds: np.ndarray  # a row of lower bounds, and one of upper


class Link:
    def __init__(self, socket: int, memory: int) -> None:
        self.socket, self.memory = socket, memory
        os.set_inheritable(socket, False)
        os.set_inheritable(memory, False)

    def send(self, kind: bytes, *texts: object) -> None:
        encoded = (encode(str(text)).replace(b"\0", b" ") + b"\0" for text in texts)
        os.write(self.socket, (kind + b"".join(encoded))[:MESSAGE_BYTES])

    def receive(self, size: int = 1) -> bytes:
        """Ends this process if the host has gone."""
        return os.read(self.socket, size) or os._exit(0)

    def ask(self, kind: bytes) -> bytes:
        os.write(self.socket, kind)
        return self.receive()

    def wait_for(self, kind: bytes) -> List[str]:
        """Passes over what was meant for a process that has died."""
        message = b""
        while message[:1] != kind:
            message = self.receive(MOST_SETTING_BYTES)
        return [os.fsdecode(text) for text in message[1:].split(b"\0")[:-1]]

    def share(self, n: int) -> Shared:
        size = 8 * (VECTORS_START + 4 * n)
        os.ftruncate(self.memory, size)
        numbers = np.frombuffer(mmap.mmap(self.memory, size))
        vectors = numbers[VECTORS_START:].reshape(4, n)
        return Shared(numbers[:VECTORS_START], vectors[0], vectors[1], vectors[2:])

    def append(self, n: int, arrays: List[np.ndarray]) -> None:
        """Puts them after the vectors, in place of what was there."""
        start = 8 * (VECTORS_START + 4 * n)
        size = start + sum(array.nbytes for array in arrays)
        os.ftruncate(self.memory, size)
        with mmap.mmap(self.memory, size) as memory:
            memory.seek(start)
            for array in arrays:
                memory.write(array.ravel().data)


def encode(text: str) -> bytes:
    try:
        return os.fsencode(text)
    except UnicodeError:
        return text.encode(errors="replace")
