//! `X within Y` beside recursive queries in SQLite, and the bytes of the report's model.
//!
//! `cargo bench -p girl-benches --bench taxl` needs Debian's `libsqlite3-dev`, and `wordnet-base` for the nouns.

#[path = "../../examples/wordnet/data.rs"]
mod data;

use std::error::Error;
use std::hint::black_box;

use cpu_time::ThreadTime;
use girl::{Graph, Layout, Value, taxl};
use rusqlite::Connection;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// From each Y to all that is beneath it.
const DOWNWARD: &str = "
    WITH RECURSIVE beneath(node) AS (
        SELECT son FROM label CROSS JOIN arc ON father = label.node WHERE word = ?2
        UNION SELECT son FROM beneath CROSS JOIN arc ON father = beneath.node)
    SELECT label.node FROM beneath CROSS JOIN label ON word = ?1 AND label.node = beneath.node";
/// From each X to its ancestors, as the report does.
const UPWARD: &str = "
    WITH RECURSIVE above(start, node) AS (
        SELECT son, father FROM label CROSS JOIN arc ON son = label.node WHERE word = ?1
        UNION SELECT start, father FROM above CROSS JOIN arc ON son = above.node)
    SELECT DISTINCT start FROM above CROSS JOIN label ON word = ?2 AND label.node = above.node";
/// Past this many Xs the upward query takes seconds, and is not tried.
const MOST_UPWARD: usize = 20_000;

#[derive(Default)]
struct Hierarchy {
    titles: Vec<String>,
    /// Son, then father.
    arcs: Vec<(usize, usize)>,
}

/// The report's model: four new sons a node, a label for the level and two of the node's own, six characters
/// each. The second father is the first one's neighbour.
fn model(size: usize) -> Hierarchy {
    let (mut model, mut level, mut first, mut width) = (Hierarchy::default(), 0, 0, 1);
    for node in 0..size {
        if node == first + width {
            (level, first, width) = (level + 1, node, 4 * width);
        }
        (model.titles).push(format!("rank{level:02} x{node:05x} y{node:05x}"));
        if level > 0 {
            let (above, place) = (first - width / 4, (node - first) / 4);
            model.arcs.push((node, above + place));
            (model.arcs).extend((level > 1).then_some((node, above + (place + 1) % (width / 4))));
        }
    }
    model
}

/// Each noun has the words of its first name, and the label `noun`.
fn nouns() -> Result<Hierarchy> {
    let mut nouns = Hierarchy::default();
    let synsets = data::read(data::DEBIAN_FOLDER.as_ref())?;
    for (son, synset) in synsets.iter().take_while(|it| it.is_noun).enumerate() {
        let name = synset.name.rsplitn(3, '.').last().unwrap_or_default();
        nouns
            .titles
            .push(format!("noun {}", name.replace('_', " ")));
        let hypernyms = (synset.pointers.iter()).filter(|it| data::HYPERNYMS.contains(&&*it.0));
        nouns.arcs.extend(hypernyms.map(|it| (son, it.1)));
    }
    Ok(nouns)
}

impl Hierarchy {
    fn graph(&self) -> Result<(Graph, Vec<Value>)> {
        let (mut graph, mut nodes) = (Graph::new(), Vec::new());
        for title in &self.titles {
            nodes.push(taxl::create(&mut graph, title)?);
        }
        for &(son, father) in &self.arcs {
            taxl::put(&mut graph, nodes[son], nodes[father])?;
        }
        Ok((graph, nodes))
    }

