  ! ---- Strings, integers and errors between the two languages

  ! The text without its trailing blanks, ended by a zero.
  pure function z(text)
    character(*), intent(in) :: text
    character(len(text) + 1, c_char) :: z
    integer :: last
    do last = len(text), 1, -1
      if (iachar(text(last:last)) /= iachar(' ')) exit
    end do
    z = text
    z(last + 1:last + 1) = c_null_char
  end function

  subroutine copy_from_c(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(address, letters, [c_strlen(address)])
    call make_text(text, size(letters, kind=c_int32_t))
    do i = 1, size(letters)
      text(i:i) = letters(i)
    end do
  end subroutine

  subroutine make_text(text, length)
    character(:), allocatable, intent(out) :: text
    integer(c_int32_t), intent(in) :: length
    integer :: failure
    allocate (character(length) :: text, stat=failure)
    if (failure /= 0) call halt('There is no memory left for a string.')
  end subroutine

  ! An array of NaN.
  subroutine make_array(array, length)
    real(c_double), allocatable, intent(out) :: array(:)
    integer(c_int32_t), intent(in) :: length
    integer :: failure
    allocate (array(length), stat=failure)
    if (failure /= 0) call halt('There is no memory left for an array.')
    array(:) = no_value
  end subroutine

  subroutine make_matrix(matrix, rows, columns)
    real(c_double), allocatable, intent(out) :: matrix(:, :)
    integer(c_int32_t), intent(in) :: rows, columns
    integer :: failure
    allocate (matrix(rows, columns), stat=failure)
    if (failure /= 0) call halt('There is no memory left for a matrix.')
    matrix(:, :) = no_value
  end subroutine

  ! Drives a C call that fills text, with more room each time, until all of it fits.
  logical function filling(text, status, stat, errmsg)
    character(:), allocatable, intent(inout) :: text
    integer(c_int), intent(inout) :: status
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable, target :: filled
    type(c_ptr) :: address
    filling = .true.
    if (.not. allocated(text)) then
      call make_text(text, 256_c_int32_t)
    else if (status == SCBO_TRUNCATED) then
      call make_text(text, 4_c_int32_t*len(text, c_int32_t))
    else
      filling = .false.
      if (status < 0) text(1:1) = c_null_char
      call move_alloc(text, filled)
      ! Not passed directly: gfortran would add a hidden length for it.
      address = c_loc(filled)
      call copy_from_c(address, text)
      call report(status, stat, errmsg)
    end if
  end function

  pure integer(c_int32_t) function length_of(array)
    real(c_double), intent(in) :: array(:)
    length_of = int(min(size(array, kind=int64), int(huge(length_of), int64)), c_int32_t)
  end function

  ! Trials and indices come in whatever kind the caller's loop counts in.
  integer(int64) function whole(number)
    class(*), intent(in) :: number
    whole = 0
    select type (number)
    type is (integer(int32))
      whole = number
    type is (integer(int64))
      whole = number
    class default
      call halt('A trial number, index, count or seed must be an integer of 32 or 64 bits.')
    end select
  end function

  ! A value that does not fit is made the largest that does, which the library then refuses.
  integer(c_int32_t) function narrow(number)
    integer(int64), intent(in) :: number
    narrow = int(max(-int(huge(narrow), int64), min(number, int(huge(narrow), int64))), c_int32_t)
  end function

  subroutine report(status, stat, errmsg)
    integer(c_int), intent(in) :: status
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message
    if (status < 0) then
      call copy_from_c(c_last_error(), message)
      call refuse(status, message, stat, errmsg)
    else if (present(stat)) then
      call store(status, stat)
    end if
  end subroutine

  subroutine refuse(status, message, stat, errmsg)
    integer(c_int), intent(in) :: status
    character(*), intent(in) :: message
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. present(stat)) call halt(message)
    call store(status, stat)
    if (present(errmsg)) errmsg = message
  end subroutine

  subroutine store(status, stat)
    integer(c_int), intent(in) :: status
    class(*) :: stat
    select type (stat)
    type is (integer(int32))
      stat = status
    type is (integer(int64))
      stat = status
    class default
      call halt('A status or count must be received in an integer of 32 or 64 bits.')
    end select
  end subroutine

  subroutine halt(message)
    character(*), intent(in) :: message
    character(*), parameter :: prefix = 'scbo: '
    character(len(prefix) + len(message) + 1, c_char) :: line
    line = prefix
    line(len(prefix) + 1:) = message
    line(len(line):) = c_new_line
    if (c_write(2_c_int, line, len(line, c_size_t)) < 0) continue
    call c_exit(1_c_int)
  end subroutine

  ! ---- The library

  function scbo_version() result(text)
    character(:), allocatable :: text
    call copy_from_c(c_version(), text)
  end function

  integer(c_int) function scbo_loaded_abi_version()
    scbo_loaded_abi_version = c_abi_version()
  end function

  function scbo_instruction_set(stat, errmsg) result(text)
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: text
    integer(c_int) :: status
    do while (filling(text, status, stat, errmsg))
      status = c_instruction_set(text, len(text, c_int32_t))
    end do
  end function

  function scbo_vector_bits(stat, errmsg) result(bits)
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: bits
    bits = 0
    call report(c_vector_bits(bits), stat, errmsg)
  end function

  function scbo_option_help(name, stat, errmsg) result(text)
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
      status = c_option_help(address, text, len(text, c_int32_t))
    end do
  end function
