//! A plan as people read it.

use super::clause::Via;
use super::compare::Comparison;
use super::step::{Action, Intersection, Neighbours, Step};
use super::{Pattern, Slot, plan};
use crate::graph::show;
use crate::{Kind, Result, Store, Value};

/// One line for each step. `names` has the variables by slot, and the row is the first `width` of them.
pub(super) fn explain(
    mut pattern: Pattern,
    names: &[&str],
    width: usize,
    store: &impl Store,
) -> Result<String> {
    let steps = plan::plan(&mut pattern, &Vec::from_iter(0..width), store, true)?;
    let mut explainer = Explainer {
        pattern,
        names,
        store,
        lines: Vec::new(),
    };
    explainer.steps(&steps, 0);
    Ok(explainer.lines.join("\n"))
}

struct Explainer<'a, S> {
    pattern: Pattern,
    names: &'a [&'a str],
    store: &'a S,
    lines: Vec<String>,
}

impl<S: Store> Explainer<'_, S> {
    fn value(&self, value: Value) -> String {
        match value.kind() {
            Kind::Text => format!("{:?}", show(self.store, value).to_string()),
            _ => show(self.store, value).to_string(),
        }
    }

    fn slot(&self, slot: Slot) -> String {
        let string = self.pattern.strings.iter().find(|it| it.0 == slot);
        match (string, self.pattern.constants[slot], self.names.get(slot)) {
            (Some((_, string)), ..) => format!("{string:?}"),
            (_, Some(value), _) => self.value(value),
            (_, _, Some(&"")) => format!("?{slot}"),
            (_, _, name) => name.map_or("?", |name| name).to_owned(),
        }
    }

    fn slots(&self, slots: &[Slot]) -> String {
        Vec::from_iter(slots.iter().map(|&slot| self.slot(slot))).join(" ")
    }

    fn steps(&mut self, steps: &[Step], depth: usize) {
        let indent = "  ".repeat(depth);
        for step in steps {
            let rows = step.rows.map(|rows| format!(", about {rows:.1} rows"));
            let binds = match &step.binds[..] {
                [] => String::new(),
                slots => format!(": gives {}{}", self.slots(slots), rows.unwrap_or_default()),
            };
            self.lines
                .push(format!("{indent}{}{binds}", self.action(&step.action)));
            match &step.action {
                Action::Not(body) | Action::Count(body) => self.steps(body, depth + 1),
                Action::Distinct(steps, join) => {
                    self.steps(steps, depth + 1);
                    let (last, slot) = (self.intersection(join), self.slot(join.slot));
                    self.lines.push(format!("{indent}  {last}: gives {slot}"));
                }
                Action::Union(branches) => {
                    for (position, branch) in branches.iter().enumerate() {
                        self.lines
                            .extend((position > 0).then(|| format!("{indent}or")));
                        self.steps(branch, depth + 1);
                    }
                }
                _ => {}
            }
        }
    }

    fn intersection(&self, join: &Intersection) -> String {
        let clause = |set: &Neighbours| {
            let mut ends = [
                self.slot(join.slot),
                set.of.map_or("?".into(), |it| self.slot(it)),
            ];
            ends.rotate_left(usize::from(!set.are_sources));
            let triple = format!("{} {} {}", ends[0], self.slot(set.link), ends[1]);
            if set.is_negated {
                format!("NOT ({triple})")
            } else {
                triple
            }
        };
        match (&join.sets[..], &join.tests[..]) {
            ([set], []) => match (set.of, set.are_sources) {
                (None, _) => format!("scan {}", clause(set)),
                (_, true) => format!("find {} by link and sink", clause(set)),
                (_, false) => format!("find {} by source and link", clause(set)),
            },
            (sets, tests) => {
                let tests = tests.iter().map(|&test| self.test(test));
                let clauses = Vec::from_iter(sets.iter().map(clause).chain(tests));
                format!("intersect {}", clauses.join(", "))
            }
        }
    }

    fn test(&self, (left, comparison, right): (Slot, Comparison, Slot)) -> String {
        format!(
            "{} {} {}",
            self.slot(left),
            comparison.sign(),
            self.slot(right)
        )
    }

    fn action(&self, action: &Action) -> String {
        match action {
            Action::Triple(lookup) => {
                let known = ["source", "link", "sink"].into_iter().zip(lookup.known);
                let known = Vec::from_iter(known.filter(|it| it.1).map(|it| it.0));
                let triple = self.slots(&lookup.places);
                match known.len() {
                    0 => format!("scan {triple}"),
                    3 => format!("check {triple}"),
                    _ => format!("find {triple} by {}", known.join(" and ")),
                }
            }
            Action::Edges(scan) => {
                let triple = self.slots(&[scan.source, scan.link, scan.sink.slot]);
                let pairs =
                    (scan.attributes.iter()).map(|pair| self.slots(&pair.map(|it| it.slot)));
                format!(
                    "read the edges {triple} WITH ({})",
                    Vec::from_iter(pairs).join(", ")
                )
            }
            Action::Chain(walk) => {
                let via = match &walk.via {
                    Via::Link(link) => self.slot(*link),
                    Via::Any => "?".to_owned(),
                    Via::OneOf(links) => {
                        let links = links.values().iter().map(|&link| self.value(link));
                        format!("({})", Vec::from_iter(links).join(" | "))
                    }
                };
                let (start, end) = (self.slot(walk.start), self.slot(walk.end));
                if walk.backward {
                    format!("walk {end} {via}+ {start} backward")
                } else {
                    format!("walk {start} {via}+ {end} forward")
                }
            }
            Action::Among { slots, known, rows } => {
                let verb = if known.contains(&false) {
                    "take"
                } else {
                    "check"
                };
                format!("{verb} {} in a set of {}", self.slots(slots), rows.len())
            }
            Action::Test(left, comparison, right) => {
                format!("check {}", self.test((*left, *comparison, *right)))
            }
            Action::Nth(places, index) => format!("check {} at {index}", self.slots(places)),
            Action::Not(_) => "not".to_owned(),
            Action::Union(branches) if branches.len() == 1 => "distinct".to_owned(),
            Action::Union(_) => "either".to_owned(),
            Action::Intersect(join) => self.intersection(join),
            Action::Distinct(..) => "distinct".to_owned(),
            Action::Count(_) => "count".to_owned(),
        }
    }
}
