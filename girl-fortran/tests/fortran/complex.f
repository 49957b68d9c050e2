C     COMPLEX ARITHMETIC, AND A FOURIER TRANSFORM
      COMPLEX A, B, F(8), ROOT
      COMPLEX*16 W
      DATA A /(3., -4.)/
      B = CMPLX(1., 2.)
      PRINT 10, A + B, A - 1, A*B, A/B, 2/B, -A*2.5, A**2, CONJG(A),
     1   CABS(A), REAL(A), AIMAG(A), CSQRT(A), CEXP(B), CLOG(A)
      W = A
      W = W/(B + 1D0)
      X = A
      PRINT 10, W, X
      IF (A .NE. B) PRINT 10, ROOT(8)
      DO 20 I = 1, 8
   20 F(I) = MOD(I*I, 5)
      CALL DFT(F, 8)
      PRINT 10, F
   10 FORMAT (6F11.3)
      END
      COMPLEX FUNCTION ROOT(N)
      ROOT = CEXP(CMPLX(0., -6.2831853/N))
      END
      SUBROUTINE DFT(F, N)
      COMPLEX F(N), G(64), ROOT
      DO 10 K = 1, N
         G(K) = (0.25, 0.25)
      DO 10 J = 1, N
   10 G(K) = G(K) + F(J)*ROOT(N)**((J-1)*(K-1))
      DO 20 K = 1, N
   20 F(K) = G(K)
      END
