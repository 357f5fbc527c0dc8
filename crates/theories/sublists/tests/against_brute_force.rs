//! Random conjunctions over three lists of at most three Booleans, decided by listing them all.

use std::collections::BTreeSet;

use bough_combine::{Answer, Settings, Solver};
use bough_term::{ConstructorId, Field, SortId, SortKind, TermId, Terms};
use fastrand::Rng;

const MAX_LENGTH: usize = 3;

/// A list, last element first: a suffix is then a prefix of the vector.
type List = Vec<bool>;
/// A term, and what it means given the three lists.
type Meaning<T> = (TermId, Box<dyn Fn(&[&List; 3]) -> T>);

struct Generator {
    terms: Terms,
    rng: Rng,
    cons: ConstructorId,
    lists: [TermId; 3],
}

impl Generator {
    fn apply(&mut self, name: &str, args: &[TermId]) -> TermId {
        self.terms.apply_named(name, None, args).unwrap()
    }

    fn list(&mut self) -> Meaning<List> {
        let (at, head) = (self.rng.usize(..3), self.rng.bool());
        match self.rng.u8(..7) {
            0 => {
                let ((a, left), (b, right)) = (self.list(), self.list());
                let common = move |world: &[&List; 3]| {
                    let pairs = left(world).into_iter().zip(right(world));
                    pairs.take_while(|(x, y)| x == y).map(|(x, _)| x).collect()
                };
                (self.apply("list.gcs", &[a, b]), Box::new(common))
            }
            1 => {
                let (tail, meaning) = self.list();
                let term =
                    self.terms.construct(self.terms.sort(tail), self.cons, &[head.into(), tail]);
                (term, Box::new(move |world| [meaning(world), vec![head]].concat()))
            }
            _ => (self.lists[at], Box::new(move |world| world[at].clone())),
        }
    }

    /// The suffixes of one list that another lacks.
    fn segment(&mut self) -> Meaning<BTreeSet<List>> {
        let ((a, left), (b, right)) = (self.list(), self.list());
        let sets = [a, b].map(|list| self.apply("list.suffixes", &[list]));
        let meaning = move |world: &[&List; 3]| {
            let (whole, other) = (left(world), right(world));
            let suffixes = (0..=whole.len()).map(|len| whole[..len].to_vec());
            suffixes.filter(|suffix| !other.starts_with(suffix)).collect()
        };
        (self.apply("set.minus", &sets), Box::new(meaning))
    }

    fn elements(&mut self) -> Meaning<BTreeSet<bool>> {
        if self.rng.u8(..5) > 0 {
            let (list, meaning) = self.list();
            let term = self.apply("list.content", &[list]);
            return (term, Box::new(move |world| meaning(world).into_iter().collect()));
        }
        let (set, meaning) = self.segment();
        let heads = move |world: &[&List; 3]| {
            meaning(world).iter().filter_map(|list| list.last().copied()).collect()
        };
        (self.apply("list.heads", &[set]), Box::new(heads))
    }

    fn atom(&mut self) -> Meaning<bool> {
        let ((a, left), (b, right)) = (self.list(), self.list());
        let (size, element) = (self.rng.usize(..3), self.rng.bool());
        let bound = self.terms.int(size);
        match self.rng.u8(..10) {
            0 => (self.terms.eq(a, b), Box::new(move |world| left(world) == right(world))),
            1 | 2 => {
                let [x, y] = [a, b].map(|list| self.apply("list.length", &[list]));
                (
                    self.terms.le(x, y),
                    Box::new(move |world| left(world).len() <= right(world).len()),
                )
            }
            3 => {
                let (set, meaning) = self.segment();
                let card = self.apply("set.card", &[set]);
                (self.terms.le(card, bound), Box::new(move |world| meaning(world).len() <= size))
            }
            4 | 5 => {
                let (set, meaning) = self.elements();
                let term = self.apply("set.member", &[element.into(), set]);
                (term, Box::new(move |world| meaning(world).contains(&element)))
            }
            _ => {
                let term = self.apply("list.suffix", &[a, b]);
                (term, Box::new(move |world| right(world).starts_with(&left(world))))
            }
        }
    }
}

#[test]
fn answers_agree_with_enumeration() {
    let plugins = [
        bough_datatypes::plugin(),
        bough_arith::plugin(),
        bough_sublists::plugin(),
        bough_collections::plugin(),
    ];
    let of_length =
        |len| (0..1 << len).map(move |bits| (0..len).map(|at| bits >> at & 1 == 1).collect());
    let all: Vec<List> = (0..=MAX_LENGTH).flat_map(of_length).collect();
    for seed in 0..120 {
        let mut terms = Terms::new();
        let mut solver = Solver::new(&mut terms, &plugins, &Settings::default());
        let datatype = terms.declare_datatype("Bits", 0);
        let sort = terms.mk_sort(SortKind::Datatype(datatype), &[]);
        let fields = [SortId::BOOL, sort].map(|sort| Field { name: "field".into(), sort });
        terms.add_constructor(datatype, "nil", Vec::new());
        let cons = terms.add_constructor(datatype, "cons", fields.into());
        terms.finish_datatypes(&[datatype]).unwrap();
        let lists = [(); 3].map(|()| terms.fresh_constant("list", sort));
        let mut generator = Generator { terms, rng: Rng::with_seed(seed), cons, lists };
        for list in lists {
            let (length, most) =
                (generator.apply("list.length", &[list]), generator.terms.int(MAX_LENGTH));
            let is_short = generator.terms.le(length, most);
            solver.assert(&mut generator.terms, is_short, false);
        }
        let mut worlds: Vec<[&List; 3]> = (0..all.len().pow(3))
            .map(|n| [0, 1, 2].map(|at| &all[n / all.len().pow(at) % all.len()]))
            .collect();
        for _ in 0..5 {
            let ((atom, meaning), truth) = (generator.atom(), generator.rng.bool());
            let literal = if truth { atom } else { generator.terms.not(atom) };
            solver.assert(&mut generator.terms, literal, false);
            worlds.retain(|world| meaning(world) == truth);
            let expected = if worlds.is_empty() { Answer::Unsat } else { Answer::Sat };
            assert_eq!(solver.check(&mut generator.terms, &[]), expected, "seed {seed}");
        }
    }
}
