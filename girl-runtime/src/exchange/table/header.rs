//! Whether a table has a header, and which columns hold the source, the link and the sink.

use super::own;
use super::rows::Row;
use super::shape::Sample;
use crate::exchange::error::excerpt;
use crate::exchange::{Error, Import, Result};

/// How far down a header is looked for when the rows above it could be data.
const TITLE_ROWS: usize = 5;

/// What headers call the source, the link and the sink. The first words of each are seldom a node's name.
const ROLES: [(&[&str], &[&str]); 3] = [
    (
        &["source", "subject", "src", "fromnode"],
        &["from", "head", "start", "origin", "node1", "entity"],
    ),
    (
        &["link", "predicate", "relation", "relationship"],
        &[
            "label",
            "type",
            "edge",
            "rel",
            "property",
            "attribute",
            "verb",
        ],
    ),
    (
        &["sink", "object", "target", "dst", "tonode"],
        &["to", "tail", "end", "dest", "destination", "node2", "value"],
    ),
];

/// The role that a header's cell names, and whether it could hardly be data. `~from` and `Source ID` count.
fn role(cell: &str) -> Option<(usize, bool)> {
    let word = folded(cell);
    let is_one_of = |words: &[&str]| {
        words.contains(&&*word)
            || word
                .strip_suffix("id")
                .is_some_and(|it| words.contains(&it))
    };
    ROLES.iter().enumerate().find_map(|(role, (sure, likely))| {
        (is_one_of(sure) || is_one_of(likely)).then(|| (role, is_one_of(sure)))
    })
}

/// Only the letters and digits, in lower case.
fn folded(cell: &str) -> String {
    cell.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

enum Column<'a> {
    Number(usize),
    Name(&'a str),
}

impl Column<'_> {
    /// The columns that it could mean: those spelt exactly so, or else in another case, or else with other marks.
    fn matches(&self, header: &Row) -> Vec<usize> {
        let name = match *self {
            Self::Number(column) => return vec![column],
            Self::Name(name) => name,
        };
        let spellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, folded];
        let spelt_alike = |spelling: fn(&str) -> String| {
            let name = spelling(name);
            let columns = (0..header.width())
                .filter(|&column| !name.is_empty() && spelling(header.cell(column).trim()) == name);
            Some(columns.collect::<Vec<_>>()).filter(|columns| !columns.is_empty())
        };
        spellings
            .into_iter()
            .find_map(spelt_alike)
            .unwrap_or_default()
    }
}

/// The columns that the options ask for.
pub(super) struct Wanted<'a> {
    /// The places in [`ROLES`] of the columns.
    roles: &'static [usize],
    /// None, if the table is to have just those.
    picked: Vec<Column<'a>>,
}

impl<'a> Wanted<'a> {
    pub fn new(options: &'a Import) -> Result<Self> {
        let roles: &[usize] = if options.link.is_some() {
            &[0, 2]
        } else {
            &[0, 1, 2]
        };
        if ![0, roles.len()].contains(&options.columns.len()) {
            return Err(Error::new(
                "--columns takes SOURCE,LINK,SINK, or SOURCE,SINK together with --link",
            ));
        }
        let column = |name: &'a String| match name.trim().parse::<usize>() {
            Ok(0) => Err(Error::new("--columns counts from 1")),
            Ok(number) => Ok(Column::Number(number - 1)),
            Err(_) if options.header == Some(false) => {
                Err(Error::new("with --no-header, --columns takes numbers"))
            }
            Err(_) => Ok(Column::Name(name.trim())),
        };
        let picked = options.columns.iter().map(column).collect::<Result<_>>()?;
        Ok(Self { roles, picked })
    }

    /// The fewest cells that a row needs.
    pub fn least_width(&self) -> usize {
        let numbered = self.picked.iter().map(|column| match column {
            Column::Number(column) => column + 1,
            Column::Name(_) => 2,
        });
        numbered.max().unwrap_or(self.roles.len())
    }

    fn names(&self) -> impl Iterator<Item = (&Column<'a>, &'a str)> {
        self.picked.iter().filter_map(|column| match column {
            Column::Name(name) => Some((column, *name)),
            Column::Number(_) => None,
        })
    }

    /// The columns by their places alone.
    fn places(&self) -> Vec<usize> {
        if self.picked.is_empty() {
            return (0..self.roles.len()).collect();
        }
        self.picked
            .iter()
            .flat_map(|column| column.matches(&Row::default()))
            .collect()
    }

    /// For each role, the one column that `row` calls so.
    fn by_role(&self, row: &Row) -> Option<Vec<usize>> {
        let only_column = |&wanted: &usize| {
            let mut columns = (0..row.width())
                .filter(|&column| role(row.cell(column)).is_some_and(|(role, _)| role == wanted));
            columns.next().filter(|_| columns.next().is_none())
        };
        self.roles.iter().map(only_column).collect()
    }

    /// The row that is a header beyond doubt: it has the names asked for, or else the usual ones.
    pub fn header_in(&self, sample: &Sample) -> Option<usize> {
        if self.names().next().is_some() {
            return sample.rows.iter().position(|row| {
                self.names()
                    .all(|(column, _)| !column.matches(row).is_empty())
            });
        }
        let first_full = self.first_full_row(sample)?;
        sample.rows[..=first_full].iter().position(|row| {
            if self.picked.is_empty() {
                self.by_role(row).is_some() || own::columns(row).is_some()
            } else {
                self.places()
                    .iter()
                    .all(|&column| role(row.cell(column)).is_some())
            }
        })
    }

    /// The first row that is no title: it is as long as most, and has all the cells that are needed.
    fn first_full_row(&self, sample: &Sample) -> Option<usize> {
        let (length, width) = (
            sample.commonest(Row::len, self.least_width()).1,
            sample.commonest(Row::width, self.least_width()).1,
        );
        sample.rows.iter().position(|row| {
            (row.len() == length || row.width() == width)
                && self
                    .places()
                    .iter()
                    .all(|&column| !row.cell(column).is_empty())
        })
    }
}

