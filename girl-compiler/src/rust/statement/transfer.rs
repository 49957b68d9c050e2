//! A statement's transfers: where each goes, and what runs before it leaves.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use super::{Code, StatementEmitter, flag};
use crate::diagnostic::Span;
use crate::labels::Destination;
use crate::rust::emit::code;
use crate::rust::host::generated;
use crate::rust::strict::Expected;
use crate::steps::{Flag, Jump};
use crate::syntax::{Label, Operand, Target};

impl StatementEmitter<'_> {
    pub(super) fn jump(&mut self, jump: &Jump, span: Span) -> Code {
        if jump.is_never_taken() {
            return Ok(TokenStream::new());
        }
        let names: TokenStream = jump
            .names
            .iter()
            .map(|name| self.name(jump.value, name))
            .collect::<Code>()?;
        let place = self.source.span(span);
        let mut keep = self.keep();
        let leave = match &jump.target {
            Target::Label(label) => self.go_to(label, keep.take().as_ref(), span)?,
            Target::Break => self.jumps.loop_exit(Ident::new("break", place))?,
            Target::Continue => self.jumps.loop_exit(Ident::new("continue", place))?,
            Target::Return => quote_spanned!(generated(place)=> return),
            Target::Host => {
                // `let else` makes rustc check that the block diverges.
                let block = self.host(self.source.code(span)?)?;
                code!({ let true = false else #block; ::core::unreachable!() })
            }
        };
        let (tested, not) = (flag(jump.flag), (!jump.on_success).then(|| code!(!)));
        Ok(match jump.flag {
            Flag::Known(_) => code!(#names #keep #leave;),
            Flag::Of(_) => code!(if #not #tested { #names #keep #leave; }),
        })
    }

    /// `keep` runs once the destination is known, since a label variable can fault.
    fn go_to(&self, label: &Label, keep: Option<&TokenStream>, span: Span) -> Code {
        let labels = &self.emitter.program.labels;
        let jump = |position| {
            let jump = self.jumps.jump(self.position, position);
            keep.map_or_else(|| jump.clone(), |keep| code!({ #keep #jump }))
        };
        let variable = match labels
            .resolve(label, span)
            .map_err(|error| self.source.report(&error))?
        {
            Destination::At(position) => return Ok(jump(position)),
            Destination::Variable(name) => Operand::Variable(name.to_owned()),
        };
        let held = Ident::new("__girl_label", proc_macro2::Span::mixed_site());
        let (graph, evaluation) = (
            &self.graph,
            self.evaluate(&variable, Expected::Anything, &held, span)?,
        );
        let (numbers, jumps): (Vec<i64>, Vec<_>) = labels
            .numbered()
            .map(|(number, position)| (number, jump(position)))
            .unzip();
        let fault = self.read(code!(no_such_label(#held)), span);
        Ok(
            code!({ #evaluation match #graph.girl_reader().label(#held) { #(#numbers => #jumps,)* _ => match #fault {} } }),
        )
    }
}
