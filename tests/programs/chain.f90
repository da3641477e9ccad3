! 100,000 variables and a banded Hessian:
!   minimise sum (x(i) - 1)**4 + (x(i) - 1)**2 + sum (x(i) - x(i+1))**2
! plus, unless the argument is "solve", a term that couples two distant variables and that the
! pattern leaves out. Prints IFAIL, the largest error in x, and the calls of OBJGRD.
module chain
  use, intrinsic :: iso_c_binding, only: c_ptr
  use nag_library, only: wp => nag_wp
  implicit none
  integer, parameter :: n = 100000, near = 31416, far = 77777
contains
  subroutine objfun(nvar, x, fx, inform, iuser, ruser, cpuser)
    integer :: nvar, inform, iuser(*)
    real(wp) :: x(nvar), fx, ruser(*)
    type(c_ptr) :: cpuser
    fx = sum((x - 1)**4 + (x - 1)**2) + sum((x(2:) - x(:n - 1))**2) &
         + ruser(1)*(x(near) - 1)*(x(far) - 1)
  end subroutine

  subroutine objgrd(nvar, x, nnzfd, fdx, inform, iuser, ruser, cpuser)
    integer :: nvar, nnzfd, inform, iuser(*)
    real(wp) :: x(nvar), fdx(nnzfd), ruser(*)
    type(c_ptr) :: cpuser
    iuser(1) = iuser(1) + 1
    fdx = 4*(x - 1)**3 + 2*(x - 1)
    fdx(2:) = fdx(2:) + 2*(x(2:) - x(:n - 1))
    fdx(:n - 1) = fdx(:n - 1) - 2*(x(2:) - x(:n - 1))
    fdx([near, far]) = fdx([near, far]) + ruser(1)*(x([far, near]) - 1)
  end subroutine

  subroutine hess(nvar, x, ncnln, idf, sigma, lambda, nnzh, hx, inform, iuser, ruser, cpuser)
    integer :: nvar, ncnln, idf, nnzh, inform, iuser(*)
    real(wp) :: x(nvar), sigma, lambda(ncnln), hx(nnzh), ruser(*)
    type(c_ptr) :: cpuser
    hx(:n) = 12*(x - 1)**2 + 6
    hx([1, n]) = hx([1, n]) - 2
    hx(n + 1:) = -2
  end subroutine
end module

program main
  use, intrinsic :: iso_c_binding, only: c_null_ptr
  use nag_library
  use chain
  implicit none
  type(c_ptr) :: handle
  integer, allocatable :: all(:)
  real(wp), allocatable :: x(:)
  real(wp) :: u(1), rinfo(32), stats(32), ruser(1)
  integer :: i, ifail, iuser(1)
  character(len=40) :: task

  call get_command_argument(1, task)
  allocate (all(n), x(n))
  do i = 1, n
    all(i) = i
  end do
  x = 0
  iuser = 0
  ruser = merge(0.0_wp, 0.5_wp, task == 'solve')
  ifail = 0
  call e04raf(handle, n, ifail)
  call e04rgf(handle, n, all, ifail)
  call e04rlf(handle, 0, 2*n - 1, [all, all(:n - 1)], [all, all(2:)], ifail)
  call e04zmf(handle, 'Stop Tolerance 1 = 1e-9', ifail)
  call e04zmf(handle, 'Print Level = ' // merge('0', '1', task == 'solve'), ifail)
  do i = 2, command_argument_count()
    call get_command_argument(i, task)
    call e04zmf(handle, task, ifail)
  end do
  ifail = 1
  call e04stf(handle, objfun, objgrd, e04stx, e04sty, hess, e04stu, n, x, 0, u, rinfo, stats, &
              iuser, ruser, c_null_ptr, ifail)
  print *, ifail, maxval(abs(x - 1)), iuser(1)
  deallocate (all, x)
end program
