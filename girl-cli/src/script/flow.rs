//! The calls that have not returned, and the node that each `FOREACH` is at.

use girl_runtime::Value;
use girl_runtime::taxl::host::Item;

use super::fault::Fault;
use super::links::{Links, Loop};

const MAX_CALLS: usize = 100_000;

#[derive(Default)]
pub struct Flow {
    /// The position after each `GOSUB`.
    returns: Vec<usize>,
    current: Vec<(Item, Value)>,
    /// For each of `current`: its loop, and how many calls deep that runs.
    scopes: Vec<(Loop, usize)>,
}

impl Flow {
    pub fn call(&mut self, back: usize) -> Result<(), Fault> {
        if self.returns.len() == MAX_CALLS {
            return Err(Fault::new(format!(
                "`GOSUB` nests more than {MAX_CALLS} deep"
            )));
        }
        self.returns.push(back);
        Ok(())
    }

    pub fn back(&mut self) -> Result<usize, Fault> {
        (self.returns.pop()).ok_or_else(|| Fault::new("this `RETURN` has no `GOSUB`"))
    }

    /// The control item and node of each running `FOREACH`, innermost last.
    pub fn current(&self) -> &[(Item, Value)] {
        &self.current
    }

    pub fn start_turn(&mut self, of: Loop, item: &Item, node: Value) {
        if self.scopes.last().is_some_and(|(last, _)| last.id == of.id) {
            self.leave();
        }
        self.scopes.push((of, self.returns.len()));
        self.current.push((item.clone(), node));
    }

    /// Ends the turns of the loops that `position` is outside of. A subroutine is inside its caller's.
    pub fn arrive(&mut self, position: usize, links: &Links) {
        let calls = self.returns.len();
        while let Some(&(last, depth)) = self.scopes.last()
            && (depth > calls || (depth == calls && !links.is_in(last, position)))
        {
            self.leave();
        }
    }

    fn leave(&mut self) {
        self.scopes.pop();
        self.current.pop();
    }
}
