//! Each row of `docs/card.md` gives what the card says.

#![allow(unused, reason = "no row uses the whole of the card's graph")]

use girl::{Graph, Value};

include!(concat!(env!("OUT_DIR"), "/card.rs"));

fn shown(g: &Graph, values: impl IntoIterator<Item = Value>) -> String {
    let words = values.into_iter().map(|value| g.show(value).to_string());
    words.collect::<Vec<_>>().join(" ")
}

/// `last` is the value that the statement named at its end, which is all that shows the value of a failure.
fn check_operation(
    statement: &str,
    g: &Graph,
    (a, b): (Value, Value),
    given: Option<Value>,
    last: Value,
    [value, flag, after]: [&str; 3],
) {
    let list = match shown(g, g.list(a, b)) {
        list if list == "c 7 t" => String::new(),
        list if list.is_empty() => "no list".to_owned(),
        list => list,
    };
    let succeeded = if given.is_some() { "✓" } else { "✗" };
    assert_eq!(
        [&shown(g, [given.unwrap_or(last)]), succeeded, &list],
        [value, flag, after],
        "{statement}"
    );
}

fn check_pattern<Row>(pattern: &str, g: &Graph, rows: impl Iterator<Item = Row>, expected: &str)
where
    Row: Values,
{
    let mut rows: Vec<String> = rows.map(|row| shown(g, row.values())).collect();
    rows.sort();
    assert_eq!(rows.join("; "), expected, "{pattern}");
}

trait Values {
    fn values(self) -> Vec<Value>;
}

impl Values for (Value,) {
    fn values(self) -> Vec<Value> {
        vec![self.0]
    }
}

impl Values for (Value, Value) {
    fn values(self) -> Vec<Value> {
        vec![self.0, self.1]
    }
}
