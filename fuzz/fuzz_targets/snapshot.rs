//! A saved graph with its lengths and checksums put right. What loads must be usable, and save again.
#![no_main]

use girl_fuzz::{assert_saves, run_script};
use girl_runtime::exchange::{Drawing, Export, Format};
use girl_runtime::{Graph, Layout, Memory, Store, taxl};

const HEADER: usize = 24;
const TAGS: [&[u8]; 5] = [b"OPTS", b"NODE", b"TEXT", b"LIST", b"SEQB"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(sections) = bytes.get(HEADER..bytes.len().saturating_sub(4)) else {
        return;
    };
    for (file, layout) in [
        (bytes.to_vec(), Layout::Unpacked),
        (sealed(sections), Layout::Packed),
        (sealed(&with_true_lengths(sections)), Layout::Unpacked),
    ] {
        match Memory::from_snapshot(&file, layout, "fuzz".as_ref()) {
            Ok(memory) => put_to_use(memory.into()),
            Err(error) => assert!(error.to_string().contains("fuzz")),
        }
    }
});

fn sealed(sections: &[u8]) -> Vec<u8> {
    let length = (HEADER + sections.len() + 4) as u64;
    let header = [&b"\x89GIRS\r\n\x1A\x01\0\0\0"[..], &length.to_le_bytes()].concat();
    let sum = |bytes| crc32fast::hash(bytes).to_le_bytes();
    [&header[..], &sum(&header), sections, &sum(sections)].concat()
}

/// Each section runs up to the next tag.
fn with_true_lengths(mut rest: &[u8]) -> Vec<u8> {
    let mut mended = Vec::new();
    while let Some((tag_and_version, after)) = rest.split_first_chunk::<5>() {
        let digits = after.iter().position(|&byte| byte < 0x80);
        let body = &after[digits.map_or(0, |last| last + 1)..];
        let length = body.windows(4).position(|it| TAGS.contains(&it));
        let length = length.unwrap_or(body.len());
        mended.extend(tag_and_version);
        mended.extend([length as u8 | 0x80, (length >> 7) as u8]);
        mended.extend(&body[..length]);
        rest = &body[length..];
    }
    mended
}

fn put_to_use(mut graph: Graph) {
    assert_saves(&graph);
    assert_eq!(graph.triples().count(), graph.len());
    let triples: Vec<_> = graph.triples().take(20).collect();
    for &(source, link, sink) in &triples {
        assert!(graph.position(source, link, sink).is_some());
        let _ = (
            graph.truth(source, link, sink),
            taxl::labels(&graph, source),
        );
    }
    // A script names every node, and a few bytes can say that there are a billion.
    if graph.nodes().len() < 1000 {
        for format in [Format::Csv, Format::Turtle, Format::Dot, Format::Girl] {
            let _ = graph.export(std::io::sink(), &Export::new(format));
        }
        let _ = graph.draw(&Drawing::whole().limit(4));
    }
    let label = (triples.iter()).find_map(|&(_, _, sink)| graph.text(sink));
    let label = label.unwrap_or("a").replace(['"', '\n'], "");
    for line in [
        "DUMP",
        "MATCH ?s ?l ?o",
        "MATCH DENIED ?s ?l [?a ?b ?c]",
        "WRITE \"@\" wherever count \"@\" > 0",
        "COPY \"@\"",
        "PUT new into \"@\"",
        "SAVE \"@\"\nRESTORE \"@\"",
        "DELETE \"@\"",
    ] {
        graph = run_script(&line.replace('@', &label), graph);
    }
    let heads: Vec<i64> = graph.store().blocks().map(|(it, ..)| it.head).collect();
    for address in heads.into_iter().map(|head| head.saturating_add(1)) {
        let cell = graph.store().seq(address).unwrap();
        let _ = graph.set_seq(address.saturating_add(1), cell);
    }
    for (source, link, sink) in triples {
        let _ = graph.affirm(source, link, sink);
        graph.remove(source, link, 1).unwrap();
    }
    graph.convert(Layout::Packed);
    assert_saves(&graph);
}
