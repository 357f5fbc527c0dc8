//! Natural numbers as strings of bits.

use bough_num::Rational;

const LIMB: usize = 32;

/// 2 to this power.
pub fn power_of_two(exponent: u32) -> Rational {
    if exponent < 63 { Rational::from(1_i64 << exponent) } else { Rational::from(2).pow(exponent) }
}

pub(crate) fn wrap(number: &Rational, width: u32) -> Rational {
    if number.is_negative() || number.bit_length() > width as usize {
        number.rem_euclid(&power_of_two(width))
    } else {
        number.clone()
    }
}

/// The number that these bits are in two's complement.
pub fn signed(number: &Rational, width: u32) -> Rational {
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

/// The inverse of an odd number modulo 2^width. Each step of Newton's doubles the bits that are right.
pub(crate) fn inverse(odd: &Rational, width: u32) -> Rational {
    (0..width.next_power_of_two().ilog2())
        .fold(Rational::ONE, |guess, _| wrap(&(&guess * (Rational::from(2) - odd * &guess)), width))
}

/// The lowest first.
pub(crate) fn to_limbs(number: &Rational, width: u32) -> Vec<u32> {
    let (base, mut rest) = (power_of_two(LIMB as u32), number.clone());
    let next = |_| {
        let limb = rest.rem_euclid(&base).to_u64().unwrap_or(0);
        rest = rest.div_euclid(&base);
        limb as u32
    };
    (0..width.div_ceil(LIMB as u32)).map(next).collect()
}

pub(crate) fn from_limbs(limbs: impl DoubleEndedIterator<Item = u32>) -> Rational {
    let base = power_of_two(LIMB as u32);
    limbs.rev().fold(Rational::ZERO, |number, limb| number * &base + Rational::from(limb))
}

/// The lowest first.
pub fn to_bits(number: &Rational, width: u32) -> Vec<bool> {
    let limbs = to_limbs(number, width);
    (0..width as usize).map(|at| limbs[at / LIMB] >> (at % LIMB) & 1 == 1).collect()
}

/// The number that has these bits, the lowest first.
pub fn from_bits(bits: &[bool]) -> Rational {
    let limb = |bits: &[bool]| bits.iter().rev().fold(0, |limb, &bit| limb << 1 | u32::from(bit));
    from_limbs(bits.chunks(LIMB).map(limb))
}
