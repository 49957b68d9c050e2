//! A pattern's tree to clauses.

use std::collections::BTreeMap;

use super::clauses::{Clause, Role, Variables};
use super::{Input, Query, arms};
use crate::diagnostic::Result;
use crate::parse::tree::{Rule, Tree};

struct Lowerer<'a> {
    source: &'a str,
    variables: Variables,
    slots: BTreeMap<String, usize>,
    operands: Vec<Input>,
}

pub(super) fn query(source: &str, tree: &Tree) -> Result<Query> {
    let mut lowerer = Lowerer {
        source,
        variables: Variables::default(),
        slots: BTreeMap::new(),
        operands: Vec::new(),
    };
    let mut shown = Vec::new();
    outside_not(tree, &mut shown);
    for variable in tree.all().filter(|it| it.rule == Rule::variable) {
        let name = variable.name().text;
        if shown.contains(&name) && !name.starts_with('_') {
            lowerer.variable(variable, Role::Row);
        }
    }
    let width = lowerer.slots.len();
    let clauses = lowerer.clauses(&tree.parts[0])?;
    Ok(Query {
        code: lowerer.variables.code(&clauses, tree.parts[0].span)?,
        names: lowerer.variables.0.into_iter().map(|it| it.name).collect(),
        operands: lowerer.operands,
        width,
        arms: arms(&tree.parts)?,
    })
}

fn outside_not(tree: &Tree, names: &mut Vec<String>) {
    match tree.rule {
        Rule::negation => {}
        Rule::variable => names.push(tree.name().text),
        _ => tree.parts.iter().for_each(|part| outside_not(part, names)),
    }
}

