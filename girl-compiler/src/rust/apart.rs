//! Keeps the build time of a long body linear.
//!
//! LLVM's time grows with the square of what is inlined into one function. So in a long body, each run of steps that
//! neither jumps nor holds the user's code becomes a closure that is not inlined.
//!
//! A short body cannot know how many others share its function. There each operation is a closure that is inlined, as
//! any closure with one caller is. LLVM simplifies it by itself first, so the function that it goes into never holds
//! the temporaries of hundreds of operations at once.

use proc_macro2::TokenStream;

use super::OnFault;
use super::body::{Content, Program};
use super::emit::code;
use super::statement::{flag, value};
use crate::lower::each_input;
use crate::statement::Body;
use crate::steps::{Action, Flag, Operation, Step, Steps};
use crate::syntax::Operand;

/// A body of more steps than this is long: about sixty statements. It is also the most steps in one closure.
pub(super) const MAX_INLINED_STEPS: usize = 256;

pub(super) fn is_long(program: &Program) -> bool {
    let steps = program.items.iter().map(|item| match &item.content {
        Content::Girl(Body::Steps(steps)) => steps.steps.len(),
        _ => 0,
    });
    steps.sum::<usize>() > MAX_INLINED_STEPS
}

pub(super) fn can_stand_apart(step: &Step) -> bool {
    match &step.action {
        Action::Evaluate(operand) => {
            !matches!(operand, Operand::Expression(_) | Operand::Call { .. })
        }
        Action::Intern(_)
        | Action::Select(_)
        | Action::Attributes(_)
        | Action::Operate { .. }
        | Action::Compare { .. } => true,
        Action::Name(..) | Action::Jump(_) | Action::Stop(..) | Action::Pirl(_) => false,
    }
}

/// `code`, which is that of `run`, in a closure that hands out the results that the rest of `steps` reads.
pub(super) fn apart(
    (graph, on_fault): (&TokenStream, OnFault),
    steps: &Steps,
    run: &[Step],
    code: &TokenStream,
) -> TokenStream {
    let last = run.last().map_or(0, |step| step.slot.0);
    let later = steps.steps.iter().filter(|step| step.slot.0 > last);
    let mut read = vec![steps.value];
    later.for_each(|step| each_input(&step.action, |slot| read.push(slot)));
    let wanted = run
        .iter()
        .filter(|step| read.contains(&step.slot) || steps.flag == Flag::Of(step.slot));
    let results = wanted.map(|step| {
        let (value, flag) = (value(step.slot), flag(Flag::Of(step.slot)));
        match step.action {
            Action::Compare { .. }
            | Action::Operate {
                operation: Operation::Reaches(_),
                ..
            } => flag,
            Action::Operate { .. } => code!(#value, #flag),
            _ => code!(#value),
        }
    });
    let results = code!((#(#results,)*));
    let (ending, propagate) = match on_fault {
        OnFault::Panic => (results.clone(), None),
        OnFault::Return => (
            code!(#graph.girl_reader().finished(#results)),
            Some(code!(?)),
        ),
    };
    code!(let #results = ::core::convert::identity(#[inline(never)] || { #code #ending })() #propagate;)
}
