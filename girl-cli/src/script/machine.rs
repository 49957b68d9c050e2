//! All that a running script can change.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use ahash::AHashMap;
use girl_runtime::{Graph, Value};

use super::datum::Datum;
use super::fault::Fault;
use super::links::LoopId;
use super::suggest::Nearest;
use super::{ScriptStore, commands};

/// Set by Ctrl-C in the shell, and cleared by the script that it stops.
pub static INTERRUPT: AtomicBool = AtomicBool::new(false);

/// What `NEXT` calls: it sets the loop's variable for another turn, or says that there is none.
pub type Advance<S> = Box<dyn FnMut(&mut Machine<S>) -> Result<bool, Fault>>;

pub struct Machine<S: ScriptStore> {
    pub graph: Graph<S>,
    /// Where results go.
    pub out: Box<dyn Write>,
    /// Whether each GIRL statement outside a `FOR` prints its value and flag, as in the shell.
    pub echo: bool,
    /// The loops that have started and not ended.
    pub loops: AHashMap<LoopId, Advance<S>>,
    variables: AHashMap<Box<str>, Datum>,
}

impl<S: ScriptStore> Machine<S> {
    /// A machine that prints to standard output: a line at a time on a terminal, and else in blocks.
    pub fn new(graph: Graph<S>) -> Self {
        let out: Box<dyn Write> = if io::stdout().is_terminal() {
            Box::new(io::stdout())
        } else {
            Box::new(BufWriter::new(io::stdout()))
        };
        Self {
            graph,
            out,
            echo: false,
            loops: AHashMap::new(),
            variables: AHashMap::new(),
        }
    }

    /// An identifier: the variable of that name, else the graph's node of that name, else a fault.
    pub fn get(&self, name: &str) -> Result<Datum, Fault> {
        if let Some(datum) = self.variables.get(name) {
            return Ok(datum.clone());
        }
        let node = self.graph.store().node(name)?;
        node.map(|node| Value::from(node).into())
            .ok_or_else(|| self.unknown(name))
    }

    pub fn set(&mut self, name: &str, datum: Datum) {
        match self.variables.get_mut(name) {
            Some(variable) => *variable = datum,
            None => drop(self.variables.insert(name.into(), datum)),
        }
    }

    /// Calls `visit` with the name of every variable and node. A name that is both comes twice.
    pub fn each_name(&self, visit: &mut dyn FnMut(&str)) -> Result<(), Fault> {
        self.variables.keys().for_each(|name| visit(name));
        self.graph.store().each_name(|_, name| {
            visit(name);
            Ok(())
        })
    }

    /// A fault if Ctrl-C was pressed. A command that may run long asks as it goes.
    pub fn check_interrupt(&self) -> Result<(), Fault> {
        if INTERRUPT.load(Ordering::Relaxed) && INTERRUPT.swap(false, Ordering::Relaxed) {
            return Err(Fault::new("interrupted"));
        }
        Ok(())
    }

    #[cold]
    fn unknown(&self, name: &str) -> Fault {
        let mut nearest = Nearest::to(name);
        if let Err(fault) = self.each_name(&mut |known| nearest.offer(known)) {
            return fault;
        }
        let help = nearest
            .question()
            .or_else(|| commands::suggestion::<S>(name));
        let spelt = super::spelling::name(name);
        Fault::new(format!("`{name}` is neither a variable nor a node")).help(help.unwrap_or_else(
            || format!("`DEFINE {spelt}` makes the node, and `LET {spelt} = 0` the variable"),
        ))
    }
}
