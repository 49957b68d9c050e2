C     GAUSSIAN ELIMINATION AND JACOBI ROTATIONS, IN THE OLD STYLE       LIN00010
      DOUBLE PRECISION A(6,6), S(6,6), B(6), DET                        LIN00020
      INTEGER PIVOT(6)                                                  LIN00030
      N = 5                                                             LIN00040
      DO 20 I = 1, N                                                    LIN00050
         B(I) = I                                                       LIN00060
         DO 10 J = 1, N                                                 LIN00070
            A(I,J) = 1D0/(I + J - 1)                                    LIN00080
   10    S(I,J) = A(I,J)                                                LIN00090
   20 CONTINUE                                                          LIN00100
      CALL FACTOR(A, 6, N, PIVOT, DET)                                  LIN00110
      CALL SOLVE(A, 6, N, PIVOT, B)                                     LIN00120
      WRITE (6,30) DET, (B(I), I = 1, N)                                LIN00130
      CALL JACOBI(S, 6, N, TURNS)                                       LIN00140
      WRITE (6,30) (S(I,I), I = 1, N), TURNS                            LIN00150
   30 FORMAT (1P3D24.15)                                                LIN00160
      STOP                                                              LIN00170
      END                                                               LIN00180
      SUBROUTINE FACTOR(A, LDA, N, PIVOT, DET)                          LIN00190
      DOUBLE PRECISION A(LDA,1), DET, T                                 LIN00200
      INTEGER PIVOT(1)                                                  LIN00210
      DET = 1                                                           LIN00220
      DO 50 K = 1, N                                                    LIN00230
         M = K                                                          LIN00240
         DO 10 I = K, N                                                 LIN00250
            IF (DABS(A(I,K)) .GT. DABS(A(M,K))) M = I                   LIN00260
   10    CONTINUE                                                       LIN00270
         PIVOT(K) = M                                                   LIN00280
         IF (M .EQ. K) GO TO 30                                         LIN00290
         DET = -DET                                                     LIN00300
         DO 20 J = K, N                                                 LIN00310
            T = A(M,J)                                                  LIN00320
            A(M,J) = A(K,J)                                             LIN00330
   20    A(K,J) = T                                                     LIN00340
   30    DET = DET*A(K,K)                                               LIN00350
         IF (K .EQ. N) GO TO 50                                         LIN00360
         KP1 = K + 1                                                    LIN00370
         DO 40 J = KP1, N                                               LIN00380
   40    CALL ADD(N-K, -A(K,J)/A(K,K), A(KP1,K), A(KP1,J))              LIN00390
   50 CONTINUE                                                          LIN00400
      RETURN                                                            LIN00410
      END                                                               LIN00420
      SUBROUTINE SOLVE(A, LDA, N, PIVOT, B)                             LIN00430
      DOUBLE PRECISION A(LDA,1), B(1), T                                LIN00440
      INTEGER PIVOT(1)                                                  LIN00450
      DO 10 K = 1, N                                                    LIN00460
         M = PIVOT(K)                                                   LIN00470
         T = B(M)                                                       LIN00480
         B(M) = B(K)                                                    LIN00490
         B(K) = T                                                       LIN00500
   10 CALL ADD(N-K, -T/A(K,K), A(K+1,K), B(K+1))                        LIN00510
      DO 20 KB = 1, N                                                   LIN00520
         K = N + 1 - KB                                                 LIN00530
         B(K) = B(K)/A(K,K)                                             LIN00540
   20 CALL ADD(K-1, -B(K), A(1,K), B)                                   LIN00550
      RETURN                                                            LIN00560
      END                                                               LIN00570
      SUBROUTINE ADD(N, T, X, Y)                                        LIN00580
      DOUBLE PRECISION T, X(1), Y(1)                                    LIN00590
      IF (N) 20, 20, 5                                                  LIN00600
    5 DO 10 I = 1, N                                                    LIN00610
   10 Y(I) = Y(I) + T*X(I)                                              LIN00620
   20 RETURN                                                            LIN00630
      END                                                               LIN00640
      SUBROUTINE JACOBI(A, LDA, N, TURNS)                               LIN00650
      IMPLICIT DOUBLE PRECISION (A-H, O-S, U-Z)                         LIN00660
      DIMENSION A(LDA,N)                                                LIN00670
      TURNS = 0                                                         LIN00680
    1 BIG = 0                                                           LIN00690
      DO 3 I = 2, N                                                     LIN00700
      IM1 = I - 1                                                       LIN00710
      DO 3 J = 1, IM1                                                   LIN00720
      IF (DABS(A(I,J)) - BIG) 3, 3, 2                                   LIN00730
    2 BIG = DABS(A(I,J))                                                LIN00740
      K = I                                                             LIN00750
      L = J                                                             LIN00760
    3 CONTINUE                                                          LIN00770
      IF (BIG - 1D-14) 7, 4, 4                                          LIN00780
    4 ANGLE = DATAN2(2*A(K,L), A(K,K) - A(L,L))/2                       LIN00790
      C = DCOS(ANGLE)                                                   LIN00800
      S = DSIN(ANGLE)                                                   LIN00810
      DO 5 I = 1, N                                                     LIN00820
      X = A(I,K)                                                        LIN00830
      A(I,K) = C*X + S*A(I,L)                                           LIN00840
    5 A(I,L) = C*A(I,L) - S*X                                           LIN00850
      DO 6 I = 1, N                                                     LIN00860
      X = A(K,I)                                                        LIN00870
      A(K,I) = C*X + S*A(L,I)                                           LIN00880
    6 A(L,I) = C*A(L,I) - S*X                                           LIN00890
      TURNS = TURNS + 1                                                 LIN00900
      GO TO 1                                                           LIN00910
    7 RETURN                                                            LIN00920
      END                                                               LIN00930
