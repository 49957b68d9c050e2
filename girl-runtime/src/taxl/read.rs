//! Text to ranges and commands. Nothing in them nests, so nothing here recurses.

use std::cmp::Ordering;

use super::command::Command;
use super::error::{Error, Result};
use super::label::{self, Item, Label, Word};
use super::range::{Chain, Comparison, Condition, Range, Term, Test};

/// The report's table 2, less the names of primitives, which only the start of a line needs.
const RESERVED: [&str; 17] = [
    "above", "and", "as", "before", "below", "count", "from", "into", "is", "just", "not", "only",
    "or", "to", "value", "wherever", "within",
];
/// What else ends a range that stands in an expression.
const HOST_WORDS: [&str; 4] = ["then", "goto", "step", "mod"];
const HOST_MARKS: &str = "+-*/^(),#`";

type Holds = fn(Ordering) -> bool;

/// A mark comes before those that it starts with.
const RELATIONS: [(&str, Holds); 9] = [
    ("<=", Ordering::is_le),
    (">=", Ordering::is_ge),
    ("<>", Ordering::is_ne),
    ("≤", Ordering::is_le),
    ("≥", Ordering::is_ge),
    ("≠", Ordering::is_ne),
    ("<", Ordering::is_lt),
    (">", Ordering::is_gt),
    ("=", Ordering::is_eq),
];

/// A language whose expressions can stand in a range.
pub trait Host {
    /// Reads one operand at byte `at`, or else a whole sum, and gives its end. Each is the next hole of the context.
    fn expression(&mut self, at: usize, is_operand: bool) -> Option<usize>;
}

/// A place in a command, which ends where the text does.
#[doc(hidden)]
pub struct Words<'a> {
    text: &'a str,
    pub at: usize,
    host: Option<&'a mut dyn Host>,
    holes: usize,
    /// Whether operators end a label.
    pub in_expression: bool,
}

