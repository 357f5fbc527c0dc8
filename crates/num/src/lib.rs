//! Exact numbers: [`Rational`], which also serves for integers, and [`DeltaRational`], which adds
//! an infinitesimal so that strict bounds can be treated as weak ones.
//!
//! ```
//! use bough_num::Rational;
//!
//! let third: Rational = "1/3".parse().unwrap();
//! assert_eq!((&third + Rational::from(2)).to_string(), "7/3");
//! assert_eq!(Rational::from(2).pow(100).bit_length(), 101);
//! ```

mod big;
mod delta;
mod integer;
mod ops;
mod rational;
mod text;

pub use delta::DeltaRational;
pub use rational::Rational;
pub use text::ParseRationalError;
