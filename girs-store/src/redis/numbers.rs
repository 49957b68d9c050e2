//! Giving out the numbers of nodes and texts, each once.
//!
//! The counters are on shard 0. A server that has taken that shard over may lack their last increments, while other
//! shards still have the lists and names that use those numbers. So it gives out none until a client has begun a new
//! epoch. `view` has the other half: how a client that holds a lost number finds out.

use std::thread;
use std::time::Instant;

use redis::Value as Reply;

use super::scripts::NUMBERS;
use super::session::PAUSE;
use super::view::epoch_text;
use super::{Redis, keys, locked};
use crate::outside::Dictionary;
use crate::{BackendErrorKind as Kind, Result};

impl Redis {
    /// Takes `amount` new numbers in a row, and gives the last.
    pub(super) fn allocate(&self, dictionary: Dictionary, amount: usize) -> Result<u32> {
        self.prepare_to_write()?;
        let (mut deadline, counter) = (None, ["nodes", "texts"][dictionary as usize]);
        loop {
            let mut call = self.receipted(&NUMBERS, 0, &[]);
            let answer: String = self.ask(call.arg("allocate").arg(counter).arg(amount))?;
            match answer.as_str() {
                "" => {}
                "full" => return Err(dictionary.full()),
                last => return last.parse().map_err(|_| self.damaged()),
            }
            if *deadline.get_or_insert_with(|| Instant::now() + self.url.timeout) < Instant::now() {
                return Err(Kind::Connection.error(format_args!(
                    "{} gave out no new node or text in time; ?timeout=SECONDS allows more",
                    self.url
                )));
            }
            if !self.begin_epoch()? {
                // Another client is beginning one, and can finish if this one waits.
                thread::sleep(PAUSE.mul_f64((keys::random() % 100) as f64 / 100.0));
            }
        }
    }

    /// Says whether it got to the end, which it does not if another client begins a later epoch meanwhile.
    fn begin_epoch(&self) -> Result<bool> {
        // The upper half counts. The lower is random, so that an epoch is never taken for one that was lost.
        let latest = locked(&self.link).1.latest_epoch();
        let epoch = (latest | u64::from(u32::MAX)).checked_add(1 + (keys::random() >> 32));
        let epoch = epoch_text(epoch.ok_or_else(|| self.damaged())?);
        let call = |operation: &str, shard| {
            let mut call = self.receipted(&NUMBERS, shard, &[]);
            call.arg(operation).arg(&epoch).take()
        };
        // Shard 0 is first, because it records which server the epoch is for, and the marks must be read after that.
        for shards in [0..1, 1..self.shards()] {
            let are_fenced: Vec<bool> = self.ask_all(shards.map(|it| call("fence", it)))?;
            if are_fenced.contains(&false) {
                return Ok(false);
            }
        }
        self.ask::<Reply>(&call("open", 0))?;
        Ok(true)
    }
}
