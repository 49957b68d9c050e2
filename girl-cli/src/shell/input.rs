//! Where the shell's lines come from: a person at a terminal, or a pipe.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::{env, fs};

use anyhow::Context;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::completion::Names;
use crate::exit;
use crate::script::{INTERRUPT, Machine, ScriptStore};

const HISTORY_ENTRIES: usize = 2000;

pub enum Typed {
    /// Without its line end. Pasted text may be several lines.
    Line(String),
    /// Ctrl-C
    Cancel,
    End,
}

pub trait Input {
    /// The next line. `goes_on` says that it continues an entry.
    fn line(&mut self, goes_on: bool) -> anyhow::Result<Typed>;

    /// Takes note of a whole entry.
    fn remember(&mut self, _entry: &str) {}
}

#[derive(Default)]
pub struct Pipe(VecDeque<String>);

impl Input for Pipe {
    fn line(&mut self, _: bool) -> anyhow::Result<Typed> {
        if self.0.is_empty() {
            let text = read_some().context("cannot read standard input")?;
            self.0.extend(text.lines().map(str::to_owned));
        }
        Ok(self.0.pop_front().map_or(Typed::End, Typed::Line))
    }
}

/// One line; or all of them in UTF-16, which cannot be cut at a byte.
fn read_some() -> io::Result<String> {
    let (mut input, mut bytes) = (io::stdin().lock(), Vec::new());
    input.read_until(b'\n', &mut bytes)?;
    if bytes.contains(&0) || bytes.starts_with(b"\xFF\xFE") {
        input.read_to_end(&mut bytes)?;
    }
    Ok(girl_text::decode(&bytes)?)
}

pub struct Terminal<'a, 'm, S: ScriptStore> {
    editor: Editor<Names<'a, 'm, S>, FileHistory>,
    history: Option<PathBuf>,
}

impl<'a, 'm, S: ScriptStore> Terminal<'a, 'm, S> {
    pub fn open(machine: &'a RefCell<&'m mut Machine<S>>) -> anyhow::Result<Self> {
        ctrlc::set_handler(|| INTERRUPT.store(true, Ordering::Relaxed))?;
        let config = Config::builder()
            .completion_type(CompletionType::List)
            // Prompts stay on the terminal when the results go to a file.
            .behavior(Behavior::PreferTerm)
            .max_history_size(HISTORY_ENTRIES)?;
        let mut editor = Editor::with_config(config.build())?;
        editor.set_helper(Some(Names(machine)));
        let history = history_file();
        if let Some(file) = &history {
            // There is none the first time.
            let _ = editor.load_history(file);
        }
        exit::tell(concat!(
            "GIRL ",
            env!("CARGO_PKG_VERSION"),
            ". HELP lists the statements, Tab completes, and QUIT or Ctrl-D leaves."
        ));
        Ok(Self { editor, history })
    }
}

impl<S: ScriptStore> Input for Terminal<'_, '_, S> {
    fn line(&mut self, goes_on: bool) -> anyhow::Result<Typed> {
        let line = self
            .editor
            .readline(if goes_on { "  ... " } else { "girl> " });
        // A Ctrl-C that came too late for the last entry must not stop the next.
        INTERRUPT.store(false, Ordering::Relaxed);
        Ok(match line {
            Ok(line) => Typed::Line(line),
            Err(ReadlineError::Interrupted) => Typed::Cancel,
            Err(ReadlineError::Eof) => Typed::End,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                exit::tell("error: that line is not UTF-8");
                Typed::Cancel
            }
            // The session ends as at Ctrl-D, so that its changes are kept.
            Err(error) => {
                exit::tell(format_args!("error: cannot read the terminal: {error}"));
                Typed::End
            }
        })
    }

    fn remember(&mut self, entry: &str) {
        let added = self.editor.add_history_entry(entry.trim_end());
        let (Ok(true), Some(file)) = (added, &self.history) else {
            return;
        };
        let folder = file.parent().map_or(Ok(()), fs::create_dir_all);
        if let Err(error) = folder
            .map_err(ReadlineError::from)
            .and_then(|()| self.editor.append_history(file))
        {
            exit::tell(format_args!(
                "note: cannot keep the history in {}: {error}",
                file.display()
            ));
            self.history = None;
        }
    }
}

fn history_file() -> Option<PathBuf> {
    if let Some(file) = env::var_os("GIRL_HISTORY") {
        return (!file.is_empty()).then(|| file.into());
    }
    let state = env::var_os("XDG_STATE_HOME")
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from);
    Some(
        state
            .or_else(|| Some(env::home_dir()?.join(".local/state")))?
            .join("girl/history"),
    )
}
