//! GIRL cards. The GIRL compiler parses and checks them; this reads the FORTRAN inside them.

use super::scan::Scanner;
use super::typing::convert;
use super::{Parsed, Parser};
use crate::deck::{Source, Statement as Cards};
use crate::ir::{Action, Expr, Form, Girl, Home, Operand, Operator, Piece, Stmt, Type};
use girl_compiler::diagnostic::{Diagnostic, Span};
use girl_compiler::labels::Destination;
use girl_compiler::statement::{Body, Statement};
use girl_compiler::steps::{self, Flag, Insertion, Jump, Operation, Steps};
use girl_compiler::syntax::{self, Kind, Symbol, Target, Token};

const WORD_CHARACTERS: usize = 10;

/// What a `G` card is.
pub(super) enum GirlCard {
    Execute,
    Define(Scanner),
    Statement,
}

pub(super) fn kind_of(text: &str) -> GirlCard {
    let (word, rest) = text
        .trim_start()
        .split_once(char::is_whitespace)
        .unwrap_or((text, ""));
    match (&*word.to_ascii_uppercase(), Scanner::new(rest)) {
        ("EXECUTE", Ok(rest)) if rest.rest().is_empty() => GirlCard::Execute,
        ("DEFINE", Ok(rest)) => GirlCard::Define(rest),
        _ => GirlCard::Statement,
    }
}

fn tokens(text: &str) -> Parsed<Vec<Token>> {
    girl_compiler::parse::manual(text, Span::new(0, text.len()))
        .map_err(|error| explain(&error, text))
}

fn explain(error: &Diagnostic, text: &str) -> String {
    let near: String = text[error.span.start..].trim().chars().take(20).collect();
    let help = error
        .help
        .as_ref()
        .map(|help| format!("; {help}"))
        .unwrap_or_default();
    let near = if near.is_empty() {
        near
    } else {
        format!(" (at `{}`)", near.trim_end())
    };
    format!("{}{near}{help}", error.message)
}

fn label_of(text: &str) -> syntax::Label {
    text.parse().map_or_else(
        |_| syntax::Label::Word(text.to_ascii_uppercase()),
        syntax::Label::Number,
    )
}

/// Whether the token is the last of an index or a `;`, which take a count and never an address.
fn wants_count(before: Option<&Symbol>) -> bool {
    matches!(
        before,
        Some(Symbol::Point | Symbol::FromBottom(_) | Symbol::Kind(_) | Symbol::Semicolon)
    )
}

