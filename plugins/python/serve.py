"""What the Python plugins start: serve.py SOCKET MEMORY FILE, with two open descriptors."""
import os
import sys


def find_numpy() -> None:
    """Where the user has chosen no Python, goes on in the first on PATH that has NumPy."""
    chosen = os.environ.get("SECANT_PYTHON") or os.environ.get("CONDA_PREFIX")
    if chosen or sys.prefix != sys.base_prefix:
        return
    import subprocess
    for folder in os.get_exec_path():
        other = os.path.join(folder, "python3")
        if os.access(other, os.X_OK) and not subprocess.call([other, "-c", "import numpy"],
                                                             stderr=subprocess.DEVNULL):
            os.execve(other, [other] + sys.argv, dict(os.environ, SECANT_PYTHON=other))


def main() -> None:
    if sys.version_info < (3, 8):
        sys.exit(1)
    # A run has one thread, as every other run has, and a set's order is the same in all.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    if "PYTHONHASHSEED" not in os.environ:
        os.execve(sys.executable, [sys.executable] + sys.argv, dict(os.environ, PYTHONHASHSEED="0"))
    try:
        import numpy  # noqa: F401
    except ImportError as error:
        find_numpy()
        sys.exit("{}: {}".format(sys.executable, error))
    if not sys.path[0].endswith(os.path.dirname(__file__)):  # as under PYTHONSAFEPATH
        sys.path.insert(0, os.path.dirname(__file__))
    writes_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    from secant_bridge.server import serve
    sys.dont_write_bytecode = writes_bytecode
    serve(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])


if __name__ == "__main__":
    main()
