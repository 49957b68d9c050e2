mod against_model;

use super::*;

fn graph(outline: &str) -> Graph {
    let mut g = Graph::new();
    import_outline(&mut g, outline).unwrap();
    g
}

/// What the commands print.
#[track_caller]
fn says(g: &mut Graph, commands: &str) -> String {
    commands.split("; ").map(|it| run(g, it).unwrap()).collect()
}

const CLUB: &str = "\
Choir
  Alto Ines
    Fee $40
  Tenor Omar
    Fee 12.50
Band
  Drummer Kim
  Tenor Omar <occurs above>
";

#[test]
fn an_outline_comes_back_as_it_was_written() {
    assert_eq!(
        says(&mut graph(CLUB), "WRITE choir; WRITE only band"),
        CLUB[..CLUB.find("  Drummer").unwrap()]
    );
    let mut g = graph(CLUB);
    says(&mut g, "CREATE All; PUT Choir into All; PUT Band into All");
    let written = says(&mut g, "WRITE All");
    assert!(written.ends_with("    Tenor Omar <occurs above>\n"));
    assert_eq!(says(&mut graph(&written), "WRITE All"), written);
}

#[test]
fn notes_import_with_bullets_headings_and_tabs() {
    let notes = "\u{feff}# Trip\r\n\r\n## Pack\r\n- tent\r\n\t* 12 pegs\r\n- stove\r\n## Do\r\n1. book\r\n   -5 degrees";
    assert_eq!(
        says(&mut graph(notes), "WRITE trip"),
        "Trip\n  Pack\n    tent\n      12 pegs\n    stove\n  Do\n    book\n      -5 degrees\n"
    );
    for (outline, message) in [
        ("a\n b <occurs above>", "line 2: no earlier"),
        ("a\na\nb\n a <occurs above>", "line 4: several"),
        ("a\n b\n  a <occurs above>", "line 3: this would"),
        ("a\nb\n a <occurs above>\n  c", "line 4: nothing can"),
    ] {
        let mut g = Graph::new();
        let error = import_outline(&mut g, outline).unwrap_err().to_string();
        assert!(error.starts_with(message) && g.is_empty(), "{error}");
    }
}

#[test]
fn labels_match_by_meaning_and_print_as_typed() {
    let mut g = graph("Straße $1,200.50 007\n99999999999999999999\n1,2 \"and\"");
    for (range, count) in [
        ("STRASSE 1200.5 7.0", 1),
        ("just straße 1.2005e3 7", 1),
        ("just straße 7 1200.5", 0),
        ("99999999999999999998", 0),
        ("12", 0),
        ("\"\"\"and\"\"\"", 1),
    ] {
        assert_eq!(
            says(&mut g, &format!("COUNT {range}")),
            format!("{count}\n"),
            "{range}"
        );
    }
    assert_eq!(
        says(
            &mut g,
            "LABEL 7 as \"to be\" to2 before 1200.5; LABEL 7 as be before x; UNLABEL 7 as BE 7; WRITE be"
        ),
        "Straße to to2 $1,200.50 be\n"
    );
}

#[test]
fn a_refused_command_says_why_and_changes_nothing() {
    let mut g = graph(CLUB);
    let before: Vec<_> = g.triples().collect();
    for (command, why) in [
        ("PUT Band into Fee", "`Fee 12.50` within itself"),
        ("PUT Kim into Kim", "within itself"),
        ("PUT Bass Lee into Orchestra", "no node is `Orchestra`"),
        (
            "PUT Lee within Band into Choir",
            "no node is `Lee within Band`",
        ),
        ("UNLABEL Fee as fee 12.5", "`Fee 12.50` with no label"),
        ("SAVE Band", "`Tenor Omar` has a father outside"),
        ("RESTORE Band", "nothing saved"),
        ("DELETE Kim from Orchestra", "null range"),
        ("CREATE Arts and", "expected a label"),
        ("CREATE Road to Rome", "only in double quotes"),
        ("CREATE \"Road", "not closed"),
        ("COUNT Band wherever count Tenor", "one of"),
        ("COUNT Band wherever Fee > x", "a number"),
    ] {
        let error = run(&mut g, command).unwrap_err().to_string();
        assert!(error.contains(why), "{command}: {error}");
        assert!(g.triples().eq(before.iter().copied()), "{command}");
    }
}

