//! Text to a tree, by the grammar in `patterns.pest`.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

pub(crate) use super::grammar::Rule;
use super::symbols::number;
use super::{Grammar, MAX_NESTING, scan};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::syntax::{Name, Notation, Operand, Symbol};

/// A rule and its parts, without punctuation. Its depth is bounded.
pub(crate) struct Tree {
    pub rule: Rule,
    pub span: Span,
    /// For an operand or a transfer.
    pub symbol: Option<Symbol>,
    pub parts: Vec<Tree>,
}

impl Tree {
    pub fn operand(&self) -> Option<&Operand> {
        match &self.symbol {
            Some(Symbol::Operand(operand)) => Some(operand),
            _ => None,
        }
    }

    /// For an identifier, and for a rule whose one part is one.
    pub fn name(&self) -> Name {
        match self.operand() {
            Some(Operand::Variable(text)) => Name {
                text: text.clone(),
                span: self.span,
            },
            _ => self.parts[0].name(),
        }
    }

    /// Every tree inside this one, and itself, in the order they are written.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.parts.iter().rev());
            Some(next)
        })
    }

    pub fn error(&self, message: impl Into<String>, help: &str) -> Diagnostic {
        Diagnostic::new(self.span, message).help(help)
    }
}

/// Some text to parse, with filler inside its literals.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub source: &'a str,
    /// Stands for the same number of bytes of `source` from `offset` on.
    pub masked: &'a str,
    pub offset: usize,
    pub notation: Notation,
}

/// `source[span]` masked. A `mark` by itself in column 1 of a further line counts as a blank.
pub(crate) fn mask(source: &str, span: Span, mark: Option<char>) -> Result<String> {
    let masked = scan::masked(source, span)?.into_owned();
    Ok(mark.iter().fold(masked, |masked, mark| {
        let unmarked =
            |text: String, blank| text.replace(&format!("\n{mark}{blank}"), &format!("\n {blank}"));
        [' ', '\t'].into_iter().fold(masked, unmarked)
    }))
}

impl<'a> Text<'a> {
    pub fn manual(source: &'a str, masked: &'a str, span: Span) -> Self {
        Self {
            source,
            masked,
            offset: span.start,
            notation: Notation::Manual,
        }
    }

    pub fn span(self) -> Span {
        Span::new(self.offset, self.offset + self.masked.len())
    }

    pub fn within(self, span: Span) -> Self {
        let masked = &self.masked[span.start - self.offset..span.end - self.offset];
        Self {
            masked,
            offset: span.start,
            ..self
        }
    }

    /// The whole text as `rule`, which is `pattern`, `fact` or `pirl`.
    pub fn parse(self, rule: Rule) -> Result<Tree> {
        self.check_nesting(rule)?;
        let pairs = Grammar::parse(rule, self.masked).map_err(|error| self.unexpected(&error))?;
        Ok(Tree {
            rule,
            span: self.span(),
            symbol: None,
            parts: self.trees(pairs)?,
        })
    }

    /// The parser recurses for each bracket, and in PIRL for each word that opens a form.
    pub fn check_nesting(self, rule: Rule) -> Result<()> {
        let (mut open, mut depth, mut previous) = (Vec::new(), 0, ' ');
        for (at, character) in self.masked.char_indices() {
            let is_pirl = rule == Rule::pirl;
            let opens_form = || {
                ["NOT", "EXIST", "ALL"].iter().any(|word| {
                    let after = self.masked[at..].strip_prefix(word);
                    after.is_some_and(|after| {
                        !after.starts_with(|next: char| next == '_' || next.is_alphanumeric())
                    })
                })
            };
            match character {
                '(' | '[' | '<' if is_pirl || character != '<' => {
                    open.push(depth);
                    depth += 1;
                }
                ')' | ']' | '>' if character != '>' || (is_pirl && previous != '-') => {
                    depth = open.pop().unwrap_or(depth);
                }
                _ => depth += usize::from(is_pirl && opens_form()),
            }
            if depth > MAX_NESTING {
                let span = Span::new(self.offset + at, self.offset + at + 1);
                return Err(Diagnostic::new(
                    span,
                    format!("this nests more than {MAX_NESTING} deep"),
                ));
            }
            if !character.is_whitespace() {
                previous = character;
            }
        }
        Ok(())
    }

