! What a run reports: each iteration, and its ending. Both own their text and arrays.
module secant_results
  use secant_c_interface
  use secant_messages
  implicit none
  private
  public :: secant_result, secant_iteration, copy_result, copy_failure, copy_iteration, NOT_A_NUMBER

  real(c_double), parameter :: NOT_A_NUMBER = transfer(huge(0_c_int64_t), 0.0_c_double)

  type :: secant_result
    logical :: success = .false.
    integer :: status = SECANT_ERROR
    character(:), allocatable :: status_name, message
    real(c_double) :: f = NOT_A_NUMBER, gnorm = NOT_A_NUMBER, seconds = 0, solver_seconds = 0
    integer(c_int64_t) :: iterations = 0, evaluations = 0, active_bounds = 0
  end type

  type :: secant_iteration
    integer(c_int64_t) :: iteration = -1, evaluations = 0
    logical :: accepted = .false.
    real(c_double) :: f = NOT_A_NUMBER, gnorm = NOT_A_NUMBER, seconds = 0
    real(c_double) :: radius = NOT_A_NUMBER, rho = NOT_A_NUMBER, step_norm = NOT_A_NUMBER
    real(c_double), allocatable :: x(:), g(:)
  end type

contains

  subroutine copy_result(from, result)
    type(c_result), intent(in) :: from
    type(secant_result), intent(out) :: result
    result%success = c_status_is_success(from%status)
    result%status = from%status
    result%f = from%f
    result%gnorm = from%gnorm
    result%seconds = from%seconds
    result%solver_seconds = from%solver_seconds
    result%iterations = from%iterations
    result%evaluations = from%evaluations
    result%active_bounds = from%active_bounds
    call describe(result, from%message)
  end subroutine

  ! The result of a run that could not start.
  subroutine copy_failure(error, result)
    type(c_error), intent(in) :: error
    type(secant_result), intent(out) :: result
    call describe(result, error%message)
  end subroutine

  subroutine describe(result, message)
    type(secant_result), intent(inout) :: result
    character(kind=c_char), intent(in) :: message(*)
    character(kind=c_char), pointer, contiguous :: name(:)
    call c_f_pointer(c_status_name(int(result%status, c_int)), name, [SECANT_MESSAGE_SIZE])
    call copy_text(name, result%status_name)
    call copy_text(message, result%message)
  end subroutine

  subroutine copy_iteration(from, n, row)
    type(c_iteration), intent(in) :: from
    integer(c_size_t), intent(in) :: n
    type(secant_iteration), intent(inout) :: row
    row%iteration = from%iteration
    row%evaluations = from%evaluations
    row%accepted = from%accepted
    row%f = from%f
    row%gnorm = from%gnorm
    row%seconds = from%seconds
    row%radius = from%radius
    row%rho = from%rho
    row%step_norm = from%step_norm
    call copy_vector(from%x, n, row%x)
    call copy_vector(from%g, n, row%g)
  end subroutine

  ! A last row that a limit has cut short has no g.
  subroutine copy_vector(from, n, vector)
    type(c_ptr), intent(in) :: from
    integer(c_size_t), intent(in) :: n
    real(c_double), allocatable, intent(inout) :: vector(:)
    real(c_double), pointer, contiguous :: entries(:)
    if (.not. allocated(vector)) allocate (vector(n))
    if (c_associated(from)) then
      call c_f_pointer(from, entries, [n])
      vector(:) = entries
    else
      vector(:) = NOT_A_NUMBER
    end if
  end subroutine
end module
