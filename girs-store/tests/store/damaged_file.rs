//! A damaged file on disk gives the right answer or an error, even if it is too large to be checked when it is opened.
//! `.ci/checks/disk.sh` runs the slow test.

use std::fs;
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use girs_store::{
    BackendErrorKind as Kind, Block, Disk, Error, Form, Index, Key, Place, Result, Store, Triple,
    Value,
};

use crate::{backend_error, key, node, triples_of};

const PAGE: usize = 4096;
/// More than is checked whole on opening.
const LARGE: usize = 33 << 20;

/// Adds to every table.
fn add(disk: &mut Disk, numbers: std::ops::Range<u32>) -> Result<()> {
    for n in numbers.clone() {
        disk.define(&format!("the node that is number {n}"))?;
        let text = disk.intern(&format!("the text that is number {n}"))?;
        disk.append(key(n, n % 3 + 1).min(key(n, n)), node(n / 2 + 1).into())?;
        disk.append(key(n, 1), text)?;
        disk.append(key(1, 1), i64::from(n % 100).into())?;
    }
    let (head, last) = (i64::from(numbers.start) * 10, numbers.end - 1);
    let block = Block { head, cells: 3 };
    disk.write_block(key(last, last), Place::Append, block, 7.into())?;
    disk.commit()
}

/// Reads every table, by look-ups and by scans. An answer that is given before an error must be right too.
fn ask(disk: &Disk, answers: &mut Vec<String>) -> Result<()> {
    let mut answer = |it: &dyn std::fmt::Debug| answers.push(format!("{it:?}"));
    let (nodes, mut found) = (disk.node_count()? as u32, Vec::new());
    answer(&(nodes, disk.triple_count()?, disk.seq(11)?));
    for n in (1..=nodes).step_by(nodes as usize / 20) {
        answer(&disk.node(&format!("the node that is number {n}"))?);
        let text = disk.find_text(&format!("the text that is number {n}"))?;
        answer(&(text, disk.text(text.unwrap_or(0.into()))?));
        answer(&(disk.name(node(n))?, disk.first(key(n, 1))?));
        answer(&disk.position(key(1, 1), i64::from(n % 100).into())?);
        let sink = Some(Value::from(node(n / 2 + 1)));
        for link in [None, Some(node(n % 3 + 1))] {
            let source = None;
            disk.matching(Form { source, link, sink }, None, 9, &mut found)?;
            answer(&found);
        }
    }
    disk.each_list(|key, items| {
        answer(&(key, items));
        Ok(())
    })
}

/// A graph's file in three states, and what a reader and a writer should find in it.
struct Trial {
    _folder: tempfile::TempDir,
    path: PathBuf,
    nodes: u32,
    /// After an earlier commit.
    stale: Vec<u8>,
    /// As a kill leaves it after the last commit.
    killed: Vec<u8>,
    closed: Vec<u8>,
    expected: [Vec<String>; 2],
}

impl Trial {
    fn new(nodes: u32) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("g.redb");
        let mut disk = Disk::open(&path).unwrap();
        add(&mut disk, 1..nodes - 20).unwrap();
        let stale = fs::read(&path).unwrap();
        add(&mut disk, nodes - 20..nodes - 10).unwrap();
        add(&mut disk, nodes - 10..nodes).unwrap();
        let killed = fs::read(&path).unwrap();
        drop(disk);
        let mut trial = Self {
            closed: fs::read(&path).unwrap(),
            expected: Default::default(),
            _folder: folder,
            path,
            nodes,
            stale,
            killed,
        };
        trial.expected = [false, true].map(|writes| {
            let mut answers = Vec::new();
            trial.work(writes, &mut answers).map(|()| answers).unwrap()
        });
        trial
    }

    fn work(&self, writes: bool, answers: &mut Vec<String>) -> Result<()> {
        if !writes {
            return ask(&Disk::open_read_only(&self.path)?, answers);
        }
        let mut disk = Disk::open(&self.path)?;
        add(&mut disk, self.nodes..self.nodes + 3)?;
        ask(&disk, answers)
    }

    /// Says whether the damage was met. It panics on a wrong answer, and on damage that `verify` did not find.
    fn meets_damage(&self, what: &str) -> bool {
        let is_found = Disk::verify(&self.path).is_err();
        [false, true].map(|writes| {
            let (mut answers, expected) = (Vec::new(), &self.expected[usize::from(writes)]);
            let Err(error) = self.work(writes, &mut answers) else {
                assert!(answers == *expected, "wrong answers after {what}");
                return false;
            };
            assert!(expected.starts_with(&answers), "wrong answers after {what}");
            let (kind, message) = backend_error(Err::<(), _>(error));
            let is_clear = matches!(kind, Kind::Damaged | Kind::NotAGraph);
            assert!(is_clear && is_found, "after {what}: {message}");
            true
        }) != [false; 2]
    }

    /// Damages a page in one of the ways that disks do.
    fn damage(&self, page: usize, way: usize, random: &mut fastrand::Rng) -> bool {
        let of = |file: &[u8], page| file.chunks(PAGE).nth(page).map(<[u8]>::to_vec);
        let mut bytes = of(&self.closed, page).unwrap();
        let used = bytes.iter().rposition(|&byte| byte != 0).unwrap_or(0);
        match way {
            0 => bytes[random.usize(..=used)] ^= 1 << random.u8(..8),
            1 => bytes[random.usize(..16)] = random.u8(..),
            2 => bytes[512 * random.usize(..=used / 512)..][..512].fill(0),
            3 => bytes = of(&self.closed, random.usize(..self.closed.len() / PAGE)).unwrap(),
            // A write that was lost leaves a page that is sound in itself.
            _ => bytes = of(&self.stale, page).unwrap_or(vec![0; PAGE]),
        }
        write_large(&self.path, &self.closed, page * PAGE, &bytes);
        self.meets_damage(&format!("damage {way} to page {page}"))
    }
}

