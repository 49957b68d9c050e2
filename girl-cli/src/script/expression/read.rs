//! Text to an expression, by precedence climbing.

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::parse::MAX_NESTING;

use super::{Expression, Function, Operation, Operator};
use crate::script::cursor::Cursor;
use crate::script::datum::Datum;
use crate::script::ranges::{self, Filled};

const NOT: u8 = 3;
const SUM: u8 = 5;
const SIGN: u8 = 7;
/// Room for the operations of most expressions.
const USUAL_OPERATIONS: usize = 16;

/// Each operator and how tightly it binds. A mark comes before those that it starts with.
const OPERATORS: &[(&str, Operator, u8)] = &[
    ("OR", Operator::Or, 1),
    ("AND", Operator::And, 2),
    ("<>", Operator::NotEqual, 4),
    ("<=", Operator::LessOrEqual, 4),
    (">=", Operator::GreaterOrEqual, 4),
    ("=", Operator::Equal, 4),
    ("#", Operator::NotEqual, 4),
    ("<", Operator::Less, 4),
    (">", Operator::Greater, 4),
    ("+", Operator::Add, 5),
    ("-", Operator::Subtract, 5),
    ("**", Operator::Power, 8),
    ("^", Operator::Power, 8),
    ("*", Operator::Multiply, 6),
    ("/", Operator::Divide, 6),
    ("MOD", Operator::Modulo, 6),
];

impl Expression {
    /// Reads as far as an expression goes.
    pub fn read(words: &mut Cursor<'_>) -> Result<Self> {
        Self::binding(words, 0, 0, true)
    }

    fn binding(
        words: &mut Cursor<'_>,
        loosest: u8,
        depth: usize,
        has_ranges: bool,
    ) -> Result<Self> {
        let mut reader = Reader {
            words,
            operations: Vec::with_capacity(USUAL_OPERATIONS),
            depth,
            has_ranges,
        };
        reader.expression(loosest)?;
        // A copy of the exact size is quicker than shrinking, which leaves the allocator a remainder to keep.
        Ok(Self(reader.operations.drain(..).collect()))
    }

    /// Reads the operand after `value`, or else the sum that a condition compares with.
    pub fn in_range(words: &mut Cursor<'_>, is_operand: bool, depth: usize) -> Result<Self> {
        Self::binding(
            words,
            if is_operand { u8::MAX } else { SUM },
            depth,
            !is_operand,
        )
    }

    /// Reads a number or a string.
    pub fn constant(words: &mut Cursor<'_>) -> Result<Datum> {
        let mut start = *words;
        let read = Self::binding(words, u8::MAX, 0, false)?;
        let constant = match &read.0[..] {
            [(Operation::Constant(datum), _)] => Some(datum.clone()),
            [
                (Operation::Constant(Datum::Value(value)), _),
                (Operation::Negate, _),
            ] => {
                let float = || Datum::float(-value.as_float()?).ok();
                (value.as_int().and_then(i64::checked_neg).map(Datum::from)).or_else(float)
            }
            _ => None,
        };
        constant.ok_or_else(|| start.expected("a number or a \"string\""))
    }

    /// Reads all that stands between a GIRL statement's double quotes, where `J=J+1` assigns and then gives `J`.
    pub fn in_quotes(mut words: Cursor<'_>) -> Result<Self> {
        let mut ahead = words;
        let assigned = ahead.name().ok().filter(|_| ahead.eat("=").is_some());
        if assigned.is_some() {
            words = ahead;
        }
        let Self(operations) = Self::binding(&mut words, 0, 0, false)?;
        if !words.is_at_end() {
            return Err(words.expected("an operator").help(
                "double quotes hold a number or an expression; a text is written `'//like this'`",
            ));
        }
        let assignment = assigned.map(|name| (Operation::Assign(name.text.into()), name.span));
        Ok(Self(operations.into_iter().chain(assignment).collect()))
    }
}

struct Reader<'a, 'b> {
    words: &'b mut Cursor<'a>,
    operations: Vec<(Operation, Span)>,
    depth: usize,
    /// Whether words in a row are a range. In a GIRL statement they are more likely meant as a text.
    has_ranges: bool,
}

