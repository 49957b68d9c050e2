//! The servers of a run, and what happens to them.

use fastrand::Rng;
use girs_test_servers::{Cluster, Relay, Server};

use crate::on_redis::tags;

/// One reply in this many is lost. A client needs about a dozen in a row to connect again and finish an operation.
const REPLIES_FOR_A_CUT: usize = 97;

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// A primary is killed, and starts from the save that it made before the round.
    Restart,
    /// A primary is killed, and its replica has none of the round's writes.
    Crash,
    /// A primary hands over to its replica, and loses nothing.
    Handover,
    SlotMove,
}

pub trait Servers {
    const FAULTS: &[Fault];

    fn start() -> Self;
    fn url(&self) -> String;
    /// Readies a fault for the node that has `shard`, while no client is at work. Says of each shard whether it may
    /// lose the writes from now on.
    fn prepare(&mut self, fault: Fault, shard: usize) -> Vec<bool>;
    fn strike(&mut self, fault: Fault, shard: usize, random: &mut Rng);
    fn cuts(&self) -> usize;
}

pub struct OneServer {
    primary: Server,
    replica: Server,
    relay: Relay,
}

impl Servers for OneServer {
    const FAULTS: &[Fault] = &[Fault::Restart, Fault::Crash, Fault::Handover];

    fn start() -> Self {
        let (primary, replica) = (Server::start(""), Server::start(""));
        let relay = Relay::to(&primary);
        relay.cut_every(REPLIES_FOR_A_CUT);
        Self {
            primary,
            replica,
            relay,
        }
    }

    fn url(&self) -> String {
        self.relay.url("g")
    }

    fn prepare(&mut self, fault: Fault, _: usize) -> Vec<bool> {
        self.replica
            .ask::<()>(&format!("REPLICAOF 127.0.0.1 {}", self.primary.port));
        self.replica.catch_up_with(&self.primary);
        match fault {
            Fault::Restart => self.primary.save(),
            Fault::Crash => self.replica.ask("REPLICAOF NO ONE"),
            _ => {}
        }
        vec![!matches!(fault, Fault::Handover); tags(&self.primary).len()]
    }

    fn strike(&mut self, fault: Fault, _: usize, _: &mut Rng) {
        match fault {
            Fault::Restart => return self.primary.restart(),
            Fault::Crash => self.primary.stop(),
            _ => self.primary.hand_over_to(&self.replica),
        }
        self.relay.switch_to(&self.replica);
        std::mem::swap(&mut self.primary, &mut self.replica);
        if matches!(fault, Fault::Crash) {
            self.replica.restart();
        }
    }

    fn cuts(&self) -> usize {
        self.relay.cuts()
    }
}

pub struct ThreeNodes(Cluster);

impl ThreeNodes {
    /// Each shard's slot, and the node that has it.
    fn shards(&self) -> Vec<(u16, usize)> {
        let (cluster, header) = (&self.0, self.0.owner_of("girl:g:header"));
        let slot = |tag: &str| cluster.nodes[0].ask(&format!("CLUSTER KEYSLOT {tag}"));
        let tags = tags(&cluster.nodes[header]);
        tags.iter()
            .map(|it| (slot(it), cluster.owner_of(it)))
            .collect()
    }
}

impl Servers for ThreeNodes {
    const FAULTS: &[Fault] = &[
        Fault::Restart,
        Fault::Crash,
        Fault::Handover,
        Fault::SlotMove,
    ];

    fn start() -> Self {
        let mut cluster =
            Cluster::start("--cluster-node-timeout 2000 --cluster-replica-no-failover yes");
        cluster.cut_every(REPLIES_FOR_A_CUT);
        Self(cluster)
    }

    fn url(&self) -> String {
        // A client must be able to connect while any one node is down.
        let hosts = self
            .0
            .nodes
            .each_ref()
            .map(|it| format!("127.0.0.1:{}", it.port));
        format!("redis+cluster://{}?graph=g", hosts.join(","))
    }

    fn prepare(&mut self, fault: Fault, shard: usize) -> Vec<bool> {
        let victim = self.shards()[shard].1;
        match fault {
            Fault::Restart => self.0.nodes[victim].save(),
            Fault::Crash | Fault::Handover => self.0.replicate(victim),
            Fault::SlotMove => {}
        }
        if matches!(fault, Fault::Crash) {
            self.0.stall_replica();
        }
        let loses = matches!(fault, Fault::Restart | Fault::Crash);
        self.shards()
            .iter()
            .map(|it| loses && it.1 == victim)
            .collect()
    }

    fn strike(&mut self, fault: Fault, shard: usize, random: &mut Rng) {
        let (slot, victim) = self.shards()[shard];
        match fault {
            Fault::Restart => self.0.restart(victim),
            Fault::Crash | Fault::Handover => {
                self.0.fail_over(victim, matches!(fault, Fault::Crash))
            }
            Fault::SlotMove => {
                self.0
                    .move_slot(slot, victim, (victim + random.usize(1..3)) % 3);
                self.0.settle();
            }
        }
    }

    fn cuts(&self) -> usize {
        self.0.cuts()
    }
}
