! The C functions that take or give text. motes.f90 wraps them for Fortran strings.

interface
    type(c_ptr) function c_error_message() bind(c, name="motes_error_message")
        import
    end function

    integer(c_int) function c_fail(status, format) bind(c, name="motes_fail")
        import
        integer(c_int), value :: status
        character(kind=c_char), intent(in) :: format(*)
    end function

    type(c_ptr) function c_version() bind(c, name="motes_version")
        import
    end function

    integer(c_int) function c_model_set(model, name, values, count) bind(c, name="motes_model_set")
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in) :: name(*)
        real(c_double), intent(in) :: values(*)
        integer(c_size_t), value :: count
    end function

    integer(c_int) function c_model_parameter(model, name, value) &
            bind(c, name="motes_model_parameter")
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in) :: name(*)
        real(c_double), intent(out) :: value
    end function

    integer(c_int) function c_model_set_bytes(model, name, data, size) &
            bind(c, name="motes_model_set_bytes")
        import
        type(c_ptr), value :: model
        character(kind=c_char), intent(in) :: name(*)
        type(c_ptr), value :: data
        integer(c_size_t), value :: size
    end function

    type(c_ptr) function c_filter_warning(filter) bind(c, name="motes_filter_warning")
        import
        type(c_ptr), value :: filter
    end function

    integer(c_int) function c_filter_save(filter, path) bind(c, name="motes_filter_save")
        import
        type(c_ptr), value :: filter
        character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function c_filter_load(filter, path) bind(c, name="motes_filter_load")
        import
        type(c_ptr), value :: filter
        character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function c_model_create_builtin(name, out) &
            bind(c, name="motes_model_create_builtin")
        import
        character(kind=c_char), intent(in) :: name(*)
        type(c_ptr), intent(out) :: out
    end function

    type(c_ptr) function c_builtin_name(index) bind(c, name="motes_builtin_name")
        import
        integer(c_size_t), value :: index
    end function

    integer(c_size_t) function c_length(text) bind(c, name="strlen")
        import
        type(c_ptr), value :: text
    end function
end interface
