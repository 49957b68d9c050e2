//! A file whose writes fail, a process that is killed, and a file that is not ours or not of this format.

mod verify;

use std::io::{self, BufRead, BufReader};
use std::ops::Bound;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{env, fs, thread};

use redb::{Database, StorageBackend, TableDefinition};

use super::*;
use crate::{Block, Form, Index, Key, Place, Store, Value};

const STEP_ITEMS: i64 = 20;

fn keys(disk: &mut Disk) -> Result<[Key; 3]> {
    let [log, last, block] = [
        disk.define("log")?,
        disk.define("last")?,
        disk.define("block")?,
    ];
    Ok([log, last, block].map(|link| Key::new(log, link)))
}

/// One transaction that changes every table.
fn step(disk: &mut Disk, number: i64) -> Result<()> {
    let [log, last, block] = keys(disk)?;
    for item in 0..STEP_ITEMS {
        disk.append(log, ((number - 1) * STEP_ITEMS + item).into())?;
    }
    let name = disk.define(&format!("step {number}"))?;
    let text = disk.intern(&format!("text {number}"))?;
    disk.append(Key::new(name, log.link), text)?;
    disk.write(last, Place::Replace, number.into())?;
    disk.write_block(
        block,
        Place::Replace,
        Block {
            head: number,
            cells: 1,
        },
        number.into(),
    )?;
    disk.commit()
}

/// How many steps the graph holds. It panics unless that is all of them, whole, and nothing more.
fn whole_steps(disk: &Disk) -> i64 {
    let Some(log) = disk.node("log").unwrap() else {
        assert_eq!((disk.node_count(), disk.triple_count()), (Ok(0), Ok(0)));
        return 0;
    };
    let last = Key::new(log, disk.node("last").unwrap().unwrap());
    let steps = disk.first(last).unwrap().and_then(Value::as_int).unwrap();
    let (mut items, mut indexed) = (0.., Vec::new());
    assert_eq!(
        disk.all_items(Key::new(log, log), |item| item.as_int() == items.next()),
        Ok(true)
    );
    assert_eq!(items.next(), Some(steps * STEP_ITEMS));
    assert_eq!(disk.node_count(), Ok(3 + steps as usize));
    assert_eq!(
        disk.triple_count(),
        Ok((steps * (STEP_ITEMS + 1) + 2) as usize)
    );
    disk.matching(
        Form {
            link: Some(log),
            ..Form::default()
        },
        None,
        usize::MAX,
        &mut indexed,
    )
    .unwrap();
    assert_eq!(indexed.len() as i64, steps * (STEP_ITEMS + 1));
    disk.matching(
        Form {
            sink: Some(steps.into()),
            ..Form::default()
        },
        None,
        9,
        &mut indexed,
    )
    .unwrap();
    assert_eq!(indexed.len(), 3);
    let newest = Key::new(disk.node(&format!("step {steps}")).unwrap().unwrap(), log);
    let text = disk.item(newest, Index::nth(-1)).unwrap().unwrap();
    assert_eq!(disk.text(text).unwrap().unwrap(), format!("text {steps}"));
    assert_eq!(disk.seq(steps + 1), Ok(steps.into()));
    steps
}

type Done<T> = Result<T, redb::BackendError>;

/// Fails the write, resize or sync that its count runs out on. A write that fails is half made.
#[derive(Debug)]
struct Failing {
    file: redb::backends::FileBackend,
    left: Arc<AtomicUsize>,
}

impl Failing {
    fn count(&self) -> Done<()> {
        match self.left.fetch_sub(1, Ordering::Relaxed) {
            1 => Err(io::Error::from(io::ErrorKind::StorageFull).into()),
            _ => Ok(()),
        }
    }
}