impl Lowerer<'_> {
    fn variable(&mut self, tree: &Tree, role: Role) -> usize {
        let name = format!("?{}", tree.name().text);
        let slot = self.slots.entry(name);
        *slot.or_insert_with_key(|name| self.variables.add(name, tree.span, role))
    }

    fn clauses(&mut self, tree: &Tree) -> Result<Vec<Clause>> {
        let mut clauses = Vec::new();
        for clause in &tree.parts {
            match clause.rule {
                Rule::negation => clauses.push(Clause::Not(self.choice(&clause.parts[0])?)),
                Rule::choice => clauses.extend(self.choice(clause)?),
                _ => self.relation(&clause.parts, &mut clauses)?,
            }
        }
        Ok(clauses)
    }

    fn choice(&mut self, tree: &Tree) -> Result<Vec<Clause>> {
        let mut branches = Vec::new();
        for branch in &tree.parts {
            branches.push(self.clauses(branch)?);
        }
        Ok(if branches.len() == 1 {
            branches.remove(0)
        } else {
            vec![Clause::Or(branches)]
        })
    }

    fn relation(&mut self, parts: &[Tree], clauses: &mut Vec<Clause>) -> Result<()> {
        let clause = match parts {
            [truth, places @ ..]
                if matches!(truth.rule, Rule::denied_word | Rule::questioned_word) =>
            {
                let term = self.variables.anonymous(truth.span);
                let slots = self.term(term, places, clauses);
                let name = if truth.rule == Rule::denied_word {
                    "denied"
                } else {
                    "questioned"
                };
                // It repeats the term's places, which must not count as writing a variable twice.
                Clause::binding(name, &[term], &slots)
            }
            [left, sign, right] if sign.rule == Rule::comparison => {
                return self.test(left, sign, right, clauses);
            }
            [member, set] => {
                if member.rule != Rule::variable {
                    return Err(
                        member.error("expected a variable before `IN`", "write `?x IN (a | b)`")
                    );
                }
                Clause::binding("in", &[self.place(member, clauses)], &self.members(set))
            }
            [triple @ .., attributes] if attributes.rule == Rule::attributes => {
                if triple.len() > 3 {
                    let message = "attributes belong to one edge, and `link+` is a path of several";
                    return Err(attributes.error(message, "leave out the `+`, or the attributes"));
                }
                let slots = [triple, &attributes.parts].map(|places| self.places(places, clauses));
                Clause::binding("edge", &slots.concat(), &[])
            }
            [source, link, _plus, sink] => {
                let mut slots = vec![self.place(source, clauses)];
                match link.rule {
                    Rule::anything => {}
                    Rule::set => {
                        slots.push(self.variables.anonymous(link.span));
                        clauses.push(Clause::binding("links", &slots[1..], &self.members(link)));
                    }
                    _ => slots.push(self.place(link, clauses)),
                }
                slots.push(self.place(sink, clauses));
                Clause::binding("chain", &slots, &[])
            }
            places => Clause::binding("triple", &self.places(places, clauses), &[]),
        };
        clauses.push(clause);
        Ok(())
    }

    fn test(
        &mut self,
        left: &Tree,
        sign: &Tree,
        right: &Tree,
        clauses: &mut Vec<Clause>,
    ) -> Result<()> {
        let written: String = self.source[sign.span.range()].split_whitespace().collect();
        let name = ["#", "<", "<=", ">", ">="]
            .into_iter()
            .find(|&name| name == written)
            .unwrap_or("=");
        if let (
            "=",
            [(Rule::variable, variable), (Rule::term, term)]
            | [(Rule::term, term), (Rule::variable, variable)],
        ) = (name, [(left.rule, left), (right.rule, right)])
        {
            let slot = self.place(variable, clauses);
            self.term(slot, &term.parts, clauses);
            return Ok(());
        }
        for side in [left, right] {
            let help = match side.rule {
                Rule::anything => "name it, as in `?x`",
                Rule::set => "write `?x IN (a | b)`, or `NOT (?x IN (a | b))`",
                Rule::term => "write `?t = [s r o]`, or `NOT (?t = [s r o])`",
                _ => continue,
            };
            return Err(side.error("a test compares variables and values", help));
        }
        let slots = [self.place(left, clauses), self.place(right, clauses)];
        clauses.push(Clause::needing(name, &slots, &[]));
        Ok(())
    }

    /// Says that `slot` is the term of `places`, and gives their slots.
    fn term(&mut self, slot: usize, places: &[Tree], clauses: &mut Vec<Clause>) -> Vec<usize> {
        let slots = self.places(places, clauses);
        clauses.push(Clause::binding(
            "term",
            &[&[slot], &slots[..]].concat(),
            &[],
        ));
        slots
    }

    fn places(&mut self, places: &[Tree], clauses: &mut Vec<Clause>) -> Vec<usize> {
        places
            .iter()
            .map(|place| self.place(place, clauses))
            .collect()
    }

    fn place(&mut self, tree: &Tree, clauses: &mut Vec<Clause>) -> usize {
        match tree.rule {
            Rule::variable if tree.name().text.starts_with('_') => self.variable(tree, Role::Local),
            Rule::variable => self.variable(tree, Role::Negated),
            Rule::anything => self.variables.add("?", tree.span, Role::Local),
            Rule::term => {
                let slot = self.variables.anonymous(tree.span);
                self.term(slot, &tree.parts, clauses);
                slot
            }
            _ => {
                let slot = self.variables.anonymous(tree.span);
                clauses.push(Clause::binding("value", &[slot], &self.members(tree)));
                slot
            }
        }
    }

    /// The operands in a set, or the one that a constant is.
    fn members(&mut self, tree: &Tree) -> Vec<usize> {
        let first = self.operands.len();
        let members = if tree.rule == Rule::set {
            &tree.parts[..]
        } else {
            std::slice::from_ref(tree)
        };
        for member in members {
            let spreads = member.rule == Rule::spread;
            let constant = if spreads { &member.parts[0] } else { member };
            self.operands
                .extend(constant.operand().map(|operand| Input {
                    operand: operand.clone(),
                    span: constant.span,
                    spreads,
                }));
        }
        (first..self.operands.len()).collect()
    }
}
