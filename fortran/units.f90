! All of the library's input and output on Fortran units.
!
! Unit numbers belong to a Fortran run-time. A program built by another compiler than the
! library's can compile this file too: its copies of these routines then replace the
! library's, and the library reads and writes that program's own units.

! Write a line, as several records if the unit's RECL is short, and flush it.
! Returns zero on success.
recursive function e04compat_unit_write(unit, text, length) result(status) bind(c)
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_ptr
  implicit none
  integer(c_int), value :: unit, length
  type(c_ptr), value :: text
  integer(c_int) :: status
  character(len=length), pointer :: record
  integer :: width, first

  call c_f_pointer(text, record)
  inquire (unit=unit, recl=width, iostat=status)
  if (status /= 0 .or. width < 1 .or. width > length) width = max(length, 1)
  do first = 1, max(length, 1), width
    write (unit, '(a)', iostat=status) record(first:min(first + width - 1, length))
    if (status /= 0) return
  end do
  flush (unit, iostat=status)
end function e04compat_unit_write

! Read up to CAPACITY characters of the current record. The result is an `enum reading`.
recursive function e04compat_unit_read(unit, text, capacity, length) result(reading) bind(c)
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_ptr
  implicit none
  integer(c_int), value :: unit, capacity
  type(c_ptr), value :: text
  integer(c_int), intent(out) :: length
  integer(c_int) :: reading
  integer(c_int), parameter :: line_goes_on = 0, line_ended = 1, file_ended = 2, &
    read_failed = 3, unit_not_open = 4
  character(len=capacity), pointer :: piece
  integer :: status
  logical :: opened

  length = 0
  ! Reading a unit that is not open would create a file named after it.
  inquire (unit=unit, opened=opened, iostat=status)
  reading = unit_not_open
  if (status /= 0) return
  if (.not. opened) return

  call c_f_pointer(text, piece)
  read (unit, '(a)', advance='no', size=length, iostat=status) piece
  if (status == 0) then
    reading = line_goes_on
  else if (is_iostat_eor(status)) then
    reading = line_ended
  else if (is_iostat_end(status)) then
    reading = file_ended
  else
    reading = read_failed
  end if
end function e04compat_unit_read

! Connect a unit: MODE 0 reads, 1 writes afresh, 2 appends. Returns zero on success, and
! otherwise leaves the run-time's reason in the CAPACITY characters at CAUSE.
recursive function e04compat_unit_open(unit, path, length, mode, cause, capacity) &
    result(status) bind(c)
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_ptr
  implicit none
  integer(c_int), value :: unit, length, mode, capacity
  type(c_ptr), value :: path, cause
  integer(c_int) :: status
  character(len=length), pointer :: name
  character(len=capacity), pointer :: message
  integer :: connected

  call c_f_pointer(path, name)
  call c_f_pointer(cause, message)
  message = ''
  ! OPEN cannot change the mode of a connection that stands.
  inquire (file=name, number=connected, iostat=status)
  if (status == 0 .and. connected == unit) close (unit, iostat=status)

  select case (mode)
  case (0)
    open (unit, file=name, action='read', status='old', iostat=status, iomsg=message)
  case (1)
    open (unit, file=name, action='write', status='replace', iostat=status, iomsg=message)
  case default
    open (unit, file=name, action='write', position='append', iostat=status, iomsg=message)
  end select
end function e04compat_unit_open

! Close a unit. Returns zero on success.
recursive function e04compat_unit_close(unit) result(status) bind(c)
  use, intrinsic :: iso_c_binding, only: c_int
  implicit none
  integer(c_int), value :: unit
  integer(c_int) :: status

  close (unit, iostat=status)
end function e04compat_unit_close