/// The header's place in the sample, if there is one, and the columns to read.
pub(super) fn find(
    sample: &Sample,
    wanted: &Wanted<'_>,
    options: &Import,
    notes: &mut Vec<String>,
) -> Result<(Option<usize>, Vec<usize>)> {
    let certain = wanted
        .header_in(sample)
        .filter(|_| options.header != Some(false));
    let likely = certain.or(wanted.first_full_row(sample)).unwrap_or(0);
    let row = &sample.rows[likely];
    let at_row = |message: String| Err(Error::new(message).at(row.line));
    let mut columns = Vec::new();
    for column in &wanted.picked {
        match (&column.matches(row)[..], column) {
            (&[only], _) => columns.push(only),
            ([], Column::Name(name)) => {
                return at_row(format!(
                    "no column is called {}; --columns can pick from {}",
                    excerpt(name),
                    listed(row)
                ));
            }
            (several, _) => {
                let (name, one, other) = (
                    excerpt(row.cell(several[0])),
                    several[0] + 1,
                    several[1] + 1,
                );
                return at_row(format!(
                    "columns {one} and {other} are both called {name}; give --columns a number"
                ));
            }
        }
    }
    if let Some(own) = own::columns(row).filter(|_| wanted.picked.is_empty() && certain.is_some()) {
        columns = wanted.roles.iter().map(|&role| own[role]).collect();
    } else if wanted.picked.is_empty() {
        let by_role = wanted.by_role(row).filter(|_| certain.is_some());
        if row.width() > wanted.roles.len() {
            let form = if options.link.is_some() {
                "SOURCE,SINK"
            } else {
                "SOURCE,LINK,SINK"
            };
            return at_row(format!(
                "the table has {} columns; pick with --columns {form} from {}",
                row.width(),
                listed(row)
            ));
        }
        columns = by_role.unwrap_or_else(|| wanted.places());
    }
    if certain.is_some() || options.header == Some(true) {
        return Ok((Some(likely), columns));
    }
    if options.header.is_none() {
        weigh(row, &sample.rows[likely + 1..], &columns, notes)?;
    }
    Ok((None, columns))
}

/// Refuses a first row that may well be a header, and remarks on one that shares nothing with the rest.
fn weigh(row: &Row, rest: &[Row], columns: &[usize], notes: &mut Vec<String>) -> Result<()> {
    let is_sure = |row: &Row, column| role(row.cell(column)).is_some_and(|(_, sure)| sure);
    let looks_like_header = |row: &&Row| columns.iter().all(|&column| is_sure(row, column));
    if let Some(later) = rest.iter().take(TITLE_ROWS).find(looks_like_header) {
        let message = format!(
            "this may be a header under a title, or data; pass --skip {} or --no-header",
            later.line - 1
        );
        return Err(Error::new(message).at(later.line));
    }
    let recurs = |&column: &usize| {
        rest.iter()
            .any(|other| columns.iter().any(|&at| other.cell(at) == row.cell(column)))
    };
    if columns.iter().any(recurs) {
        return Ok(());
    }
    let is_number = |cell: &str| {
        cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_alphabetic)
    };
    let heads_numbers = |column| {
        rest.len() > 1
            && !is_number(row.cell(column))
            && rest.iter().all(|other| is_number(other.cell(column)))
    };
    if columns
        .iter()
        .any(|&column| heads_numbers(column) || is_sure(row, column))
    {
        return Err(Error::new(format!(
            "{} may be a header or data; pass --header or --no-header",
            listed(row)
        ))
        .at(row.line));
    }
    if !rest.is_empty() {
        notes.push(format!(
            "line {} was read as data; if it is a header, pass --header",
            row.line
        ));
    }
    Ok(())
}

fn listed(row: &Row) -> String {
    let more = (row.width() > 20).then(|| "...".to_owned());
    row.cells()
        .take(20)
        .map(excerpt)
        .chain(more)
        .collect::<Vec<_>>()
        .join(", ")
}
