//! Three primaries that share the slots.

use crate::{Relay, Server, wait_until};

const SLOTS: usize = 16384;

/// A cluster of three primaries.
pub struct Cluster {
    /// The first starts with the lowest third of the slots, and so on.
    pub nodes: [Server; 3],
    /// A replica of one of them, once one has been asked for.
    spare: Option<Server>,
    options: String,
    /// Each node's port, and the relay whose port it tells clients in its place.
    relays: Vec<(u16, Relay)>,
}

fn meet(node: &Server, other: &Server) {
    let (port, bus_port) = (other.port, other.bus_port);
    node.ask::<()>(&format!("CLUSTER MEET 127.0.0.1 {port} {bus_port}"));
}

/// Which primary has which slots, as `node` sees it.
fn owners(node: &Server) -> Vec<String> {
    let report: String = node.ask("CLUSTER NODES");
    let lines = report.lines().map(|it| Vec::from_iter(it.split(' ')));
    let mut owners = Vec::from_iter(lines.map(|it| format!("{} {} {:?}", it[0], it[1], &it[8..])));
    owners.sort();
    owners
}

impl Cluster {
    /// Starts one whose nodes have these further options, and waits until all agree on it.
    pub fn start(options: &str) -> Self {
        let options = format!("--cluster-enabled yes --cluster-port {{bus}} {options}");
        let nodes = [(); 3].map(|()| Server::start(&options));
        for (number, node) in nodes.iter().enumerate() {
            let (first, last) = (number * SLOTS / 3, (number + 1) * SLOTS / 3 - 1);
            node.ask::<()>(&format!("CLUSTER ADDSLOTSRANGE {first} {last}"));
            node.ask::<()>(&format!("CLUSTER SET-CONFIG-EPOCH {}", number + 1));
        }
        for (node, other) in [(0, 1), (0, 2), (1, 2)] {
            meet(&nodes[node], &nodes[other]);
        }
        let cluster = Self {
            nodes,
            spare: None,
            options,
            relays: Vec::new(),
        };
        cluster.settle();
        cluster
    }

    fn members(&self) -> impl Iterator<Item = &Server> {
        self.nodes.iter().chain(&self.spare)
    }

    /// Waits until every node is up, and all agree on who has which slots.
    pub fn settle(&self) {
        let is_settled = |node: &Server| {
            let report: String = node.ask("CLUSTER INFO");
            report.contains("cluster_state:ok") && owners(node) == owners(&self.nodes[0])
        };
        wait_until("the cluster is up", || self.members().all(is_settled));
    }

    /// Has clients reach each node, and a replica too, through a relay that loses every `period`th reply.
    pub fn cut_every(&mut self, period: usize) {
        self.replicate(0);
        let relays = Vec::from_iter(self.members().map(|it| (it.port, Relay::to(it))));
        relays.iter().for_each(|it| it.1.cut_every(period));
        self.relays = relays;
        self.members().for_each(|it| self.announce_relay(it));
        self.settle();
    }

    fn announce_relay(&self, node: &Server) {
        for (_, relay) in self.relays.iter().filter(|it| it.0 == node.port) {
            node.ask::<()>(&format!("CONFIG SET cluster-announce-port {}", relay.port));
        }
    }

    /// How many replies its relays have lost.
    pub fn cuts(&self) -> usize {
        self.relays.iter().map(|it| it.1.cuts()).sum()
    }

    /// Kills a node and starts it again, with its slots and what it last saved.
    pub fn restart(&mut self, node: usize) {
        self.nodes[node].restart();
        self.announce_relay(&self.nodes[node]);
        self.settle();
    }

    /// Gives a node the cluster's one replica, and waits until that has all its data.
    pub fn replicate(&mut self, node: usize) {
        let spare = (self.spare.take()).unwrap_or_else(|| Server::start(&self.options));
        self.nodes.iter().for_each(|it| meet(&spare, it));
        let primary = &self.nodes[node];
        let id: String = primary.ask("CLUSTER MYID");
        let knows_primary = || spare.ask::<String>("CLUSTER NODES").contains(&id);
        wait_until("the replica knows its primary", knows_primary);
        spare.ask::<()>(&format!("CLUSTER REPLICATE {id}"));
        spare.catch_up_with(primary);
        self.spare = Some(spare);
        self.settle();
    }

