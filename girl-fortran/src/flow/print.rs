//! Writes structured statements as lines of Rust.

use super::{Node, Part, shape};
use crate::ir::Label;

const LINE_WIDTH: usize = 100;

/// A loop or block that is open, and whether something inside has had to name it.
struct Scope {
    label: Label,
    is_loop: bool,
    rust: String,
    named: bool,
}

struct Printer<'a> {
    lines: Vec<String>,
    scopes: Vec<Scope>,
    return_statement: &'a str,
}

/// The lines of `body`, indented as if it stood at the margin.
pub fn print(mut body: Vec<Node>, return_statement: &str) -> Vec<String> {
    shape::polish(&mut body);
    let mut printer = Printer {
        lines: Vec::new(),
        scopes: Vec::new(),
        return_statement,
    };
    printer.body(&body, 0);
    printer.lines
}

/// Breaks a GIRL statement after a comma or a transfer's block, but never inside a text or a block.
fn wrap(statement: &str, room: usize) -> Vec<&str> {
    let (mut lines, mut start, mut last_break) = (Vec::new(), 0, None);
    let (mut in_text, mut escaped, mut braces) = (false, false, 0);
    for (at, c) in statement.char_indices() {
        if at - start >= room
            && let Some(end) = last_break.take()
        {
            lines.push(statement[start..end].trim());
            start = end;
        }
        in_text ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        match c {
            _ if in_text => {}
            '{' => braces += 1,
            '}' => braces -= 1,
            ' ' if braces == 0 && statement[..at].ends_with([',', '}']) => last_break = Some(at),
            _ => {}
        }
    }
    lines.push(statement[start..].trim());
    lines
}

