//! What only a shared graph meets: other clients, moving slots, lost servers, and locked doors.

mod attributes;
mod connections;
mod faults;
mod formats;
mod graphs;
mod long_lists;
mod removal;
mod rollbacks;
mod sharing;
mod texts;
mod verify;
mod whole_writes;

use girs_store::{Error, Key, Redis, Store, Symbol};
use girs_test_servers::Server;

fn try_connect(url: &str) -> Result<Redis, Error> {
    Redis::connect(&url.parse()?)
}

fn connect(url: &str) -> Redis {
    try_connect(url).unwrap()
}

fn with_nodes(url: &str, nodes: usize) -> Redis {
    let mut store = connect(url);
    store.make_all(&vec![Symbol::Nameless; nodes]).unwrap();
    store
}

/// The items of a list of integers.
fn numbers_on(store: &Redis, key: Key) -> Vec<i64> {
    let triples = crate::triples_of(store)
        .into_iter()
        .filter(|it| it.key() == key);
    triples.map(|it| it.sink.as_int().unwrap()).collect()
}

/// The hash tag of each shard of the graph `g`, from the server that has its header.
fn tags(server: &Server) -> Vec<String> {
    let header: String = server.ask("GET girl:g:header");
    header.split(' ').skip(2).map(Into::into).collect()
}

fn faults_of(store: &Redis) -> Vec<String> {
    let mut faults = Vec::new();
    store.verify_storage(&mut |it| faults.push(it)).unwrap();
    faults
}
