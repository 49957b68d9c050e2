//! The raw side sends plain commands for the same lists and the same directory of them, 4,096 to a pipeline.
//! One row has it keep the lists alone, which then cannot be listed, counted or indexed without a scan of the server.

use girl::{Graph, girl, query};
use girs_test_servers::{Cluster, Server};
use redis::cluster::{ClusterClient, ClusterConnection, ClusterPipeline};
use redis::{Cmd, Connection, ConnectionLike, FromRedisValue, Pipeline, cmd};

use crate::{ROUNDS, Side, Table, Work, as_values, bytes};

const SINGLES: usize = 10_000;

const DEFINE: &str = "names, in bulk";
const LOAD: &str = "triples, in bulk";
const BARE_LOAD: &str = "triples in bulk, beside `RPUSH` alone";
const FINDS: &str = "finds, in bulk";
const FIND: &str = "`a+b`";
const APPEND: &str = "`a b c`";

trait Raw: ConnectionLike {
    /// As many as GIRL has by default.
    const SHARDS: u32;

    fn pipeline<T: FromRedisValue>(&mut self, commands: impl Iterator<Item = Cmd>) -> Vec<T>;

    fn all<T: FromRedisValue>(&mut self, commands: impl Iterator<Item = Cmd>) -> Vec<T> {
        let (mut commands, mut replies) = (commands.peekable(), Vec::new());
        while commands.peek().is_some() {
            replies.extend(self.pipeline(commands.by_ref().take(4096)));
        }
        replies
    }
}

impl Raw for Connection {
    const SHARDS: u32 = 1;

    fn pipeline<T: FromRedisValue>(&mut self, commands: impl Iterator<Item = Cmd>) -> Vec<T> {
        let mut pipeline = Pipeline::new();
        commands.for_each(|command| _ = pipeline.add_command(command));
        pipeline.query(self).unwrap()
    }
}

impl Raw for ClusterConnection {
    const SHARDS: u32 = 48;

    fn pipeline<T: FromRedisValue>(&mut self, commands: impl Iterator<Item = Cmd>) -> Vec<T> {
        let mut pipeline = ClusterPipeline::new();
        commands.for_each(|command| _ = pipeline.add_command(command));
        pipeline.query(self).unwrap()
    }
}

pub fn on_server() {
    let server = Server::start("");
    let empty = || server.ask("FLUSHALL");
    compare(&server.url("g"), server.connection(), empty).print("500k triples on one server");
    print_bytes(&server);
}

fn print_bytes(server: &Server) {
    let work = Work::new(500_000, 1);
    let used = || {
        let report: String = server.ask("INFO memory");
        let line = report
            .lines()
            .find_map(|line| line.strip_prefix("used_memory:"));
        line.unwrap().parse::<usize>().unwrap() / work.triples.len()
    };
    let (before, mut g) = (used(), Graph::connect(server.url("g")).unwrap());
    g.define_all(&work.names).unwrap();
    g.append_all(as_values(&work.triples)).unwrap();
    let (loaded, (_, b, c)) = (used(), as_values(&work.triples).next().unwrap());
    let (rows, nanoseconds) = girl_benches::timed(|| query!(g; ?x b c).count());
    assert!(rows > 0);
    println!(
        "{} bytes a triple, with the names; {} once a query has built the index, at {:.1} µs a triple\n",
        loaded - before,
        used() - before,
        nanoseconds / 1e3 / work.triples.len() as f64
    );
}

pub fn on_cluster() {
    let cluster = Cluster::start("");
    let connection = ClusterClient::new([("127.0.0.1", cluster.nodes[0].port)])
        .and_then(|it| it.get_connection());
    let empty = || cluster.nodes.iter().for_each(|node| node.ask("FLUSHALL"));
    compare(&cluster.url("g"), connection.unwrap(), empty).print("500k triples on three nodes");
}

fn compare(url: &str, mut connection: impl Raw, empty: impl Fn()) -> Table {
    let (work, mut table) = (Work::new(500_000, 200_000), Table::default());
    for _ in 0..ROUNDS {
        raw(&work, &mut connection, &empty, &mut table);
        empty();
        through_girl(&work, url, &mut table);
        empty();
    }
    let load = table.0.iter().find(|it| it.0 == LOAD).unwrap().1[Side::Girl as usize];
    table.0.iter_mut().find(|it| it.0 == BARE_LOAD).unwrap().1[Side::Girl as usize] = load;
    table
}

