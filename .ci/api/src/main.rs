//! Prints the public items in each of rustdoc's JSON files that it is given, one to a line.

/// These come and go with the compiler, or follow from `Send` and `Sync`.
const UNPROMISED: [&str; 4] = [
    "::Freeze ",
    "Unpin ",
    "UnwindSafe ",
    "::StructuralPartialEq ",
];

fn main() -> Result<(), public_api::Error> {
    for file in std::env::args().skip(1) {
        let api = public_api::Builder::from_rustdoc_json(file)
            .omit_blanket_impls(true)
            .build()?;
        let items = api.items().map(ToString::to_string);
        for item in items.filter(|item| !UNPROMISED.iter().any(|it| item.contains(it))) {
            println!("{item}");
        }
    }
    Ok(())
}
