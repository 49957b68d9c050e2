//! A cache of checked statements by their shape, as a database caches the plans of queries.
//!
//! The lines of a long script differ mostly in their names and literals. The checks and the steps of a statement depend
//! only on which rule each of its tokens matches. So the first statement of a shape is read in full, and each later one
//! overwrites the names, literals and places in it, which allocates nothing.

use std::borrow::Cow;
use std::collections::HashMap;

use super::grammar::Rule;
use super::lexer::{self, Lexeme};
use super::symbols::{integer, number};
use super::tree::Text;
use crate::diagnostic::Span;
use crate::statement::{Body, Statement};
use crate::steps::{Action, Jump, Step};
use crate::syntax::{Label, Name, Operand, Target};

/// A longer line is unlikely to share its shape with another.
const MAX_LINE_BYTES: usize = 1 << 10;
/// When the templates have this many lexemes in all, which take about 4 MB, they are dropped.
const MAX_KEPT_LEXEMES: usize = 1 << 15;

/// Reads statements in the manual's notation, and is quick where their shapes repeat.
#[derive(Default)]
pub struct Templates {
    /// Places in `templates`.
    by_shape: HashMap<Box<[u32]>, usize>,
    templates: Vec<Template>,
    kept_lexemes: usize,
    /// The lexemes and the shape of the line being read. They are kept here for their allocations.
    lexemes: Vec<Lexeme>,
    shape: Vec<u32>,
}

impl Templates {
    /// What [`Statement::manual`] gives for `source[line]`, if that is a whole statement on one line.
    /// `None` says nothing about the line: it is for the caller to read in full.
    pub fn statement(&mut self, source: &str, line: Span) -> Option<Cow<'_, Statement>> {
        // A line with no counted text needs no mask, because each of its literals ends at the first closing mark.
        let text = Text::manual(source, &source[line.range()], line);
        if text.masked.len() > MAX_LINE_BYTES || text.masked.as_bytes().contains(&b'\n') {
            return None;
        }
        lexer::lex(text, &mut self.lexemes)?;
        self.shape.clear();
        let mut token_end = 0;
        for &lexeme in &self.lexemes {
            // `/'a b` and `/a b` have the same lexemes, and differ in which are parts of the transfer.
            let is_part = lexeme.span.start < token_end;
            token_end = token_end.max(lexeme.span.end);
            self.shape
                .push(class(text, lexeme)? << 1 | u32::from(is_part));
        }
        let Some(&place) = self.by_shape.get(&self.shape[..]) else {
            return Some(self.add(Statement::manual(source, line).ok()?));
        };
        self.templates[place]
            .fill(text, &self.lexemes)
            .map(Cow::Borrowed)
    }

    /// Keeps `statement` as the template of the shape being read, if it can be one.
    fn add(&mut self, statement: Statement) -> Cow<'_, Statement> {
        let Some(origins) = origins(&statement, &self.lexemes) else {
            return Cow::Owned(statement);
        };
        if self.kept_lexemes > MAX_KEPT_LEXEMES {
            self.by_shape.clear();
            self.templates.clear();
            self.kept_lexemes = 0;
        }
        self.kept_lexemes += self.lexemes.len();
        (self.by_shape).insert(self.shape[..].into(), self.templates.len());
        Cow::Borrowed(
            &self
                .templates
                .push_mut(Template { statement, origins })
                .statement,
        )
    }
}

/// What a lexeme adds to the shape of its statement: its rule, and for a number in double quotes the rule of that too.
/// Gives `None` for a counted text.
#[inline]
fn class(text: Text<'_>, Lexeme { rule, span }: Lexeme) -> Option<u32> {
    let is_counted = || {
        !text
            .spelling(span)
            .trim_start_matches('\\')
            .starts_with("'//")
    };
    let inner = match rule {
        Rule::text if is_counted() => return None,
        // It may be a keyword, and so has a class of its own.
        Rule::word if text.spelling(span) == "WITH" => Some(rule),
        Rule::any_name => return Some(Rule::word as u32),
        Rule::expression => text.between_quotes(span).1,
        _ => None,
    };
    Some(inner.map_or(0, |it| (it as u32 + 1) << 8) | rule as u32)
}

