//! A function in static single assignment form.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    /// The first is the entry.
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Block {
    pub label: String,
    pub instructions: Vec<Instruction>,
    pub successors: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Instruction {
    /// The name of the value that it defines, such as `%sum`.
    pub result: String,
    pub operation: String,
    /// The names of values, and constants.
    pub operands: Vec<String>,
    /// Whether it must run even if nothing uses its result.
    pub has_effect: bool,
}

impl Block {
    /// Each of `lines` is a result, an operation and its operands. Operands and successors are parted by blanks.
    pub fn new(label: &str, lines: &[(&str, &str, &str)], successors: &str) -> Self {
        let words = |text: &str| text.split_whitespace().map(String::from).collect();
        let instruction = |&(result, operation, operands): &(&str, &str, &str)| Instruction {
            result: result.into(),
            operation: operation.into(),
            operands: words(operands),
            has_effect: matches!(operation, "read" | "print" | "branch"),
        };
        Self {
            label: label.into(),
            instructions: lines.iter().map(instruction).collect(),
            successors: words(successors),
        }
    }
}

impl std::fmt::Display for Block {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(f, "{}:", self.label)?;
        for it in &self.instructions {
            let words = [std::slice::from_ref(&it.operation), &it.operands].concat();
            writeln!(f, "    {} = {}", it.result, words.join(" "))?;
        }
        match &self.successors[..] {
            [] => writeln!(f, "    return"),
            labels => writeln!(f, "    goto {}", labels.join(" ")),
        }
    }
}
