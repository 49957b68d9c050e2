//! The slots of a cluster: which one a key is in, and which server has it.

use redis::{Arg, Cmd, Value as Reply};

use super::connection::Address;

pub(super) const SLOTS: usize = 16384;

/// CRC-16/XMODEM of the key's hash tag, or of the whole key if it has none, as the cluster specification says.
pub(super) fn slot_of(key: &[u8]) -> u16 {
    let after_brace = key
        .iter()
        .position(|&it| it == b'{')
        .map(|at| &key[at + 1..]);
    let tag = after_brace.and_then(|rest| Some(&rest[..rest.iter().position(|&it| it == b'}')?]));
    let hashed = tag.filter(|it| !it.is_empty()).unwrap_or(key);
    let crc = hashed.iter().fold(0_u16, |crc, &byte| {
        let top = crc >> 8 ^ u16::from(byte);
        let top = top ^ top >> 4;
        crc << 8 ^ top << 12 ^ top << 5 ^ top
    });
    crc % SLOTS as u16
}

/// The words of a command, from its verb on.
pub(super) fn words(command: &Cmd) -> impl Iterator<Item = &[u8]> {
    command.args_iter().filter_map(|word| match word {
        Arg::Simple(bytes) => Some(bytes),
        _ => None,
    })
}

/// A command's first key, and its position among the words.
pub(super) fn first_key(command: &Cmd) -> (usize, &[u8]) {
    let is_script = words(command).next() == Some(b"EVALSHA");
    let position = if is_script { 3 } else { 1 };
    (position, words(command).nth(position).unwrap_or_default())
}

/// Slots that one primary serves.
pub(super) struct SlotRange {
    pub first: u16,
    pub last: u16,
    pub primary: Address,
    pub replicas: Vec<Address>,
}

/// Reads the reply to `CLUSTER SLOTS`, which `asked_host` gave.
pub(super) fn slot_ranges(reply: &Reply, asked_host: &str) -> Vec<SlotRange> {
    let server = |node: &Reply| {
        let [host, Reply::Int(port), ..] = node.as_sequence()? else {
            return None;
        };
        let host: Option<String> = redis::from_redis_value_ref(host).ok()?;
        address(
            &host.unwrap_or_default(),
            (*port).try_into().ok()?,
            asked_host,
        )
    };
    let range = |range: &Reply| {
        let [Reply::Int(first), Reply::Int(last), primary, replicas @ ..] = range.as_sequence()?
        else {
            return None;
        };
        Some(SlotRange {
            first: (*first).try_into().ok()?,
            last: (*last).try_into().ok()?,
            primary: server(primary)?,
            replicas: replicas.iter().filter_map(server).collect(),
        })
    };
    let ranges = reply.as_sequence().unwrap_or_default();
    ranges.iter().filter_map(range).collect()
}

/// A node that does not know its own address is on the host that was asked. `?` is a host that nobody knows.
pub(super) fn address(host: &str, port: u16, asked_host: &str) -> Option<Address> {
    match host {
        "?" => None,
        "" | "0.0.0.0" | "::" => Some((asked_host.into(), port)),
        _ => Some((host.into(), port)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_are_those_of_the_cluster_specification() {
        assert_eq!(slot_of(b"123456789"), 0x31c3);
        assert_eq!(slot_of(b"a{123456789}{b}"), 0x31c3);
        assert_eq!(slot_of(b"foo{{bar}}zap"), slot_of(b"{bar"));
        assert_ne!(slot_of(b"foo{}{bar}"), slot_of(b"bar"));
    }
}
