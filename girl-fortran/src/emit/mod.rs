//! Writes the program as Rust.

mod call;
mod expr;
mod girl;
mod io;
mod names;
mod routine;
mod statement;
mod storage;

use crate::analyse::{Facts, GRAPH};
use crate::deck::{Deck, Options};
use crate::flow::Dispatchers;
use crate::ir::{Expr, Form, Home, Kind, Label, Operator, Program, Routine, Sym, Type, walk};
use names::{Names, comment};
use std::collections::{BTreeMap, BTreeSet, HashMap};

const ALLOWANCES: &str = "\
// Variables start at zero, integers wrap round, and constants and argument lists are the deck's.
#![allow(unused_assignments, arithmetic_overflow, unconditional_panic)]
#![allow(clippy::approx_constant, clippy::excessive_precision)]
#![allow(clippy::too_many_arguments, clippy::type_complexity)]";

/// The names that the whole file shares.
struct Globals {
    routines: Vec<String>,
    /// The variable that holds each block.
    blocks: BTreeMap<usize, String>,
    /// The function that makes each COMMON block that is plain bytes.
    makers: BTreeMap<usize, String>,
    /// The field at each offset of each block that is a struct.
    fields: HashMap<(usize, i64), String>,
    taken: Names,
    options: Option<Options>,
    is_library: bool,
    has_data: bool,
    asks_for_eof: bool,
}

/// What writing the functions shows about the rest of the file.
#[derive(Default)]
struct Ledger {
    imports: BTreeSet<&'static str>,
    fields_read: BTreeSet<(usize, i64)>,
    uses_macro: bool,
}

/// How a variable is reached in Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    /// A local, an argument by value, an array's view, or a field of a block.
    Plain,
    /// A `&mut`: an argument that is changed, or a saved local.
    Reference,
    /// Through `get` and `set`.
    Shared,
    /// Through methods of the graph.
    Graph,
}

/// The variable of a `for` loop that is open.
struct Counter {
    sym: Sym,
    /// Whether its type is left to Rust's default.
    untyped: bool,
    read: bool,
}

/// Writes one routine.
struct Writer<'a> {
    program: &'a Program,
    facts: &'a Facts,
    globals: &'a Globals,
    ledger: &'a mut Ledger,
    index: usize,
    routine: &'a Routine,
    names: Names,
    variables: HashMap<Sym, String>,
    /// The names that the statement in hand has made up.
    temporaries: Vec<String>,
    /// The name of each FORMAT that has one, and whether a READ changes it.
    formats: HashMap<Label, (String, bool)>,
    /// The variable that holds the READ or WRITE in hand.
    record: String,
    read: BTreeSet<Sym>,
    changed: BTreeSet<Sym>,
    /// The variables that `DEFINE` declares.
    defined: BTreeSet<Sym>,
    counters: Vec<Counter>,
    dispatchers: Dispatchers,
}

impl Globals {
    fn new(program: &Program, facts: &Facts, deck: &Deck) -> Self {
        let mut taken = Names::default();
        taken.reserve("main");
        let mut routines = vec![String::new(); program.routines.len()];
        // Statement functions choose last, since two routines may have one of the same name.
        let mut order: Vec<_> = program.routines.iter().enumerate().collect();
        order.sort_by_key(|(_, routine)| routine.name.contains('.'));
        for (index, routine) in order {
            routines[index] = match (routine.kind, routine.name.split_once('.')) {
                (Kind::Main, _) => "main".into(),
                (Kind::BlockData | Kind::Unknown(_), _) => continue,
                (_, Some((_, own))) if !taken.has(&own.to_ascii_lowercase()) => taken.take(own),
                _ => taken.take(&routine.name.replace('.', "_")),
            };
        }
        let (mut blocks, mut makers, mut fields) =
            (BTreeMap::new(), BTreeMap::new(), HashMap::new());
        for (index, block) in program.blocks.iter().enumerate() {
            let name = taken.take(&match &*block.name {
                name if !block.common => format!("{name}_storage"),
                name if name.starts_with(|c: char| c.is_ascii_alphabetic()) => name.into(),
                name => format!("common{name}"),
            });
            if !facts.overlaid.contains(&index) {
                let mut names = Names::default();
                for (at, symbol) in facts.members(program, index) {
                    fields
                        .entry((index, at))
                        .or_insert_with(|| names.take(&symbol.name));
                }
            } else if block.common {
                makers.insert(index, taken.take(&format!("new_{name}")));
            }
            blocks.insert(index, name);
        }
        blocks.insert(GRAPH, taken.take("g"));
        let mut asks_for_eof = false;
        for routine in &program.routines {
            walk(&routine.body, &mut |stmt| {
                let is_eof = |it: &Expr| matches!(it.form, Form::Apply(Operator::Helper("eof"), _));
                asks_for_eof |= stmt.exprs().iter().any(|expr| expr.any(&is_eof));
            });
        }
        let is_library = program
            .routines
            .iter()
            .all(|routine| routine.kind != Kind::Main);
        Self {
            routines,
            blocks,
            makers,
            fields,
            taken,
            options: deck.options.clone(),
            is_library,
            has_data: !deck.data.is_empty(),
            asks_for_eof,
        }
    }
}

