//! Reading and writing rationals in decimal: `12`, `-1.50`, `-7/2`.

use std::fmt;
use std::str::FromStr;

use dashu_int::UBig;

use crate::big::Big;
use crate::rational::{Rational, Repr};

/// The text was not an integer, a decimal or a fraction with a nonzero denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseRationalError;

impl fmt::Display for ParseRationalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("expected an integer, a decimal or a fraction")
    }
}

impl std::error::Error for ParseRationalError {}

impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.strip_prefix('-') {
            Some(rest) => magnitude(rest).map(|value| -value),
            None => magnitude(text),
        }
        .ok_or(ParseRationalError)
    }
}

fn magnitude(text: &str) -> Option<Rational> {
    let Some(at) = text.bytes().position(|byte| !byte.is_ascii_digit()) else {
        return digits(text);
    };
    let (whole, rest) = (digits(&text[..at])?, &text[at..]);
    if let Some(places) = rest.strip_prefix('.') {
        let fraction = digits(places)?;
        if fraction.is_zero() {
            return Some(whole);
        }
        return Some(whole + fraction / Rational::from(10).pow(places.len().try_into().ok()?));
    }
    let den = digits(rest.strip_prefix('/')?)?;
    (!den.is_zero()).then(|| whole / den)
}

fn digits(text: &str) -> Option<Rational> {
    if !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    match text.parse::<i64>() {
        Ok(word) => Some(word.into()),
        Err(_) => Some(Big::integer(text.parse::<UBig>().ok()?.into()).into()),
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0, self.is_integer()) {
            (Repr::Small(num, _), true) => write!(f, "{num}"),
            (Repr::Small(num, den), false) => write!(f, "{num}/{den}"),
            (Repr::Big(big), true) => write!(f, "{}", big.num),
            (Repr::Big(big), false) => write!(f, "{}/{}", big.num, big.den),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
