//! The Lua that makes an operation on a list one step on the server.

use std::sync::LazyLock;

use redis::{Arg, Cmd, Script as Hashed};

use crate::index::Target;
use crate::outside::encoding;
use crate::{Index, Kind};

pub(super) struct Script {
    source: &'static str,
    hashed: Hashed,
}

fn script(source: &'static str) -> Script {
    Script {
        source,
        hashed: Hashed::new(source),
    }
}

pub(super) static READ: LazyLock<Script> = LazyLock::new(|| {
    script(concat!(
        include_str!("locate.lua"),
        include_str!("read.lua")
    ))
});
pub(super) static WRITE: LazyLock<Script> = LazyLock::new(|| {
    script(concat!(
        include_str!("locate.lua"),
        include_str!("write.lua")
    ))
});

impl Script {
    /// The start of a call. Its `keys` keys come next, and then its arguments.
    pub fn call(&self, keys: usize) -> Cmd {
        let mut call = redis::cmd("EVALSHA");
        call.arg(self.hashed.get_hash()).arg(keys);
        call
    }
}

/// The same call, for a server that has not seen the script.
pub(super) fn with_source(call: &Cmd) -> Cmd {
    let mut full = redis::cmd("EVAL");
    for (position, argument) in call.args_iter().enumerate() {
        match (position, argument) {
            (1, Arg::Simple(hash)) if hash == READ.hashed.get_hash().as_bytes() => {
                full.arg(READ.source)
            }
            (1, _) => full.arg(WRITE.source),
            (2.., Arg::Simple(bytes)) => full.arg(bytes),
            _ => continue,
        };
    }
    full
}

/// Adds the four arguments that `index_at` in `locate.lua` takes.
pub(super) fn add_index(call: &mut Cmd, index: Index) {
    match index.target {
        Target::Nth(n) => call.arg(n).arg(""),
        Target::Equal(value) => call.arg(0).arg(&*encoding::value(value)),
    };
    let tags: &[u8] = match index.kind {
        None => &[],
        Some(Kind::Node) => &[encoding::NODE],
        Some(Kind::Number) => &[encoding::INT, encoding::FLOAT],
        Some(Kind::Text) => &[encoding::TEXT],
    };
    call.arg(u8::from(index.from_bottom)).arg(tags);
}
