//! Cuts a script into statements: `[G] [label] statement`.

use std::borrow::Cow;
use std::cell::OnceCell;

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::parse::{self, Templates};
use girl_compiler::statement;
use girl_compiler::syntax::Label;

use super::ScriptStore;
use super::commands::{self, Command, Line};
use super::cursor::Cursor;
use super::girl::{self, Statement};
use super::links::{Extent, Links};
use super::program::{Action, Instruction, Program};

/// Past this many errors the file is most likely no script at all.
const MAX_ERRORS: usize = 20;

/// A statement that the shell has had only a part of.
struct Unfinished {
    /// Where that part ends.
    end: usize,
    length: usize,
    in_parentheses: bool,
}

impl Unfinished {
    /// Takes in the line that `source` has gained, if that cannot end the statement. To read it all again after
    /// each line would take quadratic time.
    fn absorbs(&mut self, source: &str) -> bool {
        let line = parse::extent(source, self.end);
        self.in_parentheses |= line.unfinished;
        self.length += line.length + "\n".len();
        self.end = source.len();
        (self.in_parentheses || source.ends_with(",\n"))
            && !line.malformed
            && line.span.end + 1 >= source.len()
            && self.length <= parse::MAX_LENGTH
    }
}

pub struct Reader<S: ScriptStore> {
    /// The start of the next line.
    at: usize,
    program: Program<S>,
    errors: Vec<Diagnostic>,
    unfinished: Option<Unfinished>,
    templates: Templates,
}

impl<S: ScriptStore> Reader<S> {
    pub fn new(at: usize) -> Self {
        Self {
            at,
            program: Program {
                instructions: Vec::new(),
                links: Links::default(),
            },
            errors: Vec::new(),
            unfinished: None,
            templates: Templates::default(),
        }
    }

    /// For an entry of the shell, which may use the functions and arrays of earlier ones.
    pub fn for_shell(at: usize) -> Self {
        let mut reader = Self::new(at);
        reader.program.links.extent = Extent::Entry;
        reader
    }

    /// For checking a line of the shell's program, whose labels and loops may be on other lines.
    pub fn for_one_line(at: usize) -> Self {
        let mut reader = Self::new(at);
        reader.program.links.extent = Extent::Line;
        reader
    }

    /// Reads on to the end of `source`, and finishes.
    pub fn finish_with(mut self, source: &str) -> std::result::Result<Program<S>, Vec<Diagnostic>> {
        while self.at < source.len() && self.errors.len() < MAX_ERRORS {
            self.read_line(source, self.at);
        }
        self.finish()
    }

    /// Reads the one statement that starts at `at`.
    pub fn read_line(&mut self, source: &str, at: usize) {
        self.at = at;
        let error = self.next_line(source).err();
        self.errors
            .extend(error.filter(|_| self.errors.len() < MAX_ERRORS));
    }

    fn next_line(&mut self, source: &str) -> Result<()> {
        let length = memchr::memchr(b'\n', &source.as_bytes()[self.at..]);
        let end = length.map_or(source.len(), |length| self.at + length);
        let mut words = Cursor::new(source, Span::new(self.at, end));
        let read = self.line(&mut words);
        self.at = words.end + 1;
        read
    }

    /// For the shell: reads the lines that `source` has gained, and says whether a parenthesis or a loop is still
    /// open. It keeps nothing else, so it is of no use to [`finish`](Self::finish) afterwards.
    pub fn wants_more(&mut self, source: &str) -> bool {
        self.unfinished.take_if(|it| !it.absorbs(source));
        if self.unfinished.is_some() {
            return true;
        }
        while self.at < source.len() {
            let start = self.at;
            self.program.links.forget_labels();
            // An open parenthesis takes the last line end into its statement.
            if self.next_line(source).is_err() && self.at > source.len() {
                self.at = start;
                let first = parse::extent(source, start);
                self.unfinished = Some(Unfinished {
                    end: source.len(),
                    length: first.length,
                    in_parentheses: first.unfinished,
                });
                return true;
            }
        }
        self.program.links.has_open_loop()
    }

    pub fn finish(mut self) -> std::result::Result<Program<S>, Vec<Diagnostic>> {
        // The labels and loops after the last error that was read are not known.
        let room = MAX_ERRORS - self.errors.len();
        self.errors.extend(self.program.links.errors().take(room));
        self.errors.sort_by_key(|error| error.span.start);
        if self.errors.is_empty() {
            Ok(self.program)
        } else {
            Err(self.errors)
        }
    }

