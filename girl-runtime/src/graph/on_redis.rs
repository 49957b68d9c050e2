//! A graph on Redis.

use crate::{Graph, Redis, Result};

impl Graph<Redis> {
    /// Connects to the graph at a [URL](crate::RedisUrl) such as `redis://localhost?graph=family`, and makes it if it
    /// is missing. Other clients see each change at once.
    pub fn connect(url: impl AsRef<str>) -> Result<Self> {
        Ok(Redis::connect(&url.as_ref().parse()?)?.into())
    }
}
