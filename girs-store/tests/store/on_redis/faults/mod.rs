//! Several clients against a model, while replies are lost, servers restart and fail over, and slots move.
//!
//! A run is a series of rounds. In each, the clients work at once, one fault strikes part-way, and then a new client
//! compares the whole graph with what the clients were told. The seed decides the operations and the faults; how the
//! clients interleave is up to the machine. `GIRL_FAULT_SEEDS=N` runs that many seeds in place of one.

mod client;
mod model;
mod servers;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use fastrand::Rng;
use girs_test_servers::wait_until;

use super::connect;
use client::Client;
use model::Model;
use servers::{OneServer, Servers, ThreeNodes};

const SHARDS: usize = 6;
const CLIENTS: usize = 4;
/// For each client in each round.
const OPERATIONS: usize = 80;

/// How often each thing happened.
type Counts = BTreeMap<String, usize>;

fn run<S: Servers>(seed: u64, counts: &mut Counts) {
    let (mut random, mut servers) = (Rng::with_seed(seed), S::start());
    let url = format!("{}&shards={SHARDS}&timeout=60", servers.url());
    let mut model = Mutex::new(Model::new(&mut connect(&url)));
    let mut clients = Vec::from_iter((0..CLIENTS).map(|_| Client::new(&url, random.fork())));
    // Each fault strikes the node that has the counters, and also the node of any shard.
    let twice = |&fault| [(fault, 0), (fault, random.usize(..SHARDS))];
    let mut faults = Vec::from_iter(S::FAULTS.iter().flat_map(twice));
    random.shuffle(&mut faults);
    for (fault, shard) in faults {
        let shards_at_risk = servers.prepare(fault, shard);
        model.get_mut().unwrap().begin_round(shards_at_risk);
        let (done, moment) = (
            AtomicUsize::new(0),
            random.usize(OPERATIONS..3 * OPERATIONS),
        );
        thread::scope(|scope| {
            let work = |client: &mut Client| {
                for _ in 0..OPERATIONS {
                    client.step(&model);
                    done.fetch_add(1, Ordering::SeqCst);
                }
            };
            // One client often sits out a round, and comes back with what it knew before the fault.
            let awake = clients.iter_mut().skip(random.usize(..2));
            awake.for_each(|client| _ = scope.spawn(move || work(client)));
            wait_until("it is time for the fault", || {
                done.load(Ordering::SeqCst) >= moment
            });
            servers.strike(fault, shard, &mut random);
        });
        let context = format!("seed {seed}, {fault:?}");
        model.get_mut().unwrap().check(&connect(&url), &context);
        *counts.entry(format!("{fault:?}")).or_default() += 1;
    }
    *counts.entry("lost replies".into()).or_default() += servers.cuts();
    for (what, count) in model.into_inner().unwrap().counts {
        *counts.entry(what).or_default() += count;
    }
}

fn run_seeds<S: Servers>() {
    let seeds = std::env::var("GIRL_FAULT_SEEDS").map_or(1, |it| it.parse().unwrap());
    let mut counts = Counts::new();
    (0..seeds).for_each(|seed| run::<S>(seed, &mut counts));
    println!("{seeds} seeds: {counts:?}");
    for what in ["lost replies", "items that the server lost", "items taken"] {
        assert!(counts.get(what) > Some(&0), "the run had no {what}");
    }
}

#[test]
#[ignore = "needs redis-server"]
fn on_one_server() {
    run_seeds::<OneServer>();
}

#[test]
#[ignore = "needs redis-server"]
fn on_a_cluster() {
    run_seeds::<ThreeNodes>();
}