impl StorageBackend for Failing {
    fn len(&self) -> Done<u64> {
        self.file.len()
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Done<()> {
        self.file.read(offset, out)
    }

    fn set_len(&self, len: u64) -> Done<()> {
        self.count().and_then(|()| self.file.set_len(len))
    }

    // The process lives on, so the system's cache is as good as the disk.
    fn sync_data(&self) -> Done<()> {
        self.count()
    }

    fn write(&self, offset: u64, data: &[u8]) -> Done<()> {
        let counted = self.count();
        let made = if counted.is_ok() {
            data.len()
        } else {
            data.len() / 2
        };
        self.file.write(offset, &data[..made]).and(counted)
    }

    // Nothing else has the file open, so every lock is granted.
    fn try_lock_range(&self, _: Bound<u64>, _: Bound<u64>) -> Done<bool> {
        Ok(true)
    }

    fn try_lock_shared_range(&self, _: Bound<u64>, _: Bound<u64>) -> Done<bool> {
        Ok(true)
    }

    fn lock_range(&self, _: Bound<u64>, _: Bound<u64>) -> Done<()> {
        Ok(())
    }

    fn lock_shared_range(&self, _: Bound<u64>, _: Bound<u64>) -> Done<()> {
        Ok(())
    }

    fn unlock_range(&self, _: Bound<u64>, _: Bound<u64>) -> Done<()> {
        Ok(())
    }

    fn query_lock_range(&self, _: Bound<u64>, _: Bound<u64>) -> Done<bool> {
        Ok(false)
    }
}

#[test]
fn a_failure_of_any_write_loses_no_commit_and_shows_no_half() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    step(&mut Disk::open(&path).unwrap(), 1).unwrap();
    let start = fs::read(&path).unwrap();
    for nth in 1.. {
        fs::write(&path, &start).unwrap();
        let file = fs::File::options()
            .read(true)
            .write(true)
            .open(&path)
            .unwrap();
        let left = Arc::new(AtomicUsize::new(nth));
        let failing = Failing {
            file: redb::backends::FileBackend::new(file),
            left: Arc::clone(&left),
        };
        let mut committed = 1;
        if let Ok(mut disk) = Disk::on(&path, File::writing(failing)) {
            committed += (2..5)
                .take_while(|&number| step(&mut disk, number).is_ok())
                .count() as i64;
            assert!(committed == 4 || disk.commit().is_err() && disk.triple_count().is_err());
        }
        let mut disk = Disk::open(&path).unwrap();
        let steps = whole_steps(&disk);
        assert!(
            steps == committed || steps == committed + 1,
            "{steps} steps after write {nth} failed"
        );
        step(&mut disk, steps + 1).unwrap();
        assert_eq!(whole_steps(&disk), steps + 1);
        if (1..=nth).contains(&left.load(Ordering::Relaxed)) {
            return assert!(nth > 50, "only {nth} writes");
        }
    }
}

const VICTIM_FILE: &str = "GIRS_VICTIM_FILE";

/// Runs itself again as the victim, which takes steps until it is killed and prints each that it has committed.
#[test]
fn two_hundred_kills_lose_no_commit_and_show_no_half() {
    if let Some(path) = env::var_os(VICTIM_FILE) {
        println!("\nstarted");
        let mut disk = Disk::open(path).unwrap();
        let last = keys(&mut disk).unwrap()[1];
        let done = disk
            .first(last)
            .unwrap()
            .and_then(Value::as_int)
            .unwrap_or(0);
        for number in done + 1..done + 1000 {
            step(&mut disk, number).unwrap();
            println!("committed {number}");
        }
    }
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1973));
    let (mut known, mut commits) = (0, 0);
    for kill in 0..200 {
        let path = folder.path().join(format!("{}.redb", kill / 10));
        let name = "disk::tests::two_hundred_kills_lose_no_commit_and_show_no_half";
        let mut victim = Command::new(env::current_exe().unwrap());
        victim
            .args([name, "--exact", "--nocapture"])
            .env(VICTIM_FILE, &path)
            .stdout(Stdio::piped());
        let mut victim = victim.spawn().unwrap();
        let mut lines = BufReader::new(victim.stdout.take().unwrap())
            .lines()
            .map_while(io::Result::ok);
        assert!(lines.any(|line| line == "started"));
        // A third of the kills fall while it makes, opens or repairs the file.
        let mut said = Vec::from_iter(lines.by_ref().take(random.usize(0..3)));
        thread::sleep(Duration::from_micros(random.u64(0..15_000)));
        assert_eq!(victim.try_wait().unwrap(), None);
        victim.kill().unwrap();
        victim.wait().unwrap();
        said.extend(lines);
        commits += said.len();

        let told = said
            .last()
            .and_then(|line| line.strip_prefix("committed ")?.parse().ok());
        let committed = told.unwrap_or(if kill % 10 == 0 { 0 } else { known });
        // From a copy, so that the next victim meets the file as this one left it.
        let copy = folder.path().join("copy.redb");
        known = match fs::copy(&path, &copy) {
            Ok(_) if kill % 2 == 0 => whole_steps(&Disk::open(&copy).unwrap()),
            Ok(_) => whole_steps(&Disk::open_read_only(&copy).unwrap()),
            Err(_) => 0,
        };
        assert!(
            known == committed || known == committed + 1,
            "{known} steps after {committed} commits"
        );
    }
    assert!(commits > 100);
}

#[test]
fn another_programs_database_and_a_newer_format_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (table, expected) in [
        ("theirs", BackendErrorKind::NotAGraph),
        ("girl", BackendErrorKind::Newer),
    ] {
        let path = folder.path().join(table);
        let database = Database::create(&path).unwrap();
        let transaction = database.begin_write().unwrap();
        let mut rows = transaction
            .open_table(TableDefinition::<&[u8], &[u8]>::new(table))
            .unwrap();
        rows.insert(&b"format"[..], &3_u64.to_be_bytes()[..])
            .unwrap();
        drop(rows);
        transaction.commit().unwrap();
        drop(database);
        for opened in [
            Disk::open(&path).map(drop),
            Disk::open_read_only(&path).map(drop),
        ] {
            assert!(
                matches!(&opened, Err(Error::Backend(error)) if error.kind() == expected),
                "{opened:?}"
            );
        }
    }
}
