C     Hock and Schittkowski's problem 71 by E04UCF, as an old program
C     calls it: in fixed form, and without the module.
C
C       minimise    x1 x4 (x1 + x2 + x3) + x3,   with 1 <= x <= 5,
C       subject to  x1 + x2 + x3 + x4 <= 20,
C                   x1**2 + x2**2 + x3**2 + x4**2 <= 40,
C                   x1 x2 x3 x4 >= 25.
C
C       gfortran hs71_e04ucf.f $(e04compat config --libs) && ./a.out
      PROGRAM HS71
      INTEGER N, NCLIN, NCNLN, NROWS, LIWORK, LWORK
      PARAMETER (N=4, NCLIN=1, NCNLN=2, NROWS=7, LIWORK=17, LWORK=185)
      INTEGER ITER, IFAIL, ISTATE(NROWS), IWORK(LIWORK), IUSER(1)
      DOUBLE PRECISION A(NCLIN,N), BL(NROWS), BU(NROWS), C(NCNLN),
     +                 CJAC(NCNLN,N), CLAMDA(NROWS), OBJF, OBJGRD(N),
     +                 R(N,N), X(N), WORK(LWORK), RUSER(1)
      EXTERNAL CONFUN, OBJFUN
      DATA A /4*1D0/, X /1D0, 5D0, 5D0, 1D0/
      DATA BL /4*1D0, -1D25, -1D25, 25D0/
      DATA BU /4*5D0, 20D0, 40D0, 1D25/
C
      IFAIL = 0
      CALL E04UCF(N, NCLIN, NCNLN, NCLIN, NCNLN, N, A, BL, BU, CONFUN,
     +            OBJFUN, ITER, ISTATE, C, CJAC, CLAMDA, OBJF, OBJGRD,
     +            R, X, IWORK, LIWORK, WORK, LWORK, IUSER, RUSER, IFAIL)
      WRITE (*, '(/A, 7I3)') ' ISTATE', ISTATE
      END
C
      SUBROUTINE OBJFUN(MODE, N, X, OBJF, OBJGRD, NSTATE, IUSER, RUSER)
      INTEGER MODE, N, NSTATE, IUSER(*)
      DOUBLE PRECISION X(N), OBJF, OBJGRD(N), RUSER(*), S
      S = X(1) + X(2) + X(3)
      IF (MODE .NE. 1) OBJF = X(1)*X(4)*S + X(3)
      IF (MODE .EQ. 0) RETURN
      OBJGRD(1) = X(4)*(X(1) + S)
      OBJGRD(2) = X(1)*X(4)
      OBJGRD(3) = X(1)*X(4) + 1
      OBJGRD(4) = X(1)*S
      END
C
      SUBROUTINE CONFUN(MODE, NCNLN, N, LDCJ, NEEDC, X, C, CJAC, NSTATE,
     +                  IUSER, RUSER)
      INTEGER MODE, NCNLN, N, LDCJ, NEEDC(NCNLN), NSTATE, IUSER(*), J
      DOUBLE PRECISION X(N), C(NCNLN), CJAC(LDCJ,N), RUSER(*)
      C(1) = X(1)**2 + X(2)**2 + X(3)**2 + X(4)**2
      C(2) = X(1)*X(2)*X(3)*X(4)
      DO 10 J = 1, N
         CJAC(1,J) = 2*X(J)
         CJAC(2,J) = C(2)/X(J)
   10 CONTINUE
      END
