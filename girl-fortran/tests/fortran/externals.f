C     ROUTINES AS ARGUMENTS, AND STATEMENT FUNCTIONS
      EXTERNAL CUBE, SCALED, DECAY, SPRING, INNER
      INTRINSIC SIN, SQRT
      COMMON /PARAM/ FACTOR, KALLS
      DIMENSION Y(2), T(3)
      LOGICAL INSIDE
      REAL INNER
      DATA T /1., 10., 100./
      POLY(X) = (A*X + B)*X + 1
      BOTH(X, A) = POLY(X) + POLY(A)
      PICK(I) = T(I)*FACTOR + CUBE(A)
      INSIDE(X) = A .LT. X .AND. X .LT. B
      A = 2
      B = 3
      FACTOR = 2
      KALLS = 0
      PRINT 10, POLY(1.), BOTH(1., 2.), POLY(POLY(0.)), PICK(2)
      IF (INSIDE(2.5) .AND. .NOT. INSIDE(B)) PRINT 10, A
      PRINT 10, AREA(CUBE, 0., 2.), AREA(SIN, 0., 3.), TWICE(SQRT, 81.)
      Z = AREA(SCALED, 0., FACTOR)
      PRINT 10, Z, FLOAT(KALLS), AREA(INNER, 0., 1.)
      Y(1) = 1
      Y(2) = 0
      CALL EULER(DECAY, Y, 1)
      CALL EULER(SPRING, Y, 2)
      PRINT 10, Y
   10 FORMAT (4F14.5)
      END
      FUNCTION AREA(F, A, B)
      EXTERNAL F
      AREA = 0
      DO 10 I = 1, 8
   10 AREA = AREA + PANEL(F, A + (I-1)*(B-A)/8, (B-A)/8)
      END
      FUNCTION PANEL(F, X, H)
      AT(S) = F(X + S*H)
      PANEL = H*(AT(0.) + 4*AT(.5) + AT(1.))/6
      END
      FUNCTION TWICE(F, X)
      TWICE = F(F(X))
      END
      FUNCTION CUBE(X)
      CUBE = X**3
      END
      FUNCTION SCALED(X)
      COMMON /PARAM/ FACTOR, KALLS
      KALLS = KALLS + 1
      SCALED = FACTOR*X
      END
      REAL FUNCTION INNER(X)
      EXTERNAL CUBE
      INNER = TWICE(CUBE, X)
      END
      SUBROUTINE EULER(RATE, Y, N)
      DIMENSION Y(N), D(5)
      DO 10 K = 1, 10
         CALL RATE(Y, D)
      DO 10 I = 1, N
   10 Y(I) = Y(I) + D(I)/10
      END
      SUBROUTINE DECAY(Y, D)
      D = -Y
      END
      SUBROUTINE SPRING(Y, D)
      DIMENSION Y(2), D(2)
      COMMON /PARAM/ FACTOR, KALLS
      D(1) = Y(2)
      D(2) = -FACTOR*Y(1)
      END
