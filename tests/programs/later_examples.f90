! The problems of NAG's examples for E04SRF, E04TAF, E04RSF and E04RTF, from their published data.
module later_functions
  use nag_precisions, only: wp
  implicit none
contains
  subroutine objfun(n, x, f)
    integer :: n
    real(wp) :: x(n), f
    f = sum(x(1:3))**2 + 3*x(3) + 5*x(4) + cos(0.01_wp*x(1)) - 1
  end subroutine

  subroutine objgrd(n, x, count, g)
    integer :: n, count
    real(wp) :: x(n), g(count)
    g = [2*sum(x(1:3)) + [-0.01_wp*sin(0.01_wp*x(1)), 0.0_wp, 3.0_wp], 5.0_wp]
  end subroutine

  subroutine confun(n, x, m, g)
    integer :: n, m
    real(wp) :: x(n), g(m)
    g = [x(1)**2 + x(2)**2 + x(3), x(2)**4 + x(4)]
  end subroutine

  subroutine congrd(n, x, count, g)
    integer :: n, count
    real(wp) :: x(n), g(count)
    g = [2*x(1), 2*x(2), 1.0_wp, 4*x(2)**3, 1.0_wp]
  end subroutine
end module

program later_examples
  use, intrinsic :: iso_c_binding, only: c_null_ptr, c_ptr
  use nag_library
  use later_functions
  implicit none
  real(wp), parameter :: none = 1e20_wp
  integer, parameter :: upper_rows(6) = [1, 1, 1, 2, 2, 3], upper_columns(6) = [1, 2, 3, 2, 3, 3]
  type(c_ptr) :: handle
  integer :: ifail, id, n, iuser(1)
  real(wp) :: ruser(1), u(20)

  ifail = 0
  call start(4)
  call e04rgf(handle, 4, [1, 2, 3, 4], ifail)
  call e04rhf(handle, 4, [-none, -none, 0.0_wp, 0.0_wp], spread(none, 1, 4), ifail)
  call e04rjf(handle, 1, [0.0_wp], [none], 2, [1, 1], [1, 2], [2.0_wp, 4.0_wp], id, ifail)
  call e04rkf(handle, 2, [2.0_wp, 4.0_wp], [2.0_wp, 4.0_wp], 5, [1, 1, 1, 2, 2], [1, 2, 3, 2, 4], ifail)
  call e04zmf(handle, 'SSQP Major Iteration Limit = 1', ifail)
  call solve()
  print '(3f12.4)', u([5, 12, 13])

  call start(2)
  call e04zmf(handle, 'Task = Max', ifail)
  call e04ref(handle, 2, [2.0_wp, 4.5_wp], ifail)
  call e04rhf(handle, 2, [0.0_wp, 0.0_wp], [none, 100.0_wp], ifail)
  call e04rjf(handle, 3, spread(-none, 1, 3), [1500.0_wp, 6000.0_wp, 16000.0_wp], 6, [1, 1, 2, 2, 3, 3], &
              [1, 2, 1, 2, 1, 2], [1.2_wp, 3.0_wp, 6.0_wp, 10.0_wp, 40.0_wp, 80.0_wp], id, ifail)
  call solve()
  call nagf_opt_handle_add_vars(handle, 1, n, ifail)
  call e04tdf(handle, 'variable', n, 0.0_wp, 50.0_wp, ifail)
  call e04tef(handle, n, 7.0_wp, ifail)
  call e04tjf(handle, 1, n, 5.0_wp, ifail)
  call e04tjf(handle, 2, n, 12.0_wp, ifail)
  call e04tjf(handle, 3, n, 120.0_wp, ifail)
  call solve()
  id = 0
  call e04rjf(handle, 1, [-none], [100.0_wp], 2, [1, 1], [2, 3], [1.0_wp, 1.0_wp], id, ifail)
  call solve()
  call e04tcf(handle, 'LC', 1, [id], ifail)
  call solve()
  call e04tbf(handle, 'Linear constraint', 1, [id], ifail)
  call solve()

  call start(3)
  id = -1
  call e04rsf(handle, 0.0_wp, 3, [1, 2, 3], [0.847_wp, 0.08_wp, 0.505_wp], 6, upper_rows, upper_columns, &
              [0.493_wp, 0.382_wp, 0.270_wp, 0.475_wp, 0.448_wp, 0.515_wp], id, ifail)
  id = 0
  call e04rsf(handle, 1.276_wp, 3, [3, 1, 2], [0.097_wp, 0.065_wp, 0.428_wp], 6, upper_rows, upper_columns, &
              [0.737_wp, 0.453_wp, 1.002_wp, 0.316_wp, 0.635_wp, 1.590_wp], id, ifail)
  call solve()
  print '(2f12.5)', u(1:2)

  call start(3)
  call e04rhf(handle, 3, spread(-1.0_wp, 1, 3), spread(1.0_wp, 1, 3), ifail)
  call e04rjf(handle, 1, [1.0_wp], [1.0_wp], 3, [1, 1, 1], [1, 2, 3], spread(1.0_wp, 1, 3), id, ifail)
  id = -1
  call e04rtf(handle, 0.0_wp, 3, [1, 2, 3], [0.0986_wp, 0.1844_wp, 0.19_wp], 2, 4, [1, 1, 2, 2], &
              [1, 2, 2, 3], [0.493_wp, 0.382_wp, 0.270_wp, 0.475_wp], id, ifail)
  call solve()
contains
  subroutine start(count)
    integer :: count
    call e04raf(handle, count, ifail)
    call e04zmf(handle, 'Print Level = 0', ifail)
    call e04zmf(handle, 'Stop Tolerance 1 = 1e-9', ifail)
    id = 0
  end subroutine

  subroutine solve()
    integer :: info(100), length
    real(wp) :: x(4), kept(4), rinfo(32), stats(32)
    length = 100
    call e04rwf(handle, 'pinfo', 1, length, info, ifail)
    x = 1
    call e04stf(handle, objfun, objgrd, confun, congrd, e04stz, e04stu, info(1), x, info(11), u, rinfo, &
                stats, iuser, ruser, c_null_ptr, ifail)
    call e04rxf(handle, 'Primal Variables', 1, info(1), kept, ifail)
    print '(i3, 5es16.7)', info(11), rinfo(1), kept(:info(1))
  end subroutine
end program
