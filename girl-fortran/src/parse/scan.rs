//! A statement without its blanks, which mean nothing outside a Hollerith constant.

use super::Parsed;

/// Stands for a Hollerith or quoted constant, and is followed by its number and another mark.
const MARK: char = '\'';

#[derive(Clone, Debug, Default)]
pub struct Scanner {
    text: String,
    at: usize,
    constants: Vec<String>,
    /// What followed a `!`.
    pub comment: Option<String>,
}

/// Whether `before`, which digits and an H follow, leaves room for a Hollerith constant.
fn precedes_constant(before: &str) -> bool {
    let is_length = before.ends_with('*')
        && !before.contains(['/', '=', '('])
        && ["REAL", "INTEGER", "LOGICAL", "COMPLEX"]
            .iter()
            .any(|ty| before.starts_with(ty));
    before.ends_with(['(', ')', ',', '/', '=', '*', '+', '-', '.']) && !is_length
}

impl Scanner {
    pub fn new(source: &str) -> Parsed<Self> {
        let mut scanner = Self::default();
        let mut chars = source.chars().peekable();
        while let Some(c) = chars.next() {
            let before = scanner
                .text
                .trim_end_matches(|c: char| c.is_ascii_digit())
                .len();
            let (before, digits) = scanner.text.split_at(before);
            let constant = match c {
                'H' | 'h' if !digits.is_empty() && precedes_constant(before) => {
                    let count = digits.parse().unwrap_or(usize::MAX);
                    let constant: String = chars.by_ref().take(count).collect();
                    if count == 0 || constant.chars().count() < count {
                        return Err(format!("{digits}H does not have that many characters"));
                    }
                    scanner.text.truncate(before.len());
                    constant
                }
                '\'' | '"' => {
                    let mut constant = String::new();
                    loop {
                        let next = chars.next().ok_or(format!("a closing {c} is missing"))?;
                        if next == c && chars.next_if_eq(&c).is_none() {
                            break constant;
                        }
                        constant.push(next);
                    }
                }
                '!' => {
                    scanner.comment = Some(chars.collect::<String>().trim_end().into());
                    break;
                }
                c if c.is_whitespace() => continue,
                c if c.is_ascii_graphic() => {
                    scanner.text.push(c.to_ascii_uppercase());
                    continue;
                }
                c => return Err(format!("{c:?} is not a FORTRAN character")),
            };
            scanner.text += &format!("{MARK}{}{MARK}", scanner.constants.len());
            scanner.constants.push(constant);
        }
        Ok(scanner)
    }

    pub fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    pub fn skip(&mut self, bytes: usize) -> &str {
        self.at += bytes;
        &self.text[self.at - bytes..self.at]
    }

    pub fn sees(&self, text: &str) -> bool {
        self.rest().starts_with(text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found: String = self
            .rest()
            .chars()
            .take_while(|&c| c != MARK)
            .take(20)
            .collect();
        Err(match &*found {
            _ if self.rest().is_empty() => format!("expected {what} before the statement ends"),
            "" => format!("expected {what}, found a Hollerith constant"),
            _ => format!("expected {what}, found `{found}`"),
        })
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            Ok(())
        } else {
            self.expected(&format!("`{text}`"))
        }
    }

    pub fn end(&self) -> Parsed<()> {
        if self.rest().is_empty() {
            Ok(())
        } else {
            self.expected("the end of the statement")
        }
    }

    pub fn sees_name(&self) -> bool {
        self.rest().starts_with(|c: char| c.is_ascii_alphabetic())
    }

    pub fn sees_digit(&self) -> bool {
        self.rest().starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn name(&mut self) -> Parsed<String> {
        if !self.sees_name() {
            return self.expected("a name");
        }
        let len = self
            .rest()
            .bytes()
            .take_while(|&c| c.is_ascii_alphanumeric() || c == b'_');
        Ok(self.skip(len.count()).into())
    }

    pub fn digits(&mut self) -> String {
        self.skip(self.rest().bytes().take_while(u8::is_ascii_digit).count())
            .into()
    }

    pub fn number(&mut self, what: &str) -> Parsed<i64> {
        if !self.sees_digit() {
            return self.expected(what);
        }
        let digits = self.digits();
        digits
            .parse::<i32>()
            .map(i64::from)
            .map_err(|_| format!("{digits} is too large"))
    }

    pub fn label(&mut self) -> Parsed<String> {
        Ok(self.number("a label")?.to_string())
    }

    pub fn constant(&mut self) -> Option<String> {
        self.rest().starts_with(MARK).then(|| {
            self.at += 1;
            let number: usize = self.digits().parse().unwrap_or_default();
            self.at += 1;
            self.constants[number].clone()
        })
    }

    /// Where `wanted` first stands in the rest from `from` on, outside further parentheses and
    /// before the group that holds `from` closes.
    pub fn find(&self, from: usize, wanted: u8) -> Option<usize> {
        let mut depth = 0_usize;
        for (at, c) in self.rest().bytes().enumerate().skip(from) {
            match c {
                c if c == wanted && depth == 0 => return Some(at),
                b'(' => depth += 1,
                b')' => depth = depth.checked_sub(1)?,
                _ => {}
            }
        }
        None
    }

    /// Passes over a parenthesis and all in it, and gives a scanner that can read it later.
    pub fn set_aside(&mut self) -> Parsed<Self> {
        let later = self.clone();
        self.at += self.find(1, b')').ok_or("a `)` is missing")? + 1;
        Ok(later)
    }

    /// Whether the rest is an assignment, whatever word it starts with.
    pub fn is_assignment(&self) -> bool {
        let mut probe = self.clone();
        if probe.name().is_err() || probe.sees("(") && probe.set_aside().is_err() {
            return false;
        }
        probe.eat("=") && (!self.sees("DO") || probe.find(0, b',').is_none())
    }
}
