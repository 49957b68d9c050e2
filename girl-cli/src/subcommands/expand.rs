//! `girl expand`

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use girl_compiler::rust::{self, OnFault};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::exit;
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  girl expand src/tour.grs              what build.rs makes of it, line for line
  girl expand src/tour.grs --comments   with each GIRL statement beside its Rust
  girl expand src/tour.grs --calls      down to the calls on the graph";

/// Print the Rust that the preprocessor makes of a .grs file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The .grs file, or - for standard input
    file: PathBuf,
    /// Expand girl! too, into plain calls, and format the result; line numbers and comments are not kept
    #[arg(long)]
    calls: bool,
    /// Keep each GIRL statement as a comment: the manual's COMMENTS
    #[arg(long, conflicts_with = "calls")]
    comments: bool,
    /// List the source with line numbers on standard error: the manual's PRINT
    #[arg(long)]
    print: bool,
    /// Where the girl library is, if the dependency is renamed
    #[arg(long, value_name = "PATH", default_value = "::girl")]
    crate_path: String,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let source = Source::read(&arguments.file)?;
    if arguments.print {
        exit::tell(girl_build::listing(&source.text).trim_end());
    }
    let options = girl_build::Options::new()
        .comments(arguments.comments)
        .crate_path(&arguments.crate_path);
    let mut rust = options
        .expand(&source.text)
        .map_err(|error| source.report(error.diagnostics()))?;
    if arguments.calls {
        rust = girl_build::with_deep_stack(|| plain_calls(&rust))
            .with_context(|| source.name.clone())?;
    }
    Ok(std::io::stdout().write_all(rust.as_bytes())?)
}

fn plain_calls(rust: &str) -> anyhow::Result<String> {
    let tokens = rust.parse().map_err(syn::Error::from);
    let mut refusals = Vec::new();
    let file = tokens.and_then(|tokens| syn::parse2(expanded(tokens, &mut refusals)));
    anyhow::ensure!(refusals.is_empty(), "{}", refusals[0]);
    let file = file.map_err(|error| {
        anyhow::anyhow!(
            "line {}: this is not Rust: {error}",
            error.span().start().line
        )
    })?;
    Ok(prettyplease::unparse(&file))
}

/// `tokens` with each call of `girl!` and `try_girl!` replaced by its expansion.
fn expanded(tokens: TokenStream, refusals: &mut Vec<String>) -> TokenStream {
    let (mut output, mut tokens) = (Vec::new(), tokens.into_iter().peekable());
    while let Some(tree) = tokens.next() {
        let TokenTree::Group(group) = tree else {
            output.push(tree);
            continue;
        };
        let Some(on_fault) = take_macro_name(&mut output) else {
            let mut inside = Group::new(group.delimiter(), expanded(group.stream(), refusals));
            inside.set_span(group.span());
            output.push(inside.into());
            continue;
        };
        let code = rust::expand(group.stream(), on_fault, None);
        let line = group.span().start().line;
        refusals.extend(refusal(code.clone()).map(|message| format!("line {line}: {message}")));
        let code = expanded(code, refusals);
        if matches!(tokens.peek(), Some(TokenTree::Ident(word)) if word == "else") {
            // `let else` takes no `}` before it.
            output.push(Group::new(Delimiter::Parenthesis, code).into());
        } else {
            output.extend(code);
        }
    }
    output.into_iter().collect()
}

/// The message of the first `compile_error!` in an expansion.
fn refusal(code: TokenStream) -> Option<String> {
    let trees = Vec::from_iter(code);
    (0..trees.len()).find_map(|at| match &trees[at..] {
        [TokenTree::Ident(name), _, TokenTree::Group(message), ..] if name == "compile_error" => {
            Some(syn::parse2::<syn::LitStr>(message.stream()).ok()?.value())
        }
        [TokenTree::Group(group), ..] => refusal(group.stream()),
        _ => None,
    })
}

/// Takes `girl!` or `try_girl!`, with any path before it, off the end of `tokens`.
fn take_macro_name(tokens: &mut Vec<TokenTree>) -> Option<OnFault> {
    let on_fault = match &tokens[..] {
        [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
            if bang.as_char() == '!' && name == "girl" =>
        {
            OnFault::Panic
        }
        [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
            if bang.as_char() == '!' && name == "try_girl" =>
        {
            OnFault::Return
        }
        _ => return None,
    };
    tokens.truncate(tokens.len() - 2);
    while let [.., TokenTree::Punct(first), TokenTree::Punct(second)] = &tokens[..]
        && (first.as_char(), first.spacing(), second.as_char())
            == (':', proc_macro2::Spacing::Joint, ':')
    {
        tokens.truncate(tokens.len() - 2);
        tokens.pop_if(|tree| syn::parse2::<syn::PathSegment>(tree.clone().into()).is_ok());
    }
    Some(on_fault)
}
