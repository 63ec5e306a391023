"""What a solve returns. It is SciPy's OptimizeResult, whose fields only an editor needs listed."""
from typing import TYPE_CHECKING, Any, Dict, Optional

from scipy.optimize import OptimizeResult

from ._inverse_hessian import InverseHessian, InverseOfM
from ._library import library
from ._model import Model
from ._solve import Solve
from ._state import State

if TYPE_CHECKING:
    class Result(Dict[str, Any]):
        x: Any  # these two have x0's form
        jac: Any
        fun: float
        gnorm: float
        success: bool
        status: int
        status_name: str
        message: str
        nit: int
        nfev: int
        njev: int
        nhev: int
        counted_values: int
        solves: int
        jacobians: int
        seconds: float
        solver_seconds: float
        preconditioner_seconds: float
        hess_inv: InverseHessian  # not from an outside solver, on ranks, or after a failure
        active_bounds: int  # with bounds
        state: Optional[State]  # with keep_state
        models: Dict[int, Model]  # with keep_iterations
        diagnosis: Any  # with diagnose
else:
    Result = OptimizeResult


def result_of(solve: Solve, calls: int) -> Result:
    result, function = solve.result, solve.objective.function
    found = Result(x=function.like_x(solve.x), fun=result.f, jac=function.like_x(solve.gradient),
                   success=library.secant_status_is_success(result.status),
                   status=result.status, status_name=solve.status_name, message=solve.message,
                   nit=result.iterations, nfev=calls, njev=result.gradients, nhev=result.products,
                   counted_values=result.values, gnorm=result.gnorm, seconds=result.seconds,
                   solver_seconds=result.solver_seconds, solves=result.solves,
                   jacobians=result.jacobians, preconditioner_seconds=result.preconditioner_seconds)
    if solve.curvature is not None:
        inverse = InverseOfM(solve.given, solve.x) if solve.given else None
        found.hess_inv = InverseHessian(solve.x.size, solve.curvature, inverse)
    if solve.objective.box is not None:
        found.active_bounds = result.active_bounds
    if solve.task.save:
        found.state = solve.state
    return found
