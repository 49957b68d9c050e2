C     FORMAT ON INPUT, AND TAPES
      DIMENSION A(3,2), NAME(3), K(10)
      DOUBLE PRECISION D, TEXT
      LOGICAL P, Q
      READ (5,10) I, J, L, X, Y, Z, D, P, Q
   10 FORMAT (3I4, 2F8.2, E10.3, D12.4, 2L3)
      PRINT *, I, J, L, X, Y, Z, D, P, Q
      READ 20, N, (K(I), I = 1, N)
   20 FORMAT (I2/(3I3))
      PRINT *, (K(I), I = 1, N)
      READ (5,30) ((A(I,J), J = 1, 2), I = 1, 3)
   30 FORMAT (2F5.1, 2X, 1P2F5.1)
      PRINT *, A
      READ (5,40) NAME, TEXT, I, J
   40 FORMAT (A4, A2, A6, A8, T1, A1, T30, I3)
      WRITE (6,50) NAME, TEXT, I, J
   50 FORMAT (1X, 3A4, 1H/, A8, 1H/, A6, I3)
      READ (5,10) I, J, L
      PRINT *, I, J, L
      READ (5,*) I, X, (K(J), J = 1, 4), P, L
      PRINT *, I, X, (K(J), J = 1, 4), P, L
      READ (5,10,ERR=60) I
      PRINT *, 'NOT REFUSED'
   60 SUM = 0
   70 READ (5,80,END=90) X
   80 FORMAT (F10.0)
      SUM = SUM + X
      WRITE (8) X, SUM, NAME
      WRITE (9,100) X
      GO TO 70
   90 END FILE 8
      REWIND 8
      REWIND 9
      READ (8) X
      READ (8) Y, Z, K(1)
      BACKSPACE 8
      READ (8) W
      PRINT 110, SUM, X, Y, Z, W, K(1)
  100 FORMAT (F8.2)
  110 FORMAT (5F8.2, 1X, A4)
      READ (9,100) X
      WRITE (9,100) -X
      REWIND 9
  120 READ (9,100,END=130) X
      PRINT 100, X
      GO TO 120
  130 STOP
      END
