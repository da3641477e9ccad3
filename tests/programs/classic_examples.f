C     Hock and Schittkowski's problem 57 by each least-squares routine,
C     and Powell's quartic by each easy one, in the least workspaces.
      PROGRAM CLASSC
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION A(1,2), BL(4), BU(4), C(1), CJAC(1,2), F(44), G(4),
     +   FJAC(44,2), CLAMDA(4), R(2,2), X(4), W(306), ISTATE(4), IW(9),
     +   IU(1), RU(1), IWSAV(610), RWSAV(475)
      LOGICAL LWSAV(120)
      CHARACTER*80 CWSAV(1)
      COMMON /OBS/ T(44), Y(44)
      EXTERNAL CONFUN, FITS, FITN, FITP, POWEL1, POWEL2, HS57
C
      CALL E04URF('Nolist')
      CALL E04URF('Print Level 0')
      IFAIL = 0
      CALL E04WBF('E04USA', CWSAV, 1, LWSAV, 120, IWSAV, 610, RWSAV,
     +            475, IFAIL)
      DO 10 K = 1, 5
         IU(1) = K
         A = 1
         BL = (/0.4D0, -4D0, 1D0, 0.09D0/)
         BU = 1D25
         X(1:2) = (/0.4D0, 0D0/)
         IF (K .EQ. 5) CALL E04URA('Derivative Level = 0', LWSAV, IWSAV,
     +                             RWSAV, INFORM)
         IF (K .EQ. 1) CALL E04USF(44, 2, 1, 1, 1, 1, 44, 2, A, BL, BU,
     +      Y, CONFUN, FITS, ITER, ISTATE, C, CJAC, F, FJAC, CLAMDA,
     +      OBJF, R, X, IW, 9, W, 306, IU, RU, IFAIL)
         IF (K .EQ. 2) CALL E04UNF(44, 2, 1, 1, 1, 1, 44, 2, A, BL, BU,
     +      Y, CONFUN, FITN, ITER, ISTATE, C, CJAC, F, FJAC, CLAMDA,
     +      OBJF, R, X, IW, 9, W, 306, IU, RU, IFAIL)
         IF (K .EQ. 3) CALL E04UPF(44, 2, 1, 1, 1, 1, 44, 2, A, BL, BU,
     +      CONFUN, FITP, ITER, ISTATE, C, CJAC, F, FJAC, CLAMDA,
     +      OBJF, R, X, IW, 9, W, 306, IU, RU, IFAIL)
         IF (K .GE. 4) CALL E04USA(44, 2, 1, 1, 1, 1, 44, 2, A, BL, BU,
     +      Y, CONFUN, FITS, ITER, ISTATE, C, CJAC, F, FJAC, CLAMDA,
     +      OBJF, R, X, IW, 9, W, 306, IU, RU, LWSAV, IWSAV, RWSAV,
     +      IFAIL)
         IF (K .EQ. 3) F = F + Y
         WRITE (*, '(F9.6, F8.5, F11.8, 4I2, F9.6, 2F7.4)') X(1:2),
     +      OBJF, ISTATE, CLAMDA(4), F(1), FJAC(44,1)
   10 CONTINUE
C
      DO 20 K = 1, 3
         BL = (/1D0, -2D0, -1D6, 1D0/)
         BU = (/3D0, 0D0, 1D6, 3D0/)
         X = (/3D0, -1D0, 0D0, 1D0/)
         G = 0
         IW = 0
         IF (K .EQ. 1) CALL E04JYF(4, 0, POWEL1, BL, BU, X, OBJF, IW, 6,
     +                             W, 54, IU, RU, IFAIL)
         IF (K .EQ. 1) G = W(1:4)
         IF (K .EQ. 2) CALL E04KYF(4, 0, POWEL2, BL, BU, X, OBJF, G, IW,
     +                             6, W, 46, IU, RU, IFAIL)
         IF (K .EQ. 3) CALL E04KZF(4, 0, POWEL2, BL, BU, X, OBJF, G, IW,
     +                             6, W, 44, IU, RU, IFAIL)
         WRITE (*, '(5F8.4, 4F7.3, 5I3)') X, OBJF, ABS(G), IW(1:5)
   20 CONTINUE
      END
