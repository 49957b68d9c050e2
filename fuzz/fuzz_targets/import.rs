//! A table, RDF or an outline. A graph that one gives must come back whole from its own CSV.
#![no_main]

use girl_runtime::exchange::{Export, Format, Import, Sink};
use girl_runtime::{Graph, taxl};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let table = || Import::new(Format::Csv);
    for options in [
        table(),
        table().columns([1, 2]).link("l").sink(Sink::Data),
        table().delimiter(' ').header(false).skip(1).skip_empty(),
        Import::new(Format::Tsv).no_quotes().encoding("shift_jis"),
        Import::new(Format::NTriples),
        Import::new(Format::Turtle).base("urn:a:"),
    ] {
        let mut graph = Graph::new();
        match options.stream_into(&mut graph, bytes) {
            Ok(_) => assert_comes_back(&graph),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    let mut graph = Graph::new();
    if let Ok(text) = girl_text::decode(bytes)
        && taxl::import_outline(&mut graph, &text).is_ok()
    {
        assert_comes_back(&graph);
    }
});

fn assert_comes_back(graph: &Graph) {
    let (mut file, mut back) = (Vec::new(), Graph::new());
    graph.export(&mut file, &Export::new(Format::Csv)).unwrap();
    back.import(&file[..], &Import::new(Format::Csv)).unwrap();
    assert_eq!(back.len(), graph.len());
}
