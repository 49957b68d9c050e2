//! Replaces forward jumps by `if`, `else`, `break` and `continue` where that is possible.

use super::{Node, contains, depth, falls_through, replace};
use crate::ir::Label;

/// How many more levels of `if` are worth being rid of one labelled block.
const MOST_ADDED_DEPTH: usize = 4;

fn last_statement(body: &[Node]) -> Option<usize> {
    body.iter().rposition(|node| !node.is_comment())
}

/// Drops `exit` wherever running off the end of `body` would do the same.
pub fn drop_last(body: &mut Vec<Node>, exit: &Node) {
    let Some(at) = last_statement(body) else {
        return;
    };
    match &mut body[at] {
        last if last == exit => {
            body.remove(at);
            drop_last(body, exit);
        }
        Node::Loop(name, _, inner) if *exit != Node::Return => {
            replace(inner, exit, &[Node::Break(name.clone())])
        }
        last @ (Node::If(..) | Node::Match(..) | Node::Block(..)) => {
            last.bodies_mut()
                .into_iter()
                .for_each(|inner| drop_last(inner, exit));
        }
        _ => {}
    }
}

/// Moves what follows a branch that takes `exit` into the one arm that goes on.
fn fold(body: &mut Vec<Node>, exit: &Node) {
    drop_last(body, exit);
    let Some(at) = body.iter().position(|node| node.contains(exit)) else {
        return;
    };
    if last_statement(body) != Some(at) {
        let open = body[at]
            .bodies()
            .into_iter()
            .filter(|arm| falls_through(arm))
            .count();
        if open != 1 || !matches!(body[at], Node::If(..) | Node::Match(..)) {
            return;
        }
        let mut rest = body.split_off(at + 1);
        for arm in body[at]
            .bodies_mut()
            .into_iter()
            .filter(|arm| falls_through(arm))
        {
            arm.append(&mut rest);
        }
    }
    if let Node::If(..) | Node::Match(..) | Node::Block(..) = body[at] {
        body[at]
            .bodies_mut()
            .into_iter()
            .for_each(|arm| fold(arm, exit));
    }
}

/// Rids `body` of `exit`, which means its end, if it can.
fn resolve(body: &mut Vec<Node>, exit: &Node, most_added: usize) {
    drop_last(body, exit);
    if contains(body, exit) {
        let mut folded = body.clone();
        fold(&mut folded, exit);
        tidy(&mut folded);
        if !contains(&folded, exit) && depth(&folded) <= depth(body) + most_added {
            *body = folded;
        }
    }
    tidy(body);
}

/// Turns round an `if` with nothing to do, and joins nested ones.
fn tidy(body: &mut [Node]) {
    for node in body {
        node.bodies_mut().into_iter().for_each(|inner| tidy(inner));
        match node {
            Node::If(condition, yes, no) => {
                if last_statement(yes).is_none() && last_statement(no).is_some() {
                    *condition = condition.clone().not();
                    yes.append(no);
                }
                if let ([Node::If(inner, then, otherwise)], []) = (&mut yes[..], &no[..])
                    && otherwise.is_empty()
                {
                    *condition = condition.and(inner);
                    *yes = std::mem::take(then);
                }
            }
            Node::Match(_, arms) if arms.last().is_some_and(|(_, body)| body.is_empty()) => {
                arms.retain(|(pattern, body)| pattern == "_" || !body.is_empty());
            }
            _ => {}
        }
    }
}

/// The last touches, once no jump is left to fold: guards come first, and `else if` chains form.
pub(super) fn polish(body: &mut Vec<Node>) {
    for mut node in std::mem::take(body) {
        node.bodies_mut().into_iter().for_each(polish);
        tidy(std::slice::from_mut(&mut node));
        let mut rest = Vec::new();
        if let Node::If(condition, yes, no) = &mut node
            && last_statement(no).is_some()
        {
            let only_leaves = |arm: &[Node]| matches!(arm, [exit] if exit.bodies().is_empty() && !exit.falls_through());
            let is_choice = |arm: &[Node]| matches!(arm, [Node::If(_, _, no)] if !no.is_empty());
            if only_leaves(no) && falls_through(yes)
                || is_choice(yes) && !matches!(no[..], [Node::If(..)])
            {
                *condition = condition.clone().not();
                std::mem::swap(yes, no);
            }
            if only_leaves(yes) {
                rest = std::mem::take(no);
            }
        }
        body.push(node);
        body.append(&mut rest);
    }
}

/// Makes every jump to `label` in `nodes` arrive at their end.
pub(super) fn land(nodes: &mut Vec<Node>, label: &Label) {
    let exit = Node::Jump(label.clone());
    let Some(first) = nodes.iter().position(|node| node.contains(&exit)) else {
        return;
    };
    let mut body = nodes.split_off(first);
    resolve(&mut body, &exit, MOST_ADDED_DEPTH);
    if contains(&body, &exit) {
        nodes.push(Node::Block(label.clone(), body));
    } else {
        nodes.append(&mut body);
    }
}

/// A block that ends a loop's body is left by `continue`.
fn open_last_block(name: &Label, body: &mut Vec<Node>) {
    while let Some(at) = last_statement(body)
        && let Node::Block(label, inner) = &mut body[at]
    {
        replace(
            inner,
            &Node::Jump(label.clone()),
            &[Node::Continue(name.clone())],
        );
        let inner = std::mem::take(inner);
        body.splice(at..=at, inner);
    }
}

/// A loop whose `body` jumps back to `label`.
pub(super) fn endless_loop(label: Label, mut body: Vec<Node>) -> Node {
    let again = Node::Continue(label.clone());
    replace(
        &mut body,
        &Node::Jump(label.clone()),
        std::slice::from_ref(&again),
    );
    resolve(&mut body, &again, 1);
    open_last_block(&label, &mut body);
    Node::Loop(label, None, body)
}

/// A `for` loop.
pub fn counted_loop(name: Label, head: String, mut body: Vec<Node>) -> Node {
    open_last_block(&name, &mut body);
    Node::Loop(name, Some(head), body)
}
