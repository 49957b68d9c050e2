//! The parts of a deck: job control, options, routines and data.

mod cards;
mod options;

pub use cards::Statement;
pub use options::Options;

use crate::parse::starts_routine;
use crate::remark::Remarks;

/// The statements of one routine. The last is its END or `G COMPLETE`, as `END`.
#[derive(Debug)]
pub struct Source {
    pub statements: Vec<Statement>,
    /// Whether it stands before `/ COMPLETE`.
    pub girl: bool,
}

#[derive(Debug, Default)]
pub struct Deck {
    pub options: Option<Options>,
    pub routines: Vec<Source>,
    pub closing_comments: Vec<String>,
    pub data: Vec<String>,
    /// The cards before the data, numbered, if PRINT asks for them.
    pub listing: Vec<String>,
}

/// Columns 1 to 72, in capitals and without blanks.
fn squeezed(line: &str) -> String {
    line.chars()
        .take(cards::LAST_COLUMN)
        .filter(|c| !c.is_whitespace())
        .collect::<String>()
        .to_ascii_uppercase()
}

/// The ways in which people type the multiple punches, and other systems' cards to the same end.
fn is_separator(line: &str) -> bool {
    let card = squeezed(line);
    let word = card.trim_matches(['*', '~', '/', '-', '.', '<', '>', '(', ')', '[', ']', '#']);
    matches!(
        word,
        "7/8/9" | "6/7/8/9" | "7-8-9" | "6-7-8-9" | "ENDOFRECORD" | "ENDOFFILE"
    ) || matches!(word, "EOR" | "WEOR")
        || matches!(word, "EOF" | "EOI") && word != card
}

fn is_job_control(line: &str) -> bool {
    let name = line.bytes().take_while(u8::is_ascii_alphanumeric).count();
    let cdc = line.starts_with(|c: char| c.is_ascii_alphabetic())
        && line[name..].starts_with([',', '.', '('])
        && squeezed(line).ends_with(['.', ')'])
        && !line.contains(" =");
    cdc || line.starts_with(['/', '$', '@']) || is_separator(line)
}

fn is_girl_marker(line: &str) -> bool {
    matches!(&*squeezed(line), "GEXECUTE" | "GCOMPLETE" | "/COMPLETE")
}

struct Reader<'a> {
    lines: &'a [String],
    at: usize,
    deck: Deck,
    remarks: &'a mut Remarks,
}

pub fn read(bytes: &[u8], remarks: &mut Remarks) -> Deck {
    let lines = cards::lines(bytes, remarks);
    let mut reader = Reader {
        lines: &lines,
        at: 0,
        deck: Deck::default(),
        remarks,
    };
    reader.front();
    reader.routines();
    if reader
        .deck
        .options
        .as_ref()
        .is_some_and(|options| options.print)
    {
        let numbered = (1..).zip(&lines[..reader.at]);
        reader.deck.listing = numbered
            .map(|(card, line)| format!("{card:5}  {line}"))
            .collect();
    }
    reader.data();
    if reader.deck.routines.is_empty() && !reader.remarks.has_refused() {
        reader.remarks.refuse(1, "the deck has no program in it");
    }
    reader.deck
}

