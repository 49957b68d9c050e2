//! What labels need to know of the Rust: its blocks, their statements, and where each card and `break` stands.

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use proc_macro2::TokenTree;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Expr, Stmt};

use crate::card::{Card, Form};
use crate::scan::Scanned;

#[derive(Default)]
pub(crate) struct Outline {
    pub blocks: Vec<Block>,
    /// For each card, the innermost statement that holds it.
    pub sites: Vec<Option<Site>>,
    pub exits: Vec<LoopExit>,
}

pub(crate) struct Block {
    /// The statement around it, unless that is outside its function or closure.
    pub parent: Option<Site>,
    pub statements: Vec<RustStatement>,
    /// Where its `}` is.
    pub end: usize,
}

/// One statement of one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    pub block: usize,
    pub index: usize,
}

pub(crate) struct RustStatement {
    pub span: Span,
    pub declaration: Option<Declaration>,
}

/// A `let` or a `DEFINE`.
pub(crate) struct Declaration {
    pub names: Vec<String>,
    /// Where it may read variables.
    pub reads: Span,
    pub kind: Declares,
}

pub(crate) enum Declares {
    Let,
    /// `let x: T;`, with its pattern and type on one line.
    LetWithoutValue(String),
    Define,
}

/// A `break` or `continue` without a label.
pub(crate) struct LoopExit {
    /// The end of its keyword.
    pub at: usize,
    pub site: Option<Site>,
    pub target: RustLoop,
}

#[derive(Clone)]
pub(crate) struct RustLoop {
    /// The start of its keyword.
    pub at: usize,
    pub label: Option<String>,
    pub site: Option<Site>,
}

impl Outline {
    pub fn of(scanned: &Scanned<'_>) -> Result<Self> {
        let cards = &scanned.cards;
        let file: syn::File =
            syn::parse_str(&scanned.rust).map_err(|error| unreadable(&error, scanned))?;
        let outline = Self {
            sites: vec![None; cards.len()],
            ..Self::default()
        };
        let mut visitor = Visitor {
            cards,
            outline,
            site: None,
            innermost_loop: None,
        };
        visitor.visit_file(&file);
        Ok(visitor.outline)
    }

    /// `site`, and then each statement around it.
    pub fn outwards(&self, site: Option<Site>) -> impl Iterator<Item = Site> {
        std::iter::successors(site, |site| self.blocks[site.block].parent)
    }
}

fn span_of(node: &impl Spanned) -> Span {
    let range = node.span().byte_range();
    Span::new(range.start, range.end)
}

fn unreadable(error: &syn::Error, scanned: &Scanned<'_>) -> Diagnostic {
    let (at, end) = (error.span().byte_range(), scanned.source.trim_end().len());
    let span = if at.end == 0 {
        Span::new(end, end)
    } else {
        Span::new(at.start, at.end)
    };
    match scanned
        .cards
        .iter()
        .find(|card| card.span.range().contains(&span.start))
    {
        Some(card) if card.form == Form::Line => Diagnostic::new(
            card.span,
            "a `G` line can only stand where a Rust statement can",
        )
        .help("end the Rust statement before it with `;`, or write `girl!<...>` for a value"),
        _ if error.to_string().contains("token stream") => Diagnostic::new(
            span,
            "this is not Rust: a bracket has no partner, or a character starts no token",
        ),
        _ => Diagnostic::new(span, format!("this is not Rust: {error}")),
    }
}

struct Visitor<'a> {
    cards: &'a [Card<'a>],
    outline: Outline,
    site: Option<Site>,
    innermost_loop: Option<RustLoop>,
}

impl Visitor<'_> {
    /// Visits what no jump can leave.
    fn sealed(&mut self, visit: impl FnOnce(&mut Self)) {
        let outside = (self.site.take(), self.innermost_loop.take());
        visit(self);
        (self.site, self.innermost_loop) = outside;
    }

    fn loop_body(&mut self, keyword: Span, label: Option<&syn::Label>, body: &syn::Block) {
        let label = label.map(|label| label.name.to_string());
        let outer = self.innermost_loop.replace(RustLoop {
            at: keyword.start,
            label,
            site: self.site,
        });
        self.visit_block(body);
        self.innermost_loop = outer;
    }

    fn loop_exit(&mut self, keyword: Span) {
        let exit = |target| LoopExit {
            at: keyword.end,
            site: self.site,
            target,
        };
        self.outline
            .exits
            .extend(self.innermost_loop.clone().map(exit));
    }

    fn card_at(&self, start: usize) -> Option<usize> {
        self.cards
            .binary_search_by_key(&start, |card| card.span.start)
            .ok()
    }

    fn declaration(&self, statement: &Stmt, span: Span) -> Option<Declaration> {
        let defined = |names: Vec<String>, reads| {
            (!names.is_empty()).then_some(Declaration {
                names,
                reads,
                kind: Declares::Define,
            })
        };
        if let Some(card) = self.card_at(span.start) {
            let names = self.cards[card].statement.body.declared();
            return defined(names.iter().map(|name| name.text.clone()).collect(), span);
        }
        match statement {
            Stmt::Local(local) => Some(let_declaration(local)),
            Stmt::Macro(call) => defined(defined_by_macro(&call.mac), Span::default()),
            _ => None,
        }
    }
}

