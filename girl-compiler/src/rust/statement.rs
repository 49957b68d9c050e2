//! One statement's steps as straight calls on the runtime.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote_spanned};

use super::body::{Content, Item};
use super::emit::{Emitter, code};
use super::host::generated;
use super::jumps::Jumps;
use super::source::{Origin, Report, Source};
use super::{MAX_DEPTH, MAX_STEPS, OnFault, apart, query, sharing};
use crate::diagnostic::{Diagnostic, Span};
use crate::labels::Destination;
use crate::pirl::Pirl;
use crate::statement::Body;
use crate::steps::{Action, Flag, Insertion, Jump, Operation, Selection, Slot, Step, Steps, Way};
use crate::syntax::{Kind, Label, Name, Operand, Target};

type Code = Result<TokenStream, Report>;

pub(super) struct StatementEmitter<'a> {
    emitter: &'a Emitter<'a>,
    jumps: &'a mut Jumps,
    position: usize,
    item: &'a Item,
    source: &'a Source,
    quotation: Literal,
    /// By slot, whose look-up a read uses.
    look_ups: Vec<Option<Slot>>,
}

pub(super) fn value(slot: Slot) -> Ident {
    format_ident!("__girl_v{}", slot.0, span = proc_macro2::Span::mixed_site())
}

