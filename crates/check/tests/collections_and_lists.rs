//! Holds the schemas of collections, lists and values to the evaluator, on random closed terms.

use bough_check::axioms::collections::*;
use bough_check::axioms::datatypes::PIGEONHOLE;
use bough_check::axioms::sublists::*;
use bough_check::axioms::values::*;
use bough_check::axioms::{Axiom, Vocabulary};
use bough_eval::Model;
use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sublists::{ListTerms, Operator as List, Shape};
use bough_syntax::{Checker, Command, Reader};
use bough_term::{SortId, Substitution, TermId, Terms};

const DECLARATIONS: &str = "
    (declare-datatype List ((nil) (cons (head Int) (tail List))))
    (declare-datatype Rose ((bud) (rose (children (Set Rose)))))
    (declare-datatype Unit ((unit)))
    (declare-datatype Maybe (par (X) ((none) (some (value X)))))
    (declare-sort U 0)";

/// What each `$` and letter may stand for. Only the first two ways are taken at the greatest depth.
fn ways(letter: char) -> &'static [&'static str] {
    match letter {
        'E' => &["0", "1", "2", "(- 1)"],
        'S' => &[
            "(set.singleton $E)",
            "(as set.empty (Set Int))",
            "(set.range $K $K)",
            "(set.union $S $S)",
            "(set.inter $S $S)",
            "(set.minus $S $S)",
        ],
        'B' => &[
            "(bag $E $E)",
            "(as bag.empty (Bag Int))",
            "(bag $K $K)",
            "(bag.union_max $B $B)",
            "(bag.inter_min $B $B)",
            "(bag.difference_subtract $B $B)",
            "(bag.union_disjoint $B $B)",
            "(bag.difference_remove $B $B)",
            "(bag.setof $B)",
        ],
        'K' => &["0", "1", "2"],
        'L' => &["nil", "(cons $K nil)", "(cons $K $L)"],
        'T' => {
            &["(set.singleton $L)", "(list.suffixes $L)", "(set.union $T $T)", "(set.minus $T $T)"]
        }
        _ => &["bud", "(rose (set.singleton bud))", "(rose (set.singleton $R))"],
    }
}

struct Bench {
    terms: Terms,
    names: Checker,
    random: fastrand::Rng,
}

impl Bench {
    fn new() -> Self {
        let mut terms = Terms::new();
        terms.register(&bough_lang_arithmetic::ArithmeticSignature);
        terms.register(bough_datatypes::plugin().signature.unwrap());
        terms.register(&bough_lang_bitvec::BitVectorSignature);
        terms.register(&bough_lang_arrays::ArraySignature);
        terms.register(&bough_lang_collections::CollectionSignature);
        terms.register(&bough_lang_sublists::SublistSignature);
        let mut bench =
            Self { terms, names: Checker::default(), random: fastrand::Rng::with_seed(1) };
        bench.run(DECLARATIONS);
        bench
    }

    /// Reads commands, and returns the last formula that they assert.
    fn run(&mut self, text: &str) -> Option<TermId> {
        let (mut reader, mut last) = (Reader::new(), None);
        reader.feed(text.as_bytes());
        reader.finish();
        while let Some(form) = reader.next_form() {
            if let Command::Assert(formula, _) =
                self.names.check(&mut self.terms, &form.unwrap()).unwrap()
            {
                last = Some(formula.term);
            }
        }
        last
    }