#[test]
fn what_is_saved_is_out_of_reach_until_it_is_restored() {
    let mut g = graph(CLUB);
    assert_eq!(
        says(&mut g, "SAVE Ines; SAVE Omar; COUNT Fee; WRITE Choir"),
        "0\nChoir\n"
    );
    assert_eq!(
        says(
            &mut g,
            "RESTORE alto to Band; WRITE Band; RESTORE Omar; COUNT 12.5 not within Band"
        ),
        "Band\n  Drummer Kim\n  Alto Ines\n    Fee $40\n1\n"
    );
    assert!(run(&mut g, "RESTORE Omar").is_err());
}

#[test]
fn a_chain_100_000_deep_is_no_trouble() {
    let links: String = (1..=100_000)
        .map(|n| format!("<level {n}> link {n}\n"))
        .collect();
    let mut g = graph(&format!("top\n{links}"));
    assert_eq!(
        says(
            &mut g,
            "COUNT link within link; COUNT link wherever 100000; COUNT link wherever count link >= 60000"
        ),
        "99999\n99999\n40000\n"
    );
    assert!(matches!(
        run(&mut g, "PUT top into 100000"),
        Err(Error::Cycle(_))
    ));
    let written = says(&mut g, "WRITE top");
    assert!(written.ends_with("<level 100000> link 100000\n") && written.len() < 20_000_000);
    let part = says(&mut g, "WRITE 99900");
    assert_eq!(says(&mut graph(&part), "WRITE 99900"), part);
    assert_eq!(
        says(&mut g, "COPY top; DELETE 2 from top; COUNT link"),
        "2\n"
    );
}

#[test]
fn stacked_diamonds_do_not_blow_up() {
    let mut g = Graph::new();
    let mut last = create(&mut g, "top").unwrap();
    for n in 1..=2000 {
        let waist = create(&mut g, &format!("waist {n}")).unwrap();
        for _ in 0..2 {
            let side = create(&mut g, "side").unwrap();
            put(&mut g, side, last).unwrap();
            put(&mut g, waist, side).unwrap();
        }
        last = waist;
    }
    assert_eq!(
        says(
            &mut g,
            "COUNT side not within 1000; WRITE only waist wherever count side = 3000"
        ),
        "2000\nwaist 500\n"
    );
    assert_eq!(says(&mut g, "WRITE top").lines().count(), 8001);
    assert_eq!(
        says(&mut g, "COPY top; SAVE top; RESTORE top; COUNT side"),
        "8000\n"
    );
    assert!(matches!(
        run(&mut g, "COPY top to side"),
        Err(Error::TooLarge)
    ));
    assert_eq!(says(&mut g, "DELETE top; COUNT side"), "0\n");
}

#[test]
fn a_command_that_fills_the_memory_changes_nothing() {
    let mut start = graph(&format!("{CLUB}Gym\n  Coach Ann Lee\n"));
    says(&mut start, "SAVE Coach");
    for command in [
        "CREATE Brass Section and Wind Section",
        "LABEL Omar as Very Old before Omar",
        "PUT Fee into Band",
        "COPY Choir to Band",
        "SAVE Drummer",
        "RESTORE Coach to Band",
    ] {
        let refused = (0..).map_while(|room| {
            let mut g = start.clone();
            g.set_size(Some(start.len() + room)).unwrap();
            let error = run(&mut g, command).err()?;
            assert!(
                error.to_string().contains("memory full"),
                "{command}: {error}"
            );
            Some(g.triples().eq(start.triples()))
        });
        let unchanged: Vec<bool> = refused.collect();
        assert!(unchanged.iter().all(|&it| it), "{command}");
        assert!(
            !unchanged.is_empty() || command.starts_with("SAVE"),
            "{command} was never refused"
        );
    }
}
