//! A test for each table of the card that gives results. `src/card.rs` has the checks that the rows call.

use crate::page::Page;

pub fn tests(card: &Page) -> String {
    // The card's first block makes the graph that every row starts from.
    let start = &card.blocks[0].code;
    let (mut operations, mut patterns) = (Vec::new(), Vec::new());
    for table in &card.tables {
        for row in &table[1..] {
            match (table[0].last().unwrap().as_str(), &row[..]) {
                ("a+b after", [_, rust, manual, value, flag, after]) => {
                    // Nothing may follow a `)`, so those rows must succeed to show their value.
                    let naming = if rust.ends_with(')') { "" } else { " 'last" };
                    for statement in [
                        format!("{rust}{naming}"),
                        format!("r#\"{manual}{naming}\"#"),
                    ] {
                        operations.push(format!(
                            "{{ {start} let mut last = a; let given = girl!(g; {statement});\n\
                             check_operation({statement:?}, &g, (a, b), given, last, [{value:?}, {flag:?}, {after:?}]); }}"
                        ));
                    }
                }
                ("Rows", [_, pattern, rows]) => patterns.push(format!(
                    "{{ {start} check_pattern({pattern:?}, &g, girl::query!(g; {pattern}), {rows:?}); }}"
                )),
                _ => {}
            }
        }
    }
    let test = |name, rows: Vec<String>| {
        assert!(!rows.is_empty(), "the card has no table of {name}");
        format!("#[test]\nfn {name}() {{\n{}\n}}\n", rows.join("\n"))
    };
    test("operations", operations) + &test("patterns", patterns)
}
