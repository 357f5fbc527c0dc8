//! Algebraic laws on values that crowd the border between machine words and bignums.

use bough_num::Rational;
use fastrand::Rng;

fn integer(rng: &mut Rng) -> Rational {
    let power = Rational::from(2).pow([0, 1, 4, 31, 32, 62, 63, 64, 130][rng.usize(..9)]);
    power * Rational::from(rng.i32(-3..=3)) + Rational::from(rng.i32(-2..=2))
}

fn fraction(rng: &mut Rng) -> Rational {
    let (num, den) = (integer(rng), integer(rng));
    if den.is_zero() || rng.bool() { num } else { num / den }
}

#[test]
fn field_and_order_laws_hold() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let [a, b, c] = [(); 3].map(|()| fraction(&mut rng));
        assert_eq!(&a + &b - &b, a);
        assert_eq!((&a + &b) * &c, &a * &c + &b * &c);
        assert_eq!(a < b, (&a - &b).is_negative());
        assert_eq!(a.to_string().parse(), Ok(a.clone()));
        assert!(a.numerator().gcd(&a.denominator()).is_one());
        assert!(a.floor() <= a && a < a.floor() + Rational::ONE);
        assert_eq!(a.ceil(), -(-&a).floor());
        let mut fused = a.clone();
        fused.add_product(&b, &c);
        assert_eq!(fused, &a + &b * &c);
        if !b.is_zero() {
            assert_eq!(&a / &b * &b, a);
            let (quotient, remainder) = (a.div_euclid(&b), a.rem_euclid(&b));
            assert!(quotient.is_integer() && !remainder.is_negative() && remainder < b.abs());
            assert_eq!(quotient * &b + remainder, a);
            let gcd = a.gcd(&b);
            assert!((&a / &gcd).gcd(&(&b / &gcd)).is_one());
            assert_eq!(gcd * a.lcm(&b), (&a * &b).abs());
        }
    }
}

#[test]
fn extreme_words_round_trip() {
    assert_eq!(Rational::from(i64::MIN).to_i64(), Some(i64::MIN));
    assert_eq!(Rational::from(u64::MAX).to_u64(), Some(u64::MAX));
    assert_eq!((-Rational::from(i64::MIN)).to_i64(), None);
    assert_eq!(Rational::from(-1).to_u64(), None);
}

#[test]
fn text_is_checked() {
    assert_eq!("-3.50".parse::<Rational>().unwrap().to_string(), "-7/2");
    for bad in ["", "-", "1/0", "1.", ".5", "1/-2", "+1", "1_0", "1é", "1.2.3"] {
        assert!(bad.parse::<Rational>().is_err(), "{bad}");
    }
}
