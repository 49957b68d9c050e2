//! Gives each label to its Rust block, and puts that block's statements in the regions that its transfers need.

use std::collections::{BTreeSet, HashMap};

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::flow::{Flow, Marker, Region, Route};
use girl_compiler::labels::{Destination, Labels};
use girl_compiler::rust::MAX_DEPTH;
use girl_compiler::syntax::Label;

use crate::card::Card;
use crate::edits::{Edits, Order};
use crate::error::{Checked, checked};
use crate::hoist::Mentions;
use crate::outline::{Block, Outline, Site};
use crate::scan::Scanned;

/// How many loops of one block may reach to its end. Each one nests the rest of the block deeper.
const MAX_LENGTHENED: usize = 16;

/// What a transfer does.
pub(crate) enum Goto<T = String> {
    To(T),
    /// Goes to the one of these that a variable names.
    Variable(Vec<(i64, T)>),
}

pub(crate) struct Linked {
    pub edits: Edits,
    /// The Rust for each transfer that can be taken, by where its label is written.
    pub gotos: HashMap<usize, Goto>,
}

/// A jump from within a statement of a block to a position in that block.
#[derive(Clone, Copy)]
struct Jump {
    from: Site,
    to: usize,
}

pub(crate) fn link(scanned: &Scanned<'_>) -> Checked<Linked> {
    let mut edits = Edits::default();
    scanned
        .inner_docs
        .iter()
        .for_each(|&mark| edits.replace(mark, " "));
    let has_labels =
        |card: &Card<'_>| !card.statement.labels.is_empty() || card.transfers().next().is_some();
    if !scanned.cards.iter().any(has_labels) {
        return Ok(Linked {
            edits,
            gotos: HashMap::new(),
        });
    }
    let outline = Outline::of(scanned).map_err(|error| vec![error])?;
    let gotos = resolve(&scanned.cards, &outline)?;
    let mut jumps = vec![Vec::new(); outline.blocks.len()];
    for goto in gotos.values() {
        let mut add = |jump: &Jump| jumps[jump.from.block].push((jump.from.index, jump.to));
        match goto {
            Goto::To(jump) => add(jump),
            Goto::Variable(choices) => choices.iter().for_each(|(_, jump)| add(jump)),
        }
    }
    let (mentions, mut flows, mut errors) = (Mentions::of(scanned), HashMap::new(), Vec::new());
    for (number, jumps) in jumps
        .into_iter()
        .enumerate()
        .filter(|(_, jumps)| !jumps.is_empty())
    {
        let block = &outline.blocks[number];
        let flow = plan(block, jumps);
        let hoisted =
            check_depth(block, &flow).and_then(|()| mentions.hoist(block, &flow, &mut edits));
        match hoisted {
            Ok(hoisted) => mark(number, block, &flow, &hoisted, &mut edits),
            Err(error) => errors.push(error),
        }
        flows.insert(number, flow);
    }
    label_loops(&outline, &flows, &mut edits);
    let code = |jump: Jump| jump.code(&flows[&jump.from.block]);
    let gotos = gotos.into_iter().map(|(at, goto)| match goto {
        Goto::To(jump) => (at, Goto::To(code(jump))),
        Goto::Variable(choices) => (
            at,
            Goto::Variable(
                choices
                    .into_iter()
                    .map(|(n, jump)| (n, code(jump)))
                    .collect(),
            ),
        ),
    });
    checked(
        Linked {
            edits,
            gotos: gotos.collect(),
        },
        errors,
    )
}

