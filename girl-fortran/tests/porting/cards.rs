//! However a deck is typed, it is the same deck; and what its port looks like.

use crate::workshop::checkout;
use girl_fortran::port;
use std::fs;

fn example(name: &str) -> String {
    fs::read_to_string(checkout().join(format!("examples/decks/{name}.for"))).unwrap()
}

fn source(deck: impl AsRef<[u8]>) -> String {
    port("deck", deck.as_ref()).unwrap().source().into()
}

fn notes(deck: &str) -> Vec<String> {
    port("deck", deck.as_bytes())
        .unwrap()
        .notes()
        .iter()
        .map(ToString::to_string)
        .collect()
}

fn each_card(deck: &str, change: impl Fn(usize, &str) -> String) -> String {
    deck.lines()
        .enumerate()
        .map(|(number, card)| change(number, card) + "\n")
        .collect()
}

#[test]
fn line_ends_encodings_tabs_and_sequence_numbers_change_nothing() {
    let deck = example("parts");
    let numbered = each_card(&deck, |number, card| format!("{card:72}PART{number:04}"));
    let tabbed = each_card(&deck, |_, card| match card.split_at_checked(6) {
        Some((start, rest))
            if start.ends_with(' ') && !start.starts_with('C') && !rest.starts_with(' ') =>
        {
            format!("{}\t{rest}", start.trim_end())
        }
        Some(("G    1", rest)) => format!("G\t1{rest}"),
        _ => card.into(),
    });
    let utf16: Vec<_> = format!("\u{feff}{deck}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for variant in [
        numbered.into_bytes(),
        tabbed.into(),
        deck.replace('\n', "\r\n").into(),
        utf16,
    ] {
        assert_eq!(source(variant), source(&deck));
    }
}

#[test]
fn small_letters_change_only_texts_and_comments() {
    let deck = example("sparse");
    assert_eq!(
        source(deck.to_lowercase()).to_lowercase(),
        source(&deck).to_lowercase()
    );
}

#[test]
fn blanks_mean_nothing_inside_fortran_words() {
    let plain =
        "      DO 10 INDEX=1,2\n   10 IF(INDEX.GT.1) PRINT 20,INDEX\n   20 FORMAT(I2)\n      END\n";
    let spaced = "      D O1 0IN DEX = 1 , 2\n 1 0  I F(INDEX . G T . 1)PRI\n     $NT20,INDEX\n00020 FOR MAT (I 2)\n      E N D\n";
    assert_eq!(source(spaced), source(plain));
    assert!(
        source("      DO 10 I = 1.5\n      PRINT *, DO10I\n      END\n").contains("do10i = 1.5;")
    );
}

#[test]
fn job_control_and_cut_texts_are_noted() {
    let skipped = notes(&example("network"));
    assert_eq!(
        skipped[1],
        "card 2: job control is skipped: CHARGE,1834,NETWORK."
    );
    assert_eq!(skipped.len(), 8);
    let cut =
        notes("    10\nG     DEFINE A\nG     EXECUTE\nG     A A '//ELEVEN LONG'\nG     COMPLETE\n");
    assert_eq!(
        cut,
        ["card 4: outside SEQ a text is cut at ten characters: `ELEVEN LONG` becomes `ELEVEN LON`"]
    );
}

#[test]
fn an_identifier_that_is_never_set_is_noted() {
    let unset = notes("    10\nG DEFINE A\nG EXECUTE\nG     A A LOST\nG COMPLETE\n");
    assert_eq!(
        unset,
        ["card 4: LOST is never given a value in this routine"]
    );
}

#[test]
fn a_define_card_that_starts_early_still_ends_at_column_72() {
    let deck = format!(
        "    10\n{:69}LAS\nG    1T\nG EXECUTE\nG COMPLETE\n",
        "G DEFINE FIRST,"
    );
    assert!(source(deck).contains("DEFINE first, last;"));
}

#[test]
fn the_options_card_sets_up_the_graph() {
    assert!(source(example("explode")).contains("Girs::new(5000).packed().with_seq(10).load(27)"));
    assert!(source(example("sparse")).contains("Girs::new(2000).packed().no_save()"));
    assert!(source(example("expand")).contains("g.convert(5000);"));
    assert!(source(example("network")).contains("// G CHART QUEUE ALDER"));
}

#[test]
fn the_project_holds_the_data_and_the_listing_and_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let deck = "    10 PRINT\nG     EXECUTE\nG     COMPLETE\n/     COMPLETE\nCOAL\n\n   12\n";
    let ported = port("7 Seas.FOR", deck.as_bytes()).unwrap();
    ported.write(folder, None).unwrap();
    let file = |name| fs::read_to_string(folder.join(name)).unwrap();
    assert_eq!(file("data.txt"), "COAL\n\n   12\n");
    assert!(file("listing.txt").ends_with("    4  /     COMPLETE\n"));
    assert!(file("Cargo.toml").contains("name = \"deck-7-seas\""));

    ported.write(folder, None).unwrap();
    fs::write(folder.join("src/main.rs"), "my work").unwrap();
    assert!(
        ported
            .write(folder, None)
            .unwrap_err()
            .to_string()
            .contains("main.rs")
    );
    assert_eq!(file("src/main.rs"), "my work");
    assert!(
        ported
            .write(folder, Some(folder))
            .unwrap_err()
            .to_string()
            .contains("not a checkout")
    );
}

#[test]
fn routines_without_a_main_program_make_a_library() {
    let deck = "      FUNCTION TWICE(F, X)\n      TWICE = F(F(X))\n      END\n";
    assert!(source(deck).contains("pub fn twice(f: &mut dyn FnMut(f32) -> f32, x: f32) -> f32 {"));
}

#[test]
fn the_manual_shows_the_port_of_its_deck() {
    let page = fs::read_to_string(checkout().join("docs/porting.md")).unwrap();
    let block = |opening| {
        page.split_once(opening)
            .unwrap()
            .1
            .split_once("```")
            .unwrap()
            .0
    };
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    assert!(squeezed(&source(block("```fortran\n"))).ends_with(&squeezed(block("```rust\n"))));
}
