//! READ, WRITE and the units they use.

mod input;
mod output;
pub(crate) mod units;

pub use input::{Input, Target, read, read_binary, read_headings, read_list};
pub use output::{Output, write, write_binary, write_list};
pub(crate) use units::flush;
pub use units::{backspace, connect, data_cards, end_file, eof, rewind};
