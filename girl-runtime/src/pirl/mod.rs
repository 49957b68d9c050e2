//! Runs a PIRL statement. `girl_compiler::pirl` lists the instructions.

mod content;
mod forms;
mod lists;
mod stored;

use crate::graph::{show_content, try_show};
use crate::pattern::{Given, Instruction, Pattern};
use crate::statement::{Outcome, Term, Writer};
use crate::{ErrorKind, Index, Result, Store, Value};
pub(crate) use content::Content;
use forms::Matches;
use lists::Linkage;
pub(crate) use stored::Names;

/// What an instruction leaves.
#[derive(Clone)]
enum Held {
    /// A node, a number, a text, or the name of a list or pattern.
    One(Value),
    /// The content of a list or pattern.
    Many(Content),
    /// A name that is not stored until something needs it as a value.
    Unstored(Content),
}

struct Machine<'a, S> {
    store: &'a mut S,
    operands: Vec<Value>,
    registers: Vec<Held>,
    /// The statement's variables and free identifiers.
    cells: Vec<Option<Value>>,
    /// The operands of the next form.
    given: Vec<Given>,
    form: Option<Pattern>,
    matches: Option<Matches>,
    success: bool,
}

impl<S: Store> Writer<'_, S> {
    /// Runs one PIRL statement, and gives the values of its first `names` cells, and its flag.
    pub fn pirl(
        self,
        code: &[Instruction<'_>],
        operands: &[Term<'_>],
        names: usize,
    ) -> Outcome<(Vec<Term<'static>>, bool)> {
        Outcome(
            Machine::after(self.0, code, operands).and_then(|mut machine| {
                let values = (0..names).map(|cell| machine.cell(cell).map(Term::Value));
                Ok((values.collect::<Result<_>>()?, machine.success))
            }),
        )
    }

    /// Runs code that ends by assigning the statement's value, and shows that value without storing it.
    pub fn pirl_shown(self, code: &[Instruction<'_>], operands: &[Term<'_>]) -> Result<String> {
        let &[ref code @ .., ("set", &[_, value])] = code else {
            unreachable!("the compiler ends such code with `set`");
        };
        let machine = Machine::after(self.0, code, operands)?;
        match &machine.registers[value] {
            Held::One(value) => try_show(machine.store, *value),
            Held::Many(content) | Held::Unstored(content) => show_content(machine.store, content),
        }
    }
}

impl<'a, S: Store> Machine<'a, S> {
    fn after(store: &'a mut S, code: &[Instruction<'_>], operands: &[Term<'_>]) -> Result<Self> {
        let mut machine = Self {
            operands: operands
                .iter()
                .map(|term| term.interned(store))
                .collect::<Result<_>>()?,
            store,
            registers: Vec::new(),
            cells: Vec::new(),
            given: Vec::new(),
            form: None,
            matches: None,
            success: true,
        };
        machine.run(code)?;
        Ok(machine)
    }

    fn run(&mut self, mut code: &[Instruction<'_>]) -> Result<()> {
        while let [instruction, rest @ ..] = code {
            code = rest;
            match *instruction {
                ("form", &[length, slots]) => {
                    let given = std::mem::take(&mut self.given);
                    self.form = Some(Pattern::read(&code[..length], slots, &given, self.store)?);
                    code = &code[length..];
                }
                ("each", cells) => return self.transform(cells, code),
                ("give", &[register]) => {
                    let given = match self.one(register)? {
                        Some(value) => Given::One(value),
                        None => Given::Many(self.items(register)?, Vec::new()),
                    };
                    self.given.push(given);
                }
                ("give@", &[register]) => {
                    let Content { items, triples } = self.referent(register)?;
                    self.given.push(Given::Many(items, triples));
                }
                ("search", &[count, ref free @ ..]) => {
                    let most = if count == 0 { usize::MAX } else { count };
                    let mut matches = self.find(free, most)?;
                    self.success = matches.rows.len() >= count.max(1);
                    matches.rows.truncate(if self.success { most } else { 0 });
                    self.matches = Some(matches);
                }
                ("range", free) => {
                    let mut matches = self.find(free, usize::MAX)?;
                    matches.rows.retain(|_| self.success);
                    self.matches = Some(matches);
                }
                ("start", &[cell, operand]) => self.set(cell, self.operands[operand]),
                ("set", &[cell, register]) => {
                    let value = self.name(register)?;
                    self.set(cell, value);
                }
                _ => {
                    let held = self.evaluate(*instruction)?;
                    self.registers.push(held);
                }
            }
        }
        Ok(())
    }

    /// Runs `code` once for each match. The flag stays that of the search.
    fn transform(&mut self, cells: &[usize], code: &[Instruction<'_>]) -> Result<()> {
        let (success, registers) = (self.success, self.registers.len());
        for row in self.matches.take().map(|it| it.rows).unwrap_or_default() {
            (cells.iter().zip(row)).for_each(|(&cell, value)| self.set(cell, value));
            self.run(code)?;
            self.registers.truncate(registers);
        }
        self.success = success;
        Ok(())
    }

    fn evaluate(&mut self, instruction: Instruction<'_>) -> Result<Held> {
        let content = match instruction {
            ("operand", &[operand]) => return Ok(Held::One(self.operands[operand])),
            ("get", &[cell]) => return Ok(Held::One(self.cell(cell)?)),
            ("new", []) => return Ok(Held::One(self.store.new_node()?.into())),
            ("list", elements) => {
                let elements = elements.iter().map(|&element| self.content(element));
                let content = Content::joined(elements.collect::<Result<Vec<_>>>()?);
                self.success = true;
                return Ok(Held::Unstored(content));
            }
            ("trace", starts) => {
                let matches = self.find(&[], 1)?;
                let content = matches.instance(&[], starts, self.store)?;
                self.matches = Some(matches);
                self.success = !content.items.is_empty();
                return Ok(Held::Unstored(content));
            }
            ("values", &[slot]) => {
                return Ok(Held::Many(self.searched().values(slot, self.store)?));
            }
            ("count", []) => return Ok(Held::One((self.searched().rows.len() as i64).into())),
            ("instances", free) => {
                let (matches, mut names) = (self.matches.as_ref(), Vec::new());
                for (matches, row) in matches
                    .iter()
                    .flat_map(|it| it.rows.iter().map(move |row| (it, row)))
                {
                    let instance = matches.instance(row, free, self.store)?;
                    names.push(stored::store(self.store, &instance)?);
                }
                return Ok(Held::Many(Content::list(names)));
            }
            (sign @ ("=" | "#"), &[left, right]) => {
                let (contents, names) = (
                    (self.referent(left)?, self.referent(right)?),
                    Names::of(self.store)?,
                );
                self.success = names.same(self.store, contents.0, contents.1)? == (sign == "=");
                return Ok(self.registers[left].clone());
            }
            (".", &[list, index]) => {
                let (items, index) = (self.referent(list)?.items, self.integer(index)?);
                let skipped = usize::try_from(index.unsigned_abs())
                    .ok()
                    .and_then(|it| it.checked_sub(1));
                let item = skipped.and_then(|n| {
                    if index < 0 {
                        items.iter().nth_back(n)
                    } else {
                        items.get(n)
                    }
                });
                self.success = item.is_some();
                return Ok(item.map_or(Held::Many(Content::default()), |&item| Held::One(item)));
            }
            (":", &[list, sought]) => {
                let (items, sought) = (self.referent(list)?.items, self.name(sought)?);
                let position = items.iter().position(|&item| item == sought);
                self.success = position.is_some();
                return Ok(position.map_or(Held::Many(Content::default()), |at| {
                    Held::One((at as i64 + 1).into())
                }));
            }
            ("link", &[sources, links, sinks, mirror, replaces]) => {
                let places = [self.items(sources)?, self.items(links)?, self.items(sinks)?];
                let linkage = Linkage {
                    mirror: mirror > 0,
                    replaces: replaces > 0,
                };
                self.success =
                    lists::link(self.store, [&places[0], &places[1], &places[2]], linkage)?;
                return Ok(self.registers[sinks].clone());
            }
            ("@", &[register]) => self.descend(register)?,
            ("|", &[left, right]) => self.content(left)?.union(self.content(right)?),
            ("&", &[left, right]) => self.content(left)?.intersection(self.content(right)?),
            ("~", &[left, right]) => self.content(left)?.complement(self.content(right)?),
            (operation, &[sources, links, ref index @ ..]) => {
                let keys = lists::keys(&self.items(sources)?, &self.items(links)?);
                Content::list(match (operation, index) {
                    ("+", []) => lists::retrieve(self.store, &keys)?,
                    ("-", []) => lists::delete(self.store, &keys)?,
                    ("-.", &[index]) => {
                        let index = Index::nth(self.integer(index)?);
                        lists::delete_items(self.store, &keys, &[index])?
                    }
                    ("-.:", &[items]) => {
                        let indexes = Vec::from_iter(self.items(items)?.into_iter().map(Index::of));
                        lists::delete_items(self.store, &keys, &indexes)?
                    }
                    _ => unreachable!("the compiler writes no {instruction:?}"),
                })
            }
            _ => unreachable!("the compiler writes no {instruction:?}"),
        };
        self.success = !content.items.is_empty();
        Ok(Held::Many(content))
    }

    fn find(&mut self, free: &[usize], most: usize) -> Result<Matches> {
        let form = self
            .form
            .take()
            .expect("the compiler writes a form before it uses one");
        Matches::find(form, free, most, self.store)
    }

    fn searched(&self) -> &Matches {
        self.matches
            .as_ref()
            .expect("the compiler searches before it uses the matches")
    }

    /// A cell that nothing has set holds the empty list.
    fn cell(&mut self, cell: usize) -> Result<Value> {
        match self.cells.get(cell) {
            Some(&Some(value)) => Ok(value),
            _ => stored::store(self.store, &Content::default()),
        }
    }

    fn set(&mut self, cell: usize, value: Value) {
        self.cells.resize(self.cells.len().max(cell + 1), None);
        self.cells[cell] = Some(value);
    }

    /// The register's value, unless it holds content.
    fn one(&mut self, register: usize) -> Result<Option<Value>> {
        if let Held::Unstored(content) = &self.registers[register] {
            self.registers[register] = Held::One(stored::store(self.store, content)?);
        }
        Ok(match self.registers[register] {
            Held::One(value) => Some(value),
            _ => None,
        })
    }

    /// What naming the register assigns: its value, or a new name for its content.
    fn name(&mut self, register: usize) -> Result<Value> {
        match self.one(register)? {
            Some(value) => Ok(value),
            None => {
                let content = self.content(register)?;
                stored::store(self.store, &content)
            }
        }
    }

    fn integer(&self, register: usize) -> Result<i64> {
        let integer = match self.registers[register] {
            Held::One(value) => value.as_int(),
            _ => None,
        };
        Ok(integer.ok_or(ErrorKind::NotAnInteger)?)
    }

    /// The register's content, in which a name is one item.
    fn content(&mut self, register: usize) -> Result<Content> {
        Ok(match &self.registers[register] {
            Held::Many(content) => content.clone(),
            _ => Content::list(Vec::from_iter(self.one(register)?)),
        })
    }

    fn items(&mut self, register: usize) -> Result<Vec<Value>> {
        Ok(self.content(register)?.items)
    }

    /// The register's content, or that of the name in it.
    fn referent(&self, register: usize) -> Result<Content> {
        match &self.registers[register] {
            Held::Many(content) => Ok(content.clone()),
            _ => self.descend(register),
        }
    }

    /// `@`: each name gives way to its content, and any other item stays.
    fn descend(&self, register: usize) -> Result<Content> {
        let (items, triples) = match &self.registers[register] {
            Held::Unstored(content) => return Ok(content.clone()),
            Held::One(value) => (std::slice::from_ref(value), Vec::new()),
            Held::Many(content) => (&content.items[..], content.triples.clone()),
        };
        let (names, mut parts) = (Names::of(self.store)?, Vec::new());
        for &item in items {
            let content = names.content(self.store, item)?;
            parts.push(content.unwrap_or_else(|| Content::list(vec![item])));
        }
        // A pattern keeps the triples whose ends both stay.
        let below = Content::joined(parts);
        if triples.is_empty() {
            return Ok(below);
        }
        let above = Content {
            items: items.to_vec(),
            triples,
        };
        let kept = above.intersection(Content::list(below.items.clone()));
        Ok(kept.union(below))
    }
}
