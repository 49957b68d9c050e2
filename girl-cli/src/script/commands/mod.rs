//! The host's commands. Each has a function that reads its line and gives what it does, and a row in [`table`].

mod assign;
mod control;
mod data;
mod dump;
mod help;
mod loops;
mod matrices;
mod patterns;
mod print;
mod remove;
mod taxl;

use girl_compiler::diagnostic::{Result, Span};

use super::ScriptStore;
use super::cursor::Cursor;
use super::expression::Expression;
use super::links::{Links, Target};
use super::program::Action;
use super::suggest::Nearest;

pub struct Command<S: ScriptStore> {
    /// In capitals. It matches in any letter case.
    pub name: &'static str,
    /// How it is written, for `HELP` and for errors.
    pub form: &'static str,
    pub purpose: &'static str,
    /// Reads what follows the name. Whatever it leaves on the line is an error.
    pub read: fn(&mut Line<'_, '_>) -> Result<Action<S>>,
}

/// Every command, in the order that `HELP` lists them.
#[rustfmt::skip]
pub fn table<S: ScriptStore>() -> &'static [Command<S>] {
    const { &[
        Command { name: "PRINT", form: "PRINT e, e", purpose: "prints values, with one blank between", read: print::read },
        Command { name: "DUMP", form: "DUMP", purpose: "prints every list of the graph", read: dump::read },
        Command { name: remove::NAME, form: "REMOVE A, B", purpose: "removes nodes, with every list, item and attribute that names one", read: remove::read },
        Command { name: "MATCH", form: "MATCH ?x link ?y, ...", purpose: "prints each binding of a pattern; /F/S tests for one", read: patterns::read_match },
        Command { name: "EXPLAIN", form: "EXPLAIN ?x link ?y, ...", purpose: "prints the steps that MATCH would take", read: patterns::read_explain },
        Command { name: "AFFIRM", form: "AFFIRM s r [s r o]", purpose: "makes a triple true, and those nested in it", read: patterns::read_affirm },
        Command { name: "DENY", form: "DENY s r o", purpose: "makes a triple false", read: patterns::read_deny },
        Command { name: "QUESTION", form: "QUESTION s r o", purpose: "makes a triple unknown", read: patterns::read_question },
        Command { name: "PIRL", form: "PIRL statement", purpose: "works on whole lists and patterns; prints what only asks", read: patterns::read_pirl },
        Command { name: "CREATE", form: "CREATE labels [and labels]", purpose: "makes roots of a hierarchy", read: taxl::read },
        Command { name: "PUT", form: "PUT range into range", purpose: "makes sons; creates the first if it is only labels, and missing", read: taxl::read },
        Command { name: "WRITE", form: "WRITE [only] range", purpose: "prints the nodes as an outline", read: taxl::read },
        Command { name: "COUNT", form: "COUNT range", purpose: "prints how many nodes there are", read: taxl::read },
        Command { name: "LABEL", form: "LABEL range as labels [before label]", purpose: "adds labels", read: taxl::read },
        Command { name: "UNLABEL", form: "UNLABEL range as labels", purpose: "removes labels", read: taxl::read },
        Command { name: "COPY", form: "COPY [only] range [to range]", purpose: "copies nodes with their subtrees", read: taxl::read },
        Command { name: "SEVER", form: "SEVER range [from range]", purpose: "cuts the arcs above nodes", read: taxl::read },
        Command { name: "DELETE", form: "DELETE range [from range]", purpose: "severs, and erases what has lost its last father", read: taxl::read },
        Command { name: "SAVE", form: "SAVE range", purpose: "puts subtrees aside, where no range sees them", read: taxl::read },
        Command { name: "RESTORE", form: "RESTORE [labels [to range]]", purpose: "brings saved subtrees back; alone, starts the DATA again", read: taxl::read_restore },
        Command { name: "LET", form: "LET V = e", purpose: "assigns a variable, or a cell as in LET SEQ(e) = e", read: assign::read },
        Command { name: "IF", form: "IF e = e THEN L", purpose: "jumps, or runs the statement after THEN; also <> < <= > >=", read: control::read_if },
        Command { name: "GOTO", form: "GOTO L", purpose: "jumps to a label", read: control::read_goto },
        Command { name: "GO", form: "GO TO L", purpose: "the same as GOTO", read: control::read_go },
        Command { name: "GOSUB", form: "GOSUB L", purpose: "jumps to a subroutine", read: control::read_gosub },
        Command { name: "RETURN", form: "RETURN", purpose: "goes back to after the last GOSUB", read: control::read_return },
        Command { name: "FOREACH", form: "FOREACH range", purpose: "repeats for each node, which the range's first labels then name", read: taxl::read_foreach },
        Command { name: "FOR", form: "FOR V = e TO e [STEP e]", purpose: "repeats the lines up to its NEXT", read: loops::read_for },
        Command { name: "NEXT", form: "NEXT [V]", purpose: "ends a loop", read: loops::read_next },
        Command { name: "DATA", form: "DATA 1, -2.5, \"text\"", purpose: "holds values for READ", read: data::read_data },
        Command { name: "READ", form: "READ V, A(e)", purpose: "assigns the next values of the DATA", read: data::read },
        Command { name: "DEF", form: "DEF F(X, Y) = e", purpose: "makes a function, which GIRL calls as *F(...)", read: assign::read_def },
        Command { name: "DIM", form: "DIM A(e), B(e, e)", purpose: "makes arrays of zeros, which count from 1", read: assign::read_dim },
        Command { name: "MAT", form: "MAT A = B * C", purpose: "also + -, (e) * B, ZER, CON, IDN, TRN(B), INV(B); MAT READ A; MAT PRINT A", read: matrices::read },
        Command { name: "STOP", form: "STOP", purpose: "ends the script", read: control::read_stop },
        Command { name: "END", form: "END", purpose: "the same as STOP", read: control::read_stop },
        Command { name: "REM", form: "REM ...", purpose: "a remark", read: control::read_remark },
        Command { name: "HELP", form: "HELP [command]", purpose: "explains the commands and GIRL's forms", read: help::read },
    ] }
}

