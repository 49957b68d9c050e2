//! Names and values as a statement spells them.

use girl_runtime::exchange::spelling;
pub use girl_runtime::exchange::spelling::name;
use girl_runtime::{Graph, Store};

use super::datum::Datum;
use super::fault::Fault;

/// `A`, `"2"` or `'//BS'`. A nameless node is `$` and its number.
pub fn datum(datum: &Datum, graph: &Graph<impl Store>) -> Result<String, Fault> {
    Ok(match datum {
        Datum::Value(value) => spelling::value(graph.store(), *value)?,
        Datum::Text(text) => spelling::text(text),
    })
}
