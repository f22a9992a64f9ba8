! Without stat, an error prints its message and ends the program.
program no_stat
  use scbo
  implicit none
  type(scbo_study) :: study
  print *, 'before'
  call study%add_real('width', 2d0, 1d0)
  print *, 'after'
end program