struct Template {
    statement: Statement,
    /// For each step, the place among the lexemes of the one that it comes from.
    origins: Vec<usize>,
}

/// The origins of a template, or `None` for what no template can hold: labels, `USE`, and a bare number after a minus.
fn origins(statement: &Statement, lexemes: &[Lexeme]) -> Option<Vec<usize>> {
    let origin = |step: &Step| {
        let at = lexemes.partition_point(|it| it.span.start < step.span.start);
        (lexemes.get(at)?.span == step.span).then_some(at)
    };
    match &statement.body {
        _ if !statement.labels.is_empty() => None,
        Body::Empty | Body::Use(_) => None,
        Body::Define(_) => Some(Vec::new()),
        Body::Steps(steps) => steps.steps.iter().map(origin).collect(),
    }
}

impl Template {
    /// Turns the statement into that of `lexemes`, which have its shape. Gives `None` if a literal is malformed.
    fn fill(&mut self, text: Text<'_>, lexemes: &[Lexeme]) -> Option<&Statement> {
        let Statement { body, span, .. } = &mut self.statement;
        *span = lexemes[0].span;
        match body {
            Body::Empty | Body::Use(_) => {}
            Body::Define(names) => fill_names(names, text, lexemes)?,
            Body::Steps(steps) => {
                *span = span.to(lexemes[lexemes.len() - 1].span);
                for (step, &origin) in steps.steps.iter_mut().zip(&self.origins) {
                    fill_step(step, text, &lexemes[..=origin])?;
                }
            }
        }
        Some(&self.statement)
    }
}

/// Fills a step that comes from the last of `lexemes`.
#[inline]
fn fill_step(step: &mut Step, text: Text<'_>, lexemes: &[Lexeme]) -> Option<()> {
    let (&lexeme, before) = lexemes.split_last()?;
    let Lexeme { rule, span } = lexeme;
    step.span = span;
    match &mut step.action {
        Action::Evaluate(Operand::Variable(string) | Operand::Text(string)) => {
            fill_string(string, text, lexeme)?;
        }
        Action::Evaluate(Operand::NewNode) => {}
        Action::Evaluate(operand) if rule == Rule::expression => {
            *operand = text.quoted(span).ok()?;
        }
        Action::Evaluate(operand) => *operand = number(text.spelling(span), span).ok()?,
        Action::Name(_, name) => fill_names(std::slice::from_mut(name), text, lexemes)?,
        Action::Jump(Jump { names, target, .. }) => {
            fill_names(names, text, before)?;
            match target {
                Target::Label(Label::Word(word)) => fill_string(word, text, lexeme)?,
                _ => {
                    *target = Target::Label(Label::Number(integer(text.spelling(span), span).ok()?))
                }
            }
        }
        Action::Intern(_)
        | Action::Select(_)
        | Action::Attributes(_)
        | Action::Operate { .. }
        | Action::Compare { .. }
        | Action::Stop(..)
        | Action::Pirl(_) => {}
    }
    Some(())
}

/// Fills `names` from as many lexemes at the end of `lexemes`.
fn fill_names(names: &mut [Name], text: Text<'_>, lexemes: &[Lexeme]) -> Option<()> {
    for (name, &lexeme) in names.iter_mut().rev().zip(lexemes.iter().rev()) {
        name.span = lexeme.span;
        fill_string(&mut name.text, text, lexeme)?;
    }
    Some(())
}

#[inline]
fn fill_string(string: &mut String, text: Text<'_>, lexeme: Lexeme) -> Option<()> {
    string.clear();
    string.push_str(&text.characters(lexeme).ok()?);
    Some(())
}
