! Motes for Fortran: all of motes.h and models.h, which describe each name. The differences:
!
! - Models and filters are type(c_ptr). Unsigned integers are signed ones of the same size.
! - An argument that may be NULL is optional.
! - Text is a Fortran string, whose trailing blanks do not count.
! - Matrices stay row-major and indices count from 0: element (i, j) in Fortran is row j, column i.

! Not for users: text as C has it.
module motes_text
    use, intrinsic :: iso_c_binding
    implicit none

    include "text.inc"

contains

    function to_c(text)
        character(*), intent(in) :: text
        character(len_trim(text) + 1, c_char) :: to_c
        to_c = trim(text) // c_null_char
    end function

    ! NULL becomes "".
    function from_c(address) result(text)
        type(c_ptr), intent(in) :: address
        character(:), allocatable :: text
        character(kind=c_char), pointer :: letters(:)
        text = ""
        if (.not. c_associated(address)) return
        call c_f_pointer(address, letters, [c_length(address)])
        text = transfer(letters, repeat(" ", size(letters)))
    end function

end module

module motes
    use, intrinsic :: iso_c_binding
    implicit none

    include "types.inc"
    include "models.inc"
    include "filters.inc"

contains

    function motes_error_message() result(message)
        use motes_text
        character(:), allocatable :: message
        message = from_c(c_error_message())
    end function

    ! Takes a finished message, not a format.
    integer(c_int) function motes_fail(status, message)
        use motes_text
        integer(c_int), intent(in) :: status
        character(*), intent(in) :: message
        character(:), allocatable :: format
        integer :: k
        format = ""
        do k = 1, len_trim(message)
            format = format // repeat(message(k:k), merge(2, 1, message(k:k) == "%"))
        end do
        motes_fail = c_fail(status, to_c(format))
    end function

    function motes_version() result(version)
        use motes_text
        character(:), allocatable :: version
        version = from_c(c_version())
    end function

    ! "" past the last.
    function motes_builtin_name(index) result(name)
        use motes_text
        integer(c_size_t), intent(in) :: index
        character(:), allocatable :: name
        name = from_c(c_builtin_name(index))
    end function

    integer(c_int) function motes_model_create_builtin(name, out)
        use motes_text
        character(*), intent(in) :: name
        type(c_ptr), intent(out) :: out
        motes_model_create_builtin = c_model_create_builtin(to_c(name), out)
    end function

    integer(c_int) function motes_model_set(model, name, values, count)
        use motes_text
        type(c_ptr), intent(in) :: model
        character(*), intent(in) :: name
        real(c_double), intent(in) :: values(*)
        integer(c_size_t), intent(in) :: count
        motes_model_set = c_model_set(model, to_c(name), values, count)
    end function

    integer(c_int) function motes_model_parameter(model, name, value)
        use motes_text
        type(c_ptr), intent(in) :: model
        character(*), intent(in) :: name
        real(c_double), intent(out) :: value
        motes_model_parameter = c_model_parameter(model, to_c(name), value)
    end function

    integer(c_int) function motes_model_set_bytes(model, name, data, size)
        use motes_text
        type(c_ptr), intent(in) :: model, data
        character(*), intent(in) :: name
        integer(c_size_t), intent(in) :: size
        motes_model_set_bytes = c_model_set_bytes(model, to_c(name), data, size)
    end function

    ! Empty if there is none.
    function motes_filter_warning(filter) result(warning)
        use motes_text
        type(c_ptr), intent(in) :: filter
        character(:), allocatable :: warning
        warning = from_c(c_filter_warning(filter))
    end function

    integer(c_int) function motes_filter_save(filter, path)
        use motes_text
        type(c_ptr), intent(in) :: filter
        character(*), intent(in) :: path
        motes_filter_save = c_filter_save(filter, to_c(path))
    end function

    integer(c_int) function motes_filter_load(filter, path)
        use motes_text
        type(c_ptr), intent(in) :: filter
        character(*), intent(in) :: path
        motes_filter_load = c_filter_load(filter, to_c(path))
    end function

end module
