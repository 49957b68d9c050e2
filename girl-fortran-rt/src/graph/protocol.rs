//! The methods that `girl!` calls. Each turns words into values, and leaves the rest to the runtime.

use super::terms::{Flagged, HOLLERITH, Named, Operand, Put, Selector, Target, Term, Way};
use super::{Girs, text_word, word_text};
use crate::word::CDC_CHARACTERS;
use girl_runtime::statement::{self as runtime, Outcome, Term as Known};
use girl_runtime::{Block, Kind, Result, Value};

fn known(outcome: Outcome<runtime::Flagged<'_>>) -> Outcome<Flagged<'_>> {
    Outcome(outcome.0.map(|(term, flag)| (Term::Known(term), flag)))
}

fn as_number(term: Term<'_>) -> Known<'_> {
    match term {
        Term::Identifier(word) => Value::from(word).into(),
        Term::Known(known) => known,
    }
}

fn plain(known: Known<'_>) -> Option<Value> {
    match known {
        Known::Value(value) => Some(value),
        Known::Text(_) => None,
    }
}

fn as_real(term: Term<'_>) -> Option<f64> {
    plain(as_number(term))?.as_float()
}

impl Girs {
    #[doc(hidden)]
    pub fn girl_reader(&self) -> Reader<'_> {
        Reader(self)
    }

    #[doc(hidden)]
    pub fn girl_writer(&mut self) -> Writer<'_> {
        Writer(self)
    }

    fn term_word(&self, term: Term<'_>) -> i64 {
        match as_number(term) {
            Known::Value(value) => self.word(value),
            Known::Text(text) => text_word(text),
        }
    }

    /// Whatever its kind, a word leads on to the node at that address, as it did in 1973.
    fn as_node<'a>(&self, term: Term<'a>) -> Known<'a> {
        self.addresses
            .node(self.term_word(term))
            .map_or(as_number(term), |node| Value::from(node).into())
    }

    fn as_new_node<'a>(&mut self, term: Term<'a>) -> Result<Known<'a>> {
        Ok(self
            .node_at(self.term_word(term))?
            .map_or(as_number(term), Known::from))
    }

    fn same(&self, left: Term<'_>, right: Term<'_>) -> bool {
        let real = |term| as_real(term).unwrap_or_else(|| self.term_word(term) as f64);
        match as_real(left).or(as_real(right)) {
            Some(_) => real(left) == real(right),
            None => self.term_word(left) == self.term_word(right),
        }
    }

    fn items(
        &self,
        source: Known<'_>,
        link: Known<'_>,
    ) -> impl DoubleEndedIterator<Item = Value> + use<'_> {
        let key = plain(source).zip(plain(link));
        key.into_iter()
            .flat_map(|(source, link)| self.graph.list(source, link))
    }

    /// The item of the list that has the word of `sought`. Only an identifier or a node finds a node.
    fn sought<'a>(&self, source: Known<'_>, link: Known<'_>, sought: Term<'a>) -> Known<'a> {
        let is_node = |value: Value| value.kind() == Kind::Node;
        let finds = |item: &Value| match sought {
            Term::Identifier(_) => true,
            Term::Known(known) => plain(known).is_some_and(is_node) == is_node(*item),
        };
        let equal = |item: &Value| self.same(Term::Known((*item).into()), sought);
        self.items(source, link)
            .filter(finds)
            .find(equal)
            .map_or(as_number(sought), Known::from)
    }

    fn selector<'a>(
        &self,
        source: Known<'_>,
        link: Known<'_>,
        ours: Selector<'a>,
    ) -> Result<runtime::Selector<'a>> {
        let reader = self.graph.girl_reader();
        let selector = match ours.target {
            Target::Nth(count) => reader.nth(Value::from(count).into()).0?,
            Target::Equal(item) => reader.holding(self.sought(source, link, item)),
        };
        let selector = if ours.reversed {
            selector.reversed()
        } else {
            selector
        };
        Ok(match ours.kind {
            None => selector,
            Some(Kind::Node) => selector.nodes(),
            Some(Kind::Number) => selector.numbers(),
            Some(Kind::Text) => selector.texts(),
        })
    }

    /// Sets LVHOL for what a retrieval found.
    fn retrieved(
        &self,
        source: Known<'_>,
        link: Known<'_>,
        selector: Selector<'_>,
        found: runtime::Flagged<'_>,
    ) {
        let (Some(from), Some(by), (Known::Value(item), true)) =
            (plain(source), plain(link), found)
        else {
            return;
        };
        self.note_retrieval(from, by, item, || {
            let counts = |it: &Value| {
                selector.kind.is_none_or(|kind| it.kind() == kind)
                    && (matches!(selector.target, Target::Nth(_)) || *it == item)
            };
            let mut counted: Vec<_> = self
                .items(source, link)
                .enumerate()
                .filter(|(_, it)| counts(it))
                .collect();
            let count = if let Target::Nth(count) = selector.target {
                count
            } else {
                1
            };
            if selector.reversed != (count < 0) {
                counted.reverse();
            }
            counted
                .get(count.unsigned_abs() as usize - 1)
                .map(|&(position, _)| position)
        });
    }
}

