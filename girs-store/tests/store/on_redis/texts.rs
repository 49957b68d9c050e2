//! A text's value means nothing to a graph that did not give it out.

use girs_store::{Error, Form, Index, Memory, Place, Redis, Store, Triple, Value};
use girs_test_servers::Server;

use super::{connect, with_nodes};
use crate::{key, triples_of};

fn with_text(url: &str, text: &str) -> (Redis, Value) {
    let mut store = with_nodes(url, 1);
    let text = store.intern(text).unwrap();
    store.append(key(1, 1), text).unwrap();
    (store, text)
}

#[test]
#[ignore = "needs redis-server"]
fn a_text_of_another_graph_is_no_text_here() {
    let server = Server::start("");
    let (deleted, of_deleted) = with_text(&server.url("g"), "deleted");
    deleted.delete().unwrap();
    let (mut store, own) = with_text(&server.url("g"), "own");
    let of_other = with_text(&server.url("other"), "other").1;
    let of_memory = Memory::default().intern("in memory").unwrap();
    let list = key(1, 1);
    for text in [of_deleted, of_other, of_memory] {
        assert_eq!(store.text(text), Ok(None));
        assert_eq!(store.position(list, text), Ok(None));
        assert_eq!(store.item(list, Index::of(text)), Ok(None));
        assert_eq!(store.remove(list, Index::of(text)), Ok(None));
        let overwrite = Place::Overwrite(Index::of(text));
        assert_eq!(store.write(list, overwrite, 1.into()), Ok(false));
        assert_eq!(store.append(list, text), Err(Error::UnknownText));
        let triple = Triple::new(list, text);
        assert_eq!(store.append_all(&[triple], true), Err(Error::UnknownText));
        let (form, mut found) = (Form::from(triple), Vec::new());
        store.matching(form, None, 9, &mut found).unwrap();
        assert_eq!((found, store.estimate(form)), (vec![], Ok(0)));
        assert_eq!(store.matching_each(&[form], 9), Ok(vec![vec![]]));
    }
    let another_client = connect(&server.url("g"));
    assert_eq!(another_client.text(own).unwrap().unwrap(), "own");
    assert_eq!(triples_of(&another_client), [Triple::new(list, own)]);
}
