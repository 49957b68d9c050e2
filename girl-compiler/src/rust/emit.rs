//! The frame of an expansion: the graph, the names that `DEFINE` and `USE` declare, and the stub for a body with errors.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use super::OnFault;
use super::body::{Content, Item, Program};
use super::host::{GraphExpression, generated};
use super::jumps::Jumps;
use super::source::Report;
use crate::statement::Body;
use crate::steps::Action;
use crate::syntax::{Name, Operand, Symbol};

/// `quote!` for code of ours: hygienic, and quiet under the user's lints.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}
pub(super) use code;

pub(super) struct Emitter<'a> {
    pub program: &'a Program,
    /// What operations are called on.
    pub graph: TokenStream,
    /// Evaluates the graph, if it is a call.
    binding: TokenStream,
    pub on_fault: OnFault,
    /// Whether its steps go into closures.
    pub is_long: bool,
    pub is_strict: bool,
    /// The user's variable, if the graph is just that.
    pub graph_variable: Option<Ident>,
}

impl<'a> Emitter<'a> {
    pub fn new(program: &'a Program, graph: GraphExpression, on_fault: OnFault) -> Self {
        let GraphExpression {
            code,
            is_call,
            strict,
        } = graph;
        let graph_variable = syn::parse2(code.clone()).ok();
        let place = generated(
            code.clone()
                .into_iter()
                .next()
                .map_or_else(Span::call_site, |tree| tree.span()),
        );
        let (graph, binding) = if is_call {
            (
                code!(__girl_graph),
                code!(#[allow(unused_mut)] let mut __girl_graph = #code;),
            )
        } else if code.clone().into_iter().count() == 1 {
            (code, TokenStream::new())
        } else {
            (quote_spanned!(place=> (#code)), TokenStream::new())
        };
        Self {
            is_long: super::apart::is_long(program),
            is_strict: strict.is_some(),
            graph_variable,
            program,
            graph,
            binding,
            on_fault,
        }
    }

    pub fn program(&self) -> Result<TokenStream, Report> {
        let statements = Jumps::plan(self.program).statements(self)?;
        let declarations = self
            .defined()
            .map(|name| name.map(|name| declaration(&name)));
        let (binding, result) = (
            &self.binding,
            self.program.is_expression.then(|| code!(__girl_result)),
        );
        let slot = result.as_ref().map(|result| code!(let #result;));
        let has_transfers = |item: &Item| matches!(&item.content, Content::Girl(Body::Steps(it)) if it.jumps().next().is_some());
        // The bottom of a generated loop is often out of reach.
        let quiet = self
            .program
            .items
            .iter()
            .any(has_transfers)
            .then(|| code!(#[allow(unreachable_code)]));
        Ok(self.framed(
            declarations.collect::<Result<_, _>>()?,
            &code!({ #binding #slot #quiet { #statements #result } }),
        ))
    }

    /// Declarations stand outside a body of statements, so that the names outlive the macro.
    fn framed(&self, declarations: TokenStream, block: &TokenStream) -> TokenStream {
        let whole = code!(#declarations #block);
        if self.program.is_expression && !declarations.is_empty() {
            code!({ #whole })
        } else {
            whole
        }
    }

    fn defined(&self) -> impl Iterator<Item = Result<Ident, Report>> {
        self.program.items.iter().flat_map(|item| {
            let names: Vec<&Name> = match &item.content {
                Content::Girl(body) => body.declared().iter().collect(),
                Content::Broken(tokens) => {
                    let lists = tokens.iter().filter_map(|it| {
                        if let Symbol::Define(names) = &it.symbol {
                            Some(names)
                        } else {
                            None
                        }
                    });
                    lists.flatten().collect()
                }
                Content::Host => Vec::new(),
            };
            names
                .into_iter()
                .map(|name| self.program.sources[item.source].variable(&name.text, name.span))
        })
    }

    /// The errors, and code that declares, assigns and mentions what the body would have. So rustc adds no errors
    /// of its own, and an editor can still complete names in a half-typed statement.
    pub fn stub(&self, errors: TokenStream) -> TokenStream {
        let (graph, binding) = (&self.graph, &self.binding);
        let value = code!(#graph.girl_reader().placeholder());
        let declarations = self
            .defined()
            .flatten()
            .map(|name| declaration(&name))
            .collect();
        let assignments = self.defined().flatten().map(|name| code!(#name = #value;));
        let mentions = self
            .program
            .items
            .iter()
            .flat_map(|item| self.mentions(item, &value));
        let result = self
            .program
            .is_expression
            .then(|| code!(::core::option::Option::Some(#value)));
        self.framed(
            declarations,
            &code!({ #errors #binding #(#assignments)* #(#mentions)* #result }),
        )
    }

    fn mentions(&self, item: &Item, value: &TokenStream) -> Vec<TokenStream> {
        let source = &self.program.sources[item.source];
        let assign = |name: &str, span| {
            source
                .variable(name, span)
                .ok()
                .map(|name| code!(#name = #value;))
        };
        let mention = |operand: &Operand, span| {
            let operand = match operand {
                Operand::Variable(name) => source.variable(name, span).map(|name| code!(#name)),
                Operand::Expression(span) => source.expression(*span).map(|group| code!(#group)),
                _ => return None,
            };
            // Only an editor sees this: rustc would report each word of a garbled statement as an unknown name.
            operand.ok().map(|operand| code!(#[allow(unexpected_cfgs)] { #[cfg(rust_analyzer)] let _ = &#operand; }))
        };
        match &item.content {
            Content::Girl(Body::Steps(steps)) => (steps.steps.iter())
                .filter_map(|step| match &step.action {
                    Action::Name(_, name) => assign(&name.text, name.span),
                    Action::Evaluate(operand) => mention(operand, step.span),
                    _ => None,
                })
                .collect(),
            Content::Girl(_) => Vec::new(),
            Content::Host => mention(&Operand::Expression(item.span), item.span)
                .into_iter()
                .collect(),
            Content::Broken(tokens) => (tokens.iter().enumerate())
                .filter_map(|(at, token)| match &token.symbol {
                    Symbol::Operand(Operand::Variable(name))
                        if at > 0 && tokens[at - 1].symbol == Symbol::Quote =>
                    {
                        assign(name, token.span)
                    }
                    Symbol::Operand(operand) => mention(operand, token.span),
                    Symbol::Block => mention(&Operand::Expression(token.span), token.span),
                    _ => None,
                })
                .collect(),
        }
    }
}

/// Mutable, because a later statement may name another value with it.
fn declaration(name: &Ident) -> TokenStream {
    code!(#[allow(unused_mut, unused_variables, unused_assignments, non_snake_case)] let mut #name;)
}