/// Writes `file` with `patch` at `offset`. Free pages at the end make a small graph's file large at no cost.
fn write_large(path: &Path, file: &[u8], offset: usize, patch: &[u8]) {
    let mut out = fs::File::create(path).unwrap();
    out.write_all(file).unwrap();
    out.set_len(file.len().max(LARGE) as u64).unwrap();
    out.seek(SeekFrom::Start(offset as u64)).unwrap();
    out.write_all(patch).unwrap();
}

/// `file` with a bit flipped in each copy of `text`.
fn flipped(file: &[u8], text: &[u8]) -> Vec<u8> {
    let byte = |at: usize| file[at] ^ u8::from(file[at..].starts_with(text));
    (0..file.len()).map(byte).collect()
}

#[test]
fn damage_to_any_page_gives_an_error_or_the_same_answers() {
    let (trial, mut random) = (Trial::new(200), fastrand::Rng::with_seed(1973));
    let pages = trial.closed.len() / PAGE;
    let met = (1..pages).filter(|&page| trial.damage(page, page % 5, &mut random));
    let met = met.count();
    assert!(met > 25, "{met} of {pages}");
}

#[test]
fn damage_to_the_header_gives_an_error_or_the_same_answers() {
    let (trial, mut met) = (Trial::new(40), 0);
    let flags = (0..4).map(|bit| (9, 1 << bit));
    let fields = (12..32).step_by(2).chain((64..320).step_by(32));
    for (at, flip) in flags.chain(fields.map(|at| (at, 0x10))) {
        for (file, is_killed) in [(&trial.closed, false), (&trial.killed, true)] {
            // This bit says which of two commits is the last. Flipped, it looks like a kill during that commit.
            if (at, flip, is_killed) != (9, 1, true) {
                write_large(&trial.path, file, at, &[file[at] ^ flip]);
                met += usize::from(trial.meets_damage(&format!("{flip} at byte {at}")));
            }
        }
    }
    assert!(met > 10, "{met}");
}

#[test]
fn a_cut_file_is_refused_even_after_a_kill() {
    let trial = Trial::new(40);
    for file in [&trial.closed, &trial.killed] {
        for length in [100, PAGE, file.len() / 2, file.len() - PAGE, file.len() - 1] {
            fs::write(&trial.path, &file[..length]).unwrap();
            assert!(trial.meets_damage(&format!("a cut at {length}")));
        }
    }
}

#[test]
fn a_look_up_reads_only_the_pages_on_its_way() {
    let trial = Trial::new(200);
    let file = flipped(&trial.closed, b"the text that is number 150");
    write_large(&trial.path, &file, 0, &[]);
    let disk = Disk::open_read_only(&trial.path).unwrap();
    assert_eq!(
        disk.node("the node that is number 150"),
        Ok(Some(node(150)))
    );
    let text = disk.item(key(150, 1), Index::nth(-1)).unwrap().unwrap();
    let (kind, message) = backend_error(disk.text(text));
    assert!(kind == Kind::Damaged && message.contains("g.redb is damaged: the page at byte "));

    let (disk, mut faults) = (Disk::open_read_only(&trial.path).unwrap(), Vec::new());
    let outcome = disk.verify_storage(&mut |fault| faults.push(fault));
    assert!(matches!(outcome, Err(Error::Backend(_))));
    for table in ["`texts`", "`text_numbers`"] {
        assert!(faults.iter().any(|it| it.ends_with(table)), "{faults:?}");
    }
}

/// Release 0.1.0 imported a line of 301 stations into this file, opened it again to write, and was killed.
#[test]
fn a_file_of_the_first_release_opens_whole_after_a_kill_and_is_checked_too() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    let file = include_bytes!("version-1-killed.redb");
    for open in [|it: &_| Disk::open_read_only(it), |it: &_| Disk::open(it)] {
        write_large(&path, file, 0, &[]);
        let disk = open(&path).unwrap();
        (disk.verify_storage(&mut |fault| panic!("{fault}"))).unwrap();
        let station = |n| disk.node(&format!("station {n:03}")).unwrap().unwrap();
        let next = disk.node("next").unwrap().unwrap();
        let line =
            (1..=300).map(|n| Triple::new(Key::new(station(n), next), station(n + 1).into()));
        assert_eq!(triples_of(&disk), Vec::from_iter(line));
    }
    write_large(&path, &flipped(file, b"station 280"), 0, &[]);
    let disk = Disk::open_read_only(&path).unwrap();
    assert_eq!(disk.node("station 001"), Ok(Some(node(1))));
    assert_eq!(backend_error(disk.node("station 280")).0, Kind::Damaged);
}

#[test]
#[ignore = "slow: it makes a large graph, and reads it many times"]
fn damage_to_a_large_graph_gives_an_error_or_the_same_answers() {
    let (trial, mut random) = (Trial::new(70_000), fastrand::Rng::with_seed(1973));
    assert!(trial.closed.len() > LARGE, "{}", trial.closed.len());
    let rounds = std::env::var("GIRS_DAMAGE_ROUNDS").map_or(10, |it| it.parse().unwrap());
    let (mut round, mut met) = (0, 0);
    // The questions read about one page in seven, so a short run goes on until one of them has met the damage.
    while round < rounds || (met == 0 && round < 100) {
        let page = random.usize(1..trial.closed.len() / PAGE);
        met += usize::from(trial.damage(page, round % 5, &mut random));
        round += 1;
    }
    println!("{met} of {round} met, in {} bytes", trial.closed.len());
    assert!(met > 0);
}
