use super::{awkward, exported, imported, sorted, spelt};
use crate::exchange::{Export, Format, Import, Sink, spelling};
use crate::{Graph, Key, Layout, Store};

/// Each edge with its attributes, as statements spell them.
fn edges(graph: &Graph) -> Vec<String> {
    let spelt = |value| spelling::value(graph.store(), value).unwrap();
    let mut keys = Vec::from_iter(graph.triples().map(|(source, link, _)| (source, link)));
    keys.dedup();
    let mut lines = Vec::new();
    for (source, link) in keys {
        for edge in graph.edges(source, link) {
            let pair = |(name, value)| [name, value].map(spelt).join(" ");
            let attributes = sorted(edge.attributes().map(pair).collect());
            let triple = [source, link, edge.sink()].map(spelt).join(" ");
            lines.push([vec![triple], attributes].concat().join(", "));
        }
    }
    lines
}

/// Three parallel edges, of which the middle one has no attributes.
fn routes() -> Graph {
    let mut graph = Graph::new();
    let [oslo, route, bergen, km, by] =
        ["oslo", "route", "bergen", "km", "by"].map(|name| graph.define(name).unwrap());
    graph.append_with(oslo, route, bergen, [(km, 305)]).unwrap();
    graph.append(oslo, route, bergen).unwrap();
    (graph.append_with(oslo, route, bergen, [(by, "=\"sea\"")])).unwrap();
    graph
}

const ROUTES: &str = "\
source,link,sink,sink_kind,with:km,kind:km,with:by,kind:by
oslo,route,bergen,node,305,number,,
oslo,route,bergen,node,,,,
oslo,route,bergen,node,,,\"'=\"\"sea\"\"\",text
";

#[test]
fn a_table_has_two_columns_for_each_name_of_an_attribute() {
    assert_eq!(exported(&routes(), Format::Csv), ROUTES);
    // A graph with a size takes each row by itself.
    for size in [None, Some(99)] {
        let mut back = Graph::with_layout(Layout::Packed);
        back.set_size(size).unwrap();
        let told = (back.import(ROUTES.as_bytes(), &Import::new(Format::Csv))).unwrap();
        assert_eq!((told.triples, told.notes), (3, vec![]));
        assert_eq!(edges(&back), edges(&routes()));
    }
}

#[test]
fn a_table_gives_back_any_name_and_value_of_an_attribute() {
    let mut graph = awkward();
    let (nameless, link, _) = graph.triples().next().unwrap();
    let values = Vec::from_iter(graph.triples().map(|(.., sink)| sink));
    let names = Vec::from_iter(
        values
            .iter()
            .filter(|it| it.as_node().is_some())
            .step_by(23),
    );
    // Every row has a cell for every name, so the other lists would make the table large.
    for node in values.iter().filter_map(|it| it.as_node()) {
        graph.store_mut().clear(Key::new(node, node)).unwrap();
    }
    let mut pairs = names.into_iter().cycle().zip(&values);
    for _ in 0..50 {
        let attributes = pairs
            .by_ref()
            .take(280)
            .map(|(&name, &value)| (name, value));
        (graph.append_with(nameless, link, link, attributes)).unwrap();
    }
    for format in [Format::Csv, Format::Tsv] {
        let table = exported(&graph, format);
        let back = imported(&table, &Import::new(format)).unwrap();
        assert!(edges(&back) == edges(&graph), "{format:?}");
    }
}

#[test]
fn columns_of_attributes_that_cannot_be_read_are_told() {
    let csv = Import::new(Format::Csv);
    let error = |table: String| imported(table, &csv).map(drop).unwrap_err().to_string();
    assert_eq!(
        error(ROUTES.replace("305,number", "305,")),
        "line 2: the kind in column \"kind:km\" is \"\", and must be node, number or text"
    );
    assert_eq!(
        error(ROUTES.replace("305", "far")),
        "line 2: \"far\" is no number"
    );
    assert_eq!(
        error(ROUTES.replace("with:by", "with:km")),
        "line 1: columns 5 and 7 are both called \"with:km\""
    );
    let notes = |table: &str, options| {
        Graph::new()
            .import(table.as_bytes(), options)
            .unwrap()
            .notes
    };
    let lone = notes(&ROUTES.replace("kind:by", "remark"), &csv);
    assert!(lone.len() == 1 && lone[0].starts_with("column \"with:by\" was not read"));
    assert_eq!(notes(ROUTES, &csv.clone().sink(Sink::Text)).len(), 2);
}

#[test]
fn rdf_has_a_statement_for_each_edge_with_attributes_and_a_note() {
    let (graph, rdf) = (routes(), "http://www.w3.org/1999/02/22-rdf-syntax-ns#");
    for format in [Format::NTriples, Format::Turtle] {
        let back = imported(exported(&graph, format), &Import::new(format)).unwrap();
        let node = |name: &str| back.node(name).unwrap();
        let statements = back
            .triples()
            .filter(|it| it.2 == node(&format!("{rdf}Statement")));
        let described = statements.map(|(edge, ..)| {
            let own = back.triples().filter(|it| it.0 == edge);
            let pairs =
                own.map(|(_, link, sink)| format!("{} {}", back.show(link), back.show(sink)));
            sorted(pairs.map(|it| it.replace(rdf, "")).collect()).join(", ")
        });
        let rest = "object bergen, predicate route, subject oslo, type Statement";
        let expected = [format!("km 305, {rest}"), format!("by =\"sea\", {rest}")];
        assert_eq!(Vec::from_iter(described), expected);
        assert_eq!(spelt(&back)[0], "oslo route bergen");
        assert_eq!(Export::new(format).notes(&graph).unwrap().len(), 1);
        assert_eq!(Export::new(format).notes(&back).unwrap(), [""; 0]);
    }
    assert_eq!(Export::new(Format::Csv).notes(&graph).unwrap(), [""; 0]);
}

#[test]
fn dot_keeps_attributes_inside_the_label_of_their_edge() {
    let dot = exported(&routes(), Format::Dot);
    let arrows = r#"
  n1 -> n3 [label="route\nkm: 305"]
  n1 -> n3 [label="route"]
  n1 -> n3 [label="route\nby: =\"sea\""]
"#;
    assert!(dot.contains(arrows) && !dot.contains("n4"), "{dot}");
}