impl<'a> Writer<'a> {
    fn new(
        program: &'a Program,
        facts: &'a Facts,
        globals: &'a Globals,
        ledger: &'a mut Ledger,
        index: usize,
    ) -> Self {
        let routine = &program.routines[index];
        let mut names = Names::default();
        let mut wanted = Vec::new();
        for (sym, symbol) in routine.symbols.iter().enumerate() {
            match (symbol.home, facts.links.get(&(index, sym))) {
                (Home::Local, Some(targets)) => names.reserve(&globals.routines[targets[0]]),
                (Home::Block(block, _), _) if !facts.overlaid.contains(&block) => {}
                (Home::Block(block, _), _) => {
                    names.reserve(&globals.blocks[&block]);
                    wanted.push(sym);
                }
                _ => wanted.push(sym),
            }
        }
        facts.routines[index]
            .needs
            .keys()
            .for_each(|block| names.reserve(&globals.blocks[block]));
        // Symbols that were never used must not push those that were off their names.
        wanted.sort_by_key(|sym| {
            !facts.routines[index].used.contains(sym) && !routine.parameters.contains(sym)
        });
        let variables = wanted
            .into_iter()
            .map(|sym| (sym, names.take(&routine.symbols[sym].name)))
            .collect();
        Self {
            program,
            facts,
            globals,
            ledger,
            index,
            routine,
            names,
            variables,
            temporaries: Vec::new(),
            formats: HashMap::new(),
            record: String::new(),
            read: BTreeSet::new(),
            changed: BTreeSet::new(),
            defined: BTreeSet::new(),
            counters: Vec::new(),
            dispatchers: Dispatchers::default(),
        }
    }

    /// A function of the run-time crate: by its path, if the deck has a use for its name.
    fn import(&mut self, name: &'static str) -> String {
        if self.names.has(name) || self.globals.taken.has(name) {
            format!("fortran::{name}")
        } else {
            self.import_item(name)
        }
    }

    fn import_item(&mut self, name: &'static str) -> String {
        self.ledger.imports.insert(name);
        name.into()
    }

    fn rust_type(&mut self, ty: Type) -> String {
        let name = ty.rust(self.program.machine);
        if ty.is_complex() {
            self.import_item(name)
        } else {
            name.into()
        }
    }

    fn block_type(&mut self, block: usize) -> String {
        if block == GRAPH {
            return self.import_item("Girs");
        } else if self.facts.overlaid.contains(&block) {
            return self.import_item("Memory");
        }
        let capital = |word: &str| {
            word.split_at_checked(1)
                .map_or("X".into(), |(first, rest)| {
                    first.to_ascii_uppercase() + rest
                })
        };
        match &*self.globals.blocks[&block] {
            "common" => "Common".into(),
            name => name.split('_').map(capital).collect::<String>() + "Common",
        }
    }

    /// A name for something that one statement works out on its way.
    fn temporary(&mut self, wanted: &str) -> String {
        let mut names = self.names.clone();
        self.temporaries
            .iter()
            .chain([&self.record])
            .for_each(|name| names.reserve(name));
        // A name with an underscore cannot hide a function of the run-time crate.
        let plain = wanted == "at" || wanted.contains('_');
        self.temporaries.push(names.free(&if plain {
            wanted.into()
        } else {
            format!("{wanted}_value")
        }));
        self.temporaries[self.temporaries.len() - 1].clone()
    }

    fn class(&self, sym: Sym) -> Class {
        let (symbol, facts) = (&self.routine.symbols[sym], &self.facts.routines[self.index]);
        match symbol.home {
            _ if self.facts.is_shared(self.program, self.index, sym) => Class::Shared,
            Home::Graph => Class::Graph,
            Home::Argument if !symbol.is_array() && facts.written.contains(&sym) => {
                Class::Reference
            }
            Home::Local if facts.saved.contains(&sym) => Class::Reference,
            Home::Local if symbol.is_array() && self.routine.kind != Kind::Main => Class::Reference,
            _ => Class::Plain,
        }
    }

