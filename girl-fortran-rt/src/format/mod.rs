//! FORMAT: what its text says, and the order in which its fields are used.

pub(crate) mod decode;
pub(crate) mod encode;
mod parse;

use std::ops::Range;

/// A field that takes one item of the list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    /// `I`, `F`, `E`, `D`, `G`, `L`, `A`, `R`, `O` or `Z`.
    pub letter: u8,
    /// 0 when the FORMAT gives none.
    pub width: usize,
    pub digits: Option<usize>,
    pub exponent: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Field(Field, usize),
    /// Text, and where it stands in the FORMAT.
    Text(Vec<u8>, Range<usize>),
    Move(isize),
    Tab(usize),
    NextRecord(usize),
    Scale(i32),
    Plus(bool),
    BlanksAreZeros(bool),
    Colon,
    KeepLineOpen,
    Open(usize),
    Close,
}

/// What the translator needs to know of a FORMAT.
#[derive(Debug)]
pub struct Summary {
    /// How many bytes of the text it takes.
    pub len: usize,
    /// Where it has Hollerith or quoted text.
    pub texts: Vec<Range<usize>>,
}

/// Checks the FORMAT that `text` starts with.
pub fn check(text: &str) -> Result<Summary, String> {
    let (edits, len) = parse::parse(text)?;
    let texts = edits.into_iter().filter_map(|edit| match edit {
        Edit::Text(_, place) => Some(place),
        _ => None,
    });
    Ok(Summary {
        len,
        texts: texts.collect(),
    })
}

/// A FORMAT, and how far a statement has come in it.
#[derive(Debug)]
pub(crate) struct Cursor {
    edits: Vec<Edit>,
    at: usize,
    used: usize,
    /// For each open group, where it starts and how many more times it runs.
    groups: Vec<(usize, usize)>,
    /// Where the FORMAT starts again when the list outlasts it.
    reversion: usize,
}

impl Cursor {
    #[track_caller]
    pub fn new(text: &str) -> Self {
        match parse::parse(text) {
            Ok((edits, _)) => Self {
                edits,
                at: 0,
                used: 0,
                groups: Vec::new(),
                reversion: 0,
            },
            Err(problem) => panic!("bad FORMAT {}: {problem}", text.trim_end()),
        }
    }

    /// The next thing to do. With no item waiting, it ends at the first field.
    #[track_caller]
    pub fn next(&mut self, item_waits: bool) -> Option<Edit> {
        loop {
            match self.edits.get(self.at) {
                None | Some(Edit::Field(..) | Edit::Colon) if !item_waits => return None,
                None => {
                    let again = &self.edits[self.reversion..];
                    let has_field = again.iter().any(|edit| matches!(edit, Edit::Field(..)));
                    assert!(has_field, "the FORMAT has no field for this item");
                    self.at = self.reversion;
                    return Some(Edit::NextRecord(1));
                }
                Some(&Edit::Field(field, repeat)) => {
                    self.used += 1;
                    if self.used == repeat {
                        (self.at, self.used) = (self.at + 1, 0);
                    }
                    return Some(Edit::Field(field, 1));
                }
                Some(&Edit::Open(repeat)) => {
                    if self.groups.is_empty() {
                        self.reversion = self.at;
                    }
                    self.groups.push((self.at, repeat - 1));
                }
                Some(Edit::Close) => {
                    if let Some((start, left @ 1..)) = self.groups.pop() {
                        self.groups.push((start, left - 1));
                        self.at = start;
                    }
                }
                Some(edit) => {
                    self.at += 1;
                    return Some(edit.clone());
                }
            }
            self.at += 1;
        }
    }
}