fn resolve(cards: &[Card<'_>], outline: &Outline) -> Checked<HashMap<usize, Goto<Jump>>> {
    let (mut labels, mut errors) = (vec![Labels::default(); outline.blocks.len()], Vec::new());
    for (card, site) in cards.iter().zip(&outline.sites) {
        let site = site.filter(|it| {
            outline.blocks[it.block].statements[it.index].span.start == card.span.start
        });
        for (label, span) in &card.statement.labels {
            let defined = match site {
                Some(site) => labels[site.block].define(label, *span, site.index),
                None => Err(Diagnostic::new(*span, "a label can only stand at the start of a statement in a Rust block")
                    .help("move it out of the expression or macro call around it, to a `G` line with no attribute")),
            };
            errors.extend(defined.err());
        }
    }
    checked((), std::mem::take(&mut errors))?;
    let mut gotos = HashMap::new();
    for (card, &site) in cards.iter().zip(&outline.sites) {
        let around: Vec<Site> = outline.outwards(site).collect();
        for (jump, label, span) in card.transfers() {
            match goto(label, span, &around, &labels) {
                Ok(goto) => gotos.extend((!jump.is_never_taken()).then_some((span.start, goto))),
                Err(error) => errors.push(error),
            }
        }
    }
    checked(gotos, errors)
}

/// Where a transfer goes from within the statements `around` it. A label hides those of the blocks outside its own.
fn goto(label: &Label, span: Span, around: &[Site], labels: &[Labels]) -> Result<Goto<Jump>> {
    let reach = |label: &Label| {
        around.iter().find_map(|&from| {
            Some(Jump {
                from,
                to: labels[from.block].position(label)?,
            })
        })
    };
    if let Some(jump) = reach(label) {
        return Ok(Goto::To(jump));
    }
    let (none, mut in_reach) = (
        Labels::default(),
        around.iter().map(|site| &labels[site.block]),
    );
    let numbers: BTreeSet<i64> = in_reach
        .clone()
        .flat_map(Labels::numbered)
        .map(|(number, _)| number)
        .collect();
    let nearest = in_reach.find(|labels| !labels.is_empty()).unwrap_or(&none);
    let is_elsewhere = || labels.iter().any(|labels| labels.position(label).is_some());
    match nearest.resolve(label, span) {
        Ok(Destination::Variable(_)) if !numbers.is_empty() => {
            Ok(Goto::Variable(numbers.into_iter().filter_map(|it| Some((it, reach(&Label::Number(it))?))).collect()))
        }
        Err(error) if !is_elsewhere() => Err(error),
        Ok(_) if !is_elsewhere() => Err(Diagnostic::new(span, format!("there is no label `{label}`"))
            .help("nor is there an integer label that a variable of this name could hold")),
        _ => Err(Diagnostic::new(span, format!("the label `{label}` is out of reach"))
            .help("a transfer reaches the labels of its own block and the blocks around it, within its function or closure")),
    }
}

/// A loop with a `let` in it is lengthened to the end of the block, so that the variable has the scope and the
/// life that Rust gives it. That is left undone where a jump forward would then enter the loop.
fn plan(block: &Block, mut jumps: Vec<(usize, usize)>) -> Flow {
    let length = block.statements.len();
    let shortest = Flow::plan(length, &jumps);
    let is_jumped_over = |head: usize| jumps.iter().any(|&(from, to)| from < head && head < to);
    let (mut open, mut lengthened) = (Vec::new(), BTreeSet::new());
    for (position, statement) in block.statements.iter().enumerate() {
        for marker in shortest.markers(position) {
            match *marker {
                Marker::Open(Region::Loop(head)) => open.push((head, is_jumped_over(head))),
                Marker::Close(Region::Loop(_)) => drop(open.pop()),
                _ => {}
            }
        }
        if statement.declaration.is_some() && lengthened.len() < MAX_LENGTHENED {
            lengthened.extend(
                open.iter()
                    .map_while(|&(head, jumped_over)| (!jumped_over).then_some(head)),
            );
        }
    }
    jumps.extend(lengthened.into_iter().map(|head| (length - 1, head)));
    Flow::plan(length, &jumps)
}

fn region_label(block: usize, region: Region) -> String {
    match region {
        Region::Block(end) => format!("'girl_to_{block}_{end}"),
        Region::Loop(head) => format!("'girl_again_{block}_{head}"),
    }
}

fn entry_variable(block: usize) -> String {
    format!("__girl_entry_{block}")
}

impl Jump {
    fn code(self, flow: &Flow) -> String {
        let (block, to) = (self.from.block, self.to);
        match flow.route(self.from.index, to) {
            Route::Continue => format!("{{ continue {} }}", region_label(block, Region::Loop(to))),
            Route::Break => format!("{{ break {} }}", region_label(block, Region::Block(to))),
            Route::Enter(next) => format!(
                "{{ {} = {to}; break {} }}",
                entry_variable(block),
                region_label(block, Region::Block(next))
            ),
        }
    }
}

/// Each position before a statement or at the end, with its byte.
fn boundaries(block: &Block) -> impl Iterator<Item = (usize, usize)> {
    let starts = block.statements.iter().map(|it| it.span.start);
    starts.chain([block.end]).enumerate()
}

/// Comes before hoisting, whose time grows with the depth.
fn check_depth(block: &Block, flow: &Flow) -> Result<()> {
    let mut depth = 0;
    for (position, at) in boundaries(block) {
        for marker in flow.markers(position) {
            match marker {
                Marker::Open(_) => depth += 1,
                Marker::Close(_) => depth -= 1,
                Marker::PassOn { .. } => {}
            }
        }
        if depth > MAX_DEPTH {
            let message = format!("more than {MAX_DEPTH} transfers overlap here");
            return Err(Diagnostic::new(Span::new(at, at), message)
                .help("split the block into several functions"));
        }
    }
    Ok(())
}

/// Writes the regions of one block. `hoisted` has the declarations to put before a region.
fn mark(
    number: usize,
    block: &Block,
    flow: &Flow,
    hoisted: &[(Region, String)],
    edits: &mut Edits,
) {
    let entry = entry_variable(number);
    if flow.needs_entry_variable() {
        edits.insert(
            block.statements[0].span.start,
            Order::BetweenStatements,
            format!("let mut {entry} = 0_usize; "),
        );
    }
    for (position, at) in boundaries(block) {
        for &marker in flow.markers(position) {
            let code = match marker {
                Marker::Open(region) => {
                    let declarations = hoisted.iter().filter(|(before, _)| *before == region);
                    declarations
                        .map(|(_, code)| code.as_str())
                        .collect::<String>()
                        + &opening(number, region)
                }
                Marker::Close(Region::Loop(_)) => "}; } ".to_owned(),
                Marker::Close(Region::Block(_)) => "} ".to_owned(),
                Marker::PassOn { target, next } => {
                    let arrived = if next == target {
                        format!("{entry} = 0; ")
                    } else {
                        String::new()
                    };
                    format!(
                        "if {entry} == {target} {{ {arrived}break {}; }} ",
                        region_label(number, Region::Block(next))
                    )
                }
            };
            edits.insert(at, Order::BetweenStatements, code);
        }
    }
}

/// A loop has the value of its statements, so it can hold a block's tail expression. They stand in a labelled block,
/// where rustc refuses a bare `break` that the loop would otherwise catch, as one inside a macro call.
fn opening(block: usize, region: Region) -> String {
    let label = region_label(block, region);
    match region {
        Region::Block(_) => format!("{label}: {{ "),
        Region::Loop(_) => format!(
            "{label}: loop {{ #[allow(unreachable_code, unused_labels, clippy::diverging_sub_expression)] break {label} {label}_body: {{ "
        ),
    }
}

/// Gives a label to each bare `break` and `continue` that may have a region between it and its loop.
fn label_loops(outline: &Outline, flows: &HashMap<usize, Flow>, edits: &mut Edits) {
    let mut labelled = BTreeSet::new();
    for exit in &outline.exits {
        let mut between = outline
            .outwards(exit.site)
            .take_while(|&site| Some(site) != exit.target.site);
        if !between.any(|site| flows.contains_key(&site.block)) {
            continue;
        }
        let label = exit.target.label.clone().unwrap_or_else(|| {
            let label = format!("'girl_host_{}", exit.target.at);
            if labelled.insert(exit.target.at) {
                edits.insert(exit.target.at, Order::BeforeStatement, format!("{label}: "));
            }
            label
        });
        edits.insert(exit.at, Order::AfterStatement, format!(" {label} "));
    }
}
