! Fortran hosts, one for each argument. Each prints "done" if it gets to its end.
include 'hs71.inc'

module hooks
  use hs71
  implicit none
  logical :: nested = .false.
contains
  subroutine chatter(name)
    character(len=*), intent(in) :: name
    if (name == 'mon') print '(a)', 'host mon'
  end subroutine

  subroutine halt(name)
    character(len=*), intent(in) :: name
    if (name /= 'hess') return
    print '(a)', 'stopping'
    stop 3
  end subroutine

  recursive subroutine nest(name)
    character(len=*), intent(in) :: name
    real(wp) :: answer(5)
    if (nested .or. name /= 'hess') return
    nested = .true.
    answer = solve(define())
    nested = .false.
    print '(a)', 'inner'
  end subroutine
end module

program host
  use, intrinsic :: iso_c_binding, only: c_null_ptr
  use hooks
  implicit none
  character(len=20) :: task, argument
  type(c_ptr) :: handle, handles(8)
  real(wp) :: answer(5), answers(5, 8)
  integer :: ifail, k, unit, codes(8)

  call get_command_argument(1, task)
  call get_command_argument(2, argument)
  ifail = 0
  select case (task)
  case ('ifail')
    read (argument, *) ifail
    print '(a)', 'before'
    call e04raf(handle, -1, ifail)
    print '(i0)', ifail
  case ('error-unit')
    read (argument, *) unit
    open (20, file='errors')
    call x04aaf(1, unit)
    write (20, '(a)') 'before'
    ifail = -1
    call e04raf(handle, -1, ifail)
    write (20, '(a)') 'after'
    ifail = 0
    call e04raf(handle, -1, ifail)
  case ('advisory-unit')
    unit = 21
    open (unit, file='advice')
    call x04abf(1, unit)
    handle = define()
    call e04zmf(handle, 'Print Level = 1', ifail)
    write (unit, '(a)') 'before'
    answer = solve(handle)
    write (unit, '(a)') 'after'
  case ('options-file')
    handle = define()
    call e04zpf(handle, 5, ifail)
    read (5, '(a)') argument
    print '(a)', trim(argument)
    call e04ryf(handle, 6, 'Options', ifail)
  case ('order')
    print '(a)', 'host before'
    handle = define()
    call e04zmf(handle, 'Print Level = 2', ifail)
    hook => chatter
    answer = solve(handle)
    print '(a)', 'host after'
  case ('stop')
    hook => halt
    handle = define()
    call e04zmf(handle, 'Print Level = 2', ifail)
    answer = solve(handle)
  case ('nest')
    hook => nest
    answer = solve(define())
  case ('threads')
    !$omp parallel do num_threads(8) schedule(static, 1)
    do k = 1, 8
      handles(k) = define()
      answers(:, k) = solve(handles(k))
    end do
    if (any(answers /= spread(solve(define()), 2, 8))) error stop 'not the serial result'
    !$omp parallel do num_threads(8) schedule(static, 1) firstprivate(ifail)
    do k = 1, 8
      call e04rzf(handles(9 - k), ifail)
    end do
  case ('race')
    do unit = 1, 30
      call race()
      if (count(codes == 0) /= 1 .or. count(codes == 3) /= 7) error stop 'not one winner'
    end do
  end select
  print '(a)', 'done'

contains

  ! Patterns long enough for numpy to let go of the GIL between the check and the change.
  subroutine race()
    integer, allocatable :: diagonal(:)
    allocate (diagonal(50000))
    do k = 1, size(diagonal)
      diagonal(k) = mod(k*7919, size(diagonal)) + 1
    end do
    call e04raf(handle, size(diagonal), ifail)
    call e04rgf(handle, 1, [1], ifail)
    codes = 1
    !$omp parallel do num_threads(8) schedule(static, 1)
    do k = 1, 8
      call e04rlf(handle, -mod(k, 2), size(diagonal), diagonal, diagonal, codes(k))
    end do
    call e04rzf(handle, ifail)
  end subroutine
end program
