! Hock and Schittkowski's problem 73, the cattle feed problem, with the module.
!
!   minimise    24.55 x1 + 26.75 x2 + 39 x3 + 40.5 x4
!   subject to  2.3 x1 + 5.6 x2 + 11.1 x3 + 1.3 x4 >= 5
!               x1 + x2 + x3 + x4 = 1
!               mean'x - 1.645 sqrt(sum(variance x**2)) >= 21,   x >= 0
!
!   gfortran hs73.f90 $(e04compat config --fflags --libs) && ./a.out

module protein
  use, intrinsic :: iso_c_binding, only: c_ptr
  use nag_library, only: nag_wp
  implicit none
  private
  public :: confun, congrd, hess, irowh, icolh

  real(nag_wp), parameter :: mean(4) = [12.0_nag_wp, 11.9_nag_wp, 41.8_nag_wp, 52.1_nag_wp]
  real(nag_wp), parameter :: variance(4) = [0.28_nag_wp, 0.19_nag_wp, 20.5_nag_wp, 0.62_nag_wp]
  real(nag_wp), parameter :: quantile = 1.645_nag_wp
  ! The upper triangle of the constraint's Hessian. HESS gives its values in this order.
  integer, parameter :: irowh(10) = [1, 1, 1, 1, 2, 2, 2, 3, 3, 4]
  integer, parameter :: icolh(10) = [1, 2, 3, 4, 2, 3, 4, 3, 4, 4]

contains

  subroutine confun(nvar, x, ncnln, gx, inform, iuser, ruser, cpuser)
    integer, intent(in) :: nvar, ncnln
    real(nag_wp), intent(in) :: x(nvar)
    real(nag_wp), intent(out) :: gx(ncnln)
    integer, intent(inout) :: inform, iuser(*)
    real(nag_wp), intent(inout) :: ruser(*)
    type(c_ptr), intent(in) :: cpuser

    gx(1) = sum(mean*x) - quantile*sqrt(sum(variance*x**2))
  end subroutine confun

  subroutine congrd(nvar, x, nnzgd, gdx, inform, iuser, ruser, cpuser)
    integer, intent(in) :: nvar, nnzgd
    real(nag_wp), intent(in) :: x(nvar)
    real(nag_wp), intent(inout) :: gdx(nnzgd), ruser(*)
    integer, intent(inout) :: inform, iuser(*)
    type(c_ptr), intent(in) :: cpuser

    gdx = mean - quantile*variance*x/sqrt(sum(variance*x**2))
  end subroutine congrd

  subroutine hess(nvar, x, ncnln, idf, sigma, lambda, nnzh, hx, inform, iuser, ruser, cpuser)
    integer, intent(in) :: nvar, ncnln, idf, nnzh
    real(nag_wp), intent(in) :: x(nvar), sigma, lambda(ncnln)
    real(nag_wp), intent(inout) :: hx(nnzh), ruser(*)
    integer, intent(inout) :: inform, iuser(*)
    type(c_ptr), intent(in) :: cpuser
    real(nag_wp) :: root

    root = sqrt(sum(variance*x**2))
    hx = quantile*variance(irowh)*x(irowh)*variance(icolh)*x(icolh)/root**3
    where (irowh == icolh) hx = hx - quantile*variance(irowh)/root
  end subroutine hess

end module protein

program hs73
  use, intrinsic :: iso_c_binding, only: c_null_ptr, c_ptr
  use nag_library
  use protein
  implicit none

  real(nag_wp), parameter :: infinity = 1.0e20_nag_wp
  real(nag_wp), parameter :: cost(4) = [24.55_nag_wp, 26.75_nag_wp, 39.0_nag_wp, 40.5_nag_wp]
  real(nag_wp), parameter :: b(8) = [2.3_nag_wp, 5.6_nag_wp, 11.1_nag_wp, 1.3_nag_wp, &
                                     1.0_nag_wp, 1.0_nag_wp, 1.0_nag_wp, 1.0_nag_wp]
  type(c_ptr) :: handle
  real(nag_wp) :: x(4), u(14), rinfo(32), stats(32), ruser(1)
  integer :: iuser(1), idlc, ifail

  ! IFAIL = 0 on entry: any failure prints its cause and stops the program.
  ifail = 0
  idlc = 0
  call e04raf(handle, 4, ifail)
  call e04ref(handle, 4, cost, ifail)
  call e04rhf(handle, 4, spread(0.0_nag_wp, 1, 4), spread(infinity, 1, 4), ifail)
  call e04rjf(handle, 2, [5.0_nag_wp, 1.0_nag_wp], [infinity, 1.0_nag_wp], 8, &
              [1, 1, 1, 1, 2, 2, 2, 2], [1, 2, 3, 4, 1, 2, 3, 4], b, idlc, ifail)
  call e04rkf(handle, 1, [21.0_nag_wp], [infinity], 4, [1, 1, 1, 1], [1, 2, 3, 4], ifail)
  call e04rlf(handle, 1, size(irowh), irowh, icolh, ifail)
  call e04zmf(handle, 'Stop Tolerance 1 = 2.5e-8', ifail)
  call e04zmf(handle, 'Print Level = 0', ifail)

  x = 1
  call e04stf(handle, e04stv, e04stw, confun, congrd, hess, e04stu, 4, x, 14, u, &
              rinfo, stats, iuser, ruser, c_null_ptr, ifail)
  call e04rzf(handle, ifail)

  print '(a, 4es14.6)', 'x         ', x
  print '(a, 7es14.6)', 'lower U   ', u(1::2)
  print '(a, 7es14.6)', 'upper U   ', u(2::2)
  print '(a, es15.7)', 'objective ', rinfo(1)
  print '(a, i3)', 'iterations', nint(stats(1))
end program hs73
