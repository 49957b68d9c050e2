//! What cannot be ported is refused by its card.

use crate::workshop::files;
use girl_fortran::port;

fn reasons(deck: &str) -> Vec<(usize, String)> {
    let refusal = port("deck", deck.as_bytes()).expect_err(deck);
    refusal
        .reasons
        .into_iter()
        .map(|reason| (reason.card, reason.message))
        .collect()
}

/// Each card with a `@` must be refused, with the words that follow it, and no other card.
#[track_caller]
fn refuses(marked: &str) {
    let cards = marked.lines().map(|line| {
        line.split_once(" @")
            .map_or((line, None), |(card, why)| (card, Some(why)))
    });
    let found = reasons(
        &cards
            .clone()
            .map(|(card, _)| format!("{card}\n"))
            .collect::<String>(),
    );
    let expected: Vec<_> = (1..)
        .zip(cards)
        .filter_map(|(number, (_, why))| Some((number, why?)))
        .collect();
    let matches = |((card, message), (number, why)): (&(usize, String), &(usize, &str))| {
        card == number && message.contains(why)
    };
    assert!(
        found.len() == expected.len() && found.iter().zip(&expected).all(matches),
        "{found:#?}"
    );
}

#[test]
fn every_bad_fortran_card_is_named_at_once() {
    refuses(
        "      DIMENSION A(3), B(N) @constant dimensions
      CHARACTER*4 C @CHARACTER cannot be ported
      NAMELIST /IN/ X @NAMELIST cannot be ported
      COMMON /P/ P /Q/ Q
      EQUIVALENCE (P, Q) @two places
      DATA A(4) /1./ @outside A
      DATA K /Z7F/ @only constants
      Z(I) = Z(I) + 1 @no DIMENSION
      I = LOC(A) @LOC cannot be ported
      X = A(1,2) @1 dimensions, not 2
      X = (1 + @expected a value
      I = 99999999999 @does not fit
      X = .TRUE. + 1 @LOGICAL
      Y(2) = 1 @no DIMENSION
      GO TO 99 @label 99
      CALL GONE @GONE is not a routine
      CALL SUB(1, 2) @takes 1 arguments, not 2
      X = SUB(1) @no value
      X = WIDE(1) @another type
      WRITE (6,98) @no FORMAT has the label 98
   10 FORMAT (9HSHORT) @bad FORMAT
   10 CONTINUE @used twice
X = 1 @column 7
      DO 20 I = 1, 2 @statement 20
      END
      SUBROUTINE SUB(I)
      ENTRY OTHER @ENTRY cannot be ported
      END
      DOUBLE PRECISION FUNCTION WIDE(I) @no END
      WIDE = 1",
    );
}

#[test]
fn every_bad_girl_card_is_named_at_once() {
    refuses(
        "  1000 PAKC @`PAKC` is not an option
      LOGICAL P
G     DEFINE A,B
G     EXECUTE
G     A B \"LOC(A)\" @LOC cannot be ported
G     A-B.2 @needs a list
G     A(B @never closed
G     A+B/NONE @label NONE
G     A+B'P @only INTEGER and REAL
G     STOP @no G in column 1
G     DEFINE C @must come before
      CALL CONVERT @/N
      CALL LVDUMP(1,2,17) @(0,0,unit)
G     COMPLETE
/     COMPLETE",
    );
    refuses("      PROGRAM P @options card\nG     EXECUTE\nG     COMPLETE");
    refuses(
        "  1000 $10
G     EXECUTE
      CALL FILL(SEQ) @SEQ belongs to the graph
G     COMPLETE
/     COMPLETE
      SUBROUTINE FILL(K)
      DIMENSION K(1)
      K(1) = 0
      END",
    );
}

fn continued(statement: &str) -> String {
    let cards: Vec<_> = statement
        .as_bytes()
        .chunks(66)
        .map(String::from_utf8_lossy)
        .collect();
    format!("      {}\n      END\n", cards.join("\n     1"))
}

#[test]
fn limits_refuse_and_long_statements_port() {
    assert!(reasons("")[0].1.contains("no program"));
    assert!(
        reasons(&continued(&format!("X={}1", "(".repeat(5000))))[0]
            .1
            .contains("nested")
    );
    assert!(
        reasons(&continued(&format!("X=1{}", "+1".repeat(40_000))))[0]
            .1
            .contains("continuation")
    );
    assert!(
        reasons(&("      DO 1 I=1,2\n".repeat(300) + "    1 CONTINUE\n      END\n"))[0]
            .1
            .contains("nested")
    );
    assert!(
        reasons("      DIMENSION A(99999,99999)\n      END\n")[0]
            .1
            .contains("elements")
    );
    assert!(
        port(
            "deck",
            continued(&format!("X=Y{}", "+Y".repeat(5000))).as_bytes()
        )
        .is_ok()
    );
}

#[test]
fn a_damaged_deck_is_ported_or_refused_by_a_card_that_it_has() {
    let mut rng = fastrand::Rng::with_seed(1973);
    let rounds = std::env::var("GIRL_DAMAGED_DECKS").map_or(15, |rounds| rounds.parse().unwrap());
    for path in [
        files("examples/decks", "for"),
        files("girl-fortran/tests/fortran", "f"),
    ]
    .concat()
    {
        let whole = std::fs::read(path).unwrap();
        for _ in 0..rounds {
            let mut deck = whole.clone();
            for _ in 0..rng.u8(1..4) {
                let (at, from) = (rng.usize(..deck.len() - 8), rng.usize(..whole.len() - 8));
                deck.splice(
                    at..at + rng.usize(..8),
                    whole[from..from + rng.usize(..8)].to_vec(),
                );
            }
            let cards = 1..=deck.split(|&byte| byte == b'\n').count();
            let result = std::panic::catch_unwind(|| port("deck", &deck));
            let result = result.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&deck)));
            assert!(
                result
                    .err()
                    .iter()
                    .flat_map(|it| &it.reasons)
                    .all(|it| cards.contains(&it.card))
            );
        }
    }
}

#[test]
fn a_deck_is_refused_past_its_size() {
    let too_many = reasons(&"C\n".repeat(200_001));
    assert!(matches!(&too_many[..], [(200_001, why)] if why.contains("200000 cards")));
    assert!(reasons(&"C".repeat((32 << 20) + 1))[0].1.contains("32 MiB"));
}

#[test]
fn counts_in_a_format_multiply_freely_only_around_fields() {
    refuses(
        "      PRINT 1
    1 FORMAT (32767(32767(32767(I5, 1X))), 1000(999X))
    2 FORMAT (32767(32767(32767(1X)))) @over 1000000
    3 FORMAT (2(I5, 32767(32767()))) @over 1000000
    4 FORMAT (2(I5), 1000(1001/)) @over 1000000
      END",
    );
}

#[test]
fn checking_stops_after_a_thousand_errors() {
    let found = reasons(&("      X=\n".repeat(2000) + "      END"));
    assert!(matches!(&found[1000..], [(1001, why)] if why.contains("checking stopped")));
}

/// Each attempt to nest these would be hundreds deep, and take minutes to finish.
#[test]
fn a_tangle_of_jumps_becomes_a_match() {
    let card = |label| format!("{label:5} IF (X.GT.1) GO TO {}\n", label * 7919 % 250 + 1);
    let deck = String::from_iter((1..=250).map(card)) + "      END";
    assert!(
        port("deck", deck.as_bytes())
            .unwrap()
            .source()
            .contains("match next_label")
    );
}
