//! A course in GIRL: the staff file of an observatory, through every form that the 1973 manual teaches.
//!
//! `cargo run --example personnel` prints what each lesson does. Read the source beside it.

use girl::{Graph, Value, girl};

/// What the lessons print.
#[derive(Default)]
struct Notes(String);

impl Notes {
    fn lesson(&mut self, title: &str) {
        self.0 += &format!("{title}\n");
    }

    fn say(&mut self, g: &Graph, what: &str, values: impl IntoIterator<Item = Value>) {
        let values: Vec<String> = values
            .into_iter()
            .map(|value| g.show(value).to_string())
            .collect();
        self.0 += &format!(
            "  {what}: {}\n",
            if values.is_empty() {
                "nothing".into()
            } else {
                values.join(", ")
            }
        );
    }
}

fn nodes_and_names(g: &mut Graph, notes: &mut Notes) {
    notes.lesson("1. Nodes and names");
    let (desk, same_desk, left, right, found);
    let by_name = |g: &Graph, name: &str| g.node(name).expect("defined below");
    girl! { g;
        // DEFINE gives each variable the node of its name.
        DEFINE staff;
        // `$` makes a nameless node, and `'x` names the value that the statement has reached.
        $ 'desk 'same_desk;
        // Each suffix in parentheses goes on from the same prefix.
        $ ('left, 'right);
        // A function can stand wherever a variable can.
        *by_name(g, "staff") 'found;
    }
    notes.say(g, "one desk, twice", [desk, same_desk]);
    notes.say(g, "another, twice", [left, right]);
    notes.say(g, "by a function", girl!(g; found = staff));
}

fn insertion(g: &mut Graph, notes: &mut Notes) {
    notes.lesson("2. Insertion");
    girl! { g;
        DEFINE staff, member, ines, kofi, mei, tove, trains, runs, dome, keeper, shift, night;
        staff member ines;
        staff member (kofi, mei);
        ines(trains (kofi, mei, tove), shift night);
        // The sink of one triple is the source of the next. Numbers and texts can be sinks too.
        kofi(runs dome keeper ines, trains (mei, 2));
    }
    notes.say(g, "staff", g.list(staff, member));
    notes.say(g, "kofi trains", g.list(kofi, trains));
    notes.say(g, "round a circuit", girl!(g; kofi+runs+keeper+trains));
}