pub(super) fn flag(flag: Flag) -> TokenStream {
    match flag {
        Flag::Known(known) => code!(#known),
        Flag::Of(slot) => {
            format_ident!("__girl_f{}", slot.0, span = proc_macro2::Span::mixed_site())
                .into_token_stream()
        }
    }
}

impl<'a> StatementEmitter<'a> {
    pub fn new(emitter: &'a Emitter<'a>, jumps: &'a mut Jumps, position: usize) -> Self {
        let item = &emitter.program.items[position];
        let source = &emitter.program.sources[item.source];
        Self {
            emitter,
            jumps,
            position,
            item,
            source,
            quotation: Literal::string(&source.quotation(item.span)),
            look_ups: Vec::new(),
        }
    }

    pub fn statement(mut self) -> Code {
        match &self.item.content {
            Content::Girl(Body::Steps(steps)) => self.steps(steps),
            Content::Girl(Body::Define(names)) => {
                names.iter().map(|name| self.define(name)).collect()
            }
            Content::Host => {
                let block = self.host(self.source.code(self.item.span)?)?;
                Ok(code!(let () = #block;))
            }
            Content::Girl(Body::Empty) | Content::Broken(_) => Ok(TokenStream::new()),
        }
    }

    fn define(&self, name: &Name) -> Code {
        let (variable, text) = (self.source.variable(&name.text, name.span)?, &name.text);
        let node = self.write(code!(define(#text)), name.span);
        // Through a block, so that the `allow` covers a name that is defined and never read.
        Ok(code!(#[allow(unused_assignments)] { #variable = #node; }))
    }

    fn steps(&mut self, steps: &Steps) -> Code {
        self.check_size(steps)?;
        if !self.emitter.is_long {
            self.look_ups = sharing::shared_look_ups(steps);
        }
        let gives_value = self.gives_value();
        // `?` nests the rest in an `if`: a labelled block would keep `/break` from the user's loop.
        let mut stopped: Vec<(TokenStream, Flag)> = Vec::new();
        let mut code = TokenStream::new();
        let stands_apart = |step: &Step| self.emitter.is_long && apart::can_stand_apart(step);
        let runs = steps
            .steps
            .chunk_by(|step, next| stands_apart(step) && stands_apart(next));
        for run in runs.flat_map(|run| run.chunks(apart::MAX_INLINED_STEPS)) {
            let run_code = run.iter().map(|step| self.step(step)).collect::<Code>()?;
            match run[0].action {
                Action::Stop(_, Flag::Known(true)) => {}
                Action::Stop(_, flag) => stopped.push((std::mem::take(&mut code), flag)),
                _ if stands_apart(&run[0]) => {
                    code.extend(apart::apart(self.emitter, steps, run, &run_code))
                }
                _ => code.extend(run_code),
            }
        }
        if gives_value {
            let (last, success) = (value(steps.value), flag(steps.flag));
            let result = self.read(code!(result(#last, #success)), self.item.span);
            code.extend(code!(__girl_result = #result;));
        }
        let failure =
            gives_value.then(|| code!(else { __girl_result = ::core::option::Option::None; }));
        while let Some((before, success)) = stopped.pop() {
            let success = flag(success);
            code = code!(#before if #success { #code } #failure);
        }
        Ok(code!({ #code }))
    }

    fn gives_value(&self) -> bool {
        let program = self.emitter.program;
        program.is_expression && self.position + 1 == program.items.len()
    }

    fn pirl(&self, pirl: &Pirl, step: &Step) -> TokenStream {
        let instructions = query::instructions(pirl.code(self.gives_value()));
        let operands = pirl.operands.iter().copied().map(value);
        let own = self.gives_value().then_some(step.slot);
        let results: Vec<Ident> = pirl.names.iter().copied().chain(own).map(value).collect();
        let (count, success) = (results.len(), flag(Flag::Of(step.slot)));
        let call = self.write(
            code!(pirl(#instructions, &[#(#operands),*], #count)),
            step.span,
        );
        let cells = 0..count;
        code!(let (__girl_cells, #success) = #call; #(let #results = __girl_cells[#cells];)*)
    }

    fn check_size(&self, steps: &Steps) -> Result<(), Report> {
        let mut stops = steps
            .steps
            .iter()
            .filter(|step| matches!(step.action, Action::Stop(..)));
        let (step, what) = match (steps.steps.get(MAX_STEPS), stops.nth(MAX_DEPTH)) {
            (Some(step), _) => (step, format!("{MAX_STEPS} operands and operations")),
            (None, Some(step)) => (step, format!("{MAX_DEPTH} of `?`")),
            (None, None) => return Ok(()),
        };
        let error = Diagnostic::new(step.span, format!("this statement has more than {what}"));
        Err(self
            .source
            .report(&error.help("split it into several statements")))
    }

    fn step(&mut self, step: &Step) -> Code {
        let (span, result, success) = (step.span, value(step.slot), flag(Flag::Of(step.slot)));
        let (pattern, call) = match &step.action {
            Action::Evaluate(operand) => return self.evaluate(operand, &result, span),
            Action::Name(slot, name) => return self.name(*slot, name),
            Action::Jump(jump) => return self.jump(jump, span),
            Action::Stop(..) => return Ok(TokenStream::new()),
            Action::Pirl(pirl) => return Ok(self.pirl(pirl, step)),
            Action::Intern(text) => {
                let text = value(*text);
                (code!(#result), self.write(code!(intern(#text)), span))
            }
            Action::Select(selection) => (code!(#result), self.select(*selection, span)),
            Action::Compare { left, right, equal } => {
                let (left, right, not) = (value(*left), value(*right), (!equal).then(|| code!(!)));
                let same = self.read(code!(same(#left, #right)), span);
                (success, code!(#not #same))
            }
            Action::Operate {
                source,
                link,
                operation,
            } => {
                if let Some(&Some(maker)) = self.look_ups.get(step.slot.0) {
                    return Ok(self.shared_read(step, maker, (*source, *link), *operation));
                }
                let call = self.operate(&value(*source), &value(*link), *operation, span);
                (
                    if matches!(operation, Operation::Reaches(_)) {
                        success
                    } else {
                        code!((#result, #success))
                    },
                    call,
                )
            }
        };
        Ok(code!(let #pattern = #call;))
    }

    /// A retrieval or an index on a list that the read in `maker` looks up.
    fn shared_read(
        &self,
        step: &Step,
        maker: Slot,
        (source, link): (Slot, Slot),
        operation: Operation,
    ) -> TokenStream {
        let list = format_ident!(
            "__girl_l{}",
            maker.0,
            span = proc_macro2::Span::mixed_site()
        );
        let (graph, source, link) = (&self.emitter.graph, value(source), value(link));
        let look_up = (maker == step.slot)
            .then(|| code!(let #list = #graph.girl_reader().look_up(#source, #link);));
        let selector = match operation {
            Operation::Item(selector) => value(selector).into_token_stream(),
            _ => code!(#graph.girl_reader().top()),
        };
        let (result, success) = (value(step.slot), flag(Flag::Of(step.slot)));
        let read = self.read(code!(item_of(#source, #list, __girl_selector)), step.span);
        code!(#look_up let (#result, #success) = { let __girl_selector = #selector; #read };)
    }

    fn evaluate(&self, operand: &Operand, result: &Ident, span: Span) -> Code {
        let place = generated(self.source.span(span));
        let (prelude, operand) = match operand {
            Operand::NewNode => {
                let node = self.write(code!(new_node()), span);
                return Ok(code!(let #result = #node;));
            }
            Operand::Int(number) => (None, code!(#number)),
            Operand::Float(number) => (None, code!(#number)),
            Operand::Text(text) => (None, code!(#text)),
            Operand::Variable(name) => {
                let variable = self.source.variable(name, span)?;
                (None, quote_spanned!(variable.span()=> &#variable))
            }
            // Evaluated before the graph is borrowed, because it may use the graph too.
            Operand::Expression(_) | Operand::Call { .. } => {
                let host = self.host(self.host_operand(operand)?)?;
                let held = Ident::new("__girl_host", place);
                (
                    Some(quote_spanned!(place=> let #held = &#host;)),
                    code!(#held),
                )
            }
        };
        let term = self.read(code!(operand(#operand)), span);
        Ok(code!(#prelude let #result = #term;))
    }

    fn host_operand(&self, operand: &Operand) -> Code {
        match *operand {
            Operand::Call {
                function,
                arguments,
            } => {
                let (function, list) = (self.source.code(function)?, self.source.code(arguments)?);
                Ok(match self.source.origin {
                    Origin::Tokens(_) => code!(#function #list),
                    Origin::Literal(literal) => quote_spanned!(literal=> #function(#list)),
                })
            }
            Operand::Expression(span) => Ok(self.source.expression(span)?.into_token_stream()),
            _ => Ok(TokenStream::new()),
        }
    }

    fn host(&self, code: TokenStream) -> Code {
        self.jumps.check_host_code(&code).map(|()| code)
    }

    fn name(&self, slot: Slot, name: &Name) -> Code {
        let (variable, term) = (self.source.variable(&name.text, name.span)?, value(slot));
        let named = self.read(code!(named(#term)), name.span);
        Ok(quote_spanned!(generated(variable.span())=> #variable = #named;))
    }

    fn select(&self, selection: Selection, span: Span) -> TokenStream {
        let (graph, target) = (&self.emitter.graph, value(selection.target));
        let selector = if selection.by_content {
            code!(#graph.girl_reader().holding(#target))
        } else {
            self.read(code!(nth(#target)), span)
        };
        let direction = selection.from_bottom.then(|| code!(.reversed()));
        let kind = selection.kind.map(|kind| match kind {
            Kind::Node => code!(.nodes()),
            Kind::Number => code!(.numbers()),
            Kind::Text => code!(.texts()),
        });
        code!(#selector #direction #kind)
    }

    fn operate(
        &self,
        source: &Ident,
        link: &Ident,
        operation: Operation,
        span: Span,
    ) -> TokenStream {
        let with = |method: TokenStream, third: Slot| {
            let third = value(third);
            code!(#method(#source, #link, #third))
        };
        match operation {
            Operation::Retrieve => self.read(code!(retrieve(#source, #link)), span),
            Operation::Item(selector) => self.read(with(code!(item), selector), span),
            Operation::Seek(item) => self.read(with(code!(seek), item), span),
            Operation::Reaches(selector) => self.read(with(code!(reaches), selector), span),
            Operation::Delete => self.write(code!(delete(#source, #link)), span),
            Operation::DeleteItem(selector) => self.write(with(code!(delete_item), selector), span),
            Operation::Insert(Insertion {
                way: Way::Append,
                guard: None,
                block: None,
                sink,
            }) => self.write(with(code!(append), sink), span),
            Operation::Insert(insertion) => {
                let (put, sink) = (self.put(insertion), value(insertion.sink));
                let write = self.write(code!(put(#source, #link, __girl_put, #sink)), span);
                code!({ let __girl_put = #put; #write })
            }
        }
    }

    fn put(&self, insertion: Insertion) -> TokenStream {
        let graph = &self.emitter.graph;
        let (receiver, way) = match insertion.way {
            Way::Append => (code!(#graph.girl_reader()), code!(appending)),
            Way::Replace => (code!(#graph.girl_reader()), code!(replacing)),
            Way::At(selector) => (value(selector).into_token_stream(), code!(inserting)),
            Way::Over(selector) => (value(selector).into_token_stream(), code!(overwriting)),
        };
        let block = insertion
            .block
            .map(|(head, cells)| (value(head), value(cells)))
            .map(|(h, n)| code!(.in_block(#h, #n)));
        let guard = insertion
            .guard
            .map(|sought| flag(Flag::Of(sought)))
            .map(|found| code!(.only_if(#found)));
        code!(#receiver.#way() #block #guard)
    }

    fn jump(&mut self, jump: &Jump, span: Span) -> Code {
        if jump.is_never_taken() {
            return Ok(TokenStream::new());
        }
        let names: TokenStream = jump
            .names
            .iter()
            .map(|name| self.name(jump.value, name))
            .collect::<Code>()?;
        let place = self.source.span(span);
        let leave = match &jump.target {
            Target::Label(label) => self.go_to(label, span)?,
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
            Flag::Known(_) => code!(#names #leave;),
            Flag::Of(_) => code!(if #not #tested { #names #leave; }),
        })
    }

    fn go_to(&self, label: &Label, span: Span) -> Code {
        let labels = &self.emitter.program.labels;
        let variable = match labels
            .resolve(label, span)
            .map_err(|error| self.source.report(&error))?
        {
            Destination::At(position) => return Ok(self.jumps.jump(self.position, position)),
            Destination::Variable(name) => Operand::Variable(name.to_owned()),
        };
        let held = Ident::new("__girl_label", proc_macro2::Span::mixed_site());
        let (graph, evaluation) = (&self.emitter.graph, self.evaluate(&variable, &held, span)?);
        let (numbers, jumps): (Vec<i64>, Vec<_>) = labels
            .numbered()
            .map(|(number, position)| (number, self.jumps.jump(self.position, position)))
            .unzip();
        let fault = self.read(code!(no_such_label(#held)), span);
        Ok(
            code!({ #evaluation match #graph.girl_reader().label(#held) { #(#numbers => #jumps,)* _ => match #fault {} } }),
        )
    }

    fn read(&self, call: TokenStream, span: Span) -> TokenStream {
        self.call(code!(girl_reader), call, span)
    }

    fn write(&self, call: TokenStream, span: Span) -> TokenStream {
        self.call(code!(girl_writer), call, span)
    }

    fn call(&self, access: TokenStream, call: TokenStream, span: Span) -> TokenStream {
        // The user's own span on the last call makes `Location::caller` the offending token.
        let (graph, statement, place) =
            (&self.emitter.graph, &self.quotation, self.source.span(span));
        let (handle, propagate) = match self.emitter.on_fault {
            OnFault::Panic => (quote_spanned!(place=> or_panic(#statement)), None),
            OnFault::Return => (quote_spanned!(place=> or_fault(#statement)), Some(code!(?))),
        };
        if self.emitter.is_long {
            return code!(#graph.#access().#call.#handle #propagate);
        }
        // `apart` says why there is a closure. It takes only the call's arguments, and so borrows no more than they do.
        let closure = code!(|__girl_access| __girl_access.#call.#handle);
        let enclosed = quote_spanned!(place=> enclose(#closure));
        code!(#graph.#access().#enclosed #propagate)
    }
}
