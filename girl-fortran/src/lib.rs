//! Ports 1973 GIRL/FORTRAN decks, and plain FORTRAN 66, to Rust. This is what `girl port` runs.
//!
//! ```
//! let deck = "      DO 10 I = 1, 3\n   10 PRINT 20, I\n   20 FORMAT (I2)\n      END\n";
//! let port = girl_fortran::port("count.for", deck.as_bytes())?;
//! assert!(port.source().contains("for i in 1..=3 {"));
//! # Ok::<(), girl_fortran::Refusal>(())
//! ```

mod analyse;
mod deck;
mod emit;
mod flow;
mod ir;
mod parse;
mod project;
mod remark;

pub use project::Port;
pub use remark::{Refusal, Remark};

/// Room to walk the longest expression that a statement's cards can hold.
const STACK_BYTES: usize = 512 << 20;

/// Translates the deck in the file called `name`.
///
/// # Errors
///
/// Gives every card that cannot be ported, with the reason.
pub fn port(name: &str, deck: &[u8]) -> Result<Port, Refusal> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || translate(name, deck)) {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => translate(name, deck),
        }
    })
}

fn translate(name: &str, bytes: &[u8]) -> Result<Port, Refusal> {
    let mut remarks = remark::Remarks::default();
    let deck = deck::read(bytes, &mut remarks);
    let mut program = parse::program(&deck, &mut remarks);
    let facts = analyse::analyse(&mut program, &mut remarks);
    let notes = remarks.finish()?;
    let facts = facts.expect("the analysis only gives up on a deck that is refused");
    let (source, is_library) = emit::source(&program, &facts, &deck, name);
    Ok(Port {
        package: project::package_name(name),
        source,
        data: deck.data.iter().flat_map(|card| [card, "\n"]).collect(),
        listing: deck.listing.iter().flat_map(|card| [card, "\n"]).collect(),
        is_library,
        uses_graph: deck.options.is_some(),
        notes,
    })
}