impl Parser<'_> {
    /// SEQ, LVHOL and LVNOSV, in a routine that has them.
    pub(super) fn adopt_graph_variables(&mut self, source: &Source) {
        for name in ["SEQ", "LVHOL", "LVNOSV"] {
            let in_common = self
                .commons
                .iter()
                .any(|(.., sym)| self.names.get(name) == Some(sym));
            let called = self.defined.contains(name);
            if called || !source.girl && !in_common {
                continue;
            }
            let sym = self.symbol(name);
            if self.routine.symbols[sym].home == Home::Argument {
                continue;
            }
            self.give_type(sym, (Type::Integer, false));
            self.routine.symbols[sym].home = Home::Graph;
            if name == "SEQ" && !self.dimensions.iter().any(|(_, it, _)| *it == sym) {
                self.dimensions
                    .extend(Scanner::new("(1)").map(|scan| (self.card, sym, scan)));
            }
        }
    }

    /// Identifiers are integer variables, whatever letter they start with.
    pub(super) fn type_identifiers(&mut self, runs: &[(Cards, Option<Scanner>)]) {
        let statements = || {
            runs.iter()
                .map(|(cards, _)| cards)
                .filter(|cards| cards.girl)
        };
        for cards in statements().filter(|cards| !cards.label.is_empty()) {
            // A label that is used twice has been refused already.
            let _ = self
                .girl_labels
                .define(&label_of(&cards.label), Span::default(), 0);
        }
        for cards in statements() {
            self.card = cards.card;
            for token in tokens(&cards.text).unwrap_or_default() {
                match token.symbol {
                    Symbol::Operand(syntax::Operand::Variable(name)) => self.make_integer(&name),
                    Symbol::Transfer(transfer) => {
                        transfer
                            .names
                            .iter()
                            .for_each(|name| self.make_integer(&name.text));
                        if let Target::Label(label) = transfer.target
                            && let Ok(Destination::Variable(name)) = self
                                .girl_labels
                                .resolve(&label_of(&label.to_string()), token.span)
                        {
                            self.make_integer(name);
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    fn make_integer(&mut self, name: &str) {
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return;
        }
        let sym = self.symbol(&name.to_ascii_uppercase());
        let symbol = &self.routine.symbols[sym];
        if !symbol.declared && symbol.ty != Type::Integer {
            let note = format!(
                "{} is an identifier, so it is taken as INTEGER",
                symbol.name
            );
            self.remarks.note(self.card, note);
            self.give_type(sym, (Type::Integer, false));
        }
    }

    pub(super) fn define(&mut self) -> Parsed<()> {
        while !self.scan.rest().is_empty() {
            let name = self.scan.name()?;
            let sym = self.symbol(&name);
            if self.routine.symbols[sym].declared && self.routine.symbols[sym].ty != Type::Integer {
                return Err(format!("{name} is in DEFINE, so it must be INTEGER"));
            }
            self.give_type(sym, (Type::Integer, false));
            self.defines.push((self.card, name));
            if !self.scan.eat(",") {
                break;
            }
        }
        self.scan.end()
    }

    /// The nodes of DEFINE, which are made before anything else runs.
    pub(super) fn definitions(&mut self) -> Option<Stmt> {
        let names = std::mem::take(&mut self.defines);
        let variables = names.iter().filter_map(|(card, name)| {
            self.attempt(*card, Scanner::default(), |parser| {
                parser.fortran(name, Self::name_target)
            })
        });
        let variables = variables.collect();
        Some(Stmt {
            card: names.first()?.0,
            action: Action::Define(variables),
        })
    }

    /// LVDUMP, GIRSDMP and CONVERT.
    pub(super) fn graph_routine(
        &mut self,
        name: &str,
        arguments: &[Expr],
    ) -> Parsed<Option<Action>> {
        let Some(options) = self.options else {
            return Ok(None);
        };
        let is_zero = |it: &Expr| self.routine.evaluate(it) == Some(0);
        let (method, argument) = match (name, arguments) {
            ("LVDUMP" | "GIRSDMP", [a, b, unit])
                if is_zero(a) && is_zero(b) && unit.ty == Type::Integer =>
            {
                ("dump", unit.clone())
            }
            ("LVDUMP" | "GIRSDMP", _) => {
                return Err(format!("only CALL {name}(0,0,unit) can be ported"));
            }
            ("CONVERT", []) => {
                let size = options
                    .new_size
                    .ok_or("CONVERT needs the new size, /N, on the options card")?;
                ("convert", Expr::integer(size.into()))
            }
            _ => return Ok(None),
        };
        Ok(Some(Action::Perform(Expr::apply(
            Type::Integer,
            Operator::Graph(method),
            [argument],
        ))))
    }

    /// Reads all of `text` as FORTRAN.
    fn fortran<T>(&mut self, text: &str, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.scan = Scanner::new(text)?;
        let result = read(self)?;
        self.scan.end().map(|()| result)
    }

    fn name_target(&mut self) -> Parsed<Expr> {
        let variable = self.primary()?;
        self.assignable(variable).and_then(word)
    }

    pub(super) fn girl_statement(&mut self, text: &str) -> Parsed<Vec<Stmt>> {
        let tokens = tokens(text)?;
        let statement =
            Statement::from_manual_tokens(&tokens).map_err(|error| explain(&error, text))?;
        let steps = match statement.body {
            _ if !statement.labels.is_empty() => {
                return Err("a label stands in columns 2 to 5".into());
            }
            Body::Steps(_)
                if matches!(
                    tokens[..],
                    [Token {
                        symbol: Symbol::Operand(syntax::Operand::Variable(_)),
                        ..
                    }]
                ) =>
            {
                return Err(
                    "this card does nothing; a FORTRAN statement has no G in column 1".into(),
                );
            }
            Body::Steps(steps) if steps.first_attributes().is_some() => {
                return Err(
                    "a deck's edges have no attributes; `WITH` is for Rust and scripts".into(),
                );
            }
            Body::Use(_) => {
                return Err("a deck has no `USE`; its nodes are named by DEFINE".into());
            }
            Body::Steps(steps) => steps,
            Body::Define(_) | Body::Empty => return Ok(Vec::new()),
        };
        self.note_cut_texts(&steps);
        let mut stmts = Vec::new();
        if self.options.is_some_and(|options| options.comments) {
            let cards: Vec<_> = text
                .split("  ")
                .map(str::trim)
                .filter(|it| !it.is_empty())
                .collect();
            stmts.push(self.stmt(Action::Comment(format!("G {}", cards.join(" ")))));
        }
        let taken: Vec<_> = steps
            .jumps()
            .filter(|(jump, _)| !jump.is_never_taken())
            .collect();
        let jump_at = |token: &Token| match &token.symbol {
            Symbol::Transfer(transfer) => taken
                .iter()
                .find(|(_, span)| *span == transfer.target_span)
                .map(|it| it.0),
            _ => None,
        };
        let is_plain_transfer =
            |token: &&Token| matches!(&token.symbol, Symbol::Transfer(it) if it.names.is_empty());
        let (front, back) = tokens
            .split_at(tokens.len() - tokens.iter().rev().take_while(is_plain_transfer).count());
        // Transfers that only end the statement become a test of its result.
        let tests_at_end = front.iter().all(|token| jump_at(token).is_none());
        let mut girl = Girl {
            pieces: self.pieces(text, if tests_at_end { front } else { &tokens }, &jump_at)?,
            goes_on: taken
                .iter()
                .all(|(jump, _)| !matches!(jump.flag, Flag::Known(_))),
            test: None,
        };
        let mut always = Vec::new();
        if tests_at_end {
            girl.goes_on = true;
            for jump in back.iter().filter_map(jump_at) {
                match jump.flag {
                    Flag::Of(_) => girl.test = Some((jump.on_success, self.transfer(jump)?)),
                    Flag::Known(_) => always = self.transfer(jump)?,
                }
            }
        }
        let only_jumps = matches!(
            front,
            [Token {
                symbol: Symbol::Operand(syntax::Operand::Variable(_)),
                ..
            }]
        );
        stmts.extend((!only_jumps).then(|| self.stmt(Action::Girl(Box::new(girl)))));
        Ok([stmts, always].concat())
    }

    fn note_cut_texts(&mut self, steps: &Steps) {
        let in_block = |slot| {
            steps.steps.iter().any(|step| {
                matches!(step.action, steps::Action::Operate { operation: Operation::Insert(Insertion { block: Some(_), sink, .. }), .. } if sink == slot)
            })
        };
        for step in &steps.steps {
            if let steps::Action::Evaluate(syntax::Operand::Text(text)) = &step.action
                && text.trim_end().chars().count() > WORD_CHARACTERS
                && !in_block(step.slot)
            {
                let kept: String = text.chars().take(WORD_CHARACTERS).collect();
                self.remarks.note(
                    self.card,
                    format!(
                        "outside SEQ a text is cut at ten characters: `{text}` becomes `{kept}`"
                    ),
                );
            }
        }
    }

    fn transfer(&mut self, jump: &Jump) -> Parsed<Vec<Stmt>> {
        let Target::Label(label) = &jump.target else {
            return Err("a transfer goes to a label".into());
        };
        let label = label_of(&label.to_string());
        match self.girl_labels.resolve(&label, Span::default()) {
            Ok(Destination::Variable(name)) => {
                let on = self.fortran(name, Self::label_variable)?;
                Ok(vec![self.stmt(Action::Switch(self.switch(on, [], true)))])
            }
            // An unknown label is refused with all the others.
            _ => Ok(self.goto(&label.to_string())),
        }
    }

    fn pieces<'j>(
        &mut self,
        text: &str,
        tokens: &[Token],
        jump_at: &dyn Fn(&Token) -> Option<&'j Jump>,
    ) -> Parsed<Vec<Piece>> {
        let mut pieces = Vec::new();
        // Rust cannot spell `'(A, B)`, so the quote goes to each name. This says which parentheses follow one.
        let (mut quoted, mut groups) = (false, Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            let before = at.checked_sub(1).map(|at| &tokens[at].symbol);
            let after_blank = text[..token.span.start].ends_with(' ')
                && matches!(before, Some(Symbol::Operand(_)));
            let is_name = std::mem::take(&mut quoted);
            let mark = match &token.symbol {
                Symbol::Operand(syntax::Operand::Variable(name)) if is_name => {
                    pieces.push(Piece::Name(self.fortran(name, Self::name_target)?));
                    continue;
                }
                Symbol::Operand(operand) | Symbol::BareNumber(operand) => {
                    pieces.push(self.operand(text, token.span, operand, before)?);
                    continue;
                }
                Symbol::Transfer(_) => {
                    let Some(jump) = jump_at(token) else { continue };
                    let names = jump
                        .names
                        .iter()
                        .map(|name| self.fortran(&name.text, Self::name_target));
                    let names = names.collect::<Parsed<_>>()?;
                    pieces.push(Piece::Transfer {
                        on_success: jump.on_success,
                        names,
                        jump: self.transfer(jump)?,
                    });
                    continue;
                }
                Symbol::Quote => {
                    quoted = true;
                    continue;
                }
                Symbol::Open => {
                    // Without its quote it would have no prefix, so its suffixes join those around it.
                    let is_kept = !matches!(pieces.last(), Some(Piece::Mark(" (" | ", ")));
                    groups.push((is_name, is_kept));
                    quoted = is_name;
                    if !is_kept {
                        continue;
                    }
                    " ("
                }
                Symbol::Comma => {
                    quoted = groups
                        .last()
                        .is_some_and(|&(follows_quote, _)| follows_quote);
                    ", "
                }
                Symbol::Close if groups.pop().is_some_and(|(_, is_kept)| is_kept) => ")",
                Symbol::Close => continue,
                // The deck's blank tells `X Y -Z` from `X Y-Z` for a reader.
                Symbol::Minus if after_blank => " -",
                Symbol::Point if after_blank => " .",
                Symbol::Colon if after_blank => " :",
                Symbol::Plus if matches!(pieces.last(), Some(Piece::Name(_))) => " +",
                Symbol::Plus | Symbol::FromBottom(false) => "+",
                Symbol::Minus | Symbol::FromBottom(true) => "-",
                Symbol::Point | Symbol::Kind(Kind::Number) => ".",
                Symbol::Kind(Kind::Node) => "=",
                Symbol::Kind(Kind::Text) => "/",
                Symbol::Colon => ":",
                Symbol::Semicolon => ";",
                Symbol::Equal => " = ",
                Symbol::NotEqual => " != ",
                _ => return Err(format!("`{}` is not 1973 GIRL", &text[token.span.range()])),
            };
            pieces.push(Piece::Mark(mark));
        }
        Ok(pieces)
    }

    fn operand(
        &mut self,
        text: &str,
        span: Span,
        operand: &syntax::Operand,
        before: Option<&Symbol>,
    ) -> Parsed<Piece> {
        let written = &text[span.range()];
        let (assigned, value) = match operand {
            syntax::Operand::NewNode => return Ok(Piece::Literal("$".into())),
            syntax::Operand::Text(text) if before.is_some() => {
                return Ok(Piece::Literal(format!("{text:?}")));
            }
            syntax::Operand::Text(_) => return Err("a statement cannot start with a text".into()),
            syntax::Operand::Int(value @ 0..) if !matches!(before, None | Some(Symbol::Minus)) => {
                return Ok(Piece::Literal(value.to_string()));
            }
            syntax::Operand::Variable(_) => (None, self.fortran(written, Self::expr)?),
            syntax::Operand::Call { .. } => (None, self.fortran(&written[1..], Self::expr)?),
            _ => self.fortran(written.trim_matches('"'), |parser| {
                match parser.scan.is_assignment() {
                    true => parser
                        .assignment()
                        .map(|(target, value)| (Some(target), value)),
                    false => parser.expr().map(|value| (None, value)),
                }
            })?,
        };
        if assigned.as_ref().is_some_and(Expr::has_call) {
            return Err("the variable that a quoted statement assigns cannot have a function in its subscripts".into());
        }
        let value = word(if value.ty == Type::Text {
            convert(value, Type::Integer)?
        } else {
            value
        })?;
        let is_quoted = !matches!(
            operand,
            syntax::Operand::Variable(_) | syntax::Operand::Call { .. }
        );
        let is_data = is_quoted && !wants_count(before) || value.ty != Type::Integer;
        let is_bare = matches!(value.form, Form::Name(_)) && assigned.is_none() && !is_data;
        Ok(Piece::Operand(Operand {
            assigned,
            value,
            is_data,
            is_bare,
        }))
    }
}

fn word(expr: Expr) -> Parsed<Expr> {
    match expr.ty {
        Type::Integer | Type::Real | Type::Double => Ok(expr),
        _ => Err("the graph holds only INTEGER and REAL values".into()),
    }
}
