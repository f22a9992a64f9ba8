  ! The calls of scbo.h that set up and drive a study.
  interface
    type(c_ptr) function c_last_error() bind(C, name='scbo_last_error')
      import
    end function
    type(c_ptr) function c_version() bind(C, name='scbo_version')
      import
    end function
    integer(c_int) function c_abi_version() bind(C, name='scbo_abi_version')
      import
    end function
    integer(c_int) function c_instruction_set(text, size) bind(C, name='scbo_instruction_set')
      import
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_vector_bits(bits) bind(C, name='scbo_vector_bits')
      import
      integer(c_int32_t), intent(inout) :: bits
    end function
    integer(c_int) function c_option_help(name, text, size) bind(C, name='scbo_option_help')
      import
      type(c_ptr), value :: name
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int32_t), value :: size
    end function
    integer(c_int) function c_create_abi(study, abi_version) bind(C, name='scbo_create_abi')
      import
      type(c_ptr), intent(out) :: study
      integer(c_int32_t), value :: abi_version
    end function
    subroutine c_destroy(study) bind(C, name='scbo_destroy')
      import
      type(c_ptr), value :: study
    end subroutine
    integer(c_int) function c_set_log(study, level, logger, user) bind(C, name='scbo_set_log')
      import
      type(c_ptr), value :: study, user
      integer(c_int32_t), value :: level
      type(c_funptr), value :: logger
    end function
    integer(c_int) function c_add_real(study, name, lower, upper) bind(C, name='scbo_add_real')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower, upper
    end function
    integer(c_int) function c_add_log_real(study, name, lower, upper) bind(C, name='scbo_add_log_real')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower, upper
    end function
    integer(c_int) function c_add_integer(study, name, lower, upper) bind(C, name='scbo_add_integer')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: lower, upper
    end function
    integer(c_int) function c_add_log_integer(study, name, lower, upper) bind(C, name='scbo_add_log_integer')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: lower, upper
    end function
    integer(c_int) function c_add_stepped(study, name, lower, upper, step) bind(C, name='scbo_add_stepped')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower, upper, step
    end function
    integer(c_int) function c_add_categorical(study, name, choices, count) bind(C, name='scbo_add_categorical')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(in) :: choices(*)
      integer(c_int32_t), value :: count
    end function
    integer(c_int) function c_add_fixed(study, name, value) bind(C, name='scbo_add_fixed')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int) function c_add_environmental(study, name, distribution, arguments, count) &
      bind(C, name='scbo_add_environmental')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: distribution, count
      real(c_double), intent(in) :: arguments(*)
    end function
    integer(c_int) function c_set_environment(study, name, distribution, arguments, count) bind(C, name='scbo_set_environment')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: distribution, count
      real(c_double), intent(in) :: arguments(*)
    end function
    integer(c_int) function c_set_implementation_error(study, name, distribution, arguments, count) &
      bind(C, name='scbo_set_implementation_error')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: distribution, count
      real(c_double), intent(in) :: arguments(*)
    end function
    integer(c_int) function c_set_design_range(study, name, lower, upper) bind(C, name='scbo_set_design_range')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower, upper
    end function
    integer(c_int) function c_set_prior(study, name, distribution, arguments, count) bind(C, name='scbo_set_prior')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: distribution, count
      real(c_double), intent(in) :: arguments(*)
    end function
    integer(c_int) function c_set_unit(study, name, unit) bind(C, name='scbo_set_unit')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*), unit(*)
    end function
    integer(c_int) function c_add_linear_constraint(study, coefficients, n, lower, upper) &
      bind(C, name='scbo_add_linear_constraint')
      import
      type(c_ptr), value :: study
      real(c_double), intent(in) :: coefficients(*)
      integer(c_int32_t), value :: n
      real(c_double), value :: lower, upper
    end function
    integer(c_int) function c_add_guess(study, x, n) bind(C, name='scbo_add_guess')
      import
      type(c_ptr), value :: study
      real(c_double), intent(in) :: x(*)
      integer(c_int32_t), value :: n
    end function
    integer(c_int) function c_add_candidate(study, x, n) bind(C, name='scbo_add_candidate')
      import
      type(c_ptr), value :: study
      real(c_double), intent(in) :: x(*)
      integer(c_int32_t), value :: n
    end function
    integer(c_int) function c_set_observations(study, values, sigmas, m) bind(C, name='scbo_set_observations')
      import
      type(c_ptr), value :: study, sigmas
      real(c_double), intent(in) :: values(*)
      integer(c_int32_t), value :: m
    end function
    integer(c_int) function c_add_observations(study, group, values, sigmas, positions, m) bind(C, name='scbo_add_observations')
      import
      type(c_ptr), value :: study, sigmas, positions
      character(kind=c_char), intent(in) :: group(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int32_t), value :: m
    end function
    integer(c_int) function c_set_observation_name(study, index, name) bind(C, name='scbo_set_observation_name')
      import
      type(c_ptr), value :: study
      integer(c_int32_t), value :: index
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int) function c_set_metadata(study, key, value) bind(C, name='scbo_set_metadata')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: key(*), value(*)
    end function
    integer(c_int) function c_set_option(study, name, value) bind(C, name='scbo_set_option')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*), value(*)
    end function
    integer(c_int) function c_set_option_int(study, name, value) bind(C, name='scbo_set_option_int')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: value
    end function
    integer(c_int) function c_set_option_real(study, name, value) bind(C, name='scbo_set_option_real')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int) function c_set_option_bool(study, name, value) bind(C, name='scbo_set_option_bool')
      import
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: value
    end function
    integer(c_int) function c_ask(study, trial, x, n) bind(C, name='scbo_ask')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), intent(inout) :: trial
      real(c_double), intent(inout) :: x(*)
      integer(c_int32_t), value :: n
    end function
    integer(c_int) function c_trial_seed(study, trial, seed) bind(C, name='scbo_trial_seed')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      integer(c_int64_t), intent(inout) :: seed
    end function
    integer(c_int) function c_tell(study, trial, outputs, m) bind(C, name='scbo_tell')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      real(c_double), intent(in) :: outputs(*)
      integer(c_int32_t), value :: m
    end function
    integer(c_int) function c_tell_with_variance(study, trial, outputs, m, variance) bind(C, name='scbo_tell_with_variance')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      real(c_double), intent(in) :: outputs(*)
      integer(c_int32_t), value :: m
      real(c_double), value :: variance
    end function
    integer(c_int) function c_tell_at(study, trial, x, n, outputs, m) bind(C, name='scbo_tell_at')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      real(c_double), intent(in) :: x(*), outputs(*)
      integer(c_int32_t), value :: n, m
    end function
    integer(c_int) function c_tell_failed(study, trial) bind(C, name='scbo_tell_failed')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
    end function
    integer(c_int) function c_tell_failed_because(study, trial, reason) bind(C, name='scbo_tell_failed_because')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
      character(kind=c_char), intent(in) :: reason(*)
    end function
    integer(c_int) function c_tell_lost(study, trial) bind(C, name='scbo_tell_lost')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
    end function
    integer(c_int) function c_claim(study, trial) bind(C, name='scbo_claim')
      import
      type(c_ptr), value :: study
      integer(c_int64_t), value :: trial
    end function
    integer(c_int) function c_add_result(study, x, n, outputs, m) bind(C, name='scbo_add_result')
      import
      type(c_ptr), value :: study
      real(c_double), intent(in) :: x(*), outputs(*)
      integer(c_int32_t), value :: n, m
    end function
    integer(c_int) function c_add_result_with_variance(study, x, n, outputs, m, variance) &
      bind(C, name='scbo_add_result_with_variance')
      import
      type(c_ptr), value :: study
      real(c_double), intent(in) :: x(*), outputs(*)
      integer(c_int32_t), value :: n, m
      real(c_double), value :: variance
    end function
    integer(c_int) function c_settling_estimate(series, count, value, variance, time_constant) &
      bind(C, name='scbo_settling_estimate')
      import
      real(c_double), intent(in) :: series(*)
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: value, variance, time_constant
    end function
  end interface
