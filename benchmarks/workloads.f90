! The benchmark's problems. Both drivers get the same arrays and the same routines.
module workloads
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: workload_create

  integer, parameter :: wp = c_double
  real(wp), parameter :: none = 1.0e20_wp

  ! As in workload.h.
  type, bind(c) :: workload
    integer(c_int) :: n, m, jacobian_count, hessian_count
    type(c_ptr) :: x, xl, xu, gl, gu, jacobian_rows, jacobian_columns, rows, columns, starts
    type(c_funptr) :: objfun, objgrd, confun, congrd, hess
  end type

  integer, parameter :: elliptic = 0, oscillator = 1, dense = 2, hs71 = 3, beam = 4
  integer :: which, k
  real(wp) :: h
  real(wp), allocatable, target :: x0(:), xl(:), xu(:), gl(:), gu(:), goal(:), offset(:)
  ! ROWS and COLUMNS hold the Lagrangian's pattern. For the oscillator there follows one
  ! pattern for each function: function IDF has the entries after STARTS(IDF), up to the next.
  integer, allocatable, target :: jrows(:), jcolumns(:), rows(:), columns(:), starts(:)

contains

  ! Elliptic: distributed control of -laplace(y) - y + y**3 = u on a K by K grid, with
  !   y <= 0.185 and 1.5 <= u <= 4.5 (Maurer and Mittelmann's first example).
  ! Oscillator: steer p' = q, q' = -p + q (1.4 - 0.14 q**2) + 4 u from (-5, -5), with |u| <= 1,
  !   minimising the integral of p**2 + u**2 over 4.5 seconds, by K trapezoidal steps.
  ! Dense: fit K bounded values to noisy differences between every pair, within a ball.
  ! Beam: bend a clamped beam with x' = sin t, t' = u, |x| <= 0.05 and |t| <= 1, minimising
  !   the integral of u**2 + 350 cos t along its unit length, by K trapezoidal steps.
  subroutine workload_create(number, extent, w) bind(c)
    integer(c_int), value :: number, extent
    type(workload), intent(out) :: w
    integer :: i, j

    which = number
    k = extent
    starts = [0]
    select case (which)
    case (elliptic)
      h = 1.0_wp/(k + 1)
      goal = [((1 + 2*(i*h*(i*h - 1) + j*h*(j*h - 1)), i = 1, k), j = 1, k)]
      xl = [spread(-none, 1, k*k), spread(1.5_wp, 1, k*k)]
      xu = [spread(0.185_wp, 1, k*k), spread(4.5_wp, 1, k*k)]
      x0 = [spread(0.0_wp, 1, k*k), spread(3.0_wp, 1, k*k)]
      gl = spread(0.0_wp, 1, k*k)
      gu = gl
      call elliptic_pattern()
      rows = [(i, i = 1, 2*k*k)]
      columns = rows
    case (oscillator)  ! The variables are p, q, u at each time.
      h = 4.5_wp/k
      xl = [(-none, -none, -1.0_wp, i = 0, k)]
      xu = -xl
      xl(1:2) = -5
      xu(1:2) = -5
      x0 = [(-5.0_wp, -5.0_wp, 0.0_wp, i = 0, k)]
      gl = spread(0.0_wp, 1, 2*k)
      gu = gl
      jrows = [(spread(2*i + 1, 1, 4), spread(2*i + 2, 1, 6), i = 0, k - 1)]
      jcolumns = [(3*i + [1, 2, 4, 5, 1, 2, 3, 4, 5, 6], i = 0, k - 1)]
      rows = [(i, i = 1, 3*k + 3), (3*i + [1, 3], i = 0, k), (3*i + [2, 2, 5], i = 0, k - 1)]
      columns = rows
      starts = [3*k + 3, 5*k + 5, (5*k + 5 + 3*i + [1, 3], i = 0, k - 1)]
    case (dense)
      xl = spread(-1.0_wp, 1, k)
      xu = -xl
      x0 = 0*xl
      gl = [-none]
      gu = [0.3_wp*k]
      jrows = spread(1, 1, k)
      jcolumns = [(i, i = 1, k)]
      rows = [jcolumns, ((i, j = i + 1, k), i = 1, k)]
      columns = [jcolumns, ((j, j = i + 1, k), i = 1, k)]
      offset = 2*(sin(1.0_wp*rows) - sin(1.0_wp*columns)) + sin(1.0_wp*rows*columns)
    case (hs71)
      x0 = [1, 5, 5, 1]
      xl = [1, 1, 1, 1]
      xu = 5*xl
      gl = [25, 40]
      gu = [none, 40.0_wp]
      jrows = [1, 1, 1, 1, 2, 2, 2, 2]
      jcolumns = [1, 2, 3, 4, 1, 2, 3, 4]
      rows = [1, 2, 3, 4, 1, 1, 1, 2, 2, 3]
      columns = [1, 2, 3, 4, 2, 3, 4, 3, 4, 4]
    case (beam)  ! The variables are x, t, u at each point.
      h = 1.0_wp/k
      xu = [(0.05_wp, 1.0_wp, none, i = 0, k)]
      xu([1, 2, 3*k + 1, 3*k + 2]) = 0
      xl = -xu
      x0 = [(0.05_wp*cos(i*h)*[1, 1, 0], i = 0, k)]
      gl = spread(0.0_wp, 1, 2*k)
      gu = gl
      jrows = [(spread(i, 1, 4), i = 1, 2*k)]
      jcolumns = [(3*i + [1, 2, 4, 5, 2, 3, 5, 6], i = 0, k - 1)]
      rows = [(3*i + [2, 3], i = 0, k)]
      columns = rows
    end select
    w = workload(size(x0), size(gl), size(jrows), merge(starts(1), size(rows), starts(1) > 0), &
                 c_loc(x0), c_loc(xl), c_loc(xu), c_loc(gl), c_loc(gu), c_loc(jrows), &
                 c_loc(jcolumns), c_loc(rows), c_loc(columns), c_loc(starts), c_funloc(objfun), &
                 c_funloc(objgrd), c_funloc(confun), c_funloc(congrd), c_funloc(hess))
  end subroutine

  ! The states, then the controls, then each pair of neighbours both ways.
  subroutine elliptic_pattern()
    integer, allocatable :: nodes(:), first(:), second(:)
    integer :: i

    allocate (nodes, source=[(i, i = 1, k*k)])
    first = [pack(nodes, mod(nodes, k) /= 0), nodes(:k*k - k)]
    second = [pack(nodes, mod(nodes, k) /= 0) + 1, nodes(:k*k - k) + k]
    jrows = [nodes, nodes, first, second]
    jcolumns = [nodes, nodes + k*k, second, first]
  end subroutine

  ! The routines leave out IUSER, RUSER and CPUSER, which come last and are not needed.
  subroutine objfun(n, x, f) bind(c, name='')
    integer(c_int) :: n
    real(wp) :: x(n), f
    integer :: e

    select case (which)
    case (elliptic)
      f = h*h/2*(sum((x(:k*k) - goal)**2) + 0.001_wp*sum(x(k*k + 1:)**2))
    case (oscillator)
      f = h*(sum(x(1::3)**2) + sum(x(3::3)**2))
    case (dense)
      f = 0
      do e = n + 1, size(rows)
        f = f + sqrt(1 + (x(rows(e)) - x(columns(e)) - offset(e))**2)/n
      end do
    case (hs71)
      f = x(1)*x(4)*sum(x(1:3)) + x(3)
    case (beam)
      f = sum(trapezoid()*(x(3::3)**2 + 350*cos(x(2::3))))
    end select
  end subroutine

  subroutine objgrd(n, x, count, g) bind(c, name='')
    integer(c_int) :: n, count
    real(wp) :: x(n), g(count), r
    integer :: e

    select case (which)
    case (elliptic)
      g(:k*k) = h*h*(x(:k*k) - goal)
      g(k*k + 1:) = h*h*0.001_wp*x(k*k + 1:)
    case (oscillator)
      g = 2*h*x
      g(2::3) = 0
    case (dense)
      g = 0
      do e = n + 1, size(rows)
        r = x(rows(e)) - x(columns(e)) - offset(e)
        r = r/sqrt(1 + r*r)/n
        g(rows(e)) = g(rows(e)) + r
        g(columns(e)) = g(columns(e)) - r
      end do
    case (hs71)
      g = [x(4)*(x(1) + sum(x(1:3))), x(1)*x(4), x(1)*x(4) + 1, x(1)*sum(x(1:3))]
    case (beam)
      g(1::3) = 0
      g(2::3) = -350*trapezoid()*sin(x(2::3))
      g(3::3) = 2*trapezoid()*x(3::3)
    end select
  end subroutine

  subroutine confun(n, x, m, g) bind(c, name='')
    integer(c_int) :: n, m
    real(wp) :: x(n), g(m)
    integer :: e

    select case (which)
    case (elliptic)
      g = 4*x(:m) + h*h*(x(:m)**3 - x(:m) - x(m + 1:))
      do e = 2*m + 1, size(jrows)
        g(jrows(e)) = g(jrows(e)) - x(jcolumns(e))
      end do
    case (oscillator)
      associate (p => x(1::3), q => x(2::3), u => x(3::3))
        associate (a => -p + q*(1.4_wp - 0.14_wp*q**2) + 4*u)
          g(1::2) = p(2:) - p(:k) - h/2*(q(2:) + q(:k))
          g(2::2) = q(2:) - q(:k) - h/2*(a(2:) + a(:k))
        end associate
      end associate
    case (dense)
      g = sum(x**2)
    case (hs71)
      g = [product(x), sum(x**2)]
    case (beam)
      associate (y => x(1::3), t => x(2::3), u => x(3::3))
        g(1::2) = y(2:) - y(:k) - h/2*(sin(t(2:)) + sin(t(:k)))
        g(2::2) = t(2:) - t(:k) - h/2*(u(2:) + u(:k))
      end associate
    end select
  end subroutine

  subroutine congrd(n, x, count, g) bind(c, name='')
    integer(c_int) :: n, count
    real(wp) :: x(n), g(count), slope(2)
    integer :: i

    select case (which)
    case (elliptic)
      g(:k*k) = 4 + h*h*(3*x(:k*k)**2 - 1)
      g(k*k + 1:2*k*k) = -h*h
      g(2*k*k + 1:) = -1
    case (oscillator)
      do i = 0, k - 1
        slope = h/2*(1.4_wp - 0.42_wp*x(3*i + [2, 5])**2)
        g(10*i + 1:10*i + 10) = [-1.0_wp, -h/2, 1.0_wp, -h/2, &
                                 h/2, -1 - slope(1), -2*h, h/2, 1 - slope(2), -2*h]
      end do
    case (dense)
      g = 2*x
    case (hs71)
      g = [product(x)/x, 2*x]
    case (beam)
      do i = 0, k - 1
        slope = h/2*cos(x(3*i + [2, 5]))
        g(8*i + 1:8*i + 8) = [-1.0_wp, -slope(1), 1.0_wp, -slope(2), -1.0_wp, -h/2, 1.0_wp, -h/2]
      end do
    end select
  end subroutine

  subroutine hess(n, x, m, idf, sigma, lambda, count, hx) bind(c, name='')
    integer(c_int) :: n, m, idf, count
    real(wp) :: x(n), sigma, lambda(m), hx(count), r
    integer :: e

    select case (which)
    case (elliptic)
      hx(:m) = h*h*(sigma + 6*lambda*x(:m))
      hx(m + 1:) = h*h*sigma*0.001_wp
    case (oscillator)
      if (idf < 0) then
        hx = 2*h*sigma
        hx(2::3) = 0
        hx(2:n - 3:3) = lambda(2::2)
        hx(5::3) = hx(5::3) + lambda(2::2)
        hx(2::3) = hx(2::3)*0.42_wp*h*x(2::3)
      else if (idf == 0) then
        hx = 2*h
      else if (mod(idf, 2) == 1) then
        hx = 0
      else
        hx = 0.42_wp*h*x(3*(idf/2 - 1) + [2, 5])
      end if
    case (dense)
      hx(:n) = 2*lambda(1)
      do e = n + 1, count
        r = 1 + (x(rows(e)) - x(columns(e)) - offset(e))**2
        hx(e) = -sigma/(r*sqrt(r))/n
        hx(rows(e)) = hx(rows(e)) - hx(e)
        hx(columns(e)) = hx(columns(e)) - hx(e)
      end do
    case (hs71)
      hx(1:4) = 2*lambda(2)
      hx(5:) = lambda(1)*[x(3)*x(4), x(2)*x(4), x(2)*x(3), x(1)*x(4), x(1)*x(3), x(1)*x(2)]
      hx([1, 5, 6, 7, 9, 10]) = hx([1, 5, 6, 7, 9, 10]) &
                                + sigma*[2*x(4), x(4), x(4), x(1) + sum(x(1:3)), x(1), x(1)]
    case (beam)
      hx(1::2) = h/2*([lambda(1::2), 0.0_wp] + [0.0_wp, lambda(1::2)])*sin(x(2::3)) &
                 - 350*sigma*trapezoid()*cos(x(2::3))
      hx(2::2) = 2*sigma*trapezoid()
    end select
  end subroutine

  pure function trapezoid() result(weights)
    real(wp) :: weights(k + 1)

    weights = h
    weights([1, k + 1]) = h/2
  end function
end module
