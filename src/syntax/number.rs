//! The written form of numbers.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::datum::Number;

/// Parsing takes quadratic time, so a longer number is refused.
const MAX_DIGITS: usize = 1_000_000;

/// Why some text gives no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NotANumber {
    Malformed,
    Complex,
    TooLarge,
}

impl From<BigInt> for Number {
    fn from(n: BigInt) -> Self {
        n.to_i64().map_or(Self::Big(n), Self::Int)
    }
}

impl From<BigRational> for Number {
    fn from(q: BigRational) -> Self {
        if q.is_integer() { q.to_integer().into() } else { Self::Ratio(Box::new(q)) }
    }
}

impl Number {
    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Self::Int(n) => *n as f64,
            Self::Big(n) => n.to_f64().unwrap_or(f64::NAN),
            Self::Ratio(q) => q.to_f64().unwrap_or(f64::NAN),
            Self::Float(x) => *x,
        }
    }

    /// Parses R7RS's real numbers. A prefix in `text` overrides `radix`, which is from 2 to 36.
    pub(crate) fn parse(mut text: &str, mut radix: u32) -> Result<Self, NotANumber> {
        let (mut exact, mut has_radix) = (None, false);
        while let [b'#', letter, ..] = text.as_bytes() {
            match letter.to_ascii_lowercase() {
                letter @ (b'e' | b'i') if exact.is_none() => exact = Some(letter == b'e'),
                b'b' if !has_radix => (radix, has_radix) = (2, true),
                b'o' if !has_radix => (radix, has_radix) = (8, true),
                b'd' if !has_radix => (radix, has_radix) = (10, true),
                b'x' if !has_radix => (radix, has_radix) = (16, true),
                _ => return Err(NotANumber::Malformed),
            }
            text = &text[2..];
        }
        match real(text, radix, exact == Some(true)) {
            Ok(number) if exact == Some(false) => Ok(Self::Float(number.to_f64())),
            Err(NotANumber::Malformed) if is_complex(text, radix) => Err(NotANumber::Complex),
            result => result,
        }
    }
}

fn real(text: &str, radix: u32, exact: bool) -> Result<Number, NotANumber> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if all_digits(unsigned, radix) {
        return i64::from_str_radix(text, radix)
            .map(Number::Int)
            .or_else(|_| integer(text, radix).map(Number::from));
    }
    if let Some((numerator, denominator)) = unsigned.split_once('/')
        && all_digits(numerator, radix)
        && all_digits(denominator, radix)
    {
        let denominator = integer(denominator, radix)?;
        let numerator = integer(&text[..text.len() - unsigned.len() + numerator.len()], radix)?;
        return if denominator.is_zero() {
            Err(NotANumber::Malformed)
        } else {
            Ok(BigRational::new(numerator, denominator).into())
        };
    }
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    match unsigned.len() < text.len() && !exact {
        true if unsigned.eq_ignore_ascii_case("inf.0") => Ok(Number::Float(sign * f64::INFINITY)),
        true if unsigned.eq_ignore_ascii_case("nan.0") => Ok(Number::Float(f64::NAN)),
        _ if radix == 10 => decimal(text, unsigned, exact),
        _ => Err(NotANumber::Malformed),
    }
}

fn all_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_digit(radix))
}

fn integer(text: &str, radix: u32) -> Result<BigInt, NotANumber> {
    if text.len() > MAX_DIGITS {
        return Err(NotANumber::TooLarge);
    }
    BigInt::parse_bytes(text.as_bytes(), radix).ok_or(NotANumber::Malformed)
}

fn decimal(text: &str, unsigned: &str, exact: bool) -> Result<Number, NotANumber> {
    // R5RS has four more exponent markers, for precisions.
    let (mantissa, exponent) = unsigned.split_once(|c| "esfdlESFDL".contains(c)).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = |part: &str| part.bytes().all(|b| b.is_ascii_digit());
    let exponent_digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    if !digits(whole)
        || !digits(fraction)
        || whole.len() + fraction.len() == 0
        || !all_digits(exponent_digits, 10)
    {
        return Err(NotANumber::Malformed);
    }
    let sign = &text[..text.len() - unsigned.len()];
    if !exact {
        return format!("{sign}{mantissa}e{exponent}")
            .parse()
            .map(Number::Float)
            .map_err(|_| NotANumber::Malformed);
    }
    let scale = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() as usize <= MAX_DIGITS / 10);
    let scale = i64::from(scale.ok_or(NotANumber::TooLarge)?) - fraction.len() as i64;
    let digits = integer(&format!("{sign}{whole}{fraction}"), 10)?;
    let power = BigInt::from(10).pow(scale.unsigned_abs() as u32);
    Ok(if scale.is_negative() { BigRational::new(digits, power).into() } else { (digits * power).into() })
}

fn is_complex(text: &str, radix: u32) -> bool {
    let is_real = |part: &str| real(part, radix, false).is_ok();
    if let Some((magnitude, angle)) = text.split_once('@') {
        return is_real(magnitude) && is_real(angle);
    }
    let Some(parts) = text.strip_suffix(['i', 'I']) else { return false };
    // A sign may also belong to an exponent, so try the last two.
    parts.rmatch_indices(['+', '-']).take(2).any(|(at, _)| {
        let (re, im) = parts.split_at(at);
        (re.is_empty() || is_real(re)) && (im.len() == 1 || is_real(im))
    })
}
