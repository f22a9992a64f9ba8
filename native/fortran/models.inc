
  ! ---- Built-in models

  function scbo_model_help(name, stat, errmsg) result(text)
    character(*), intent(in), optional :: name
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: text
    character(:), allocatable, target :: given
    type(c_ptr) :: address
    integer(c_int) :: status
    address = c_null_ptr
    if (present(name)) then
      given = z(name)
      address = c_loc(given)
    end if
    do while (filling(text, status, stat, errmsg))
      status = c_model_help(address, text, len(text, c_int32_t))
    end do
  end function

  subroutine model_create(self, name, stat, errmsg)
    class(scbo_model), intent(inout) :: self
    character(*), intent(in) :: name
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call model_destroy(self)
    call report(c_model_create(self%handle, z(name)), stat, errmsg)
  end subroutine

  subroutine model_destroy(self)
    class(scbo_model), intent(inout) :: self
    call c_model_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine model_set_text(self, name, value, stat, errmsg)
    class(scbo_model), intent(in) :: self
    character(*), intent(in) :: name, value
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_model_set(self%handle, z(name), z(value)), stat, errmsg)
  end subroutine

  subroutine model_set_real(self, name, value, stat, errmsg)
    class(scbo_model), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_model_set_real(self%handle, z(name), value), stat, errmsg)
  end subroutine

  subroutine model_check(self, stat, errmsg)
    class(scbo_model), intent(in) :: self
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_model_check(self%handle), stat, errmsg)
  end subroutine

  subroutine model_run(self, seed, stat, errmsg)
    class(scbo_model), intent(in) :: self
    class(*), intent(in), optional :: seed
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(int64) :: chosen
    chosen = 0
    if (present(seed)) chosen = whole(seed)
    call report(c_model_run(self%handle, chosen), stat, errmsg)
  end subroutine

  function model_output(self, name, stat, errmsg) result(value)
    class(scbo_model), intent(in) :: self
    character(*), intent(in) :: name
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: value
    value = no_value
    call report(c_model_output(self%handle, z(name), value), stat, errmsg)
  end function

  function model_sample(self, column, at, stat, errmsg) result(values)
    class(scbo_model), intent(in) :: self
    character(*), intent(in) :: column
    real(c_double), intent(in), contiguous :: at(:)
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: values(size(at))
    values = no_value
    call report(c_model_sample(self%handle, z(column), at, values, length_of(at)), stat, errmsg)
  end function

  function model_rows(self, stat, errmsg) result(rows)
    class(scbo_model), intent(in) :: self
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: rows
    rows = 0
    call report(c_model_rows(self%handle, rows), stat, errmsg)
  end function

  function model_column(self, column, stat, errmsg) result(values)
    class(scbo_model), intent(in) :: self
    character(*), intent(in) :: column
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: values(:)
    integer(c_int) :: status
    call make_array(values, model_rows(self, status))
    if (status == SCBO_OK) status = c_model_column(self%handle, z(column), values, length_of(values))
    call report(status, stat, errmsg)
  end function

  function model_notes(self, stat, errmsg) result(text)
    class(scbo_model), intent(in) :: self
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: text
    integer(c_int) :: status
    do while (filling(text, status, stat, errmsg))
      status = c_model_notes(self%handle, text, len(text, c_int32_t))
    end do
  end function

  subroutine model_write_csv(self, path, stat, errmsg)
    class(scbo_model), intent(in) :: self
    character(*), intent(in) :: path
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_model_write_csv(self%handle, z(path)), stat, errmsg)
  end subroutine

  subroutine model_write_vtk(self, path, stat, errmsg)
    class(scbo_model), intent(in) :: self
    character(*), intent(in) :: path
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_model_write_vtk(self%handle, z(path)), stat, errmsg)
  end subroutine
