
  ! ---- Prediction and calibration

  subroutine predict(self, x, mean, deviation, lower, upper, stat, errmsg)
    class(scbo_study), intent(in) :: self
    real(c_double), intent(in), contiguous :: x(:)
    real(c_double), intent(out) :: mean
    real(c_double), intent(out), optional :: deviation, lower, upper
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: rest(3)
    mean = no_value
    rest = no_value
    call report(c_predict(self%handle, x, length_of(x), mean, rest(1), rest(2), rest(3)), stat, errmsg)
    if (present(deviation)) deviation = rest(1)
    if (present(lower)) lower = rest(2)
    if (present(upper)) upper = rest(3)
  end subroutine

  function success_probability(self, x, stat, errmsg) result(probability)
    class(scbo_study), intent(in) :: self
    real(c_double), intent(in), contiguous :: x(:)
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: probability
    probability = no_value
    call report(c_success_probability(self%handle, x, length_of(x), probability), stat, errmsg)
  end function

  function standard_errors(self, stat, errmsg) result(errors)
    class(scbo_study), intent(in) :: self
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: errors(:)
    call make_point(self, errors)
    call report(c_standard_errors(self%handle, errors, length_of(errors)), stat, errmsg)
  end function

  function covariance(self, stat, errmsg) result(matrix)
    class(scbo_study), intent(in) :: self
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: matrix(:, :)
    integer(c_int32_t) :: n
    n = size_of(self, SCBO_COUNT_PARAMETERS)
    call make_matrix(matrix, n, n)
    call report(c_covariance(self%handle, matrix, n), stat, errmsg)
  end function

  function correlation(self, stat, errmsg) result(matrix)
    class(scbo_study), intent(in) :: self
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: matrix(:, :)
    integer(c_int32_t) :: n
    n = size_of(self, SCBO_COUNT_PARAMETERS)
    call make_matrix(matrix, n, n)
    call report(c_correlation(self%handle, matrix, n), stat, errmsg)
  end function

  subroutine goodness_of_fit(self, chi_square, degrees_of_freedom, stat, errmsg)
    class(scbo_study), intent(in) :: self
    real(c_double), intent(out) :: chi_square
    class(*) :: degrees_of_freedom
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: degrees
    chi_square = no_value
    degrees = 0
    call report(c_goodness_of_fit(self%handle, chi_square, degrees), stat, errmsg)
    call store(degrees, degrees_of_freedom)
  end subroutine

  function noise_level(self, group, stat, errmsg) result(sigma)
    class(scbo_study), intent(in) :: self
    character(*), intent(in) :: group
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: sigma
    sigma = no_value
    call report(c_noise_level(self%handle, z(group), sigma), stat, errmsg)
  end function

  ! One sample in each column.
  function posterior_samples(self, count, stat, errmsg) result(samples)
    class(scbo_study), intent(in) :: self
    class(*), intent(in) :: count
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: samples(:, :)
    integer(c_int32_t) :: n
    n = size_of(self, SCBO_COUNT_PARAMETERS)
    call make_matrix(samples, n, narrow(whole(count)))
    call report(c_posterior_samples(self%handle, samples, n, narrow(whole(count))), stat, errmsg)
  end function
