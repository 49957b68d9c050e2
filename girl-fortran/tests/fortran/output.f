C     FORMAT ON OUTPUT
      DIMENSION X(22), K(7), FORM(4)
      DOUBLE PRECISION D
      DATA X /0., 1., -1., .5, -.05, .0004, -.0004, 2.5, 3.5, .125,
     1   9.9996, 99.95, 999.96, 1234.5678, -98765.4, .09996, .1, 1E-10,
     2   1E10, -3.3E33, 99999.5, .99999/
      DATA K /0, 1, -1, 99, -99, 12345, -12345/
      DATA FORM /4H(1X,, 4H2I4,, 4H4H E, 4HND) /
      DO 40 I = 1, 22
         Y = X(I)
         D = Y*1D100
         WRITE (6,10) (Y, J = 1, 9)
         WRITE (6,20) (Y, J = 1, 7), D, D
         WRITE (6,30) (Y, J = 1, 6), D, DBLE(Y)
         PRINT *, I, Y, D, DBLE(Y), I .GT. 2
   40 CONTINUE
   10 FORMAT (F10.3, F5.0, F4.3, F3.1, F2.1, F12.6, 2PF12.2, -2PF9.3,
     1   F9.1)
   20 FORMAT (E12.4, E10.4, E8.1, D14.6, 1PE12.4, 3PE12.4, -1PE12.4,
     1   0PD12.3, 1PE14.4E3)
   30 FORMAT (G12.4, G10.3, G9.1, G16.7, 1PG12.4, G12.5, 0P2G14.6, 1H.)
      WRITE (6,50) (K(I), K(I), K(I), K(I), I = 1, 7)
   50 FORMAT (I6, I2, I6.3, SP, I7, SS)
      WRITE (6,60) K
   60 FORMAT (7H1TITLE , I2/(1X, 2(I7, 1H,), ' IT''S'))
      WRITE (6,70) 1, 2
   70 FORMAT (//I3, 5X, T20, I3, T2, 1H*, 30X/ / 2H A, I3, 4H NOT)
      WRITE (6,80)
   80 FORMAT (
     1  52H A HOLLERITH FIELD, (WITH) 'ODD' CHARACTERS "\{}" =/, 3X,
     2  ' AND A QUOTED ONE THAT RUNS OVER THE END OF ITS CARD
     3AND ON')
      WRITE (6,90) 1, 2, 3
   90 FORMAT (5(I2, :, 1H,))
      WRITE (6,FORM) 3, 4
      WRITE (6,100) 255, 255, -1
  100 FORMAT (O6, Z6, Z10)
      WRITE (6,'(1X,A,I3,A3,A8)') 'TEXT', 5, 'LONGER', 'SHORT'
      PRINT *, 'A', 'B', 1, 'C', (1.5, -2.), (1D0, 2D20)
      PRINT *
      Y = 0
      WRITE (6,110) 1/Y, -1/Y, 1/Y, 1/Y, -1/Y, 1/Y
  110 FORMAT (2F12.2, F8.1, F4.1, F4.1, F2.0)
      END