#[doc(hidden)]
impl<'a> Words<'a> {
    pub fn new(text: &'a str, at: usize, host: Option<&'a mut dyn Host>) -> Self {
        Self {
            text,
            at,
            host,
            holes: 0,
            in_expression: false,
        }
    }

    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    /// The unquoted word that is next, or the empty string.
    fn peek(&mut self) -> &'a str {
        let ends = |c: char| {
            c.is_whitespace()
                || "\"<>=≤≥≠".contains(c)
                || (self.in_expression && HOST_MARKS.contains(c))
        };
        let rest = self.text[self.at..].trim_start();
        let length = rest.find(ends).unwrap_or(rest.len());
        &self.rest()[..length]
    }

    fn eat(&mut self, keyword: &str) -> bool {
        let is_next = self.peek().eq_ignore_ascii_case(keyword);
        self.at += if is_next { keyword.len() } else { 0 };
        is_next
    }

    /// Passes over all of these words, or none.
    fn eat_all(&mut self, keywords: &[&str]) -> bool {
        let start = self.at;
        let are_next = keywords.iter().all(|keyword| self.eat(keyword));
        if !are_next {
            self.at = start;
        }
        are_next
    }

    fn expect(&mut self, keyword: &str) -> Result<()> {
        match self.eat(keyword) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{keyword}`"))),
        }
    }

    fn is_reserved(&self, word: &str) -> bool {
        let is = |known: &&str| known.eq_ignore_ascii_case(word);
        RESERVED.iter().any(is) || (self.in_expression && HOST_WORDS.iter().any(is))
    }

    fn expected(&mut self, what: &str) -> Error {
        let (word, rest) = (self.peek(), self.rest());
        let found = &rest[..word
            .len()
            .max(rest.chars().next().map_or(0, char::len_utf8))];
        let message = if found.is_empty() {
            format!("expected {what}, and found nothing more")
        } else if self.is_reserved(word) {
            format!("expected {what}, and found `{found}`, which is a label only in double quotes")
        } else {
            format!("expected {what}, and found `{found}`")
        };
        Error::Syntax {
            place: self.at..self.at + found.len(),
            message,
        }
    }

    pub fn end(&mut self) -> Result<()> {
        match self.rest() {
            "" => Ok(()),
            _ => Err(self.expected("the end of the line")),
        }
    }

    /// Whether a range starts here. It reads nothing.
    pub fn starts_range(&mut self) -> bool {
        let word = self.peek();
        let starts = ["just", "value"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(word));
        starts || self.rest().starts_with('"') || !(word.is_empty() || self.is_reserved(word))
    }

    /// Whether what is here is more than one plain word, and so can only be a range. It reads nothing.
    pub fn is_long_range(&mut self) -> bool {
        let (word, start) = (self.peek(), self.at);
        let mut length = word.len();
        if let Some(quoted) = self.rest().strip_prefix('"') {
            length = quoted.find('"').map_or(0, |end| end + 2);
        }
        self.at += length;
        let has_more = !word.is_empty() && self.starts_range();
        let is_long = has_more || self.context().is_some() || self.eat("wherever");
        self.at = start;
        length > 0 && is_long
    }

    fn hole(&mut self, is_operand: bool) -> Result<Word> {
        self.rest();
        let at = self.at;
        match (self.host.as_mut()).and_then(|host| host.expression(at, is_operand)) {
            Some(end) => self.at = end,
            None if is_operand => return Err(self.expected("a variable of a script")),
            None => return Err(self.expected("a number")),
        }
        self.holes += 1;
        Ok(Word::Hole(self.holes - 1))
    }

    /// What stands between double quotes, where two of them are one.
    fn quoted(&mut self) -> Result<String> {
        let (rest, mut length) = (self.rest(), 0);
        while let Some(piece) = rest[length..].strip_prefix('"') {
            length += 2 + piece.find('"').ok_or_else(|| Error::Syntax {
                place: self.at..self.at + 1,
                message: "this \" is not closed on its line".to_owned(),
            })?;
        }
        self.at += length;
        Ok(rest[1..length - 1].replace("\"\"", "\""))
    }

    /// The labels that a range starts with.
    pub fn control_item(&mut self) -> Result<Item> {
        Ok(self.term()?.item)
    }

    fn item(&mut self) -> Result<Item> {
        let mut words = Vec::new();
        loop {
            let word = self.peek();
            if self.rest().starts_with('"') {
                words.extend(label::split(&self.quoted()?).map(Word::Label));
            } else if self.eat("value") {
                words.push(self.hole(true)?);
            } else if !word.is_empty() && !self.is_reserved(word) {
                self.at += word.len();
                words.push(Word::Label(Label::new(word)));
            } else if words.is_empty() {
                return Err(self.expected("a label"));
            } else {
                return Ok(Item(words));
            }
        }
    }

    fn term(&mut self) -> Result<Term> {
        Ok(Term {
            is_exact: self.eat("just"),
            item: self.item()?,
        })
    }

    /// `within` or `not within`
    fn context(&mut self) -> Option<bool> {
        match self.eat("within") {
            true => Some(true),
            false => self.eat_all(&["not", "within"]).then_some(false),
        }
    }

    fn chain(&mut self, first: Term) -> Result<Chain> {
        let mut contexts = Vec::new();
        while let Some(is_within) = self.context() {
            contexts.push((is_within, self.term()?));
        }
        let is_bounded = self.eat("below") || self.eat("above") || self.eat_all(&["not", "below"]);
        Ok(Chain {
            first,
            contexts,
            barrier: is_bounded.then(|| self.term()).transpose()?,
        })
    }

    pub fn range(&mut self) -> Result<Range> {
        let text = self.rest();
        let first = self.term()?;
        let (chain, mut alternatives) = (self.chain(first)?, Vec::new());
        let mut goes_on = self.eat("wherever");
        while goes_on {
            let mut conditions = vec![self.condition()?];
            while self.eat("and") {
                conditions.push(self.condition()?);
            }
            alternatives.push(conditions);
            goes_on = self.eat("or");
        }
        Ok(Range {
            text: text[..text.len() - self.rest().len()].trim_end().to_owned(),
            chain,
            alternatives,
        })
    }

    fn condition(&mut self) -> Result<Condition> {
        let (counts, first) = (self.eat("count"), self.term()?);
        let has_verb = self.eat("is");
        let is_denied = has_verb && self.eat("not");
        if has_verb && !self.peek().eq_ignore_ascii_case("within") {
            return Err(self.expected("`within`"));
        }
        let chain = self.chain(first)?;
        let test = match (counts, self.comparison()?) {
            (true, Some(comparison)) => Test::Count(comparison),
            (true, None) => return Err(self.expected("one of `= <> < <= > >=`")),
            (false, Some(comparison)) => Test::Value(comparison),
            (false, None) => Test::Exists,
        };
        Ok(Condition {
            is_denied,
            chain,
            test,
        })
    }

    fn comparison(&mut self) -> Result<Option<Comparison>> {
        let rest = self.rest();
        let Some(&(mark, holds)) = RELATIONS.iter().find(|(mark, _)| rest.starts_with(mark)) else {
            return Ok(None);
        };
        self.at += mark.len();
        let word = self.peek();
        // The host reads plain numbers itself, since a sum may follow.
        let is_ours = self.host.is_none() || word.parse::<f64>().is_err();
        let bound = if is_ours && label::number(word).is_some() {
            self.at += word.len();
            Word::Label(Label::new(word))
        } else {
            self.eat("value");
            self.hole(false)?
        };
        Ok(Some(Comparison { holds, bound }))
    }

    fn range_after(&mut self, keyword: &str) -> Result<Option<Range>> {
        self.eat(keyword).then(|| self.range()).transpose()
    }

    fn range_before(&mut self, keyword: &str) -> Result<Range> {
        let range = self.range()?;
        self.expect(keyword)?;
        Ok(range)
    }

    pub fn command(&mut self) -> Result<Command> {
        Ok(if self.eat("create") {
            let mut items = vec![self.item()?];
            while self.eat("and") {
                items.push(self.item()?);
            }
            Command::Create(items)
        } else if self.eat("label") {
            let (range, item) = (self.range_before("as")?, self.item()?);
            let before = self.eat("before").then(|| self.item()).transpose()?;
            Command::Label(range, item, before)
        } else if self.eat("unlabel") {
            Command::Unlabel(self.range_before("as")?, self.item()?)
        } else if self.eat("count") {
            Command::Count(self.range()?)
        } else if self.eat("write") {
            Command::Write(self.eat("only"), self.range()?)
        } else if self.eat("put") {
            Command::Put(self.range_before("into")?, self.range()?)
        } else if self.eat("copy") {
            Command::Copy(self.eat("only"), self.range()?, self.range_after("to")?)
        } else if self.eat("sever") {
            Command::Sever(self.range()?, self.range_after("from")?)
        } else if self.eat("delete") {
            Command::Delete(self.range()?, self.range_after("from")?)
        } else if self.eat("save") {
            Command::Save(self.range()?)
        } else if self.eat("restore") {
            Command::Restore(self.term()?, self.range_after("to")?)
        } else {
            return Err(self.expected("a primitive, such as `CREATE` or `WRITE`"));
        })
    }
}
