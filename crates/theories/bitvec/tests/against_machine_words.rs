//! Each operator against Rust's arithmetic, through its circuit, its rewrites and its evaluation.

use bough_combine::{Answer, Settings, Solver};
use bough_term::{Application, Index, SortId, TermId, Terms};
use fastrand::Rng;

fn word(terms: &mut Terms, value: i64, width: u32) -> TermId {
    let name = format!("bv{}", value.rem_euclid(1 << width));
    let application = Application {
        name: &name,
        indices: &[Index::Numeral(width.into())],
        ascription: None,
        args: &[],
    };
    bough_bitvec::plugin().signature.unwrap().apply(terms, application).unwrap().unwrap()
}

fn expected(name: &str, a: i64, b: i64, width: u32) -> i64 {
    let (size, amount) = (1 << width, b.min(width.into()));
    let [x, y] = [a, b].map(|n| if n >= size / 2 { n - size } else { n });
    let overflows = |n: i64| !(-size / 2..size / 2).contains(&n);
    let turn = b % i64::from(width);
    match name {
        "bvadd" => a + b,
        "bvsub" => a - b,
        "bvmul" => a * b,
        "bvand" => a & b,
        "bvnor" => !(a | b),
        "bvxor" => a ^ b,
        "bvudiv" => a.checked_div(b).unwrap_or(-1),
        "bvurem" => a.checked_rem(b).unwrap_or(a),
        "bvsdiv" => x.checked_div(y).unwrap_or(if x < 0 { 1 } else { -1 }),
        "bvsrem" => x.checked_rem(y).unwrap_or(x),
        "bvsmod" => x.checked_rem(y).map_or(x, |rest| (rest + y) % y),
        "bvshl" => a << amount,
        "bvlshr" => a >> amount,
        "bvashr" => x >> amount,
        "bvult" | "bvusubo" => (a < b).into(),
        "bvsge" => (x >= y).into(),
        "bvuaddo" => (a + b >= size).into(),
        "bvumulo" => (a * b >= size).into(),
        "bvsaddo" => overflows(x + y).into(),
        "bvssubo" => overflows(x - y).into(),
        "bvumul_noovfl" => (a * b < size).into(),
        "bvsmul_noovfl" => (x * y < size / 2).into(),
        "bvsmul_noudfl" => (x * y >= -size / 2).into(),
        "ext_rotate_left" => a << turn | a >> (i64::from(width) - turn),
        "ext_rotate_right" => a >> turn | a << (i64::from(width) - turn),
        _ => overflows(x * y).into(),
    }
}

#[test]
fn binary_operators() {
    let names = "bvadd bvsub bvmul bvand bvnor bvxor bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr bvult bvusubo bvsge \
                 bvuaddo bvumulo bvsaddo bvssubo bvsmulo bvumul_noovfl bvsmul_noovfl bvsmul_noudfl \
                 ext_rotate_left ext_rotate_right";
    let mut rng = Rng::with_seed(0);
    for (name, width) in
        names.split_whitespace().flat_map(|name| [1, 3, 4, 11].map(|width| (name, width)))
    {
        let mut terms = Terms::new();
        let mut solver = Solver::new(&mut terms, &[bough_bitvec::plugin()], &Settings::default());
        let zero = word(&mut terms, 0, width);
        let [x, y] = ["x", "y"].map(|name| terms.fresh_constant(name, terms.sort(zero)));
        for _ in 0..24 {
            let [a, b] = [(); 2]
                .map(|()| rng.i64(0..1 << width) >> rng.u32(0..2 * width).saturating_sub(width));
            let values = [a, b].map(|value| word(&mut terms, value, width));
            for args in [[x, y], [x, values[1]], [values[0], y]] {
                let result = terms.apply_named(name, None, &args).unwrap();
                let number = expected(name, a, b, width);
                let value = if terms.sort(result) == SortId::BOOL {
                    (number == 1).into()
                } else {
                    word(&mut terms, number, width)
                };
                for (claim, answer) in [
                    (terms.eq(result, value), Answer::Sat),
                    (terms.neq(result, value), Answer::Unsat),
                ] {
                    let assumptions = [terms.eq(x, values[0]), terms.eq(y, values[1]), claim];
                    assert_eq!(
                        solver.check(&mut terms, &assumptions),
                        answer,
                        "{name} {a} {b} in {width} bits"
                    );
                }
            }
        }
    }
}