    /// Keeps all later writes from the replica.
    pub fn stall_replica(&self) {
        let spare = self.spare.as_ref().unwrap();
        spare.ask::<()>("CONFIG SET masterauth wrong");
        spare.ask::<()>("CLIENT KILL TYPE master");
    }

    /// Puts the replica in the place of its primary, which becomes its replica. The primary crashes, or else it hands
    /// over all its writes first.
    pub fn fail_over(&mut self, node: usize, crashes: bool) {
        let spare = self.spare.as_mut().unwrap();
        if crashes {
            self.nodes[node].stop();
        }
        spare.ask::<()>(["CLUSTER FAILOVER", "CLUSTER FAILOVER TAKEOVER"][usize::from(crashes)]);
        wait_until("the replica has taken over", || {
            spare.info("role") == "master"
        });
        spare.ask::<()>("CONFIG SET masterauth ");
        std::mem::swap(spare, &mut self.nodes[node]);
        if crashes {
            spare.restart();
        }
        self.members().for_each(|it| self.announce_relay(it));
        self.settle();
    }

    /// The node that has the key's slot.
    pub fn owner_of(&self, key: &str) -> usize {
        let mut ask = redis::cmd("TYPE");
        ask.arg(key);
        let has_it = |node: &Server| ask.exec(&mut node.connection()).is_ok();
        self.nodes.iter().position(has_it).unwrap()
    }

    /// The URL of one of its graphs.
    pub fn url(&self, graph: &str) -> String {
        self.nodes[0].url(graph).replace("redis:", "redis+cluster:")
    }

    /// The slots in which a node has keys.
    pub fn used_slots(&self, node: usize) -> Vec<u16> {
        let mut counts = redis::pipe();
        (0..SLOTS).for_each(|slot| _ = counts.cmd("CLUSTER").arg("COUNTKEYSINSLOT").arg(slot));
        let counts: Vec<usize> = counts.query(&mut self.nodes[node].connection()).unwrap();
        (0..)
            .zip(counts)
            .filter(|it| it.1 > 0)
            .map(|it| it.0)
            .collect()
    }

    /// Moves a slot a few keys at a time, by the steps that `redis-cli --cluster reshard` takes.
    pub fn move_slot(&self, slot: u16, from: usize, to: usize) {
        self.begin_move(slot, from, to);
        self.finish_move(slot, from, to);
    }

    /// Marks a slot as moving, and moves no key yet.
    pub fn begin_move(&self, slot: u16, from: usize, to: usize) {
        let (source, target) = (&self.nodes[from], &self.nodes[to]);
        let [source_id, target_id] = [source, target].map(|it| it.ask::<String>("CLUSTER MYID"));
        target.ask::<()>(&format!("CLUSTER SETSLOT {slot} IMPORTING {source_id}"));
        source.ask::<()>(&format!("CLUSTER SETSLOT {slot} MIGRATING {target_id}"));
    }

    /// Moves the keys of a slot that is marked as moving, and gives it to its new owner.
    pub fn finish_move(&self, slot: u16, from: usize, to: usize) {
        let [source, target, other] = [from, to, 3 - from - to].map(|it| &self.nodes[it]);
        let target_id: String = target.ask("CLUSTER MYID");
        loop {
            let keys: Vec<Vec<u8>> = source.ask(&format!("CLUSTER GETKEYSINSLOT {slot} 5"));
            if keys.is_empty() {
                break;
            }
            let mut migrate = redis::cmd("MIGRATE");
            migrate
                .arg(("127.0.0.1", target.port, "", 0, 30_000, "KEYS"))
                .arg(keys);
            migrate.exec(&mut source.connection()).unwrap();
        }
        for node in [target, source, other] {
            node.ask::<()>(&format!("CLUSTER SETSLOT {slot} NODE {target_id}"));
        }
    }
}
