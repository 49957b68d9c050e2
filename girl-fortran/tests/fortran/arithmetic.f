C     INTEGER AND MIXED ARITHMETIC, AND THE INTRINSIC FUNCTIONS
      PROGRAM ARITH
      DOUBLE PRECISION D, E
      INTEGER*2 SHORT
      LOGICAL P, Q
      INTEGER TYPE, FN, SIGN
      I = 7
      J = -2
      X = 2.5
      D = 1.0D0/3
      WRITE (6,10) I/J, -I/2, MOD(I,J), MOD(-I,2), I**2, J**3, I**J,
     1   (-1)**I, 2**3**2, -2**2, I-(J-1), I/(J*2), 1**J, (-1)**(-3)
   10 FORMAT (7I8)
      WRITE (6,20) I/2*X, X*I/2, X**I, X**J, X**0.5, I**X, 2**X, -X**2,
     1   1/3*3., 1./3*3, X*(-J), 10.**(-3), -(-X), 2.**I
   20 FORMAT (1P5E16.7)
      E = 0.1
      WRITE (6,30) D, E, D*0.1, D*1D-1, D+I, D**3, D**X, DBLE(X/3),
     1   DSQRT(2D0), DEXP(D), DLOG(D), DLOG10(D), DSIN(D), DCOS(D),
     2   DATAN(D), DATAN2(D,-E), DMOD(7D0,D), DSIGN(D,-E), DABS(-D),
     3   DMAX1(D,E,0D0), DMIN1(D,E)
   30 FORMAT (3D25.15)
      WRITE (6,20) SQRT(X), EXP(X), ALOG(X), ALOG10(X), SIN(X), COS(X),
     1   TAN(X), ATAN(X), ATAN2(X,-1.), TANH(X), AINT(-X), AMOD(X,.7),
     2   DIM(X,1.), DIM(1.,X), AMAX0(I,J), AMIN1(X,1.,3.), FLOAT(I),
     3   SNGL(D), ABS(-X), SQRT(2.), 4*ATAN(1.0), ASIN(.5), ACOS(.5)
      WRITE (6,10) IFIX(-X), INT(X), IDINT(D*10), NINT(X), NINT(-X),
     1   IABS(J), ISIGN(I,J), ISIGN(J,0), IDIM(I,J), MAX0(I,J,9),
     2   MIN0(I,J), MAX1(X,3.9), MIN1(X,3.9), IAND(I,5), IOR(I,8),
     3   IEOR(I,2), IABS(-4), MAX0(1,2)
      K = 3.99
      L = -3.99D0
      SHORT = 300
      SHORT = SHORT*2 + I
      TYPE = 1
      FN = 2
      SIGN = ISIGN(TYPE,-FN)
      WRITE (6,10) K, L, SHORT, SHORT*100, TYPE, FN, SIGN
C     A GENERATOR THAT COUNTS ON OVERFLOW
      IY = 12345
      DO 40 N = 1, 5
         IY = IY*65539
         IF (IY .LT. 0) IY = IY + 2147483647 + 1
         WRITE (6,50) N, IY, IY*0.4656613E-9, IABS(N-3), N**2
   40 CONTINUE
   50 FORMAT (I3, I12, F12.8, 2I3)
      K = 65539
      K = K*K
      WRITE (6,50) 0, K, RAND(0)
      WRITE (6,20) RAND(0), RAND(1), RAND(77), RAND(0)
      CALL SRAND(5)
      WRITE (6,20) RAND(0), 10.**20, 10.**(-7), 1.1**10, 16.**(-5)
      P = X .GT. 2 .AND. .NOT. I .EQ. J
      Q = FLOAT(I) .LT. X .OR. 1.EQ.J .AND. P
      WRITE (6,60) P, Q, P .AND. Q, P .OR. Q, .NOT. (P .OR. Q),
     1   P .EQV. Q, P .NEQV. Q, I .LT. X, 1. .LE. 2., X+I .LT. D
   60 FORMAT (10L3)
      S T O P
      E N D
