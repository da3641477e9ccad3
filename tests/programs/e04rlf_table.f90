! Provoke each row of E04RLF's IFAIL table. Every case prints its name, the message, and IFAIL.
program table
  use, intrinsic :: iso_c_binding
  use nag_library
  implicit none
  type(c_ptr) :: h, stale
  integer :: ifail, iuser(1), lowest
  real(nag_wp) :: x(3), u(1), rinfo(32), stats(32), ruser(1)

  lowest = -huge(1)
  lowest = lowest - 1
  call try('null', c_null_ptr, 0, [1], [1])
  call try('garbage', transfer(123456789_c_intptr_t, h), 0, [1], [1])
  call fresh(.true., .true.)
  stale = h
  call e04rzf(h, ifail)
  call fresh(.true., .true.)
  call try('freed', stale, 0, [1], [1])

  call fresh(.false., .false.)
  call try('nothing nonlinear', h, -1, [1], [1])
  call e04stf(h, e04stv, e04stw, e04stx, e04sty, e04stz, e04stu, 3, x, 0, u, rinfo, stats, &
              iuser, ruser, c_null_ptr, ifail)
  call try('solved', h, -1, [1], [1])
  call fresh(.false., .true.)
  call try('objective not nonlinear', h, 0, [1], [1])

  call fresh(.true., .true.)
  call try('no entries', h, 0, [integer ::], [integer ::])
  call try('idf too small', h, -2, [1], [1])
  call try('idf too large', h, 3, [1], [1])
  call try('row zero', h, 0, [1, 0], [1, 1])
  call try('row n+1', h, 0, [4], [4])
  call try('row lowest', h, 0, [lowest], [1])
  call try('row highest', h, 0, [huge(1)], [1])
  call try('column zero', h, 0, [1], [0])
  call try('column n+1', h, 0, [1, 1, 1], [1, 2, 4])
  call try('column lowest', h, 0, [1], [lowest])
  call try('column highest', h, 0, [1], [huge(1)])
  call try('lower triangle', h, 0, [1, 3], [1, 2])
  call try('repeat', h, 0, [2, 1, 2], [3, 1, 3])
  call try('any order', h, 2, [3, 1, 2, 1], [3, 3, 2, 1])
  call try('objective', h, 0, [1], [1])
  call try('twice', h, 2, [1], [1])
  call try('lagrangian after one', h, -1, [1], [1])
  call fresh(.true., .true.)
  call try('lagrangian', h, -1, [1], [1])
  call try('one after lagrangian', h, 1, [1], [1])
  call try('lagrangian twice', h, -1, [1], [1])

contains

  subroutine fresh(objective, constraints)
    logical, intent(in) :: objective, constraints
    ifail = 0
    x = 0
    call e04raf(h, 3, ifail)
    call e04zmf(h, 'Print Level = 0', ifail)
    if (objective) call e04rgf(h, 1, [1], ifail)
    if (constraints) call e04rkf(h, 2, x, x, 2, [1, 2], [1, 2], ifail)
  end subroutine

  subroutine try(name, handle, idf, rows, columns)
    character(len=*), intent(in) :: name
    type(c_ptr), intent(in) :: handle
    integer, intent(in) :: idf, rows(:), columns(:)
    integer :: code
    print '(2a)', '# ', name
    code = -1
    call nagf_opt_handle_set_nlnhess(handle, idf, size(rows), rows, columns, code)
    print '(i0)', code
  end subroutine
end program
