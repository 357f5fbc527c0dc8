//! Searches depth first through the values of the inputs that evaluation asks for, within a size.

use bough_term::{SortId, Terms};
use fastrand::Rng;

use super::inputs::State;
use super::machine::{Block, Machine, Mark, Value};

/// The values that are tried of a sort that is neither a datatype nor `Int`.
const OTHER_VALUES: u64 = 6;
const SMALL_INTEGERS: u32 = 16;

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The most constructors with fields that the inputs may have together. Large numbers count too.
    size: u32,
    /// The steps that one run may take.
    fuel: u64,
    /// If set, the order of the choices is random.
    seed: Option<u64>,
}

impl Plan {
    pub(crate) fn smallest(size: u32, fuel: u64) -> Self {
        Self { size, fuel, seed: None }
    }

    pub(crate) fn random(seed: u64, size: u32, fuel: u64) -> Self {
        Self { size, fuel, seed: Some(seed) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The machine's inputs make the formula true.
    Found,
    Exhausted,
    Paused,
}

struct Choice {
    input: u32,
    mark: Mark,
    /// The size of the inputs before it.
    size: u32,
    /// The alternatives are tried in a cycle from `first`.
    first: u32,
    tried: u32,
    count: u32,
}

pub(crate) struct Search {
    plan: Plan,
    rng: Option<Rng>,
    /// The integers that a random search draws from, and how eagerly it picks a constructor with fields.
    integers: Vec<i64>,
    growth: f32,
    choices: Vec<Choice>,
    size: u32,
    /// Whether the size ruled out some choice.
    pub(crate) was_cut: bool,
}

/// 0, 1, 2, -1, 3, -2 and so on.
fn small_integer(rank: u32) -> i64 {
    let rank = i64::from(rank);
    if rank < 2 {
        rank
    } else if rank % 2 == 0 {
        rank / 2 + 1
    } else {
        -(rank / 2)
    }
}

impl Search {
    pub(crate) fn new(machine: &mut Machine, terms: &Terms, plan: Plan) -> Self {
        machine.reset(terms);
        let (mut rng, mut growth) = (plan.seed.map(Rng::with_seed), 0.0);
        let mut integers: Vec<i64> = (0..SMALL_INTEGERS).map(small_integer).collect();
        if let Some(rng) = &mut rng {
            let (count, below) = (2 + rng.i64(0..=i64::from(plan.size.min(40))), rng.i64(0..3));
            integers = (0..count).map(|number| number - count * below / 4).collect();
            let sizes = 5..1 << 40;
            let near =
                machine.numbers.iter().filter(|number| sizes.contains(&number.unsigned_abs()));
            integers.extend(near.take(4).map(|number| number + rng.i64(-1..=1)));
            rng.shuffle(&mut integers);
            growth = rng.f32();
        }
        Self { plan, rng, integers, growth, choices: Vec::new(), size: 0, was_cut: false }
    }

    /// Goes on for at most this many runs, which it counts down.
    pub(crate) fn run(
        &mut self,
        machine: &mut Machine,
        terms: &mut Terms,
        runs: &mut u64,
    ) -> Outcome {
        while *runs > 0 && terms.meter().poll().is_ok() {
            *runs -= 1;
            match machine.run(terms, self.plan.fuel) {
                Ok(true) => return Outcome::Found,
                Err(Block::Needs(input)) => self.open(machine, terms, input),
                Ok(false) | Err(Block::Stuck) => {}
            }
            if !self.advance(machine, terms) {
                return Outcome::Exhausted;
            }
        }
        Outcome::Paused
    }

    fn open(&mut self, machine: &mut Machine, terms: &Terms, input: u32) {
        let sort = machine.inputs.all[input as usize].sort;
        let constructors = terms.constructors_of(sort);
        let size = terms.cardinality(sort).small().unwrap_or(u64::MAX);
        let count = match sort {
            SortId::INT => self.integers.len() as u32,
            _ if !constructors.is_empty() => constructors.len() as u32,
            _ => size.min(OTHER_VALUES) as u32,
        };
        let first = self.rng.as_mut().map_or(0, |rng| {
            let pick = rng.u32(0..count);
            let is_leaf = constructors
                .get(pick as usize)
                .is_some_and(|&picked| terms.constructor(picked).fields.is_empty());
            if is_leaf && rng.f32() < self.growth { rng.u32(0..count) } else { pick }
        });
        let (mark, size) = (machine.mark(), self.size);
        self.choices.push(Choice { input, mark, size, first, tried: 0, count });
    }

    /// Takes the next alternative of the latest choice that has one.
    fn advance(&mut self, machine: &mut Machine, terms: &mut Terms) -> bool {
        while let Some(choice) = self.choices.last_mut() {
            machine.undo(choice.mark);
            let (input, rank) =
                (choice.input as usize, (choice.first + choice.tried) % choice.count);
            if choice.tried == choice.count {
                machine.inputs.all[input].state = State::Unknown;
                self.choices.pop();
                continue;
            }
            choice.tried += 1;
            let sort = machine.inputs.all[input].sort;
            let constructor = terms.constructors_of(sort).get(rank as usize).copied();
            let cost = match constructor {
                Some(constructor) => u32::from(!terms.constructor(constructor).fields.is_empty()),
                None if self.rng.is_some() => 0,
                None => rank / 2,
            };
            self.size = choice.size + cost;
            if self.size > self.plan.size {
                self.was_cut = true;
                continue;
            }
            machine.inputs.all[input].state = match constructor {
                Some(constructor) => {
                    let first = machine.inputs.all.len() as u32;
                    for &field in terms.field_sorts(sort, constructor) {
                        machine.inputs.add(field);
                    }
                    State::Built(constructor, first)
                }
                None if sort == SortId::INT => {
                    State::Known(Value::Int(self.integers[rank as usize]))
                }
                None => {
                    let value = terms.nth_value(sort, &rank.into());
                    State::Known(Value::of(terms, value))
                }
            };
            return true;
        }
        false
    }
}
