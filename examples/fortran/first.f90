program first
  use scbo
  implicit none
  type(scbo_study) :: study
  type(scbo_trial) :: trial
  call study%add_real('width', -5d0, 5d0)
  call study%add_real('height', -5d0, 5d0)
  do while (study%ask(trial))
    call study%tell(trial, (trial%x(1) - 1)**2 + (trial%x(2) + 2)**2)  ! your simulation goes here
  end do
  print *, 'best =', study%best_point()
end program
