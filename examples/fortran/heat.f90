! A heat-conduction code that calibrates its own coefficients, with error bars and restart.
!     gfortran heat.f90 -lscbo && ./a.out [budget]
! Every run is recorded in heat.jsonl. Stop the program or raise its budget, start it again, and it carries on from there.
module rod
  use scbo, only: dp => scbo_dp
  implicit none
  private
  public :: temperatures

  integer, parameter, public :: sensors = 3, readings = 20
  integer, parameter :: cells = 50, steps_per_reading = 30, sensor_cells(sensors) = [3, 12, 25]
  real(dp), parameter :: length = 0.2_dp, diameter = 0.01_dp, heat_capacity = 3.6e6_dp, heater = 2e4_dp, step = 2

contains

  ! A steel rod is heated at one end and cooled by the air along its side. Gives each sensor's rise in kelvin, once a minute.
  function temperatures(conductivity, transfer) result(rise)
    real(dp), intent(in) :: conductivity, transfer
    real(dp) :: rise(readings, sensors)
    real(dp) :: t(cells), diagonal(cells), coupling
    integer :: reading, i

    coupling = conductivity*step/(heat_capacity*(length/cells)**2)
    diagonal = 1 + 2*coupling + 4*transfer*step/(diameter*heat_capacity)
    diagonal([1, cells]) = diagonal([1, cells]) - coupling
    t = 0
    do reading = 1, readings
      do i = 1, steps_per_reading
        t(1) = t(1) + heater*step/(heat_capacity*length/cells)
        call solve(diagonal, -coupling, t)
      end do
      rise(reading, :) = t(sensor_cells)
    end do
  end function

  ! One backward Euler step: a tridiagonal system, solved in place.
  subroutine solve(diagonal, beside, t)
    real(dp), intent(in) :: diagonal(cells), beside
    real(dp), intent(inout) :: t(cells)
    real(dp) :: pivot(cells)
    integer :: i

    pivot(1) = diagonal(1)
    do i = 2, cells
      pivot(i) = diagonal(i) - beside**2/pivot(i - 1)
      t(i) = t(i) - beside*t(i - 1)/pivot(i - 1)
    end do
    t(cells) = t(cells)/pivot(cells)
    do i = cells - 1, 1, -1
      t(i) = (t(i) - beside*t(i + 1))/pivot(i)
    end do
  end subroutine
end module

program heat
  use rod
  use scbo
  implicit none
  real(scbo_dp), parameter :: sigma = 0.2_scbo_dp
  integer, parameter :: total = readings*sensors
  type(scbo_study) :: study
  type(scbo_trial) :: trial
  real(scbo_dp) :: x(2), errors(2), correlation(2, 2)
  character(32) :: budget

  budget = '40'
  if (command_argument_count() > 0) call get_command_argument(1, budget)

  call study%add_log_real('conductivity', 5.0_scbo_dp, 400.0_scbo_dp)
  call study%add_real('transfer', 2.0_scbo_dp, 50.0_scbo_dp)
  call study%set_observations(measurements(), spread(sigma, 1, total))
  call study%set_option('budget', budget)
  call study%set_option('journal', 'heat.jsonl')
  print '(a, i0)', 'runs in the journal = ', study%count(SCBO_COUNT_EVALUATIONS)

  do while (study%ask(trial))
    call study%tell(trial, reshape(temperatures(trial%x(1), trial%x(2)), [total]))
  end do

  x = study%best_point()
  errors = study%standard_errors()
  correlation = study%correlation()
  print '(a)', study%stop_message()
  print '(a, f7.2, a, f5.2, a)', 'conductivity =', x(1), ' +-', errors(1), ' W/(m K)'
  print '(a, f7.2, a, f5.2, a)', 'transfer =', x(2), ' +-', errors(2), ' W/(m2 K)'
  print '(a, f6.2)', 'correlation =', correlation(1, 2)
  print '(a)', study%warnings()
  call study%destroy()

contains

  ! Synthetic: the rod at 45 W/(m K) and 12 W/(m2 K). The noise is the same at every start, or the journal would not match.
  function measurements() result(values)
    use, intrinsic :: iso_fortran_env, only: int64
    real(scbo_dp) :: values(total)
    integer(int64) :: state
    integer :: i

    values = reshape(temperatures(45.0_scbo_dp, 12.0_scbo_dp), [total])
    state = 2024
    do i = 1, total
      state = mod(48271*state, 2147483647_int64)
      values(i) = values(i) + sigma*sqrt(12.0_scbo_dp)*(real(state, scbo_dp)/2147483647 - 0.5_scbo_dp)
    end do
  end function
end program
