! What the test programs share.
module fixtures
  use, intrinsic :: iso_c_binding
  implicit none

  integer, parameter :: N = 5
  real(c_double), parameter :: X0(N) = [-1.2d0, 1d0, 0.5d0, 2d0, -0.3d0]
  real(c_double), parameter :: LEAST(N) = [-2d0, -2d0, 0.75d0, -2d0, -2d0]
  real(c_double), parameter :: MOST(N) = [2d0, 0.5d0, 2d0, 1.5d0, 2d0]

  interface
    real(c_double) function chained_rosenbrock(n, x, g, user) bind(c)
      import :: c_double, c_size_t, c_ptr
      integer(c_size_t), value :: n
      real(c_double), intent(in) :: x(n)
      real(c_double), intent(out) :: g(n)
      type(c_ptr), value :: user
    end function
  end interface

contains

  subroutine rosenbrock(x, f, g)
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(out) :: f, g(:)
    f = chained_rosenbrock(size(x, kind=c_size_t), x, g, c_null_ptr)
  end subroutine

  elemental integer(c_int64_t) function bits(value)
    real(c_double), intent(in) :: value
    bits = transfer(value, bits)
  end function

  character(256) function argument(i)
    integer, intent(in) :: i
    call get_command_argument(i, argument)
  end function
end module
