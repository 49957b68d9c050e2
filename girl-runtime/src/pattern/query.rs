//! Gathers a query's operands. Generated code and the script host call this; it is no public API.

#![allow(
    missing_docs,
    reason = "hidden, and named after the code that calls it"
)]

use super::{Given, Instruction, Pattern, Search, TryRows};
use crate::statement::Term;
use crate::{Graph, Operand, Result, Store, Value};

/// What a set in a pattern can be made of.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a member of a set in a pattern",
    note = "a member is a `girl::Value`, a number, a string, or a row of a query with one variable"
)]
pub trait Member<'a> {
    fn member(self) -> Result<Term<'a>>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: Operand<'a>> Member<'a> for T {
    fn member(self) -> Result<Term<'a>> {
        self.term()
    }
}

impl<'a> Member<'a> for (Value,) {
    fn member(self) -> Result<Term<'a>> {
        self.0.term()
    }
}

impl<'a> Member<'a> for &(Value,) {
    fn member(self) -> Result<Term<'a>> {
        self.0.term()
    }
}

pub struct Query<'g, S> {
    store: &'g S,
    /// Or the first fault, which the rows report.
    given: Result<Vec<Given>>,
}

impl<S: Store> Graph<S> {
    #[doc(hidden)]
    pub fn girl_query(&self) -> Query<'_, S> {
        Query {
            store: &self.store,
            given: Ok(Vec::new()),
        }
    }
}

impl<'g, S: Store> Query<'g, S> {
    fn give(&mut self, operand: Result<Given>) {
        match (&mut self.given, operand) {
            (Ok(given), Ok(operand)) => given.push(operand),
            (Ok(_), Err(fault)) => self.given = Err(fault),
            (Err(_), _) => {}
        }
    }

    pub fn operand<'a>(&mut self, operand: impl Operand<'a>) {
        let given = operand.term().and_then(|term| {
            Ok(match (term, term.looked_up(self.store)?) {
                (Term::Text(text), Value::UNSTORED_TEXT) => Given::String(text.into()),
                (_, value) => Given::One(value),
            })
        });
        self.give(given);
    }

    /// `..members`
    pub fn spread<'a>(&mut self, members: impl IntoIterator<Item: Member<'a>>) {
        let values = (members.into_iter())
            .map(|member| member.member()?.looked_up(self.store))
            .filter(|value| !matches!(value, Ok(Value::UNSTORED_TEXT)))
            .collect::<Result<_>>();
        self.give(values.map(|values| Given::Many(values, Vec::new())));
    }

    /// `names` has a name for each slot, and `row` is given the first `width` of them.
    pub fn rows<T>(
        self,
        code: &[Instruction<'_>],
        names: &'g [&'g str],
        width: usize,
        row: fn(&[Value]) -> T,
    ) -> TryRows<'g, T, S> {
        let search = self.given.and_then(|given| {
            let pattern = Pattern::read(code, names.len(), &given, self.store)?;
            Search::new(pattern, &Vec::from_iter(0..width), self.store)
        });
        TryRows::new(search, names, width, row)
    }
}
