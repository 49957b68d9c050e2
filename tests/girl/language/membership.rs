//! Searching a long list, which gets a table of positions once it has been searched often.

use fastrand::Rng;
use girl::{Graph, Index, Place, Value, girl};

#[test]
fn searches_are_right_after_every_kind_of_edit() -> girl::Result<()> {
    // With the wider range the list has no repeats, and only then does the table outlive the first item.
    for (seed, range) in [(0, 300), (1, 1 << 40), (2, 300), (3, 1 << 40)] {
        let (mut random, mut g, mut model) = (Rng::with_seed(seed), Graph::new(), Vec::new());
        girl! { g; DEFINE a, b; }
        let mut gone = Value::from(0);
        for turn in 0..1500 {
            let new = match random.i64(0..range) {
                number if number % 3 == 0 => g.value(number as f64)?,
                number => g.value(number)?,
            };
            let inner = random.usize(..=model.len().saturating_sub(1));
            match if turn < 200 { 0 } else { random.u8(..200) } {
                0..55 => {
                    g.append(a, b, new)?;
                    model.push(new);
                }
                kind @ 55..110 => {
                    let at = if kind == 55 { inner } else { 0 };
                    g.write(a, b, Place::Insert(Index::nth(at as i64 + 1)), new)?;
                    model.insert(at, new);
                }
                110 => {
                    g.write(a, b, Place::Overwrite(Index::nth(inner as i64 + 1)), new)?;
                    gone = std::mem::replace(&mut model[inner], new);
                }
                kind => {
                    let at = match kind {
                        111 => inner,
                        112..150 => 0,
                        _ => model.len() - 1,
                    };
                    g.remove(a, b, at as i64 + 1)?;
                    gone = model.remove(at);
                }
            }
            for wanted in [new, gone, model[inner % model.len()], a].repeat(4) {
                let first = model.iter().position(|&it| it == wanted);
                assert_eq!(g.position(a, b, wanted), first.map(|at| at + 1));
            }
            if turn % 50 == 0 {
                let last = model.iter().rposition(|&it| it == new);
                g.remove(a, b, Index::of(new).reversed())?;
                last.map(|at| model.remove(at));
                assert!(g.list(a, b).eq(model.iter().copied()));
            }
        }
    }
    Ok(())
}

#[test]
fn a_list_gets_its_table_only_from_many_searches() {
    let mut g = Graph::new();
    girl! { g; DEFINE a, b; }
    (0..1000).for_each(|n| girl! { g; a b n; });
    let bytes = g.stats().bytes;
    assert_eq!((g.position(a, b, -1), g.stats().bytes), (None, bytes));
    assert!((0..1000).all(|n| g.position(a, b, n) == Some(n + 1)));
    assert!(g.stats().bytes > bytes + 8000);
}