    fn database(&self) -> Result<Connection> {
        let database = Connection::open_in_memory()?;
        database.execute_batch(
            "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -1000000; BEGIN;
             CREATE TABLE label(word TEXT, node INTEGER, PRIMARY KEY (word, node)) WITHOUT ROWID;
             CREATE TABLE arc(father INTEGER, son INTEGER, PRIMARY KEY (father, son)) WITHOUT ROWID;",
        )?;
        let mut label = database.prepare("INSERT OR IGNORE INTO label VALUES (?, ?)")?;
        for (node, title) in (0_i64..).zip(&self.titles) {
            for word in title.split(' ') {
                label.execute((word.to_lowercase(), node))?;
            }
        }
        let mut arc = database.prepare("INSERT OR IGNORE INTO arc VALUES (?, ?)")?;
        for &(son, father) in &self.arcs {
            arc.execute((father as i64, son as i64))?;
        }
        drop((label, arc));
        // No ANALYZE: with statistics SQLite fills a Bloom filter from all the labels, for every query.
        database.execute_batch("CREATE INDEX upward ON arc(son, father); COMMIT")?;
        Ok(database)
    }
}

/// The least of three rounds, in microseconds of this thread's processor time for one call.
fn micros<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut round = |calls: u32| {
        let start = ThreadTime::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        start.elapsed().as_secs_f64() * 1e6 / f64::from(calls)
    };
    let calls = (20_000.0 / round(1)).clamp(1.0, 5000.0) as u32;
    (0..3).map(|_| round(calls)).fold(f64::MAX, f64::min)
}

fn compare(name: &str, hierarchy: &Hierarchy, questions: &[(&str, &str)]) -> Result<()> {
    let ((graph, nodes), database) = (hierarchy.graph()?, hierarchy.database()?);
    let start = ThreadTime::now();
    questions[0].0.parse::<taxl::Range>()?.nodes(&graph)?;
    eprintln!(
        "{name}: the first range, which builds the index, took {:.1?}",
        start.elapsed()
    );
    for &(x, y) in questions {
        let range: taxl::Range = format!("{x} within {y}").parse()?;
        let found = range.nodes(&graph)?;
        let ours = micros(|| range.nodes(&graph));
        let is_few = x.parse::<taxl::Range>()?.nodes(&graph)?.len() <= MOST_UPWARD;
        let mut theirs = f64::MAX;
        for query in [DOWNWARD].into_iter().chain(is_few.then_some(UPWARD)) {
            let mut statement = database.prepare(query)?;
            let mut ask = || -> rusqlite::Result<Vec<u32>> {
                statement.query_map((x, y), |row| row.get(0))?.collect()
            };
            let mut rows: Vec<Value> = ask()?.iter().map(|&at| nodes[at as usize]).collect();
            rows.sort();
            assert_eq!(rows, found, "{range}");
            theirs = theirs.min(micros(ask));
        }
        let (count, ratio) = (found.len(), theirs / ours);
        println!("| {name} | `{range}` | {count} | {ours:.1} | {theirs:.1} | {ratio:.1} |");
    }
    Ok(())
}

fn main() -> Result<()> {
    let small = model(5461);
    for layout in [Layout::Unpacked, Layout::Packed] {
        let mut graph = small.graph()?.0;
        graph.convert(layout);
        let at_rest = graph.stats().bytes;
        taxl::run(&mut graph, "COUNT rank06 within rank01")?;
        let indexed = graph.stats().bytes;
        println!(
            "{layout:?}: {at_rest} bytes, and {indexed} with the index; the report has 677188"
        );
    }
    println!(
        "\n| Graph | Range | Nodes | Ours, µs | SQLite {}, µs | Ratio |",
        rusqlite::version()
    );
    println!("|---|---|--:|--:|--:|--:|");
    let questions = |leaves| [(leaves, "rank01"), (leaves, "x00015"), ("x01000", "rank01")];
    compare("model", &small, &questions("rank06"))?;
    compare("million", &model(1_000_000), &questions("rank09"))?;
    let questions = [
        ("noun", "entity"),
        ("noun", "animal"),
        ("dog", "animal"),
        ("genus", "group"),
    ];
    match nouns() {
        Ok(nouns) => compare("WordNet", &nouns, &questions)?,
        Err(error) => eprintln!("no WordNet: {error}"),
    }
    Ok(())
}
