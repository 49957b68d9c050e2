//! The matcher that tries every value for every variable.

use std::collections::BTreeSet;

use girl_runtime::{Edge, Store, Value};

use crate::syntax::{Clause, Place, variables};
use crate::{Binding, Fact, World};

impl<S: Store> World<S> {
    fn fits(&self, place: &Place, value: Value, binding: &Binding) -> bool {
        match place {
            Place::Variable(name) => binding[name] == value,
            Place::Anything => true,
            Place::Set(members) => members.iter().any(|&member| self.values[member] == value),
            Place::Term(places) => self
                .terms
                .get(&value)
                .is_some_and(|fact| self.all_fit(places, fact, binding)),
        }
    }

    fn all_fit(&self, places: &[Place; 3], fact: &Fact, binding: &Binding) -> bool {
        places
            .iter()
            .zip(fact)
            .all(|(place, &value)| self.fits(place, value, binding))
    }

    fn reaches(&self, [from, link, to]: &[Place; 3], binding: &Binding) -> bool {
        let mut reached: Vec<Value> = Vec::new();
        let steps = Vec::from_iter(
            self.facts
                .iter()
                .filter(|fact| self.fits(link, fact[1], binding)),
        );
        while let Some(step) = steps.iter().find(|[s, _, o]| {
            !reached.contains(o) && (reached.contains(s) || self.fits(from, *s, binding))
        }) {
            reached.push(step[2]);
        }
        reached.iter().any(|&value| self.fits(to, value, binding))
    }

    fn holds(&self, clause: &Clause, binding: &Binding) -> bool {
        let all = |clauses: &[Clause]| clauses.iter().all(|clause| self.holds(clause, binding));
        match clause {
            Clause::Triple("", places) => self
                .facts
                .iter()
                .any(|fact| self.all_fit(places, fact, binding)),
            Clause::Triple(truth, places) => (self.marks.iter()).any(|(fact, mark)| {
                mark == truth && !self.facts.contains(fact) && self.all_fit(places, fact, binding)
            }),
            Clause::Edge(places, wanted) => {
                let has = |edge: &Edge<'_>, [name, value]: &[Place; 2]| {
                    (edge.attributes())
                        .any(|it| self.fits(name, it.0, binding) && self.fits(value, it.1, binding))
                };
                let mut facts =
                    (self.facts.iter()).filter(|fact| self.all_fit(places, fact, binding));
                facts.any(|&[s, l, o]| {
                    (self.unpacked.edges(s, l))
                        .any(|edge| edge.sink() == o && wanted.iter().all(|it| has(&edge, it)))
                })
            }
            Clause::Chain(places) => self.reaches(places, binding),
            Clause::In(name, members) => {
                self.fits(&Place::Set(members.clone()), binding[name], binding)
            }
            Clause::Not(body) => self.bindings(body, binding).is_empty(),
            Clause::Or(left, right) => all(left) || all(right),
            Clause::Test(left, sign, right) => {
                let value = |place| {
                    *self
                        .values
                        .iter()
                        .find(|&&it| self.fits(place, it, binding))
                        .unwrap()
                };
                let (left, right) = (value(left), value(right));
                let rank = |it: Value| {
                    (it.as_float())
                        .or(it.as_int().map(|int| int as f64))
                        .or(it.as_node().map(|node| node.number().into()))
                };
                let order = (left.kind() == right.kind())
                    .then(|| rank(left).partial_cmp(&rank(right)).unwrap());
                match *sign {
                    "=" => left == right,
                    "#" => left != right,
                    _ => order.is_some_and(|order| {
                        sign.contains(['<', '=', '>'][(order as isize + 1) as usize])
                    }),
                }
            }
        }
    }

    pub fn bindings(&self, clauses: &[Clause], outside: &Binding) -> Vec<Binding> {
        let (mut names, mut bindings) = (BTreeSet::new(), vec![outside.clone()]);
        variables(clauses, &mut names);
        for name in names.into_iter().filter(|name| !outside.contains_key(name)) {
            let with = |binding: &Binding, value| {
                binding.clone().into_iter().chain([(name, value)]).collect()
            };
            bindings = bindings
                .iter()
                .flat_map(|it| self.values.iter().map(|&value| with(it, value)))
                .collect();
        }
        bindings.retain(|binding| clauses.iter().all(|clause| self.holds(clause, binding)));
        bindings
    }
}
