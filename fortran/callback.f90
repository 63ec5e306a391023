! A solve that calls the objective: a plain procedure, or that of an object with the user's data.
module secant_callback
  use, intrinsic :: ieee_exceptions
  use secant_c_interface
  use secant_messages
  use secant_methods
  use secant_results
  use secant_sums
  use secant_tasks
  implicit none
  private
  public :: secant_minimize, secant_objective, secant_observer
  public :: secant_problem, secant_observed_problem

  type, abstract :: secant_problem
  contains
    procedure(problem_evaluate), deferred :: evaluate
  end type

  type, abstract, extends(secant_problem) :: secant_observed_problem
  contains
    procedure(problem_observe), deferred :: observe
  end type

  abstract interface
    subroutine secant_objective(x, f, g)
      import :: c_double
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: f, g(:)
    end subroutine

    ! `halt` arrives false.
    subroutine secant_observer(row, halt)
      import :: secant_iteration
      type(secant_iteration), intent(in) :: row
      logical, intent(inout) :: halt
    end subroutine

    subroutine problem_evaluate(self, x, f, g)
      import :: secant_problem, c_double
      class(secant_problem), intent(inout) :: self
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: f, g(:)
    end subroutine

    subroutine problem_observe(self, row, halt)
      import :: secant_observed_problem, secant_iteration
      class(secant_observed_problem), intent(inout) :: self
      type(secant_iteration), intent(in) :: row
      logical, intent(inout) :: halt
    end subroutine
  end interface

  interface secant_minimize
    module procedure minimize_procedure, minimize_problem
  end interface

  type, extends(secant_problem) :: plain_problem
    procedure(secant_objective), pointer, nopass :: objective => null()
  contains
    procedure :: evaluate => evaluate_plain
  end type

  ! What C passes back as `user`. The library computes with NaN and infinities, so the program's
  ! traps are on only in its own procedures. No helper can switch them: its return would undo that.
  type :: callees
    class(secant_problem), pointer :: problem => null()
    class(secant_observed_problem), pointer :: observed => null()
    procedure(secant_observer), pointer, nopass :: observer => null()
    integer(c_size_t) :: n = 0
    type(secant_iteration) :: row
    type(ieee_flag_type), allocatable :: traps(:)
  end type

contains

  recursive subroutine minimize_procedure(objective, x, result, method, lower, upper, observer, &
                                          save_state, resume, warm_start, ranks, stat, errmsg)
    procedure(secant_objective) :: objective
    real(c_double), intent(inout) :: x(:)
    type(secant_result), intent(out) :: result
    type(secant_method), intent(in), optional :: method
    real(c_double), intent(in), optional :: lower(:), upper(:)
    procedure(secant_observer), optional :: observer
    character(*), intent(in), optional :: save_state, resume, warm_start
    type(secant_ranks), intent(in), optional, target :: ranks
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(plain_problem), target :: problem
    problem%objective => objective
    call minimize_problem(problem, x, result, method, lower, upper, observer, save_state, resume, &
                          warm_start, ranks, stat, errmsg)
  end subroutine

  recursive subroutine minimize_problem(problem, x, result, method, lower, upper, observer, &
                                        save_state, resume, warm_start, ranks, stat, errmsg)
    class(secant_problem), intent(inout), target :: problem
    real(c_double), intent(inout) :: x(:)
    type(secant_result), intent(out) :: result
    type(secant_method), intent(in), optional :: method
    real(c_double), intent(in), optional :: lower(:), upper(:)
    procedure(secant_observer), optional :: observer
    character(*), intent(in), optional :: save_state, resume, warm_start
    type(secant_ranks), intent(in), optional, target :: ranks
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(owned_task), target :: task
    type(callees), target :: user
    type(c_error) :: error
    logical :: halts(size(ieee_all)), signals(size(ieee_all))
    call ieee_get_flag(ieee_all, signals)
    call ieee_get_halting_mode(ieee_all, halts)
    allocate (user%traps(count(halts)), source=pack(ieee_all, halts))
    call ieee_set_halting_mode(user%traps, .false.)

    call open_task(task, x, method, lower, upper, save_state, error)
    call read_start(task, resume, warm_start, error)
    call connect(task%c, user, problem, observer)
    if (present(ranks)) call share_task(task%c, ranks, error)
    call solve(task, x, result, error)
    call close_task(task)

    call ieee_set_flag(ieee_all, signals)
    call ieee_set_halting_mode(user%traps, .true.)
    call report(error, stat, errmsg)
  end subroutine

  subroutine connect(task, user, problem, observer)
    type(c_task), intent(inout) :: task
    type(callees), intent(inout), target :: user
    class(secant_problem), intent(inout), target :: problem
    procedure(secant_observer), optional :: observer
    user%n = task%n
    user%problem => problem
    if (present(observer)) user%observer => observer
    select type (problem)
    class is (secant_observed_problem)
      user%observed => problem
    end select
    task%user = c_loc(user)
    task%observer_user = task%user
    task%objective = c_funloc(objective_for_c)
    if (present(observer) .or. associated(user%observed)) task%observer = c_funloc(observer_for_c)
  end subroutine

  ! A state that cannot be written costs neither x nor the result.
  recursive subroutine solve(task, x, result, error)
    type(owned_task), intent(inout), target :: task
    real(c_double), intent(inout) :: x(:)
    type(secant_result), intent(out) :: result
    type(c_error), intent(inout) :: error
    type(c_result) :: ending
    if (.not. failed(error)) then
      error%code = c_solve(task%method, task%c, ending)
      error%message = ending%message
    end if
    if (failed(error)) then
      call copy_failure(error, result)
    else
      x = task%x
      call copy_result(ending, result)
      call write_state(task, error)
    end if
  end subroutine

  recursive subroutine evaluate_plain(self, x, f, g)
    class(plain_problem), intent(inout) :: self
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(out) :: f, g(:)
    call self%objective(x, f, g)
  end subroutine

  recursive function objective_for_c(n, x, g, address) result(f) bind(c, name="")
    integer(c_size_t), value :: n
    real(c_double), intent(in) :: x(n)
    real(c_double), intent(out) :: g(n)
    type(c_ptr), value :: address
    real(c_double) :: f
    type(callees), pointer :: user
    call c_f_pointer(address, user)
    call ieee_set_flag(user%traps, .false.)
    call ieee_set_halting_mode(user%traps, .true.)
    call user%problem%evaluate(x, f, g)
    call ieee_set_halting_mode(user%traps, .false.)
  end function

  recursive function observer_for_c(row, address) result(go_on) bind(c, name="")
    type(c_iteration), intent(in) :: row
    type(c_ptr), value :: address
    logical(c_bool) :: go_on
    type(callees), pointer :: user
    logical :: halts(2)
    call c_f_pointer(address, user)
    call copy_iteration(row, user%n, user%row)
    halts = .false.
    call ieee_set_flag(user%traps, .false.)
    call ieee_set_halting_mode(user%traps, .true.)
    if (associated(user%observed)) call user%observed%observe(user%row, halts(1))
    if (associated(user%observer)) call user%observer(user%row, halts(2))
    call ieee_set_halting_mode(user%traps, .false.)
    go_on = .not. any(halts)
  end function
end module
