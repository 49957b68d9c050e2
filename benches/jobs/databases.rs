//! Five joins on the air routes, counted, beside DuckDB and Kuzu on one thread. Ours start with no index.
//!
//! The databases run in `databases.py`, under the Python that `PYTHON` names, and take their turn in each round.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::{env, fs};

use girl::{Graph, Value, query};

use crate::graphs::{self, load_in_bulk};
use crate::table::{best_of, head, row};
use crate::{LAYOUTS, beside, checked, figure};

const ROUNDS: usize = 7;

type Join = fn(&Graph, Value) -> usize;

macro_rules! joins {
    ($r:ident; $([$($pattern:tt)*])*) => {
        [$((stringify!($($pattern)*), (|g, $r| query!(g; $($pattern)*).count()) as Join)),*]
    };
}

pub fn run() {
    let Some(edges) = graphs::air_routes() else {
        return;
    };
    let file = tempfile::Builder::new()
        .suffix(".csv")
        .tempfile()
        .expect("there is temporary space");
    fs::write(&file, &edges.text).expect("there is temporary space");
    let mut python = Command::new(env::var("PYTHON").unwrap_or("python3".into()))
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/jobs/databases.py"))
        .arg(file.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("PYTHON names a Python");
    let mut questions = python.stdin.take().expect("it is piped");
    let mut answers = BufReader::new(python.stdout.take().expect("it is piped")).lines();
    let mut next_line = || answers.next().and_then(Result::ok);
    let Some(versions) = next_line() else {
        println!("\nThe databases are left out; `pip install duckdb kuzu`, and set PYTHON");
        return drop(python.wait());
    };
    let ask = std::cell::RefCell::new(|database: &str, join: usize, expected: usize| {
        writeln!(questions, "{database} {join}").expect("the script is listening");
        let answer = next_line().expect("the script answers");
        let (rows, time) = answer.split_once(' ').expect("it gives two figures");
        assert_eq!(rows, expected.to_string(), "{database} disagrees");
        time.parse::<f64>().expect("it gives milliseconds")
    });

    let (duckdb, kuzu) = versions.split_once(',').expect("it names both");
    head(
        "air routes, ms",
        &["rows", duckdb, "unpacked", "packed", kuzu],
    );
    let graphs = LAYOUTS.map(|layout| load_in_bulk(&edges.pairs(), layout).expect("it fits"));
    let joins = joins! { r;
        [?a r ?b, ?b r ?a]
        [?a r ?b, ?b r ?c]
        [?a r ?_b, ?_b r ?c]
        [?a r ?b, ?b r ?c, ?a r ?c]
        [?a r ?b, ?b r ?c, NOT (?a r ?c), ?a != ?c]
    };
    for (number, (pattern, join)) in joins.into_iter().enumerate() {
        let expected = join(&graphs[0].0.clone(), graphs[0].1);
        let ours = |(g, link): (Graph, Value)| checked(expected, || join(&g, link));
        let [duckdb, others @ ..] = best_of(
            ROUNDS,
            [
                &mut || ask.borrow_mut()("duckdb", number, expected),
                &mut || ours(graphs[0].clone()),
                &mut || ours(graphs[1].clone()),
                &mut || ask.borrow_mut()("kuzu", number, expected),
            ],
        );
        let cells = [expected.to_string(), figure(duckdb)].into_iter();
        row(
            &format!("`{pattern}`"),
            cells.chain(others.map(|time| beside(time, duckdb))),
        );
    }
    drop(questions);
    python.wait().expect("the script ends with its input");
}
