//! Redis servers on loopback. Each is started from `redis-server` on the path, and stopped when it is dropped.

mod cluster;
mod relay;

use std::net::{Ipv4Addr, TcpListener};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

pub use cluster::Cluster;
pub use relay::Relay;
use tempfile::TempDir;

/// A port that nothing listened on a moment ago.
fn free_port() -> u16 {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    listener.local_addr().unwrap().port()
}

/// Waits for something that must come about, and panics after a minute.
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_so() {
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

/// One server that keeps on disk only what it is told to save.
pub struct Server {
    process: Child,
    folder: TempDir,
    options: Vec<String>,
    /// Where it listens, without TLS.
    pub port: u16,
    /// The port that `{bus}` stands for in its options.
    bus_port: u16,
    /// The port that `{tls}` stands for.
    pub tls_port: u16,
}

impl Server {
    /// Starts one with these options, parted by blanks.
    pub fn start(options: &str) -> Self {
        // Another process may take a port before the server does.
        let mut attempts = (0..5).filter_map(|_| {
            let [port, bus_port, tls_port] = [(); 3].map(|()| free_port());
            let options = format!(
                "--port {port} {}",
                options
                    .replace("{bus}", &bus_port.to_string())
                    .replace("{tls}", &tls_port.to_string())
            );
            let options: Vec<String> = options.split_whitespace().map(Into::into).collect();
            let folder = tempfile::tempdir().unwrap();
            Some(Self {
                process: spawn(&folder, &options)?,
                folder,
                options,
                port,
                bus_port,
                tls_port,
            })
        });
        attempts.next().expect("redis-server does not start")
    }

    /// The URL of one of its graphs.
    pub fn url(&self, graph: &str) -> String {
        format!("redis://127.0.0.1:{}?graph={graph}", self.port)
    }

    /// A plain connection.
    pub fn connection(&self) -> redis::Connection {
        let client = redis::Client::open(("127.0.0.1", self.port));
        client.and_then(|it| it.get_connection()).unwrap()
    }

    /// Runs one command, whose words are parted by blanks.
    pub fn ask<T: redis::FromRedisValue>(&self, words: &str) -> T {
        self.try_ask(words).unwrap()
    }

    /// As [`ask`](Self::ask), for a command that may be refused.
    pub fn try_ask<T: redis::FromRedisValue>(&self, words: &str) -> redis::RedisResult<T> {
        let mut command = redis::Cmd::new();
        command.arg(Vec::from_iter(words.split(' ')));
        command.query(&mut self.connection())
    }

    /// Runs a command on each line. Its words are parted by blanks, and `%` and two hex digits stand for a byte.
    pub fn load(&self, lines: &str) {
        let unescaped = |word: &str| {
            let mut parts = word.split('%');
            let mut bytes = Vec::from(parts.next().unwrap());
            for (digits, rest) in parts.map(|it| it.split_at(2)) {
                bytes.push(u8::from_str_radix(digits, 16).unwrap());
                bytes.extend(rest.bytes());
            }
            bytes
        };
        let mut connection = self.connection();
        for line in lines.lines() {
            let mut command = redis::Cmd::new();
            line.split(' ')
                .for_each(|it| _ = command.arg(unescaped(it)));
            command.exec(&mut connection).unwrap();
        }
    }

    /// One field of `INFO`, or an empty string.
    pub fn info(&self, field: &str) -> String {
        let report: String = self.ask("INFO all");
        let value = |line: &str| Some(line.strip_prefix(field)?.strip_prefix(':')?.to_owned());
        report.lines().find_map(value).unwrap_or_default()
    }

    /// Waits until it is a replica of `primary`, and has all that is written there so far.
    pub fn catch_up_with(&self, primary: &Server) {
        let number = |server: &Server, field| server.info(field).parse::<u64>().unwrap_or(0);
        wait_until("the replica has caught up", || {
            let offset = number(primary, "master_repl_offset");
            self.info("master_link_status") == "up"
                && self.info("master_replid") == primary.info("master_replid")
                && number(self, "slave_repl_offset") >= offset
        });
    }

    /// Makes its replica the primary, with no write lost, and leaves it running as a replica of that.
    pub fn hand_over_to(&self, replica: &Server) {
        replica.catch_up_with(self);
        self.ask::<()>("FAILOVER");
        wait_until("the replica has taken over", || {
            replica.info("role") == "master"
        });
    }

    /// Saves its data for a [restart](Self::restart). That is refused while a copy for a replica is being made.
    pub fn save(&self) {
        wait_until("it has saved", || self.try_ask::<()>("SAVE").is_ok());
    }

    /// Kills it.
    pub fn stop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }

    /// Kills it and starts it again on the same port, with what it last saved.
    pub fn restart(&mut self) {
        self.stop();
        self.process = spawn(&self.folder, &self.options).expect("its port was taken");
    }

    /// Freezes it, so that it takes connections and answers nothing; or lets it go on.
    pub fn set_frozen(&self, is_frozen: bool) {
        let signal = if is_frozen { "STOP" } else { "CONT" };
        let kill = format!("kill -{signal} {}", self.process.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    }
}

/// `None` if it ends before it is ready. Its log tells, and not its port, which may be another's by now.
fn spawn(folder: &TempDir, options: &[String]) -> Option<Child> {
    let log = folder.path().join("log");
    let mut process = Command::new("redis-server")
        .args(["--bind", "127.0.0.1", "--save", ""])
        .args(["--repl-diskless-sync-delay", "0"])
        .args(options)
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(std::fs::File::create(&log).unwrap())
        .spawn()
        .expect("this needs redis-server");
    wait_until("redis-server is ready", || {
        process.try_wait().unwrap().is_some()
            || std::fs::read_to_string(&log)
                .unwrap()
                .contains("Ready to accept")
    });
    process.try_wait().unwrap().is_none().then_some(process)
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop();
    }
}
