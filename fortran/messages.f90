! Text to and from C, and errors as Fortran's own statements report them.
!
! No function in these modules returns text of deferred length: gfortran keeps that length in a
! static variable, which threads would share.
module secant_messages
  use, intrinsic :: iso_fortran_env, only: error_unit
  use secant_c_interface
  implicit none
  private
  public :: c_text, copy_text, digits_of, failed, refuse, report

  integer, parameter :: MOST_DIGITS = 20

contains

  pure function c_text(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: c_text
    c_text = trim(text) // c_null_char
  end function

  ! It reads no further than the null that ends `letters`.
  pure subroutine copy_text(letters, text)
    character(kind=c_char), intent(in) :: letters(*)
    character(:), allocatable, intent(out) :: text
    integer :: length
    length = 0
    do while (letters(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate (character(length) :: text)
    text(:) = transfer(letters(:length), text)
  end subroutine

  pure character(MOST_DIGITS) function digits_of(number)
    integer(c_int64_t), intent(in) :: number
    write (digits_of, "(i0)") number
  end function

  pure logical function failed(error)
    type(c_error), intent(in) :: error
    failed = error%code /= SECANT_OK
  end function

  ! An earlier error stays.
  pure subroutine refuse(error, message, code)
    type(c_error), intent(inout) :: error
    character(*), intent(in) :: message
    integer(c_int), intent(in), optional :: code
    integer :: length
    if (failed(error)) return
    error%code = SECANT_BAD_INPUT
    if (present(code)) error%code = code
    length = min(len(message), SECANT_MESSAGE_SIZE - 1)
    error%message(:length + 1) = transfer(message(:length) // c_null_char, error%message)
  end subroutine

  ! As in `allocate`: an error without `stat` ends the program, and errmsg changes only with one.
  subroutine report(error, stat, errmsg)
    type(c_error), intent(in) :: error
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message
    if (present(stat)) stat = error%code
    if (.not. failed(error)) return
    call copy_text(error%message, message)
    if (present(errmsg)) errmsg = message
    if (present(stat)) return
    write (error_unit, "(2a)") "secant: ", message
    flush (error_unit)
    error stop 2
  end subroutine
end module
