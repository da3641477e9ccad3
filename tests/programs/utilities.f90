! The utilities, which must work with no Python at all.
program utilities
  use nag_library
  implicit none
  real(nag_wp), parameter :: x(5) = [1, 2, 3, 4, 5], y(3) = [100, 10, 1]
  integer :: ifail, unit

  print '(4(z16.16, 1x), l1, 1x, i0)', x02ajf(), x02akf(), x02alf(), x02amf(), a00acf(), x02bbf()
  print '(4f5.0)', f06eaf(3, x, 1, y, 1), f06eaf(3, x, 2, y, -1), f06eaf(3, x(2:), 0, y, 1), &
    f06eaf(0, x, 1, y, 1)
  ifail = 0
  call x04acf(30, 'notes  ', 1, ifail)
  call x04baf(30, 'replaced')
  call nagf_file_open(30, 'notes', 1, ifail)
  call x04baf(30, ' one   ')
  call x04adf(30, ifail)
  call x04acf(30, 'notes', 2, ifail)
  call x04baf(30, '   ')
  call x04baf(-1, 'nowhere')
  write (30, '(a)') 'two'
  call x04adf(30, ifail)
  call refused(30, 'notes', 3)
  call refused(30, 'no/such', 0)
  call refused(30, '.', 0)
  call refused(30, 'no/such', 1)
  call refused(-3, 'notes', 2)
  ifail = 1
  call x04adf(-3, ifail)
  print '(i0)', ifail
  call x04aaf(0, unit)
  print '(i0)', unit
  call x04abf(2, unit)
  call a00aaf()
contains
  subroutine refused(unit, file, mode)
    integer, intent(in) :: unit, mode
    character(len=*), intent(in) :: file
    ifail = 1
    call x04acf(unit, file, mode, ifail)
    print '(i0)', ifail
  end subroutine
end program
