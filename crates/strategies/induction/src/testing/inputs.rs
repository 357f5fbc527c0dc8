//! The values under test, known as far as evaluation has needed them.

use bough_term::{ConstructorId, SortId, TermId, Terms};

use super::machine::Value;

#[derive(Clone, Copy)]
pub(super) enum State {
    Unknown,
    /// Its fields are the inputs from this one on.
    Built(ConstructorId, u32),
    Known(Value),
}

#[derive(Clone, Copy)]
pub(super) struct Input {
    pub(super) sort: SortId,
    pub(super) state: State,
}

#[derive(Default)]
pub(super) struct Inputs {
    pub(super) all: Vec<Input>,
    /// Each constant, and each application to values that the definitions leave open, with its input.
    pub(super) table: Vec<(TermId, u32)>,
}

impl Inputs {
    pub(super) fn add(&mut self, sort: SortId) -> u32 {
        self.all.push(Input { sort, state: State::Unknown });
        self.all.len() as u32 - 1
    }

    pub(super) fn entry(&mut self, key: TermId, sort: SortId) -> u32 {
        self.table.iter().find(|entry| entry.0 == key).map(|entry| entry.1).unwrap_or_else(|| {
            let input = self.add(sort);
            self.table.push((key, input));
            input
        })
    }

    /// The keys of the table with their values. What is unknown is as simple as can be.
    pub(super) fn assignment(&self, terms: &mut Terms) -> Vec<(TermId, TermId)> {
        // Fields come after their owner.
        let mut values = vec![TermId::FALSE; self.all.len()];
        for (at, input) in self.all.iter().enumerate().rev() {
            values[at] = match input.state {
                State::Built(constructor, first) => {
                    let count = terms.constructor(constructor).fields.len();
                    terms.construct(input.sort, constructor, &values[first as usize..][..count])
                }
                State::Known(Value::Bool(truth)) => truth.into(),
                State::Known(Value::Int(number)) => terms.int(number),
                State::Known(Value::Term(value)) => value,
                _ => terms.default_value(input.sort),
            };
        }
        self.table.iter().map(|&(key, input)| (key, values[input as usize])).collect()
    }
}
