//! The `girl` command, run as a user runs it.

mod against_compiled;
mod attributes;
mod basic;
mod expand;
mod files;
mod folder;
mod frame;
mod joins_on_redis;
mod limits;
mod on_redis;
mod pages;
mod patterns;
mod removal;
mod safekeeping;
mod scripts;
#[cfg(target_os = "linux")]
mod shared_folder;
mod shell;
mod stores;
mod taxl;
mod with_and_use;

use std::io::Write;
use std::process::{Command, Stdio};

/// How one run ended.
struct Ran {
    code: Option<i32>,
    out: String,
    err: String,
}

fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_girl"));
    command
        .env_remove("CLICOLOR_FORCE")
        .env_remove("GIRL_REDIS_PASSWORD")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// Runs `girl` with `input` on its standard input.
fn girl(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    finish(command().args(arguments), input)
}

fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // It may end without reading.
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        code: output.status.code(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

impl Ran {
    /// What it printed, given that all went well.
    #[track_caller]
    fn output(self) -> String {
        assert_eq!((self.code, self.err.as_str()), (Some(0), ""));
        self.out
    }

    /// Checks that it ended with 1, and that each of `parts` is in its messages.
    #[track_caller]
    fn fails_with(self, parts: &[&str]) -> Self {
        assert_eq!(self.code, Some(1), "{}", self.err);
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err);
        }
        self
    }
}
