//! The Lua that makes an operation one step on the server. A script is several files of `lua/`, joined.

use std::sync::LazyLock;

use redis::{Cmd, Script as Hashed};

use super::slots::words;

pub(super) struct Script {
    source: &'static str,
    hashed: Hashed,
}

macro_rules! scripts {
    ($($name:ident = $($file:literal),+;)+) => {
        $(pub(super) static $name: LazyLock<Script> = LazyLock::new(|| {
            let source = concat!($(include_str!(concat!("lua/", $file, ".lua"))),+);
            Script { source, hashed: Hashed::new(source) }
        });)+
        static ALL: &[&LazyLock<Script>] = &[$(&$name),+];
    };
}

scripts! {
    READ = "locate", "read";
    EDGES = "tombstones", "values", "edges";
    WRITE = "shard", "permissions", "receipts", "rows", "locate", "tombstones", "values", "splice", "attributes", "write";
    REMOVAL = "shard", "permissions", "tombstones", "removal";
    INDEX = "shard", "permissions", "rows", "index";
    NUMBERS = "shard", "receipts", "numbers";
    STRINGS = "shard", "tombstones", "strings";
    FORGET = "shard", "forget";
    HEADER = "permissions", "header";
    UPGRADE = "permissions", "upgrade";
}

impl Script {
    /// The start of a call. Its `keys` keys come next, and then its arguments.
    pub fn call(&self, keys: usize) -> Cmd {
        let mut call = Cmd::with_capacity(keys + 16, 48 * keys + 160);
        call.arg("EVALSHA").arg(self.hashed.get_hash()).arg(keys);
        call
    }
}

/// The same call for a server that has not seen the script; `None` if it is no call, or the source is among `sent`.
pub(super) fn with_source(call: &Cmd, sent: &mut Vec<&'static str>) -> Option<Cmd> {
    let mut words = words(call);
    let hash = words
        .next()
        .filter(|it| it == b"EVALSHA")
        .and(words.next())?;
    let script = ALL
        .iter()
        .find(|it| it.hashed.get_hash().as_bytes() == hash)?;
    if sent.contains(&script.source) {
        return None;
    }
    sent.push(script.source);
    let mut full = redis::cmd("EVAL");
    full.arg(script.source);
    words.for_each(|word| _ = full.arg(word));
    Some(full)
}