impl Printer<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        self.lines
            .push(format!("{}{text}", "    ".repeat(depth)).trim_end().into());
    }

    fn body(&mut self, body: &[Node], depth: usize) {
        let is_girl = |node: &Node| matches!(node, Node::Girl { .. });
        for run in body.chunk_by(|a, b| is_girl(a) && is_girl(b)) {
            match &run[0] {
                Node::Girl { graph, .. } => self.girl(graph, run, depth),
                node => self.node(node, depth),
            }
        }
    }

    /// Statements that follow one another share one macro. rustfmt leaves its inside alone.
    fn girl(&mut self, graph: &str, run: &[Node], depth: usize) {
        let statements: Vec<_> = run
            .iter()
            .map(|node| self.girl_statement(node) + ";")
            .collect();
        let room = LINE_WIDTH
            .saturating_sub(4 * (depth + 2))
            .max(LINE_WIDTH / 2);
        if let [only] = &statements[..]
            && only.len() + graph.len() + "girl! { ;  }".len() <= room
        {
            return self.line(depth, &format!("girl! {{ {graph}; {only} }}"));
        }
        self.line(depth, &format!("girl! {{ {graph};"));
        for statement in &statements {
            for (number, line) in wrap(statement, room).into_iter().enumerate() {
                self.line(depth + 1 + number.min(1), line);
            }
        }
        self.line(depth, "}");
    }

    fn girl_statement(&mut self, node: &Node) -> String {
        let Node::Girl { parts, .. } = node else {
            return String::new();
        };
        let mut text = String::new();
        for (at, part) in parts.iter().enumerate() {
            match part {
                Part::Text(part) => text += part,
                Part::Jump(body) => {
                    let first = self.lines.len();
                    self.body(body, 0);
                    let lines: Vec<_> = self
                        .lines
                        .drain(first..)
                        .map(|line| line.trim().to_string())
                        .collect();
                    let jump = lines.join(" ").replace(", }", " }");
                    // `/break 'x` would read as a labelled break.
                    let names_next = matches!(parts.get(at + 1), Some(Part::Text(next)) if next.starts_with(" '"));
                    text += &match jump.trim_end_matches(';') {
                        word @ ("break" | "continue" | "return") if !names_next => word.into(),
                        jump => format!("{{ {jump} }}"),
                    };
                }
            }
        }
        text
    }

    /// `break` or `continue`, with a label unless it concerns the innermost loop.
    fn leave(&mut self, word: &str, label: &Label, is_loop: bool) -> String {
        let innermost = self.scopes.len().saturating_sub(1);
        let found = self
            .scopes
            .iter_mut()
            .enumerate()
            .rfind(|(_, it)| it.label == *label && it.is_loop == is_loop);
        let (at, scope) = found.expect("a jump stands inside what it leaves");
        if is_loop && at == innermost {
            return word.into();
        }
        scope.named = true;
        format!("{word} '{}", scope.rust)
    }

    /// A statement that leaves, as an expression.
    fn exit(&mut self, node: &Node) -> Option<String> {
        Some(match node {
            Node::Jump(label) => self.leave("break", label, false),
            Node::Break(label) => self.leave("break", label, true),
            Node::Continue(label) => self.leave("continue", label, true),
            Node::Return => self.return_statement.into(),
            Node::Halt(text) => text.trim_end_matches(';').into(),
            _ => return None,
        })
    }

    fn node(&mut self, node: &Node, depth: usize) {
        match node {
            Node::Line(text) | Node::Comment(text) => {
                text.split('\n').for_each(|it| self.line(depth, it))
            }
            Node::If(..) => self.branches(node, "if", depth),
            Node::Match(on, arms) => self.arms(on, arms, depth),
            Node::Block(label, body) => self.scope(label, None, body, depth),
            Node::Loop(label, Some(head), body) => self.scope(label, Some(head), body, depth),
            Node::Loop(label, None, body) => {
                let comments = body.iter().take_while(|node| node.is_comment()).count();
                match &body[comments..] {
                    [Node::If(test, yes, no), rest @ ..]
                        if *yes == [Node::Break(label.clone())] =>
                    {
                        self.body(&body[..comments], depth);
                        self.scope(
                            label,
                            Some(&format!("while {}", test.fails.text)),
                            &[no, rest].concat(),
                            depth,
                        );
                    }
                    _ => self.scope(label, Some("loop"), body, depth),
                }
            }
            _ => {
                let exit = self.exit(node).expect("every label has been resolved");
                self.line(depth, &format!("{exit};"));
            }
        }
    }

    fn branches(&mut self, node: &Node, word: &str, depth: usize) {
        let Node::If(condition, yes, no) = node else {
            return;
        };
        self.line(depth, &format!("{word} {} {{", condition.holds.text));
        self.body(yes, depth + 1);
        match &no[..] {
            [] => {}
            [next @ Node::If(..)] => return self.branches(next, "} else if", depth),
            _ => {
                self.line(depth, "} else {");
                self.body(no, depth + 1);
            }
        }
        self.line(depth, "}");
    }

    fn arms(&mut self, on: &str, arms: &[(String, Vec<Node>)], depth: usize) {
        self.line(depth, &format!("match {on} {{"));
        for (pattern, body) in arms {
            let exit = if let [only] = &body[..] {
                self.exit(only)
            } else {
                None
            };
            if let Some(exit) = exit {
                self.line(depth + 1, &format!("{pattern} => {exit},"));
            } else if body.is_empty() {
                self.line(depth + 1, &format!("{pattern} => {{}}"));
            } else {
                self.line(depth + 1, &format!("{pattern} => {{"));
                self.body(body, depth + 2);
                self.line(depth + 1, "}");
            }
        }
        self.line(depth, "}");
    }

    fn scope(&mut self, label: &Label, head: Option<&str>, body: &[Node], depth: usize) {
        let stem = label
            .split('#')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let mut rust = match head {
            None => format!("to_{stem}"),
            Some(_) if stem.starts_with("do") && stem.len() > 2 && label.contains('#') => stem,
            Some(_) => format!("at_{stem}"),
        };
        while self.scopes.iter().any(|scope| scope.rust == rust) {
            rust.push('_');
        }
        self.scopes.push(Scope {
            label: label.clone(),
            is_loop: head.is_some(),
            rust,
            named: false,
        });
        let first = self.lines.len();
        self.lines.push(String::new());
        self.body(body, depth + 1);
        self.line(depth, "}");
        let scope = self.scopes.pop().expect("it was pushed above");
        let name = if scope.named {
            format!("'{}: ", scope.rust)
        } else {
            String::new()
        };
        let head = head.map(|head| format!("{head} ")).unwrap_or_default();
        self.lines[first] = format!("{}{name}{head}{{", "    ".repeat(depth));
    }
}
