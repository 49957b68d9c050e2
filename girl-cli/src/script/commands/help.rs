//! `HELP`

use girl_compiler::diagnostic::{Diagnostic, Result};

use super::{Command, Line};
use crate::script::ScriptStore;
use crate::script::program::{Action, Control};

const GIRL: &str = r#"GIRL statements:
  DEFINE A, B               makes the nodes A and B; $ makes a nameless one
  USE A, B                  the same for nodes that must exist already
  X Y Z                     appends Z to the list that Y links to X
  X Y (A, "2", '//text')    appends a node, a number and a text
  X Y Z WITH (N "2", M A)   appends an edge with the attributes N and M
  X Y -Z                    replaces the list
  X Y .2 Z    X Y -.2 Z     inserts at a position; overwrites there
  X+Y    X+Y.2    X+Y.-1    the first item; the second; the last
  X+Y:Z                     the position of Z
  X-Y    X+Y-.2             deletes the list; deletes one item
  X+Y'N                     names the value N
  X+Y=Z    X+Y#Z            equal; not equal
  X+Y/F/S    X+Y//S         jumps to the label F on failure, and to S on success
  X+Y?+Z                    ends the statement on failure
  G PRINT Y Z               G in column 1 makes a line GIRL, whatever its first word"#;

const TAXL: &str = r#"Ranges:
  Student Hardy             the nodes with these labels; with just in front, with exactly these
  A within B not within C   the As beneath a B that is beneath no C
  A wherever B              the As with a B beneath; also B > 250, count B = 2, B is not within A, and, or
  "Arts and Crafts"         reserved words as labels
  value V                   the value of V as a label

In the shell, a line that starts with a number goes into the program:
  LIST [n[/n]]    CLEAR [n[/n]]    RUN [n]"#;

pub fn read<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let row = |command: &Command<S>| format!("  {:25} {}", command.form, command.purpose);
    let text = if line.words.is_at_end() {
        let rows: Vec<String> = super::table().iter().map(row).collect();
        format!(
            "{GIRL}\n\n{TAXL}\n\nCommands, in any letter case:\n{}",
            rows.join("\n")
        )
    } else {
        let topic = line.words.name()?;
        match super::find(&topic.text) {
            Some(command) => row(command),
            None if ["GIRL", "DEFINE", "USE", "WITH", "G"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(&topic.text)) =>
            {
                GIRL.to_owned()
            }
            None if ["TAXL", "RANGE", "LIST", "CLEAR", "RUN"]
                .contains(&&*topic.text.to_uppercase()) =>
            {
                TAXL.to_owned()
            }
            None => {
                let help = super::suggestion::<S>(&topic.text)
                    .unwrap_or_else(|| "`HELP` alone lists them".to_owned());
                return Err(Diagnostic::new(
                    topic.span,
                    format!("there is no command `{}`", topic.text),
                )
                .help(help));
            }
        }
    };
    Ok(Box::new(move |machine| {
        writeln!(machine.out, "{text}")?;
        Ok(Control::Next)
    }))
}