    fn trees<'p>(self, pairs: impl Iterator<Item = Pair<'p, Rule>>) -> Result<Vec<Tree>> {
        let is_punctuation = |rule| {
            use Rule::{
                EOI, all_word, and_word, arrow, bar, close, close_angle, close_bracket, comma,
                exist_word, in_word, not_word, open, open_angle, open_bracket, or_word, with_word,
            };
            [
                EOI,
                all_word,
                and_word,
                arrow,
                bar,
                close,
                close_angle,
                close_bracket,
                comma,
                exist_word,
                in_word,
                not_word,
                open,
                open_angle,
                open_bracket,
                or_word,
                with_word,
            ]
            .contains(&rule)
        };
        let mut trees = Vec::new();
        for pair in pairs.filter(|pair| !is_punctuation(pair.as_rule())) {
            let (rule, span, symbol) = (pair.as_rule(), self.place(&pair), self.leaf(&pair)?);
            let parts = if symbol.is_some() {
                Vec::new()
            } else {
                self.trees(pair.into_inner())?
            };
            // A rule that ends in an optional part takes the blanks after it.
            let span = Span::new(
                span.start,
                span.start + self.within(span).masked.trim_end().len(),
            );
            trees.push(Tree {
                rule,
                span,
                symbol,
                parts,
            });
        }
        Ok(trees)
    }

    fn leaf(self, pair: &Pair<'_, Rule>) -> Result<Option<Symbol>> {
        let span = self.place(pair);
        Ok(Some(match pair.as_rule() {
            Rule::negative | Rule::from_end => Symbol::Operand(number(
                &pair.as_str().split_whitespace().collect::<String>(),
                span,
            )?),
            Rule::word
            | Rule::any_name
            | Rule::text
            | Rule::expression
            | Rule::call
            | Rule::new_node
            | Rule::spliced
            | Rule::block
            | Rule::integer
            | Rule::float
            | Rule::transfer => match self.matched(pair.clone())? {
                Symbol::BareNumber(number) => Symbol::Operand(number),
                Symbol::Block => Symbol::Operand(Operand::Expression(span)),
                Symbol::Stray(_) => {
                    return Err(Diagnostic::new(span, "only Rust notation has braces"));
                }
                symbol => symbol,
            },
            _ => return Ok(None),
        }))
    }

    fn unexpected(self, error: &pest::error::Error<Rule>) -> Diagnostic {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let mut expected: Vec<&str> = Vec::new();
        if let ErrorVariant::ParsingError { positives, .. } = &error.variant {
            for what in positives.iter().filter_map(|&rule| description(rule)) {
                expected.extend((!expected.contains(&what)).then_some(what));
            }
        }
        let expected = match &expected[..] {
            [] => "a value".to_owned(),
            [only] => (*only).to_owned(),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        };
        let rest = self.masked[at..].trim_start();
        // A variable is shown whole: in Rust notation its `?` stands between tokens, where rustc cannot point.
        let word = rest.len()
            - (rest.strip_prefix('?').unwrap_or(rest))
                .trim_start_matches(|next: char| next == '_' || next.is_alphanumeric())
                .len();
        match rest.chars().next() {
            Some(first) => {
                let start = self.span().end - rest.len();
                let span = Span::new(start, start + word.max(first.len_utf8()));
                let before = self.masked[..start - self.offset].trim_end_matches([' ', '(']);
                let previous = before.rsplit([' ', ',', '(']).next().unwrap_or_default();
                Diagnostic {
                    help: mend(&rest[..word.max(first.len_utf8())])
                        .or_else(|| mend(previous))
                        .map(str::to_owned),
                    ..Diagnostic::new(span, format!("expected {expected}"))
                }
            }
            None => {
                let written = self.masked.trim_end();
                let last = written.char_indices().next_back().map_or(0, |(at, _)| at);
                let span = Span::new(self.offset + last, self.offset + written.len());
                let place = if written.is_empty() {
                    ""
                } else {
                    " after this"
                };
                Diagnostic::new(span, format!("expected {expected}{place}"))
            }
        }
    }
}

/// For a word or mark that other query languages have.
fn mend(token: &str) -> Option<&'static str> {
    Some(match token {
        "not" | "or" | "in" | "denied" | "questioned" | "exist" | "all" | "with" => {
            "keywords are in capitals"
        }
        "and" | "AND" => "a pattern joins clauses with `,`, and PIRL joins forms with `AND`",
        "OR" => "a pattern puts its alternatives in parentheses: `(a OR b)`",
        "WITH" => "a triple's attributes are `WITH name value`, or `WITH (name value, name value)`",
        "EXISTS" | "exists" => "the quantifier is `EXIST`",
        _ if token.ends_with('*') => {
            "a pattern has `link+` and no `link*`: for no steps as well, write `(a r ?x OR a link+ ?_b, ?_b r ?x)`"
        }
        "!" => "the manual's notation writes not-equal as `#`",
        _ => return None,
    })
}

/// What to call a rule that the parser tried. Those that only lengthen a token, or are seldom meant, have no name.
fn description(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::EOI => "the end",
        Rule::comma => "`,`",
        Rule::choice => "`(`",
        Rule::close => "`)`",
        Rule::close_bracket => "`]`",
        Rule::close_angle => "`>`",
        Rule::bar => "`|`",
        Rule::arrow => "`->`",
        Rule::or_word => "`OR`",
        Rule::and_word => "`AND`",
        Rule::comparison => "a test",
        Rule::clauses => "a triple, such as `?x link ?y`",
        Rule::anything | Rule::variable => "a variable",
        Rule::free => "a free identifier",
        Rule::either | Rule::both | Rule::none => "a form in `<` and `>`",
        Rule::word | Rule::path | Rule::paths | Rule::spread => "a value",
        Rule::reference | Rule::branch => "an operation",
        _ => return None,
    })
}
