//! A script, TAXL included: decoded, checked and run. The graph that it leaves must save and load.
#![no_main]

use girl_fuzz::{assert_saves, read_as_shell, run_script};
use girl_runtime::{Graph, Layout};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = girl_text::decode(bytes) else {
        return;
    };
    read_as_shell(&text);
    let mut graph = Graph::with_layout([Layout::Unpacked, Layout::Packed][bytes.len() % 2]);
    // A few steps of `COPY` or PIRL can double a graph many times.
    graph.set_size(Some(2000)).unwrap();
    for name in ["a", "b", "c", "A", "B", "C"] {
        graph.define(name).unwrap();
    }
    assert_saves(&run_script(&text, graph));
});
