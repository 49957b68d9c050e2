//! Units: 5 reads standard input, 6 writes standard output, 0 standard error, and the rest are files.

use crate::word::CDC;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

trait Medium: BufRead + Seek {}
impl<T: BufRead + Seek> Medium for T {}

/// A file, or the data cards of the deck.
#[derive(Default)]
struct Tape {
    reader: Option<Box<dyn Medium>>,
    writer: Option<File>,
    position: u64,
    /// Where each record before the position starts, for BACKSPACE.
    starts: Vec<u64>,
    at_end: bool,
}

#[derive(Default)]
struct Units {
    tapes: HashMap<i64, Tape>,
    aliases: HashMap<i64, i64>,
}

thread_local!(static UNITS: RefCell<Units> = RefCell::default());

/// The file behind a unit: `TAPE7` for a 1973 deck, else `fort.7`.
pub(crate) fn path(unit: i64) -> PathBuf {
    if CDC.get() {
        format!("TAPE{unit}")
    } else {
        format!("fort.{unit}")
    }
    .into()
}

#[track_caller]
fn with_tape<R>(unit: i64, act: impl FnOnce(i64, &mut Tape) -> io::Result<R>) -> R {
    let result = UNITS.with_borrow_mut(|units| {
        let unit = *units.aliases.get(&unit).unwrap_or(&unit);
        act(unit, units.tapes.entry(unit).or_default())
    });
    match result {
        Ok(result) => result,
        // Whoever read the output, such as `head`, has seen enough.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(1),
        Err(error) => panic!("unit {unit}: {error}"),
    }
}

fn named<T>(unit: i64, file: io::Result<T>) -> io::Result<T> {
    file.map_err(|error| io::Error::other(format!("{}: {error}", path(unit).display())))
}

impl Tape {
    fn write(&mut self, unit: i64, bytes: &[u8]) -> io::Result<()> {
        let file = match &mut self.writer {
            Some(file) => file,
            None => {
                let file = File::options()
                    .write(true)
                    .create(true)
                    .truncate(false)
                    .open(path(unit));
                let mut file = named(unit, file)?;
                file.set_len(self.position)?;
                file.seek(SeekFrom::Start(self.position))?;
                self.reader = None;
                self.writer.insert(file)
            }
        };
        file.write_all(bytes)?;
        self.starts.push(self.position);
        self.position += bytes.len() as u64;
        Ok(())
    }

    fn read(
        &mut self,
        unit: i64,
        record: impl FnOnce(&mut dyn BufRead) -> io::Result<Vec<u8>>,
    ) -> io::Result<Option<Vec<u8>>> {
        let bytes = match &mut self.reader {
            Some(reader) => record(reader)?,
            None if unit == 5 => {
                flush();
                record(&mut io::stdin().lock())?
            }
            None => {
                let mut file = BufReader::new(named(unit, File::open(path(unit)))?);
                file.seek(SeekFrom::Start(self.position))?;
                self.writer = None;
                record(self.reader.insert(Box::new(file)))?
            }
        };
        self.starts.push(self.position);
        self.position += bytes.len() as u64;
        self.at_end = bytes.is_empty();
        Ok(Some(bytes).filter(|bytes| !bytes.is_empty()))
    }

    fn go_to(&mut self, position: u64) -> io::Result<()> {
        (self.position, self.writer, self.at_end) = (position, None, false);
        if let Some(reader) = &mut self.reader {
            reader.seek(SeekFrom::Start(position))?;
        }
        Ok(())
    }
}

#[track_caller]
pub(super) fn write_bytes(unit: i64, bytes: &[u8]) {
    with_tape(unit, |unit, tape| match unit {
        6 => io::stdout().write_all(bytes),
        0 => io::stderr().write_all(bytes),
        _ => tape.write(unit, bytes),
    });
}

/// A binary record stands between two copies of its length, as gfortran's does.
#[track_caller]
pub(crate) fn write_record(unit: i64, bytes: &[u8]) {
    let len = u32::try_from(bytes.len())
        .expect("a record is under 4 GiB")
        .to_ne_bytes();
    write_bytes(unit, &[&len, bytes, &len].concat());
}

#[track_caller]
pub(super) fn read_line(unit: i64) -> Option<Vec<u8>> {
    let line = with_tape(unit, |unit, tape| {
        tape.read(unit, |reader| {
            let mut line = Vec::new();
            reader.read_until(b'\n', &mut line).map(|_| line)
        })
    })?;
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    Some(line.strip_suffix(b"\r").unwrap_or(line).to_vec())
}

#[track_caller]
pub(crate) fn read_record(unit: i64) -> Option<Vec<u8>> {
    let record = with_tape(unit, |unit, tape| {
        tape.read(unit, |reader| {
            let mut record = Vec::new();
            if reader.take(4).read_to_end(&mut record)? == 0 {
                return Ok(record);
            }
            let len = record
                .first_chunk()
                .map_or(0, |&len| u32::from_ne_bytes(len));
            reader.take(u64::from(len) + 4).read_to_end(&mut record)?;
            if record.len() != len as usize + 8 || record.first_chunk::<4>() != record.last_chunk()
            {
                return Err(io::Error::other(
                    "the file does not hold a whole binary record here",
                ));
            }
            Ok(record)
        })
    })?;
    Some(record[4..record.len() - 4].to_vec())
}

pub(crate) fn flush() {
    // Only an unfinished line can be waiting, and the next write reports a broken output.
    let _ = io::stdout().flush();
}

/// Makes unit 5 read `cards` instead of standard input.
pub fn data_cards(cards: &'static str) {
    with_tape(5, |_, tape| {
        *tape = Tape {
            reader: Some(Box::new(Cursor::new(cards))),
            ..Tape::default()
        };
        Ok(())
    });
}

/// Makes `unit` another name for `other`, as `TAPE2=OUTPUT` on a PROGRAM card does.
pub fn connect(unit: impl Into<i64>, other: impl Into<i64>) {
    UNITS.with_borrow_mut(|units| units.aliases.insert(unit.into(), other.into()));
}

/// REWIND.
#[track_caller]
pub fn rewind(unit: impl Into<i64>) {
    with_tape(unit.into(), |_, tape| {
        tape.starts.clear();
        tape.go_to(0)
    });
}

/// BACKSPACE.
#[track_caller]
pub fn backspace(unit: impl Into<i64>) {
    with_tape(unit.into(), |unit, tape| {
        if unit == 5 && tape.reader.is_none() {
            return Err(io::Error::other("standard input cannot be backspaced"));
        }
        let start = tape.starts.pop().unwrap_or(0);
        tape.go_to(start)
    });
}

/// END FILE.
#[track_caller]
pub fn end_file(unit: impl Into<i64>) {
    write_bytes(unit.into(), &[]);
}

/// The CDC function EOF: 1 if the last READ of the unit met its end, else 0.
pub fn eof(unit: impl Into<i64>) -> f64 {
    with_tape(unit.into(), |_, tape| Ok(u8::from(tape.at_end).into()))
}
