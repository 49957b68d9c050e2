//! Seeded programs of tangled jumps, overlapping arguments and odd formats.

use fastrand::Rng;

const ROUTINES: usize = 30;
const VARIABLES: [&str; 9] = ["I", "J", "K", "M(1)", "M(2)", "M(3)", "NA", "NB", "KC"];

/// `SPENT` traces a label, and ends a routine that has passed enough of them.
const SUPPORT: &str = "      LOGICAL FUNCTION SPENT(L)
      COMMON /TRACE/ LEFT, KSUM
      LEFT = LEFT - 1
      KSUM = MOD(KSUM*31 + L, 100003)
      SPENT = LEFT .LT. 0
      END
      FUNCTION LUCK(N)
      DATA KSEED /1/
      KSEED = MOD(KSEED*75 + 74, 65537)
      LUCK = MOD(KSEED/8, N)
      END
      SUBROUTINE NOTE(N)
      COMMON /TRACE/ LEFT, KSUM
      KSUM = MOD(KSUM*17 + IABS(N), 100003)
      END
";

struct Author {
    rng: Rng,
    cards: String,
    labels: usize,
    routine: usize,
}

impl Author {
    fn card(&mut self, label: Option<usize>, text: &str) {
        let label = label.map(|label| label.to_string()).unwrap_or_default();
        self.cards += &format!("{label:>5} {text}\n");
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn statement(&mut self, targets: &[usize]) -> String {
        let [a, b, c] = [(); 3].map(|()| self.pick(&VARIABLES));
        let [x, y, z] = [(); 3].map(|()| self.pick(targets));
        match self.rng.u8(..14) {
            0..=2 => format!("IF (LUCK(3) .EQ. 0) GO TO {x}"),
            3 => format!("IF (LUCK(3) - 1) {x}, {y}, {z}"),
            4 => format!("GO TO ({x}, {y}, {z}), LUCK(5)"),
            5 => format!("GO TO {x}"),
            6 => format!("IF ({a} .LT. {b} .OR. {c} .EQ. 3) GO TO {x}"),
            7 => format!("CALL MIX{}({a}, {b}, {c})", self.routine),
            8 => format!("CALL NOTE(L{})", self.rng.u8(..3)),
            9 | 10 => format!("CALL NOTE({a})"),
            _ => format!("{a} = MOD({b}*3 + {c} + 1, 7)"),
        }
    }

    fn body(&mut self, outer: &[usize], depth: usize, most: usize) {
        let own: Vec<_> = (1..=self.rng.usize(1..=most))
            .map(|it| self.labels + it)
            .collect();
        self.labels += own.len();
        let targets = [outer, &own, &own].concat();
        for &label in &own {
            for _ in 0..self.rng.u8(..4) {
                let statement = self.statement(&targets);
                self.card(None, &statement);
            }
            if depth < 3 && self.rng.u8(..4) == 0 {
                self.labels += 1;
                let (end, range) = (
                    self.labels,
                    self.pick(&["1, 3", "1, K", "NA, 5, 2", "4, J, -1", "1, 6, I+1"]),
                );
                self.card(None, &format!("DO {end} L{depth} = {range}"));
                self.body(&[&targets[..], &[end]].concat(), depth + 1, 2);
                self.card(Some(end), "CONTINUE");
            }
            self.card(Some(label), &format!("IF (SPENT({label})) RETURN"));
        }
    }

    fn routine(&mut self, number: usize) {
        (self.routine, self.labels) = (number, 0);
        let common = format!("COMMON /C{number}/ KC");
        for card in [
            &format!("SUBROUTINE S{number}(NA, NB)"),
            &*common,
            "DIMENSION M(3)",
            "LOGICAL SPENT",
        ] {
            self.card(None, card);
        }
        self.body(&[], 0, if number == 0 { 60 } else { 7 });
        self.card(None, "END");
        self.card(None, &format!("SUBROUTINE MIX{number}(I, J, K)"));
        self.card(None, &common);
        for _ in 0..3 {
            let names = ["I", "J", "K", "KC", "LOCAL"];
            let [a, b] = [(); 2].map(|()| self.pick(&names));
            self.card(None, &format!("{a} = MOD({b} + 2, 7)"));
            self.card(None, &format!("CALL NOTE({b})"));
        }
        self.card(None, "END");
    }

    fn formatted_numbers(&mut self) {
        let (letter, digits) = (self.pick(&["F", "E", "D", "G"]), self.rng.usize(2..9));
        let (scale, width) = (
            self.pick(&[0, 0, 0, 1, 2, -1]),
            digits + self.rng.usize(3..11),
        );
        let mut number = |letter| {
            let digits = self.pick(&[
                "1",
                "9.9999999",
                "9.995",
                "1.25",
                "5",
                "-3.1415927",
                "-9.5",
                "7.0710678",
            ]);
            format!("{digits}{letter}{}", self.rng.i8(-6..8))
        };
        let items = [number('E'), number('E'), number('D')].join(",");
        self.card(
            None,
            &format!("PRINT '({scale}P3{letter}{width}.{digits})',{items}"),
        );
        self.card(None, &format!("PRINT *,{items}"));
    }
}

pub fn program(seed: u64) -> String {
    let mut author = Author {
        rng: Rng::with_seed(seed),
        cards: String::new(),
        labels: 0,
        routine: 0,
    };
    author.card(None, "COMMON /TRACE/ LEFT, KSUM");
    for number in 0..ROUTINES {
        let second = author.pick(&["NA", "NB", "NB", "NB"]);
        author.card(None, &format!("DO {} I = 1, 4", number + 1));
        author.card(None, "LEFT = 60");
        author.card(None, &format!("CALL S{number}(NA, {second})"));
        author.card(
            Some(number + 1),
            &format!("PRINT *, {number}, KSUM, NA, NB"),
        );
    }
    (0..100).for_each(|_| author.formatted_numbers());
    author.card(None, "END");
    (0..ROUTINES).for_each(|number| author.routine(number));
    author.cards + SUPPORT
}
