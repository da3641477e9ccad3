! Print an option listing, whose lines are 64 long, to a unit with RECL = 40.
program short_records
  use nag_library
  use, intrinsic :: iso_c_binding
  implicit none
  type(c_ptr) :: handle
  integer :: ifail

  ifail = 0
  open (20, file='short', recl=40)
  open (21, file='long')
  call e04raf(handle, 1, ifail)
  call e04ryf(handle, 20, 'Options', ifail)
  call e04ryf(handle, 21, 'Options', ifail)
end program