C
      BLOCK DATA HS57
      DOUBLE PRECISION T, Y
      COMMON /OBS/ T(44), Y(44)
      DATA T /2*8D0, 4*10D0, 4*12D0, 3*14D0, 3*16D0, 2*18D0, 3*20D0,
     +   3*22D0, 3*24D0, 3*26D0, 2*28D0, 3*30D0, 2*32D0, 34D0, 2*36D0,
     +   2*38D0, 40D0, 42D0/
      DATA Y /.49D0, .49D0, .48D0, .47D0, .48D0, .47D0, .46D0, .46D0,
     +   .45D0, .43D0, .45D0, .43D0, .43D0, .44D0, .43D0, .43D0, .46D0,
     +   .45D0, .42D0, .42D0, .43D0, .41D0, .41D0, .40D0, .42D0, .40D0,
     +   .40D0, .41D0, .40D0, .41D0, .41D0, .40D0, .40D0, .40D0, .38D0,
     +   .41D0, .40D0, .40D0, .41D0, .38D0, .40D0, .40D0, .39D0, .39D0/
      END
C
      SUBROUTINE FITN(MODE, M, N, LDFJ, X, F, FJAC, NSTATE, IU, RU)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(N), F(M), FJAC(LDFJ,N), IU(*), RU(*)
      COMMON /OBS/ T(44), Y(44)
      DO 10 I = 1, M
         E = EXP(-X(2)*(T(I) - 8))
         F(I) = X(1) + (0.49D0 - X(1))*E
         FJAC(I,1) = 1 - E
         IF (MODE .EQ. 2) FJAC(I,2) = (X(1) - 0.49D0)*(T(I) - 8)*E
   10 CONTINUE
      END
C
C     For the fifth solve it leaves the second column to be differenced.
      SUBROUTINE FITS(MODE, M, N, LDFJ, NEEDFI, X, F, FJAC, NSTATE, IU,
     +                RU)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(N), F(M), FJAC(LDFJ,N), IU(*), RU(*)
      IF (NEEDFI .EQ. 0 .OR. (NEEDFI .GT. 0 .AND. MODE .NE. 0)) STOP 1
      IF (IU(1) .EQ. 5) MODE = 0
      CALL FITN(MODE, M, N, LDFJ, X, F, FJAC, NSTATE, IU, RU)
      END
C
      SUBROUTINE FITP(MODE, M, N, LDFJ, X, F, FJAC, NSTATE, IU, RU)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(N), F(M), FJAC(LDFJ,N), IU(*), RU(*)
      COMMON /OBS/ T(44), Y(44)
      CALL FITN(MODE, M, N, LDFJ, X, F, FJAC, NSTATE, IU, RU)
      F = F - Y
      END
C
      SUBROUTINE CONFUN(MODE, M, N, LDCJ, NEEDC, X, C, CJAC, NSTATE, IU,
     +                  RU)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION NEEDC(M), X(N), C(M), CJAC(LDCJ,N), IU(*), RU(*)
      IF (NEEDC(1) .LE. 0) RETURN
      C(1) = X(2)*(0.49D0 - X(1))
      CJAC(1,1:2) = (/-X(2), 0.49D0 - X(1)/)
      END
C
      SUBROUTINE POWEL2(N, X, F, G, IU, RU)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(N), G(N), IU(*), RU(*)
      A = X(1) + 10*X(2)
      B = X(3) - X(4)
      C = X(2) - 2*X(3)
      D = X(1) - X(4)
      F = A**2 + 5*B**2 + C**4 + 10*D**4
      G = (/2*A + 40*D**3, 20*A + 4*C**3, 10*B - 8*C**3,
     +      -10*B - 40*D**3/)
      END
C
      SUBROUTINE POWEL1(N, X, F, IU, RU)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(N), G(4), IU(*), RU(*)
      CALL POWEL2(N, X, F, G, IU, RU)
      END
