! A named method and its settings. It is only text until a run starts, so it can be copied, and
! shared by threads.
module secant_methods
  use secant_c_interface
  use secant_messages
  implicit none
  private
  public :: secant_method, open_method

  type :: secant_method
    private
    character(:), allocatable :: name, plugin_path
    character(:), allocatable :: settings ! keys and values in turn, each ended by a null
    integer(c_int64_t) :: seed = 0
  contains
    procedure, private :: set_text, set_logical, set_int32, set_int64, set_float, set_double
    generic :: set => set_text, set_logical, set_int32, set_int64, set_float, set_double
  end type

  interface secant_method
    module procedure named_method
  end interface

contains

  pure function named_method(name, plugin_path, seed) result(method)
    character(*), intent(in), optional :: name, plugin_path
    integer, intent(in), optional :: seed
    type(secant_method) :: method
    if (present(name)) method%name = name
    if (present(plugin_path)) method%plugin_path = plugin_path
    if (present(seed)) method%seed = seed
  end function

  subroutine set_text(self, key, value)
    class(secant_method), intent(inout) :: self
    character(*), intent(in) :: key, value
    if (.not. allocated(self%settings)) self%settings = ""
    self%settings = self%settings // c_text(adjustl(key)) // c_text(adjustl(value))
  end subroutine

  subroutine set_logical(self, key, value)
    class(secant_method), intent(inout) :: self
    character(*), intent(in) :: key
    logical, intent(in) :: value
    call set_text(self, key, merge("true ", "false", value))
  end subroutine

  subroutine set_int32(self, key, value)
    class(secant_method), intent(inout) :: self
    character(*), intent(in) :: key
    integer(c_int32_t), intent(in) :: value
    call set_int64(self, key, int(value, c_int64_t))
  end subroutine

  subroutine set_int64(self, key, value)
    class(secant_method), intent(inout) :: self
    character(*), intent(in) :: key
    integer(c_int64_t), intent(in) :: value
    call set_text(self, key, digits_of(value))
  end subroutine

  ! In 6 digits if they read back, so that 1e-8 is the setting that it is in C or in a config.
  subroutine set_float(self, key, value)
    class(secant_method), intent(inout) :: self
    character(*), intent(in) :: key
    real(c_float), intent(in) :: value
    character(16) :: text
    real(c_float) :: back
    write (text, "(es16.5e2)") value
    read (text, *) back
    if (transfer(back, 0_c_int32_t) /= transfer(value, 0_c_int32_t)) write (text, "(es16.8)") value
    call set_text(self, key, text)
  end subroutine

  ! 17 digits read back exactly.
  subroutine set_double(self, key, value)
    class(secant_method), intent(inout) :: self
    character(*), intent(in) :: key
    real(c_double), intent(in) :: value
    character(32) :: text
    write (text, "(es32.16e3)") value
    call set_text(self, key, text)
  end subroutine

  ! The caller destroys the registry and the method, also after a failure.
  subroutine open_method(self, registry, method, seed, error)
    type(secant_method), intent(in) :: self
    type(c_ptr), intent(inout) :: registry, method
    integer(c_int64_t), intent(out) :: seed
    type(c_error), intent(inout) :: error
    seed = self%seed
    if (allocated(self%plugin_path)) registry = registry_with(self%plugin_path, error)
    if (failed(error)) return
    if (allocated(self%name)) then
      method = c_method_create(registry, c_text(self%name), error)
    else
      method = c_method_create(registry, c_text("best"), error)
    end if
    if (allocated(self%settings)) call apply(self%settings, method, error)
  end subroutine

  type(c_ptr) function registry_with(path, error)
    character(*), intent(in) :: path
    type(c_error), intent(inout) :: error
    character(kind=c_char), target :: letters(len_trim(path) + 1)
    type(c_ptr) :: paths(2)
    letters = transfer(c_text(path), letters)
    paths(1) = c_loc(letters)
    paths(2) = c_null_ptr
    registry_with = c_registry_create(paths, error)
  end function

  subroutine apply(settings, method, error)
    character(*), intent(in) :: settings
    type(c_ptr), intent(in) :: method
    type(c_error), intent(inout) :: error
    integer :: key, value
    key = 1
    do while (key < len(settings) .and. .not. failed(error))
      value = key + index(settings(key:), c_null_char)
      if (c_method_set(method, settings(key:), settings(value:), error) /= SECANT_OK) return
      key = value + index(settings(value:), c_null_char)
    end do
  end subroutine
end module
