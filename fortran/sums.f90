! One solve on several ranks. The caller gives the sum over them, so that Secant needs no MPI.
module secant_sums
  use secant_c_interface
  use secant_messages
  implicit none
  private
  public :: secant_ranks, secant_sum, share_task

  abstract interface
    ! Replaces each value by its sum over all ranks, as MPI_Allreduce does in place.
    subroutine secant_sum(values, comm, ierror)
      import
      real(c_double), intent(inout) :: values(:)
      integer, intent(in) :: comm
      integer, intent(out) :: ierror
    end subroutine
  end interface

  type :: secant_ranks
    integer :: comm ! only passed on to `sum`
    integer :: rank, count
    procedure(secant_sum), pointer, nopass :: sum
  end type

contains

  ! If any rank has an error so far, all get one: the others would wait for it for ever.
  recursive subroutine share_task(task, ranks, error)
    type(c_task), intent(inout) :: task
    type(secant_ranks), intent(in), target :: ranks
    type(c_error), intent(inout) :: error
    real(c_double) :: failures(1)
    integer :: ierror
    if (ranks%rank < 0 .or. ranks%rank >= ranks%count) then
      call refuse(error, "ranks%rank must be from 0 to ranks%count - 1")
    end if
    failures = merge(1, 0, failed(error))
    call ranks%sum(failures, ranks%comm, ierror)
    if (ierror /= 0) call refuse(error, "the sum over the ranks failed", SECANT_FAILED)
    if (failures(1) > 0) call refuse(error, "another rank's arguments were refused")
    task%sum = c_funloc(sum_for_c)
    task%sum_user = c_loc(ranks)
    task%rank = ranks%rank
    task%ranks = ranks%count
  end subroutine

  recursive logical(c_bool) function sum_for_c(values, count, user) bind(c, name="")
    integer(c_size_t), value :: count
    real(c_double), intent(inout) :: values(count)
    type(c_ptr), value :: user
    type(secant_ranks), pointer :: ranks
    integer :: ierror
    call c_f_pointer(user, ranks)
    call ranks%sum(values, ranks%comm, ierror)
    sum_for_c = ierror == 0
  end function
end module
