//! Puts a body's statements inside the blocks and loops that its transfers need.

use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream};

use super::body::{Content, Program};
use super::emit::{Emitter, code};
use super::source::Report;
use super::statement::StatementEmitter;
use super::{MAX_DEPTH, host};
use crate::diagnostic::Diagnostic;
use crate::flow::{Flow, Marker, Region, Route};
use crate::labels::Destination;
use crate::statement::Body;
use crate::syntax::Target;

pub(super) struct Jumps {
    flow: Flow,
    /// The regions around the statement being emitted, outermost first, each with the code that came before it.
    open: Vec<(Region, TokenStream)>,
    /// The `/break` and `/continue` that wait for the outermost open block to end.
    exits: Vec<Ident>,
    has_exits: bool,
}

fn label(name: &str) -> TokenStream {
    let (mut quote, name) = (
        Punct::new('\'', Spacing::Joint),
        Ident::new(name, Span::mixed_site()),
    );
    quote.set_span(Span::mixed_site());
    code!(#quote #name)
}

fn region_label(region: Region) -> TokenStream {
    label(&match region {
        Region::Block(end) => format!("__girl_to_{end}"),
        Region::Loop(head) => format!("__girl_loop_{head}"),
    })
}

impl Jumps {
    pub fn plan(program: &Program) -> Self {
        let mut jumps = Vec::new();
        for (from, item) in program.items.iter().enumerate() {
            let Content::Girl(Body::Steps(steps)) = &item.content else {
                continue;
            };
            for (jump, span) in steps.jumps().filter(|(jump, _)| !jump.is_never_taken()) {
                let Target::Label(label) = &jump.target else {
                    continue;
                };
                match program.labels.resolve(label, span) {
                    Ok(Destination::At(to)) => jumps.push((from, to)),
                    _ => jumps.extend(program.labels.numbered().map(|(_, to)| (from, to))),
                }
            }
        }
        Self {
            flow: Flow::plan(program.items.len(), &jumps),
            open: Vec::new(),
            exits: Vec::new(),
            has_exits: false,
        }
    }

    pub fn statements(mut self, emitter: &Emitter<'_>) -> Result<TokenStream, Report> {
        let (program, mut code) = (emitter.program, TokenStream::new());
        for position in 0..=program.items.len() {
            for marker in self.flow.markers(position).to_vec() {
                self.mark(marker, &mut code);
            }
            let Some(item) = program.items.get(position) else {
                break;
            };
            if self.open.len() > MAX_DEPTH {
                let error = Diagnostic::new(
                    item.span,
                    format!("more than {MAX_DEPTH} transfers overlap here"),
                );
                return Err(program.sources[item.source]
                    .report(&error.help("split the body into several macros")));
            }
            code.extend(StatementEmitter::new(emitter, &mut self, position).statement()?);
        }
        let entry = self
            .flow
            .needs_entry_variable()
            .then(|| code!(let mut __girl_entry = 0_usize;));
        let exit = self
            .has_exits
            .then(|| code!(let mut __girl_exit = 0_usize;));
        Ok(code!(#entry #exit #code))
    }

    fn mark(&mut self, marker: Marker, code: &mut TokenStream) {
        match marker {
            Marker::Open(region) => self.open.push((region, std::mem::take(code))),
            Marker::Close(region) => {
                let inside = std::mem::replace(
                    code,
                    self.open
                        .pop()
                        .map(|(_, before)| before)
                        .unwrap_or_default(),
                );
                let name = region_label(region);
                code.extend(match region {
                    Region::Block(_) => code!(#name: { #inside }),
                    // In a labelled block, rustc refuses a bare `break` that the loop would otherwise catch.
                    Region::Loop(head) => {
                        let guard = label(&format!("__girl_guard_{head}"));
                        code!(#name: loop { #guard: { #inside } break #name; })
                    }
                });
                if self.open.is_empty() {
                    let numbered = self.exits.drain(..).zip(1_usize..);
                    code.extend(
                        numbered.map(
                            |(keyword, number)| code!(if __girl_exit == #number { #keyword; }),
                        ),
                    );
                    code.extend(self.has_exits.then(|| code!(__girl_exit = 0;)));
                }
            }
            Marker::PassOn { target, next } => {
                let (block, arrived) = (
                    region_label(Region::Block(next)),
                    (next == target).then(|| code!(__girl_entry = 0;)),
                );
                code.extend(code!(if __girl_entry == #target { #arrived break #block; }));
            }
        }
    }

    /// A jump from the statement at `from` to position `to`.
    pub fn jump(&self, from: usize, to: usize) -> TokenStream {
        let (block, head) = (
            region_label(Region::Block(to)),
            region_label(Region::Loop(to)),
        );
        match self.flow.route(from, to) {
            Route::Continue => code!(continue #head),
            Route::Break => code!(break #block),
            Route::Enter(next) => {
                let block = region_label(Region::Block(next));
                code!({ __girl_entry = #to; break #block })
            }
        }
    }

    /// `/break` or `/continue`. Rust allows neither inside a labelled block, so there it leaves the block first.
    pub fn loop_exit(&mut self, keyword: Ident) -> Result<TokenStream, Report> {
        let Some(&(outermost, _)) = self.open.first() else {
            return Ok(code!(#keyword));
        };
        if self
            .open
            .iter()
            .any(|(region, _)| matches!(region, Region::Loop(_)))
        {
            return Err(caught(&keyword, &format!("/{{ {keyword} 'outer }}")));
        }
        self.exits.push(keyword);
        self.has_exits = true;
        let (number, block) = (
            Literal::usize_unsuffixed(self.exits.len()),
            region_label(outermost),
        );
        Ok(code!({ __girl_exit = #number; break #block }))
    }

    /// Refuses a bare `break` or `continue` in the user's code, if a region of ours is in its way.
    pub fn check_host_code(&self, code: &TokenStream) -> Result<(), Report> {
        match self
            .open
            .first()
            .and_then(|_| host::bare_loop_exit(code.clone()))
        {
            Some(keyword) => Err(caught(&keyword, &format!("{keyword} 'outer"))),
            None => Ok(()),
        }
    }
}

fn caught(keyword: &Ident, mend: &str) -> Report {
    Report::new(
        keyword.span(),
        &format!(
            "this `{keyword}` would be caught by the loop or block that a GIRL label makes around it"
        ),
        &format!("label your own loop, as in `'outer: loop`, and write `{mend}`"),
    )
}
