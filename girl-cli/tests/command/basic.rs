//! Subroutines, data, functions, arrays, and the shell's program buffer.

use crate::{Ran, girl};

fn run(script: &str) -> Ran {
    girl(&["run", "-"], script.replace("; ", "\n"))
}

#[test]
fn each_command_does_its_work() {
    for (script, printed) in [
        (
            "GOSUB 1; PRINT 3; STOP; 1 PRINT 1; GOSUB two; RETURN; two: PRINT 2; IF 1 THEN RETURN",
            "1; 2; 3",
        ),
        (
            "GO TO 1; PRINT 0; 1 READ A, B; RESTORE; READ C, C, C; PRINT A, B, C; DATA -1, -2.5; DATA \"x\"",
            "-1 -2.5 x",
        ),
        (
            "LET X = 5; PRINT F(3, 4), X; DEF F(X, Y) = SQR(S(X) + S(Y)); DEF S(X) = X * X",
            "5.0 5",
        ),
        (
            "DEF F(X) = 2 * X; DEFINE A; A A *F(21); DUMP",
            "A A (\"42\")",
        ),
        (
            "DIM A(3), B(2, 2); LET A(2.0) = 7; READ B(2, 1); DATA 4; MAT PRINT A, B; PRINT A(2) + B(2, 1)",
            "0 7 0; 0 0; 4 0; 11",
        ),
        (
            "DIM A(2, 3); MAT READ A; DATA 1, 2, 3, 4, 5, 6; MAT B = TRN(A); MAT C = A * B; MAT PRINT C",
            "14 32; 32 77",
        ),
        (
            "MAT A = IDN(2, 2); MAT B = CON(2, 2); MAT B = (3) * B; MAT B = B - A; MAT A = B + B; MAT PRINT A; MAT A = ZER; PRINT A(1, 1)",
            "4 6; 6 4; 0",
        ),
        (
            "DIM A(2, 2); MAT READ A; DATA 0, 2, 4, 8; MAT A = INV(A); MAT PRINT A",
            "-1.0 0.25; 0.5 0.0",
        ),
        (
            "LET count = 2; LET value = count + 1; PRINT count, count MOD value, value",
            "2 2 3",
        ),
    ] {
        assert_eq!(
            run(script).output(),
            printed.replace("; ", "\n") + "\n",
            "{script}"
        );
    }
}

#[test]
fn each_mistake_is_named() {
    for (script, message) in [
        ("RETURN", "no `GOSUB`"),
        ("1 GOSUB 1", "100000 deep"),
        ("DATA 1; READ A, B", "out of data"),
        ("DATA A", "expected a number"),
        ("DEF F(X) = F(X); PRINT F(1)", "32 deep"),
        ("DEF F(X) = X; PRINT F(1, 2)", "cannot take 2"),
        ("DEF abs(X) = X", "built-in"),
        ("PRINT G(1)", "no function or array `G`"),
        ("DIM A(2); PRINT A(0)", "no cell (0)"),
        ("DIM A(99999, 99999)", "10000000 cells"),
        ("DIM A(2, 3); MAT B = A * A", "do not fit"),
        (
            "DIM A(3, 3); MAT READ A; DATA 1, 2, 3, 4, 5, 6, 7, 8, 9; MAT A = INV(A)",
            "no inverse",
        ),
        ("LET A = 1; LET A =; PRINT A", "neither a variable"),
        (
            &format!("PRINT {}1", "COUNT a wherever b > ".repeat(999)),
            "128 deep",
        ),
    ] {
        run(script).fails_with(&[message]);
    }
}

#[test]
fn numbered_lines_wait_in_the_buffer() {
    let typed = "30 NEXT I\n10 FOR I = 1 TO 2\n20 PRINT 0\n20 PRINT I\n25 LET = 1\n40 GOTO 99\nLIST 10/25\nRUN\n40\n\
                 50 DEFINE A\nG 60 A A (A,\nA)\nrun\nRUN 50\nRUN 7\nCLEAR 10/50\nLIST\nCLEAR\nLIST\nPRINT I";
    let ran = girl(&["shell"], typed).fails_with(&[":5:8", "no label `99`", "no such line"]);
    assert_eq!(
        ran.out,
        "10 FOR I = 1 TO 2\n20 PRINT I\n1\n2\nStopped at 60\nStopped at 60\nOK\nG 60 A A (A,\nA)\nOK\n3\n"
    );
    assert_eq!(ran.err.matches("error:").count(), 3);
}