impl Reader<'_, '_> {
    /// Reads operands and the operators that bind at least as tightly as `loosest`.
    fn expression(&mut self, loosest: u8) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let here = Span::new(self.words.at, self.words.at);
            return Err(Diagnostic::new(
                here,
                format!("this expression nests more than {MAX_NESTING} deep"),
            )
            .help("give a part of it a name with `LET`"));
        }
        self.operand()?;
        while let Some((operator, binding, span)) = self.operator(loosest) {
            self.expression(binding + 1)?;
            self.operations.push((Operation::Binary(operator), span));
        }
        self.depth -= 1;
        Ok(())
    }

    fn operator(&mut self, loosest: u8) -> Option<(Operator, u8, Span)> {
        let mut ahead = *self.words;
        let first = ahead.rest().bytes().next()?.to_ascii_uppercase();
        let mut candidates = OPERATORS.iter().filter(|it| it.0.as_bytes()[0] == first);
        let found = candidates.find_map(|&(token, operator, binding)| {
            Some((operator, binding, ahead.eat_token(token)?))
        });
        found
            .filter(|&(_, binding, _)| binding >= loosest)
            .inspect(|_| *self.words = ahead)
    }

    fn operand(&mut self) -> Result<()> {
        let operation = if let Some(number) = self.number()? {
            number
        } else if let Some(span) = self.words.eat("-") {
            self.expression(SIGN)?;
            (Operation::Negate, span)
        } else if self.words.eat("+").is_some() {
            return self.expression(SIGN);
        } else if let Some(span) = self.words.eat_keyword("NOT") {
            self.expression(NOT)?;
            (Operation::Not, span)
        } else if self.words.eat("(").is_some() {
            let had_ranges = self.has_ranges;
            self.has_ranges = true;
            self.up_to_parenthesis()?;
            self.has_ranges = had_ranges;
            return Ok(());
        } else if let Some(variable) = self.plain_variable() {
            variable
        } else if let Some(range) = self.range()? {
            range
        } else if let Some((text, span)) = self.words.string()? {
            (Operation::Constant(Datum::Text(text.into())), span)
        } else if self.words.peek_word().is_empty() && !self.words.rest().starts_with(['`', '\\']) {
            return Err(self.words.expected("a number, a name or a \"string\""));
        } else {
            let name = self.words.name()?;
            let span = name.span;
            match self.words.eat("(").map(|_| Function::named(&name.text)) {
                None => (Operation::Variable(name.text.into()), span),
                Some(Some(function)) => {
                    self.up_to_parenthesis()?;
                    (Operation::Call(function), span)
                }
                Some(None) => (Operation::Apply(name.into(), self.arguments()?), span),
            }
        };
        self.operations.push(operation);
        Ok(())
    }

    /// `COUNT` and a range, or a range that cannot be taken for a name. `count` by itself is a name.
    fn range(&mut self) -> Result<Option<(Operation, Span)>> {
        if !self.has_ranges {
            return Ok(None);
        }
        let (start, mut after) = (self.words.at, *self.words);
        let counts = after.eat_keyword("COUNT").is_some() && ranges::ahead(&after).starts_range();
        if counts {
            *self.words = after;
        } else if !ranges::ahead(self.words).is_long_range() {
            return Ok(None);
        }
        let range = Filled::read(self.words, self.depth, |words| words.range())?.into();
        let span = Span::new(
            start,
            start + self.words.source[start..self.words.at].trim_end().len(),
        );
        Ok(Some(match counts {
            true => (Operation::Count(range), span),
            false => (Operation::Range(range), span),
        }))
    }

    /// A word that a mark or the end of the line follows. It is the commonest operand, and can be no range or call.
    fn plain_variable(&mut self) -> Option<(Operation, Span)> {
        let word = self.words.peek_word();
        let mut after = *self.words;
        let span = after.take(word.len());
        let is_mark = |byte| b")+-*/^,<=>".contains(&byte);
        (!word.is_empty() && after.rest().bytes().next().is_none_or(is_mark)).then(|| {
            *self.words = after;
            (Operation::Variable(word.into()), span)
        })
    }

    /// Reads up to the closing parenthesis, and says how many there were.
    fn arguments(&mut self) -> Result<usize> {
        let mut count = 0;
        while self.words.eat(")").is_none() {
            if count > 0 && self.words.eat(",").is_none() {
                return Err(self.words.expected("`,` or `)`"));
            }
            self.expression(0)?;
            count += 1;
        }
        Ok(count)
    }

    fn up_to_parenthesis(&mut self) -> Result<()> {
        self.expression(0)?;
        self.words.expect(")").map(drop)
    }

    fn number(&mut self) -> Result<Option<(Operation, Span)>> {
        // The one integer that has no positive twin to negate.
        if self
            .words
            .rest()
            .strip_prefix('-')
            .is_some_and(|it| it[..number_length(it)].parse() == Ok(i64::MIN.unsigned_abs()))
        {
            let length = 1 + number_length(&self.words.rest()[1..]);
            return Ok(Some((
                Operation::Constant(i64::MIN.into()),
                self.words.take(length),
            )));
        }
        let rest = self.words.rest();
        let digits = &rest[..number_length(rest)];
        if digits.is_empty() {
            return Ok(None);
        }
        let span = self.words.take(digits.len());
        let (datum, kind) = if digits.contains(['.', 'e', 'E']) {
            let float = digits.parse().ok().filter(|float: &f64| float.is_finite());
            (float.and_then(|float| Datum::float(float).ok()), "f64")
        } else {
            (digits.parse::<i64>().ok().map(Datum::from), "i64")
        };
        let datum = datum
            .ok_or_else(|| Diagnostic::new(span, format!("this number does not fit an {kind}")))?;
        Ok(Some((Operation::Constant(datum), span)))
    }
}

/// The bytes in the `12`, `.5`, `3.` or `1.5E-3` that `text` starts with.
fn number_length(text: &str) -> usize {
    let past_digits = |at: usize| at + text[at..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = past_digits(0);
    if text[end..].starts_with('.') {
        end = past_digits(end + 1);
    }
    if matches!(&text[..end], "" | ".") {
        return 0;
    }
    let Some(exponent) = text[end..].strip_prefix(['e', 'E']) else {
        return end;
    };
    let digits = end + 1 + usize::from(exponent.starts_with(['+', '-']));
    if past_digits(digits) > digits {
        past_digits(digits)
    } else {
        end
    }
}
