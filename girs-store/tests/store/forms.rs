//! The eight associative forms, against a filter over all triples.

use girs_store::{Form, Store, Triple};

use crate::key;

/// Reads `page` triples at a time, for the forms of a few of `triples` and of one that is absent.
pub fn compare(store: &impl Store, triples: &[Triple], page: usize) {
    let absent = Triple::new(key(1, 1), 12345.into());
    let samples = triples
        .iter()
        .step_by(triples.len() / 2 + 1)
        .chain([&absent]);
    for (sample, known) in samples.flat_map(|sample| (0..8).map(move |known| (sample, known))) {
        let part_of = |triple: &Triple| form_of(triple, known);
        let form = part_of(sample);
        let mut expected = Vec::from_iter(triples.iter().copied().filter(|it| part_of(it) == form));
        expected.sort_unstable();
        expected.dedup();

        let (mut all, mut found) = (Vec::new(), Vec::new());
        loop {
            store
                .matching(form, all.last().copied(), page, &mut found)
                .unwrap();
            all.extend(&found);
            assert!(
                found.len() <= page && all.len() <= expected.len(),
                "{form:?}: {all:?}"
            );
            if found.len() < page {
                break;
            }
        }
        all.sort_unstable();
        assert_eq!(all, expected, "{form:?}");
        assert!(expected.is_empty() || store.estimate(form).unwrap() > 0);
    }
    compare_batches(store, triples, absent, page);
}

/// Asks for many forms at once: first those of one shape, as a join does, and then all shapes together.
fn compare_batches(store: &impl Store, triples: &[Triple], absent: Triple, page: usize) {
    let samples = triples.iter().step_by(triples.len() / 8 + 1);
    let of_shape = |known| {
        Vec::from_iter(
            samples
                .clone()
                .chain([&absent])
                .map(|it| form_of(it, known)),
        )
    };
    let forms = Vec::from_iter((0..8).flat_map(of_shape));
    let first_pages = Vec::from_iter(forms.iter().map(|&form| {
        let mut found = Vec::new();
        store.matching(form, None, page, &mut found).unwrap();
        found
    }));
    for size in [forms.len() / 8, forms.len()] {
        for (forms, expected) in forms.chunks(size).zip(first_pages.chunks(size)) {
            assert_eq!(store.matching_each(forms, page).unwrap(), expected);
        }
    }
}

/// The bits of `known` say which parts of `triple` the form has.
fn form_of(triple: &Triple, known: u8) -> Form {
    Form {
        source: (known & 1 > 0).then_some(triple.source),
        link: (known & 2 > 0).then_some(triple.link),
        sink: (known & 4 > 0).then_some(triple.sink),
    }
}