    fn expand(&mut self, pattern: &str, depth: u32) -> String {
        let mut pieces = pattern.split('$');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let letter = piece.chars().next().unwrap();
            let count = if depth >= 2 && !"EK".contains(letter) { 2 } else { ways(letter).len() };
            let way = ways(letter)[self.random.usize(..count)];
            text += &(self.expand(way, depth + 1) + &piece[1..]);
        }
        text
    }

    fn term(&mut self, pattern: &str) -> TermId {
        let text = self.expand(pattern, 0);
        let pair = self.run(&format!("(assert (distinct {text} {text}))")).unwrap();
        self.terms.arg(pair, 0)
    }

    fn constant(&mut self, sort: &str) -> TermId {
        let name = format!("c{}", self.random.u64(..));
        self.run(&format!("(declare-const {name} {sort})"));
        self.term(&name)
    }

    /// The integers that the terms can hold, or the lists of up to three of them.
    fn domain(&mut self, sort: SortId) -> Vec<TermId> {
        let numbers: Vec<TermId> = (-1..=3).map(|n: i32| self.terms.int(n)).collect();
        let Some(shape) = Shape::of(&self.terms, sort) else { return numbers };
        let mut lists = vec![shape.nil(&mut self.terms)];
        for at in 0..13 {
            for &head in &numbers[1..4] {
                lists.push(shape.cons(&mut self.terms, head, lists[at]));
            }
        }
        lists
    }

    /// The evaluator has no `filter`, so each becomes a union over the domain.
    fn without_filters(&mut self, formula: TermId) -> TermId {
        let mut replacements = Substitution::default();
        for part in self.terms.subterms(&[formula], |_| true) {
            if self.terms.collection_op(part) != Some(Set::Filter) {
                continue;
            }
            let (test, whole, sort) =
                (self.terms.arg(part, 0), self.terms.arg(part, 1), self.terms.sort(part));
            let empty = self.terms.mk_collection(Set::Empty, sort, &[]);
            let mut union = empty;
            for element in self.domain(SortId::INT) {
                let terms = &mut self.terms;
                let args = [element, terms.int(1000)];
                let single =
                    terms.collection(Set::Single, &args[..1 + usize::from(terms.is_bag(sort))]);
                let (passes, share) = (
                    terms.beta_reduce(test, &[element]),
                    terms.collection(Set::Inter, &[whole, single]),
                );
                let kept = terms.ite(passes, share, empty);
                union = terms.collection(Set::Union, &[union, kept]);
            }
            replacements.insert(part, union);
        }
        self.terms.replace(formula, replacements)
    }

    /// Requires the instance to exist, and to hold for some value of the constant that it chooses.
    fn require(&mut self, axiom: Axiom, args: &[TermId], chosen: Option<SortId>) {
        let fresh = chosen.map(|sort| self.terms.fresh_constant("w", sort));
        let clause =
            axiom.instance(&mut self.terms, &mut Vocabulary::default(), args, fresh.as_slice());
        let formulas: Vec<TermId> =
            clause.expect(axiom.name).into_iter().map(|it| it.formula(&mut self.terms)).collect();
        let formula = self.terms.or(&formulas);
        let formula = self.without_filters(formula);
        let holds = self.domain(chosen.unwrap_or(SortId::INT)).into_iter().any(|value| {
            let instance =
                self.terms.replace(formula, fresh.map(|it| (it, value)).into_iter().collect());
            Model::arbitrary(7).satisfies(&mut self.terms, instance).expect(axiom.name)
        });
        assert!(holds, "{}: {}", axiom.name, self.terms.text(formula));
    }

    fn sample(&mut self, axiom: Axiom, patterns: &[&str], chosen: Option<SortId>) {
        for _ in 0..150 {
            let args: Vec<TermId> = patterns.iter().map(|pattern| self.term(pattern)).collect();
            self.require(axiom, &args, chosen);
        }
    }

    fn fits(&mut self, axiom: Axiom, args: &[TermId], fresh: &[TermId]) -> bool {
        axiom.instance(&mut self.terms, &mut Vocabulary::default(), args, fresh).is_some()
    }
}

#[test]
fn collections() {
    let (mut bench, int) = (Bench::new(), Some(SortId::INT));
    for (it, subset, choose) in [
        ("$S", "(set.subset $S $S)", "(set.choose $S)"),
        ("$B", "(bag.subbag $B $B)", "(bag.choose $B)"),
    ] {
        bench.sample(AMOUNT, &["$E", it], None);
        bench.sample(EXTENSIONALITY, &[it, it], int);
        bench.sample(SUBSET, &[subset, "$E"], None);
        bench.sample(NOT_SUBSET, &[subset], int);
        bench.sample(CHOOSE, &[choose], None);
        for _ in 0..150 {
            let mut args = Vec::new();
            for _ in 0..3 {
                args.extend([bench.terms.int(bench.random.i32(-2..=2)), bench.term(it)]);
            }
            bench.require(COUNTING, &args, int);
            args.push(bench.term("$E"));
            bench.require(COUNTING, &args, int);

            let variable = bench.terms.fresh_variable("x", SortId::INT);
            let named: Vec<TermId> =
                (0..bench.random.usize(1..4)).map(|_| bench.term("$E")).collect();
            let (whole, element, terms) = (bench.term(it), bench.term("$E"), &mut bench.terms);
            let differences: Vec<TermId> =
                named.iter().map(|&it| terms.neq(variable, it)).collect();
            let body = terms.and(&differences);
            let test = terms.lambda(&[variable], body);
            let rest = terms.mk_collection(Set::Filter, terms.sort(whole), &[test, whole]);
            bench.require(COUNT_APART, &[rest], None);
            bench.require(AMOUNT, &[element, rest], None);
        }
    }
    bench.sample(NATURAL_AMOUNT, &["$E", "$B"], None);
    for leaf in
        ["(set.range $K $K)", "(bag $E $E)", "(set.singleton $E)", "(as bag.empty (Bag Int))"]
    {
        bench.sample(SIZE, &[leaf], None);
    }
}

