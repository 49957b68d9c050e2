//! The graph as a 1973 deck sees it: every value is a word, and a node is known by its address.

mod addresses;
mod protocol;
mod seq;
mod tape;
mod terms;

use crate::word::{self, CDC, CDC_CHARACTERS};
use addresses::Addresses;
use girl_runtime::{Graph, Layout, Result, Store, Value};
use std::cell::Cell;
use std::collections::HashMap;

/// The memory of a ported deck. `girl!` works on it, with `i64` variables for identifiers.
///
/// Making one also makes a word hold ten characters, for Hollerith constants and the A format.
#[derive(Debug)]
pub struct Girs {
    graph: Graph,
    addresses: Addresses,
    seq_size: i64,
    /// What FORTRAN has stored in SEQ cells that are not items of any list.
    loose_cells: HashMap<i64, i64>,
    lvhol: Cell<i64>,
    lvnosv: i64,
    no_save: bool,
}

/// Data between double quotes. A bare integer variable in a statement is an address instead.
#[derive(Clone, Copy, Debug)]
pub struct Data<T>(T);

/// Marks the value of an expression as a number rather than an address.
pub fn number<T>(value: T) -> Data<T> {
    Data(value)
}

#[track_caller]
fn or_stop<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(fault) => panic!("GIRL fault: {fault}"),
    }
}

/// The word that holds the first ten characters of `text`.
fn text_word(text: &str) -> i64 {
    let mut cell: String = text.chars().take(CDC_CHARACTERS).collect();
    cell.extend(std::iter::repeat_n(
        ' ',
        CDC_CHARACTERS - cell.chars().count(),
    ));
    word::pack_cdc(cell.as_bytes())
}

/// The characters of a word, without the blanks that fill it out.
fn word_text(word: i64) -> String {
    String::from_utf8_lossy(&word::unpack_cdc(word))
        .trim_end_matches(' ')
        .into()
}

impl Girs {
    /// An empty memory with the addresses from 1 to `size`, and room for as many triples.
    #[track_caller]
    pub fn new(size: u32) -> Self {
        CDC.set(true);
        let mut graph = Graph::new();
        or_stop(graph.set_size(Some(size as usize)));
        Self {
            graph,
            addresses: Addresses::new(size.into()),
            seq_size: 1,
            loose_cells: HashMap::new(),
            lvhol: Cell::new(0),
            lvnosv: 0,
            no_save: false,
        }
    }

    /// PACK: the packed layout.
    #[must_use]
    pub fn packed(mut self) -> Self {
        self.graph.convert(Layout::Packed);
        self
    }

    /// `$N`: the number of cells in SEQ.
    #[must_use]
    pub fn with_seq(self, cells: u32) -> Self {
        Self {
            seq_size: cells.into(),
            ..self
        }
    }

    /// NOSAVE: no saved index, whatever LVNOSV is.
    #[must_use]
    pub fn no_save(mut self) -> Self {
        self.no_save = true;
        self.set_lvnosv(0);
        self
    }

    /// The graph itself, for code that no longer needs the 1973 rules.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// DEFINE: the address of the node called `name`, which is made if there is none.
    #[track_caller]
    pub fn define(&mut self, name: &str) -> i64 {
        let node = or_stop(self.named_node(name));
        self.word(node)
    }

    /// LVHOL: the head cell of the text block that was retrieved last, or 0 if the item was no such block.
    pub fn lvhol(&self) -> i64 {
        self.lvhol.get()
    }

    /// Assigns LVHOL.
    pub fn set_lvhol(&mut self, value: i64) {
        self.lvhol.set(value);
    }

    /// LVNOSV: not 0 while the saved index is off.
    pub fn lvnosv(&self) -> i64 {
        self.lvnosv
    }

    /// Assigns LVNOSV.
    pub fn set_lvnosv(&mut self, value: i64) {
        self.lvnosv = value;
        self.graph.set_saved_index(value == 0 && !self.no_save);
    }

    /// CONVERT: rebuilds the memory with room for `size` nodes and triples. No address changes.
    #[track_caller]
    pub fn convert(&mut self, size: u32) {
        or_stop(self.graph.set_size(Some(size as usize)));
        self.graph.compress();
        self.addresses.resize(size.into());
    }

    fn named_node(&mut self, name: &str) -> Result<Value> {
        // A Rust variable has small letters, and an underscore if its name is a keyword.
        let node = self
            .graph
            .store_mut()
            .define(&name.trim_end_matches('_').to_ascii_uppercase())?;
        self.addresses.admit(node, None);
        Ok(node.into())
    }

    fn new_node(&mut self, address: Option<i64>) -> Result<Value> {
        let node = self.graph.store_mut().new_node()?;
        self.addresses.admit(node, address);
        Ok(node.into())
    }

    /// The node at `address`, which is made if nothing has used the address yet.
    fn node_at(&mut self, address: i64) -> Result<Option<Value>> {
        match self.addresses.node(address) {
            None if self.addresses.is_valid(address) => self.new_node(Some(address)).map(Some),
            node => Ok(node.map(Value::from)),
        }
    }

    /// What a FORTRAN variable gets for a value.
    fn word(&self, value: Value) -> i64 {
        match (value.as_node(), self.graph.text(value)) {
            (Some(node), _) => self.addresses.of(node),
            (_, Some(text)) => text_word(text),
            _ => value
                .as_int()
                .or(value.as_float().map(|it| it.to_bits() as i64))
                .unwrap_or(0),
        }
    }
}
