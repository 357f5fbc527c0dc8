//! Random formulas over three collections and two elements, decided by listing a small universe.
//!
//! Over the enumeration the listing is exact. Over the integers it finds some of the models, and the
//! solver's own check vouches for the others.

use bough_combine::{Answer, Settings, Solver};
use bough_term::{Application, SortApplication, SortId, SortKind, TermId, Terms};
use fastrand::Rng;

const ELEMENTS: usize = 3;
/// The most copies in a multiset variable.
const COPIES: i64 = 2;

type Counts = [i64; ELEMENTS];

type Count = fn(i64, i64) -> i64;

struct World {
    collections: [Counts; 3],
    elements: [usize; 2],
}

/// A term, and what it means in a world.
type Meaning<T> = (TermId, Box<dyn Fn(&World) -> T>);

struct Generator {
    terms: Terms,
    rng: Rng,
    bags: bool,
    collections: [TermId; 3],
    elements: [TermId; 2],
}

impl Generator {
    fn apply(&mut self, names: [&str; 2], args: &[TermId]) -> TermId {
        self.terms.apply_named(names[usize::from(self.bags)], None, args).unwrap()
    }

    fn collection(&mut self, depth: u32) -> Meaning<Counts> {
        let (at, copies) = (self.rng.usize(..3), if self.bags { self.rng.i64(0..3) } else { 1 });
        if depth == 0 || self.rng.u8(..4) == 0 {
            if self.rng.u8(..5) > 0 {
                return (self.collections[at], Box::new(move |world| world.collections[at]));
            }
            let args = [self.elements[at % 2], self.terms.int(copies)];
            let term = self.apply(["set.singleton", "bag"], &args[..1 + usize::from(self.bags)]);
            return (
                term,
                Box::new(move |world| {
                    std::array::from_fn(|e| if e == world.elements[at % 2] { copies } else { 0 })
                }),
            );
        }
        let (names, count): ([&str; 2], Count) = match self.rng.u8(..if self.bags { 6 } else { 3 })
        {
            0 => (["set.union", "bag.union_max"], i64::max),
            1 => (["set.inter", "bag.inter_min"], i64::min),
            2 => (["set.minus", "bag.difference_subtract"], |a, b| (a - b).max(0)),
            3 => (["", "bag.union_disjoint"], |a, b| a + b),
            4 => (["", "bag.difference_remove"], |a, b| if b > 0 { 0 } else { a }),
            _ => (["", "bag.setof"], |a, _| a.min(1)),
        };
        let ((a, left), (b, right)) = (self.collection(depth - 1), self.collection(depth - 1));
        let term = self.apply(names, &[a, b][..if names[1] == "bag.setof" { 1 } else { 2 }]);
        (
            term,
            Box::new(move |world| {
                let (left, right) = (left(world), right(world));
                std::array::from_fn(|e| count(left[e], right[e]))
            }),
        )
    }

    fn number(&mut self) -> Meaning<i64> {
        let (collection, counts) = self.collection(2);
        let (at, constant) = (self.rng.usize(..2), self.rng.i64(0..4));
        match self.rng.u8(..6) {
            0 | 1 => (self.terms.int(constant), Box::new(move |_| constant)),
            2 if self.bags => (
                self.apply(["", "bag.count"], &[self.elements[at], collection]),
                Box::new(move |world| counts(world)[world.elements[at]]),
            ),
            _ => (
                self.apply(["set.card", "bag.card"], &[collection]),
                Box::new(move |world| counts(world).iter().sum()),
            ),
        }
    }

