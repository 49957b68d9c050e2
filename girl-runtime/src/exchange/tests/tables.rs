use super::{Format, Import, imported, spelt};
use crate::exchange::{Decimal, Sink};

const TRIPLES: [&str; 2] = ["Zoë knows `Al, Jr.`", "Zoë knows Bo"];

fn csv() -> Import {
    Import::new(Format::Csv)
}

#[track_caller]
fn triples(input: impl AsRef<[u8]>, options: &Import) -> Vec<String> {
    spelt(&imported(input, options).unwrap())
}

#[test]
fn a_table_as_people_save_it_gives_the_same_graph() {
    let rows = "Zoë,knows,\"Al, Jr.\"\nZoë,knows,Bo\n";
    let semicolons = "Zoë;knows;Al, Jr.\nZoë;knows;Bo";
    let utf_16 =
        "\u{FEFF}From\tType\tTo\r\nZoë\tknows\tAl, Jr.\r\nZoë\tknows\tBo\r\n".encode_utf16();
    for input in [
        rows.to_owned(),
        format!("\u{FEFF}SOURCE,Link,sink\n{rows}").replace('\n', "\r\n"),
        format!("Friends, May\n\n,,\nsubject,predicate,object\n{rows},,\n").replace('\n', "\r"),
        format!("Friends,,\nsource,link,sink\nsource,link,sink\n{rows}\x1A"),
        format!("sep=;\n{semicolons}"),
        semicolons.to_owned(),
        " Zoë , knows , \"Al, Jr.\" ,\nZoë\u{A0},\"knows\",Bo,\n".to_owned(),
        "Source,Target,Type\nZoë,\"Al, Jr.\",knows\nZoë,Bo,knows\n".to_owned(),
    ] {
        assert_eq!(triples(&input, &csv()), TRIPLES, "{input:?}");
    }
    assert_eq!(
        triples(
            utf_16.flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
            &csv()
        ),
        TRIPLES
    );
    assert_eq!(
        triples(b"Zo\xEB|knows|Al, Jr.\nZo\xEB|knows|Bo", &csv()),
        TRIPLES
    );
    assert!(triples("\n,,\n", &csv()).is_empty() && triples("source,link,sink", &csv()).is_empty());
}

#[test]
fn columns_are_picked_by_name_or_number() {
    let table = "A title\nid;Friend;How;Given Name;note\n1;Al, Jr.;knows;Zoë;\n2;Bo;knows;Zoë\n";
    for options in [
        csv().columns(["given_name", "HOW", "Friend"]),
        csv().columns(["4", "friend"]).link("knows"),
        csv().columns([4, 3, 2]).header(true),
    ] {
        assert_eq!(triples(table, &options), TRIPLES, "{options:?}");
    }
}

#[test]
fn what_is_ambiguous_names_its_line_and_the_flag_that_settles_it() {
    let data = || csv().sink(Sink::Data);
    let cases: [(&[u8], Import, u64, &str, Import); 13] = [
        (
            b"My,first,table\nsource,link,sink\na,b,c\n",
            csv(),
            2,
            "--skip 1",
            csv().skip(1),
        ),
        (
            b"a,b,c;d;e\n",
            csv(),
            1,
            "--delimiter",
            csv().delimiter(';'),
        ),
        (
            b"a  b\tc\n",
            csv().delimiter(','),
            1,
            "--delimiter",
            csv().delimiter(' '),
        ),
        (b"a,b\n", csv(), 1, "--link", csv().link("to")),
        (
            b"\na,b,c,d\n",
            csv(),
            2,
            "--columns",
            csv().columns([1, 2, 4]),
        ),
        (
            b"x,X ,y\na,b,c\n",
            csv().columns(["~x", "y"]).link("l"),
            1,
            "--columns",
            csv().columns(["X", "y"]).link("l"),
        ),
        (
            b"who,relation,whom\na,b,c\n",
            csv(),
            1,
            "--header",
            csv().header(true),
        ),
        (
            b"\"Title\nmore\"\na,b,c\n",
            csv(),
            1,
            "--skip ",
            csv().skip(2),
        ),
        (
            b"a,b,c\na,,c\n",
            csv(),
            2,
            "--skip-empty",
            csv().skip_empty(),
        ),
        (b"\"a\" b,b,c\n", csv(), 1, "--no-quotes", csv().no_quotes()),
        (
            b"a;b;1,5\n",
            data(),
            1,
            "--decimal",
            data().decimal(Decimal::Comma),
        ),
        (
            b"a;b;1.234\n",
            data(),
            1,
            "--decimal",
            data().decimal(Decimal::Point),
        ),
        (
            b"\xE9,b,\xC3\xA9\n",
            csv(),
            1,
            "--encoding",
            csv().encoding("latin1"),
        ),
    ];
    for (input, options, line, flag, settled) in cases {
        let error = imported(input, &options).unwrap_err();
        assert!(
            error.line() == Some(line) && error.to_string().contains(flag),
            "{error}"
        );
        assert_eq!(triples(input, &settled).len(), 1, "{error}");
    }
}

#[test]
fn a_broken_row_is_refused_however_far_down_it_is() {
    let good = "a,b,\"two\r\nlines\"\r\n".repeat(20_000);
    for (row, cause) in [
        ("a,b,\"c\nd,e,f\n", "never closed"),
        ("a,b,c,d\n", "has 4 cells"),
        ("a,b\n", "column 3 is empty"),
    ] {
        for (start, line) in [(&good[..], 40_001), ("a,b,c\n", 2)] {
            let error = imported(format!("{start}{row}"), &csv()).unwrap_err();
            assert!(
                error.line() == Some(line) && error.to_string().contains(cause),
                "{error}"
            );
        }
    }
}

#[test]
fn an_exported_table_may_have_its_columns_moved_or_added_to() {
    let table = "type,sink_kind,sink,link,source\nx,Number,5,'=b,$9\n";
    assert_eq!(triples(table, &csv()), ["$1 `=b` \"5\""]);
}

#[test]
fn a_row_may_be_longer_than_the_sample() {
    let long = "x\n".repeat(100_000);
    let graph = imported(format!("a,b,\"{long}\"\na,b,c\n"), &csv()).unwrap();
    assert!(graph.len() == 2 && graph.node(long).is_some());
}

#[test]
fn data_is_a_number_only_where_nothing_is_lost() {
    let sink = |cell: &str, mark| {
        triples(format!("a|b|{cell}"), &csv().sink(Sink::Data).decimal(mark))
            .remove(0)
            .split_off(4)
    };
    for (cell, number) in [
        ("-7", "-7"),
        ("+.5", "0.5"),
        ("1.50", "1.5"),
        ("1,234", "1234"),
        ("2E3", "2000.0"),
    ] {
        assert_eq!(sink(cell, Decimal::Point), format!("\"{number}\""));
    }
    assert_eq!(sink("1.234,5", Decimal::Comma), "\"1234.5\"");
    for text in [
        "007",
        "99999999999999999999",
        "1e999",
        "1e-999",
        "NaN",
        "inf",
        "1,23",
        "1.2.3",
        "-",
        "e",
        "e5",
        ".",
    ] {
        assert_eq!(sink(text, Decimal::Point), format!("'//{text}'"));
    }
    assert_eq!(triples("a,b,7", &csv()), ["a b `7`"]);
    assert_eq!(
        triples("a,b,\" 7\"", &csv().sink(Sink::Text)),
        ["a b '// 7'"]
    );
}
