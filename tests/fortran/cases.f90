! Cases that check themselves. Usage: cases NAME
module checks
  use, intrinsic :: ieee_arithmetic
  use fixtures
  use secant
  implicit none

  ! It halts at that iteration, and keeps its rows.
  type, extends(secant_observed_problem) :: watched
    integer :: last = huge(1), calls = 0
    type(secant_iteration) :: rows(0:200)
  contains
    procedure :: evaluate => evaluate_watched
    procedure :: observe
  end type

  ! f = sum of cosh(x - centre), and for each level of depth the minimum of another such problem.
  type, extends(secant_problem) :: bowl
    real(c_double) :: centre
    integer :: depth = 0
  contains
    procedure :: evaluate => evaluate_bowl
  end type

  integer :: stat
  character(SECANT_MESSAGE_SIZE) :: errmsg

contains

  subroutine expect(holds, claim)
    logical, intent(in) :: holds
    character(*), intent(in) :: claim
    if (holds) return
    print "(2a)", "failed: ", claim
    error stop 1
  end subroutine

  subroutine expect_refusal(words)
    character(*), intent(in) :: words
    call expect(stat /= SECANT_OK .and. index(errmsg, words) > 0, words // " in " // trim(errmsg))
    errmsg = ""
  end subroutine

  subroutine evaluate_watched(self, x, f, g)
    class(watched), intent(inout) :: self
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(out) :: f, g(:)
    self%calls = self%calls + 1
    call rosenbrock(x, f, g)
  end subroutine

  subroutine observe(self, row, halt)
    class(watched), intent(inout) :: self
    type(secant_iteration), intent(in) :: row
    logical, intent(inout) :: halt
    self%rows(row%iteration) = row
    if (row%iteration == self%last) halt = .true.
  end subroutine

  subroutine halt_at_3(row, halt)
    type(secant_iteration), intent(in) :: row
    logical, intent(inout) :: halt
    halt = row%iteration == 3
  end subroutine

  recursive subroutine evaluate_bowl(self, x, f, g)
    class(bowl), intent(inout) :: self
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(out) :: f, g(:)
    type(bowl) :: inner
    type(secant_result) :: result
    real(c_double) :: y(1)
    f = 0
    if (self%depth > 0) then
      inner = bowl(self%centre + 1, self%depth - 1)
      y = 0
      call secant_minimize(inner, y, result)
      f = anint(result%f)
    end if
    f = f + sum(cosh(x - self%centre))
    g = sinh(x - self%centre)
  end subroutine

  function solved(method) result(x)
    type(secant_method), intent(in), optional :: method
    real(c_double) :: x(N)
    type(secant_result) :: result
    x = X0
    call secant_minimize(rosenbrock, x, result, method)
    call expect(result%success .and. result%status == SECANT_CONVERGED, "it converges")
  end function

  subroutine run_to_end(stepper, x)
    type(secant_stepper), intent(inout) :: stepper
    real(c_double), intent(inout) :: x(N)
    real(c_double) :: f, g(N)
    do while (stepper%ask(x))
      call rosenbrock(x, f, g)
      call stepper%tell(f, g)
    end do
  end subroutine

  subroutine observers()
    type(watched) :: problem
    type(secant_result) :: result
    real(c_double) :: x(N), f, g(N)
    integer :: i
    x = X0
    problem%last = 6
    call secant_minimize(problem, x, result)
    call expect(result%status == SECANT_CANCELLED .and. .not. result%success, "it halts")
    call expect(result%iterations == 6 .and. result%evaluations == problem%calls, "the counts")
    call expect(all(bits(problem%rows(0)%x) == bits(X0)), "row 0 is the start")
    call expect(all(bits(problem%rows(6)%x) == bits(x)), "x is the iterate")
    do i = 0, 6
      call rosenbrock(problem%rows(i)%x, f, g)
      call expect(all(bits([f, g]) == bits([problem%rows(i)%f, problem%rows(i)%g])), "f and g")
      call expect(abs(problem%rows(i)%gnorm / norm2(g) - 1) < 1d-12, "gnorm")
    end do
    x = X0
    call secant_minimize(rosenbrock, x, result, observer=halt_at_3)
    call expect(all(bits(problem%rows(3)%x) == bits(x)), "a plain observer halts")
  end subroutine

  subroutine nesting_and_threads()
    real(c_double) :: alone(N, 8), together(N, 8)
    integer :: i
    do i = 1, 8
      alone(:, i) = nested(i)
    end do
    !$omp parallel do num_threads(4)
    do i = 1, 8
      together(:, i) = nested(i)
    end do
    call expect(all(bits(alone) == bits(together)), "threads share nothing")
  end subroutine

  function nested(i) result(x)
    integer, intent(in) :: i
    real(c_double) :: x(N)
    type(bowl) :: problem
    type(secant_method) :: method
    type(secant_result) :: result
    problem = bowl(i / 8d0, depth=2)
    call method%set("memory", i)
    x = 0
    call secant_minimize(problem, x, result, method)
    call expect(all(abs(x - i / 8d0) < 1d-2) .and. abs(result%f - (N + 2)) < 1d-4, "the minimum")
  end function

  ! Two runs are of one method if one can resume the other.
  subroutine typed_settings()
    type(secant_method) :: typed, text
    type(secant_result) :: result
    real(c_double) :: x(N)
    call typed%set("memory", 3)
    call typed%set("max_iterations", 4_c_int64_t)
    call typed%set("zeta_min", 1e-8)
    call typed%set("zeta_max", 1d3 / 3)
    call typed%set("trace_eigenvalues", .false.)
    call text%set("memory", "3")
    call text%set("zeta_min", "1e-8")
    call text%set("zeta_max", "333.3333333333333")
    x = X0
    call secant_minimize(rosenbrock, x, result, typed, save_state="run.state")
    call expect(result%iterations == 4, "the limit")
    call secant_minimize(rosenbrock, x, result, text, resume="run.state")
    call text%set("zeta_min", 1.0000001e-8)
    call secant_minimize(rosenbrock, x, result, text, resume="run.state", stat=stat, errmsg=errmsg)
    call expect_refusal("zeta_min")
  end subroutine

  subroutine states()
    type(secant_method) :: short
    type(secant_result) :: result, cold
    type(secant_stepper) :: stepper
    real(c_double) :: x(N), y(N)
    call short%set("max_iterations", 9)
    x = X0
    call secant_minimize(rosenbrock, x, result, short, save_state="called.state")
    call stepper%start(X0, short, save_state="stepped.state")
    call run_to_end(stepper, y)
    x = 0
    call secant_minimize(rosenbrock, x, result, resume="stepped.state")
    call expect(all(bits(x) == bits(solved())), "a callback resumes a stepper's state")
    call stepper%start(y, resume="called.state")
    call run_to_end(stepper, y)
    call expect(all(bits(y) == bits(x)), "a stepper resumes a callback's state")

    x = X0
    call secant_minimize(rosenbrock, x, cold)
    x = X0
    call secant_minimize(rosenbrock, x, result, warm_start="called.state")
    call expect(result%success .and. bits(result%f) /= bits(cold%f), "a warm start is used")
    call stepper%start(X0, warm_start="called.state")
    call run_to_end(stepper, y)
    call expect(all(bits(y) == bits(x)), "by a stepper too")

    x = X0
    call secant_minimize(rosenbrock, x, result, save_state="no/folder", stat=stat, errmsg=errmsg)
    call expect_refusal("no/folder")
    call expect(result%evaluations == 0, "that is known before the run")
    call secant_minimize(rosenbrock, x, result, save_state="folder", stat=stat, errmsg=errmsg)
    call expect_refusal("folder")
    call expect(all(bits(x) == bits(solved())) .and. result%success, "the answer is kept")
  end subroutine

  subroutine plugin_path()
    type(secant_method) :: by_name, by_path
    by_name = secant_method("paper", plugin_path="plugins")
    call by_name%set("init", "mine")
    by_path = secant_method("paper")
    call by_path%set("init", "plugins/init-mine.so")
    call expect(all(bits(solved(by_name)) == bits(solved(by_path))), "the plugin is found")
  end subroutine

  subroutine bad_arguments()
    type(secant_method) :: method
    type(secant_result) :: result
    real(c_double) :: x(N), bad(N)
    x = X0
    call secant_minimize(rosenbrock, x, result, secant_method("papr"), stat=stat, errmsg=errmsg)
    call expect(stat == SECANT_BAD_INPUT .and. result%message == errmsg, "the code and message")
    call expect(result%status_name == "error" .and. .not. result%success, "the status")
    call expect_refusal("papr")
    call method%set("memry", 3)
    call secant_minimize(rosenbrock, x, result, method, stat=stat, errmsg=errmsg)
    call expect_refusal("memry")
    method = secant_method(plugin_path="nowhere")
    call secant_minimize(rosenbrock, x, result, method, stat=stat, errmsg=errmsg)
    call expect_refusal("nowhere")
    call secant_minimize(rosenbrock, x, result, upper=MOST(:2), stat=stat, errmsg=errmsg)
    call expect_refusal("upper has 2 entries, but the run has n = 5")
    call secant_minimize(rosenbrock, x, result, lower=X0, upper=MOST, stat=stat, errmsg=errmsg)
    call expect_refusal("x(2)")
    call secant_minimize(rosenbrock, x, result, resume="missing", stat=stat, errmsg=errmsg)
    call expect_refusal("missing")
    call secant_minimize(rosenbrock, x(:0), result, stat=stat, errmsg=errmsg)
    call expect_refusal("needs n")
    call expect(all(bits(x) == bits(X0)), "x is as it was")
    bad = X0
    bad(4) = ieee_value(x(1), ieee_quiet_nan)
    call secant_minimize(rosenbrock, bad, result, stat=stat, errmsg=errmsg)
    call expect_refusal("x(4)")
    call secant_minimize(rosenbrock, x, result, lower=bad, stat=stat, errmsg=errmsg)
    call expect_refusal("x(4)")
    bad = ieee_value(x(1), ieee_positive_inf)
    call secant_minimize(rosenbrock, x, result, lower=-bad, upper=bad, stat=stat, errmsg=errmsg)
    call expect(stat == SECANT_OK .and. errmsg == "", "no error")
    call expect(all(bits(x) == bits(solved())), "an infinity is no bound")
  end subroutine

  subroutine misuse_loses_nothing()
    type(secant_stepper) :: stepper
    type(secant_result) :: result
    real(c_double) :: x(N), f, g(N)
    x = X0
    call rosenbrock(x, f, g)
    call expect(.not. stepper%ask(x, stat, errmsg), "no point")
    call expect_refusal("start or load")
    call stepper%tell(f, g, stat, errmsg)
    call expect_refusal("start or load")
    call stepper%start(x)
    call expect(.not. stepper%ask(x(:2), stat, errmsg), "no point")
    call expect_refusal("x has 2 entries")
    call expect(stepper%ask(x), "a point")
    call stepper%tell(f, g(:0), stat, errmsg)
    call expect_refusal("g has 0 entries")
    call stepper%tell(f, stat=stat, errmsg=errmsg)
    call expect_refusal("needs its gradient")
    call stepper%tell(f, g)
    call stepper%tell(f, g, stat, errmsg)
    call expect_refusal("must follow an ask")
    call stepper%result(result, stat, errmsg)
    call expect_refusal("no result yet")
    call stepper%save("no/folder", stat, errmsg)
    call expect_refusal("no/folder")
    call stepper%save("run.stepper")
    call stepper%load("run.stepper", N + 1, stat=stat, errmsg=errmsg)
    call expect_refusal("n = 5")
    call stepper%load("run.stepper", N, secant_method("paper"), stat=stat, errmsg=errmsg)
    call expect_refusal("run.stepper")
    call run_to_end(stepper, x)
    call expect(all(bits(x) == bits(solved())), "the run is the ordinary one")
  end subroutine

  subroutine cancelling()
    type(secant_stepper) :: stepper
    type(secant_iteration) :: row
    type(secant_result) :: result
    real(c_double) :: x(N), f, g(N)
    call stepper%start(X0)
    call stepper%iterate(row)
    call expect(row%iteration == -1, "there is no row yet")
    call stepper%cancel()
    x = MOST
    call expect(.not. stepper%ask(x), "it has ended")
    call expect(all(bits(x) == bits(MOST)), "with no iterate to give")

    call stepper%start(X0)
    if (stepper%ask(x)) call stepper%tell(ieee_value(f, ieee_quiet_nan))
    x = 0
    call expect(.not. stepper%ask(x), "a first f that is NaN ends it")
    call expect(all(bits(x) == bits(X0)), "at the start point")

    call stepper%start(X0)
    do while (stepper%ask(x))
      call rosenbrock(x, f, g)
      if (row%iteration == 2) then
        call stepper%tell(ieee_value(f, ieee_quiet_nan))
      else
        call stepper%tell(f, g)
      end if
      call stepper%iterate(row)
      if (row%iteration == 3) call expect(.not. row%accepted, "a NaN rejects the step")
      if (row%iteration == 6) call stepper%cancel()
    end do
    call stepper%result(result)
    call expect(result%status == SECANT_CANCELLED, "it is cancelled")
    call expect(all(bits([x, result%f]) == bits([row%x, row%f])), "at its iterate")
  end subroutine

  ! Each live stepper has a thread.
  subroutine finalizing()
    type(secant_stepper), allocatable :: several(:)
    integer :: before
    before = threads()
    allocate (several(3))
    call several(1)%start(X0)
    call several(1)%start(X0)
    call several(3)%start(X0)
    block
      type(secant_stepper) :: local
      call local%start(X0)
      call expect(has_threads(before + 3), "three runs are alive")
    end block
    deallocate (several)
    call expect(has_threads(before), "none is left")
  end subroutine

  ! Linux counts a thread for a moment after it has been joined.
  logical function has_threads(count)
    integer, intent(in) :: count
    integer :: try
    do try = 1, 100000
      has_threads = threads() == count
      if (has_threads) return
    end do
  end function

  integer function threads()
    character(80) :: line
    integer :: unit
    open (newunit=unit, file="/proc/self/status", action="read")
    line = ""
    do while (line(:8) /= "Threads:")
      read (unit, "(a)") line
    end do
    close (unit)
    read (line(10:), *) threads
  end function

  subroutine trapping_objective(x, f, g)
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(out) :: f, g(:)
    logical :: halts
    call ieee_get_halting_mode(ieee_invalid, halts)
    call expect(halts, "the objective has the program's traps")
    call rosenbrock(x, f, g)
  end subroutine

  subroutine traps()
    type(secant_result) :: result
    type(secant_stepper) :: stepper
    real(c_double) :: x(N), y(N)
    logical :: halts(3), signals(3)
    if (.not. ieee_support_halting(ieee_invalid)) return
    call ieee_set_halting_mode(ieee_usual, .true.)
    x = X0
    call secant_minimize(trapping_objective, x, result, lower=LEAST)
    call stepper%start(X0, lower=LEAST)
    call run_to_end(stepper, y)
    call ieee_get_flag(ieee_usual, signals)
    call ieee_get_halting_mode(ieee_usual, halts)
    call expect(result%success .and. all(bits(x) == bits(y)), "both converge")
    call expect(all(halts) .and. .not. any(signals), "the program's status is as it was")
  end subroutine

  subroutine error_without_stat()
    real(c_double) :: x(N)
    x = solved(secant_method("papr"))
  end subroutine

  subroutine copying()
    type(secant_stepper) :: stepper, copy
    call stepper%start(X0)
    copy = stepper
  end subroutine
end module

program cases
  use checks
  implicit none
  select case (argument(1))
  case ("observers"); call observers()
  case ("nesting_and_threads"); call nesting_and_threads()
  case ("typed_settings"); call typed_settings()
  case ("states"); call states()
  case ("plugin_path"); call plugin_path()
  case ("bad_arguments"); call bad_arguments()
  case ("misuse_loses_nothing"); call misuse_loses_nothing()
  case ("cancelling"); call cancelling()
  case ("finalizing"); call finalizing()
  case ("traps"); call traps()
  case ("error_without_stat"); call error_without_stat()
  case ("copying"); call copying()
  case default; error stop "no such case"
  end select
end program
