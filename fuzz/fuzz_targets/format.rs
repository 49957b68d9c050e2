//! A FORMAT on the first line, and data cards after it, as a ported program reads and writes them.
#![no_main]

use std::panic::{self, AssertUnwindSafe};
use std::{env, fs, process};

use girl_fortran_rt::{Complex64, Word, internal, read_headings, read_list, rewind, write};

/// A ported program stops by a panic, as its job did. Any panic but these is a fault.
const STOPS: [&str; 4] = [
    "unit 7: ",
    "bad FORMAT",
    "the FORMAT has no field",
    "cannot be written by",
];

libfuzzer_sys::fuzz_target!(init: set_up(), |bytes: &[u8]| {
    let end = bytes.iter().position(|&byte| byte == b'\n');
    let (format, cards) = bytes.split_at(end.map_or(bytes.len(), |end| end + 1));
    let format = String::from_utf8_lossy(format);
    if internal::check(&format).is_ok() {
        fs::write("fort.7", cards).unwrap();
        transfer(&format, [0, -1, i64::MIN]);
        transfer(&format, [7_i16, i16::MAX, 0]);
        transfer(&format, [0.0_f32, -99.96, f32::NAN]);
        transfer(&format, [f64::MAX, 5e-324, 0.1]);
        transfer(&format, [Complex64::new(1.0, f64::INFINITY); 3]);
        transfer(&format, [true; 3]);
    }
});

fn set_up() {
    // Units are files in the current folder. libFuzzer is given whole paths.
    let folder = env::temp_dir().join(format!("girl-fuzz-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    env::set_current_dir(folder).unwrap();
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let message = panic.payload_as_str().unwrap_or_default();
        if !STOPS.iter().any(|stop| message.contains(stop)) {
            abort(panic);
        }
    }));
}

fn transfer<T: Word>(format: &str, mut items: [T; 3]) {
    let mut format = format.to_owned();
    job(|| write(8, &format).put_all(items).end());
    job(|| read_list(7).or_end().or_error().get_all(&mut items).end());
    job(|| {
        let mut input = read_headings(7, &mut format).or_end().or_error();
        input.get_all(&mut items).end();
    });
    job(|| write(8, &format).put_all(items).end());
}

fn job(statement: impl FnOnce()) {
    rewind(7);
    rewind(8);
    let _ = panic::catch_unwind(AssertUnwindSafe(statement));
}
