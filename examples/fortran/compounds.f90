! Picks one of 87,120 compounds by the knowledge gradient under an additive (Free-Wilson) model.
! Usage: compounds [ASSAYS]
program compounds
  use, intrinsic :: iso_fortran_env, only: real64
  use scbo
  implicit none
  character(4), parameter :: groups(11) = [character(4) :: 'H', 'F', 'Cl', 'Br', 'CH3', 'C2H5', 'OH', 'OCH3', 'NH2', 'NO2', 'CN']
  character(2), parameter :: sites(5) = ['R1', 'R2', 'R3', 'R4', 'R5']
  integer, parameter :: choices(5) = [11, 11, 8, 9, 10]
  type(scbo_study) :: study
  type(scbo_trial) :: trial
  character(16) :: assays = '80'
  real(real64) :: best(5), shortfall
  integer :: site, group

  if (command_argument_count() > 0) call get_command_argument(1, assays)
  do site = 1, size(sites)
    call study%add_categorical(sites(site), groups(:choices(site)))
  end do
  call study%set_option('method', 'kg')
  call study%set_option('kg_model', 'free-wilson')
  call study%set_option('direction', 'maximize')
  call study%set_option('budget', trim(assays))
  do while (study%ask(trial))
    call study%tell(trial, sum([(effect(site, nint(trial%x(site)) + 1), site = 1, size(sites))]))
  end do

  call study%best(best)
  shortfall = 0
  do site = 1, size(sites)
    print '(3a)', sites(site), ': ', trim(groups(nint(best(site)) + 1))
    shortfall = shortfall + maxval([(effect(site, group), group = 1, choices(site))]) - effect(site, nint(best(site)) + 1)
  end do
  print '(a, f5.3)', 'shortfall = ', shortfall

contains

  ! What a group at a site adds to the activity. A real assay goes here.
  pure real(real64) function effect(place, substituent)
    integer, intent(in) :: place, substituent
    effect = sin(1.7_real64 * place * substituent + place)
  end function
end program
