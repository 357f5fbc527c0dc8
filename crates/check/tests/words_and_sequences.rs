//! Holds the schemas of bit-vectors, sequences and bridges to the evaluator, on random small instances.

use bough_check::Literal;
use bough_check::axioms::bitvectors::*;
use bough_check::axioms::bridges::*;
use bough_check::axioms::naturals::*;
use bough_check::axioms::ring::*;
use bough_check::axioms::sequences::*;
use bough_check::axioms::words::*;
use bough_check::axioms::{Axiom, Vocabulary};
use bough_eval::Model;
use bough_lang_bitvec::{BitVectorTerms, GateKind, Operator};
use bough_lang_sequences::SequenceTerms;
use bough_syntax::{Checker, Command, Reader};
use bough_term::{SortId, TermId, Terms};

const DECLARATIONS: &str = "
    (declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (declare-const s Bool)
    (declare-const x (_ BitVec 3)) (declare-const y (_ BitVec 3))
    (define-bridge back (Seq Int) (Seq Int)
      (empty (as seq.empty (Seq Int))) (unit (e) (seq.unit e)) (combine (a b) (seq.++ b a)))
    (define-bridge total (Bag Int) Int (empty 0) (unit (e) (+ e 1)) (combine (a b) (+ a b)))
    (define-bridge most (Set Int) Int (empty 0) (unit (e) (abs e)) (combine (a b) (ite (< a b) b a)))
    (define-bridge not-idempotent (Set Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
    (define-bridge not-commutative (Bag Int) Int (empty 0) (unit (e) e) (combine (a b) (ite (= a 0) b a)))";

/// What each `$` and letter may stand for. Only the first three ways are taken at the greatest depth.
fn ways(letter: char) -> &'static [&'static str] {
    match letter {
        'I' => &["0", "1", "2", "(- 1)", "3", "5"],
        'E' => &["0", "1", "2"],
        'K' => &["#b000", "#b001", "#b111", "#b010", "#b101", "#b100", "#b110"],
        'V' => &[
            "x",
            "y",
            "$K",
            "(bvadd $V $V)",
            "(bvmul $V $V)",
            "(bvmul $K $V)",
            "(bvnot $V)",
            "(bvshl $V $V)",
            "(bvudiv $V $K)",
            "(bvurem $V $K)",
            "(concat ((_ extract 1 0) $V) #b0)",
            "(concat ((_ extract 2 1) $V) #b0)",
            "((_ int_to_bv 3) $I)",
            "((_ int_to_bv 3) (+ $I (ubv_to_int $V)))",
            "((_ int_to_bv 3) (ubv_to_int (concat $V $V)))",
        ],
        'W' => &["\"\"", "\"a\"", "\"aab\"", "\"ab\"", "\"b\"", "\"abaab\""],
        'T' => &[
            "$W",
            "$W",
            "$W",
            "(str.++ $T $T)",
            "(str.++ $T $T $T)",
            "(str.substr $T $I $I)",
            "(str.update $T $I $T)",
            "(str.replace $T $T $T)",
        ],
        'Q' => {
            &["(as seq.empty (Seq Int))", "(seq.unit $E)", "(seq.++ (seq.unit $E) (seq.unit $E))"]
        }
        'B' => &[
            "(as bag.empty (Bag Int))",
            "(bag $E $E)",
            "(bag.union_disjoint (bag $E 1) (bag $E 1))",
        ],
        _ => &[
            "(as set.empty (Set Int))",
            "(set.singleton $E)",
            "(set.union (set.singleton $E) (set.singleton $E))",
        ],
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
        terms.register(&bough_lang_bitvec::BitVectorSignature);
        terms.register(&bough_lang_collections::CollectionSignature);
        terms.register(&bough_lang_sequences::SequenceSignature);
        terms.register(bough_bridges::plugin().signature.unwrap());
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
            let count = if depth >= 2 && "VT".contains(letter) { 3 } else { ways(letter).len() };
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

    /// A word whose bits are drawn from a few formulas, so that gates get repeated and constant inputs.
    fn word(&mut self, width: u32) -> TermId {
        let choices = ["true", "false", "p", "(not p)", "q", "(not q)", "r", "(not s)"];
        let count = [2, 4, 8, 8][self.random.usize(..4)];
        let bit = |_| {
            let choice = choices[self.random.usize(..count)];
            self.term(choice)
        };
        let bits: Vec<TermId> = (0..width).map(bit).collect();
        let sort = self.terms.bv_sort(width);
        self.terms.mk_bv(Operator::Bits, sort, &bits)
    }

    /// The integers that a schema may need, or the containers of up to two of them.
    fn domain(&mut self, sort: SortId) -> Vec<TermId> {
        if sort == SortId::INT {
            return (-1..50).map(|n: i32| self.terms.int(n)).collect();
        }
        let mut all: Vec<TermId> =
            ["$Q", "$B", "$S"].repeat(100).into_iter().map(|it| self.term(it)).collect();
        all.retain(|&it| self.terms.sort(it) == sort);
        all.sort_unstable();
        all.dedup();
        all
    }

    /// A `forall` on some random containers, since the evaluator cannot try them all. Any other formula is kept.
    fn on_samples(&mut self, formula: TermId) -> TermId {
        let Some((variables, body)) = self.terms.binder(formula) else { return formula };
        let variables = variables.to_vec();
        let domain = self.domain(self.terms.sort(variables[0]));
        let instance = |_| {
            let values: Vec<TermId> =
                variables.iter().map(|_| domain[self.random.usize(..domain.len())]).collect();
            self.terms.instantiate(body, &variables, &values)
        };
        let instances: Vec<TermId> = (0..40).map(instance).collect();
        self.terms.and(&instances)
    }

    /// Whether a formula holds in some models, for some values of the constants.
    fn holds(&mut self, formula: TermId, chosen: &[TermId]) -> bool {
        let Some((&constant, rest)) = chosen.split_first() else {
            return (0..8)
                .all(|seed| Model::arbitrary(seed).satisfies(&mut self.terms, formula).unwrap());
        };
        self.domain(self.terms.sort(constant)).into_iter().any(|value| {
            let instance = self.terms.replace(formula, [(constant, value)].into_iter().collect());
            self.holds(instance, rest)
        })
    }

    /// Requires an instance to hold, and says whether there is one.
    fn test(&mut self, axiom: Axiom, args: &[TermId], chosen: &[SortId]) -> bool {
        let fresh: Vec<TermId> =
            chosen.iter().map(|&it| self.terms.fresh_constant("w", it)).collect();
        let Some(clause) =
            axiom.instance(&mut self.terms, &mut Vocabulary::default(), args, &fresh)
        else {
            return false;
        };
        let formulas: Vec<TermId> = clause
            .into_iter()
            .map(|it| Literal { atom: self.on_samples(it.atom), ..it }.formula(&mut self.terms))
            .collect();
        let formula = self.terms.or(&formulas);
        assert!(self.holds(formula, &fresh), "{}: {}", axiom.name, self.terms.text(formula));
        true
    }

    /// Tests a schema on random arguments, of which some must fit it.
    fn sample_with(
        &mut self,
        axiom: Axiom,
        chosen: &[SortId],
        args: impl Fn(&mut Self) -> Vec<TermId>,
    ) {
        let fits = |_: &u32| {
            let args = args(self);
            self.test(axiom, &args, chosen)
        };
        assert!((0..200).filter(fits).count() >= 3, "{}: too few instances", axiom.name);
    }

    fn sample(&mut self, axiom: Axiom, patterns: &[&str], chosen: &[SortId]) {
        self.sample_with(axiom, chosen, |bench| patterns.iter().map(|it| bench.term(it)).collect());
    }

    /// The roots, and then those of their subterms that a ring can open.
    fn with_opened(&mut self, roots: Vec<TermId>) -> Vec<TermId> {
        let (mut opened, sort) = (Vec::new(), self.terms.sort(roots[0]));
        for part in self.terms.subterms(&roots, |_| true) {
            let is_number = self.terms.sort(part) == SortId::INT;
            let part =
                if is_number { self.terms.mk_bv(Operator::FromInt, sort, &[part]) } else { part };
            let args = [roots[0], roots[0], part];
            if RING.instance(&mut self.terms, &mut Vocabulary::default(), &args, &[]).is_some() {
                opened.push(part);
            }
        }
        [roots, opened].concat()
    }
}

#[test]
fn circuits_compute_their_operators() {
    use Operator::*;
    let mut bench = Bench::new();
    for operator in [And, Or, Xor, Add, Sub, Mul, Udiv, Urem, Shl, Lshr, Ashr, Concat, Ule, Sle] {
        bench.sample_with(BLAST, &[], |bench| {
            let width = bench.random.u32(1..=5);
            let (a, b) = (bench.word(width), bench.word(width));
            vec![bench.terms.binary(operator, a, b)]
        });
    }
    bench.sample_with(BLAST, &[], |bench| {
        let (a, b, test, terms) =
            (bench.word(3), bench.word(3), bench.term("(not p)"), &mut bench.terms);
        let mux = terms.mk_bv(Mux, terms.sort(a), &[test, a, b]);
        let all = [
            terms.invert(a),
            terms.extract(a, 1, 2),
            terms.extend(a, 2, true),
            terms.eq(a, b),
            mux,
        ];
        vec![all[bench.random.usize(..5)]]
    });
    bench.sample_with(SAME_BITS, &[], |bench| {
        let roots = ["(bvxor $V (bvand $K $V))", "(bvlshr $V $K)"].map(|it| bench.term(it));
        let mut opened = bench.terms.subterms(&roots, |_| true);
        opened.retain(|&it| bench.terms.bv_op(it).is_some_and(|it| !matches!(it, ToNat | FromInt)));
        [&roots[..], &opened].concat()
    });
    bench.sample(BITS, &["$V"], &[]);
    bench.sample_with(BIT, &[], |bench| {
        let (whole, at) = (bench.term("$V"), bench.random.u32(..3));
        vec![bench.terms.bit(whole, at), bench.word(3)]
    });
    for (kind, arity) in
        [(GateKind::And, 2), (GateKind::Xor, 2), (GateKind::Mux, 3), (GateKind::Majority, 3)]
    {
        bench.sample_with(GATE, &[], |bench| {
            let inputs = ["p", "(not q)", "r"].map(|it| bench.term(it));
            let gate = bench.terms.gate(kind, &inputs[..arity]);
            let parts = [gate, inputs[0], inputs[1], inputs[2]];
            let signed = parts.map(|it| if bench.random.bool() { it } else { bench.terms.not(it) });
            [&[gate], &signed[..bench.random.usize(2..=4)]].concat()
        });
    }
}

#[test]
fn words_are_numbers_and_polynomials() {
    let mut bench = Bench::new();
    for axiom in [NATURAL_RANGE, NATURAL_OF, NATURAL_BITS] {
        bench.sample(axiom, &["$V"], &[]);
    }
    bench.sample(NATURAL_OF, &["((_ extract 2 1) $V)"], &[]);
    for operator in [Operator::Sub, Operator::Mux] {
        bench.sample_with(NATURAL_OF, &[], |bench| {
            let args = ["p", "$V", "$V"].map(|it| bench.term(it));
            let sort = bench.terms.sort(args[1]);
            vec![bench.terms.mk_bv(operator, sort, &args[usize::from(operator == Operator::Sub)..])]
        });
    }
    bench.sample(NATURAL_ORDER, &["(= $V $V)"], &[]);
    bench.sample(NATURAL_ORDER, &["(bvule $V $V)"], &[]);
    for (axiom, patterns) in [
        (RING, &["$V", "$V"][..]),
        (RING, &["$V", "(bvadd $K (bvmul $K x))"]),
        (RING_EQUATIONS, &["(bvadd $K (bvmul $K x))", "$K", "x", "$K"]),
    ] {
        for _ in 0..5 {
            bench.sample_with(axiom, &[], |bench| {
                let roots = patterns.iter().map(|it| bench.term(it)).collect();
                bench.with_opened(roots)
            });
        }
    }
}

#[test]
fn sequences_have_their_lengths_and_elements() {
    let (mut bench, int) = (Bench::new(), [SortId::INT]);
    for sequence in ["$T", "$Q"] {
        bench.sample(NATURAL_LENGTH, &[sequence], &[]);
        bench.sample(LENGTH, &[sequence], &[]);
        bench.sample(ELEMENT, &[sequence, "$I"], &[]);
        bench.sample(PART, &[sequence, "$I", "$E"], &[]);
        bench.sample(SEQUENCE_EXTENSIONALITY, &[sequence; 2], &int);
        bench.sample(CUT, &[sequence; 4], &[]);
    }
    bench.sample(ELEMENT, &["(str.replace $W $W $W)", "$I"], &[]);
    bench.sample(ELEMENT, &["(str.update $W $I $W)", "$I"], &[]);
    bench.sample(OCCURRENCE, &["(str.indexof $T $W $I)"], &[]);
    bench.sample(FIRST_OCCURRENCE, &["(str.indexof $T $W $I)", "$I"], &[]);
    bench.sample(STRIDE, &["(str.++ \"abaab\" $W \"abaab\")", "$E", "$E", "$I"], &int);
    for pattern in
        ["$T", "(str.indexof $W $W $I)", "(seq.replace $Q $Q $Q)", "(seq.update $Q $I $Q)"]
    {
        bench.sample(COMPUTE, &[pattern], &[]);
    }
    for axiom in [COUNT_RANGE, ELEMENT_COUNT] {
        bench.sample_with(axiom, &[], |bench| {
            let (whole, letter) =
                (bench.term("$T"), bough_lang_sequences::text::character(&mut bench.terms, 97));
            vec![bench.terms.mk_seq(bough_lang_sequences::Operator::Count, &[whole, letter])]
        });
    }
    bench.sample_with(REGROUP, &[], |bench| {
        let roots = ["(str.++ $W $W)", "(str.++ $W (str.++ $W $W))"].map(|it| bench.term(it));
        [&roots[..], &bench.terms.subterms(&roots, |_| true)].concat()
    });
}

#[test]
fn bridges_are_homomorphisms() {
    let mut bench = Bench::new();
    for (name, container) in [
        ("back", "$Q"),
        ("total", "$B"),
        ("most", "$S"),
        ("not-idempotent", "$S"),
        ("not-commutative", "$B"),
    ] {
        let (image, sample) = (format!("({name} {container})"), bench.term(container));
        let sort = bench.terms.sort(sample);
        if !name.starts_with("not-") {
            bench.sample(BRIDGE_BASE, &[&image], &[]);
        }
        bench.sample_with(BRIDGE_JOIN, &[], |bench| {
            let variables = ["a", "b", "c"].map(|name| bench.terms.fresh_variable(name, sort));
            [&[bench.term(&image)], &variables[..]].concat()
        });
        for _ in 0..12 {
            let whole = bench.term(container);
            assert!(bench.test(FIRST_AND_REST, &[whole], &[SortId::INT, sort]));
            assert!(bench.test(LISTING, &[whole], &[SortId::INT; 2]));
        }
    }
    bench.sample_with(BRIDGE_RANGE, &[SortId::INT; 2], |bench| {
        let (variable, bound) = (bench.terms.fresh_variable("v", SortId::INT), bench.term("$I"));
        vec![bench.term("(total $B)"), variable, bench.terms.le(variable, bound)]
    });
}
