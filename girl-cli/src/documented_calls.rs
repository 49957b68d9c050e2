//! Each call of `girl` in the `sh` blocks of the README and docs is a right one. Nothing is run.

use clap::Parser;

use crate::Arguments;

/// The words of each call of `girl` on a line of shell.
fn calls(line: &str) -> Vec<Vec<String>> {
    let line = line.replace("<(", " ( ").replace(')', " ) ");
    let words = shlex::split(&line).expect("the line's quotes are closed");
    let commands = words.split(|word| word.starts_with(['|', '&', '<', '>', '(', ')', ';']));
    commands
        .filter(|words| words.first().is_some_and(|first| first == "girl"))
        .map(<[String]>::to_vec)
        .collect()
}

#[test]
fn calls_are_found_among_other_commands() {
    assert_eq!(
        calls("source <(girl a) && cd girl | girl 'b c' > d  # girl's"),
        [["girl", "a"], ["girl", "b c"]]
    );
}

#[test]
fn the_argument_parser_takes_each_call() {
    for page in girl_pages::pages() {
        for block in page.blocks_of("sh") {
            for call in block.code.replace("\\\n", " ").lines().flat_map(calls) {
                if let Err(error) = Arguments::try_parse_from(&call) {
                    assert!(!error.use_stderr(), "{}: {call:?}: {error}", block.place);
                }
            }
        }
    }
}
