! HS71 for the Fortran hosts. Its routines call `hook`, if it is set, with their name.
module hs71
  use, intrinsic :: iso_c_binding, only: c_loc, c_ptr, c_associated
  use nag_library
  implicit none
  integer, parameter :: wp = nag_wp
  real(wp), parameter :: optimum = 17.0140173_wp
  abstract interface
    subroutine hook_routine(name)
      character(len=*), intent(in) :: name
    end subroutine
  end interface
  procedure(hook_routine), pointer :: hook => null()
  integer, target :: token

contains

  subroutine arrive(name, iuser, ruser, cpuser)
    character(len=*), intent(in) :: name
    integer, intent(inout) :: iuser(*)
    real(wp), intent(in) :: ruser(*)
    type(c_ptr), intent(in) :: cpuser
    if (iuser(1) /= 71 .or. ruser(2) /= 7.5_wp) error stop 'IUSER or RUSER changed'
    if (.not. c_associated(cpuser, c_loc(token))) error stop 'CPUSER changed'
    iuser(2) = iuser(2) + 1
    if (associated(hook)) call hook(name)
  end subroutine

  subroutine objfun(nvar, x, fx, inform, iuser, ruser, cpuser)
    integer :: nvar, inform, iuser(*)
    real(wp) :: x(nvar), fx, ruser(*)
    type(c_ptr) :: cpuser
    call arrive('objfun', iuser, ruser, cpuser)
    fx = x(1)*x(4)*sum(x(1:3)) + x(3)
  end subroutine

  subroutine objgrd(nvar, x, nnzfd, fdx, inform, iuser, ruser, cpuser)
    integer :: nvar, nnzfd, inform, iuser(*)
    real(wp) :: x(nvar), fdx(nnzfd), ruser(*)
    type(c_ptr) :: cpuser
    call arrive('objgrd', iuser, ruser, cpuser)
    fdx = [x(4)*(x(1) + sum(x(1:3))), x(1)*x(4), x(1)*x(4) + 1, x(1)*sum(x(1:3))]
  end subroutine

  subroutine confun(nvar, x, ncnln, gx, inform, iuser, ruser, cpuser)
    integer :: nvar, ncnln, inform, iuser(*)
    real(wp) :: x(nvar), gx(ncnln), ruser(*)
    type(c_ptr) :: cpuser
    call arrive('confun', iuser, ruser, cpuser)
    gx = [product(x), f06eaf(nvar, x, 1, x, 1)]
  end subroutine

  subroutine congrd(nvar, x, nnzgd, gdx, inform, iuser, ruser, cpuser)
    integer :: nvar, nnzgd, inform, iuser(*)
    real(wp) :: x(nvar), gdx(nnzgd), ruser(*)
    type(c_ptr) :: cpuser
    call arrive('congrd', iuser, ruser, cpuser)
    gdx = [product(x)/x, 2*x]
  end subroutine

  subroutine hess(nvar, x, ncnln, idf, sigma, lambda, nnzh, hx, inform, iuser, ruser, cpuser)
    integer :: nvar, ncnln, idf, nnzh, inform, iuser(*)
    real(wp) :: x(nvar), sigma, lambda(ncnln), hx(nnzh), ruser(*)
    type(c_ptr) :: cpuser
    call arrive('hess', iuser, ruser, cpuser)
    hx(1:4) = 2*lambda(2)
    hx(5:) = lambda(1)*[x(3)*x(4), x(2)*x(4), x(2)*x(3), x(1)*x(4), x(1)*x(3), x(1)*x(2)]
    hx([1, 5, 6, 7, 9, 10]) = hx([1, 5, 6, 7, 9, 10]) &
                              + sigma*[2*x(4), x(4), x(4), x(1) + sum(x(1:3)), x(1), x(1)]
  end subroutine

  subroutine mon(nvar, x, nnzu, u, inform, rinfo, stats, iuser, ruser, cpuser)
    integer :: nvar, nnzu, inform, iuser(*)
    real(wp) :: x(nvar), u(nnzu), rinfo(100), stats(100), ruser(*)
    type(c_ptr) :: cpuser
    call arrive('mon', iuser, ruser, cpuser)
  end subroutine

  function define() result(handle)
    type(c_ptr) :: handle
    integer :: ifail
    ifail = 0
    call e04raf(handle, 4, ifail)
    call e04rgf(handle, 4, [1, 2, 3, 4], ifail)
    call e04rhf(handle, 4, spread(1.0_wp, 1, 4), spread(5.0_wp, 1, 4), ifail)
    call e04rkf(handle, 2, [25.0_wp, 40.0_wp], [1.0e20_wp, 40.0_wp], 8, &
                [1, 1, 1, 1, 2, 2, 2, 2], [1, 2, 3, 4, 1, 2, 3, 4], ifail)
    call e04rlf(handle, -1, 10, [1, 2, 3, 4, 1, 1, 1, 2, 2, 3], [1, 2, 3, 4, 2, 3, 4, 3, 4, 4], &
                ifail)
    call e04zmf(handle, 'Print Level = 0', ifail)
  end function

  ! Return X and the objective.
  recursive function solve(handle) result(answer)
    type(c_ptr), intent(in) :: handle
    real(wp) :: answer(5), u(12), rinfo(32), stats(32)
    integer :: ifail, iuser(2)
    real(wp) :: ruser(2)
    answer(1:4) = [1, 5, 5, 1]
    iuser = [71, 0]
    ruser = 7.5_wp
    ifail = 0
    call e04stf(handle, objfun, objgrd, confun, congrd, hess, mon, 4, answer, 12, u, rinfo, &
                stats, iuser, ruser, c_loc(token), ifail)
    answer(5) = rinfo(1)
    if (abs(answer(5) - optimum) > 1e-6_wp) error stop 'wrong optimum'
    if (iuser(2) < 50) error stop 'IUSER was copied'
  end function
end module
