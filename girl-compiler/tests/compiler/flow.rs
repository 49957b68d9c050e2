//! Runs planned regions as Rust would, and checks that each jump lands on its target.

use girl_compiler::flow::{Flow, Marker, Region, Route};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Line {
    Marker(Marker),
    Statement(usize),
}

/// The first statement that runs from line `at` on. It panics on a break or continue that has no region around it.
fn next_statement(lines: &[Line], mut at: usize, mut entry: usize) -> usize {
    loop {
        match lines[at] {
            Line::Statement(position) => {
                assert_eq!(entry, 0, "the entry variable was left set");
                return position;
            }
            Line::Marker(Marker::PassOn { target, next }) if entry == target => {
                entry = if next == target { 0 } else { entry };
                at = around(lines, at, Region::Block(next)).1;
            }
            Line::Marker(_) => at += 1,
        }
    }
}

fn around(lines: &[Line], at: usize, region: Region) -> (usize, usize) {
    let find = |marker| {
        lines
            .iter()
            .position(|&line| line == Line::Marker(marker))
            .unwrap()
    };
    let (open, close) = (find(Marker::Open(region)), find(Marker::Close(region)));
    assert!(
        open < at && at < close,
        "{region:?} is not around line {at} of {lines:?}"
    );
    (open, close)
}

#[test]
fn any_jumps_nest_properly_and_arrive() {
    let mut random = fastrand::Rng::with_seed(1973);
    for _ in 0..3000 {
        let length = random.usize(1..12);
        let jumps: Vec<_> = (0..random.usize(..10))
            .map(|_| (random.usize(..length), random.usize(..=length)))
            .collect();
        let flow = Flow::plan(length, &jumps);
        let at = |position| {
            flow.markers(position)
                .iter()
                .map(|&it| Line::Marker(it))
                .chain([Line::Statement(position)])
        };
        let lines: Vec<Line> = (0..=length).flat_map(at).collect();

        let mut open = Vec::new();
        for line in &lines {
            match *line {
                Line::Marker(Marker::Open(region)) => open.push(region),
                Line::Marker(Marker::Close(region)) => {
                    assert_eq!(open.pop(), Some(region), "{jumps:?}")
                }
                _ => {}
            }
        }
        assert_eq!(open, []);
        for &(from, target) in &jumps {
            let at = lines
                .iter()
                .position(|&line| line == Line::Statement(from))
                .unwrap();
            let (resume, entry) = match flow.route(from, target) {
                Route::Continue => (around(&lines, at, Region::Loop(target)).0, 0),
                Route::Break => (around(&lines, at, Region::Block(target)).1, 0),
                Route::Enter(next) => (around(&lines, at, Region::Block(next)).1, target),
            };
            assert_eq!(next_statement(&lines, resume, entry), target, "{jumps:?}");
        }
    }
}
