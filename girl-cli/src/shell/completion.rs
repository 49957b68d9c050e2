//! What Tab offers.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustyline::completion::Completer;

use super::LEAVING_WORDS;
use super::buffer::BUFFER_WORDS;
use crate::script::{Machine, ScriptStore, commands, spelling};

pub struct Names<'a, 'm, S: ScriptStore>(pub &'a RefCell<&'m mut Machine<S>>);

impl<S: ScriptStore> Completer for Names<'_, '_, S> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(completions(&line[..at], &self.0.borrow()))
    }
}

impl<S: ScriptStore> rustyline::hint::Hinter for Names<'_, '_, S> {
    type Hint = String;
}
impl<S: ScriptStore> rustyline::highlight::Highlighter for Names<'_, '_, S> {}
impl<S: ScriptStore> rustyline::validate::Validator for Names<'_, '_, S> {}
impl<S: ScriptStore> rustyline::Helper for Names<'_, '_, S> {}

/// Where the name that `typed` ends in starts, and all that it may become.
fn completions<S: ScriptStore>(typed: &str, machine: &Machine<S>) -> (usize, Vec<String>) {
    let open_quote = typed
        .rfind('`')
        .filter(|_| typed.matches('`').count() % 2 == 1);
    let start = open_quote.unwrap_or(typed.trim_end_matches(unicode_ident::is_xid_continue).len());
    let (before, prefix) = (&typed[..start], typed[start..].trim_start_matches('`'));
    let mut names = Vec::new();
    // A store that cannot be read offers nothing, and the next statement will say why.
    let _ = machine.each_name(&mut |name| {
        names.extend(
            name.starts_with(prefix)
                .then(|| spelling::name(name).into_owned()),
        )
    });
    // The editor puts what the offers start with in place of what was typed, so they must start alike.
    let quoted = open_quote.is_some()
        || (!prefix.is_empty() && names.iter().any(|name| name.starts_with('`')));
    let alike = |name: String| {
        if quoted && !name.ends_with('`') {
            format!("`{name}`")
        } else {
            name
        }
    };
    let mut offers: BTreeSet<String> = names.into_iter().map(alike).collect();
    if !quoted && takes_command(before) {
        let words = commands::table::<S>()
            .iter()
            .map(|command| command.name)
            .chain(BUFFER_WORDS)
            .chain(LEAVING_WORDS);
        let is_lower = prefix.starts_with(char::is_lowercase);
        let words = words.map(|word| {
            if is_lower {
                word.to_lowercase()
            } else {
                word.to_owned()
            }
        });
        offers.extend(
            words
                .chain(["DEFINE", "USE"].map(str::to_owned))
                .filter(|word| word.starts_with(prefix)),
        );
    }
    (start, offers.into_iter().collect())
}

fn takes_command(before: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default();
    let is_label =
        |word: &str| word.ends_with(':') || word.bytes().all(|byte| byte.is_ascii_digit());
    let last = line.split_whitespace().next_back().unwrap_or_default();
    line.split_whitespace().all(is_label)
        || ["THEN", "HELP"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(last))
}

#[cfg(test)]
mod tests {
    use girl_runtime::Graph;

    use super::*;

    #[test]
    fn offers_names_everywhere_and_commands_at_the_start() {
        let mut machine = Machine::new(Graph::new());
        for name in ["PRISM", "parent", "parent-of", "oslo"] {
            machine.graph.define(name).unwrap();
        }
        machine.set("osprey", 1.into());
        let offers = |typed| {
            let (start, offers) = completions(typed, &machine);
            format!("{start}: {}", offers.join(" "))
        };
        assert_eq!(offers("PRI"), "0: PRINT PRISM");
        assert_eq!(offers("REMO"), "0: REMOVE");
        assert_eq!(offers("10 pri"), "3: print");
        assert_eq!(offers("oslo+PRI"), "5: PRISM");
        assert_eq!(offers("x os"), "2: oslo osprey");
        assert_eq!(offers("x par"), "2: `parent-of` `parent`");
        assert_eq!(offers("`a` `parent-"), "4: `parent-of`");
    }
}
