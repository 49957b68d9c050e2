//! The manual's table of execution times, measured on this machine, beside the figures of 1973.
//!
//! `cargo run --release --example timings`. Each figure is the best of five rounds, and every answer is checked.

use std::time::Instant;

use girl::{Graph, Layout, Value, girl};

const ROUNDS: usize = 5;
/// The longest list for the increments per item.
const LONG: usize = 50;
/// The length of the list that the saved index walks.
const WALKED: i64 = 1000;

/// One layout, with nodes enough for `size` lists.
#[derive(Clone)]
struct Bench {
    g: Graph,
    /// Distinct (source, link) pairs in a scattered order.
    keys: Vec<(Value, Value)>,
    unused_link: Value,
}

impl Bench {
    fn new(layout: Layout, size: usize) -> Self {
        let mut g = Graph::with_layout(layout);
        let nodes: Vec<Value> = (0..size).map_while(|_| girl!(g; $)).collect();
        let mut random = fastrand::Rng::with_seed(1973);
        let mut keys: Vec<_> = nodes
            .iter()
            .map(|&source| (source, nodes[random.usize(1..16)]))
            .collect();
        random.shuffle(&mut keys);
        Self {
            g,
            keys,
            unused_link: nodes[0],
        }
    }

    /// The same, with `length` items on each of the first `lists` lists.
    fn filled(&self, lists: usize, length: usize) -> Self {
        let mut bench = self.clone();
        bench.keys.truncate(lists);
        for (a, b) in &bench.keys {
            (0..length).for_each(|_| girl! { bench.g; a b a; });
        }
        bench
    }

    /// Nanoseconds for `step` on each key, which must say that it went as expected.
    fn time(&self, step: impl Fn(&mut Graph, Value, Value) -> bool) -> f64 {
        let round = |_| {
            let mut g = self.g.clone();
            let start = Instant::now();
            let right = self
                .keys
                .iter()
                .filter(|&&(a, b)| step(&mut g, a, b))
                .count();
            let time = start.elapsed();
            assert_eq!(right, self.keys.len(), "a wrong answer");
            time.as_secs_f64() * 1e9 / right as f64
        };
        (0..ROUNDS).map(round).fold(f64::INFINITY, f64::min)
    }

    fn find(&self) -> f64 {
        self.time(|g, a, b| girl!(g; a+b? = a).is_some())
    }

    fn delete(&self) -> f64 {
        self.time(|g, a, b| girl!(g; a-b).is_some())
    }

    fn append(&self, items: usize) -> f64 {
        self.time(|g, a, b| (0..items).all(|_| girl!(g; a b a = a).is_some())) / items as f64
    }

    /// A step of a walk over the numbers of a list that also holds nodes.
    fn walk(&self, saved_index: bool) -> f64 {
        let mut bench = self.filled(2, 0);
        bench.g.set_saved_index(saved_index);
        for (a, b) in &bench.keys {
            (1..=WALKED).for_each(|i| girl! { bench.g; a b (a, i); });
        }
        bench.time(|g, a, b| (1..=WALKED).all(|i| girl!(g; a+b..i? = i).is_some())) / WALKED as f64
    }

    /// A find in a table whose room is this full.
    fn find_at_load(&self, percent: usize) -> f64 {
        let mut roomy = self.clone();
        roomy.g.expand(self.keys.len() * 3 / 4);
        let one = roomy.filled(self.keys.len() / 8, 1);
        let cells = self.keys.len() as f64 / 8.0 / one.g.stats().load;
        roomy.filled(cells as usize * percent / 100, 1).find()
    }
}

/// What is measured, the manual's microseconds unpacked and packed, and the measurement.
type Row = (&'static str, [&'static str; 2], fn(&Bench) -> f64);

const ROWS: [Row; 12] = [
    ("INSERT", ["60", "185"], |it| it.append(1)),
    ("FIND", ["50", "76"], |it| it.filled(usize::MAX, 1).find()),
    ("FIND that fails", ["32", "32"], |it| {
        let unused = it.unused_link;
        it.filled(usize::MAX, 1)
            .time(|g, a, _| girl!(g; a+unused).is_none())
    }),
    ("DELETE", ["63", "192"], |it| {
        it.filled(usize::MAX, 1).delete()
    }),
    ("INSERT, more for each item", ["0", "0"], |it| {
        (it.filled(500, LONG).append(8) - it.filled(500, 2).append(8)) / (LONG - 2) as f64
    }),
    ("FIND, more for each item", ["15", "28"], |it| {
        let lists = it.filled(500, LONG);
        let nth = |n: usize| lists.time(|g, a, b| girl!(g; a+b.n).is_some());
        (nth(LONG) - nth(1)) / (LONG - 1) as f64
    }),
    ("DELETE, more for each item", ["28", "169"], |it| {
        (it.filled(500, LONG).delete() - it.filled(500, 2).delete()) / (LONG - 2) as f64
    }),
    ("a step by kind, saved index", ["103", "141"], |it| {
        it.walk(true)
    }),
    ("a step by kind, NOSAVE", ["", ""], |it| it.walk(false)),
    ("FIND at 20% load", ["52.5", "78.5"], |it| {
        it.find_at_load(20)
    }),
    ("FIND at 50% load", ["56.3", "82.3"], |it| {
        it.find_at_load(50)
    }),
    ("FIND at 80% load", ["60", "86"], |it| it.find_at_load(80)),
];

fn table(size: usize) -> String {
    let benches = [Layout::Unpacked, Layout::Packed].map(|layout| Bench::new(layout, size));
    let mut table = format!(
        "{:30}{:>20}{:>24}\n",
        "", "this machine, ns", "CDC 6600, 1973, µs"
    );
    table += &format!(
        "{:30}{:>10}{:>10}{:>14}{:>10}\n",
        "", "unpacked", "packed", "unpacked", "packed"
    );
    for (name, [old_unpacked, old_packed], measure) in ROWS {
        let [unpacked, packed] = benches.each_ref().map(measure);
        table +=
            &format!("{name:30}{unpacked:>10.1}{packed:>10.1}{old_unpacked:>14}{old_packed:>10}\n");
    }
    table
}

fn main() {
    if cfg!(debug_assertions) {
        eprintln!("This is a debug build: add --release for figures that mean something.\n");
    }
    // The most that the 1973 memory could address.
    print!("{}", table(1 << 15));
    println!(
        "\nThe walks are over {WALKED} numbers among as many nodes. An increment near 0 may come out below it."
    );
    println!("The manual adds 12.5 µs times the load; the load is read here as a fraction.");
}

#[test]
fn measures_every_row_for_both_layouts() {
    let table = table(512);
    for ((name, ..), line) in ROWS.iter().zip(table.lines().skip(2)) {
        let figures = line.strip_prefix(name).unwrap().split_whitespace().take(2);
        assert_eq!(
            figures
                .filter(|figure| figure.parse().is_ok_and(f64::is_finite))
                .count(),
            2,
            "{line}"
        );
    }
    assert_eq!(table.lines().count(), ROWS.len() + 2);
}
