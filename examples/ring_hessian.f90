! Find a mistake in a Hessian, then solve from the pattern alone. Both are extensions.
!
!   minimise  sum of  x(i)**4/4 - i x(i) + 5 (x(i) - x(i+1))**2,  where x(n+1) is x(1)
!
! The term that closes the ring puts an entry at row 1, column n, which is easy to forget.
!
!   gfortran ring_hessian.f90 $(e04compat config --fflags --libs) && ./a.out

module ring
  use, intrinsic :: iso_c_binding, only: c_ptr
  use nag_library, only: wp => nag_wp
  implicit none

  integer, parameter :: n = 8
  integer, parameter :: variables(n) = [1, 2, 3, 4, 5, 6, 7, 8]
  ! The diagonal, the neighbours, and last the corner.
  integer, parameter :: irowh(2*n) = [variables, variables(:n - 1), 1]
  integer, parameter :: icolh(2*n) = [variables, variables(2:), n]

contains

  subroutine objfun(nvar, x, fx, inform, iuser, ruser, cpuser)
    integer :: nvar, inform, iuser(*)
    real(wp) :: x(nvar), fx, ruser(*)
    type(c_ptr) :: cpuser

    fx = sum(x**4/4 - variables*x + 5*(x - cshift(x, 1))**2)
  end subroutine objfun

  subroutine objgrd(nvar, x, nnzfd, fdx, inform, iuser, ruser, cpuser)
    integer :: nvar, nnzfd, inform, iuser(*)
    real(wp) :: x(nvar), fdx(nnzfd), ruser(*)
    type(c_ptr) :: cpuser

    fdx = x**3 - variables + 10*(2*x - cshift(x, 1) - cshift(x, -1))
  end subroutine objgrd

  subroutine hess(nvar, x, ncnln, idf, sigma, lambda, nnzh, hx, inform, iuser, ruser, cpuser)
    integer :: nvar, ncnln, idf, nnzh, inform, iuser(*)
    real(wp) :: x(nvar), sigma, lambda(ncnln), hx(nnzh), ruser(*)
    type(c_ptr) :: cpuser

    hx(:nvar) = 3*x**2 + 20
    hx(nvar + 1:) = -10
  end subroutine hess

end module ring

program ring_hessian
  use, intrinsic :: iso_c_binding, only: c_null_ptr, c_ptr
  use nag_library
  use ring
  implicit none

  call solve(2*n - 1, 'Verify Derivatives = Yes', hess)
  call solve(2*n, 'Hessian Mode = Finite Differences', e04stz)

contains

  subroutine solve(nnzh, option, hessian)
    integer, intent(in) :: nnzh
    character(len=*), intent(in) :: option
    external :: hessian
    type(c_ptr) :: handle
    real(wp) :: x(n), u(0), rinfo(32), stats(32), ruser(1)
    integer :: iuser(1), ifail

    ifail = 0
    call e04raf(handle, n, ifail)
    call e04rgf(handle, n, variables, ifail)
    call e04rlf(handle, 0, nnzh, irowh, icolh, ifail)
    call e04ryf(handle, 6, 'Hessians', ifail)
    call e04zmf(handle, 'Print Level = 1', ifail)
    call e04zmf(handle, option, ifail)
    x = 1
    call e04stf(handle, objfun, objgrd, e04stx, e04sty, hessian, e04stu, n, x, 0, u, &
                rinfo, stats, iuser, ruser, c_null_ptr, ifail)
    call e04rzf(handle, ifail)
  end subroutine solve

end program ring_hessian
