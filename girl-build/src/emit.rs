//! Each card as a call of `girl!` in Rust notation, so that rustc's errors point at the user's own words.

use std::collections::HashMap;

use girl_compiler::diagnostic::{Result, Span};
use girl_compiler::rust::notation;
use girl_compiler::syntax::Transfer;

use crate::Options;
use crate::card::{Card, Execute, Form, is_pirl};
use crate::error::{Checked, checked};
use crate::link::{Goto, Linked};

pub(crate) fn rust(
    source: &str,
    cards: &[Card<'_>],
    linked: Linked,
    options: &Options,
) -> Checked<String> {
    let (Linked { mut edits, gotos }, mut errors) = (linked, Vec::new());
    let emitter = Emitter {
        source,
        gotos,
        options,
    };
    for card in cards {
        match emitter.card(card) {
            Ok(code) => edits.replace(card.span, code),
            Err(error) => errors.push(error),
        }
    }
    checked(edits.apply(source), errors)
}

struct Emitter<'a> {
    source: &'a str,
    gotos: HashMap<usize, Goto>,
    options: &'a Options,
}

impl Emitter<'_> {
    fn card(&self, card: &Card<'_>) -> Result<String> {
        let mut code = match (card.execute, card.tokens.first()) {
            (Some(execute), Some(first)) => self.call(card, execute, first.span)?,
            // Something has to stand before the user's `;`.
            _ if card.form != Form::Line => "let () = ()".to_owned(),
            _ => String::new(),
        };
        if self.options.comments {
            code = format!("{code} {}", comment(&self.source[card.span.range()]));
        }
        Ok(code)
    }

    fn call(&self, card: &Card<'_>, execute: Execute<'_>, first: Span) -> Result<String> {
        let Execute {
            graph,
            tries,
            is_strict,
        } = execute;
        let library = format!("{}::", self.options.crate_path);
        let (indent, path, tries, end) = match card.form {
            Form::Line => {
                let line = &self.source[card.span.start + 1..card.span.end];
                (line.len() - line.trim_start().len() + 1, "", tries, ";);")
            }
            Form::Angled {
                path,
                tries: asked,
                is_statement,
            } => (
                0,
                path,
                tries || asked,
                if is_statement { ";)" } else { ")" },
            ),
        };
        let (name, mode) = match is_pirl(self.source, card.span, card.form) {
            true => ("pirl", ""),
            false => ("girl", if is_strict { "strict " } else { "" }),
        };
        let call = format!(
            "{}{}{name}!({mode}{graph};",
            if path.is_empty() { &library } else { path },
            if tries { "try_" } else { "" },
        );
        let mut target = |transfer: &Transfer| self.goto(transfer.target_span, &call, tries);
        let statement = notation::rust_notation(self.source, &card.tokens, &mut target)?;
        let lines = "\n".repeat(
            self.source[card.span.start..first.start]
                .matches('\n')
                .count(),
        );
        Ok(format!("{:indent$}{call} {lines}{statement}{end}", ""))
    }

    /// The block that a transfer to the label at `span` runs. `call` opens a macro call on its graph.
    fn goto(&self, span: Span, call: &str, tries: bool) -> Result<String> {
        let choices = match self.gotos.get(&span.start) {
            None => return Ok("{ ::core::unreachable!() }".to_owned()),
            Some(Goto::To(code)) => return Ok(code.clone()),
            Some(Goto::Variable(choices)) => choices,
        };
        let (library, variable) = (
            &self.options.crate_path,
            notation::variable(&self.source[span.range()], span)?,
        );
        let arms: String = choices
            .iter()
            .map(|(number, code)| format!("::core::option::Option::Some({number}) => {code} "))
            .collect();
        let fault =
            format!("{library}::Error::from({library}::ErrorKind::NoSuchLabel(girl_label))");
        let leave = if tries {
            format!("return ::core::result::Result::Err({fault}.into())")
        } else {
            format!(
                "::core::panic!(\"GIRL fault in a transfer through `{variable}`: {{}}\", {fault})"
            )
        };
        Ok(format!(
            "{{ match {call} {variable}).and_then({library}::Value::as_int) {{ {arms}girl_label => {leave} }} }}"
        ))
    }
}

/// `text` as a comment on one line, whatever it holds.
fn comment(text: &str) -> String {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    // rustc refuses a comment with characters that turn the direction of text.
    let plain = |c: char| {
        if c.is_ascii_graphic() {
            c.to_string()
        } else {
            c.escape_debug().to_string()
        }
    };
    let words: String = words.chars().map(plain).collect();
    format!("/* {} */", words.replace("*/", "* /").replace("/*", "/ *"))
}
