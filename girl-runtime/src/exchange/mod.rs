//! Other people's data in, and graphs and pictures out. This needs the `exchange` feature.
//!
//! ```
//! # use girl_runtime as girl;
//! use girl::Graph;
//! use girl::exchange::{Export, Format, Import};
//!
//! let mut graph = Graph::new();
//! let table = "Child;Mother\nAda;Annabella\n";
//! graph.import(table.as_bytes(), &Import::new(Format::Csv).columns(["child", "mother"]).link("mother"))?;
//!
//! let mut triples = Vec::new();
//! graph.export(&mut triples, &Export::new(Format::NTriples).base("urn:kin:"))?;
//! assert_eq!(triples, b"<urn:kin:Ada> <urn:kin:mother> <urn:kin:Annabella> .\n");
//! # Ok::<(), girl::exchange::Error>(())
//! ```
//!
//! Messages name an option as the `girl` command spells it: `--skip-empty` is [`Import::skip_empty`].

mod content;
mod dot;
mod draw;
mod error;
mod export;
mod format;
mod import;
mod rdf;
mod script;
#[doc(hidden)]
pub mod spelling;
mod table;
#[cfg(test)]
mod tests;

pub use draw::{Drawing, Picture};
pub use error::Error;
pub use export::Export;
pub use format::Format;
pub use import::{Decimal, Import, Imported, Sink};

type Result<T, E = Error> = std::result::Result<T, E>;
