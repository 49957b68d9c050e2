//! Turns labels and jumps into loops, `if` and labelled blocks.

mod order;
mod print;
mod shape;

pub use order::{Dispatchers, structure};
pub use print::print;
pub use shape::{counted_loop, drop_last};

use crate::ir::Label;

/// How tightly a piece of Rust binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Block,
    Or,
    And,
    Compare,
    Bits,
    Sum,
    Product,
    Cast,
    Prefix,
    Atom,
}

/// A Rust expression.
#[derive(Clone, Debug, PartialEq)]
pub struct Code {
    pub text: String,
    pub binding: Binding,
}

impl Code {
    pub fn new(binding: Binding, text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            binding,
        }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(Binding::Atom, text)
    }

    /// The text, in parentheses if it binds less tightly than `least`.
    pub fn at_least(&self, least: Binding) -> String {
        if self.binding < least {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }

    pub fn and(&self, other: &Code) -> Code {
        Code::new(
            Binding::And,
            format!(
                "{} && {}",
                self.at_least(Binding::And),
                other.at_least(Binding::And)
            ),
        )
    }

    pub fn or(&self, other: &Code) -> Code {
        Code::new(
            Binding::Or,
            format!(
                "{} || {}",
                self.at_least(Binding::Or),
                other.at_least(Binding::Or)
            ),
        )
    }
}

/// A test, written both ways round.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub holds: Code,
    pub fails: Code,
}

impl Condition {
    pub fn of(holds: Code) -> Self {
        Self {
            fails: Code::new(
                Binding::Prefix,
                format!("!{}", holds.at_least(Binding::Prefix)),
            ),
            holds,
        }
    }

    pub fn not(self) -> Self {
        Self {
            holds: self.fails,
            fails: self.holds,
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        Self {
            holds: self.holds.and(&other.holds),
            fails: self.fails.or(&other.fails),
        }
    }
}

/// Rust statements, some of which still jump.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Line(String),
    /// A statement that does not come back.
    Halt(String),
    Comment(String),
    Label(Label),
    /// To a label; once it is structured, to the end of the block of that name.
    Jump(Label),
    Break(Label),
    Continue(Label),
    Return,
    If(Condition, Vec<Node>, Vec<Node>),
    Match(String, Vec<(String, Vec<Node>)>),
    /// Its name, its head (none for `loop`), and its body.
    Loop(Label, Option<String>, Vec<Node>),
    Block(Label, Vec<Node>),
    /// A statement in `girl!`.
    Girl {
        graph: String,
        parts: Vec<Part>,
        goes_on: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Text(String),
    /// What a transfer does.
    Jump(Vec<Node>),
}

impl Node {
    fn bodies(&self) -> Vec<&Vec<Node>> {
        match self {
            Node::If(_, yes, no) => vec![yes, no],
            Node::Match(_, arms) => arms.iter().map(|(_, body)| body).collect(),
            Node::Loop(.., body) | Node::Block(_, body) => vec![body],
            Node::Girl { parts, .. } => parts
                .iter()
                .filter_map(|part| {
                    if let Part::Jump(body) = part {
                        Some(body)
                    } else {
                        None
                    }
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    fn bodies_mut(&mut self) -> Vec<&mut Vec<Node>> {
        match self {
            Node::If(_, yes, no) => vec![yes, no],
            Node::Match(_, arms) => arms.iter_mut().map(|(_, body)| body).collect(),
            Node::Loop(.., body) | Node::Block(_, body) => vec![body],
            Node::Girl { parts, .. } => parts
                .iter_mut()
                .filter_map(|part| {
                    if let Part::Jump(body) = part {
                        Some(body)
                    } else {
                        None
                    }
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn contains(&self, wanted: &Node) -> bool {
        self == wanted || self.bodies().into_iter().any(|body| contains(body, wanted))
    }

    fn is_comment(&self) -> bool {
        matches!(self, Node::Comment(_))
    }

    /// Whether the statement after it can be reached from it.
    fn falls_through(&self) -> bool {
        match self {
            Node::Halt(_) | Node::Jump(_) | Node::Break(_) | Node::Continue(_) | Node::Return => {
                false
            }
            Node::If(..) | Node::Match(..) => {
                self.bodies().into_iter().any(|body| falls_through(body))
            }
            Node::Loop(name, None, body) => contains(body, &Node::Break(name.clone())),
            Node::Block(label, body) => {
                falls_through(body) || contains(body, &Node::Jump(label.clone()))
            }
            Node::Girl { goes_on, .. } => *goes_on,
            _ => true,
        }
    }
}

fn contains(body: &[Node], wanted: &Node) -> bool {
    body.iter().any(|node| node.contains(wanted))
}

pub fn falls_through(body: &[Node]) -> bool {
    body.iter()
        .rfind(|node| !node.is_comment())
        .is_none_or(Node::falls_through)
}

fn depth(body: &[Node]) -> usize {
    body.iter()
        .flat_map(Node::bodies)
        .map(|inner| 1 + depth(inner))
        .max()
        .unwrap_or(0)
}

/// Replaces each `old`, however deep, by `new`.
fn replace(body: &mut Vec<Node>, old: &Node, new: &[Node]) {
    for mut node in std::mem::take(body) {
        if node == *old {
            body.extend_from_slice(new);
        } else {
            node.bodies_mut()
                .into_iter()
                .for_each(|inner| replace(inner, old, new));
            body.push(node);
        }
    }
}
