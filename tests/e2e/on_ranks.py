"""Solves under mpiexec, for test_mpi.py. Rank 0 prints how each case ended on every rank."""
import json
import signal
import sys
import time
from collections import Counter

import numpy as np
from mpi4py import MPI
from scipy.optimize import Bounds, minimize

import secant

WORLD = MPI.COMM_WORLD
ENDS = [0, 7, 7, 40]
OWN = slice(*ENDS[WORLD.rank:WORLD.rank + 2])
TARGET = np.linspace(-1, 2, ENDS[-1])
IS_ODD = WORLD.rank == 2


def share(x, comm=WORLD, own=OWN):
    """Σ cosh(x − t) + (Σx)²/2, in which every rank waits for all."""
    total = comm.allreduce(x.sum())
    return (np.cosh(x - TARGET[own]).sum() + (comm.rank == 0) * total**2 / 2,
            np.sinh(x - TARGET[own]) + total)


def after(calls, mishap):
    """The objective, with a mishap on the odd rank from that call on."""
    count = Counter()

    def objective(x):
        f, g = share(x)
        count["calls"] += 1
        return mishap(f, g) if IS_ODD and count["calls"] >= calls else (f, g)
    return objective


def solve(objective=share, x0=0 * TARGET[OWN], **options):
    return secant.minimize(objective, x0, **{"jac": True, "comm": WORLD, "ftol": 0, **options})


def alone(**options):
    return solve(lambda x: share(x, MPI.COMM_SELF, slice(None)), 0 * TARGET, comm=None, **options)


def raiser(exception):
    def call(*_):
        raise exception
    return call


def failing_init(pairs, run):
    return 1 / (not IS_ODD or run.iteration < 3), 1


def signalled(f, g):
    signal.raise_signal(signal.SIGINT)
    return f, g


def resumed():
    return solve(resume=solve(maxiter=4, keep_state=True).state)


def checked(objective):
    found = secant.check_gradient(objective, 0 * TARGET[OWN], comm=WORLD)
    return {"status_name": str(found.ok), "message": str(found.index)}


CASES = {
    "alone": alone,
    "shared": solve,
    "alone in a box": lambda: alone(bounds=Bounds(-0.5, 0.5)),
    "shared in a box": lambda: solve(bounds=Bounds(-0.5, 0.5)),
    "through scipy": lambda: minimize(share, 0 * TARGET[OWN], jac=True, method=secant.minimize,
                                      args=(WORLD, OWN), options={"comm": WORLD}),
    "diagonal": lambda: solve(scaling=np.cosh(TARGET[OWN])),
    "whole n": lambda: solve(init=lambda pairs, run: (run.n / 20, run.n / 20)),
    "resumed": resumed,
    "right gradient": lambda: checked(share),
    "wrong gradient": lambda: checked(after(1, lambda f, g: (f, g + (np.arange(33) == 4)))),
    "nan at the start": lambda: solve(after(1, lambda f, g: (np.nan, g))),
    "nan later": lambda: solve(after(4, lambda f, g: (f, g * np.nan))),
    "time limit": lambda: solve(after(3, lambda f, g: time.sleep(0.3) or (f, g)),
                                **({"max_seconds": 0.2} if IS_ODD else {})),
    "callback stops": lambda: solve(callback=raiser(StopIteration) if IS_ODD else None),
    "callback raises": lambda: solve(callback=raiser(KeyError("odd")) if IS_ODD else None),
    "objective raises": lambda: solve(after(4, raiser(OSError("odd")))),
    "check raises": lambda: checked(after(4, raiser(OSError("odd")))),
    "init raises": lambda: solve(init=failing_init),
    "signal": lambda: solve(after(4, signalled)),
    "bad start": lambda: solve(x0=TARGET[OWN] * (np.nan if IS_ODD else 1)),
    "bad setting": lambda: solve(memory=-1 if IS_ODD else 5),
    "other setting": lambda: solve(memory=4 if IS_ODD else 5),
    "no gradient": lambda: solve(jac=None),
    "inter-communicator": lambda: solve(
        comm=WORLD.Split(IS_ODD).Create_intercomm(0, WORLD, 0 if IS_ODD else 2)),
    "null communicator": lambda: solve(comm=MPI.COMM_NULL),
}


def ending(case):
    try:
        result = case()
    except BaseException as exception:
        return {"raised": f"{type(exception).__name__}: {exception}"}
    return {key: result.get(key) for key in ("status_name", "message", "fun", "nfev")}


signal.signal(signal.SIGINT, signal.default_int_handler)
endings = {name: WORLD.gather(ending(case)) for name, case in CASES.items()}
if WORLD.rank == 0:
    with open(sys.argv[1], "w") as file:
        json.dump(endings, file)
