! Makes the C library's task from the arguments that both styles of call take, and owns all that
! it points to.
module secant_tasks
  use secant_c_interface
  use secant_messages
  use secant_methods
  implicit none
  private
  public :: owned_task, open_task, read_start, write_state, close_task, require_size

  ! It must be a target, and stay in its place. The arrays are copies, since the caller's need not
  ! be contiguous.
  type :: owned_task
    type(c_task) :: c
    type(c_ptr) :: registry = c_null_ptr, method = c_null_ptr
    real(c_double), allocatable :: x(:), lower(:), upper(:)
    type(c_ptr) :: last_state = c_null_ptr
    character(:), allocatable :: state_path
  end type

  interface
    integer(c_int) function c_access(path, mode) bind(c, name="access")
      import :: c_int, c_char
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: mode
    end function
  end interface

contains

  subroutine open_task(task, x, method, lower, upper, save_state, error)
    type(owned_task), intent(inout), target :: task
    real(c_double), intent(in) :: x(:)
    type(secant_method), intent(in), optional :: method
    real(c_double), intent(in), optional :: lower(:), upper(:)
    character(*), intent(in), optional :: save_state
    type(c_error), intent(inout) :: error
    task%c%size = c_sizeof(task%c)
    task%c%n = size(x, kind=c_size_t)
    task%c%ignores_eigenvalues = .true.
    call copy_array("x", x, task%c%n, task%x, task%c%x, error)
    if (present(lower)) call copy_array("lower", lower, task%c%n, task%lower, task%c%lower, error)
    if (present(upper)) call copy_array("upper", upper, task%c%n, task%upper, task%c%upper, error)
    if (failed(error)) return
    call check_bounds(task, error)
    if (present(save_state)) then
      call check_folder(save_state, error)
      task%state_path = save_state
      task%c%save = c_loc(task%last_state)
    end if
    if (present(method) .and. .not. failed(error)) then
      call open_method(method, task%registry, task%method, task%c%seed, error)
    end if
  end subroutine

  subroutine require_size(name, array, n, error)
    character(*), intent(in) :: name
    real(c_double), intent(in) :: array(:)
    integer(c_size_t), intent(in) :: n
    type(c_error), intent(inout) :: error
    if (size(array, kind=c_size_t) == n) return
    call refuse(error, name // " has " // trim(digits_of(size(array, kind=c_int64_t))) // &
                " entries, but the run has n = " // trim(digits_of(int(n, c_int64_t))))
  end subroutine

  subroutine copy_array(name, array, n, copy, address, error)
    character(*), intent(in) :: name
    real(c_double), intent(in) :: array(:)
    integer(c_size_t), intent(in) :: n
    real(c_double), allocatable, intent(out), target :: copy(:)
    type(c_ptr), intent(inout) :: address
    type(c_error), intent(inout) :: error
    integer :: status
    call require_size(name, array, n, error)
    if (failed(error)) return
    allocate (copy(n), source=array, stat=status)
    if (status /= 0) then
      call refuse(error, "out of memory for a copy of " // name, SECANT_NO_MEMORY)
    else if (n > 0) then
      address = c_loc(copy)
    end if
  end subroutine

  ! The library makes this check and that of the start too, but its messages count from 0.
  subroutine check_bounds(task, error)
    type(owned_task), intent(in) :: task
    type(c_error), intent(inout) :: error
    real(c_double) :: least, most
    integer(c_int64_t) :: i
    if (.not. (allocated(task%lower) .or. allocated(task%upper))) return
    least = -huge(least)
    most = huge(most)
    do i = 1, task%c%n
      if (allocated(task%lower)) least = task%lower(i)
      if (allocated(task%upper)) most = task%upper(i)
      if (least <= most .and. least <= huge(least) .and. most >= -huge(most)) cycle
      call refuse(error, "the bounds leave x(" // trim(digits_of(i)) // ") no value, or are NaN")
      return
    end do
  end subroutine

  ! Refuses before the run a state that could not be written after it.
  subroutine check_folder(path, error)
    character(*), intent(in) :: path
    type(c_error), intent(inout) :: error
    integer(c_int), parameter :: W_OK = 2
    if (path == "") call refuse(error, "save_state is blank")
    if (c_access(c_text(path(:index(path, "/", back=.true.)) // "."), W_OK) == 0) return
    call refuse(error, "save_state: the folder of " // trim(path) // " is missing or not writable")
  end subroutine

  subroutine read_start(task, resume, warm_start, error)
    type(owned_task), intent(inout) :: task
    character(*), intent(in), optional :: resume, warm_start
    type(c_error), intent(inout) :: error
    integer(c_int64_t) :: i
    if (failed(error)) return
    if (present(warm_start)) task%c%warm_start = c_state_read(c_text(warm_start), error)
    if (present(resume)) then
      task%c%resume = c_state_read(c_text(resume), error)
      return
    end if
    do i = 1, task%c%n
      if (abs(task%x(i)) <= huge(task%x)) cycle
      call refuse(error, "the start point is not finite, in x(" // trim(digits_of(i)) // ")")
      return
    end do
  end subroutine

  ! Writes the state that a run has left at its end, if any, and only once.
  subroutine write_state(task, error)
    type(owned_task), intent(inout) :: task
    type(c_error), intent(inout) :: error
    if (failed(error) .or. .not. c_associated(task%last_state)) return
    if (c_state_write(task%last_state, c_text(task%state_path), error) /= SECANT_OK) return
    call c_state_destroy(task%last_state)
    task%last_state = c_null_ptr
  end subroutine

  subroutine close_task(task)
    type(owned_task), intent(in) :: task
    call c_state_destroy(task%last_state)
    call c_state_destroy(task%c%resume)
    call c_state_destroy(task%c%warm_start)
    call c_method_destroy(task%method)
    call c_registry_destroy(task%registry)
  end subroutine
end module
