//! Attributes and removed nodes, through the subcommands that read or copy a graph.

use girl_runtime::Graph;
use girs_test_servers::Server;

use crate::folder::Folder;

const TABLE: &str = "\
source,link,sink,sink_kind,with:km,kind:km,with:by,kind:by
oslo,route,bergen,node,305.5,number,<b>ferry</b>,text
oslo,route,bergen,node,,,,
oslo,route,$7,node,,,bergen,node
";

/// A folder with `g.girs`, whose node 3 has been removed.
fn routes() -> girl_runtime::Result<Folder> {
    let (folder, mut graph) = (Folder::new(), Graph::new());
    let [oslo, route, gone, bergen, km, by] =
        ["oslo", "route", "gone", "bergen", "km", "by"].map(|name| graph.define(name).unwrap());
    let (nameless, ferry) = (graph.new_node()?, graph.value("<b>ferry</b>")?);
    let distance = graph.value(305.5)?;
    graph.append_with(oslo, route, gone, [(km, 1)])?;
    graph.append_with(oslo, route, bergen, [(km, distance), (by, ferry)])?;
    graph.append_with(oslo, route, bergen, [(by, gone)])?;
    graph.append_with(oslo, route, nameless, [(by, bergen)])?;
    graph.remove_node(gone)?;
    graph.save(folder.path("g.girs"))?;
    Ok(folder)
}

/// Converts the routes to `other` and back, and checks all three graphs.
fn check_conversion_through(other: &str) {
    let folder = routes().unwrap();
    let girl = |words: &str| folder.girl(words, "");
    girl(&format!("convert --graph @g.girs --to {other}")).output();
    girl(&format!("convert --graph {other} --to @back.girs")).output();
    for graph in ["@g.girs", other, "@back.girs"] {
        let on_it = |words| girl(&format!("{words} --graph {graph}"));
        assert_eq!(on_it("export --format csv").output(), TABLE);
        assert_eq!(
            on_it("verify").output(),
            "triples: 3\nnodes: 6\nfaults: 0\n"
        );
        let stats = on_it("stats").output();
        assert!(stats.contains("\nnodes: 6\n"), "{stats}");
        assert!(
            stats.ends_with("\nremoved nodes: 1\nattributes: 3\n"),
            "{stats}"
        );
        assert!(!on_it("export --format dot").output().contains("n3"));
        on_it("draw --from $3 --out -").fails_with(&["the graph has no node"]);
    }
}

#[test]
fn attributes_and_removal_survive_conversion_between_a_snapshot_and_disk() {
    check_conversion_through("@g.redb");
}

#[test]
#[ignore = "needs redis-server"]
fn attributes_and_removal_survive_conversion_to_a_graph_on_redis_and_back() {
    let server = Server::start("");
    check_conversion_through(&(server.url("g") + "&shards=3"));
}

#[test]
fn an_exported_table_is_imported_with_its_attributes() {
    let folder = Folder::new();
    for graph in ["@g.girs", "@g.redb"] {
        let ran = folder.girl(&format!("import - --format csv --graph {graph}"), TABLE);
        assert!(ran.err.starts_with("added 3 triples"), "{}", ran.err);
        let table = folder.girl(&format!("export --format csv --graph {graph}"), "");
        assert_eq!(table.output(), TABLE.replace("$7", "$6"));
    }
}

#[test]
fn an_export_to_rdf_notes_what_became_of_attributes() {
    let ran = routes()
        .unwrap()
        .girl("export --format nt --graph @g.girs", "");
    assert!(
        ran.err
            .starts_with("note: an RDF triple cannot have attributes")
    );
    assert!(ran.code == Some(0) && ran.out.contains("_:edge2 <girl:/by> <girl:/bergen> ."));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_attributes_as_text() {
    let folder = routes().unwrap();
    for part in ["", " --from oslo"] {
        let svg = folder
            .girl(&format!("draw --graph @g.girs --out -{part}"), "")
            .output();
        assert!(
            svg.contains(">km: 305.5<") && svg.contains(">by: &lt;b&gt;ferry&lt;/b&gt;<"),
            "{svg}"
        );
    }
}
