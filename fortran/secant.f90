! Minimise a smooth function of many variables. Programs use only this module.
!
!     call secant_minimize(objective, x, result)
!
! or, by reverse communication:
!
!     call stepper%start(x)
!     do while (stepper%ask(x))
!       call objective(x, f, g)
!       call stepper%tell(f, g)
!     end do
module secant
  use secant_c_interface, only: SECANT_MESSAGE_SIZE, SECANT_OK, SECANT_BAD_INPUT, &
    SECANT_BAD_PLUGIN, SECANT_NO_MEMORY, SECANT_FAILED, SECANT_HELPER_DIED, SECANT_CONVERGED, &
    SECANT_MAX_ITERATIONS, SECANT_MAX_EVALUATIONS, SECANT_RADIUS_TOO_SMALL, &
    SECANT_LINE_SEARCH_FAILED, SECANT_NOT_FINITE, SECANT_TIMEOUT, SECANT_CRASHED, SECANT_ERROR, &
    SECANT_CANCELLED, SECANT_AT_PRECISION, SECANT_STALLED, SECANT_UNBOUNDED
  use secant_callback, only: secant_minimize, secant_objective, secant_observer, secant_problem, &
    secant_observed_problem
  use secant_methods, only: secant_method
  use secant_results, only: secant_result, secant_iteration
  use secant_reverse, only: secant_stepper
  use secant_sums, only: secant_ranks, secant_sum
  implicit none
end module
