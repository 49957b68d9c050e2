//! What the translator has to say about a card.

use std::fmt;

/// Past this many reasons the file is most likely no deck at all.
const MOST_REASONS: usize = 1000;

/// A reason for refusing a card, or a note about one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Remark {
    /// The line of the deck, counted from 1.
    pub card: usize,
    /// What is the matter with it.
    pub message: String,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "card {}: {}", self.card, self.message)
    }
}

/// A deck that cannot be ported.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// Every reason up to a thousand, in the order of the cards.
    pub reasons: Vec<Remark>,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.reasons.iter().map(Remark::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Refusal {}

#[derive(Debug, Default)]
pub(crate) struct Remarks {
    reasons: Vec<Remark>,
    notes: Vec<Remark>,
}

impl Remarks {
    pub fn refuse(&mut self, card: usize, message: impl Into<String>) {
        let message = match self.reasons.len() {
            ..MOST_REASONS => message.into(),
            MOST_REASONS => format!("checking stopped here, after {MOST_REASONS} errors"),
            _ => return,
        };
        self.reasons.push(Remark { card, message });
    }

    /// Whether no more reasons are kept.
    pub fn is_full(&self) -> bool {
        self.reasons.len() > MOST_REASONS
    }

    pub fn note(&mut self, card: usize, message: impl Into<String>) {
        self.notes.push(Remark {
            card,
            message: message.into(),
        });
    }

    pub fn has_refused(&self) -> bool {
        !self.reasons.is_empty()
    }

    /// The notes, unless something was refused.
    pub fn finish(mut self) -> Result<Vec<Remark>, Refusal> {
        for remarks in [&mut self.reasons, &mut self.notes] {
            remarks.sort();
            remarks.dedup();
        }
        if self.has_refused() {
            Err(Refusal {
                reasons: self.reasons,
            })
        } else {
            Ok(self.notes)
        }
    }
}
