use girl::{Graph, Kind, Value};

include!(concat!(env!("OUT_DIR"), "/random.rs"));

/// A script, and the same program compiled.
type Program = (
    &'static str,
    fn(&mut Graph, [Value; 5], &mut State, &mut String) -> girl::Result<()>,
);

#[derive(Clone, Copy)]
struct State {
    X: Value,
    Y: Value,
    J: i64,
    V: i64,
}

/// Some lines for the shell, and what the compiled program made of them.
pub struct Turn {
    /// The lines.
    pub script: String,
    /// What they should print. The value of a statement that fails is left out, since Rust does not see it.
    pub output: String,
    /// The fault that they should meet.
    pub fault: Option<String>,
}

/// Runs every program `rounds` times on one graph, each round in another order.
pub fn session(rounds: usize) -> Vec<Turn> {
    let mut g = Graph::new();
    let nodes @ [A, B, L, _, BITS] =
        ["A", "B", "L", "M", "BITS"].map(|name| g.define(name).unwrap());
    let mut state = State {
        X: A,
        Y: L,
        J: 1,
        V: 10,
    };
    let mut turns = vec![Turn {
        script: "DEFINE A, B, L, M, BITS\n".to_owned(),
        output: String::new(),
        fault: None,
    }];
    for round in 0..rounds {
        let mut programs: Vec<(usize, &Program)> = PROGRAMS.iter().enumerate().collect();
        programs.sort_by_key(|&(number, _)| number * (round * 37 + 1) % 1009);
        for (turn, (number, (lines, compiled))) in programs.into_iter().enumerate() {
            let (mut script, mut output) = (String::new(), String::new());
            if turn % 5 == 0 {
                state = State {
                    X: A,
                    Y: L,
                    J: [1, 2, -1][(turn + round) % 3],
                    V: [10, 11, 10, 12][(number + round) % 4],
                };
                script += &format!(
                    "LET X = A\nLET Y = L\nLET J = {}\nLET V = {}\n",
                    state.J, state.V
                );
            }
            if lines.contains("BITS") {
                script += "FOR ONCE = 1 TO 1\nBITS-L\n";
                g.clear(BITS, L).unwrap();
                for bit in 0..12 {
                    let node = if (number * 2_654_435_761_usize.wrapping_add(round) >> bit) % 2 == 0
                    {
                        A
                    } else {
                        B
                    };
                    g.append(BITS, L, node).unwrap();
                    script += &format!("BITS L {}\n", g.show(node));
                }
                script += "NEXT\n";
            }
            let fault = compiled(&mut g, nodes, &mut state, &mut output)
                .err()
                .map(|error| error.kind().to_string());
            script += lines;
            script += "PRINT X, Y, J, SEQ(2), SEQ(6), SEQ(10)\n";
            let cells = [2, 6, 10].map(|address| g.seq(address).unwrap());
            let shown = [[state.X, state.Y, state.J.into()], cells]
                .concat()
                .into_iter()
                .map(|it| g.show(it).to_string());
            say(&mut output, &shown.collect::<Vec<_>>().join(" "));
            if turn % 20 == 0 {
                script += "DUMP\n";
                output += &dump(&g);
            }
            turns.push(Turn {
                script,
                output,
                fault,
            });
        }
    }
    turns
}

fn ABS(number: i64) -> i64 {
    number.abs()
}

fn say(out: &mut String, words: &str) {
    *out += words;
    out.push('\n');
}

fn say_result(out: &mut String, g: &Graph, result: Option<Value>) {
    say(
        out,
        &result.map_or("failure".to_owned(), |value| spelt(g, value) + "  success"),
    );
}

fn spelt(g: &Graph, value: Value) -> String {
    let shown = g.show(value).to_string();
    match value.kind() {
        Kind::Node => shown,
        Kind::Number => format!("\"{shown}\""),
        Kind::Text if shown.contains('\'') => format!("'/{}/{shown}'", shown.len()),
        Kind::Text => format!("'//{shown}'"),
    }
}

fn dump(g: &Graph) -> String {
    let line = |(source, link, items): (Value, Value, girl::Items<'_>)| {
        let items: Vec<String> = items.map(|item| spelt(g, item)).collect();
        format!(
            "{} {} ({})\n",
            g.show(source),
            g.show(link),
            items.join(", ")
        )
    };
    let mut lines: Vec<String> = g.lists().map(line).collect();
    lines.sort();
    lines.concat()
}
