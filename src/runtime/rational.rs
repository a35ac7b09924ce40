//! Arithmetic on fractions, in place of `num-rational`'s operators.
//!
//! Those reduce by a binary gcd, which takes a step for each bit of the larger operand even if the other is 1,
//! and compare by a recursion as deep as the continued fraction.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{FaultKind, Outcome};

/// A gcd takes quadratic time, so its limit is lower than that of an integer.
const MAX_GCD_BITS: u64 = 1 << 21;

/// How many leading bits stand in for a number. Their cofactors cannot overflow an `i128`.
const HEAD_BITS: u64 = 120;

/// Lehmer's algorithm.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> Outcome<BigInt> {
    let (larger, smaller) = if a.magnitude() < b.magnitude() { (b, a) } else { (a, b) };
    if smaller.is_zero() {
        return Ok(larger.abs());
    }
    let (mut a, mut b) = (smaller.abs(), (larger % smaller).abs());
    if b.bits() > MAX_GCD_BITS {
        return Err(Box::new(FaultKind::Fatal(format!(
            "the numbers are over the limit of {MAX_GCD_BITS} bits for a fraction or a gcd"
        ))));
    }
    while !b.is_zero() {
        if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
            return Ok(a.gcd(&b).into());
        }
        let shift = a.bits().saturating_sub(HEAD_BITS);
        let head = |n: &BigInt| (n >> shift).to_i128().unwrap_or_default();
        (a, b) = match cofactors(head(&a), head(&b)) {
            [_, 0, _, _] => (b.clone(), a % b),
            [p, q, r, s] => (&a * p + &b * q, a * r + b * s),
        };
    }
    Ok(a)
}

/// The matrix of as many of Euclid's steps as the leading bits `x` and `y` determine.
fn cofactors(mut x: i128, mut y: i128) -> [i128; 4] {
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while let Some(quotient) = (x + p).checked_div(y + r)
        && (x + q).checked_div(y + s) == Some(quotient)
    {
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    [p, q, r, s]
}

pub(super) fn lcm(a: &BigInt, b: &BigInt) -> Outcome<BigInt> {
    Ok(if a.is_zero() { BigInt::ZERO } else { (a / gcd(a, b)? * b).abs() })
}

pub(super) fn sum(a: BigRational, b: BigRational) -> Outcome<BigRational> {
    let common = gcd(a.denom(), b.denom())?;
    let a_rest = a.denom() / &common;
    let numerator = a.numer() * (b.denom() / &common) + b.numer() * &a_rest;
    let factor = gcd(&numerator, &common)?;
    Ok(BigRational::new_raw(numerator / &factor, a_rest * (b.denom() / factor)))
}

pub(super) fn product(a: BigRational, b: BigRational) -> Outcome<BigRational> {
    let (down, up) = (gcd(a.numer(), b.denom())?, gcd(b.numer(), a.denom())?);
    Ok(BigRational::new_raw(a.numer() / &down * (b.numer() / &up), a.denom() / up * (b.denom() / down)))
}

pub(super) fn compare(a: &BigRational, b: &BigRational) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// To the nearest integer, and from half way to the even one.
pub(super) fn round(q: &BigRational) -> BigRational {
    let (floor, rest) = q.numer().div_mod_floor(q.denom());
    let up = match (rest * 2u8).cmp(q.denom()) {
        Ordering::Equal => floor.is_odd(),
        order => order.is_gt(),
    };
    (floor + u8::from(up)).into()
}

/// The simplest fraction between two positive bounds, by the continued fraction that they share.
pub(super) fn simplest_between(low: BigRational, high: BigRational) -> BigRational {
    let (mut low, mut high) = (low.into_raw(), high.into_raw());
    let (mut previous, mut last) = ((BigInt::ZERO, BigInt::one()), (BigInt::one(), BigInt::ZERO));
    loop {
        let ceiling = low.0.div_ceil(&low.1);
        let fits = &ceiling * &high.1 <= high.0;
        let term = ceiling - u8::from(!fits);
        let next = (&term * &last.0 + previous.0, &term * &last.1 + previous.1);
        if fits {
            return BigRational::new_raw(next.0, next.1);
        }
        (previous, last) = (last, next);
        let inverted = |(n, d): (BigInt, BigInt)| (d.clone(), n - &term * d);
        (low, high) = (inverted(high), inverted(low));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_num_crates() {
        let power = |base: i32, exponent| BigInt::from(base).pow(exponent);
        let mut integers = vec![BigInt::ZERO, BigInt::one()];
        for exponent in [1, 21, 41, 77, 150] {
            integers.extend([power(-6, exponent), power(10, exponent) - 1, power(21, exponent) * 99]);
        }
        let mut fractions = Vec::new();
        for a in &integers {
            for b in &integers {
                assert_eq!((gcd(a, b).unwrap(), lcm(a, b).unwrap()), (a.gcd(b), a.lcm(b)));
                fractions.extend((!b.is_zero()).then(|| BigRational::new(a.clone(), b.clone())));
            }
        }
        for a in fractions.iter().step_by(7) {
            for b in fractions.iter().step_by(7) {
                assert_eq!(sum(a.clone(), -b).unwrap().into_raw(), (a - b).into_raw());
                assert_eq!(product(a.clone(), b.clone()).unwrap().into_raw(), (a * b).into_raw());
                assert_eq!(compare(a, b), a.cmp(b));
            }
        }
    }
}