#[test]
fn lists() {
    let mut bench = Bench::new();
    for term in ["(list.length $L)", "(list.content $L)", "(list.suffix $L $L)"] {
        bench.sample(LIST_STEP, &[term], None);
    }
    for (axiom, count) in [
        (NATURAL_LENGTH, 1),
        (SUFFIX_ENDS, 1),
        (SUFFIXES_SIZE, 1),
        (SUFFIX_SHORTER, 2),
        (SUFFIXES, 2),
        (SUFFIX_TRANSITIVE, 3),
        (SUFFIX_TOTAL, 3),
    ] {
        bench.sample(axiom, &["$L"; 3][..count], None);
    }
    let nil = bench.term("nil");
    bench.sample(SUFFIX_NEXT, &["$L", "$L"], Some(SortId::INT));
    bench.sample(GCS, &["(list.gcs $L $L)", "$L"], None);
    bench.sample(AS_HEADS, &["(list.content $L)"], None);
    bench.sample(HEAD, &["(list.heads $T)", "(cons $K $L)"], None);
    bench.sample(HEAD_WITNESS, &["(list.heads $T)", "$K"], Some(bench.terms.sort(nil)));
    bench.sample(HEADS_SIZE, &["(list.heads $T)"], None);
    for _ in 0..150 {
        let (ends, set) = ([bench.term("$L"), bench.term("$L")], bench.term("$T"));
        for term in
            [bench.terms.list(List::Between, &ends), bench.terms.list(List::CellHeads, &[set])]
        {
            bench.require(AS_HEADS, &[term], None);
        }
    }
}

#[test]
fn values() {
    let mut bench = Bench::new();
    bench.sample(AMONG, &["$E"; 5], None);
    bench.sample(AMONG, &["$E"; 4], None);
    bench.sample(SPARE, &["$E"; 3], Some(SortId::INT));
    bench.sample(WELL_FOUNDED, &["(children $R)", "(set.member $R (children $R))"], None);
}

#[test]
fn sizes_of_sorts() {
    let mut bench = Bench::new();
    let (infinite, unknown) = ((None, true), (None, false));
    for (sort, (size, is_infinite)) in [
        ("Bool", (Some(2), false)),
        ("(Maybe (_ BitVec 2))", (Some(5), false)),
        ("(Set (Maybe Bool))", (Some(8), false)),
        ("(Array Bool (Maybe Bool))", (Some(9), false)),
        ("(Array Int Unit)", (Some(1), false)),
        ("U", unknown),
        ("(Set U)", unknown),
        ("(Array Int U)", unknown),
        ("(Array U Bool)", unknown),
        ("(Set (_ BitVec 64))", unknown),
        ("(Array U Int)", infinite),
        ("(Array Int Bool)", infinite),
        ("(Bag Unit)", infinite),
        ("(Maybe List)", infinite),
        ("Rose", infinite),
    ] {
        let (constant, other) = (bench.constant(sort), bench.constant(sort));
        let least_crowd = (1..12).find(|&n| bench.fits(PIGEONHOLE, &vec![constant; n], &[]));
        assert_eq!(least_crowd.map(|n| n - 1), size, "{sort}");
        assert_eq!(bench.fits(SPARE, &[constant], &[other]), is_infinite, "{sort}");
    }
}