fn through_girl(work: &Work, url: &str, table: &mut Table) {
    let mut time =
        |row, operations, work: &mut dyn FnMut()| table.time(row, Side::Girl, operations, work);
    let mut g = Graph::connect(url).unwrap();
    time(DEFINE, work.names.len(), &mut || {
        _ = g.define_all(&work.names).unwrap()
    });
    time(LOAD, work.triples.len(), &mut || {
        g.append_all(as_values(&work.triples)).unwrap()
    });
    time(FINDS, work.finds.len(), &mut || {
        let (pairs, mut sinks) = (
            as_values(&work.finds).map(|it| (it.0, it.1)),
            as_values(&work.finds).map(|it| it.2),
        );
        g.try_first_of_each(pairs, |found| assert_eq!(found, sinks.next()))
            .unwrap();
    });
    time(FIND, SINGLES, &mut || {
        for (a, b, c) in as_values(&work.finds[..SINGLES]) {
            assert_eq!(girl!(g; a+b), Some(c));
        }
    });
    time(APPEND, SINGLES, &mut || {
        for (a, b, c) in as_values(&work.triples[..SINGLES]) {
            girl! { g; c b a; }
        }
    });
    assert_eq!(g.try_len().unwrap(), work.triples.len() + SINGLES);
}

fn raw<R: Raw>(work: &Work, connection: &mut R, empty: impl Fn(), table: &mut Table) {
    let mut time =
        |row, operations, work: &mut dyn FnMut()| table.time(row, Side::Raw, operations, work);
    let prefixes = Vec::from_iter((0..R::SHARDS).map(|shard| format!("raw:{{{shard}}}")));
    let key = |number: u32, name: &[u8]| {
        [prefixes[(number % R::SHARDS) as usize].as_bytes(), name].concat()
    };
    let push = |[a, b, c]: [u32; 3]| {
        cmd("RPUSH")
            .arg(key(a, &bytes([a, b])))
            .arg(&c.to_be_bytes())
            .take()
    };
    let enter = |[a, b, _]: [u32; 3]| {
        cmd("ZADD")
            .arg(key(a, b"lists"))
            .arg(0)
            .arg(bytes([a, b]))
            .take()
    };
    let find = |&[a, b, _]: &[u32; 3]| cmd("LINDEX").arg(key(a, &bytes([a, b]))).arg(0).take();

    time(DEFINE, work.names.len(), &mut || {
        let both_ways = |(number, name)| {
            let claim = cmd("HSETNX")
                .arg(key(number, b"numbers"))
                .arg(name)
                .arg(number)
                .take();
            [
                claim,
                cmd("HSET")
                    .arg(key(number, b"names"))
                    .arg(number)
                    .arg(name)
                    .take(),
            ]
        };
        assert!(
            connection
                .all((1..).zip(&work.names).flat_map(both_ways))
                .into_iter()
                .all(|is_new: bool| is_new)
        );
    });
    time(LOAD, work.triples.len(), &mut || {
        _ = connection.all::<()>(work.triples.iter().flat_map(|&it| [push(it), enter(it)]))
    });
    time(FINDS, work.finds.len(), &mut || {
        let found: Vec<Vec<u8>> = connection.all(work.finds.iter().map(find));
        assert!(
            found
                .iter()
                .zip(&work.finds)
                .all(|(found, it)| *found == it[2].to_be_bytes())
        );
    });
    time(FIND, SINGLES, &mut || {
        for triple in &work.finds[..SINGLES] {
            assert_eq!(
                find(triple).query::<Vec<u8>>(connection).unwrap(),
                triple[2].to_be_bytes()
            );
        }
    });
    time(APPEND, SINGLES, &mut || {
        for &[a, b, c] in &work.triples[..SINGLES] {
            connection.pipeline::<()>([push([c, b, a]), enter([c, b, a])].into_iter());
        }
    });
    empty();
    time(BARE_LOAD, work.triples.len(), &mut || {
        _ = connection.all::<()>(work.triples.iter().copied().map(push))
    });
}