    fn path(&self, sym: Sym) -> String {
        match self.routine.symbols[sym].home {
            Home::Block(block, at) if !self.facts.overlaid.contains(&block) => {
                format!(
                    "{}.{}",
                    self.globals.blocks[&block],
                    self.globals.fields[&(block, at)]
                )
            }
            _ => self.variables[&sym].clone(),
        }
    }

    fn note_read(&mut self, sym: Sym) {
        if let Some(counter) = self.counters.iter_mut().rfind(|it| it.sym == sym) {
            counter.read = true;
            return;
        } else if let Home::Block(block, at) = self.routine.symbols[sym].home {
            self.ledger.fields_read.insert((block, at));
        }
        self.read.insert(sym);
    }

    fn note_change(&mut self, sym: Sym) {
        self.changed.insert(sym);
    }
}

/// The routines that the main program can reach; in a library, all but unused statement functions.
fn reachable(program: &Program, facts: &Facts, is_library: bool) -> BTreeSet<usize> {
    let is_root = |it: &Routine| it.kind == Kind::Main || is_library && !it.name.contains('.');
    let mut waiting: Vec<_> = (0..program.routines.len())
        .filter(|&it| is_root(&program.routines[it]))
        .collect();
    let mut reached = BTreeSet::new();
    while let Some(routine) = waiting.pop() {
        if reached.insert(routine) {
            let symbols = program.routines[routine].symbols.iter().enumerate();
            let named = symbols
                .filter(|(_, it)| it.home != Home::Argument)
                .filter_map(|(sym, _)| facts.links.get(&(routine, sym)));
            waiting.extend(named.flatten());
        }
    }
    reached
}

/// Drops blanks at the ends of lines, and empty lines where rustfmt would.
fn neat(lines: &[String]) -> String {
    let mut kept: Vec<&str> = Vec::new();
    for line in lines
        .iter()
        .flat_map(|it| it.split('\n'))
        .map(str::trim_end)
    {
        let after_opening =
            |it: &&str| it.is_empty() || it.ends_with('{') && !it.trim_start().starts_with("//");
        if line.trim_start().starts_with('}') {
            kept.pop_if(|it| it.is_empty());
        }
        if !line.is_empty() || !kept.last().is_none_or(after_opening) {
            kept.push(line);
        }
    }
    kept.join("\n").trim_end().to_string() + "\n"
}

/// The text of the port's one source file, and whether it is a library.
pub fn source(program: &Program, facts: &Facts, deck: &Deck, name: &str) -> (String, bool) {
    let globals = Globals::new(program, facts, deck);
    let reached = reachable(program, facts, globals.is_library);
    let mut ledger = Ledger::default();
    let (mut functions, mut blocks) = (Vec::new(), Vec::new());
    for (index, routine) in program.routines.iter().enumerate() {
        let (lines, part) = match routine.kind {
            Kind::Unknown(_) => continue,
            Kind::BlockData => (
                routine.comments.iter().map(|it| comment(it)).collect(),
                &mut blocks,
            ),
            _ => (
                Writer::new(program, facts, &globals, &mut ledger, index)
                    .function(!reached.contains(&index)),
                &mut functions,
            ),
        };
        part.extend(lines.into_iter().chain([String::new()]));
    }
    for block in (0..program.blocks.len()).filter(|&block| program.blocks[block].common) {
        let needs = |routine: usize| facts.routines[routine].needs.contains_key(&block);
        if (0..program.routines.len()).any(needs) {
            let unused = !reached.iter().copied().any(needs);
            blocks.extend(
                Writer::new(program, facts, &globals, &mut ledger, 0).common_block(block, unused),
            );
            blocks.push(String::new());
        }
    }
    let imports = match Vec::from_iter(ledger.imports)[..] {
        [] => String::new(),
        [only] => format!("use fortran::{only};"),
        ref several => format!("use fortran::{{{}}};", several.join(", ")),
    };
    let girl = if ledger.uses_macro {
        "use girl::girl;\n"
    } else {
        ""
    };
    let head = format!("//! Ported from the deck {name:?}.\n\n{ALLOWANCES}\n\n{imports}\n{girl}");
    let closing = deck.closing_comments.iter().map(|it| comment(it)).collect();
    (
        neat(&[vec![head], blocks, functions, closing].concat()),
        globals.is_library,
    )
}
