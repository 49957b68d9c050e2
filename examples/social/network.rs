//! People as records, and who follows or blocks whom.

use std::collections::BTreeSet;

use girl::{Error, Graph, Result, Value, girl, query};

use crate::Profile;

#[derive(Default)]
pub struct Network(Graph);

impl Network {
    /// Adds a person, or replaces their profile.
    pub fn join(&mut self, handle: &str, profile: &Profile) -> Result<()> {
        girl! { strict self.0; DEFINE follows, blocks; }
        // The `@` keeps a person's node apart from the links, whatever their handle.
        let node = self.0.define(format!("@{handle}"))?;
        self.0.set_record(node, profile)
    }

    /// Removes a person, with their profile and every tie to or from them.
    pub fn leave(&mut self, handle: &str) -> Result<()> {
        self.0.remove_node(person(&self.0, handle)?).map(drop)
    }

    /// Follows all of `others`, or none if one of them is unknown or has blocked this person.
    pub fn follow(&mut self, handle: &str, others: &[&str]) -> Result<()> {
        let me = person(&self.0, handle)?;
        girl! { strict self.0; USE follows, blocks; }
        self.0.transaction(|g| {
            for other in others {
                if g.contains(person(g, other)?, blocks, me) {
                    return Err(Error::other(format!("{other} has blocked {handle}")));
                }
                g.insert(me, follows, person(g, other)?)?;
            }
            Ok(())
        })
    }

    /// Ends the other's following, and prevents it from now on.
    pub fn block(&mut self, handle: &str, other: &str) -> Result<()> {
        let (me, other) = (person(&self.0, handle)?, person(&self.0, other)?);
        girl! { strict self.0; USE follows, blocks; me blocks other+follows-.:me; }
        Ok(())
    }

    /// Whom to follow next: those in the same city whom one's own circle follows.
    pub fn suggestions(&self, handle: &str) -> Result<BTreeSet<Profile>> {
        let (g, me) = (&self.0, person(&self.0, handle)?);
        girl! { strict g; USE follows, blocks, city; }
        let found = query! { g;
            me follows ?_friend, ?_friend follows ?other, me city ?_city, ?other city ?_city,
            ?other != me, NOT (me (follows | blocks) ?other), NOT (?other blocks me)
        };
        found.map(|(other,)| g.record(other)).collect()
    }
}

fn person(g: &Graph, handle: &str) -> Result<Value> {
    let node = g.node(format!("@{handle}"));
    node.ok_or_else(|| Error::other(format!("nobody is called {handle}")))
}
