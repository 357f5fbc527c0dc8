//! Bytes a second through the reader alone, and through the reader and the sort checker.

use std::hint::black_box;

use bough_syntax::{Checker, Form, Reader};
use bough_term::Terms;
use criterion::{Criterion, Throughput};

const CONSTANTS: usize = 2000;

/// Declarations, then 20,000 random atoms: one an assertion, or all bound by nested `let`s.
fn script(with_lets: bool) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::from("(declare-fun f (Int Int) Int)\n");
    text.extend((0..CONSTANTS).map(|index| format!("(declare-fun state_{index} () Int)\n")));
    let atoms = (0..20_000).map(|_| {
        let [a, b, c] = [(); 3].map(|()| random.usize(..CONSTANTS));
        format!("(or (<= (+ state_{a} (* 3 state_{b})) {c}) (not (= (f state_{a} state_{c}) state_{b})))")
    });
    if with_lets {
        let bindings: Vec<String> = atoms
            .enumerate()
            .map(|(index, atom)| format!("(let ((?v{} (and ?v{index} {atom})))\n", index + 1))
            .collect();
        text += &format!(
            "(assert (let ((?v0 true)) {} ?v{}{}))",
            bindings.concat(),
            bindings.len(),
            ")".repeat(bindings.len())
        );
    } else {
        text.extend(atoms.map(|atom| format!("(assert {atom})\n")));
    }
    text
}

fn read(text: &str, mut each: impl FnMut(Form<'_>)) {
    let mut reader = Reader::new();
    for chunk in text.as_bytes().chunks(1 << 16) {
        reader.feed(chunk);
        while let Some(form) = reader.next_form() {
            each(form.expect("the script is well formed"));
        }
    }
}

fn check(text: &str) {
    let (mut terms, mut checker) = (Terms::new(), Checker::default());
    terms.register(bough_arith::plugin().signature.unwrap());
    read(text, |form| drop(checker.check(&mut terms, &form).expect("the script is well sorted")));
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (name, text) in [("parser/assertions", script(false)), ("parser/lets", script(true))] {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function("read", |bencher| {
            bencher.iter(|| read(&text, |form| _ = black_box(form)))
        });
        group.bench_function("check", |bencher| bencher.iter(|| check(&text)));
    }
    criterion.final_summary();
}
