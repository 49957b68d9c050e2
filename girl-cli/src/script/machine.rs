//! All that a running script can change.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use ahash::AHashMap;
use girl_compiler::syntax::Name;
use girl_runtime::taxl::{Range, host::Context};
use girl_runtime::{Graph, Value};
use smol_str::SmolStr;

use super::array::Array;
use super::datum::Datum;
use super::expression::Defined;
use super::fault::Fault;
use super::flow::Flow;
use super::links::LoopId;
use super::suggest::Nearest;
use super::{ScriptStore, commands, ranges};

/// Set by Ctrl-C in the shell, and cleared by the script that it stops.
pub static INTERRUPT: AtomicBool = AtomicBool::new(false);

/// What `NEXT` calls: it sets the loop's variable for another turn, or says that there is none.
pub type Advance<S> = Box<dyn FnMut(&mut Machine<S>) -> Result<bool, Fault>>;

pub struct Machine<S: ScriptStore> {
    pub graph: Graph<S>,
    /// Where results go.
    pub out: Box<dyn Write>,
    /// Asked before each statement, and inside those that may run long.
    pub is_interrupted: Box<dyn Fn() -> bool>,
    /// Whether each GIRL statement outside a `FOR` prints its value and flag, as in the shell.
    pub echo: bool,
    /// The loops that have started and not ended.
    pub loops: AHashMap<LoopId, Advance<S>>,
    pub flow: Flow,
    pub arrays: AHashMap<String, Array>,
    pub functions: AHashMap<String, Rc<Defined>>,
    /// How many of `functions` are running.
    pub calls: usize,
    /// What `DATA` lines hold, and how much of it `READ` has taken.
    pub data: Vec<Datum>,
    pub data_read: usize,
    /// A short name lies in the table itself, so that finding it takes one read of memory less.
    variables: AHashMap<SmolStr, Datum>,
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
            is_interrupted: Box::new(|| {
                INTERRUPT.load(Ordering::Relaxed) && INTERRUPT.swap(false, Ordering::Relaxed)
            }),
            echo: false,
            loops: AHashMap::new(),
            flow: Flow::default(),
            arrays: AHashMap::new(),
            functions: AHashMap::new(),
            calls: 0,
            data: Vec::new(),
            data_read: 0,
            variables: AHashMap::new(),
        }
    }

    /// Whether a statement says how it went.
    pub fn answers(&self) -> bool {
        self.echo && self.loops.is_empty()
    }

    /// An identifier: the variable of that name, else the node that a `FOREACH` has given it, else the graph's
    /// node of that name, else a fault.
    pub fn get(&self, name: &str) -> Result<Datum, Fault> {
        if let Some(datum) = self.variables.get(name) {
            return Ok(datum.clone());
        }
        let node = self
            .control_node(name)
            .or(self.graph.store().node(name)?.map(Value::from));
        node.map(Datum::from).ok_or_else(|| self.unknown(name))
    }

    /// A name in an expression. It is as an identifier, except that a TAXL label gives its node's number.
    pub fn operand(&self, name: &str) -> Result<Datum, Fault> {
        if let Some(datum) = self.variables.get(name) {
            return Ok(datum.clone());
        }
        if (self.control_node(name).is_some() || self.graph.store().node(name)?.is_none())
            && let Ok(range) = name.parse::<Range>()
            && let nodes @ [_, ..] = &range.nodes_in(&self.graph, &self.context())?[..]
        {
            return ranges::number(&range, nodes, &self.graph);
        }
        self.get(name)
    }

    fn context(&self) -> Context<'_> {
        Context {
            holes: Vec::new(),
            current: self.flow.current(),
        }
    }

    fn control_node(&self, name: &str) -> Option<Value> {
        self.flow.current().last()?;
        (self.context()).node_of(name.parse::<Range>().ok()?.control_item())
    }

    pub fn array(&self, name: &Name) -> Result<&Array, Fault> {
        self.arrays.get(&name.text).ok_or_else(|| {
            let fault = Fault::new(format!("there is no array `{}`", name.text));
            fault.help("a `DIM` must run first").at(name.span)
        })
    }

    /// It takes the name from any function.
    pub fn set_array(&mut self, name: &Name, array: Array) {
        self.functions.remove(&name.text);
        self.arrays.insert(name.text.clone(), array);
    }

    /// It takes the name from any array.
    pub fn define(&mut self, function: &Rc<Defined>) {
        self.arrays.remove(&function.name);
        self.functions
            .insert(function.name.clone(), function.clone());
    }

    pub fn read_data(&mut self, count: usize) -> Result<Vec<Datum>, Fault> {
        let data = self.data[self.data_read..].get(..count).ok_or_else(|| {
            Fault::new("out of data").help("`DATA` adds more, and `RESTORE` starts again")
        })?;
        self.data_read += count;
        Ok(data.to_vec())
    }

    pub fn unset(&mut self, name: &str) -> Option<Datum> {
        self.variables.remove(name)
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
        if (self.is_interrupted)() {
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
