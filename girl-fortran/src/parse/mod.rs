//! Statements to typed routines.

mod declare;
mod expr;
mod formula;
mod girl;
mod intrinsics;
mod io;
mod labels;
mod nesting;
mod scan;
mod statement;
mod storage;
mod typing;

pub use typing::{binary, convert};

use crate::deck::{Deck, Options, Source, Statement};
use crate::ir::{
    Action, Block, Expr, Form, Home, Kind, Machine, Program, Routine, Stmt, Sym, Type, walk,
};
use crate::remark::Remarks;
use girl::GirlCard;
use nesting::{Line, Nesting};
use scan::Scanner;
use std::collections::{BTreeSet, HashMap};
use std::mem::take;

/// The error is the reason for refusing the card in hand.
type Parsed<T> = Result<T, String>;

/// Whether this is the first statement of a routine, and if so, whether of a main program.
pub fn starts_routine(text: &str) -> Option<bool> {
    Some(declare::header(&mut Scanner::new(text).ok()?)?.kind == Kind::Main)
}

/// Reads one routine.
struct Parser<'a> {
    machine: Machine,
    options: Option<&'a Options>,
    /// The names of the deck's routines.
    defined: &'a BTreeSet<String>,
    blocks: &'a mut Vec<Block>,
    remarks: &'a mut Remarks,
    routine: Routine,
    names: HashMap<String, Sym>,
    implicit: [Type; 26],
    /// The symbols used as plain variables, which therefore cannot be called.
    variables: BTreeSet<Sym>,
    formulas: Vec<formula::Formula>,
    girl_labels: girl_compiler::labels::Labels,

    // Set aside, each with its card, until every name has its type.
    dimensions: Vec<(usize, Sym, Scanner)>,
    commons: Vec<(usize, String, Sym)>,
    equivalences: Vec<(usize, Scanner)>,
    data: Vec<(usize, Option<Sym>, Scanner)>,
    defines: Vec<(usize, String)>,

    card: usize,
    scan: Scanner,
    depth: usize,
    /// Whether a PARAMETER stands for its value rather than keeping its name.
    expands_constants: bool,
    /// The values of the implied DOs of the DATA statement in hand.
    counters: HashMap<Sym, i64>,
}

pub fn program(deck: &Deck, remarks: &mut Remarks) -> Program {
    let machine = if deck.options.is_some() {
        Machine::Cdc
    } else {
        Machine::Modern
    };
    let header =
        |source: &Source| declare::header(&mut Scanner::new(&source.statements[0].text).ok()?);
    let called = deck
        .routines
        .iter()
        .filter_map(header)
        .filter(|it| it.kind != Kind::Main);
    let defined = called.map(|header| header.name).collect();
    let mut program = Program {
        machine,
        routines: Vec::new(),
        blocks: Vec::new(),
    };
    for source in &deck.routines {
        let mut implicit = [Type::Real; 26];
        implicit[usize::from(b'I' - b'A')..=usize::from(b'N' - b'A')].fill(Type::Integer);
        let mut parser = Parser {
            machine,
            options: deck.options.as_ref(),
            defined: &defined,
            girl_labels: Default::default(),
            defines: Vec::new(),
            blocks: &mut program.blocks,
            remarks,
            routine: Routine {
                card: source.statements[0].card,
                ..Routine::default()
            },
            names: HashMap::new(),
            implicit,
            variables: BTreeSet::new(),
            formulas: Vec::new(),
            dimensions: Vec::new(),
            commons: Vec::new(),
            equivalences: Vec::new(),
            data: Vec::new(),
            card: 0,
            scan: Scanner::default(),
            depth: 0,
            expands_constants: true,
            counters: HashMap::new(),
        };
        parser.read(source);
        program.routines.push(parser.routine);
        program
            .routines
            .extend(parser.formulas.into_iter().map(|formula| formula.routine));
    }
    program
}

/// A routine that does what an intrinsic function does, so that it can be passed as an argument.
pub fn wrap_intrinsic(name: &str, card: usize) -> Option<Routine> {
    let mut routine = Routine {
        name: name.into(),
        card,
        ..Routine::default()
    };
    for (ty, name) in intrinsics::parameters(name)?.into_iter().zip(["X", "Y"]) {
        let sym = routine.add(name, ty, card);
        routine.symbols[sym].home = Home::Argument;
        routine.parameters.push(sym);
    }
    let arguments = routine
        .parameters
        .iter()
        .map(|&sym| routine.name_of(sym))
        .collect();
    let value = intrinsics::call(name, arguments).ok()?;
    routine.kind = Kind::Formula(value.ty);
    routine.body = vec![Stmt {
        card,
        action: Action::Return(Some(value)),
    }];
    Some(routine)
}

