//! A compiler pass: it deletes a function's dead code and finds its loops; see `pass.rs`.
//!
//! `cargo run --example optimizer`

mod ir;
mod pass;
#[cfg(test)]
mod twin;

use ir::{Block, Function};

/// It counts down from a number that it reads. The sum is dead, since only dead code uses it.
fn countdown() -> Function {
    let body = [
        ("%i", "phi", "%n %next"),
        ("%sum", "phi", "0 %more"),
        ("%more", "add", "%sum %i"),
        ("%next", "sub", "%i 1"),
        ("%1", "branch", "%next"),
    ];
    let blocks = vec![
        Block::new(".entry", &[("%n", "read", "")], ".loop"),
        Block::new(".loop", &body, ".loop .done"),
        Block::new(".debug", &[("%2", "print", "%sum")], ".debug .done"),
        Block::new(".done", &[("%3", "print", "%n")], ""),
    ];
    Function { blocks }
}

fn listing(function: &Function) -> String {
    function.blocks.iter().map(Block::to_string).collect()
}

fn main() -> girl::Result<()> {
    let mut function = countdown();
    println!("Before:\n{}", listing(&function));
    let headers = Vec::from_iter(pass::optimize(&mut function)?);
    println!(
        "After:\n{}\nLoops start at: {}",
        listing(&function),
        headers.join(", ")
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deletes_what_only_dead_code_uses() {
        let mut function = countdown();
        assert!(pass::optimize(&mut function).unwrap().iter().eq([".loop"]));
        let expected = ".entry:
    %n = read
    goto .loop
.loop:
    %i = phi %n %next
    %next = sub %i 1
    %1 = branch %next
    goto .loop .done
.done:
    %3 = print %n
    return
";
        assert_eq!(listing(&function), expected);
    }

    #[test]
    fn agrees_with_its_twin_on_random_functions() {
        let mut random = fastrand::Rng::with_seed(1973);
        for _ in 0..200 {
            let count = random.usize(..9);
            let mut names = |sigil: char, below: usize| -> String {
                let name = |_| format!("{sigil}{} ", random.usize(..below));
                (0..below % 2 + 1).map(name).collect()
            };
            let blocks = Vec::from_iter((0..count).map(|n| {
                let (first, second) = (format!("%{}", 2 * n), format!("%{}", 2 * n + 1));
                let operands = [names('%', 2 * count - 1), names('%', 2 * count)];
                let operation = ["add", "print", "add"][n % 3];
                let lines = [
                    (&*first, "add", &*operands[0]),
                    (&*second, operation, &*operands[1]),
                ];
                Block::new(&format!(".{n}"), &lines, &names('.', count))
            }));
            let mut function = Function { blocks };
            let mut expected = function.clone();
            assert_eq!(
                pass::optimize(&mut function).unwrap(),
                twin::optimize(&mut expected)
            );
            assert_eq!(function, expected);
        }
    }
}
