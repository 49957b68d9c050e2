//! A connection that breaks at the worst moment: after the server has done the work, and before its reply arrives.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicUsize, Ordering};
use std::thread;

use crate::Server;

#[derive(Default)]
struct Plan {
    /// The port that new connections go to.
    target: AtomicU16,
    /// How many more replies pass, plus one; 0 for all.
    countdown: AtomicUsize,
    /// What the countdown then starts from. `usize::MAX` loses every later reply.
    period: AtomicUsize,
    cuts: AtomicUsize,
    /// How many connections it has taken.
    connections: AtomicUsize,
    /// The connections before this one pass nothing on.
    first_remembered: AtomicUsize,
}

impl Plan {
    fn cuts_now(&self) -> bool {
        let next = |left| match (left, self.period.load(Ordering::SeqCst)) {
            (0, _) => None,
            (1, usize::MAX) => Some(1),
            (1, period) => Some(period),
            _ => Some(left - 1),
        };
        let is_cut = self
            .countdown
            .fetch_update(Ordering::SeqCst, Ordering::SeqCst, next)
            == Ok(1);
        self.cuts.fetch_add(is_cut.into(), Ordering::SeqCst);
        is_cut
    }
}

/// Passes bytes between its clients and a server. It loses only replies to a client that has named a key of a graph,
/// so a replica can copy its primary through it.
pub struct Relay {
    pub(crate) port: u16,
    plan: Arc<Plan>,
}

impl Relay {
    /// One that loses nothing yet.
    pub fn to(server: &Server) -> Self {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let relay = Self {
            port: listener.local_addr().unwrap().port(),
            plan: Arc::default(),
        };
        relay.switch_to(server);
        let plan = Arc::downgrade(&relay.plan);
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let Some(plan) = plan.upgrade() else { return };
                // If the server is down, the client's connection is closed.
                let _ = join(client, plan);
            }
        });
        relay
    }

    /// The URL of one of the server's graphs, through the relay.
    pub fn url(&self, graph: &str) -> String {
        format!("redis://127.0.0.1:{}?graph={graph}", self.port)
    }

    /// Sends new connections to another server, as when a name moves to a new primary. Open ones stay.
    pub fn switch_to(&self, server: &Server) {
        self.plan.target.store(server.port, Ordering::SeqCst);
    }

    /// Passes nothing more on the connections that are open, and does not close them, as a firewall does with idle ones.
    pub fn forget_connections(&self) {
        let next = self.plan.connections.load(Ordering::SeqCst);
        self.plan.first_remembered.store(next, Ordering::SeqCst);
    }

    /// Closes the connection in place of every `period`th reply; of none, for 0.
    pub fn cut_every(&self, period: usize) {
        self.plan.period.store(period, Ordering::SeqCst);
        self.plan.countdown.store(period, Ordering::SeqCst);
    }

    /// Closes the connection in place of the next reply only.
    pub fn cut_next(&self) {
        self.plan.period.store(0, Ordering::SeqCst);
        self.plan.countdown.store(1, Ordering::SeqCst);
    }

    /// Closes the connection in place of the `nth` reply from now, and of all after it: to the server, the client died.
    pub fn cut_from(&self, nth: usize) {
        self.plan.period.store(usize::MAX, Ordering::SeqCst);
        self.plan.countdown.store(nth, Ordering::SeqCst);
    }

    /// How many replies it has lost.
    pub fn cuts(&self) -> usize {
        self.plan.cuts.load(Ordering::SeqCst)
    }
}

fn join(client: TcpStream, plan: Arc<Plan>) -> io::Result<()> {
    let server = TcpStream::connect((Ipv4Addr::LOCALHOST, plan.target.load(Ordering::SeqCst)))?;
    client.set_nodelay(true)?;
    server.set_nodelay(true)?;
    let number = plan.connections.fetch_add(1, Ordering::SeqCst);
    let uses_a_graph = Arc::new(AtomicBool::new(false));

    let (requests, onward) = (client.try_clone()?, server.try_clone()?);
    let (own_plan, has_used_a_graph) = (Arc::clone(&plan), Arc::clone(&uses_a_graph));
    thread::spawn(move || {
        pass(requests, onward, |request| {
            has_used_a_graph.fetch_or(
                request.windows(5).any(|it| it == b"girl:"),
                Ordering::SeqCst,
            );
            Some(number >= own_plan.first_remembered.load(Ordering::SeqCst))
        })
    });
    thread::spawn(move || {
        pass(server, client, |_| {
            (!uses_a_graph.load(Ordering::SeqCst) || !plan.cuts_now()).then_some(true)
        })
    });
    Ok(())
}

/// `decide` says whether to pass on what has come, or with `None` to close the connection.
fn pass(mut from: TcpStream, mut to: TcpStream, decide: impl Fn(&[u8]) -> Option<bool>) {
    let mut bytes = vec![0; 1 << 16];
    while let Ok(length @ 1..) = from.read(&mut bytes)
        && let Some(passes) = decide(&bytes[..length])
        && (!passes || to.write_all(&bytes[..length]).is_ok())
    {}
    let _ = to.shutdown(Shutdown::Both);
}
