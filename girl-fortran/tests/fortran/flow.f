C     EVERY KIND OF JUMP
      DIMENSION K(10)
      DATA K /5, 3, 8, -1, 0, 9, 2, 0, -7, 4/
      DO 40 I = 1, 10
         IF (K(I)) 10, 20, 30
   10    PRINT 900, I, -1
         GO TO 40
   20    PRINT 900, I, 0
         GO TO 40
   30    PRINT 900, I, 1
   40 CONTINUE
      PRINT 900, I
C     A SEARCH THAT LEAVES ITS LOOP, AND USES THE VARIABLE
      DO 50 I = 1, 10
         IF (K(I) .EQ. 9) GO TO 60
   50 CONTINUE
      I = 0
   60 PRINT 900, I
      DO 100 I = 0, 5
         GO TO (70, 80, 70, 90), I
         PRINT 900, I, 99
         GO TO 100
   70    PRINT 900, I, 70
   80    PRINT 900, I, 80
         GO TO 100
   90    PRINT 900, I, 90
  100 CONTINUE
C     A SUBROUTINE MADE OF ASSIGNED JUMPS
      N = 1
      ASSIGN 110 TO LBACK
      GO TO 130
  110 ASSIGN 120 TO LBACK
      GO TO 130
  130 N = N*3
      PRINT 900, N
      GO TO LBACK, (110, 120)
C     THE EXTENDED RANGE OF A DO
  120 DO 150 I = 1, 4
         IF (MOD(I,2) .EQ. 0) GO TO 160
  140    PRINT 900, I, N
  150 CONTINUE
      GO TO 170
  160 N = N + I
      GO TO 140
C     A LOOP WITH TWO WAYS IN
  170 M = 0
      IF (N .GT. 3) GO TO 190
  180 M = M + 10
  190 M = M + 1
      IF (M .LT. 30) GO TO 180
      PRINT 900, M
C     SHARED ENDS, STEPS, AND LIMITS THAT CHANGE
      M = 0
      DO 200 I = 1, 3
      DO 200 J = I, 3
  200 M = M + I*J
      N = 3
      DO 210 I = 1, N
         N = N + 1
  210 M = M + N
      PRINT 900, M, N, I, J
      L = -3
      DO 220 I = 10, 1, L
  220 PRINT 900, I
      DO 230 J = 10, 1, L
  230 L = L + 1
      DO 240 I = 5, 1
  240 PRINT 900, 240
      PRINT 900, I, J, L
      PRINT 900, (I, I = 1, 10, 4), (K(J), J = 10, 8, -1), (7, I = 1,2)
      DO 250 X = 0.5, 2.0, 0.5
  250 PRINT 900, INT(X*10)
      IF (NEXT(M) - 60) 260, 270, 280
  260 PRINT 900, 260
  270 PRINT 900, 270
  280 PRINT 900, M
      DO 300 I = 1, 3
         CALL PICK(I, *290, *300)
         PRINT 900, I, 0
  290    PRINT 900, I, 1
  300 CONTINUE
      CALL QUIT
      PRINT 900, 0
  900 FORMAT (10I6)
      END
      FUNCTION NEXT(M)
      M = M + 1
      NEXT = M
      END
      SUBROUTINE PICK(I, *, *)
      IF (I .EQ. 1) RETURN 1
      IF (I .EQ. 2) RETURN 2
      END
      SUBROUTINE QUIT
      STOP
      END
