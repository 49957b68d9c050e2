//! No operation on a long list does work for all its items in one step, or again at every step of a walk.

use girs_store::{Form, Index, Kind, Place, Redis, Store, Triple, Value};
use girs_test_servers::{Relay, Server};

use super::{connect, faults_of, numbers_on, tags, with_nodes};
use crate::{forms, key, node, triples_of};

/// Nodes and numbers by turns, in runs of uneven length.
fn mixed(position: i64) -> Value {
    match position % 7 < 3 {
        true => node(1).into(),
        false => position.into(),
    }
}

fn with_list(url: &str, items: impl Iterator<Item = Value>) -> Redis {
    let mut store = with_nodes(url, 2);
    let triples = Vec::from_iter(items.map(|it| Triple::new(key(1, 1), it)));
    store.append_all(&triples, false).unwrap();
    store
}

fn calls_of(server: &Server, verb: &str) -> usize {
    let figures = server.info(&format!("cmdstat_{verb}"));
    figures.split(['=', ',']).nth(1).unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs redis-server"]
fn each_step_of_a_walk_by_kind_reads_one_page() {
    let server = Server::start("");
    let mut store = with_list(&server.url("g"), (0..1400).map(mixed));
    let numbers = Vec::from_iter((0..1400).map(mixed).filter(|it| it.kind() == Kind::Number));
    let nth = |n: usize| Index::nth(n as i64).among(Kind::Number);
    server.ask::<()>("CONFIG RESETSTAT");
    for n in (1..=800).chain((1..=800).rev()) {
        assert_eq!(store.item(key(1, 1), nth(n)), Ok(Some(numbers[n - 1])));
        assert_eq!(
            store.item(key(1, 1), nth(n).reversed()),
            Ok(Some(numbers[800 - n]))
        );
    }
    for n in 1..=800 {
        store
            .write(key(1, 1), Place::Overwrite(nth(n)), 0.into())
            .unwrap();
        store.append(key(1, 1), node(2).into()).unwrap();
    }
    for _ in 1..=800 {
        assert_eq!(store.remove(key(1, 1), nth(1)), Ok(Some(0.into())));
    }
    // A search that started from the end of the list each time would read six pages or more on average.
    assert!(calls_of(&server, "lrange") < 6 * 800 + 100);
}

#[test]
#[ignore = "needs redis-server"]
fn a_walk_by_kind_follows_the_edits_of_other_clients() {
    let (server, mut random) = (Server::start(""), fastrand::Rng::with_seed(1));
    let mut clients = [
        with_list(&server.url("g"), (0..66).map(mixed)),
        connect(&server.url("g")),
    ];
    let mut model = crate::with_nodes(girs_store::Layout::Unpacked, 2);
    (0..66).for_each(|it| _ = model.append(key(1, 1), mixed(it)).unwrap());
    for step in 0..6000 {
        let (client, list) = (&mut clients[usize::from(random.u8(..5) == 0)], key(1, 1));
        let kind = [Kind::Node, Kind::Number][random.usize(..2)];
        let (index, value) = (Index::nth(random.i64(-50..50)).among(kind), mixed(step));
        let place =
            [Place::Append, Place::Insert(index), Place::Overwrite(index)][random.usize(..3)];
        match random.u8(..8) {
            // The length hovers about the point where a list begins to have a revision.
            0 | 1 if model.count(list).unwrap() > 58 + step as usize / 200 => {
                assert_eq!(client.remove(list, index), model.remove(list, index))
            }
            2 => assert_eq!(
                client.write(list, place, value),
                model.write(list, place, value)
            ),
            3 => assert_eq!(client.reaches(list, index), model.reaches(list, index)),
            _ => assert_eq!(
                client.item(list, index),
                model.item(list, index),
                "step {step}"
            ),
        }
    }
    assert_eq!(triples_of(&clients[0]), triples_of(&model));
}

#[test]
#[ignore = "needs redis-server"]
fn a_long_list_leaves_the_index_in_steps() {
    let server = Server::start("");
    let mut store = with_list(&server.url("g"), (0..20_000).map(mixed));
    server.ask::<()>("CONFIG RESETSTAT");
    assert_eq!(store.clear(key(1, 1)), Ok(Some(mixed(0))));
    assert!(calls_of(&server, "evalsha") >= 20);
    let tag = &tags(&server)[0];
    assert_eq!(
        server.ask::<usize>(&format!(
            "EXISTS girl:g:{{{tag}}}index girl:g:{{{tag}}}deleted"
        )),
        0
    );
}

#[test]
#[ignore = "needs redis-server"]
fn no_query_sees_a_list_whose_deletion_was_cut_short() {
    for place in [None, Some(Place::Replace)] {
        let server = Server::start("");
        let relay = Relay::to(&server);
        let mut dying = with_list(
            &(relay.url("g") + "&timeout=0.2"),
            (0..6000).map(Value::from),
        );
        let mut store = connect(&server.url("g"));
        let other = Vec::from_iter((0..1001).map(|it| Triple::new(key(2, 1), it.into())));
        store.append_all(&other, false).unwrap();
        relay.cut_from(2);
        match place {
            None => assert_eq!(dying.clear(key(1, 1)), Ok(Some(0.into()))),
            Some(place) => assert_eq!(dying.write(key(1, 1), place, 5.into()), Ok(true)),
        }
        let left = format!("LLEN girl:g:{{{}}}deleted", tags(&server)[0]);
        let again = [5, 6, 6, 9000].map(|it| Triple::new(key(1, 1), it.into()));
        store.append_all(&again, true).unwrap();
        assert_eq!(numbers_on(&store, key(1, 1)), [5, 6, 9000]);
        forms::compare(&store, &triples_of(&store), 400);
        assert!(server.ask::<usize>(&left) > 4000);
        assert_eq!(faults_of(&store), [""; 0]);

        assert_eq!(store.clear(key(2, 1)), Ok(Some(0.into())));
        assert_eq!(
            (server.ask::<usize>(&left), store.estimate(Form::default())),
            (0, Ok(3))
        );
        assert_eq!(faults_of(&store), [""; 0]);
    }
}
