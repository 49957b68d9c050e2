C     COMMON, EQUIVALENCE, BLOCK DATA AND SAVED VARIABLES
      COMMON N, X(3)
      COMMON /TABLE/ K(6), TOTAL /STATE/ KOUNT, LIMIT, SCALE
      COMMON /POOL/ P(10)
      DIMENSION M(2,3), L(6), BIG(8), IBIG(8)
      DOUBLE PRECISION D
      INTEGER HALF(2)
      EQUIVALENCE (M, L), (BIG(3), IBIG(1)), (D, HALF), (K(2), KTWO)
      DATA L /1, 2, 3, 4, 5, 6/
      N = 3
      DO 10 I = 1, N
   10 X(I) = I*1.5
      CALL NEGATE
      CALL RECUT
      PRINT 900, N, K, KTWO
      PRINT 910, X, TOTAL, SCALE
      M(2,2) = 40
      BIG(3) = 1.0
      D = 1D0
      PRINT 900, L, IBIG(1)/65536, HALF(2)/65536
      DO 20 I = 1, 3
         CALL TICK(LIMIT)
         J = NEXT(0)
         PRINT 900, KOUNT, LIMIT, J
   20 CONTINUE
      CALL ALIAS(N)
      CALL CLEAR(7)
      P(10) = 1
      PRINT 910, P
      DO 30 KOUNT = 1, 2
   30 CALL REPORT
      CALL REPORT
  900 FORMAT (8I7)
  910 FORMAT (8F7.2)
      END
      SUBROUTINE NEGATE
      COMMON // M, Y(3)
      Y(M) = -Y(M)
      END
      SUBROUTINE RECUT
      COMMON /TABLE/ I, J(2,2), LAST, SUM
      SUM = I + J(2,2) + LAST
      J(1,1) = 0
      END
      SUBROUTINE TICK(MOST)
      COMMON /STATE/ KOUNT
      KOUNT = KOUNT + 1
      MOST = MOST - KOUNT
      END
      SUBROUTINE ALIAS(J)
      COMMON N
      N = N + 1
      PRINT 10, J
   10 FORMAT (I4)
      END
      SUBROUTINE CLEAR(N)
      COMMON /POOL/ Q(1)
      DO 10 I = 1, N
   10 Q(I) = -I
      END
      SUBROUTINE REPORT
      COMMON /STATE/ KOUNT
      PRINT 10, KOUNT
   10 FORMAT (6H KOUNT, I3)
      END
      FUNCTION NEXT(IDLE)
      LOGICAL FIRST
      DIMENSION LAST(2)
      DATA FIRST /.TRUE./, LAST /0, 1/
      IF (FIRST) KALLS = 0
      FIRST = .FALSE.
      KALLS = KALLS + 1
      NEXT = LAST(1) + LAST(2) + 100*KALLS
      LAST(1) = LAST(2)
      LAST(2) = NEXT
      END
      BLOCK DATA
      COMMON /TABLE/ K(6), TOTAL /STATE/ KOUNT, LIMIT, SCALE
      DATA (K(I), I = 1, 5, 2) /3*11/, K(2), K(4), K(6) /2, 4, -6/
      DATA KOUNT, LIMIT /0, 50/ SCALE /2/
      END
