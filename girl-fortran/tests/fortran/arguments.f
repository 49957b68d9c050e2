C     ARGUMENTS BY REFERENCE: PARTS OF ARRAYS, OTHER SHAPES, ALIASES
      DIMENSION A(4,4), V(6), W(12), IP(4)
      LOGICAL FLAGS(4)
      COMPLEX Z(2)
      DO 10 J = 1, 4
         IP(J) = 5 - J
      DO 10 I = 1, 4
   10 A(I,J) = 10*I + J
      DATA V /1., 2., 3., 4., 5., 6./, FLAGS /.TRUE., 3*.FALSE./
      PRINT 900, TOTAL(A(1,2), 4), TOTAL(A, 16), TOTAL(V(3), 2),
     1   TOTAL(3.5, 1), TRACE(A, 4, 3), TRACE(A(2,2), 4, 3)
      CALL AXPY(4, A(1,1), A(1,2), A(1,3))
      CALL AXPY(5, 1., V, V(2))
      CALL AXPY(3, V(1), A, V)
      PRINT 900, A, V
      X = 2
      CALL TWICE(X, X, X)
      CALL TWICE(V(1), V(2), V(1))
      I = 2
      J = 2
      CALL SWAP(V(I), V(J))
      CALL SWAP(V(I), V(J+1))
      PRINT 900, X, V
      CALL BUMP(I)
      CALL BUMP((I))
      CALL BUMP(I + 0)
      CALL BUMP(IP(IP(1)))
      IP(IP(2)) = IP(IP(3))
      CALL SET(IP(I), I)
      PRINT 910, I, IP
C     ONE WORK ARRAY CUT UP, PART OF IT AS INTEGERS
      CALL WORK(4, W(1), W(5), W(9))
      CALL FILL(Z, 4)
      PRINT 900, Z
      CALL FIRST(V)
      CALL RELAY(V(4))
      CALL FLIP(FLAGS(1), FLAGS(2))
      PRINT 900, V
      PRINT 920, FLAGS
      CALL SHOW(A, 2, 3)
      CALL LABEL(12HHELLO, WORLD, 3, 4HBYE.)
  900 FORMAT (8F9.1)
  910 FORMAT (8I4)
  920 FORMAT (8L2)
      END
      FUNCTION TOTAL(X, N)
      DIMENSION X(1)
      TOTAL = 0
      DO 10 I = 1, N
   10 TOTAL = TOTAL + X(I)
      END
      FUNCTION TRACE(A, LDA, N)
      DIMENSION A(LDA,1)
      TRACE = 0
      DO 10 I = 1, N
   10 TRACE = TRACE + A(I,I)
      END
      SUBROUTINE AXPY(N, S, X, Y)
      DIMENSION X(N), Y(N)
      DO 10 I = 1, N
   10 Y(I) = Y(I) + S*X(I)
      END
      SUBROUTINE TWICE(A, B, C)
      C = A + B
      C = C + A
      END
      SUBROUTINE SWAP(A, B)
      A = A + B
      B = A - B
      A = A - B
      END
      SUBROUTINE BUMP(N)
      N = N + 1
      END
      SUBROUTINE SET(M, N)
      N = 1
      M = 77
      END
      SUBROUTINE WORK(N, X, K, Y)
      DIMENSION X(N), K(N), Y(N)
      DO 10 I = 1, N
         X(I) = I
         K(I) = N + 1 - I
   10 CONTINUE
      DO 20 I = 1, N
         J = K(I)
   20 Y(I) = X(J)
      PRINT 30, K, Y, TOTAL(Y, N)
   30 FORMAT (4I3, 5F5.1)
      END
      SUBROUTINE FILL(X, N)
      DIMENSION X(*)
      DO 10 I = 1, N
   10 X(I) = I
      END
      SUBROUTINE FIRST(X)
      X = -X
      END
      SUBROUTINE RELAY(X)
      CALL FILL(X, 3)
      END
      SUBROUTINE FLIP(P, Q)
      LOGICAL P, Q
      Q = P
      P = .NOT. P
      END
      SUBROUTINE SHOW(B, M, N)
      DIMENSION B(M,N)
      M0 = M
      PRINT 10, B, B(M0+1,1)
   10 FORMAT (7F7.1)
      END
      SUBROUTINE LABEL(TEXT, N, LAST)
      INTEGER TEXT(N)
      PRINT 10, TEXT, LAST
   10 FORMAT (1X, 4A4)
      END