#[derive(Clone, Copy)]
pub struct Reader<'g>(&'g Girs);

impl Reader<'_> {
    #[inline(always)]
    pub fn enclose<T>(self, operation: impl FnOnce(Self) -> T) -> T {
        operation(self)
    }

    pub fn operand<'a>(self, operand: impl Operand<'a>) -> Outcome<Term<'a>> {
        Outcome(operand.term())
    }

    pub fn nth<'a>(self, count: Term<'_>) -> Outcome<Selector<'a>> {
        let selector = Selector {
            target: Target::Nth(self.0.term_word(count)),
            reversed: false,
            kind: None,
        };
        Outcome(
            self.0
                .graph
                .girl_reader()
                .nth(as_number(count))
                .0
                .map(|_| selector),
        )
    }

    pub fn holding(self, item: Term<'_>) -> Selector<'_> {
        Selector {
            target: Target::Equal(item),
            reversed: false,
            kind: None,
        }
    }

    pub fn appending<'a>(self) -> Put<'a> {
        Put::new(Way::Append)
    }

    pub fn replacing<'a>(self) -> Put<'a> {
        Put::new(Way::Replace)
    }

    pub fn top<'a>(self) -> Selector<'a> {
        Selector {
            target: Target::Nth(1),
            reversed: false,
            kind: None,
        }
    }

    pub fn retrieve<'a>(self, source: Term<'a>, link: Term<'_>) -> Outcome<Flagged<'a>> {
        self.item(source, link, self.top())
    }

    /// Shares nothing, because each retrieval sets LVHOL.
    pub fn look_up<'a>(self, _: Term<'_>, link: Term<'a>) -> Term<'a> {
        link
    }

    pub fn item_of<'a>(
        self,
        source: Term<'a>,
        link: Term<'_>,
        ours: Selector<'_>,
    ) -> Outcome<Flagged<'a>> {
        self.item(source, link, ours)
    }

    pub fn item<'a>(
        self,
        source: Term<'a>,
        link: Term<'_>,
        ours: Selector<'_>,
    ) -> Outcome<Flagged<'a>> {
        let (source, link) = (self.0.as_node(source), self.0.as_node(link));
        let found = self
            .0
            .selector(source, link, ours)
            .and_then(|it| self.0.graph.girl_reader().item(source, link, it).0);
        known(Outcome(found.inspect(|&found| {
            self.0.retrieved(source, link, ours, found)
        })))
    }

    pub fn seek<'a>(
        self,
        source: Term<'a>,
        link: Term<'_>,
        item: Term<'_>,
    ) -> Outcome<Flagged<'a>> {
        let (source, link) = (self.0.as_node(source), self.0.as_node(link));
        known(
            self.0
                .graph
                .girl_reader()
                .seek(source, link, self.0.sought(source, link, item)),
        )
    }

    pub fn reaches(self, source: Term<'_>, link: Term<'_>, ours: Selector<'_>) -> Outcome<bool> {
        let (source, link) = (self.0.as_node(source), self.0.as_node(link));
        // An address that is not used yet has an empty list, which has room for a first item.
        let is_first = matches!(ours.target, Target::Nth(1 | -1));
        let reaches = |it| self.0.graph.girl_reader().reaches(source, link, it).0;
        Outcome(
            self.0
                .selector(source, link, ours)
                .and_then(reaches)
                .map(|reaches| reaches || is_first),
        )
    }

    pub fn same(self, left: Term<'_>, right: Term<'_>) -> Outcome<bool> {
        Outcome(Ok(self.0.same(left, right)))
    }

    #[track_caller]
    pub fn named<T: Named>(self, term: Term<'_>) -> Outcome<T> {
        Outcome(Ok(T::from_word(self.0.term_word(term), as_real(term))))
    }

    pub fn result(self, term: Term<'_>, success: bool) -> Outcome<Option<i64>> {
        Outcome(Ok(success.then(|| self.0.term_word(term))))
    }

    pub fn label(self, term: Term<'_>) -> i64 {
        self.0.graph.girl_reader().label(as_number(term))
    }

    pub fn no_such_label(self, term: Term<'_>) -> Outcome<std::convert::Infallible> {
        self.0.graph.girl_reader().no_such_label(as_number(term))
    }

    pub fn placeholder(self) -> i64 {
        0
    }
}