/// What follows the word FORMAT, if this is a FORMAT statement.
fn format_text(statement: &Statement) -> Option<&str> {
    let (word, _) = statement.text.split_once('(')?;
    let is_format = word.replace([' ', '\t'], "").eq_ignore_ascii_case("FORMAT");
    let text = &statement.text[word.len()..];
    let assigns = || Scanner::new(&statement.text).is_ok_and(|scan| scan.is_assignment());
    let reads_as_format =
        girl_fortran_rt::internal::check(text).is_ok_and(|it| text[it.len..].trim().is_empty());
    (is_format && !statement.girl && (reads_as_format || !assigns())).then_some(text)
}

/// A FORMAT without the blanks that only filled out its cards.
fn compact_format(text: &str) -> String {
    let mut compact = text.to_string();
    let meaning = girl_fortran_rt::internal::check(text)
        .map(|it| it.texts)
        .unwrap_or_default();
    for (at, c) in text.char_indices().rev() {
        if c.is_whitespace() && !meaning.iter().any(|text| text.contains(&at)) {
            compact.remove(at);
        }
    }
    compact
}

impl Parser<'_> {
    fn symbol(&mut self, name: &str) -> Sym {
        if let Some(&sym) = self.names.get(name) {
            return sym;
        }
        let ty = self.implicit[usize::from(name.as_bytes()[0] - b'A')];
        let sym = self.routine.add(name, ty, self.card);
        self.names.insert(name.into(), sym);
        sym
    }

    /// Runs `read` on a card, and refuses the card if it fails.
    fn attempt<T>(
        &mut self,
        card: usize,
        scan: Scanner,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Option<T> {
        if self.remarks.is_full() {
            return None;
        }
        (self.card, self.scan) = (card, scan);
        self.counters.clear();
        read(self)
            .map_err(|why| self.remarks.refuse(card, why))
            .ok()
    }

    fn read(&mut self, source: &Source) {
        let runs = self.declarations(source);
        if self.options.is_some() {
            self.adopt_graph_variables(source);
            self.type_identifiers(&runs);
        }
        self.settle_storage();
        self.expands_constants = false;
        self.body(&runs);
        self.settle_labels();
        self.note_cut_constants();
    }

    fn note_cut_constants(&mut self) {
        let mut note = |card, expr: &Expr| {
            let room = expr.ty.characters(self.machine);
            if let Form::Text(text) = &expr.form
                && expr.ty != Type::Text
                && text.trim_end().chars().count() > room
            {
                self.remarks.note(
                    card,
                    format!("`{text}` is cut to the {room} characters that its variable holds"),
                );
            }
        };
        for symbol in &self.routine.symbols {
            symbol
                .data
                .iter()
                .for_each(|run| note(run.card, &run.value));
        }
        walk(&self.routine.body, &mut |stmt| {
            stmt.exprs()
                .into_iter()
                .for_each(|expr| expr.walk(&mut |it| note(stmt.card, it)));
        });
    }

    /// Reads all that describes names, and gives back the statements that are left.
    fn declarations(&mut self, source: &Source) -> Vec<(Statement, Option<Scanner>)> {
        let mut runs = Vec::new();
        let mut comments = Vec::new();
        let mut labels = BTreeSet::new();
        for (index, statement) in source.statements.iter().enumerate() {
            let Statement {
                card, label, text, ..
            } = statement;
            if !label.is_empty() && !labels.insert(label) {
                self.remarks
                    .refuse(*card, format!("the label {label} is used twice"));
            }
            comments.extend(statement.comments.iter().cloned());
            if let Some(text) = format_text(statement) {
                self.attempt(*card, Scanner::default(), |parser| {
                    parser.format(label, text)
                });
                continue;
            }
            if statement.girl {
                match girl::kind_of(text) {
                    _ if self.options.is_none() => {
                        self.remarks.refuse(
                            *card,
                            "a G card needs a GIRL deck: an options card, and G EXECUTE",
                        );
                    }
                    GirlCard::Execute => {}
                    GirlCard::Define(_)
                        if runs
                            .iter()
                            .any(|(it, _): &(Statement, _)| it.girl || !it.label.is_empty()) =>
                    {
                        self.remarks
                            .refuse(*card, "DEFINE must come before the statements that run");
                    }
                    GirlCard::Define(names) => drop(self.attempt(*card, names, Self::define)),
                    GirlCard::Statement => runs.push((
                        Statement {
                            comments: take(&mut comments),
                            ..statement.clone()
                        },
                        None,
                    )),
                }
                continue;
            }
            let scan = self.attempt(*card, Scanner::default(), |_| Scanner::new(text));
            comments.extend(scan.as_ref().and_then(|scan| scan.comment.clone()));
            let described = scan.clone().is_some_and(|scan| {
                self.attempt(*card, scan, |parser| parser.describing(index == 0))
                    .unwrap_or(true)
            });
            if !described {
                runs.push((
                    Statement {
                        comments: take(&mut comments),
                        ..statement.clone()
                    },
                    scan,
                ));
            } else if runs.is_empty() {
                self.routine.comments.append(&mut comments);
            }
        }
        runs
    }

    fn describing(&mut self, first: bool) -> Parsed<bool> {
        let start = self.scan.clone();
        match declare::header(&mut self.scan) {
            Some(header) if first => self.begin(header).map(|()| true),
            Some(_) if !start.sees("REAL") && !start.sees("INTEGER") => {
                Err("a routine starts here, but the one before has not ended".into())
            }
            _ => {
                self.scan = start;
                self.declaration()
            }
        }
    }

    fn format(&mut self, label: &str, text: &str) -> Parsed<()> {
        self.routine.formats.push((label.into(), String::new()));
        let summary =
            girl_fortran_rt::internal::check(text).map_err(|why| format!("bad FORMAT: {why}"))?;
        let (text, after) = text.split_at(summary.len);
        if !after.trim().is_empty() && !after.trim().starts_with('!') {
            return Err(format!("`{}` follows the end of the FORMAT", after.trim()));
        }
        self.routine.formats.pop();
        self.routine
            .formats
            .push((label.into(), compact_format(text)));
        Ok(())
    }

    fn settle_storage(&mut self) {
        for (card, sym, scan) in take(&mut self.dimensions) {
            self.attempt(card, scan, |parser| parser.read_dimensions(sym));
        }
        let mut used = HashMap::new();
        for (card, block, sym) in take(&mut self.commons) {
            let used = used.entry(block.clone()).or_default();
            self.attempt(card, Scanner::default(), |parser| {
                parser.place_in_common(&block, sym, used)
            });
        }
        for (card, scan) in take(&mut self.equivalences) {
            self.attempt(card, scan, Self::equivalence);
        }
        for (card, sym, scan) in take(&mut self.data) {
            self.attempt(card, scan, |parser| parser.initial_values(sym));
        }
        for symbol in &self.routine.symbols {
            if let Home::Block(block, offset) = symbol.home {
                let bytes = &mut self.blocks[block].bytes;
                *bytes = (offset + symbol.bytes(self.machine)).max(*bytes);
            }
        }
    }

    fn body(&mut self, runs: &[(Statement, Option<Scanner>)]) {
        let mut nesting = Nesting::default();
        if let Some(define) = self.definitions() {
            nesting.push(define.card, define.action);
        }
        let mut begun = false;
        for (index, (statement, scan)) in runs.iter().enumerate() {
            let Statement {
                card,
                label,
                comments,
                ..
            } = statement.clone();
            self.scan = scan.clone().unwrap_or_default();
            let scan = self.scan.clone();
            if !begun && label.is_empty() && self.sees_formula() {
                self.attempt(card, scan, |parser| parser.formula(comments));
                continue;
            }
            begun = true;
            if !label.is_empty() {
                nesting.push(card, Action::Label(label.clone()));
            }
            comments
                .into_iter()
                .for_each(|comment| nesting.push(card, Action::Comment(comment)));
            let line = match runs.get(index + 1) {
                _ if statement.girl => self.attempt(card, scan, |parser| {
                    parser.girl_statement(&statement.text).map(Line::Plain)
                }),
                Some((next, _)) => {
                    self.attempt(card, scan, |parser| parser.executable(&next.label))
                }
                None => Some(Line::Plain(vec![Stmt {
                    card,
                    action: Action::Return(None),
                }])),
            };
            if let Err(why) = nesting.add(card, &label, line.unwrap_or(Line::Plain(Vec::new()))) {
                self.remarks.refuse(card, why);
            }
        }
        self.routine.body = nesting.finish(self.remarks);
    }
}
