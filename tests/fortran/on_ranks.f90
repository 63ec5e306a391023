! One solve on three ranks, of which the second has no variables. add_up.f90 is from the docs.
module shares
  use mpi
  implicit none
  double precision, allocatable :: centre(:)

contains

  include "add_up.f90"

  subroutine share(x, f, g)
    double precision, intent(in) :: x(:)
    double precision, intent(out) :: f, g(:)
    f = sum(cosh(x - centre))
    g = sinh(x - centre)
  end subroutine
end module

program on_ranks
  use secant
  use shares
  implicit none
  integer, parameter :: ENDS(0:3) = [0, 2, 2, 7]
  type(secant_ranks) :: ranks
  type(secant_result) :: result
  double precision, allocatable :: x(:)
  integer :: rank, ierror, i, stat
  call MPI_Init(ierror)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierror)
  ranks = secant_ranks(MPI_COMM_WORLD, rank, 3, add_up)
  centre = [(i / 4d0, i=ENDS(rank) + 1, ENDS(rank + 1))]
  allocate (x(size(centre)), source=0d0)

  call secant_minimize(share, x, result, upper=x + 1, ranks=ranks)
  if (.not. result%success .or. result%active_bounds < 3) error stop "no success"
  if (abs(result%f - (4 + sum(cosh([1, 2, 3] / 4d0)))) > 1d-4) error stop "another f"
  if (any(abs(x - min(centre, 1d0)) > 1d-2)) error stop "another x"

  ! Only the last rank's bounds have the wrong size.
  call secant_minimize(share, x, result, upper=x(:min(size(x), 2)), ranks=ranks, stat=stat)
  if (stat /= SECANT_BAD_INPUT) error stop "no refusal"
  print "(a)", result%message
  call MPI_Finalize(ierror)
end program
