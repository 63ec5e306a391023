! The C library's constants, structs and functions, as its headers in secant/ declare them.
module secant_c_interface
  use, intrinsic :: iso_c_binding
  implicit none

  integer, parameter :: SECANT_MESSAGE_SIZE = 1024

  enum, bind(c) ! secant_code
    enumerator :: SECANT_OK = 0, SECANT_BAD_INPUT, SECANT_BAD_PLUGIN, SECANT_NO_MEMORY
    enumerator :: SECANT_FAILED, SECANT_HELPER_DIED
  end enum

  enum, bind(c) ! secant_status
    enumerator :: SECANT_CONVERGED = 0, SECANT_MAX_ITERATIONS, SECANT_MAX_EVALUATIONS
    enumerator :: SECANT_RADIUS_TOO_SMALL, SECANT_LINE_SEARCH_FAILED, SECANT_NOT_FINITE
    enumerator :: SECANT_TIMEOUT, SECANT_CRASHED, SECANT_ERROR, SECANT_CANCELLED
    enumerator :: SECANT_AT_PRECISION, SECANT_STALLED, SECANT_UNBOUNDED
  end enum

  type, bind(c) :: c_error
    integer(c_int) :: code = SECANT_OK
    character(kind=c_char) :: message(SECANT_MESSAGE_SIZE) = c_null_char
  end type

  type, bind(c) :: c_iteration
    integer(c_size_t) :: size
    integer(c_int64_t) :: iteration, evaluations
    real(c_double) :: f, gnorm, radius, rho, step_norm
    logical(c_bool) :: accepted
    real(c_double) :: zeta, zeta_c, sigma, lambda_min, lambda_max, pairs, rank, seconds
    type(c_ptr) :: x
    integer(c_size_t) :: value_count
    type(c_ptr) :: value_names, values, g
  end type

  type, bind(c) :: c_result
    integer(c_int) :: status
    integer(c_int64_t) :: iterations, evaluations
    real(c_double) :: f, gnorm, seconds, solver_seconds
    character(kind=c_char) :: message(SECANT_MESSAGE_SIZE)
    integer(c_int64_t) :: active_bounds, values, gradients, products, diagnosis_evaluations
    integer(c_int64_t) :: solves, jacobians
    real(c_double) :: preconditioner_seconds
  end type

  type, bind(c) :: c_task
    integer(c_size_t) :: size = 0, n = 0
    type(c_ptr) :: x = c_null_ptr
    type(c_funptr) :: objective = c_null_funptr
    type(c_ptr) :: user = c_null_ptr
    type(c_funptr) :: observer = c_null_funptr
    type(c_ptr) :: observer_user = c_null_ptr, cancel = c_null_ptr
    integer(c_int64_t) :: seed = 0
    type(c_funptr) :: diagonal = c_null_funptr
    type(c_ptr) :: lower = c_null_ptr, upper = c_null_ptr
    type(c_ptr) :: save = c_null_ptr, resume = c_null_ptr, warm_start = c_null_ptr
    logical(c_bool) :: ignores_eigenvalues = .false.
    type(c_funptr) :: clock = c_null_funptr, sum = c_null_funptr
    type(c_ptr) :: sum_user = c_null_ptr
    integer(c_size_t) :: rank = 0, ranks = 0
    logical(c_bool) :: differenced = .false.
    type(c_funptr) :: hessp = c_null_funptr, keeper = c_null_funptr
    type(c_ptr) :: keep_iterations = c_null_ptr
    integer(c_size_t) :: keep_count = 0
    type(c_funptr) :: heartbeat = c_null_funptr
    type(c_ptr) :: preconditioner = c_null_ptr, curvature = c_null_ptr
    integer(c_size_t) :: curvature_pairs = 0
  end type

  interface
    integer(c_int) function c_solve(method, task, result) bind(c, name="secant_solve")
      import
      type(c_ptr), value :: method
      type(c_task), intent(in) :: task
      type(c_result), intent(out) :: result
    end function

    type(c_ptr) function c_registry_create(paths, error) bind(c, name="secant_registry_create")
      import
      type(c_ptr), intent(in) :: paths(*)
      type(c_error), intent(inout) :: error
    end function

    subroutine c_registry_destroy(registry) bind(c, name="secant_registry_destroy")
      import
      type(c_ptr), value :: registry
    end subroutine

    type(c_ptr) function c_method_create(registry, name, error) bind(c, name="secant_method_create")
      import
      type(c_ptr), value :: registry
      character(kind=c_char), intent(in) :: name(*)
      type(c_error), intent(inout) :: error
    end function

    integer(c_int) function c_method_set(method, key, text, error) bind(c, name="secant_method_set")
      import
      type(c_ptr), value :: method
      character(kind=c_char), intent(in) :: key(*), text(*)
      type(c_error), intent(inout) :: error
    end function

    subroutine c_method_destroy(method) bind(c, name="secant_method_destroy")
      import
      type(c_ptr), value :: method
    end subroutine

    type(c_ptr) function c_state_read(path, error) bind(c, name="secant_state_read")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_error), intent(inout) :: error
    end function

    integer(c_int) function c_state_write(state, path, error) bind(c, name="secant_state_write")
      import
      type(c_ptr), value :: state
      character(kind=c_char), intent(in) :: path(*)
      type(c_error), intent(inout) :: error
    end function

    subroutine c_state_destroy(state) bind(c, name="secant_state_destroy")
      import
      type(c_ptr), value :: state
    end subroutine

    logical(c_bool) function c_status_is_success(status) bind(c, name="secant_status_is_success")
      import
      integer(c_int), value :: status
    end function

    type(c_ptr) function c_status_name(status) bind(c, name="secant_status_name")
      import
      integer(c_int), value :: status
    end function

    type(c_ptr) function c_stepper_create(method, task, error) bind(c, name="secant_stepper_create")
      import
      type(c_ptr), value :: method
      type(c_task), intent(in) :: task
      type(c_error), intent(inout) :: error
    end function

    type(c_ptr) function c_stepper_read(method, task, path, error) &
        bind(c, name="secant_stepper_read")
      import
      type(c_ptr), value :: method
      type(c_task), intent(in) :: task
      character(kind=c_char), intent(in) :: path(*)
      type(c_error), intent(inout) :: error
    end function

    integer(c_int) function c_stepper_write(stepper, path, error) &
        bind(c, name="secant_stepper_write")
      import
      type(c_ptr), value :: stepper
      character(kind=c_char), intent(in) :: path(*)
      type(c_error), intent(inout) :: error
    end function

    subroutine c_stepper_destroy(stepper) bind(c, name="secant_stepper_destroy")
      import
      type(c_ptr), value :: stepper
    end subroutine

    type(c_ptr) function c_stepper_ask(stepper) bind(c, name="secant_stepper_ask")
      import
      type(c_ptr), value :: stepper
    end function

    integer(c_int) function c_stepper_tell(stepper, f, n, g, error) &
        bind(c, name="secant_stepper_tell")
      import
      type(c_ptr), value :: stepper, g
      real(c_double), value :: f
      integer(c_size_t), value :: n
      type(c_error), intent(inout) :: error
    end function

    integer(c_int) function c_stepper_cancel(stepper, error) bind(c, name="secant_stepper_cancel")
      import
      type(c_ptr), value :: stepper
      type(c_error), intent(inout) :: error
    end function

    type(c_ptr) function c_stepper_iterate(stepper) bind(c, name="secant_stepper_iterate")
      import
      type(c_ptr), value :: stepper
    end function

    type(c_ptr) function c_stepper_result(stepper) bind(c, name="secant_stepper_result")
      import
      type(c_ptr), value :: stepper
    end function
  end interface
end module
