//! What a program written by `girl port` needs at run time. A port knows this crate as `fortran`.
//!
//! ```
//! use girl_fortran_rt::{Array, write};
//!
//! let mut squares: Array<i32> = Array::new([3]);
//! for i in 1..=3 {
//!     squares[i] = i * i;
//! }
//! write(6, "(8H SQUARES, 3I4)").put_all(squares.elements()).end();
//! ```
//!
//! # Panics
//!
//! What stopped a FORTRAN job panics here, with the line of the port that asked for it: a subscript
//! outside its array, a bad number on a card, or reading past the end of a file.

mod array;
mod control;
mod format;
#[cfg(feature = "graph")]
mod graph;
mod io;
mod math;
mod shared;
mod word;

pub use array::{ANY, Array, Subscript};
pub use control::{no_label, pause, second, steps, stop, stop_with};
#[cfg(feature = "graph")]
pub use graph::{Data, Girs, number};
pub use io::{
    Input, Output, Target, backspace, connect, data_cards, end_file, eof, read, read_binary,
    read_headings, read_list, rewind, write, write_binary, write_list,
};
pub use math::{Number, dim, divide, power, rand, sign, srand};
pub use num_complex::{Complex32, Complex64};
pub use shared::{Memory, Shared, Storage, Var, lend, share};
pub use word::{Word, characters, hollerith, holleriths};

/// What only the translator and the macros call.
#[doc(hidden)]
pub mod internal {
    pub use crate::control::claim;
    pub use crate::format::{Summary, check};
}