impl<'ast> Visit<'ast> for Visitor<'_> {
    fn visit_block(&mut self, node: &'ast syn::Block) {
        let (block, parent) = (self.outline.blocks.len(), self.site);
        let statement = |statement| {
            let span = span_of(statement);
            RustStatement {
                span,
                declaration: self.declaration(statement, span),
            }
        };
        let statements = node.stmts.iter().map(statement).collect();
        let end = node.brace_token.span.close().byte_range().start;
        self.outline.blocks.push(Block {
            parent,
            statements,
            end,
        });
        for (index, statement) in node.stmts.iter().enumerate() {
            self.site = Some(Site { block, index });
            self.visit_stmt(statement);
        }
        self.site = parent;
    }

    fn visit_item(&mut self, node: &'ast syn::Item) {
        self.sealed(|this| visit::visit_item(this, node));
    }

    /// `girl!<...>`, and the cards inside any other macro.
    fn visit_macro(&mut self, node: &'ast syn::Macro) {
        let span = span_of(&node.path).to(span_of(&node.delimiter.span().close()));
        let from = |at| self.cards.partition_point(|card| card.span.start < at);
        self.outline.sites[from(span.start)..from(span.end)].fill(self.site);
    }

    fn visit_expr(&mut self, node: &'ast Expr) {
        match node {
            Expr::Block(it) => {
                match self.card_at(it.block.brace_token.span.open().byte_range().start) {
                    Some(card) => self.outline.sites[card] = self.site,
                    None => self.visit_block(&it.block),
                }
            }
            Expr::Closure(_) | Expr::Async(_) | Expr::Const(_) => {
                self.sealed(|this| visit::visit_expr(this, node))
            }
            Expr::Loop(it) => self.loop_body(span_of(&it.loop_token), it.label.as_ref(), &it.body),
            Expr::While(it) => {
                self.visit_expr(&it.cond);
                self.loop_body(span_of(&it.while_token), it.label.as_ref(), &it.body);
            }
            Expr::ForLoop(it) => {
                self.visit_expr(&it.expr);
                self.loop_body(span_of(&it.for_token), it.label.as_ref(), &it.body);
            }
            Expr::Break(it) if it.label.is_none() => {
                self.loop_exit(span_of(&it.break_token));
                visit::visit_expr(self, node);
            }
            Expr::Continue(it) if it.label.is_none() => self.loop_exit(span_of(&it.continue_token)),
            _ => visit::visit_expr(self, node),
        }
    }
}

fn let_declaration(local: &syn::Local) -> Declaration {
    struct Bindings(Vec<String>);
    impl Visit<'_> for Bindings {
        fn visit_pat_ident(&mut self, node: &syn::PatIdent) {
            self.0
                .push(node.ident.to_string().trim_start_matches("r#").to_owned());
            visit::visit_pat_ident(self, node);
        }
    }
    let mut bindings = Bindings(Vec::new());
    bindings.visit_pat(&local.pat);
    let (mut names, pattern) = (bindings.0, span_of(&local.pat));
    if local
        .init
        .as_ref()
        .is_some_and(|init| init.diverge.is_some())
    {
        // Only here can a name be a constant or a variant, as `None` is.
        names.retain(|name| !name.starts_with(char::is_uppercase));
    }
    names.sort();
    names.dedup();
    let kind = match (&local.init, local.pat.span().source_text()) {
        (None, Some(typed)) => Declares::LetWithoutValue(typed.replace('\n', " ")),
        _ => Declares::Let,
    };
    Declaration {
        names,
        reads: Span::new(pattern.end, span_of(&local.semi_token).start),
        kind,
    }
}

/// The names that a `girl!` in Rust notation leaves in scope.
fn defined_by_macro(call: &syn::Macro) -> Vec<String> {
    let is_girl = call
        .path
        .segments
        .last()
        .is_some_and(|it| it.ident == "girl" || it.ident == "try_girl");
    let (mut names, mut defining, mut ended) = (Vec::new(), false, false);
    let trees = Vec::from_iter(call.tokens.clone().into_iter().filter(|_| is_girl));
    let is_mark = |at: usize, mark| matches!(trees.get(at), Some(TokenTree::Punct(it)) if it.as_char() == mark);
    for (at, tree) in trees.iter().enumerate() {
        // `USE` can be a variable too, which a statement of one name or a list of names tells apart.
        let lists_names = || ended && is_mark(at + 2, ';') || is_mark(at + 2, ',');
        let starts_use = matches!(tree, TokenTree::Ident(word) if word == "USE") && lists_names();
        ended = is_mark(at, ';');
        match tree {
            TokenTree::Ident(word) if defining => {
                names.push(word.to_string().trim_start_matches("r#").to_owned())
            }
            TokenTree::Ident(word) => defining = word == "DEFINE" || starts_use,
            _ => defining &= !ended,
        }
    }
    if ended { names } else { Vec::new() }
}
