//! The arithmetic that FORTRAN has and Rust spells differently or lacks.

use num_complex::Complex;
use std::cell::Cell;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// An integer or real type.
pub trait Number:
    Copy
    + Default
    + PartialOrd
    + From<i8>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
}
impl Number for i16 {}
impl Number for i32 {}
impl Number for i64 {}
impl Number for f32 {}
impl Number for f64 {}

/// ISIGN: the size of `size` with the sign of `sign`.
pub fn sign<T: Number>(size: T, sign: T) -> T {
    let zero = T::default();
    if (size < zero) == (sign < zero) {
        size
    } else {
        -size
    }
}

/// DIM: by how much `a` exceeds `b`, or zero.
pub fn dim<T: Number>(a: T, b: T) -> T {
    if a > b { a - b } else { T::default() }
}

/// An integer to an integer power. A negative power truncates, as division does.
pub fn power<T: Number>(mut base: T, exponent: impl Into<i64>) -> T {
    let exponent: i64 = exponent.into();
    let mut result = T::from(1);
    if exponent < 0 {
        base = result / base;
    }
    let mut left = exponent.unsigned_abs();
    while left > 0 {
        if left % 2 == 1 {
            result = result * base;
        }
        left /= 2;
        if left > 0 {
            base = base * base;
        }
    }
    result
}

/// Complex division by Smith's method, which does not overflow on the way as `/` can.
pub fn divide<T: Number>(a: Complex<T>, b: Complex<T>) -> Complex<T> {
    let size = |x| sign(x, T::default());
    if size(b.re) < size(b.im) {
        let ratio = b.re / b.im;
        let scale = b.re * ratio + b.im;
        Complex::new((a.re * ratio + a.im) / scale, (a.im * ratio - a.re) / scale)
    } else {
        let ratio = b.im / b.re;
        let scale = b.im * ratio + b.re;
        Complex::new((a.im * ratio + a.re) / scale, (a.im - a.re * ratio) / scale)
    }
}

thread_local!(static SEED: Cell<u64> = const { Cell::new(1) });

/// gfortran's SRAND.
pub fn srand(seed: i32) {
    SEED.set(if seed == 0 { 123_459_876 } else { seed as u64 });
}

/// gfortran's RAND, the Park and Miller generator: `flag` is 0 to go on, 1 to start again, or a seed.
pub fn rand(flag: i32) -> f32 {
    match flag {
        0 => {}
        1 => srand(0),
        seed => srand(seed),
    }
    SEED.set(SEED.get().wrapping_mul(16_807) % 2_147_483_647);
    // Only the bits that a REAL holds are kept, so that it never rounds up to 1.
    (SEED.get().wrapping_sub(1) as u32 & !0x1ff) as f32 / 2_147_483_648.0
}
