//! Reads WordNet 3.0's `data.*` files, as Debian's `wordnet-base` installs them.

use std::collections::HashMap;
use std::path::Path;
use std::{fs, io};

/// Where Debian puts the files.
pub const DEBIAN_FOLDER: &str = "/usr/share/wordnet";
/// The pointers from a synset to the more general ones: "is a kind of" and "is an instance of".
pub const HYPERNYMS: [&str; 2] = ["@", "@i"];

/// One meaning.
pub struct Synset {
    /// Its first word, its part of speech and its offset, such as `dog.n.02084071`. No two have the same.
    pub name: String,
    /// Whether it is a noun.
    pub is_noun: bool,
    /// Each pointer's symbol, and the place of its target in the list of synsets.
    pub pointers: Vec<(String, usize)>,
}

/// A part of speech and an offset in its file.
type Address = (char, u32);

/// Every synset, nouns first, in the order of the files.
pub fn read(folder: &Path) -> io::Result<Vec<Synset>> {
    let mut entries = Vec::new();
    for part in ["noun", "verb", "adj", "adv"] {
        let path = folder.join(format!("data.{part}"));
        let located =
            |kind, what: String| io::Error::new(kind, format!("{}{what}", path.display()));
        let text = fs::read_to_string(&path)
            .map_err(|error| located(error.kind(), format!(": {error}")))?;
        // The licence at the top of each file is indented.
        for (number, line) in text
            .lines()
            .enumerate()
            .filter(|(_, line)| !line.starts_with(' '))
        {
            let malformed = || {
                located(
                    io::ErrorKind::InvalidData,
                    format!(":{}: not a synset", number + 1),
                )
            };
            entries.push(Entry::parse(line).ok_or_else(malformed)?);
        }
    }
    let places: HashMap<Address, usize> =
        entries.iter().map(|entry| entry.address).zip(0..).collect();
    entries
        .into_iter()
        .map(|entry| entry.linked(&places))
        .collect()
}

struct Entry {
    address: Address,
    word: String,
    pointers: Vec<(String, Address)>,
}

fn address(offset: &str, part: &str) -> Option<Address> {
    // Satellite adjectives are in the adjectives' file.
    Some((part.replace('s', "a").parse().ok()?, offset.parse().ok()?))
}

impl Entry {
    fn parse(line: &str) -> Option<Self> {
        let fields: Vec<&str> = line.split(' ').collect();
        let [offset, _, part, words, rest @ ..] = &fields[..] else {
            return None;
        };
        let (words, rest) =
            rest.split_at_checked(2 * usize::from(u8::from_str_radix(words, 16).ok()?))?;
        let (count, rest) = rest.split_first()?;
        let pointers = rest
            .get(..4 * usize::from(count.parse::<u16>().ok()?))?
            .chunks(4);
        Some(Self {
            address: address(offset, part)?,
            word: (*words.first()?).to_owned(),
            pointers: pointers
                .map(|it| Some((it[0].to_owned(), address(it[1], it[2])?)))
                .collect::<Option<_>>()?,
        })
    }

    fn linked(self, places: &HashMap<Address, usize>) -> io::Result<Synset> {
        let (part, offset) = self.address;
        let name = format!("{}.{part}.{offset:08}", self.word);
        let pointers = self
            .pointers
            .into_iter()
            .map(|(symbol, target)| Some((symbol, *places.get(&target)?)));
        let dangling = || {
            io::Error::new(
                io::ErrorKind::InvalidData,
                format!("{name} points at no synset"),
            )
        };
        Ok(Synset {
            pointers: pointers.collect::<Option<_>>().ok_or_else(dangling)?,
            is_noun: part == 'n',
            name,
        })
    }
}
