//! A connection that breaks at the worst moment: after the server has done the work, and before its reply arrives.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::Server;

#[derive(Default)]
struct Plan {
    /// How many more replies pass, plus one; 0 for all.
    countdown: AtomicUsize,
    /// What the countdown then starts from. `usize::MAX` loses every later reply.
    period: AtomicUsize,
    cuts: AtomicUsize,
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

/// Passes bytes between its clients and a server.
pub struct Relay {
    port: u16,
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
        let (plan, port) = (Arc::clone(&relay.plan), server.port);
        thread::spawn(move || -> io::Result<()> {
            loop {
                let (client, server) = (
                    listener.accept()?.0,
                    TcpStream::connect((Ipv4Addr::LOCALHOST, port))?,
                );
                client.set_nodelay(true)?;
                server.set_nodelay(true)?;
                let (mut requests, mut onward, plan) =
                    (client.try_clone()?, server.try_clone()?, Arc::clone(&plan));
                thread::spawn(move || io::copy(&mut requests, &mut onward));
                thread::spawn(move || pass_replies(server, client, &plan));
            }
        });
        relay
    }

    /// The URL of one of the server's graphs, through the relay.
    pub fn url(&self, graph: &str) -> String {
        format!("redis://127.0.0.1:{}?graph={graph}", self.port)
    }

    /// Closes the connection in place of every `period`th reply; of none, for 0.
    pub fn cut_every(&self, period: usize) {
        self.plan.period.store(period, Ordering::SeqCst);
        self.plan.countdown.store(period, Ordering::SeqCst);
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

fn pass_replies(mut server: TcpStream, mut client: TcpStream, plan: &Plan) -> io::Result<()> {
    let mut reply = vec![0; 1 << 16];
    loop {
        let length = server.read(&mut reply)?;
        if length == 0 || plan.cuts_now() {
            return client.shutdown(Shutdown::Both);
        }
        client.write_all(&reply[..length])?;
    }
}
