//! TAXL in scripts and the shell. `.ci/checks/taxl.sh` runs the report's own examples.

use crate::{Ran, girl};

const SHOP: &str = "CREATE Shop and Shed; PUT Tea into Shop; PUT Jam into Shop; PUT Price $4 into Tea; PUT Price 2.50 into Jam";

fn run(script: &str) -> Ran {
    girl(
        &["run", "-"],
        format!("{SHOP}; {script}").replace("; ", "\n"),
    )
}

#[test]
fn ranges_and_expressions_nest_in_each_other() {
    for (script, printed) in [
        (
            "PRINT Price within Tea * 2, COUNT price + 1, just Price 2.5",
            "8 3 2.5",
        ),
        (
            "LET N = 2; WRITE only Shop wherever count Price = N and Price > N + 1.5",
            "Shop",
        ),
        (
            "COUNT Shop wherever Price > Price within Tea; COUNT Shop wherever Price >= $4",
            "0; 1",
        ),
        (
            "FOR I = 1 TO COUNT Price STEP 1; PUT Box value I value (I * 1.1 * 300) kg into Shed; NEXT; WRITE Shed",
            "Shed;   Box 1 330 kg;   Box 2 660 kg",
        ),
        (
            "IF COUNT Tea within Shop > 0 THEN DELETE Tea; PRINT Price",
            "2.5",
        ),
        (
            "FOREACH Price; GOSUB 1; NEXT price; COUNT Price; STOP; 1 PRINT Price; RETURN",
            "4; 2.5; 2",
        ),
        ("FOREACH Price; GOTO 1; NEXT; 1 COUNT Price", "2"),
        (
            "FOREACH Price 4 within Shop; UNLABEL price 4 as 4; WRITE Price 4; NEXT Price 4",
            "Price",
        ),
        (
            "FOREACH Price; DELETE Shop; PRINT 1; NEXT; FOREACH Price; PRINT 2; NEXT",
            "1",
        ),
        (
            "DEFINE sold; FOREACH Tea; Tea sold \"3\"; NEXT; FOREACH Tea; Tea+sold'N; NEXT; PRINT N",
            "3",
        ),
    ] {
        assert_eq!(
            run(script).output(),
            printed.replace("; ", "\n") + "\n",
            "{script}"
        );
    }
}

#[test]
fn a_refusal_has_its_reason_and_its_place() {
    for (script, message) in [
        ("LET S = Price within Shop", "has 2 values"),
        ("LET S = Tea", "`Tea` has no numeric label"),
        ("PRINT Price within Shed", "null range"),
        ("PUT Shop into Tea", "within itself"),
        ("PUT Tea Shop", "expected `into`"),
        ("LABEL Tea as value", "expected a number, a name"),
        ("LABEL Tea as value \"\"", "at least one label"),
        ("COUNT Shop wherever Price > \"x\"", "`x` is none"),
        ("FOREACH Tea", "no `NEXT`"),
    ] {
        run(script).fails_with(&[message, ":6:"]);
    }
}

#[test]
fn a_hierarchy_survives_export_and_answers_match() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name).display().to_string();
    let (first, second) = (path("first.girs"), path("second.girs"));
    girl(
        &["run", "-", "--graph", &first],
        SHOP.replace("; ", "\n") + "\nSAVE Jam",
    )
    .output();
    let script = girl(&["export", "--graph", &first, "--format", "girl"], "").output();
    girl(&["run", "-", "--graph", &second], script).output();
    let asked = "RESTORE jam to shed\nWRITE shed\nMATCH ?n `taxl:key` \"4\"";
    let out = girl(&["run", "-", "--graph", &second], asked).output();
    assert!(
        out.starts_with("Shed\n  Jam\n    Price 2.50\n") && out.contains('$'),
        "{out}"
    );
}
