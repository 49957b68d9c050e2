//! The thesis's five queries: for one input at a time, and for all inputs at once.

#[path = "../../examples/semantic_nets/nets.rs"]
mod generated;

use girl::{Rows, Value, query};
use girl_benches::timed;
use rayon::prelude::*;

use crate::table::{best_of, head, row};
use crate::{THREADS, on_two_threads};
use generated::{Family, School};

const QUERIES: usize = 2000;

/// Prints the microseconds for one query, planning included, over inputs from all of the net.
fn small<'g, I: Copy>(name: &str, inputs: &[I], rows: impl Fn(I) -> Rows<'g, (Value,)>) {
    let inputs = || (0..QUERIES).map(|turn| inputs[turn * 7919 % inputs.len()]);
    let count: usize = inputs().map(|input| rows(input).count()).sum();
    let each = |(counted, time): (usize, f64)| {
        assert_eq!(counted, count);
        time / 1e3 / QUERIES as f64
    };
    let [one, two] = best_of(
        15,
        [
            &mut || each(timed(|| inputs().map(|it| rows(it).count()).sum())),
            &mut || {
                each(timed(|| {
                    inputs().map(|it| rows(it).into_par_iter().count()).sum()
                }))
            },
        ],
    );
    let mean = count as f64 / QUERIES as f64;
    row(
        name,
        [
            format!("{mean:.1}"),
            format!("{one:.2}"),
            format!("{two:.2}"),
            format!("{:.2}×", one / two),
        ],
    );
}

pub fn run() {
    for scale in [1, 1000] {
        let (family, school) = (
            Family::generate(scale),
            School::generate(scale).expect("the net fits"),
        );
        head(
            &format!("Scale {scale}, one input, µs"),
            &["rows", "serial", "two threads", "speed-up"],
        );
        small("cousins", &family.people, |it| family.cousins(it));
        small("grandchildren", &family.people, |it| {
            family.grandchildren(it)
        });
        small("class professor", &school.enrolments, |it| {
            school.class_professor(it[1], it[2])
        });
        small("student professors", &school.enrolments, |it| {
            school.student_professors(it[0])
        });
        small("student grades", &school.enrolments, |it| {
            school.student_grades(it)
        });
        if scale == 1 {
            continue;
        }

        head(&format!("Scale {scale}, all inputs, ms"), &THREADS);
        let Family {
            g,
            parent_of,
            sibling_of,
            ..
        } = &family;
        on_two_threads(
            "cousins",
            || query!(g; ?_p parent_of ?child, ?_p sibling_of ?_a, ?_a parent_of ?cousin),
        );
        on_two_threads(
            "grandchildren",
            || query!(g; ?person parent_of ?_c, ?_c parent_of ?grandchild),
        );
        let School {
            g,
            term,
            teaches,
            course,
            grade,
            ..
        } = &school;
        on_two_threads(
            "class professor",
            || query!(g; ?professor teaches [?subject term ?semester]),
        );
        on_two_threads(
            "student professors",
            || query!(g; ?student course ?_c, ?professor teaches ?_c),
        );
        on_two_threads(
            "student grades",
            || query!(g; [?student course [?subject term ?semester]] grade ?grade),
        );
    }
}
