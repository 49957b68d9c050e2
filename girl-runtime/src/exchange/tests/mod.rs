mod attributes;
mod rdf;
mod tables;

use super::{Error, Export, Format, Import, spelling};
use crate::{Block, Graph, Index, Place, Value};

/// Each triple as a statement spells it, in the graph's order.
fn spelt(graph: &Graph) -> Vec<String> {
    let spelt = |value| spelling::value(graph.store(), value).unwrap();
    graph
        .triples()
        .map(|(a, b, c)| [a, b, c].map(spelt).join(" "))
        .collect()
}

fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}

fn imported(input: impl AsRef<[u8]>, options: &Import) -> Result<Graph, Error> {
    let mut graph = Graph::new();
    graph.import(input.as_ref(), options).map(|_| graph)
}

fn exported(graph: &Graph, format: Format) -> String {
    let mut bytes = Vec::new();
    graph.export(&mut bytes, &Export::new(format)).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Every string of up to three characters that some format treats apart, as source, link, sink and text.
fn awkward() -> Graph {
    let characters = [
        "", "a", " ", "'", "\"", "=", ",", ";", "\t", "\r", "\n", "$", "1", ".", "%", ":", "\\",
        "é", "\0",
    ];
    let mut graph = Graph::new();
    let nameless = graph.new_node().unwrap();
    let link = graph.define("link").unwrap();
    for number in [0, -5, i64::MIN, i64::MAX] {
        graph.append(nameless, link, number).unwrap();
    }
    for number in [
        0.0,
        2.0,
        -0.1,
        1e21,
        5e-324,
        f64::MAX,
        f64::INFINITY,
        f64::NEG_INFINITY,
    ] {
        graph.append(nameless, link, number).unwrap();
    }
    graph.append(link, link, nameless).unwrap();
    let pairs = characters
        .iter()
        .flat_map(|a| characters.map(|b| format!("{a}{b}")));
    let strings = pairs.flat_map(|ab| characters.map(|c| format!("{ab}{c}")));
    let others = [
        "source",
        "\"x\"@en",
        "\"x\"@EN",
        "\"x\"",
        "girl:/x/y",
        "\u{FEFF}",
        "＝1",
    ]
    .map(String::from);
    for string in strings
        .chain(others)
        .collect::<std::collections::BTreeSet<_>>()
    {
        let node = graph.define(&string).unwrap();
        graph.append(node, node, node).unwrap();
        graph.append(node, node, string.as_str()).unwrap();
    }
    graph
}

#[test]
fn every_format_that_is_imported_gives_back_what_was_exported() {
    let graph = awkward();
    for format in [Format::Csv, Format::Tsv, Format::NTriples, Format::Turtle] {
        let back = imported(exported(&graph, format), &Import::new(format)).unwrap();
        assert_eq!(back.len(), graph.len(), "{format:?}");
        for (back, first) in sorted(spelt(&back)).iter().zip(sorted(spelt(&graph))) {
            assert_eq!(*back, first, "{format:?}");
        }
    }
}

#[test]
fn no_exported_cell_starts_a_formula_however_it_is_split() {
    let table = exported(&awkward(), Format::Csv);
    for cell in table.split([',', ';', '\t', '\r', '\n']) {
        let cell = cell.trim_start_matches(['"', ' ']);
        let is_number = cell.parse().is_ok_and(f64::is_finite);
        assert!(
            is_number || !cell.starts_with(['=', '+', '-', '@', '＝']),
            "{cell:?}"
        );
    }
}

#[test]
fn a_failed_import_changes_nothing() {
    let mut graph = imported("a,b,c", &Import::new(Format::Csv)).unwrap();
    graph.set_size(Some(5)).unwrap();
    let before = exported(&graph, Format::Girl);
    for (format, input, line) in [
        (Format::Csv, "a,b,d\r\n\r\na,b\r\n", 3),
        (Format::Csv, "a,b,d\n\"a\n\",b,d\nx,y,z\n", 4),
        (Format::NTriples, "<x:a> <x:a> \"t\" .\n<x:a> <x:a> .\n", 2),
        (Format::Turtle, "<a> <b> <d> ,\n<e> ,\n<f> ,\n<g> .\n", 3),
    ] {
        let error = graph
            .import(input.as_bytes(), &Import::new(format))
            .unwrap_err();
        assert_eq!(error.line(), Some(line), "{error}");
        assert_eq!(
            (exported(&graph, Format::Girl), graph.stats().texts),
            (before.clone(), 0)
        );
    }
}

#[test]
fn a_copy_has_the_same_nodes_lists_and_blocks() {
    let mut graph = awkward();
    let node = graph.new_node().unwrap();
    graph
        .write_block(node, node, Place::Append, Block { head: 9, cells: 3 }, 1)
        .unwrap();
    graph
        .write(node, node, Place::Insert(Index::nth(2)), 2)
        .unwrap();
    graph.append(node, node, 3).unwrap();
    graph
        .write_block(
            node,
            node,
            Place::Append,
            Block { head: 1, cells: 2 },
            "eleven long",
        )
        .unwrap();
    let mut copy = Graph::packed();
    graph.copy_into(&mut copy).unwrap();
    assert!(spelt(&copy) == spelt(&graph) && copy.store().names().eq(graph.store().names()));
    assert!(copy.store().blocks().eq(graph.store().blocks()));
    assert_eq!(copy.seq(11).unwrap(), Value::from(2));
}

#[test]
fn dot_keeps_a_name_inside_its_label() {
    let mut graph = Graph::new();
    let (node, link) = (
        graph.define("a\\\"];\\N&lt;\n\u{7}").unwrap(),
        graph.define("link").unwrap(),
    );
    graph.append(node, link, node).unwrap();
    let dot = exported(&graph, Format::Dot);
    assert!(
        dot.contains(r#"n1 [label="a\\\"];\\N&amp;lt;\n␇"]"#),
        "{dot}"
    );
    assert!(dot.contains(r#"n1 -> n1 [label="link"]"#) && !dot.contains("n2"));
}
