//! A pattern as a tree, and as text.

use std::collections::BTreeSet;
use std::fmt;

pub enum Place {
    Variable(&'static str),
    Anything,
    /// By their numbers in `World::values`.
    Set(Vec<usize>),
    Term(Box<[Place; 3]>),
}

pub enum Clause {
    /// With the word before it, if any.
    Triple(&'static str, [Place; 3]),
    /// With the name and value of each attribute.
    Edge([Place; 3], Vec<[Place; 2]>),
    Chain([Place; 3]),
    Test(Place, &'static str, Place),
    In(&'static str, Vec<usize>),
    Not(Vec<Clause>),
    Or(Vec<Clause>, Vec<Clause>),
}

fn set(members: &[usize]) -> String {
    Vec::from_iter(members.iter().map(|member| format!("v{member}"))).join(" | ")
}

pub fn written(clauses: &[Clause]) -> String {
    let one = |clause: &Clause| match clause {
        Clause::Triple(truth, [s, l, o]) => format!("{truth} {s} {l} {o}"),
        Clause::Edge([s, l, o], attributes) => {
            match &Vec::from_iter(
                attributes
                    .iter()
                    .map(|[name, value]| format!("{name} {value}")),
            )[..]
            {
                [only] => format!("{s} {l} {o} WITH {only}"),
                pairs => format!("{s} {l} {o} WITH ({})", pairs.join(", ")),
            }
        }
        Clause::Chain([s, l, o]) => format!("{s} {l}+ {o}"),
        Clause::Test(left, sign, right) => format!("{left} {sign} {right}"),
        Clause::In(variable, members) => format!("?{variable} IN ({})", set(members)),
        Clause::Not(body) => format!("NOT ({})", written(body)),
        Clause::Or(left, right) => format!("({} OR {})", written(left), written(right)),
    };
    Vec::from_iter(clauses.iter().map(one)).join(", ")
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name) => write!(f, "?{name}"),
            Self::Anything => write!(f, "?"),
            Self::Set(members) if members.len() == 1 => write!(f, "{}", set(members)),
            Self::Set(members) => write!(f, "({})", set(members)),
            Self::Term(places) => write!(f, "[{} {} {}]", places[0], places[1], places[2]),
        }
    }
}

/// The variables that stand outside any NOT.
pub fn variables(clauses: &[Clause], found: &mut BTreeSet<&'static str>) {
    fn of_place(place: &Place, found: &mut BTreeSet<&'static str>) {
        match place {
            Place::Variable(name) => drop(found.insert(name)),
            Place::Term(places) => places.iter().for_each(|place| of_place(place, found)),
            _ => {}
        }
    }
    for clause in clauses {
        match clause {
            Clause::Triple(_, places) | Clause::Chain(places) => {
                places.iter().for_each(|it| of_place(it, found))
            }
            Clause::Edge(places, attributes) => (places.iter().chain(attributes.iter().flatten()))
                .for_each(|it| of_place(it, found)),
            Clause::Test(left, _, right) => {
                [left, right].into_iter().for_each(|it| of_place(it, found))
            }
            Clause::In(name, _) => drop(found.insert(name)),
            Clause::Not(_) => {}
            Clause::Or(left, right) => [left, right]
                .into_iter()
                .for_each(|it| variables(it, found)),
        }
    }
}
