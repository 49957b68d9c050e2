//! Where COMMON and EQUIVALENCE put each variable, and what DATA puts in it.

use super::typing::convert;
use super::{Parsed, Parser};
use crate::ir::{Block, Expr, Form, Home, Operator, Run, Sym, Type};
use std::collections::VecDeque;

const MOST_IMPLIED: usize = 1_000_000;

/// `count` elements of a symbol from the element `start`, counted from 0.
#[derive(Clone, Copy)]
struct Stretch {
    sym: Sym,
    start: i64,
    count: i64,
}

impl Parser<'_> {
    fn new_block(&mut self, name: &str, common: bool) -> usize {
        self.blocks.push(Block {
            name: name.into(),
            common,
            bytes: 0,
            graph_bytes: Vec::new(),
        });
        self.blocks.len() - 1
    }

    fn check_stored(&self, sym: Sym) -> Parsed<()> {
        let symbol = &self.routine.symbols[sym];
        if symbol.home == Home::Argument || symbol.routine.is_some() || symbol.constant {
            return Err(format!(
                "{} has no storage of its own in this routine",
                symbol.name
            ));
        }
        Ok(())
    }

    /// Puts `sym` in a COMMON block after the first `*used` bytes.
    pub(super) fn place_in_common(&mut self, name: &str, sym: Sym, used: &mut i64) -> Parsed<()> {
        self.check_stored(sym)?;
        let known = self
            .blocks
            .iter()
            .position(|block| block.common && block.name == name);
        let block = known.unwrap_or_else(|| self.new_block(name, true));
        let symbol = &mut self.routine.symbols[sym];
        let start = *used;
        *used += symbol.bytes(self.machine);
        match symbol.home {
            Home::Block(..) => return Err(format!("{} is in COMMON twice", symbol.name)),
            Home::Graph => self.blocks[block].graph_bytes.push(start..*used),
            _ => symbol.home = Home::Block(block, start),
        }
        Ok(())
    }

    /// A name with constant subscripts; EQUIVALENCE may give one subscript for several.
    fn stretch(&mut self) -> Parsed<Stretch> {
        let name = self.scan.name()?;
        let sym = self.symbol(&name);
        self.check_stored(sym)?;
        if self.routine.symbols[sym].home == Home::Graph {
            return Err(format!(
                "{name} belongs to the graph, and cannot stand here"
            ));
        } else if !self.scan.sees("(") {
            return Ok(Stretch {
                sym,
                start: 0,
                count: self.routine.symbols[sym].len(),
            });
        }
        let subscripts = self.group(Self::constant_integer)?;
        let symbol = &self.routine.symbols[sym];
        if !symbol.is_array() || ![1, symbol.bounds.len()].contains(&subscripts.len()) {
            return Err(format!(
                "the subscripts of {name} do not match its dimensions"
            ));
        }
        let start =
            subscripts
                .iter()
                .zip(&symbol.bounds)
                .rev()
                .fold(0_i64, |start, (at, bounds)| {
                    start
                        .saturating_mul(bounds.end - bounds.start)
                        .saturating_add(at - bounds.start)
                });
        if !(0..symbol.len()).contains(&start) {
            return Err(format!("this element is outside {name}"));
        }
        Ok(Stretch {
            sym,
            start,
            count: 1,
        })
    }

    fn constant_integer(&mut self) -> Parsed<i64> {
        let expr = self.expr()?;
        let value = self
            .routine
            .evaluate(&expr)
            .filter(|&value| i32::try_from(value).is_ok());
        value.ok_or("an integer constant is needed here".into())
    }

    pub(super) fn equivalence(&mut self) -> Parsed<()> {
        for set in self.list(|parser| parser.group(Self::stretch))? {
            set.windows(2)
                .try_for_each(|pair| self.overlay(pair[0], pair[1]))?;
        }
        self.scan.end()
    }

    fn address(&mut self, Stretch { sym, start, .. }: Stretch) -> (usize, i64) {
        let symbol = self.routine.symbols[sym].clone();
        let (block, offset) = match symbol.home {
            Home::Block(block, offset) => (block, offset),
            _ => (self.new_block(&symbol.name, false), 0),
        };
        self.routine.symbols[sym].home = Home::Block(block, offset);
        (block, offset + start * symbol.ty.size(self.machine))
    }

    fn overlay(&mut self, a: Stretch, b: Stretch) -> Parsed<()> {
        let (mut stays, mut moves) = (self.address(a), self.address(b));
        if stays == moves {
            return Ok(());
        } else if self.blocks[moves.0].common {
            (stays, moves) = (moves, stays);
        }
        if stays.0 == moves.0 || self.blocks[moves.0].common {
            return Err("this EQUIVALENCE puts a variable in two places".into());
        }
        self.shift(moves.0, stays.0, stays.1 - moves.1);
        let offsets = self
            .routine
            .symbols
            .iter()
            .filter_map(|symbol| match symbol.home {
                Home::Block(block, offset) if block == stays.0 => Some(offset),
                _ => None,
            });
        let lowest = offsets.min().unwrap_or(0).min(0);
        if lowest < 0 && self.blocks[stays.0].common {
            return Err("this EQUIVALENCE reaches back before the start of COMMON".into());
        }
        self.shift(stays.0, stays.0, -lowest);
        Ok(())
    }

    fn shift(&mut self, from: usize, to: usize, by: i64) {
        for symbol in &mut self.routine.symbols {
            match symbol.home {
                Home::Block(block, at) if block == from => symbol.home = Home::Block(to, at + by),
                _ => {}
            }
        }
    }

    /// A DATA statement, or the values that follow `sym` in a type statement.
    pub(super) fn initial_values(&mut self, sym: Option<Sym>) -> Parsed<()> {
        if let Some(sym) = sym {
            self.check_stored(sym)?;
            let count = self.routine.symbols[sym].len();
            return self.fill(vec![Stretch {
                sym,
                start: 0,
                count,
            }]);
        }
        while !self.scan.rest().is_empty() {
            let mut stretches = Vec::new();
            self.list(|parser| parser.data_item(&mut stretches))?;
            self.fill(stretches)?;
            self.scan.eat(",");
        }
        Ok(())
    }

    fn data_item(&mut self, stretches: &mut Vec<Stretch>) -> Parsed<()> {
        if !self.scan.eat("(") {
            stretches.push(self.stretch()?);
            return Ok(());
        }
        let items = self.scan.clone();
        let Some(len) = self.implied_do_items() else {
            return self.scan.expected("an implied DO");
        };
        let control = self.scan.rest().len() - len;
        self.scan.skip(len + 1);
        let name = self.scan.name()?;
        let counter = self.symbol(&name);
        self.scan.expect("=")?;
        let (first, last, step) = match self.list(Self::constant_integer)?[..] {
            [first, last] if first <= last => (first, last, 1),
            [first, last, step] if step != 0 && (last - first + step) / step > 0 => {
                (first, last, step)
            }
            _ => return Err("an implied DO in DATA must run at least once".into()),
        };
        self.scan.expect(")")?;
        let after = self.scan.clone();
        for value in girl_fortran_rt::steps(first, last, step) {
            if stretches.len() > MOST_IMPLIED {
                return Err(format!(
                    "an implied DO in DATA fills at most {MOST_IMPLIED} elements"
                ));
            }
            self.counters.insert(counter, value);
            self.scan = items.clone();
            loop {
                self.nested(|parser| parser.data_item(stretches))?;
                if self.scan.rest().len() <= control {
                    break;
                }
                self.scan.expect(",")?;
            }
        }
        self.counters.remove(&counter);
        self.scan = after;
        Ok(())
    }

    fn data_value(&mut self) -> Parsed<(i64, Expr)> {
        let signed = |parser: &mut Self| {
            let negative = parser.scan.eat("-");
            parser.scan.eat("+");
            let value = parser.primary()?;
            if value.any(&|it| it.variable().is_some()) || value.has_call() {
                return Err(
                    "DATA takes only constants; octal and hexadecimal ones cannot be ported".into(),
                );
            } else if negative && !value.ty.is_number() {
                return Err("only a number can have a sign".to_string());
            }
            Ok(if negative {
                Expr::apply(value.ty, Operator::Negate, [value])
            } else {
                value
            })
        };
        let first = signed(self)?;
        if !self.scan.eat("*") {
            return Ok((1, first));
        }
        let count = self.routine.evaluate(&first).filter(|&count| count > 0);
        Ok((
            count.ok_or("a repeat count is a positive integer")?,
            signed(self)?,
        ))
    }

    fn fill(&mut self, stretches: Vec<Stretch>) -> Parsed<()> {
        self.scan.expect("/")?;
        let mut values = VecDeque::from(self.list(Self::data_value)?);
        self.scan.expect("/")?;
        for Stretch {
            sym,
            mut start,
            count,
        } in stretches
        {
            let (end, ty) = (start + count, self.routine.symbols[sym].ty);
            while start < end {
                let Some((repeat, mut value)) = values.pop_front() else {
                    self.remarks.note(
                        self.card,
                        "DATA has fewer values than variables; the rest are zero",
                    );
                    return Ok(());
                };
                let count = repeat.min(end - start);
                if repeat > count {
                    values.push_front((repeat - count, value.clone()));
                }
                // A long constant that nothing follows runs on into the rest of its array.
                if let Form::Text(text) = &mut value.form
                    && let Some((cut, _)) = text.char_indices().nth(ty.characters(self.machine))
                    && repeat == 1
                    && values.is_empty()
                    && start + 1 < end
                {
                    values.push_back((
                        1,
                        Expr {
                            ty: Type::Text,
                            form: Form::Text(text.split_off(cut)),
                        },
                    ));
                }
                let value = convert(value, ty)?;
                self.routine.symbols[sym].data.push(Run {
                    card: self.card,
                    start,
                    count,
                    value,
                });
                start += count;
            }
        }
        if !values.is_empty() {
            self.remarks.note(
                self.card,
                "DATA has more values than variables; the rest are left out",
            );
        }
        Ok(())
    }
}
