//! Makes random programs, each as a script and as Rust. `GIRL_SEED` picks other ones, and `GIRL_PROGRAMS` more.

mod statements;

use std::path::Path;
use std::{env, fs};

use fastrand::Rng;

/// The integer in an environment variable, or `default`.
fn setting(name: &str, default: usize) -> usize {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |it| it.parse().expect("an integer"))
}

/// The same program for both hosts.
#[derive(Default)]
struct Program {
    script: String,
    grs: String,
}

impl Program {
    fn girl(&mut self, statement: &str) {
        let line = format!("G {statement}\n");
        self.host(&line, &line);
    }

    fn host(&mut self, basic: &str, rust: &str) {
        self.script += basic;
        self.grs += rust;
    }

    fn say(&mut self, words: &str) {
        self.host(
            &format!("PRINT \"{words}\"\n"),
            &format!("say(out, \"{words}\");\n"),
        );
    }

    /// Makes it one entry of the shell, so that it can have labels.
    fn as_one_entry(&mut self) {
        self.script = format!("FOR ONCE = 1 TO 1\n{}NEXT\n", self.script);
    }
}

fn one_statement(rng: &mut Rng) -> Program {
    let (statement, mut program) = (statements::random(rng), Program::default());
    if statements::labels(&statement).is_some_and(|labels| labels.is_empty()) {
        let rust = format!("let result = girl!<{statement}>;\nsay_result(out, g, result);\n");
        program.host(&format!("G {statement}\n"), &rust);
        return program;
    }
    program.girl(&statement);
    program.say("ran on");
    for label in ["10", "11", "DONE:"] {
        program.girl(label);
        program.say(label);
    }
    program.as_one_entry();
    program
}

/// Jumps in every direction, some from within Rust blocks. `BITS` decides them, and the program ends when it does.
fn tangle(rng: &mut Rng) -> Program {
    let (length, mut program) = (rng.usize(2..9), Program::default());
    program.host("LET T = 0\n", "let mut T = 0;\n");
    for position in 0..length {
        program.girl(&position.to_string());
        program.say(&format!("at {position}"));
        let (one, other) = (rng.usize(..length), rng.usize(..length));
        let transfer = [
            format!("/{one}"),
            format!("//{one}"),
            format!("/{one}/{other}"),
            String::new(),
        ];
        let blocks = [
            ("", ""),
            ("let _local = 1;\n", ""),
            ("if T >= 0 {\n", "}\n"),
            ("loop {\n", "break;\n}\n"),
        ];
        let (before, after) = blocks[rng.usize(..blocks.len())];
        program.host("", before);
        program.girl(&format!(
            "BITS+L.\"T=T+1\"/END=A{}",
            transfer[rng.usize(..transfer.len())]
        ));
        program.host("", after);
    }
    program.girl("END:");
    program.as_one_entry();
    program
}

fn main() {
    girl_build::Options::new().comments(true).preprocess("src");
    let mut rng = Rng::with_seed(setting("GIRL_SEED", 1973) as u64);
    let mut grs = "G EXECUTE TRY g\nconst PROGRAMS: &[Program] = &[\n".to_owned();
    for number in 0..setting("GIRL_PROGRAMS", 80) {
        let Program { script, grs: body } = if number % 10 != 0 {
            one_statement(&mut rng)
        } else {
            tangle(&mut rng)
        };
        // In a closure, so that what was assigned before a fault outlives it.
        grs += &format!(
            "({script:?}, |g, [A, B, L, M, BITS], state, out| {{
                let State {{ mut X, mut Y, mut J, V }} = *state;
                let ended = (|| {{\n{body}Ok(()) }})();
                *state = State {{ X, Y, J, V }};
                ended
            }}),\n"
        );
    }
    grs += "];\n";
    let rust = girl_build::Options::new().expand(&grs).unwrap();
    fs::write(
        Path::new(&env::var("OUT_DIR").unwrap()).join("random.rs"),
        rust,
    )
    .unwrap();
}
