"""libsecant and its structs, as secant/secant.h declares them."""
import os
import sys
from ctypes import (CDLL, CFUNCTYPE, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int,
                    c_int64, c_size_t, c_uint64, c_void_p)
from pathlib import Path
from typing import Any

from ._plugin import Context, Option, Plugin, Preconditioner, Request, Vector

FILE_NAME, SONAME = (("libsecant.dylib", "libsecant.0.dylib") if sys.platform == "darwin"
                     else ("libsecant.so", "libsecant.so.0"))
MESSAGE_SIZE = 1024
MAX_EVALUATIONS = 2  # of secant_status
EXCEPTIONS = {1: ValueError, 3: MemoryError}  # by secant_code; the rest are RuntimeError


class Error(Structure):
    _fields_ = [("code", c_int), ("message", c_char * MESSAGE_SIZE)]


class Iteration(Structure):
    _fields_ = [("size", c_size_t), ("iteration", c_int64), ("evaluations", c_int64),
                ("f", c_double), ("gnorm", c_double), ("radius", c_double), ("rho", c_double),
                ("step_norm", c_double), ("accepted", c_bool), ("zeta", c_double),
                ("zeta_c", c_double), ("sigma", c_double), ("lambda_min", c_double),
                ("lambda_max", c_double), ("pairs", c_double), ("rank", c_double),
                ("seconds", c_double), ("x", Vector), ("value_count", c_size_t),
                ("value_names", POINTER(c_char_p)), ("values", Vector), ("g", Vector)]


class Result(Structure):
    _fields_ = [("status", c_int), ("iterations", c_int64), ("evaluations", c_int64),
                ("f", c_double), ("gnorm", c_double), ("seconds", c_double),
                ("solver_seconds", c_double), ("message", c_char * MESSAGE_SIZE),
                ("active_bounds", c_int64), ("values", c_int64), ("gradients", c_int64),
                ("products", c_int64), ("diagnosis_evaluations", c_int64),
                ("solves", c_int64), ("jacobians", c_int64), ("preconditioner_seconds", c_double)]


class SavedState(Structure):
    _fields_ = [("size", c_size_t), ("n", c_size_t), ("pairs", c_size_t), ("iterations", c_int64),
                ("evaluations", c_int64), ("f", c_double), ("radius", c_double),
                ("zeta", c_double), ("zeta_c", c_double), ("x", Vector), ("s", Vector),
                ("y", Vector), ("weights", Vector), ("scaling", Vector), ("bytes", c_void_p),
                ("byte_count", c_size_t)]


StatePointer = POINTER(SavedState)


class GradientFinding(Structure):
    _fields_ = [("wrong", c_bool), ("blurred", c_bool), ("index", c_size_t), ("given", c_double),
                ("differences", c_double), ("f", c_double), ("message", c_char * MESSAGE_SIZE),
                ("reserved", c_double * 8)]


Objective = CFUNCTYPE(c_double, c_size_t, Vector, Vector, c_void_p)
Diagonal = CFUNCTYPE(None, c_size_t, Vector, Vector, c_void_p)
Hessp = CFUNCTYPE(None, c_size_t, Vector, Vector, Vector, c_void_p)
Sum = CFUNCTYPE(c_bool, Vector, c_size_t, c_void_p)
Observer = CFUNCTYPE(c_bool, POINTER(Iteration), c_void_p)


class Task(Structure):
    _fields_ = [("size", c_size_t), ("n", c_size_t), ("x", Vector), ("objective", Objective),
                ("user", c_void_p), ("observer", Observer), ("observer_user", c_void_p),
                ("cancel", POINTER(c_int)), ("seed", c_uint64), ("diagonal", Diagonal),
                ("lower", Vector), ("upper", Vector), ("save", POINTER(StatePointer)),
                ("resume", StatePointer), ("warm_start", StatePointer),
                ("ignores_eigenvalues", c_bool), ("clock", c_void_p), ("sum", Sum),
                ("sum_user", c_void_p), ("rank", c_size_t), ("ranks", c_size_t),
                ("differenced", c_bool), ("hessp", Hessp), ("keeper", c_void_p),
                ("keep_iterations", POINTER(c_int64)), ("keep_count", c_size_t),
                ("heartbeat", c_void_p), ("preconditioner", POINTER(Preconditioner)),
                ("curvature", POINTER(StatePointer)), ("curvature_pairs", c_size_t)]


