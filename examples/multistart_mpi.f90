! Multistart over MPI: each rank solves from its own starting points, and the best result wins.
! The function is the six-hump camel, which has six local minima.
!
!   mpif90 multistart_mpi.f90 $(e04compat config --fflags --libs) && mpiexec -n 2 ./a.out

module camel
  use, intrinsic :: iso_c_binding, only: c_ptr
  use nag_library, only: wp => nag_wp
  implicit none

contains

  subroutine objfun(nvar, x, fx, inform, iuser, ruser, cpuser)
    integer :: nvar, inform, iuser(*)
    real(wp) :: x(nvar), fx, ruser(*)
    type(c_ptr) :: cpuser

    fx = (4 - 2.1_wp*x(1)**2 + x(1)**4/3)*x(1)**2 + x(1)*x(2) + 4*(x(2)**2 - 1)*x(2)**2
  end subroutine objfun

  subroutine objgrd(nvar, x, nnzfd, fdx, inform, iuser, ruser, cpuser)
    integer :: nvar, nnzfd, inform, iuser(*)
    real(wp) :: x(nvar), fdx(nnzfd), ruser(*)
    type(c_ptr) :: cpuser

    fdx = [8*x(1) - 8.4_wp*x(1)**3 + 2*x(1)**5 + x(2), x(1) - 8*x(2) + 16*x(2)**3]
  end subroutine objgrd

  subroutine hess(nvar, x, ncnln, idf, sigma, lambda, nnzh, hx, inform, iuser, ruser, cpuser)
    integer :: nvar, ncnln, idf, nnzh, inform, iuser(*)
    real(wp) :: x(nvar), sigma, lambda(ncnln), hx(nnzh), ruser(*)
    type(c_ptr) :: cpuser

    hx = [8 - 25.2_wp*x(1)**2 + 10*x(1)**4, 1.0_wp, 48*x(2)**2 - 8]
  end subroutine hess

end module camel

program multistart
  use, intrinsic :: iso_c_binding, only: c_null_ptr
  use mpi
  use nag_library
  use camel
  implicit none

  integer, parameter :: starts = 12
  type(c_ptr) :: handle
  real(wp) :: x(2), u(1), rinfo(32), stats(32), ruser(1), mine, best
  integer :: iuser(1), rank, ranks, start, ifail, error

  call mpi_init(error)
  call mpi_comm_rank(mpi_comm_world, rank, error)
  call mpi_comm_size(mpi_comm_world, ranks, error)

  ifail = 0
  call e04raf(handle, 2, ifail)
  call e04rgf(handle, 2, [1, 2], ifail)
  call e04rlf(handle, 0, 3, [1, 1, 2], [1, 2, 2], ifail)
  call e04zmf(handle, 'Print Level = 0', ifail)

  mine = huge(mine)
  do start = rank + 1, starts, ranks
    x = [2*cos(real(start, wp)), sin(real(start, wp))]
    ifail = 1  ! A start that fails is simply passed over.
    call e04stf(handle, objfun, objgrd, e04stx, e04sty, hess, e04stu, 2, x, 0, u, rinfo, stats, &
                iuser, ruser, c_null_ptr, ifail)
    if (ifail == 0) mine = min(mine, rinfo(1))
  end do
  ifail = 0
  call e04rzf(handle, ifail)

  print '(a, i0, a, f10.6)', 'rank ', rank, ' found', mine
  call mpi_reduce(mine, best, 1, mpi_double_precision, mpi_min, 0, mpi_comm_world, error)
  if (rank == 0) print '(a, f10.6)', 'best', best
  call mpi_finalize(error)
end program multistart
