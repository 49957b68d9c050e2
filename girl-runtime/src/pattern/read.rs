//! The compiler's code for a pattern, and its operands, to clauses.
//!
//! Code is plain data so that generated Rust names no type. `girl_compiler::pattern` lists the instructions.

use std::sync::Arc;

use super::clause::Via;
use super::compare::Comparison;
use super::{Clause, Pattern, RowSet, Slot};
use crate::net::reserved;
use crate::{ErrorKind, Result, Store, Triple, Value};

pub(crate) type Instruction<'a> = (&'a str, &'a [usize]);

/// An operand of a pattern.
#[derive(Clone)]
pub(crate) enum Given {
    One(Value),
    /// A string that the store does not hold.
    String(Box<str>),
    /// A set, or a PIRL pattern if it has triples.
    Many(Vec<Value>, Vec<Triple>),
}

impl Given {
    fn values(&self) -> &[Value] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::String(_) => &[],
            Self::Many(values, _) => values,
        }
    }
}

/// Stands for a reserved node that the store lacks. It is in no triple.
const ABSENT: Value = Value::UNSTORED_TEXT;

impl Pattern {
    /// `given` holds the operands by number.
    pub fn read(
        code: &[Instruction<'_>],
        slots: usize,
        given: &[Given],
        store: &impl Store,
    ) -> Result<Self> {
        let mut pattern = Self {
            clauses: Vec::new(),
            constants: vec![None; slots],
            strings: Vec::new(),
            terms: Vec::new(),
            reserved: Vec::new(),
        };
        let set = |operands: &[usize]| {
            let values = operands.iter().flat_map(|&at| given[at].values());
            Arc::new(RowSet::of(values.copied()))
        };
        let mut reserved_slots: Vec<(&str, Slot)> = Vec::new();
        let mut reserved_slot = |pattern: &mut Self, name: &'static str| -> Result<Slot> {
            if let Some(&(_, slot)) = reserved_slots.iter().find(|it| it.0 == name) {
                return Ok(slot);
            }
            let node = store.node(name)?;
            let slot = pattern.new_slot(Some(node.map_or(ABSENT, Value::from)));
            pattern
                .strings
                .extend(node.is_none().then(|| (slot, name.into())));
            reserved_slots.push((name, slot));
            Ok(slot)
        };
        // For each open parenthesis, the clauses before it and then its finished branches.
        let mut open: Vec<Vec<Vec<Clause>>> = Vec::new();
        let mut clauses = Vec::with_capacity(code.len());
        let mut has_unknown_link = false;
        let mut sets: Vec<(Slot, Arc<RowSet>)> = Vec::new();
        for &instruction in code {
            let clause = match instruction {
                ("value" | "links", &[slot, operand])
                    if !matches!(given[operand], Given::Many(..)) =>
                {
                    pattern.constants[slot] =
                        Some(*given[operand].values().first().unwrap_or(&ABSENT));
                    if let Given::String(string) = &given[operand] {
                        pattern.strings.push((slot, string.clone()));
                    }
                    continue;
                }
                ("links", &[slot, ref operands @ ..]) => {
                    sets.push((slot, set(operands)));
                    continue;
                }
                ("value" | "in", &[slot, ref operands @ ..]) => {
                    Clause::Among(vec![slot], set(operands))
                }
                ("triple", &[source, link, sink]) => {
                    has_unknown_link |= pattern.constants[link].is_none();
                    Clause::Triple([source, link, sink])
                }
                ("edge", slots @ &[_, link, ..]) => {
                    has_unknown_link |= pattern.constants[link].is_none();
                    Clause::Edge(slots.to_vec())
                }
                ("chain", &[source, link, sink]) => {
                    let via = match sets.pop_if(|it| it.0 == link) {
                        Some((_, links)) => Via::OneOf(links),
                        None => Via::Link(link),
                    };
                    has_unknown_link |= pattern.constants[link].is_none();
                    Clause::Chain(source, via, sink)
                }
                ("chain", &[source, sink]) => {
                    has_unknown_link = true;
                    Clause::Chain(source, Via::Any, sink)
                }
                ("term", &[term, source, link, sink]) => {
                    pattern.terms.push((term, [source, link, sink]));
                    for (name, place) in reserved::PARTS.into_iter().zip([source, link, sink]) {
                        clauses.push(Clause::Triple([
                            term,
                            reserved_slot(&mut pattern, name)?,
                            place,
                        ]));
                    }
                    continue;
                }
                (truth @ ("denied" | "questioned"), &[term, source, link, sink]) => {
                    let mark = if truth == "denied" {
                        reserved::DENIED
                    } else {
                        reserved::QUESTIONED
                    };
                    let link_to_mark = reserved_slot(&mut pattern, reserved::TRUTH)?;
                    clauses.push(Clause::Triple([
                        term,
                        link_to_mark,
                        reserved_slot(&mut pattern, mark)?,
                    ]));
                    // A plain insertion makes a triple true and leaves its mark.
                    Clause::Not {
                        needs: vec![source, link, sink],
                        body: vec![Clause::Triple([source, link, sink])],
                    }
                }
                ("nth", &[source, link, sink, operand]) => {
                    let index = match given[operand] {
                        Given::One(index) => index.as_int(),
                        _ => None,
                    };
                    Clause::Nth([source, link, sink], index.ok_or(ErrorKind::NotAnInteger)?)
                }
                ("within", &[source, link, sink, operand]) => match &given[operand] {
                    Given::Many(_, triples) if !triples.is_empty() => {
                        let mut rows = RowSet::default();
                        for triple in triples {
                            rows.insert(&[triple.source.into(), triple.link.into(), triple.sink]);
                        }
                        Clause::Among(vec![source, link, sink], Arc::new(rows))
                    }
                    _ => continue,
                },
                ("listed", &[slot, operand]) => match &given[operand] {
                    Given::Many(_, triples) if !triples.is_empty() => continue,
                    _ => Clause::Among(vec![slot], set(&[operand])),
                },
                ("(", []) => {
                    open.push(vec![std::mem::take(&mut clauses)]);
                    continue;
                }
                ("or", []) => {
                    let branches = open.last_mut().expect("the compiler opens before `or`");
                    branches.push(std::mem::take(&mut clauses));
                    continue;
                }
                ("not", needs) => Clause::Not {
                    needs: needs.to_vec(),
                    body: close(&mut open, &mut clauses).remove(0),
                },
                ("any", &[needed, ref slots @ ..]) => Clause::Or {
                    needs: slots[..needed].to_vec(),
                    binds: slots[needed..].to_vec(),
                    branches: close(&mut open, &mut clauses),
                },
                (sign, slots) => match (Comparison::from_sign(sign), slots) {
                    (Some(comparison), &[left, right]) => Clause::Test(left, comparison, right),
                    _ => unreachable!("the compiler writes no {instruction:?}"),
                },
            };
            clauses.push(clause);
        }
        pattern.clauses = clauses;
        if has_unknown_link {
            pattern.reserved = reserved::links(store)?;
        }
        Ok(pattern)
    }
}

/// The branches of the innermost parenthesis. `clauses` becomes what stood before it.
fn close(open: &mut Vec<Vec<Vec<Clause>>>, clauses: &mut Vec<Clause>) -> Vec<Vec<Clause>> {
    let mut branches = open.pop().expect("the compiler opens before it closes");
    let before = branches.remove(0);
    branches.push(std::mem::replace(clauses, before));
    branches
}
