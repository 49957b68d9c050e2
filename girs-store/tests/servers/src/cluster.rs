//! Three primaries that share the slots.

use crate::{Server, wait_until};

const SLOTS: usize = 16384;

/// A cluster with no replicas.
pub struct Cluster {
    /// The first starts with the lowest third of the slots, and so on.
    pub nodes: [Server; 3],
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
        for (node, other) in [(0, 1), (0, 2), (1, 2)].map(|(a, b)| (&nodes[a], &nodes[b])) {
            node.ask::<()>(&format!(
                "CLUSTER MEET 127.0.0.1 {} {}",
                other.port, other.bus_port
            ));
        }
        let is_up = |node: &Server| {
            node.ask::<String>("CLUSTER INFO")
                .contains("cluster_state:ok")
        };
        wait_until("the cluster is up", || nodes.iter().all(is_up));
        Self { nodes }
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
        let (source, target, other) = (
            &self.nodes[from],
            &self.nodes[to],
            &self.nodes[3 - from - to],
        );
        let [source_id, target_id] = [source, target].map(|it| it.ask::<String>("CLUSTER MYID"));
        target.ask::<()>(&format!("CLUSTER SETSLOT {slot} IMPORTING {source_id}"));
        source.ask::<()>(&format!("CLUSTER SETSLOT {slot} MIGRATING {target_id}"));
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
