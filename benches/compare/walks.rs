//! Walks over one long list. A level time a step, from 100k to a million items, means that a walk is linear.

use girl::{Graph, Value, girl};
use girl_benches::timed;

use crate::table::{best_of, head, row};

const BLOCK_CELLS: i64 = 10;

/// A list whose numbers are 1, 2, ... `numbers`.
#[derive(Clone)]
struct List {
    g: Graph,
    x: Value,
    y: Value,
    numbers: i64,
}

impl List {
    fn built(numbers: i64, add: impl Fn(&mut Graph, Value, Value, i64)) -> Self {
        let mut g = Graph::new();
        girl! { g; DEFINE x, y; }
        (1..=numbers).for_each(|number| add(&mut g, x, y, number));
        Self { g, x, y, numbers }
    }

    fn plain(items: i64) -> Self {
        Self::built(items, |g, x, y, number| girl! { g; x y number; })
    }

    fn mixed(items: i64) -> Self {
        Self::built(items / 2, |g, x, y, number| girl! { g; x y (x, number); })
    }

    /// SEQ blocks of ten numbers, with a node between each two.
    fn in_blocks(items: i64) -> Self {
        Self::built(
            items * BLOCK_CELLS / (BLOCK_CELLS + 1),
            |g, x, y, number| {
                if number % BLOCK_CELLS == 1 {
                    girl! { g; x y (x, ;{2 * number};BLOCK_CELLS number); }
                } else {
                    girl! { g; x y .-1 number; }
                }
            },
        )
    }
}

/// Adds up a statement's values for `i` = 1, 2, ... until it fails.
macro_rules! walk {
    (|$g:ident, $x:ident, $y:ident, $i:ident| $step:expr) => {
        |list: &mut List| {
            let (
                List {
                    g: $g,
                    x: $x,
                    y: $y,
                    ..
                },
                mut sum,
            ) = (list, 0);
            for $i in 1_i64.. {
                let Some(number) = $step.and_then(Value::as_int) else {
                    break;
                };
                sum += number;
            }
            sum
        }
    };
}

type Walk = fn(&mut List) -> i64;

pub fn walks() {
    let down: Walk = walk!(|g, x, y, i| girl!(g; x+y.i));
    let up: Walk = walk!(|g, x, y, i| girl!(g; x+y.-i));
    let by_kind: Walk = walk!(|g, x, y, i| girl!(g; x+y..i));
    let up_by_kind: Walk = walk!(|g, x, y, i| girl!(g; x+y..-i));
    let nested: Walk = walk!(|g, x, y, i| {
        let inner_walk_is_right = (1..=4).all(|j| girl!(g; x+y..{j * 1000} = {j * 1000}).is_some());
        girl!(g; x+y..-i).filter(|_| inner_walk_is_right)
    });
    let queue: Walk = walk!(|g, x, y, _i| girl!(g; x(y y, +y-.1, +y-..1)));
    let filter: Walk = walk!(|g, x, y, _i| girl!(g; x+y-..1));
    let rows = [
        ("down", List::plain as fn(i64) -> List, down),
        ("up", List::plain, up),
        ("down by kind", List::mixed, by_kind),
        ("up by kind", List::mixed, up_by_kind),
        ("by kind, across SEQ blocks", List::in_blocks, by_kind),
        ("by kind, with a walk of four inside", List::mixed, nested),
        ("as a queue", List::mixed, queue),
        ("deleting every other item", List::mixed, filter),
        ("deleting across SEQ blocks", List::in_blocks, filter),
    ];
    head("one list, ns a step", &["100k items", "1M items"]);
    for (name, build, walk) in rows {
        let lists = [100_000, 1_000_000].map(build);
        let time = |list: &List| {
            let mut copy = list.clone();
            let (sum, time) = timed(|| walk(&mut copy));
            assert_eq!(
                sum,
                list.numbers * (list.numbers + 1) / 2,
                "a wrong answer in `{name}`"
            );
            time / list.numbers as f64
        };
        row(
            name,
            best_of(5, [&mut || time(&lists[0]), &mut || time(&lists[1])])
                .map(|time| format!("{time:.1}")),
        );
    }
}
