! The run of in_c.c, in one of three styles, with every array a section that has a stride.
! Usage: in_fortran callback|loop|job METHOD free|boxed [KEY VALUE]...
program in_fortran
  use fixtures
  use secant
  implicit none
  call main()

contains

  subroutine main()
    real(c_double), target :: table(4, N)
    real(c_double), pointer :: x(:), g(:), lower(:), upper(:)
    type(secant_method) :: method
    type(secant_stepper) :: stepper
    type(secant_result) :: result
    real(c_double) :: f
    integer :: i
    method = secant_method(argument(2), seed=7)
    do i = 4, command_argument_count(), 2
      call method%set(argument(i), argument(i + 1))
    end do
    x => table(1, N:1:-1)
    g => table(2, :)
    x = X0
    nullify (lower, upper) ! and so absent
    if (argument(3) == "boxed") then
      lower => table(3, :)
      upper => table(4, :)
      lower = LEAST
      upper = MOST
    end if

    select case (argument(1))
    case ("callback")
      call secant_minimize(rosenbrock, x, result, method, lower, upper)
    case ("loop")
      call stepper%start(x, method, lower, upper)
      do while (stepper%ask(x))
        call rosenbrock(x, f, g)
        call stepper%tell(f, g)
      end do
      call stepper%result(result)
    case ("job")
      if (make_one_call(stepper, x, g, method, lower, upper)) return
      call stepper%result(result)
    end select
    print "(a, *(1x, i0))", result%status_name, result%iterations, result%evaluations, &
      result%active_bounds, bits(result%f), bits(result%gnorm), bits(x)
    print "(a)", result%message
  end subroutine

  ! Starts, asks or tells, by the files that the last job has left. False if the run has ended.
  logical function make_one_call(stepper, x, g, method, lower, upper) result(goes_on)
    type(secant_stepper), intent(inout) :: stepper
    real(c_double), intent(inout) :: x(:), g(:)
    type(secant_method), intent(in) :: method
    real(c_double), intent(in), optional :: lower(:), upper(:)
    real(c_double) :: f
    logical :: has_begun, has_asked
    integer :: unit
    inquire (file="run.stepper", exist=has_begun)
    inquire (file="x", exist=has_asked)
    goes_on = .true.
    if (has_begun) call stepper%load("run.stepper", N, method, lower, upper)
    if (.not. has_begun) then
      call stepper%start(x, method, lower, upper)
    else if (has_asked) then
      open (newunit=unit, file="x", form="unformatted")
      read (unit) x
      close (unit, status="delete")
      call rosenbrock(x, f, g)
      call stepper%tell(f, g)
    else
      goes_on = stepper%ask(x)
      open (newunit=unit, file="x", form="unformatted")
      write (unit) x
      close (unit)
    end if
    call stepper%save("run.stepper")
  end function
end program
