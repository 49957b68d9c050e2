//! Random statements: paths of every form, broken into suffixes after any token. The compiler says which are whole.

use fastrand::Rng;
use girl_compiler::diagnostic::Span;
use girl_compiler::parse;
use girl_compiler::statement::{Body, Statement};
use girl_compiler::steps::{Action, Step};

type Tokens = Vec<&'static str>;

const SOURCES: &[&str] = &[
    "A", "A", "A", "B", "B", "B", "X", "$", "\"B\"", "\"J+1\"", "'//t'",
];
const LINKS: &[&str] = &["L", "L", "L", "L", "M", "M", "M", "M", "Y"];
const ITEMS: &[&str] = &[
    "A",
    "B",
    "A",
    "B",
    "X",
    "Y",
    "$",
    "\"1\"",
    "\"-2\"",
    "\"2.5\"",
    "\"J\"",
    "'//t'",
    "'/4/a'>b'",
    "*ABS(J)",
];
const COUNTS: &[&str] = &[
    "1",
    "1",
    "2",
    "2",
    "3",
    "0",
    "J",
    "\"-1\"",
    "\"J=3-J\"",
    "\"J+1\"",
    "X",
];
const TRANSFERS: &[&str] = &[
    "/10",
    "//11",
    "/10/DONE",
    "/'X 11",
    "//'Y'X DONE",
    "/V",
    "//V",
];

pub fn random(rng: &mut Rng) -> String {
    let mut writer = Writer(rng);
    loop {
        let path = writer.path();
        if is_whole(&path) {
            let tree = writer.tree(&[], &path, 3).join(" ");
            // A stray `/` of an index makes a transfer of what follows it.
            let is_known = |label: &&str| ["10", "11", "DONE", "V"].contains(label);
            if labels(&tree).is_some_and(|labels| labels.iter().all(is_known)) {
                return tree.replace(", ", if rng.bool() { ", " } else { ",\nG " });
            }
        }
    }
}

/// The labels that a statement jumps to, if it is whole and names only `X` and `Y`.
pub fn labels(text: &str) -> Option<Vec<&str>> {
    let tokens = parse::g_lines(text, Span::new(0, text.len())).ok()?;
    let Body::Steps(steps) = Statement::from_manual_tokens(&tokens).ok()?.body else {
        return None;
    };
    let assigns_other = |step: &Step| matches!(&step.action, Action::Name(_, name) if name.text != "X" && name.text != "Y");
    if steps.steps.iter().any(assigns_other) {
        return None;
    }
    Some(steps.jumps().map(|(_, span)| &text[span.range()]).collect())
}

fn is_whole(tokens: &[&str]) -> bool {
    labels(&tokens.join(" ")).is_some()
}

struct Writer<'a>(&'a mut Rng);

impl Writer<'_> {
    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    fn path(&mut self) -> Tokens {
        let mut path = vec![self.one_of(SOURCES)];
        self.tests(&mut path);
        for _ in 0..self.0.usize(1..3) {
            if self.0.bool() {
                self.insertion(&mut path);
            } else {
                self.retrieval(&mut path);
            }
            self.tests(&mut path);
        }
        path.retain(|token| !token.is_empty());
        path
    }

    fn retrieval(&mut self, path: &mut Tokens) {
        path.extend([
            self.one_of(&["+", "+", "+", "+", "+", "-"]),
            self.one_of(LINKS),
        ]);
        self.tests(path);
        match self.0.u8(..5) {
            0 => path.extend([":", self.one_of(ITEMS)]),
            1 => {}
            _ => self.index(path),
        }
    }

    fn insertion(&mut self, path: &mut Tokens) {
        path.push(self.one_of(LINKS));
        self.tests(path);
        if self.0.u8(..5) == 0 {
            path.extend([":", self.one_of(ITEMS)]);
            self.tests(path);
        }
        match self.0.u8(..8) {
            0 => path.push("-"),
            1..4 => {
                self.index(path);
                self.tests(path);
            }
            _ => {}
        }
        if self.0.u8(..6) == 0 {
            path.extend([
                ";",
                self.one_of(&["1", "5", "9", "J"]),
                ";",
                self.one_of(&["1", "3", "\"J+1\""]),
            ]);
        }
        path.push(self.one_of(ITEMS));
    }

    fn index(&mut self, path: &mut Tokens) {
        path.extend([self.one_of(&["", "", "+", "-", "-"]), "."]);
        let mut marks = [
            self.one_of(&["", "", "+", "-"]),
            self.one_of(&["", "", "", "=", "/", "."]),
        ];
        self.0.shuffle(&mut marks);
        path.extend(marks);
        if self.0.u8(..4) == 0 {
            path.extend([":", self.one_of(ITEMS)]);
        } else {
            path.push(self.one_of(COUNTS));
        }
    }

    fn tests(&mut self, path: &mut Tokens) {
        while self.0.u8(..3) == 0 {
            match self.0.u8(..8) {
                0..3 => path.extend(["'", self.one_of(&["X", "X", "Y"])]),
                3..5 => path.extend([self.one_of(&["=", "#"]), self.one_of(ITEMS)]),
                5 => path.push("?"),
                _ => path.push(self.one_of(TRANSFERS)),
            }
        }
    }

    /// `rest`, which is whole after `prefix`, perhaps broken into suffixes.
    fn tree(&mut self, prefix: &[&'static str], rest: &[&'static str], depth: usize) -> Tokens {
        if depth == 0 || rest.len() < 2 || self.0.usize(..4) >= depth {
            return rest.to_vec();
        }
        let (stem, first) = rest.split_at(self.0.usize(1..rest.len()));
        let prefix = [prefix, stem].concat();
        let mut tree = [stem, &["("], &self.tree(&prefix, first, depth - 1)].concat();
        let mut wanted = self.0.usize(1..3);
        for _ in 0..30 {
            let other = self.path();
            let suffix = &other[self.0.usize(1..other.len())..];
            if wanted > 0 && is_whole(&[&prefix, suffix].concat()) {
                tree.push(",");
                tree.extend(self.tree(&prefix, suffix, depth - 1));
                wanted -= 1;
            }
        }
        tree.push(")");
        tree
    }
}
