! This must not compile: the library would read two singles as one double.
program single_precision
  use scbo
  implicit none
  type(scbo_study) :: study
  real :: x(2)
  call study%best(x)
end program