pub struct Writer<'g>(&'g mut Girs);

impl Writer<'_> {
    #[inline(always)]
    pub fn enclose<T>(self, operation: impl FnOnce(Self) -> T) -> T {
        operation(self)
    }

    pub fn define(self, name: &str) -> Outcome<i64> {
        Outcome(self.0.named_node(name).map(|node| self.0.word(node)))
    }

    pub fn new_node<'a>(self) -> Outcome<Term<'a>> {
        Outcome(self.0.new_node(None).map(|node| Term::Known(node.into())))
    }

    /// A text needs no place in the graph to be named: its word holds it.
    pub fn intern(self, term: Term<'_>) -> Outcome<Term<'_>> {
        Outcome(Ok(term))
    }

    pub fn delete<'a>(self, source: Term<'a>, link: Term<'_>) -> Outcome<Flagged<'a>> {
        let (source, link) = (self.0.as_node(source), self.0.as_node(link));
        known(self.0.graph.girl_writer().delete(source, link))
    }

    pub fn delete_item<'a>(
        self,
        source: Term<'a>,
        link: Term<'_>,
        ours: Selector<'_>,
    ) -> Outcome<Flagged<'a>> {
        let (source, link) = (self.0.as_node(source), self.0.as_node(link));
        let selector = self.0.selector(source, link, ours);
        known(Outcome(selector.and_then(|it| {
            self.0.graph.girl_writer().delete_item(source, link, it).0
        })))
    }

    #[track_caller]
    pub fn append<'a>(
        self,
        source: Term<'_>,
        link: Term<'_>,
        sink: Term<'_>,
    ) -> Outcome<Flagged<'a>> {
        self.put(source, link, Put::new(Way::Append), sink)
    }

    #[track_caller]
    pub fn put<'a>(
        mut self,
        source: Term<'_>,
        link: Term<'_>,
        put: Put<'_>,
        sink: Term<'_>,
    ) -> Outcome<Flagged<'a>> {
        let block = put.block.map(|(head, cells)| Block {
            head: self.0.term_word(head),
            cells: self.0.term_word(cells),
        });
        if let Some(block) = block.filter(|block| put.allowed && block.cells > 0) {
            self.0.check_cell(block.head.saturating_add(block.cells));
        }
        known(Outcome(self.insert(source, link, put, block, sink)))
    }

    fn sink(&mut self, sink: Term<'_>, in_block: bool) -> Result<Value> {
        let text = match sink {
            Term::Identifier(word) if HOLLERITH.contains(&word) => word_text(word),
            Term::Identifier(word) => return Ok(self.0.node_at(word)?.unwrap_or(word.into())),
            Term::Known(Known::Value(value)) => return Ok(value),
            Term::Known(Known::Text(text)) if in_block => text.into(),
            Term::Known(Known::Text(text)) => String::from_iter(text.chars().take(CDC_CHARACTERS))
                .trim_end_matches(' ')
                .into(),
        };
        self.0.graph.value(&text)
    }

    fn insert<'a>(
        &mut self,
        source: Term<'_>,
        link: Term<'_>,
        ours: Put<'_>,
        block: Option<Block>,
        sink: Term<'_>,
    ) -> Result<runtime::Flagged<'a>> {
        let (source, link) = (self.0.as_new_node(source)?, self.0.as_new_node(link)?);
        let sink = self.sink(sink, block.is_some())?;
        let mut put = match ours.way {
            Way::Append => self.0.graph.girl_reader().appending(),
            Way::Replace => self.0.graph.girl_reader().replacing(),
            Way::Insert(selector) => self.0.selector(source, link, selector)?.inserting(),
            Way::Overwrite(selector) => self.0.selector(source, link, selector)?.overwriting(),
        };
        if let Some((head, cells)) = ours.block {
            put = put.in_block(as_number(head), as_number(cells));
        }
        let result = self
            .0
            .graph
            .girl_writer()
            .put(source, link, put.only_if(ours.allowed), sink.into())
            .0?;
        if let Some((source, link)) = plain(source).zip(plain(link)) {
            self.0.forget_covered_cells(source, link);
        }
        Ok(result)
    }
}
