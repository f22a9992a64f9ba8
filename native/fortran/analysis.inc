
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

  subroutine scatter(self, x, mean, deviation, lower, upper, reliability, stat, errmsg)
    class(scbo_study), intent(in) :: self
    real(c_double), intent(in), contiguous :: x(:)
    real(c_double), intent(out) :: mean
    real(c_double), intent(out), optional :: deviation, lower, upper, reliability
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: rest(4)
    mean = no_value
    rest = no_value
    call report(c_scatter(self%handle, x, length_of(x), mean, rest(1), rest(2), rest(3), rest(4)), stat, errmsg)
    if (present(deviation)) deviation = rest(1)
    if (present(lower)) lower = rest(2)
    if (present(upper)) upper = rest(3)
    if (present(reliability)) reliability = rest(4)
  end subroutine

  subroutine optimum_bounds(self, x_lower, x_upper, lower, median, upper, stat, errmsg)
    class(scbo_study), intent(in) :: self
    real(c_double), intent(out), contiguous :: x_lower(:), x_upper(:)
    real(c_double), intent(out), optional :: lower, median, upper
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: rest(3)
    integer(c_int32_t) :: n
    x_lower = no_value
    x_upper = no_value
    rest = no_value
    n = min(length_of(x_lower), length_of(x_upper))
    call report(c_optimum_bounds(self%handle, x_lower, x_upper, n, rest(1), rest(2), rest(3)), stat, errmsg)
    if (present(lower)) lower = rest(1)
    if (present(median)) median = rest(2)
    if (present(upper)) upper = rest(3)
  end subroutine

  ! One optimum in each column of points.
  subroutine optimum_samples(self, count, points, values, stat, errmsg)
    class(scbo_study), intent(in) :: self
    class(*), intent(in) :: count
    real(c_double), allocatable, intent(out) :: points(:, :), values(:)
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: all_points(:, :), all_values(:)
    integer(c_int32_t) :: n, wanted, drawn
    n = size_of(self, SCBO_COUNT_PARAMETERS)
    wanted = narrow(whole(count))
    drawn = 0
    call make_matrix(all_points, n, wanted)
    call make_array(all_values, wanted)
    call report(c_optimum_samples(self%handle, all_points, n, all_values, wanted, drawn), stat, errmsg)
    points = all_points(:, :drawn)
    values = all_values(:drawn)
  end subroutine

  subroutine cross_validate(self, coverage, error, stat, errmsg)
    class(scbo_study), intent(in) :: self
    real(c_double), intent(out) :: coverage, error
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: judged
    coverage = no_value
    error = no_value
    judged = 0
    call report(c_cross_validate(self%handle, coverage, error, judged), stat, errmsg)
  end subroutine

  ! The six values of a run in each column.
  subroutine held_out_runs(self, trials, runs, stat, errmsg)
    class(scbo_study), intent(in) :: self
    integer(int64), allocatable, intent(out) :: trials(:)
    real(c_double), allocatable, intent(out) :: runs(:, :)
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: coverage, error
    integer(c_int32_t) :: judged
    integer(c_int) :: status
    integer :: failure
    judged = 0
    coverage = no_value
    error = no_value
    status = c_cross_validate(self%handle, coverage, error, judged)
    call make_matrix(runs, 6_c_int32_t, judged)
    allocate (trials(judged), stat=failure)
    if (failure /= 0) call halt('There is no memory left for an array.')
    if (status == SCBO_OK) status = c_held_out_runs(self%handle, trials, runs, judged)
    call report(status, stat, errmsg)
  end subroutine

  subroutine scbo_settling_estimate(series, value, variance, time_constant, stat, errmsg)
    real(c_double), intent(in), contiguous :: series(:)
    real(c_double), intent(out) :: value, variance
    real(c_double), intent(out), optional :: time_constant
    class(*), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: steps
    value = no_value
    variance = no_value
    steps = no_value
    call report(c_settling_estimate(series, length_of(series), value, variance, steps), stat, errmsg)
    if (present(time_constant)) time_constant = steps
  end subroutine
