//! The user's Rust inside a macro: the graph, host expressions, and names.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

use super::emit::code;
use super::source::Report;
use crate::diagnostic::{self, Diagnostic};

/// A span at `place` whose names cannot meet the user's, and on which lints keep quiet.
pub(super) fn generated(place: Span) -> Span {
    Span::mixed_site().located_at(place)
}

fn is_punct(tree: &TokenTree, marks: &str) -> bool {
    matches!(tree, TokenTree::Punct(punct) if marks.contains(punct.as_char()))
}

fn is_group(tree: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(tree, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// The one token inside the invisible group that `macro_rules!` puts around a fragment, or else the tree as it is.
pub(super) fn without_wrapping(mut tree: TokenTree) -> TokenTree {
    while let TokenTree::Group(group) = &tree
        && group.delimiter() == Delimiter::None
        && let [only] = &group.stream().into_iter().take(2).collect::<Vec<_>>()[..]
        && !is_group(only, Delimiter::Parenthesis)
    {
        tree = only.clone();
    }
    tree
}

/// The expression before a macro's first `;`.
pub(super) struct GraphExpression {
    pub code: TokenStream,
    /// Whether it ends in a call, and so is evaluated once. A place is named at each operation instead,
    /// which leaves it free for host expressions in between.
    pub is_call: bool,
    /// Where `strict` stands before it, if it does.
    pub strict: Option<Span>,
}

impl GraphExpression {
    /// For the macros that have no strict mode.
    pub fn refuse_strict(&self) -> Result<(), Report> {
        self.strict.map_or(Ok(()), |span| {
            let message = "`strict` is for the statements of `girl!` and `try_girl!`";
            Err(Report::new(span, message, "leave it out here"))
        })
    }
}

/// Takes `strict` from before a graph. It can be a variable or a function, so it is a keyword only before a name or
/// a macro's fragment, which could not go on an expression.
fn take_strict(trees: &mut Vec<TokenTree>) -> Option<Span> {
    let [first, next, ..] = &trees[..] else {
        return None;
    };
    let is_keyword = matches!(without_wrapping(first.clone()), TokenTree::Ident(word) if word == "strict")
        && (matches!(next, TokenTree::Ident(word) if word != "as")
            || is_group(next, Delimiter::None));
    is_keyword.then(|| trees.remove(0).span())
}

/// Splits `graph; statements`.
pub(super) fn split_graph(input: TokenStream) -> Result<(GraphExpression, TokenStream), Report> {
    let mut trees: Vec<TokenTree> = input.into_iter().collect();
    let Some(semicolon) = trees
        .iter()
        .position(|tree| is_punct(tree, ";"))
        .filter(|&at| at > 0)
    else {
        let span = trees.first().map_or_else(Span::call_site, TokenTree::span);
        return Err(Report::new(
            span,
            "expected the graph and `;` before the statements",
            "write `girl!(graph; a+b)`",
        ));
    };
    let statements = trees.split_off(semicolon).into_iter().skip(1).collect();
    let strict = take_strict(&mut trees);
    while let [TokenTree::Group(fragment)] = &trees[..]
        && fragment.delimiter() == Delimiter::None
    {
        trees = fragment.stream().into_iter().collect();
    }
    let is_call = matches!(&trees[..], [.., _, last] if is_group(last, Delimiter::Parenthesis) || is_punct(last, "?"));
    Ok((
        GraphExpression {
            code: trees.into_iter().collect(),
            is_call,
            strict,
        },
        statements,
    ))
}

/// `name` as an identifier at `span`, raw if it is a keyword.
pub(super) fn identifier(name: &str, span: Span) -> Option<Ident> {
    if !name.chars().all(|c| c == '_' || c.is_alphanumeric())
        || ["_", "self", "Self", "super", "crate"].contains(&name)
    {
        return None;
    }
    let mut ident = syn::parse_str::<Ident>(name)
        .or_else(|_| syn::parse_str(&format!("r#{name}")))
        .ok()?;
    ident.set_span(span);
    Some(ident)
}

/// The error for a name that [`identifier`] refuses.
pub(super) fn no_variable(name: &str, span: diagnostic::Span) -> Diagnostic {
    Diagnostic::new(span, format!("`{name}` cannot be a Rust variable"))
        .help("for a node with any name, use `let x = graph.define(\"any name\")?`")
}

/// The tokens of `code`, all at `span`, so that they see the variables that the string literal there would.
pub(super) fn lex(code: &str, span: Span) -> Option<TokenStream> {
    fn respanned(stream: TokenStream, span: Span, depth: usize) -> Option<TokenStream> {
        let moved = stream.into_iter().map(|mut tree| {
            if let TokenTree::Group(group) = &tree {
                tree = Group::new(
                    group.delimiter(),
                    respanned(group.stream(), span, depth.checked_sub(1)?)?,
                )
                .into();
            }
            tree.set_span(span);
            Some(tree)
        });
        moved.collect()
    }
    // The lexer takes this for the mark at a file's start, but the code will stand in the middle of one.
    if code.starts_with('\u{feff}') {
        return None;
    }
    respanned(code.parse().ok()?, span, super::MAX_DEPTH)
}

/// The manual's `"J=J+1"` assigns and then gives `J`.
pub(super) fn giving_assigned(code: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = code.clone().into_iter().collect();
    let mut start = 0;
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Punct(punct) if punct.as_char() == '=' => {
                let operator: String = trees[start..=at].iter().map(ToString::to_string).collect();
                let doubled = punct.spacing() == Spacing::Joint
                    && trees.get(at + 1).is_some_and(|it| is_punct(it, "=>"));
                let compares = doubled || ["!=", "<=", ">=", "..="].contains(&operator.as_str());
                if compares || trees.iter().any(|tree| is_punct(tree, ";")) {
                    break;
                }
                let (place, operator, value) =
                    (&trees[..start], &trees[start..=at], &trees[at + 1..]);
                // In two steps, or clippy would ask for `J += 1`, which FORTRAN never had.
                return code!(let __girl_new = #(#value)*; #(#place)* #(#operator)* __girl_new; #(#place)*);
            }
            TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint => {}
            _ => start = at + 1,
        }
    }
    code
}

/// Whether `code` may be more than one expression. One expression is borrowed where it is, so a `String` is not moved.
pub(super) fn needs_block(code: &TokenStream) -> bool {
    code.is_empty()
        || code
            .clone()
            .into_iter()
            .any(|tree| is_punct(&tree, ";") || is_group(&tree, Delimiter::Brace))
}

/// Whether a block has no value.
pub(super) fn is_statements(block: &Group) -> bool {
    block
        .stream()
        .into_iter()
        .last()
        .is_none_or(|last| is_punct(&last, ";"))
}

/// Whether a block only reads a place, as `{nodes[i]}` and `{self.root}` do, and so is of no use as a statement.
pub(super) fn is_place(block: &Group) -> bool {
    let trees: Vec<TokenTree> = block.stream().into_iter().collect();
    let acts = |tree: &TokenTree| match tree {
        TokenTree::Ident(word) => ["break", "continue", "return", "await"]
            .iter()
            .any(|keyword| word == keyword),
        _ => is_punct(tree, "=;!?"),
    };
    let ends_in_place = |last: &TokenTree| {
        matches!(last, TokenTree::Ident(_) | TokenTree::Literal(_))
            || is_group(last, Delimiter::Bracket)
    };
    trees.last().is_some_and(ends_in_place) && !trees.iter().any(acts)
}

/// A `break` or `continue` in `code` that has no label and no loop of its own.
/// One that this misses, as inside a macro, is still refused by rustc, because it stands in a labelled block.
pub(super) fn bare_loop_exit(code: TokenStream) -> Option<Ident> {
    let mut streams = vec![code];
    while let Some(stream) = streams.pop() {
        let mut trees = stream.into_iter().peekable();
        while let Some(tree) = trees.next() {
            let labelled = trees
                .peek()
                .is_some_and(|next| is_punct(next, "'") || is_group(next, Delimiter::None));
            match tree {
                TokenTree::Ident(word) if word == "loop" || word == "while" || word == "for" => {
                    trees.find(|tree| is_punct(tree, ";"));
                }
                TokenTree::Ident(word) if (word == "break" || word == "continue") && !labelled => {
                    return Some(word);
                }
                TokenTree::Group(group) => streams.push(group.stream()),
                _ => {}
            }
        }
    }
    None
}
