//! Labels, and transfers to them and into the host.

use girl::{Graph, Value, girl};

use super::list;

#[test]
fn each_arm_jumps_on_its_own_flag_and_names_only_when_it_should() {
    let run = |present: bool| {
        let (mut g, mut trace) = (Graph::new(), String::new());
        girl! { g; DEFINE x, y, unset; }
        if present {
            girl! { g; x y 7; }
        }
        let (mut on_jump, mut between) = (unset, unset);
        girl! { g;
            x+y / 'on_jump failed 'between /succeeded;
            { trace += "fell through"; }
            failed: { trace += "F"; }
            succeeded: x+y / /400;
            { trace += "-"; }
            400: x(+y /end, y 8);
            end:
        }
        format!(
            "{trace} {} {} [{}]",
            g.show(on_jump),
            g.show(between),
            list(&g, x, y)
        )
    };
    assert_eq!([run(false), run(true)], ["F- x unset []", " unset 7 [7 8]"]);
}

#[test]
fn a_transfer_takes_the_guards_place_on_its_own_path_only() {
    let mut g = Graph::new();
    girl! { g;
        DEFINE x, y, a, b;
        x y :a(b, / /done a, b);
        x y :a / /done a;
        x y b;
        done:
    }
    assert_eq!(list(&g, x, y), "a");
}

#[test]
fn a_variable_holds_a_label() {
    let (mut g, mut trace) = (Graph::new(), Vec::new());
    #[allow(non_snake_case)]
    let mut Vback = 20;
    girl! { g;
        DEFINE x;
        x / /90;
        20: { trace.push(20); Vback = 30; }
        x / /90;
        30: { trace.push(30); }
        x / /end;
        90: { trace.push(90); }
        x / /Vback;
        end:
    }
    assert_eq!(trace, [90, 20, 90, 30]);
}

#[test]
fn a_jump_may_enter_loops_in_the_middle() {
    let (mut g, mut trace, mut turns) = (Graph::new(), String::new(), 0);
    girl! { g;
        DEFINE x;
        x / /middle;
        outer: { trace += "o"; }
        inner: { trace += "i"; }
        middle: { trace += "m"; turns += 1; }
        x = {if turns == 1 { x } else { 0.into() }} / /inner;
        turns = 2 / /outer;
    }
    assert_eq!(trace, "mimoim");
}

#[test]
fn rustc_sees_that_every_path_sets_a_variable_once() {
    let mut g = Graph::new();
    let (found, mut i): (Value, _);
    i = 0;
    girl! { g;
        DEFINE x, y, z;
        x y (x, y, z);
        again: x+y.{i += 1; i} / 'found done = z /again 'found;
        done:
    }
    assert_eq!((found, i), (z, 3));
}

#[test]
fn transfers_leave_for_the_host() {
    fn add_unless_listed(g: &mut Graph, x: Value, item: i64) {
        girl! { g; x x :item / /return item; }
    }
    let (mut g, mut seen) = (Graph::new(), Vec::new());
    girl! { g; DEFINE x; }
    [1, 2, 2, 3, 4]
        .into_iter()
        .for_each(|item| add_unless_listed(&mut g, x, item));
    'outer: for round in 0.. {
        for i in 1.. {
            girl! { g; x+x.i /break = 2 / /continue; round = 1 /keep; i = 3 / /{ break 'outer }; keep: }
            seen.push(i);
        }
    }
    assert_eq!(seen, [1, 3, 4, 1]);
}

#[test]
fn break_and_continue_reach_the_users_loop_past_labels_and_stops() {
    let (g, mut seen) = (Graph::new(), Vec::new());
    for i in 0..9 {
        girl! { g;
            i = 0 / /keep;
            i != 7 ? = 4 / /break = 2 / /continue;
            keep: { seen.push(i); }
        }
    }
    assert_eq!(seen, [0, 1, 3]);
}

#[test]
fn an_expression_gives_the_value_of_its_last_statement() {
    let mut g = Graph::new();
    girl! { g; DEFINE a, b, c, up; a up b up c; }
    let top = |mut at: Value| girl!(g; climb: at+up 'at / /climb; at);
    assert_eq!((top(a), top(c)), (Some(c), Some(c)));
    assert_eq!(
        girl!(g; DEFINE d; c up d; a+up+up+up)
            .map(|it| g.show(it).to_string())
            .as_deref(),
        Some("d")
    );
}
