     5 $10
      PROGRAM FAULTS(TAPE1)
      DIMENSION K(3)
G     DEFINE A,B
G     EXECUTE
      READ(1,*) N
      GO TO (1,2,3,4,5,6,7),N
    1 K(N+3)=0
G   2 A B ;9;2 A
G   3 A B A/3/3
G   4 "N+100" B A
    5 VAWAY=77
G     A//VAWAY
    6 READ(1,*) N
G   7 A(B "1.5",+B'N)
G     COMPLETE
/     COMPLETE
