//! Loops, stops, and variables that outlive a call.

use crate::math::Number;
use std::sync::{LazyLock, Mutex, MutexGuard, TryLockError};
use std::time::Instant;

/// The values of `DO ... = first, last, step`, for a step of either sign.
#[track_caller]
pub fn steps<T: Number + Into<i64>>(first: T, last: T, step: T) -> impl Iterator<Item = T> {
    assert!(step != T::default(), "the step of a DO loop is zero");
    let trips = (last.into() - first.into() + step.into()) / step.into();
    let mut value = first;
    (0..trips).map(move |trip| {
        if trip > 0 {
            value = value + step;
        }
        value
    })
}

/// STOP.
pub fn stop() -> ! {
    crate::io::flush();
    std::process::exit(0)
}

/// STOP with a message, or with a number, which becomes the exit status.
pub fn stop_with(message: &str) -> ! {
    crate::io::flush();
    eprintln!("STOP {message}");
    std::process::exit(message.parse().unwrap_or(0))
}

/// PAUSE: tells the operator, and goes on.
pub fn pause(message: &str) {
    eprintln!("PAUSE {message}");
}

/// Stops a jump through a variable that holds none of the labels it can go to.
#[track_caller]
pub fn no_label(value: impl Into<i64>) -> ! {
    panic!("{} is not a label that this jump can reach", value.into())
}

/// SECOND: the seconds since it was first called.
pub fn second() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64()
}

/// Takes a saved variable for the length of a call.
#[track_caller]
pub fn claim<T>(saved: &Mutex<T>) -> MutexGuard<'_, T> {
    match saved.try_lock() {
        Ok(guard) => guard,
        Err(TryLockError::Poisoned(guard)) => guard.into_inner(),
        Err(TryLockError::WouldBlock) => {
            panic!("a routine that keeps variables between calls was entered while it was running")
        }
    }
}

/// A `&mut` to a variable that keeps its value from one call of the function to the next.
///
/// ```
/// fn next() -> i32 {
///     let count = girl_fortran_rt::saved!(i32, 10);
///     *count += 1;
///     *count
/// }
/// assert_eq!([next(), next()], [11, 12]);
/// ```
#[macro_export]
macro_rules! saved {
    ($type:ty, $first:expr $(,)?) => {
        &mut *$crate::internal::claim({
            static SAVED: ::std::sync::LazyLock<::std::sync::Mutex<$type>> =
                ::std::sync::LazyLock::new(|| ::std::sync::Mutex::new($first));
            &SAVED
        })
    };
}
