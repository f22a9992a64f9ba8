  ! The calls of scbo.h that give results.
  interface
    integer(c_int) function c_best(study, x, n, value) bind(C, name='scbo_best')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: x(*), value
      integer(c_int32_t), value :: n
    end function
    integer(c_int) function c_best_details(study, trial, deviation, probability) bind(C, name='scbo_best_details')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), intent(inout) :: trial
      real(c_double), intent(inout) :: deviation, probability
    end function
    integer(c_int) function c_predict(study, x, n, mean, deviation, lower, upper) bind(C, name='scbo_predict')
      import
      type(c_ptr), value :: study
      real(c_double), intent(in) :: x(*)
      integer(c_int32_t), value :: n
      real(c_double), intent(inout) :: mean, deviation, lower, upper
    end function
    integer(c_int) function c_success_probability(study, x, n, probability) bind(C, name='scbo_success_probability')
      import
      type(c_ptr), value :: study
      real(c_double), intent(in) :: x(*)
      integer(c_int32_t), value :: n
      real(c_double), intent(inout) :: probability
    end function
    integer(c_int) function c_cross_validate(study, coverage, error, count) bind(C, name='scbo_cross_validate')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: coverage, error
      integer(c_int32_t), intent(inout) :: count
    end function
    integer(c_int) function c_held_out_runs(study, trials, matrix, count) bind(C, name='scbo_held_out_runs')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), intent(inout) :: trials(*)
      real(c_double), intent(inout) :: matrix(*)
      integer(c_int32_t), value :: count
    end function
    integer(c_int) function c_scatter(study, x, n, mean, deviation, lower, upper, reliability) bind(C, name='scbo_scatter')
      import
      type(c_ptr), value :: study
      real(c_double), intent(in) :: x(*)
      integer(c_int32_t), value :: n
      real(c_double), intent(inout) :: mean, deviation, lower, upper, reliability
    end function
    integer(c_int) function c_optimum_bounds(study, x_lower, x_upper, n, lower, median, upper) &
      bind(C, name='scbo_optimum_bounds')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: x_lower(*), x_upper(*), lower, median, upper
      integer(c_int32_t), value :: n
    end function
    integer(c_int) function c_optimum_samples(study, samples, n, values, count, drawn) bind(C, name='scbo_optimum_samples')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: samples(*), values(*)
      integer(c_int32_t), value :: n, count
      integer(c_int32_t), intent(inout) :: drawn
    end function
    integer(c_int) function c_standard_errors(study, errors, n) bind(C, name='scbo_standard_errors')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: errors(*)
      integer(c_int32_t), value :: n
    end function
    integer(c_int) function c_covariance(study, matrix, n) bind(C, name='scbo_covariance')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: matrix(*)
      integer(c_int32_t), value :: n
    end function
    integer(c_int) function c_correlation(study, matrix, n) bind(C, name='scbo_correlation')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: matrix(*)
      integer(c_int32_t), value :: n
    end function
    integer(c_int) function c_goodness_of_fit(study, chi_square, degrees_of_freedom) bind(C, name='scbo_goodness_of_fit')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: chi_square
      integer(c_int32_t), intent(inout) :: degrees_of_freedom
    end function
    integer(c_int) function c_noise_level(study, group, sigma) bind(C, name='scbo_noise_level')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: group(*)
      real(c_double), intent(inout) :: sigma
    end function
    integer(c_int) function c_posterior_samples(study, samples, n, count) bind(C, name='scbo_posterior_samples')
      import
      type(c_ptr), value :: study
      real(c_double), intent(inout) :: samples(*)
      integer(c_int32_t), value :: n, count
    end function
    integer(c_int) function c_stop_reason(study, reason) bind(C, name='scbo_stop_reason')
      import
      type(c_ptr), value :: study
      integer(c_int32_t), intent(inout) :: reason
    end function
    integer(c_int) function c_stop_message(study, text, size) bind(C, name='scbo_stop_message')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_warnings(study, text, size) bind(C, name='scbo_warnings')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_count(study, counter, count) bind(C, name='scbo_count')
      import
      type(c_ptr), value :: study
      integer(c_int32_t), value :: counter
      integer(c_int32_t), intent(inout) :: count
    end function
    integer(c_int) function c_get_trial(study, trial, x, n, value, state, feasible) bind(C, name='scbo_get_trial')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      real(c_double), intent(inout) :: x(*), value
      integer(c_int32_t), value :: n
      integer(c_int32_t), intent(inout) :: state, feasible
    end function
    integer(c_int) function c_trial_details(study, trial, variance, seconds, added, losses) bind(C, name='scbo_trial_details')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      real(c_double), intent(inout) :: variance, seconds
      integer(c_int32_t), intent(inout) :: added, losses
    end function
    integer(c_int) function c_trial_outputs(study, trial, outputs, m) bind(C, name='scbo_trial_outputs')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      real(c_double), intent(inout) :: outputs(*)
      integer(c_int32_t), value :: m
    end function
    integer(c_int) function c_trial_message(study, trial, text, size) bind(C, name='scbo_trial_message')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_parameter_name(study, index, text, size) bind(C, name='scbo_parameter_name')
      import
      type(c_ptr), value :: study
      integer(c_int32_t), value :: index, size
      character(kind=c_char), intent(inout) :: text(*)
    end function
    integer(c_int) function c_format_value(study, index, value, text, size) bind(C, name='scbo_format_value')
      import
      type(c_ptr), value :: study
      integer(c_int32_t), value :: index, size
      real(c_double), value :: value
      character(kind=c_char), intent(inout) :: text(*)
    end function
    integer(c_int) function c_get_option(study, name, text, size) bind(C, name='scbo_get_option')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_get_metadata(study, key, text, size) bind(C, name='scbo_get_metadata')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: key(*)
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_backend(study, text, size) bind(C, name='scbo_backend')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
  end interface
