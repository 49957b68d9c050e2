//! What PIRL asks of the matching engine: a form's matches, the values in them, and the triples that they trace.

use super::Content;
use crate::pattern::{Clause, Pattern, Search, Slot};
use crate::{Result, Store, Triple, Value};

/// A form, and the values of its free identifiers in each match.
pub(super) struct Matches {
    pattern: Pattern,
    free: Vec<Slot>,
    pub rows: Vec<Vec<Value>>,
}

/// Calls `found` with every slot's value, once for each distinct binding of `row`, until it returns `false`.
fn each_row(
    pattern: Pattern,
    row: &[Slot],
    store: &impl Store,
    mut found: impl FnMut(&[Value]) -> bool,
) -> Result<()> {
    let mut search = Search::new(pattern, row, store)?;
    while search.advance()? && found(&search.values) {}
    Ok(())
}

impl Matches {
    /// The first `most` matches.
    pub fn find(pattern: Pattern, free: &[Slot], most: usize, store: &impl Store) -> Result<Self> {
        let mut rows = Vec::new();
        each_row(pattern.clone(), free, store, |values| {
            rows.push(free.iter().map(|&slot| values[slot]).collect());
            rows.len() < most
        })?;
        Ok(Self {
            pattern,
            free: free.to_vec(),
            rows,
        })
    }

    /// The form with its free identifiers fixed as in one match.
    fn fixed(&self, row: &[Value]) -> Pattern {
        let mut pattern = self.pattern.clone();
        for (&slot, &value) in self.free.iter().zip(row) {
            pattern.constants[slot] = Some(value);
        }
        pattern
    }

    /// The values that `slot` has in the matches, each once.
    pub fn values(&self, slot: Slot, store: &impl Store) -> Result<Content> {
        let column = self.free.iter().position(|&free| free == slot);
        let mut items = Vec::new();
        for row in &self.rows {
            match column {
                Some(column) => items.push(row[column]),
                None => each_row(self.fixed(row), &[slot], store, |values| {
                    items.push(values[slot]);
                    true
                })?,
            }
        }
        Ok(Content::list(items).distinct())
    }

    /// The pattern that one match traces: the values of `starts`, and every triple that it passes outside a NOT.
    pub fn instance(&self, row: &[Value], starts: &[Slot], store: &impl Store) -> Result<Content> {
        let (pattern, mut content) = (self.fixed(row), Content::default());
        // One search for each clause, so that the branches of a form add up and do not multiply.
        for (clauses, places) in traces(&pattern.clauses) {
            let pattern = Pattern {
                clauses,
                ..pattern.clone()
            };
            each_row(pattern, &places, store, |values| {
                let [source, link, sink] = places.map(|slot| values[slot]);
                if let Some((source, link)) = source.as_node().zip(link.as_node()) {
                    content.add_triple(Triple { source, link, sink });
                }
                true
            })?;
        }
        for &slot in starts {
            each_row(pattern.clone(), &[slot], store, |values| {
                content.items.push(values[slot]);
                true
            })?;
        }
        Ok(content.distinct())
    }
}

/// Each triple clause, with the clauses in which it is sure to hold: an OR around it gives way to its branch.
fn traces(clauses: &[Clause]) -> Vec<(Vec<Clause>, [Slot; 3])> {
    let mut found = Vec::new();
    for (position, clause) in clauses.iter().enumerate() {
        match clause {
            Clause::Triple(places) => found.push((clauses.to_vec(), *places)),
            Clause::Or { branches, .. } => {
                let (before, after) = (&clauses[..position], &clauses[position + 1..]);
                let inner = branches.iter().flat_map(|branch| traces(branch));
                found.extend(
                    inner.map(|(branch, places)| ([before, &branch, after].concat(), places)),
                );
            }
            _ => {}
        }
    }
    found
}
