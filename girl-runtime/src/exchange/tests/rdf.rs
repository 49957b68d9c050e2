use super::{Export, Format, Graph, Import, exported, imported, sorted, spelt};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

#[test]
fn every_literal_comes_back_as_it_went_in() {
    let typed = |lexical, datatype| format!("\"{lexical}\"^^<{XSD}{datatype}>");
    let literals = [
        "\"7\"".to_owned(),
        "\"7\"@fr-be".to_owned(),
        "\"a\\\"\\n\"^^<x:type>".to_owned(),
        typed("7", "integer"),
        typed("07", "integer"),
        typed("7", "int"),
        typed("99999999999999999999", "integer"),
        typed("7.5", "double"),
        typed("7.50", "double"),
        typed("7.5", "decimal"),
        typed("-0.0", "double"),
        typed("NaN", "double"),
        typed("inf", "double"),
    ];
    let input: String = literals
        .iter()
        .map(|it| format!("<x:s> <x:p> {it} .\n"))
        .collect();
    let graph = imported(&input, &Import::new(Format::NTriples)).unwrap();
    assert_eq!(exported(&graph, Format::NTriples), input);
    let data = graph
        .triples()
        .filter(|(.., sink)| sink.as_node().is_none());
    assert_eq!(
        data.map(|(.., sink)| graph.show(sink).to_string())
            .collect::<Vec<_>>(),
        ["7", "7", "7.5"]
    );
}

#[test]
fn a_triple_is_stored_once_and_a_blank_node_belongs_to_its_file() {
    let hub: String = (0..300)
        .map(|n| format!("<hub> <has> {} .\n", n % 200))
        .collect();
    let (input, options) = (hub + "_:a <is> _:a, _:a .", Import::new(Format::Turtle));
    let mut graph = imported(&input, &options).unwrap();
    assert_eq!(graph.len(), 201);
    assert_eq!(graph.import(input.as_bytes(), &options).unwrap().triples, 1);
    assert_eq!(spelt(&graph)[200..], ["$3 is $3", "$5 is $5"]);
}

#[test]
fn a_literal_may_have_many_lines_and_one_never_closed_is_placed_where_it_starts() {
    let (lines, options) = ("a line\r\n".repeat(50_000), Import::new(Format::Turtle));
    let start = format!("<a> <b> <c> .\n<a> <b> \"\"\"{lines}");
    let graph = imported(format!("{start}\"\"\" .\n<a> <b> <d> ."), &options).unwrap();
    let sinks: Vec<_> = graph.triples().map(|(.., sink)| graph.text(sink)).collect();
    assert!(sinks == [None, Some(&lines[..]), None]);
    assert_eq!(imported(start, &options).unwrap_err().line(), Some(2));
}

#[test]
fn a_nameless_link_is_one_iri_in_every_place() {
    let mut graph = Graph::new();
    let (node, link) = (graph.new_node().unwrap(), graph.new_node().unwrap());
    graph.append(node, link, link).unwrap();
    let iri = "<girl:/.well-known/genid/2>";
    assert_eq!(
        exported(&graph, Format::NTriples),
        format!("_:n1 {iri} {iri} .\n")
    );
}

#[test]
fn plain_names_go_under_the_base_and_come_back_from_it() {
    let mut graph = imported("Ada Byron,née,x:y\n", &Import::new(Format::Csv)).unwrap();
    let (base, mut out) = ("http://example.org/", Vec::new());
    graph
        .export(&mut out, &Export::new(Format::NTriples).base(base))
        .unwrap();
    assert_eq!(
        out,
        format!("<{base}Ada%20Byron> <{base}née> <x:y> .\n").as_bytes()
    );
    let back = imported(&out, &Import::new(Format::NTriples).base(base)).unwrap();
    assert_eq!(sorted(spelt(&back)), spelt(&graph));

    graph.define("girl:/née").unwrap();
    let refusal = |options| graph.export(Vec::new(), &options).unwrap_err().to_string();
    assert!(refusal(Export::new(Format::Turtle)).contains("choose another --base"));
    assert!(refusal(Export::new(Format::Turtle).base("http://example.org")).contains("must be"));
}