    fn literal(&mut self) -> Meaning<bool> {
        let ((a, left), (b, right)) = (self.collection(1), self.collection(2));
        let ((x, first), (y, second), (z, third)) = (self.number(), self.number(), self.number());
        let (at, sum) = (self.rng.usize(..2), self.terms.sum(SortId::INT, &[y, z]));
        let (atom, holds): Meaning<bool> = match self.rng.u8(..8) {
            0 => (self.terms.eq(a, b), Box::new(move |world| left(world) == right(world))),
            1 => (
                self.apply(["set.subset", "bag.subbag"], &[a, b]),
                Box::new(move |world| left(world).iter().zip(right(world)).all(|(&a, b)| a <= b)),
            ),
            2 => (
                self.apply(["set.member", "bag.member"], &[self.elements[at], a]),
                Box::new(move |world| left(world)[world.elements[at]] > 0),
            ),
            3 | 4 => (self.terms.eq(x, y), Box::new(move |world| first(world) == second(world))),
            5 => (
                self.terms.eq(x, sum),
                Box::new(move |world| first(world) == second(world) + third(world)),
            ),
            _ => (self.terms.le(x, y), Box::new(move |world| first(world) <= second(world))),
        };
        if self.rng.u8(..3) > 0 {
            (atom, holds)
        } else {
            (self.terms.not(atom), Box::new(move |world| !holds(world)))
        }
    }
}

fn worlds(bags: bool) -> Vec<World> {
    let base = if bags { COPIES + 1 } else { 2 };
    let vectors = (0..base.pow(ELEMENTS as u32))
        .map(|code| -> Counts { std::array::from_fn(|e| code / base.pow(e as u32) % base) });
    let vectors: Vec<Counts> =
        vectors.filter(|counts| !bags || counts.iter().sum::<i64>() <= COPIES).collect();
    let n = vectors.len();
    // By symmetry the first element is element 0, and the second is that or element 1.
    (0..2 * n.pow(3))
        .map(|code| World {
            collections: [1, n, n * n].map(|unit| vectors[code / unit % n]),
            elements: [0, code / n.pow(3)],
        })
        .collect()
}

fn run(bags: bool, finite: bool) {
    let (worlds, mut refuted) = (worlds(bags), 0);
    for seed in 0..200 {
        let mut terms = Terms::new();
        let plugins =
            [bough_datatypes::plugin(), bough_arith::plugin(), bough_collections::plugin()];
        let mut solver = Solver::new(&mut terms, &plugins, &Settings::default());
        let colours = terms.declare_datatype("Colour", 0);
        (0..ELEMENTS).for_each(|_| _ = terms.add_constructor(colours, "colour", Vec::new()));
        terms.finish_datatypes(&[colours]).unwrap();
        let element =
            if finite { terms.mk_sort(SortKind::Datatype(colours), &[]) } else { SortId::INT };
        let signature = bough_collections::plugin().signature.unwrap();
        let sort = signature
            .sort(
                &mut terms,
                SortApplication {
                    name: if bags { "Bag" } else { "Set" },
                    indices: &[],
                    params: &[element],
                },
            )
            .unwrap()
            .unwrap();
        let collections = [(); 3].map(|()| terms.fresh_constant("S", sort));
        let elements = [(); 2].map(|()| terms.fresh_constant("e", element));
        for collection in collections.into_iter().filter(|_| bags && finite) {
            let application = Application {
                name: "bag.card",
                indices: &[],
                ascription: None,
                args: &[collection],
            };
            let (card, most) =
                (signature.apply(&mut terms, application).unwrap().unwrap(), terms.int(COPIES));
            let bound = terms.le(card, most);
            solver.assert(&mut terms, bound, false);
        }
        let mut generator =
            Generator { terms, rng: Rng::with_seed(seed), bags, collections, elements };
        let mut models: Vec<&World> = worlds.iter().collect();
        for _ in 0..6 {
            let (formula, holds) = generator.literal();
            models.retain(|world| holds(world));
            solver.assert(&mut generator.terms, formula, false);
            match solver.check(&mut generator.terms, &[]) {
                Answer::Sat => assert!(!finite || !models.is_empty(), "seed {seed}"),
                answer => {
                    assert!(
                        answer == Answer::Unsat && models.is_empty(),
                        "seed {seed}: {answer:?}"
                    );
                    refuted += 1;
                    break;
                }
            }
        }
    }
    assert!((20..195).contains(&refuted), "{refuted}");
}

#[test]
fn sets_of_colours() {
    run(false, true);
}

#[test]
fn sets_of_integers() {
    run(false, false);
}

#[test]
fn bags_of_colours() {
    run(true, true);
}

#[test]
fn bags_of_integers() {
    run(true, false);
}
