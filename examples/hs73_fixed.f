C     Hock and Schittkowski's problem 73 in fixed form, with no module.
C     See hs73.f90 for the problem. Here the objective is declared
C     nonlinear, and one Hessian pattern covers the Lagrangian.
C
C       gfortran hs73_fixed.f $(e04compat config --libs) && ./a.out
C
      PROGRAM HS73
      IMPLICIT NONE
      EXTERNAL OBJFUN, OBJGRD, CONFUN, CONGRD, HESS, E04STU
      INTEGER*8 HANDLE, CPUSER
      DOUBLE PRECISION XL(4), XU(4), BL(2), BU(2), GL(1), GU(1), B(8)
      DOUBLE PRECISION X(4), U(14), RINFO(32), STATS(32), RUSER(12)
      INTEGER IROWB(8), ICOLB(8), IROWH(10), ICOLH(10), IUSER(1)
      INTEGER I, J, K, IDLC, IFAIL
      DATA X/4*1D0/, XL/4*0D0/, XU/4*1D20/, GL/21D0/, GU/1D20/
      DATA BL/5D0, 1D0/, BU/1D20, 1D0/, CPUSER/0/
      DATA IROWB/4*1, 4*2/, ICOLB/1, 2, 3, 4, 1, 2, 3, 4/
      DATA B/2.3D0, 5.6D0, 11.1D0, 1.3D0, 4*1D0/
C     The costs, means and variances reach the routines in RUSER.
      DATA RUSER/24.55D0, 26.75D0, 39D0, 40.5D0,
     &           12D0, 11.9D0, 41.8D0, 52.1D0,
     &           0.28D0, 0.19D0, 20.5D0, 0.62D0/
C
      K = 0
      DO 20 I = 1, 4
         DO 10 J = I, 4
            K = K + 1
            IROWH(K) = I
            ICOLH(K) = J
   10    CONTINUE
   20 CONTINUE
C
      IFAIL = 0
      IDLC = 0
      CALL E04RAF(HANDLE, 4, IFAIL)
      CALL E04RGF(HANDLE, 4, ICOLB, IFAIL)
      CALL E04RHF(HANDLE, 4, XL, XU, IFAIL)
      CALL E04RJF(HANDLE, 2, BL, BU, 8, IROWB, ICOLB, B, IDLC, IFAIL)
      CALL E04RKF(HANDLE, 1, GL, GU, 4, IROWB, ICOLB, IFAIL)
      CALL E04RLF(HANDLE, -1, 10, IROWH, ICOLH, IFAIL)
      CALL E04ZMF(HANDLE, 'Stop Tolerance 1 = 2.5D-8', IFAIL)
      CALL E04ZMF(HANDLE, 'Print Level = 0', IFAIL)
      CALL E04STF(HANDLE, OBJFUN, OBJGRD, CONFUN, CONGRD, HESS, E04STU,
     &            4, X, 14, U, RINFO, STATS, IUSER, RUSER, CPUSER,
     &            IFAIL)
      CALL E04RZF(HANDLE, IFAIL)
C
      WRITE (6, 90) 'x         ', X
      WRITE (6, 90) 'lower U   ', (U(I), I = 1, 14, 2)
      WRITE (6, 90) 'upper U   ', (U(I), I = 2, 14, 2)
      WRITE (6, '(A, 1PE15.7)') 'objective ', RINFO(1)
      WRITE (6, '(A, I3)') 'iterations', NINT(STATS(1))
   90 FORMAT (A, 1P, 7E14.6)
      END
C
      SUBROUTINE OBJFUN(N, X, FX, INFORM, IUSER, RUSER, CPUSER)
      INTEGER N, INFORM, IUSER(*)
      INTEGER*8 CPUSER
      DOUBLE PRECISION X(N), FX, RUSER(*), F06EAF
      FX = F06EAF(N, RUSER, 1, X, 1)
      END
C
      SUBROUTINE OBJGRD(N, X, NNZFD, FDX, INFORM, IUSER, RUSER, CPUSER)
      INTEGER N, NNZFD, INFORM, IUSER(*), I
      INTEGER*8 CPUSER
      DOUBLE PRECISION X(N), FDX(NNZFD), RUSER(*)
      DO 10 I = 1, N
         FDX(I) = RUSER(I)
   10 CONTINUE
      END
C
      DOUBLE PRECISION FUNCTION ROOT(X, VAR)
      DOUBLE PRECISION X(4), VAR(4)
      ROOT = SQRT(VAR(1)*X(1)**2 + VAR(2)*X(2)**2 + VAR(3)*X(3)**2
     &            + VAR(4)*X(4)**2)
      END
C
      SUBROUTINE CONFUN(N, X, NCNLN, GX, INFORM, IUSER, RUSER, CPUSER)
      INTEGER N, NCNLN, INFORM, IUSER(*)
      INTEGER*8 CPUSER
      DOUBLE PRECISION X(N), GX(NCNLN), RUSER(*), F06EAF, ROOT
      GX(1) = F06EAF(N, RUSER(5), 1, X, 1) - 1.645D0*ROOT(X, RUSER(9))
      END
C
      SUBROUTINE CONGRD(N, X, NNZGD, GDX, INFORM, IUSER, RUSER, CPUSER)
      INTEGER N, NNZGD, INFORM, IUSER(*), I
      INTEGER*8 CPUSER
      DOUBLE PRECISION X(N), GDX(NNZGD), RUSER(*), ROOT
      DO 10 I = 1, N
         GDX(I) = RUSER(4+I) - 1.645D0*RUSER(8+I)*X(I)/ROOT(X, RUSER(9))
   10 CONTINUE
      END
C
      SUBROUTINE HESS(N, X, NCNLN, IDF, SIGMA, LAMBDA, NNZH, HX, INFORM,
     &                IUSER, RUSER, CPUSER)
      INTEGER N, NCNLN, IDF, NNZH, INFORM, IUSER(*), I, J, K
      INTEGER*8 CPUSER
      DOUBLE PRECISION X(N), SIGMA, LAMBDA(NCNLN), HX(NNZH), RUSER(*)
      DOUBLE PRECISION R, ROOT
      R = ROOT(X, RUSER(9))
      K = 0
      DO 20 I = 1, N
         DO 10 J = I, N
            K = K + 1
            HX(K) = RUSER(8+I)*X(I)*RUSER(8+J)*X(J)/R**3
            IF (I .EQ. J) HX(K) = HX(K) - RUSER(8+I)/R
            HX(K) = LAMBDA(1)*1.645D0*HX(K)
   10    CONTINUE
   20 CONTINUE
      END
