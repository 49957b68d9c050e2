//! The known word that a misspelt one was meant to be.

/// Past this many bytes a name is data, and not something that was typed.
const LONGEST_WORD: usize = 200;

/// The best so far of the words offered. Letter case costs nothing, and one edit is allowed for each three letters.
pub struct Nearest {
    typed: String,
    allowed: usize,
    best: Option<(usize, String)>,
}

impl Nearest {
    pub fn to(typed: &str) -> Self {
        Self {
            typed: typed.to_lowercase(),
            allowed: (typed.chars().count() / 3).min(3),
            best: None,
        }
    }

    pub fn offer(&mut self, known: &str) {
        if known.len() > LONGEST_WORD || known.len().abs_diff(self.typed.len()) > 2 * self.allowed {
            return;
        }
        let edits = strsim::osa_distance(&self.typed, &known.to_lowercase());
        // Ties go by the word, so that the answer does not depend on the order of the offers.
        let better = |(fewest, word): &(usize, String)| (edits, known) < (*fewest, word);
        if edits <= self.allowed && self.best.as_ref().is_none_or(better) {
            self.best = Some((edits, known.to_owned()));
        }
    }

    pub fn word(self) -> Option<String> {
        self.best.map(|(_, word)| word)
    }

    pub fn question(self) -> Option<String> {
        self.word().map(|word| format!("did you mean `{word}`?"))
    }
}
