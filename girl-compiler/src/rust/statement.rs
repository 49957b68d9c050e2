//! One statement's steps as straight calls on the runtime.

mod transfer;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote_spanned};

use super::body::{Content, Item};
use super::emit::{Emitter, code};
use super::host::generated;
use super::jumps::Jumps;
use super::source::{Origin, Report, Source};
use super::strict::{self, Expected};
use super::{MAX_DEPTH, MAX_STEPS, OnFault, apart, query, sharing};
use crate::diagnostic::{Diagnostic, Span};
use crate::pirl::Pirl;
use crate::statement::Body;
use crate::steps::{Action, Flag, Insertion, Operation, Selection, Slot, Step, Steps, Way};
use crate::syntax::{Kind, Name, Operand};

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
    /// By slot, what the type of a strict statement's operand must be.
    expected: Vec<Expected>,
    /// What operations are called on: the graph, or the savepoint once that is open.
    graph: TokenStream,
    has_savepoint: bool,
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
            expected: Vec::new(),
            graph: emitter.graph.clone(),
            has_savepoint: false,
        }
    }

    pub fn statement(mut self) -> Code {
        match &self.item.content {
            Content::Girl(Body::Steps(steps)) => self.steps(steps),
            Content::Girl(Body::Define(names)) => {
                let is_guarded = self.emitter.is_strict && names.len() > 1;
                let open = is_guarded.then(|| self.open_savepoint());
                let define = |name: &Name| {
                    let text = &name.text;
                    self.bind(name, &self.write(code!(define(#text)), name.span))
                };
                let (defined, keep) = (names.iter().map(define).collect::<Code>()?, self.keep());
                Ok(if is_guarded {
                    code!({ #open #defined #keep })
                } else {
                    defined
                })
            }
            Content::Girl(Body::Use(names)) => {
                let find = |name: &Name| {
                    let text = &name.text;
                    self.bind(name, &self.read(code!(existing(#text)), name.span))
                };
                names.iter().map(find).collect()
            }
            Content::Host => {
                let block = self.host(self.source.code(self.item.span)?)?;
                Ok(code!(let () = #block;))
            }
            Content::Girl(Body::Empty) | Content::Broken(_) => Ok(TokenStream::new()),
        }
    }

    fn bind(&self, name: &Name, node: &TokenStream) -> Code {
        let variable = self.source.variable(&name.text, name.span)?;
        // Through a block, so that the `allow` covers a name that is defined and never read.
        Ok(code!(#[allow(unused_assignments)] { #variable = #node; }))
    }

    /// From here on, the statement's operations go through a savepoint. `strict` says how that ends.
    fn open_savepoint(&mut self) -> TokenStream {
        let graph = std::mem::replace(&mut self.graph, code!(__girl_savepoint));
        self.has_savepoint = true;
        let savepoint = self.checked(&code!(#graph.girl_savepoint()));
        code!(let mut __girl_savepoint = #savepoint;)
    }

    /// Ends the savepoint, if one is open, and keeps the changes.
    fn keep(&self) -> Option<TokenStream> {
        let kept = (self.has_savepoint).then(|| self.checked(&code!(__girl_savepoint.keep())))?;
        Some(code!(#kept;))
    }

    fn steps(&mut self, steps: &Steps) -> Code {
        self.check_size(steps)?;
        if !self.emitter.is_long {
            self.look_ups = sharing::shared_look_ups(steps);
        }
        let mut first_guarded = None;
        if self.emitter.is_strict {
            self.expected = strict::expected_types(steps);
            first_guarded =
                strict::first_guarded(steps, &self.expected, &self.emitter.program.labels);
        }
        // How many `?` stand before the savepoint.
        let mut savepoint_depth = None;
        let gives_value = self.gives_value();
        // `?` nests the rest in an `if`: a labelled block would keep `/break` from the user's loop.
        let mut stopped: Vec<(TokenStream, Flag)> = Vec::new();
        let mut code = TokenStream::new();
        let is_long = self.emitter.is_long;
        let stands_apart = |step: &Step| is_long && apart::can_stand_apart(step);
        let runs = steps.steps.chunk_by(|step, next| {
            stands_apart(step) && stands_apart(next) && Some(next.slot) != first_guarded
        });
        for run in runs.flat_map(|run| run.chunks(apart::MAX_INLINED_STEPS)) {
            if Some(run[0].slot) == first_guarded {
                code.extend(self.open_savepoint());
                savepoint_depth = Some(stopped.len());
            }
            let run_code = run.iter().map(|step| self.step(step)).collect::<Code>()?;
            match run[0].action {
                Action::Stop(_, Flag::Known(true)) => {}
                Action::Stop(_, flag) => stopped.push((std::mem::take(&mut code), flag)),
                _ if stands_apart(&run[0]) => code.extend(apart::apart(
                    (&self.graph, self.emitter.on_fault),
                    steps,
                    run,
                    &run_code,
                )),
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
        loop {
            if savepoint_depth == Some(stopped.len()) {
                code.extend(self.keep());
            }
            let Some((before, success)) = stopped.pop() else {
                return Ok(code!({ #code }));
            };
            let success = flag(success);
            code = code!(#before if #success { #code } #failure);
        }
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
            (None, Some(step)) if self.emitter.is_strict => (
                step,
                format!("{MAX_DEPTH} of `?` and of finds that end it on failure"),
            ),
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
            Action::Evaluate(operand) => {
                let expected = self.expected.get(step.slot.0).copied();
                return self.evaluate(
                    operand,
                    expected.unwrap_or(Expected::Anything),
                    &result,
                    span,
                );
            }
            Action::Attributes(pairs) => {
                let (names, values) = (
                    pairs.iter().map(|it| value(it.0)),
                    pairs.iter().map(|it| value(it.1)),
                );
                (code!(#result), code!([#((#names, #values)),*]))
            }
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
        let (graph, source, link) = (&self.graph, value(source), value(link));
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

    fn evaluate(&self, operand: &Operand, expected: Expected, result: &Ident, span: Span) -> Code {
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
                let mut borrowed = quote_spanned!(place=> &#host);
                // The savepoint has borrowed the graph, and lends it back under the user's name for it.
                if let (Some(name), true) = (&self.emitter.graph_variable, self.has_savepoint) {
                    let lent = code!(#[allow(unused_mut, unused_variables)] let mut #name = __girl_savepoint.graph(););
                    borrowed = code!({ #lent #borrowed });
                }
                (
                    Some(quote_spanned!(place=> let #held = #borrowed;)),
                    code!(#held),
                )
            }
        };
        let call = match expected {
            Expected::Anything => code!(operand(#operand)),
            Expected::Node => code!(node_operand(#operand)),
            Expected::NoNumber => code!(operand_after_minus(#operand)),
        };
        let term = self.read(call, span);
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
        let (graph, target) = (&self.graph, value(selection.target));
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
                attributes: None,
            }) => self.write(with(code!(append), sink), span),
            Operation::Insert(insertion) => {
                let (put, sink) = (self.put(insertion), value(insertion.sink));
                let call = match insertion.attributes.map(value) {
                    None => code!(put(#source, #link, __girl_put, #sink)),
                    Some(pairs) => code!(put_with(#source, #link, __girl_put, #sink, &#pairs)),
                };
                let write = self.write(call, span);
                code!({ let __girl_put = #put; #write })
            }
        }
    }

    fn put(&self, insertion: Insertion) -> TokenStream {
        let graph = &self.graph;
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

    fn read(&self, call: TokenStream, span: Span) -> TokenStream {
        self.call(code!(girl_reader), call, span)
    }

    fn write(&self, call: TokenStream, span: Span) -> TokenStream {
        self.call(code!(girl_writer), call, span)
    }

    /// The call that deals with an outcome's fault, and the `?` after it if there is one.
    fn fault_handling(&self, place: proc_macro2::Span) -> (TokenStream, Option<TokenStream>) {
        // The user's own span on the last call makes `Location::caller` the offending token.
        let statement = &self.quotation;
        match self.emitter.on_fault {
            OnFault::Panic => (quote_spanned!(place=> or_panic(#statement)), None),
            OnFault::Return => (quote_spanned!(place=> or_fault(#statement)), Some(code!(?))),
        }
    }

    /// The result of `outcome`, whose fault is blamed on the whole statement.
    fn checked(&self, outcome: &TokenStream) -> TokenStream {
        let (handle, propagate) = self.fault_handling(self.source.span(self.item.span));
        code!(#outcome.#handle #propagate)
    }

    fn call(&self, access: TokenStream, call: TokenStream, span: Span) -> TokenStream {
        let (graph, place) = (&self.graph, self.source.span(span));
        let (handle, propagate) = self.fault_handling(place);
        if self.emitter.is_long {
            return code!(#graph.#access().#call.#handle #propagate);
        }
        // `apart` says why there is a closure. It takes only the call's arguments, and so borrows no more than they do.
        let closure = code!(|__girl_access| __girl_access.#call.#handle);
        let enclosed = quote_spanned!(place=> enclose(#closure));
        code!(#graph.#access().#enclosed #propagate)
    }
}
