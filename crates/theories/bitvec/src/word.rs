//! Natural numbers as words of bits.

use bough_num::Rational;

const LIMB: usize = 32;

pub(crate) fn power_of_two(exponent: u32) -> Rational {
    Rational::from(2).pow(exponent)
}

pub(crate) fn wrap(number: &Rational, width: u32) -> Rational {
    number.rem_euclid(&power_of_two(width))
}

pub(crate) fn signed(number: &Rational, width: u32) -> Rational {
    if number.bit_length() >= width as usize && *number >= power_of_two(width - 1) {
        number - power_of_two(width)
    } else {
        number.clone()
    }
}

/// The exponent, if the number is a power of two.
pub(crate) fn log2(number: &Rational) -> Option<u32> {
    let guess = number.bit_length() as u32;
    (guess.saturating_sub(2)..=guess).find(|&exponent| power_of_two(exponent) == *number)
}

/// The lowest first.
pub(crate) fn to_bits(number: &Rational, width: u32) -> Vec<bool> {
    let (base, mut rest, mut bits) = (power_of_two(LIMB as u32), number.clone(), Vec::new());
    while bits.len() < width as usize {
        let limb = rest.rem_euclid(&base).to_u64().unwrap_or(0);
        bits.extend((0..LIMB).map(|at| limb >> at & 1 == 1));
        rest = rest.div_euclid(&base);
    }
    bits.truncate(width as usize);
    bits
}

pub(crate) fn from_bits(bits: &[bool]) -> Rational {
    let base = power_of_two(LIMB as u32);
    let limb =
        |bits: &[bool]| bits.iter().rev().fold(0u64, |limb, &bit| limb << 1 | u64::from(bit));
    bits.chunks(LIMB)
        .rev()
        .fold(Rational::ZERO, |number, bits| number * &base + Rational::from(limb(bits)))
}
