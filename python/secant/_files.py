"""Files that a killed process must not leave half written."""
import os
import tempfile
from typing import Any


def replace_file(path: Any, data: bytes) -> None:
    """The file is replaced only once the new one is whole."""
    target = os.path.realpath(path)
    with tempfile.TemporaryDirectory(".partial", os.path.basename(target) + ".",
                                     os.path.dirname(target)) as folder:
        with open(os.path.join(folder, "new"), "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(file.name, target)