    /// Reads the statement that starts on this line, and moves the end of `words` to that of its last line.
    fn line(&mut self, words: &mut Cursor<'_>) -> Result<()> {
        let Program {
            instructions,
            links,
        } = &mut self.program;
        if words.at == 0 && words.source.starts_with("#!") {
            return Ok(());
        }
        parse::check_length(words.source, Span::new(words.at, words.end))?;
        let is_marked = eat_mark(words, 'G');
        links.position = instructions.len();
        while let Some((label, span)) = leading_label(words) {
            links.define(&label, span)?;
        }
        if words.is_at_end() {
            return Ok(());
        }
        let (start, first_target) = (words.at, links.next_target());
        let command = commands::starting::<S>(*words).filter(|_| !is_marked);
        let action = match command {
            Some(command) => read_command(command, words, links)?.into(),
            None => {
                let line = Span::new(start, words.end);
                let known = self.templates.statement(words.source, line);
                girl_statement::<S>(known, words, links)?;
                OnceCell::new()
            }
        };
        let length = words.source[start..words.end].trim_end().len();
        instructions.push(Instruction {
            span: Span::new(start, start + length),
            action,
            first_target,
        });
        Ok(())
    }
}

/// The command or GIRL statement that the rest of a line holds.
pub fn statement<S: ScriptStore>(words: &mut Cursor<'_>, links: &mut Links) -> Result<Action<S>> {
    match commands::starting::<S>(*words) {
        Some(command) => read_command(command, words, links),
        None => Ok(girl_statement::<S>(None, words, links)?.into_action()),
    }
}

fn read_command<S: ScriptStore>(
    command: &Command<S>,
    words: &mut Cursor<'_>,
    links: &mut Links,
) -> Result<Action<S>> {
    let whole = Span::new(words.at, words.end);
    let keyword = words.take(command.name.len());
    let action = (command.read)(&mut Line {
        words,
        links,
        keyword,
    });
    let action = action.and_then(|action| {
        if words.is_at_end() {
            Ok(action)
        } else {
            Err(words.expected("the end of the line"))
        }
    });
    action.map_err(|error| match error.help {
        Some(_) => error,
        None if whole.end > keyword.end + 1 && is_girl(words.source, whole) => error.help(format!(
            "write `{}`; or, if this line is GIRL, put `G` in column 1",
            command.form
        )),
        None => error.help(format!("write `{}`", command.form)),
    })
}

fn is_girl(source: &str, span: Span) -> bool {
    girl::parse(source, span)
        .and_then(|parsed| Statement::linked(source, Cow::Owned(parsed), &mut Links::default()))
        .is_ok()
}

/// Reads a GIRL statement, which is `known` if a template gave it for the rest of the line.
fn girl_statement<'a, S: ScriptStore>(
    known: Option<Cow<'a, statement::Statement>>,
    words: &mut Cursor<'_>,
    links: &mut Links,
) -> Result<Statement<'a>> {
    let (source, mut start) = (words.source, *words);
    let parsed = match known {
        Some(known) => Ok(known),
        None => {
            let span = parse::extent(source, words.at).span;
            words.end = span.end;
            girl::parse(source, span).map(Cow::Owned)
        }
    };
    words.at = words.end;
    let statement = parsed.and_then(|parsed| Statement::linked(source, parsed, links));
    statement.map_err(|error| {
        let first_word = start.peek_word();
        match commands::suggestion::<S>(first_word) {
            Some(question) if !["DEFINE", "USE"].contains(&first_word) => error.help(question),
            _ => error,
        }
    })
}

/// Passes over `mark`, if it stands by itself in column 1.
fn eat_mark(words: &mut Cursor<'_>, mark: char) -> bool {
    let after = words.source[words.at..words.end].strip_prefix(mark);
    let marked = after.is_some_and(|after| after.chars().next().is_none_or(char::is_whitespace));
    words.at += usize::from(marked);
    marked
}

/// Passes over `400`, `400:` or `AGAIN:`.
fn leading_label(words: &mut Cursor<'_>) -> Option<(Label, Span)> {
    let mut ahead = *words;
    let word = ahead.peek_word();
    let is_label = match ahead.rest()[word.len()..].trim_start() {
        after if word.is_empty() => after.starts_with(|first: char| first.is_ascii_digit()),
        after => after.starts_with(':') && !word.eq_ignore_ascii_case("REM"),
    };
    let label = is_label.then(|| ahead.label())?.ok()?;
    ahead.eat(":");
    *words = ahead;
    Some(label)
}
