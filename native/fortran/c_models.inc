  ! The calls of scbo.h for the built-in models.
  interface
    integer(c_int) function c_model_help(name, text, size) bind(C, name='scbo_model_help')
      import
      type(c_ptr), value :: name
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_model_create(model, name) bind(C, name='scbo_model_create')
      import
      type(c_ptr), intent(out) :: model
      character(kind=c_char), intent(in) :: name(*)
    end function
    subroutine c_model_destroy(model) bind(C, name='scbo_model_destroy')
      import
      type(c_ptr), value :: model
    end subroutine
    integer(c_int) function c_model_set(model, name, value) bind(C, name='scbo_model_set')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*), value(*)
    end function
    integer(c_int) function c_model_set_real(model, name, value) bind(C, name='scbo_model_set_real')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int) function c_model_check(model) bind(C, name='scbo_model_check')
      import
      type(c_ptr), value :: model
    end function
    integer(c_int) function c_model_run(model, seed) bind(C, name='scbo_model_run')
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: seed
    end function
    integer(c_int) function c_model_output(model, name, value) bind(C, name='scbo_model_output')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function
    integer(c_int) function c_model_sample(model, column, at, values, count) bind(C, name='scbo_model_sample')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: column(*)
      real(c_double), intent(in) :: at(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_int32_t), value :: count
    end function
    integer(c_int) function c_model_rows(model, count) bind(C, name='scbo_model_rows')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), intent(inout) :: count
    end function
    integer(c_int) function c_model_column(model, column, values, count) bind(C, name='scbo_model_column')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: column(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_int32_t), value :: count
    end function
    integer(c_int) function c_model_notes(model, text, size) bind(C, name='scbo_model_notes')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_model_write_csv(model, path) bind(C, name='scbo_model_write_csv')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int) function c_model_write_vtk(model, path) bind(C, name='scbo_model_write_vtk')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
    end function
  end interface
