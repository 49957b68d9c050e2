//! Tables that disagree with the lists under sound checksums, as a mistake of ours would leave them.

use crate::disk::list::List;
use crate::disk::tables::Tables;
use crate::disk::trouble::Attempt;
use crate::outside::Order;
use crate::outside::encoding::{self, Bytes};
use crate::{Disk, Key, Store, Triple};

fn faults_after(spoil: impl FnOnce(&mut Tables<'_>, Triple) -> Attempt<()>) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    let mut disk = Disk::open(&path).unwrap();
    let key = Key::new(disk.define("ada").unwrap(), disk.define("has").unwrap());
    let text = disk.intern("tea").unwrap();
    for item in (0..40).map(|n| (n / 2).into()).chain([text]) {
        disk.append(key, item).unwrap();
    }
    disk.commit().unwrap();
    (disk.change(|tables| spoil(tables, Triple::new(key, text)))).unwrap();
    disk.commit().unwrap();
    let (reader, mut faults) = (Disk::open_read_only(&path).unwrap(), Vec::new());
    (reader.verify_storage(&mut |fault| faults.push(fault))).unwrap();
    faults
}

#[test]
fn a_sound_file_has_no_fault() {
    assert_eq!(faults_after(|_, _| Ok(())), [""; 0]);
}

#[test]
fn an_index_with_one_triple_for_another_is_found() {
    let faults = faults_after(|tables, tea| {
        let (reverse, other) = (tables.reverse_mut(), Triple::new(tea.key(), 99.into()));
        reverse.by_sink.remove(&Order::Sink.encode(tea))?;
        reverse.by_sink.put(&Order::Sink.encode(other), ())?;
        reverse.by_link.remove(&Order::Link.encode(tea))?;
        (reverse.link_sizes).add_to_count(&Bytes::default().node(tea.source), 3)?;
        Ok(())
    });
    let expected = [
        "the index `by_link` lacks `ada has \"tea\"`",
        "the index `by_sink` lacks `ada has \"tea\"`",
        "the index `by_sink` has `ada has 99`, which is on no list",
        "`link_sizes` counts 3 triples of `ada`, but the lists have 0",
    ];
    assert_eq!(faults, expected);
}

#[test]
fn wrong_counts_of_a_long_list_are_found() {
    let faults = faults_after(|tables, tea| {
        let key = encoding::key(tea.key());
        tables.long_sinks.add_to_count(&key.value(3.into()), -2)?;
        (tables.long_items).put(&key.then(&[0; 8]), &encoding::value(tea.sink))?;
        let mut head = tables.lists.get(&key)?.unwrap().value().to_vec();
        // The last bytes of its counts of numbers and of texts.
        head.swap(48, 56);
        tables.lists.put(&key, &head).map(drop)
    });
    let expected = [
        "`long_sinks` counts 0 of `ada has 3`, but the list has 2",
        "the list `ada has` miscounts its nodes, numbers and texts",
        "`long_items` has 42 rows, but the lists need 41",
        "`long_sinks` has 20 rows, but the lists need 21",
    ];
    assert_eq!(faults, expected);
}

#[test]
fn a_dictionary_whose_directions_disagree_is_found() {
    let faults = faults_after(|tables, _| {
        let ([nodes, texts], one) = (&mut tables.dictionaries, 1_u32.to_be_bytes());
        nodes.numbers.put(b"bo", &one)?;
        texts.strings.remove(&one).map(drop)
    });
    let expected = [
        "\"bo\" leads to node 1, which is not that node",
        "\"tea\" leads to text 1, which is not that text",
        "text 1 is missing",
    ];
    assert_eq!(faults, expected);
}

#[test]
fn an_attribute_and_a_removal_that_were_not_counted_are_found() {
    let faults = faults_after(|tables, tea| {
        let mut list = List::read(tables, tea.key())?;
        list.set_attributes(tables, 0, &[(tea.link, tea.sink)])?;
        tables.toggle_removed(tea.link)
    });
    let expected = [
        "the count of removed nodes is 0, but 1 are marked",
        "the count of edges with attributes is 0, but the lists hold 1",
    ];
    assert_eq!(faults, expected);
}