fn retrieval_and_transfers(g: &mut Graph, notes: &mut Notes) {
    notes.lesson("3. Retrieval and transfers");
    let (first, second, pupil);
    girl! { g;
        DEFINE staff, member, ines, mei, trains, shift, night;
        staff+member('first, .2 'second +trains 'pupil);
        { notes.say(g, "first, second, and the second's pupil", [first, second, pupil]); }

        // `/F/S` goes to F on failure and to S on success.
        mei+shift /unknown/known;
        known: { notes.say(g, "mei has a shift", []); }
        unknown: staff+member.1+shift = night /day;
        { notes.say(g, "works at night", [first]); }
        day:
    }
    // A failure leaves the source as the value, and the statement goes on from there unless `?` stops it.
    notes.say(g, "without ?", girl!(g; ines+member+trains));
    notes.say(g, "with ?", girl!(g; ines+member?+trains));

    // Names are Rust variables: assigning one changes no triple, only what the variable means.
    let found = girl!(g; ines(+shift 'shift, +shift));
    notes.say(
        g,
        "after `shift` is renamed",
        found.into_iter().chain([shift]),
    );
}

fn loops_and_deletion(g: &mut Graph, notes: &mut Notes) {
    notes.lesson("4. Loops and deletion, in the manual's own notation");
    let mut i = 0;
    let gone;
    girl! { g; r#"
            DEFINE ines, trains, shift, tove
        10  ines+trains."i=i+1"/20#tove/20/10
        20  ines-shift'gone
    "#; }
    notes.say(g, "tove is pupil number", [Value::from(i)]);
    notes.say(g, "the deleted list began with", [gone]);
}

fn data_and_indexes(g: &mut Graph, notes: &mut Notes) {
    notes.lesson("5. Data and indexes");
    let (latest, year, popped);
    girl! { g;
        DEFINE mei, passed;
        mei passed ("optics", 2019, "radio", 2021, "cryo", 2024);
        // A kind after the point counts only texts (`/`), numbers (`.`) or nodes (`=`); `-` counts from the bottom.
        mei+passed(.-/1 'latest, ..2 'year);
        { notes.say(g, "the last text and the second number", [latest, year]); }

        // `-` before the point overwrites in an insertion, and deletes in a retrieval.
        mei(passed -..2 2022, passed -./1 "lenses", +passed-./3, +passed-.-1);
        { notes.say(g, "corrected", g.list(mei, passed)); }

        mei(passed .1 "safety", +passed-.1 'popped);
        { notes.say(g, "pushed and popped", [popped]); }

        mei passed -"all";
    }
    notes.say(g, "replaced", g.list(mei, passed));
}

fn host_data_and_seq(g: &mut Graph, notes: &mut Notes) -> girl::Result<()> {
    notes.lesson("6. The host's data, and SEQ");
    let mut hours = [[0; 3], [7, 5, 8]];
    let row;
    girl! { g; DEFINE kofi, log, worked, rota, motto; kofi(log 1, +log 'row); }
    // Where the manual stores an array's address, Rust stores its index.
    let row = &mut hours[row.as_int().unwrap_or_default() as usize];
    row[1] += 3;
    for hours in row {
        girl! { g; kofi worked hours; }
    }
    notes.say(g, "copied from a Rust array", g.list(kofi, worked));

    // `;H;N` gives the next N items the addresses after H, where the host can read and write them.
    girl! { g; kofi(rota (;10;3 21, .2 23), motto ;20;2 "clear skies tonight"); }
    g.set_seq(13, 1)?;
    notes.say(g, "rota", g.list(kofi, rota));
    notes.say(
        g,
        "SEQ 10 to 13",
        [g.seq(10)?, g.seq(11)?, g.seq(12)?, g.seq(13)?],
    );
    notes.say(g, "SEQ 21 and 22", [g.seq(21)?, g.seq(22)?]);
    Ok(())
}

fn inclusion(g: &mut Graph, notes: &mut Notes) {
    notes.lesson("7. Inclusion");
    let position;
    girl! { g;
        DEFINE staff, member, ines, kofi, mei, tove;
        staff+member:kofi 'position;
        { notes.say(g, "kofi's position", [position]); }

        staff(+member-.:kofi, member .position kofi);
        // Only if she is absent: the transfer skips the insertion.
        staff member :mei / /present mei;
        // Only if ines is there: with no transfer, `:` guards it.
        present: staff member :ines -.:mei tove;
    }
    notes.say(g, "staff", g.list(staff, member));

    // `:` searches a list. To recognise in one step, make each member a link.
    girl! { g; staff(ines staff, kofi staff, -kofi); }
    notes.say(
        g,
        "recognised",
        [ines, kofi]
            .into_iter()
            .filter(|who| girl!(g; staff+who).is_some()),
    );
}

fn course() -> girl::Result<String> {
    let (mut g, mut notes) = (Graph::new(), Notes::default());
    for lesson in [
        nodes_and_names,
        insertion,
        retrieval_and_transfers,
        loops_and_deletion,
        data_and_indexes,
    ] {
        lesson(&mut g, &mut notes);
    }
    host_data_and_seq(&mut g, &mut notes)?;
    inclusion(&mut g, &mut notes);
    Ok(notes.0)
}

fn main() -> girl::Result<()> {
    print!("{}", course()?);
    Ok(())
}

#[test]
fn prints_what_the_lessons_say() {
    let expected = "\
1. Nodes and names
  one desk, twice: $2, $2
  another, twice: $3, $3
  by a function: staff
2. Insertion
  staff: ines, kofi, mei
  kofi trains: mei, 2
  round a circuit: kofi
3. Retrieval and transfers
  first, second, and the second's pupil: ines, kofi, mei
  works at night: ines
  without ?: kofi
  with ?: nothing
  after `shift` is renamed: night
4. Loops and deletion, in the manual's own notation
  tove is pupil number: 3
  the deleted list began with: night
5. Data and indexes
  the last text and the second number: cryo, 2021
  corrected: lenses, 2019, radio, 2022
  pushed and popped: safety
  replaced: all
6. The host's data, and SEQ
  copied from a Rust array: 7, 8, 8
  rota: 21, 23, 1
  SEQ 10 to 13: 3, 21, 23, 1
  SEQ 21 and 22: clear skie, s tonight
7. Inclusion
  kofi's position: 2
  staff: ines, kofi, tove
  recognised: ines
";
    assert_eq!(course().unwrap(), expected);
}
