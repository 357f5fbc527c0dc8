//! Uninterpreted sorts, and uninterpreted functions over all sorts.

use super::Theory;
use crate::generator::{BOOL, Generator, Sort};

pub const THEORY: Theory = Theory { name: "uf", declare_sorts, declare_functions, ..Theory::EMPTY };

/// The functions without the sorts.
pub const FUNCTIONS: Theory = Theory { declare_functions, ..Theory::EMPTY };

fn declare_sorts(generator: &mut Generator) {
    for _ in 0..generator.pick(&[0, 1, 1, 2]) {
        let name = generator.fresh_name("U");
        generator.command(&format!("(declare-sort {name} 0)"));
        generator.sorts.push(name);
    }
}

fn declare_functions(generator: &mut Generator) {
    for _ in 0..generator.random.usize(1..5) {
        let parameters: Vec<Sort> =
            (0..generator.pick(&[1, 1, 1, 2, 2, 3])).map(|_| generator.any_sort()).collect();
        let result = if generator.chance(20) { BOOL.into() } else { generator.any_sort() };
        generator.declare(&parameters, &result);
    }
}
