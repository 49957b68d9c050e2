//! Cuts a script into statements: `[G] [label] statement`.

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::parse;
use girl_compiler::syntax::Label;

use super::commands::{self, Line};
use super::cursor::Cursor;
use super::links::{Extent, Links};
use super::program::{Action, Instruction, Program};
use super::{ScriptStore, girl};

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
        let end = source[self.at..]
            .find('\n')
            .map_or(source.len(), |length| self.at + length);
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
        let is_girl = eat_mark(words, 'G');
        links.position = instructions.len();
        while let Some((label, span)) = leading_label(words) {
            links.define(&label, span)?;
        }
        if words.is_at_end() {
            return Ok(());
        }
        let start = words.at;
        let action = if is_girl || commands::find::<S>(words.peek_word()).is_none() {
            let statement = girl_statement::<S>(words, links)?;
            (links.may_repeat() || statement.has_transfers()).then(|| statement.into_action())
        } else {
            Some(self::statement(words, links)?)
        };
        let length = words.source[start..words.end].trim_end().len();
        instructions.push(Instruction {
            span: Span::new(start, start + length),
            action,
        });
        Ok(())
    }
}

/// The command or GIRL statement that the rest of a line holds.
pub fn statement<S: ScriptStore>(words: &mut Cursor<'_>, links: &mut Links) -> Result<Action<S>> {
    let first_word = words.peek_word();
    let Some(command) = commands::find::<S>(first_word) else {
        return Ok(girl_statement::<S>(words, links)?.into_action());
    };
    let (whole, keyword) = (Span::new(words.at, words.end), words.take(first_word.len()));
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
        None if whole.end > keyword.end + 1
            && girl::read(words.source, whole, &mut Links::default()).is_ok() =>
        {
            error.help(format!(
                "write `{}`; or, if this line is GIRL, put `G` in column 1",
                command.form
            ))
        }
        None => error.help(format!("write `{}`", command.form)),
    })
}

fn girl_statement<S: ScriptStore>(
    words: &mut Cursor<'_>,
    links: &mut Links,
) -> Result<girl::Statement> {
    let first_word = words.peek_word();
    let span = parse::extent(words.source, words.at).span;
    (words.at, words.end) = (span.end, span.end);
    girl::read(words.source, span, links).map_err(|error| {
        match commands::suggestion::<S>(first_word) {
            Some(question) if first_word != "DEFINE" => error.help(question),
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
    if ahead.peek_word().eq_ignore_ascii_case("REM") {
        return None;
    }
    let (label, span) = ahead.label().ok()?;
    if ahead.eat(":").is_none() && matches!(label, Label::Word(_)) {
        return None;
    }
    *words = ahead;
    Some((label, span))
}