def find_library() -> str:
    """The library finds its plugins relative to itself, so links are resolved."""
    package = Path(__file__).resolve().parent
    chosen = os.environ.get("SECANT_LIBRARY")
    if chosen:
        return os.path.realpath(chosen)
    for path in (package / "lib" / FILE_NAME, package / "libsecant.link",
                 package.parent.parent / "build/core" / FILE_NAME):
        if path.exists():
            return str(path.resolve())
    return SONAME


def load() -> CDLL:
    path = find_library()
    try:
        loaded = CDLL(path)
    except OSError as error:
        raise ImportError(f"{error}: build Secant, or set SECANT_LIBRARY to {FILE_NAME}") from None
    if not hasattr(loaded, "secant_version"):
        raise ImportError(f"{path} is not Secant's library: set SECANT_LIBRARY to {FILE_NAME}")
    loaded.secant_version.restype = c_char_p
    try:
        declare_functions(loaded)
    except AttributeError as error:
        raise ImportError(
            f"{path} is Secant {loaded.secant_version().decode()}, which is older than this "
            f"package: build it again, or change or unset SECANT_LIBRARY ({error})") from None
    return loaded


def declare_functions(loaded: CDLL) -> None:
    for function, returns, takes in [
        (loaded.secant_registry_create, c_void_p, [POINTER(c_char_p), POINTER(Error)]),
        (loaded.secant_registry_destroy, None, [c_void_p]),
        (loaded.secant_registry_add_sized, c_int,
         [c_void_p, POINTER(Plugin), c_size_t, c_size_t, c_char_p, POINTER(Error)]),
        (loaded.secant_context_create, POINTER(Context),
         [c_void_p, POINTER(Request), POINTER(Error)]),
        (loaded.secant_context_destroy, None, [POINTER(Context)]),
        (loaded.secant_context_failure, c_char_p, [POINTER(Context)]),
        (loaded.secant_problem_hessp, c_int,
         [POINTER(Context), c_void_p, c_void_p, c_void_p, POINTER(Error)]),
        (loaded.secant_method_create, c_void_p, [c_void_p, c_char_p, POINTER(Error)]),
        (loaded.secant_method_destroy, None, [c_void_p]),
        (loaded.secant_method_set, c_int, [c_void_p, c_char_p, c_char_p, POINTER(Error)]),
        (loaded.secant_method_check, c_int, [c_void_p, POINTER(Error)]),
        (loaded.secant_method_plugin, c_void_p, [c_void_p, c_int]),
        (loaded.secant_solve, c_int, [c_void_p, POINTER(Task), POINTER(Result)]),
        (loaded.secant_check_gradient, c_int, [POINTER(Task), POINTER(GradientFinding)]),
        (loaded.secant_method_keys, POINTER(Option), []),
        (loaded.secant_state_load, StatePointer, [c_char_p, c_size_t, POINTER(Error)]),
        (loaded.secant_state_read, StatePointer, [c_char_p, POINTER(Error)]),
        (loaded.secant_state_write, c_int, [StatePointer, c_char_p, POINTER(Error)]),
        (loaded.secant_state_settings, c_size_t,
         [StatePointer, c_char_p, c_size_t, POINTER(Error)]),
        (loaded.secant_state_model, c_int, [c_void_p, POINTER(Task), POINTER(Result)]),
        (loaded.secant_state_destroy, None, [StatePointer]),
        (loaded.secant_stepper_create, c_void_p, [c_void_p, POINTER(Task), POINTER(Error)]),
        (loaded.secant_stepper_load, c_void_p,
         [c_void_p, POINTER(Task), c_char_p, c_size_t, POINTER(Error)]),
        (loaded.secant_stepper_destroy, None, [c_void_p]),
        (loaded.secant_stepper_ask, Vector, [c_void_p]),
        (loaded.secant_stepper_tell, c_int, [c_void_p, c_double, c_size_t, Vector, POINTER(Error)]),
        (loaded.secant_stepper_cancel, c_int, [c_void_p, POINTER(Error)]),
        (loaded.secant_stepper_iterate, POINTER(Iteration), [c_void_p]),
        (loaded.secant_stepper_result, POINTER(Result), [c_void_p]),
        (loaded.secant_stepper_bytes, c_void_p, [c_void_p, POINTER(c_size_t), POINTER(Error)]),
        (loaded.secant_status_is_success, c_bool, [c_int]),
        (loaded.secant_status_name, c_char_p, [c_int]),
    ]:
        setattr(function, "restype", returns)
        setattr(function, "argtypes", takes)


def exception(code: int, message: bytes) -> Exception:
    return EXCEPTIONS.get(code, RuntimeError)(message.decode(errors="replace"))


def checked(outcome: Any, error: Error) -> Any:
    if not outcome:
        raise exception(error.code, error.message)
    return outcome


library = load()
