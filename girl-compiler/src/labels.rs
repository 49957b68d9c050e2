//! Which statement each label stands before, and so where a transfer goes.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::syntax::Label;

/// The labels of one body, each with the host's own idea of a position.
#[derive(Clone, Debug)]
pub struct Labels<P = usize>(BTreeMap<Label, P>);

/// Where a transfer to a label goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination<'a, P = usize> {
    /// To this position.
    At(P),
    /// To the integer label that this variable holds.
    Variable(&'a str),
}

impl<P> Default for Labels<P> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<P: Copy> Labels<P> {
    /// Records that `label`, written at `span`, stands at `position`.
    ///
    /// # Errors
    /// If the label is in use.
    pub fn define(&mut self, label: &Label, span: Span, position: P) -> Result<()> {
        if self.0.contains_key(label) {
            return Err(
                Diagnostic::new(span, format!("the label `{label}` is used twice"))
                    .help("rename one of them"),
            );
        }
        self.0.insert(label.clone(), position);
        Ok(())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Where `label` stands.
    pub fn position(&self, label: &Label) -> Option<P> {
        self.0.get(label).copied()
    }

    /// Where a transfer to `label`, written at `span`, goes.
    ///
    /// # Errors
    /// If it is no label, and no word that starts with `V`.
    pub fn resolve<'a>(&self, label: &'a Label, span: Span) -> Result<Destination<'a, P>> {
        match (self.position(label), label) {
            (Some(position), _) => Ok(Destination::At(position)),
            (None, Label::Word(word)) if word.starts_with('V') => Ok(Destination::Variable(word)),
            (None, _) => Err(
                Diagnostic::new(span, format!("there is no label `{label}`"))
                    .help(self.mend(label)),
            ),
        }
    }

    /// The integer labels, which are all that a variable can hold, in order.
    pub fn numbered(&self) -> impl Iterator<Item = (i64, P)> {
        self.0.iter().filter_map(|(label, &position)| match label {
            Label::Number(number) => Some((*number, position)),
            Label::Word(_) => None,
        })
    }

    fn mend(&self, label: &Label) -> String {
        const SHOWN: usize = 8;
        let known: Vec<String> = self
            .0
            .keys()
            .take(SHOWN)
            .map(|label| format!("`{label}`"))
            .collect();
        let more = if self.0.len() > SHOWN {
            " and more"
        } else {
            ""
        };
        let mend = format!("write `{label}:` before a statement");
        match label {
            Label::Word(word) if word.starts_with('v') && self.numbered().next().is_some() => {
                format!("{mend}; a variable that holds a label starts with a capital `V`")
            }
            _ if known.is_empty() => mend,
            _ => format!("{mend}; the labels here are {}{more}", known.join(", ")),
        }
    }
}