pub fn find<S: ScriptStore>(word: &str) -> Option<&'static Command<S>> {
    let first = word.bytes().next()?.to_ascii_uppercase();
    let mut candidates = table().iter().filter(|it| it.name.as_bytes()[0] == first);
    candidates.find(|command| command.name.eq_ignore_ascii_case(word))
}

/// The command that the rest of a line is, if it is one.
pub fn starting<S: ScriptStore>(mut words: Cursor<'_>) -> Option<&'static Command<S>> {
    find(words.peek_word()).filter(|it| it.name != remove::NAME || remove::is_command(words))
}

/// A question, if `word` looks like a misspelt command.
pub fn suggestion<S: ScriptStore>(word: &str) -> Option<String> {
    let mut nearest = Nearest::to(word);
    nearest.offer("DEFINE");
    table::<S>()
        .iter()
        .for_each(|command| nearest.offer(command.name));
    nearest
        .word()
        .filter(|name| name != word)
        .map(|name| format!("did you mean the command `{name}`?"))
}

/// A command's line, while it is read.
pub struct Line<'a, 'b> {
    pub words: &'b mut Cursor<'a>,
    pub links: &'b mut Links,
    /// Where the command's name is.
    pub keyword: Span,
}

impl Line<'_, '_> {
    pub fn expression(&mut self) -> Result<Expression> {
        let expression = Expression::read(self.words)?;
        self.links.declared.used.extend(expression.applied());
        Ok(expression)
    }

    /// Reads one or more of something, with commas between.
    pub fn list<T>(&mut self, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.words.eat(",").is_some() {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// Reads a label to jump to.
    pub fn target(&mut self) -> Result<Target> {
        let (label, span) = self.words.label()?;
        Ok(self.links.target(label, span))
    }
}

#[cfg(test)]
mod tests {
    /// The page promises that no other word will start a command.
    #[test]
    fn the_command_words_are_those_of_the_manual_page() {
        let page = include_str!("../../../../docs/scripts.md");
        let (_, section) = page.split_once("### Command words\n\n").unwrap();
        let (list, _) = section.split_once("\n\n").unwrap();
        let listed = list.split_whitespace().map(|word| word.trim_matches('`'));
        let table = super::table::<girl_runtime::Memory>();
        let mut words = Vec::from_iter(table.iter().map(|command| command.name));
        words.retain(|&word| word != super::remove::NAME);
        words.sort_unstable();
        assert_eq!(words, Vec::from_iter(listed));
    }
}
