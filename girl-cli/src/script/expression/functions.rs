//! The built-in functions.

use girl_runtime::{Graph, Store};

use super::operators::{Number, expected, integer, overflow};
use crate::script::datum::Datum;
use crate::script::fault::Fault;

#[derive(Clone, Copy, Debug)]
pub(super) enum Function {
    Absolute,
    Character,
    Floor,
    Length,
    Node,
    Seq,
    Sign,
    Text,
    Real(fn(f64) -> f64),
}

const FUNCTIONS: &[(&str, Function)] = &[
    ("ABS", Function::Absolute),
    ("ATN", Function::Real(f64::atan)),
    ("CHR", Function::Character),
    ("COS", Function::Real(f64::cos)),
    ("EXP", Function::Real(f64::exp)),
    ("INT", Function::Floor),
    ("LEN", Function::Length),
    ("LOG", Function::Real(f64::ln)),
    ("NODE", Function::Node),
    ("SEQ", Function::Seq),
    ("SGN", Function::Sign),
    ("SIN", Function::Real(f64::sin)),
    ("SQR", Function::Real(f64::sqrt)),
    ("STR", Function::Text),
    ("TAN", Function::Real(f64::tan)),
];

impl Function {
    /// The function of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let found = FUNCTIONS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, function)| function)
    }

    pub fn names() -> String {
        let names: Vec<&str> = FUNCTIONS.iter().map(|&(name, _)| name).collect();
        names.join(", ")
    }

    pub fn apply(self, argument: &Datum, graph: &mut Graph<impl Store>) -> Result<Datum, Fault> {
        let number = || Number::required(argument, graph);
        match self {
            Self::Absolute => match number()? {
                Number::Int(number) => number.checked_abs().map(Datum::from).ok_or_else(overflow),
                Number::Float(number) => Datum::float(number.abs()),
            },
            Self::Floor => match number()? {
                Number::Int(number) => Ok(number.into()),
                Number::Float(number) => i64::try_from(number.floor() as i128)
                    .map(Datum::from)
                    .map_err(|_| overflow()),
            },
            Self::Length => {
                let text = argument
                    .text(graph)?
                    .ok_or_else(|| expected("a text", argument, graph))?;
                Ok((text.chars().count() as i64).into())
            }
            Self::Character => {
                let character = u32::try_from(integer(argument, graph)?)
                    .ok()
                    .and_then(char::from_u32);
                let character =
                    character.ok_or_else(|| expected("a Unicode code point", argument, graph))?;
                Ok(Datum::Text(character.to_string().into()))
            }
            Self::Node => {
                let name = argument
                    .text(graph)?
                    .ok_or_else(|| expected("a text", argument, graph))?
                    .into_owned();
                Ok(graph.define(name)?.into())
            }
            Self::Seq => Ok(graph.seq(integer(argument, graph)?)?.into()),
            Self::Sign => Ok((number()?.float().total_cmp(&0.0) as i64).into()),
            Self::Text => Ok(Datum::Text(argument.shown(graph)?.into())),
            Self::Real(function) => Datum::float(function(number()?.float())),
        }
    }
}