impl Reader<'_> {
    fn skip(&mut self) {
        let card: String = self.lines[self.at]
            .chars()
            .take(cards::LAST_COLUMN)
            .collect();
        self.at += 1;
        self.remarks
            .note(self.at, format!("job control is skipped: {}", card.trim()));
    }

    /// Job control and the options card.
    fn front(&mut self) {
        let is_girl = self.lines.iter().any(|line| is_girl_marker(line));
        let in_program = |line: &String| {
            let indented = line.starts_with("     ") || line.starts_with('\t');
            let is_word = line
                .trim_start()
                .starts_with(|c: char| c.is_ascii_alphabetic());
            indented && is_word && !is_separator(line) || is_girl_marker(line)
        };
        let front = self.lines.iter().position(in_program).unwrap_or(0);
        let found = self.lines[..front].iter().rposition(|line| {
            line.trim_start().starts_with(|c: char| c.is_ascii_digit())
                && !is_separator(line)
                && (is_girl || Options::parse(line).is_ok())
        });
        let Some(found) = found else {
            if is_girl {
                let message = "a GIRL deck starts with an options card, such as `  1000 PACK`";
                self.remarks.refuse(front + 1, message);
                self.deck.options = Some(Options::default());
            }
            return;
        };
        while self.at < found {
            let line = &self.lines[self.at];
            match cards::comment(line).filter(|_| !is_job_control(line)) {
                Some(comment) => {
                    self.deck.closing_comments.push(comment);
                    self.at += 1;
                }
                None => self.skip(),
            }
        }
        self.at += 1;
        self.deck.options = Some(Options::parse(&self.lines[found]).unwrap_or_else(|why| {
            self.remarks.refuse(found + 1, why);
            Options::default()
        }));
    }

    /// The statement at `at`, without reading on or complaining.
    fn peek(&self, mut at: usize) -> Statement {
        cards::statement(self.lines, &mut at, &mut Remarks::default())
    }

    fn routines(&mut self) {
        let mut girl = self.deck.options.is_some();
        let mut has_main = false;
        let mut comments = std::mem::take(&mut self.deck.closing_comments);
        loop {
            // Look past comments first: a data card may start with C too.
            let is_filler = |line: &&String| cards::comment(line).is_some() && !is_separator(line);
            let next = self.at + self.lines[self.at..].iter().take_while(is_filler).count();
            let line = self.lines.get(next).map(String::as_str);
            let header = line.and_then(|_| starts_routine(&self.peek(next).text));
            let control = line.is_some_and(|line| header.is_none() && is_job_control(line));
            let marker = line.is_some_and(|line| squeezed(line) == "/COMPLETE");
            let program = line.is_some() && (header.is_some() || !has_main || girl);
            let all_comments = self.deck.options.is_none()
                || self.lines[self.at..next].iter().all(|line| {
                    line.chars()
                        .nth(1)
                        .is_none_or(|second| !second.is_alphanumeric())
                });
            if program || (line.is_none() || control) && all_comments {
                for at in self.at..next {
                    self.at = at;
                    if self.deck.routines.is_empty() && control && is_job_control(&self.lines[at]) {
                        self.skip();
                    } else {
                        comments.extend(cards::comment(&self.lines[at]));
                    }
                }
                self.at = next;
            }
            if marker {
                girl = false;
                self.at += 1;
            } else if control && self.at == next && (program || self.precedes_data()) {
                self.skip();
            } else if program {
                has_main |= header.unwrap_or(true);
                self.routine(std::mem::take(&mut comments), girl);
            } else {
                break;
            }
        }
        self.deck.closing_comments = comments;
    }

    /// Whether the card at hand, after the routines, is job control rather than data.
    fn precedes_data(&self) -> bool {
        let line = &self.lines[self.at];
        let starts = [
            "//", "/*", "$ENTRY", "$DATA", "$IBSYS", "$EOF", "$STOP", "@XQT", "@FIN",
        ];
        is_separator(line) || starts.iter().any(|start| line.starts_with(start))
    }

    fn routine(&mut self, mut comments: Vec<String>, girl: bool) {
        let mut statements = Vec::new();
        let first = self.at + 1;
        while let Some(line) = self.lines.get(self.at) {
            if let Some(comment) = cards::comment(line) {
                comments.push(comment);
                self.at += 1;
                continue;
            } else if !statements.is_empty()
                && (line.starts_with('$') || squeezed(line) == "/COMPLETE")
            {
                break;
            }
            let mut statement = cards::statement(self.lines, &mut self.at, self.remarks);
            statement.comments.splice(..0, comments.drain(..));
            let text = squeezed(&statement.text);
            let word = text.split('!').next().unwrap_or_default();
            let named_end = ["ENDPROGRAM", "ENDSUBROUTINE", "ENDFUNCTION"];
            let ends = match statement.girl {
                true => word == "COMPLETE",
                false => word == "END" || named_end.iter().any(|end| word.starts_with(end)),
            };
            if ends {
                let next = self.lines.get(self.at);
                self.at += usize::from(next.is_some_and(|line| squeezed(line) == "GCOMPLETE"));
                statements.push(Statement {
                    text: "END".into(),
                    girl: false,
                    ..statement
                });
                return self.deck.routines.push(Source { statements, girl });
            }
            statements.push(statement);
        }
        let end = if girl { "G COMPLETE" } else { "END" };
        self.remarks.refuse(
            first,
            format!("the routine that starts here has no {end} card"),
        );
        statements.push(Statement {
            card: self.at,
            text: "END".into(),
            ..Statement::default()
        });
        self.deck.routines.push(Source { statements, girl });
    }

    fn data(&mut self) {
        let first = self.at;
        if self.lines[first..]
            .iter()
            .all(|line| line.trim().is_empty())
        {
            return;
        }
        let mut last = self.lines.len();
        loop {
            let filled = self.lines[first..last]
                .iter()
                .rposition(|line| !line.trim().is_empty());
            self.at = first + filled.unwrap_or(0);
            if filled.is_none() || !self.precedes_data() {
                break;
            }
            last = self.at;
            self.skip();
        }
        for at in first..last {
            let line = &self.lines[at];
            if is_separator(line) {
                self.remarks
                    .refuse(at + 1, "only one record of data cards can be ported");
            } else if squeezed(line) == "END" && line.starts_with("      ") {
                let message =
                    "is taken as data, though an END follows; is it a routine's first card?";
                self.remarks.note(first + 1, format!("this card {message}"));
            }
            self.deck.data.push(line.clone());
        }
        self.remarks.note(
            first + 1,
            format!("the cards from here to {last} are the data of unit 5"),
        );
    }
}
