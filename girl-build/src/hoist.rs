//! Keeps a variable in scope past the end of a region, by declaring it before the region and assigning it in place.
//! rustc then checks that every path to a use has passed the assignment.

use std::collections::{HashMap, HashSet};

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::flow::{Flow, Marker, Region};
use girl_compiler::rust::notation;

use crate::edits::{Edits, Order};
use crate::lex;
use crate::outline::{Block, Declaration, Declares};
use crate::scan::Scanned;

const QUIET: &str = "#[allow(unused_mut, unused_variables, unused_assignments, non_snake_case, clippy::needless_late_init)]";

/// Where each name is written, in order. Not every such place is a use of a variable.
pub(crate) struct Mentions<'a>(HashMap<&'a str, Vec<usize>>);

/// The positions where a region starts and ends.
#[derive(Clone, Copy)]
struct Extent {
    region: Region,
    start: usize,
    end: usize,
}

impl<'a> Mentions<'a> {
    pub fn of(scanned: &'a Scanned<'a>) -> Self {
        let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
        let in_cards = scanned.cards.iter().flat_map(|card| {
            card.variables(scanned.source)
                .into_iter()
                .map(|name| (name, card.span.start))
        });
        for (name, at) in lex::variables(&scanned.rust).into_iter().chain(in_cards) {
            places.entry(name).or_default().push(at);
        }
        places
            .values_mut()
            .for_each(|places| places.sort_unstable());
        Self(places)
    }

    fn first(&self, name: &str, within: Span) -> Option<usize> {
        let places = self.0.get(name)?;
        places
            .get(places.partition_point(|&at| at < within.start))
            .copied()
            .filter(|&at| at < within.end)
    }

    /// Whether the statements from `position` on may use the `name` that statement `from` declares.
    fn is_used(&self, name: &str, block: &Block, from: usize, position: usize) -> bool {
        let mut later = block.statements.iter().enumerate().skip(from + 1);
        let shadowing = later.find_map(|(index, it)| {
            let declaration = it
                .declaration
                .as_ref()
                .filter(|it| it.names.iter().any(|it| it == name))?;
            Some((index, it.span.start, declaration.reads))
        });
        let start = block.statements[position].span.start;
        match shadowing {
            None => self.first(name, Span::new(start, block.end)).is_some(),
            Some((index, end, reads)) => {
                index >= position
                    && self
                        .first(name, Span::new(start, end))
                        .or(self.first(name, reads))
                        .is_some()
            }
        }
    }

    /// Turns the declarations that need it into assignments, and gives what to put before each region.
    pub fn hoist(
        &self,
        block: &Block,
        flow: &Flow,
        edits: &mut Edits,
    ) -> Result<Vec<(Region, String)>> {
        let mut hoisted = Vec::new();
        // What the hoisted declarations read. They may borrow it, so it has to live as long.
        let mut lenders: Vec<Span> = Vec::new();
        for (position, around) in cutting_regions(block, flow).into_iter().enumerate().rev() {
            let statement = &block.statements[position];
            let (Some(declaration), Some((outermost, innermost))) =
                (&statement.declaration, around)
            else {
                continue;
            };
            let names = || declaration.names.iter();
            let before = Span::new(
                block.statements[outermost.start].span.start,
                statement.span.start,
            );
            let clash = names().find(|name| {
                self.first(name, before)
                    .or(self.first(name, declaration.reads))
                    .is_some()
            });
            let needed = names().any(|name| self.is_used(name, block, position, innermost.end));
            let lends = || {
                names().any(|name| {
                    lenders
                        .iter()
                        .any(|&reads| self.first(name, reads).is_some())
                })
            };
            match clash {
                Some(name) if needed => return Err(clashes(name, statement.span)),
                None if needed || lends() => {
                    hoisted.push((outermost.region, split(declaration, statement.span, edits)?));
                    lenders.push(declaration.reads);
                }
                _ => {}
            }
        }
        // Variables are dropped in the reverse of the order of their declarations.
        hoisted.reverse();
        Ok(hoisted)
    }
}

/// For each statement, the outermost and the innermost of the regions around it that end before the block does.
fn cutting_regions(block: &Block, flow: &Flow) -> Vec<Option<(Extent, Extent)>> {
    let length = block.statements.len();
    let (mut around, mut open) = (vec![None; length], Vec::new());
    for end in 0..length {
        for marker in flow.markers(end) {
            match *marker {
                Marker::Open(_) => open.push(end),
                Marker::Close(region) => {
                    let extent = Extent {
                        region,
                        start: open.pop().unwrap_or_default(),
                        end,
                    };
                    for known in &mut around[extent.start..end] {
                        *known = Some((extent, known.map_or(extent, |(_, innermost)| innermost)));
                    }
                }
                Marker::PassOn { .. } => {}
            }
        }
    }
    around
}

fn clashes(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this hides another `{name}`, between a transfer and its label, so it cannot stay in scope after them"))
        .help(format!("give this `{name}` another name, or put its uses in braces with it"))
}

/// Makes the statement at `span` assign its names, and gives their declaration.
fn split(declaration: &Declaration, span: Span, edits: &mut Edits) -> Result<String> {
    let mut seen = HashSet::new();
    let names = declaration.names.iter().filter(|name| seen.insert(*name));
    let names = names
        .map(|name| notation::variable(name, span))
        .collect::<Result<Vec<_>>>()?;
    let list = |prefix: &str| match &names[..] {
        [only] => format!("{prefix}{only}"),
        _ => format!("({prefix}{})", names.join(&format!(", {prefix}"))),
    };
    if let Declares::LetWithoutValue(typed) = &declaration.kind {
        edits.replace(span, "");
        let mutable =
            if names.len() == 1 && !typed.starts_with(['(', '[']) && !typed.starts_with("mut ") {
                "mut "
            } else {
                ""
            };
        return Ok(format!("{QUIET} let {mutable}{typed}; "));
    }
    let quiet = if matches!(declaration.kind, Declares::Let) {
        "#[allow(unused_mut, clippy::let_and_return)] "
    } else {
        ""
    };
    edits.insert(
        span.start,
        Order::BeforeStatement,
        format!("{} = {{ {quiet}", list("")),
    );
    edits.insert(
        span.end,
        Order::AfterStatement,
        format!(" {} }}; ", list("")),
    );
    Ok(format!("{QUIET} let {}; ", list("mut ")))
}
