//! Random patterns.

use girl_runtime::Store;

use crate::syntax::{Clause, Place};
use crate::{LINKS, World};

const VARIABLES: [&str; 4] = ["x", "y", "z", "_h"];

impl<S: Store> World<S> {
    /// `terms` says how deep terms may nest. A term in a place only meets the two that the values have.
    fn place(&mut self, names: &[&'static str], is_link: bool, terms: u8) -> Place {
        let (kind, most) = (
            self.random.u8(..14),
            if is_link { LINKS } else { self.values.len() },
        );
        let members = |count| {
            Vec::from_iter(std::iter::repeat_with(|| self.random.usize(..most)).take(count))
        };
        match (kind, is_link) {
            (0, _) => Place::Anything,
            (1, _) => Place::Set({ members }(3)),
            (2 | 3, false) | (4.., true) => Place::Set({ members }(1)),
            (4, false) if terms > 0 => Place::Term(Box::new(self.places(names, terms - 1))),
            _ => Place::Variable(names[self.random.usize(..names.len())]),
        }
    }

    fn places(&mut self, names: &[&'static str], terms: u8) -> [Place; 3] {
        [false, true, false].map(|is_link| self.place(names, is_link, terms))
    }

    pub fn edge(&mut self, names: &[&'static str]) -> Clause {
        let count = 1 + usize::from(self.random.u8(..4) == 0);
        let attributes =
            (0..count).map(|_| [true, false].map(|is_name| self.place(names, is_name, 0)));
        let attributes = attributes.collect();
        Clause::Edge(self.places(names, 0), attributes)
    }

    pub fn clauses(&mut self, names: &[&'static str], depth: u8) -> Vec<Clause> {
        let count = self.random.usize(1..=2 + usize::from(depth == 2));
        let clause = |_| match self.random.u8(..16) {
            0 | 1 if depth > 0 => Clause::Not(self.clauses(names, depth - 1)),
            2..5 if depth > 0 => Clause::Or(
                self.clauses(names, depth - 1),
                self.clauses(names, depth - 1),
            ),
            5 | 6 => Clause::Chain(self.places(names, 1)),
            7 | 8 => {
                let sign = ["=", "#", "<", "<=", ">", ">="][self.random.usize(..6)];
                Clause::Test(
                    self.place(names, false, 0),
                    sign,
                    self.place(names, false, 0),
                )
            }
            9 => Clause::In(
                names[0],
                Vec::from_iter((0..4).map(|_| self.random.usize(..self.values.len()))),
            ),
            10 => Clause::Triple(
                ["DENIED", "QUESTIONED"][self.random.usize(..2)],
                self.places(names, 1),
            ),
            11..15 if self.has_attributes => self.edge(names),
            _ => Clause::Triple("", self.places(names, 2)),
        };
        (0..count).map(clause).collect()
    }

    pub fn pattern(&mut self) -> Vec<Clause> {
        let mut names = VARIABLES;
        self.random.shuffle(&mut names);
        let count = self.random.usize(1..=3);
        self.clauses(&names[..count], 2)
    }

    /// Two triples that share the hidden variable, each either way round.
    pub fn hidden_join(&mut self) -> Vec<Clause> {
        let triple = |name| {
            let link = Place::Set(vec![self.random.usize(..LINKS)]);
            let mut places = [Place::Variable("_h"), link, Place::Variable(name)];
            if self.random.bool() {
                places.reverse();
            }
            Clause::Triple("", places)
        };
        ["x", "y"].map(triple).into()
    }
}
