//! A lazy evaluator over partly known inputs.
//!
//! A call gets a frame of cells, which keep what has been computed. Evaluation that needs an unknown input
//! unwinds, and goes on from the filled cells once the input is known. Writes are trailed for backtracking.
//! Its verdicts are never trusted: they choose conjectures, and propose models that the real evaluator checks.

use bough_term::{ConstructorId, Op, SortId, TermId, TermList, Terms};
use bough_theory::{Model, Stuck};

use super::code::{Body, Code, Instruction, Kind};
use super::inputs::{Inputs, State};
use crate::program::Program;

/// Evaluation recurses on the native stack, and gives up at this depth.
const MAX_DEPTH: u32 = 1500;
const CLOSED_FUEL: u64 = 200_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    Bool(bool),
    Int(i64),
    /// A constructor instruction in a frame. Its fields are evaluated when they are needed.
    Built(u32, u32),
    Input(u32),
    Term(TermId),
}

impl Value {
    pub(super) fn of(terms: &Terms, value: TermId) -> Self {
        match terms.sort(value) {
            SortId::BOOL => Self::Bool(value == TermId::TRUE),
            SortId::INT => terms
                .as_number(value)
                .and_then(|number| number.to_i64())
                .map_or(Self::Term(value), Self::Int),
            _ => Self::Term(value),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Block {
    Needs(u32),
    /// Out of fuel or depth, or at a quantifier.
    Stuck,
}

type Step<T = Value> = Result<T, Block>;

#[derive(Clone, Copy)]
enum Cell {
    Empty,
    Done(Value),
    /// A call whose frame starts here.
    Entered(u32),
    /// The first of a frame: the frame and the instruction of its call.
    Caller(u32, u32),
}

/// The lengths of the machine's lists.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark([usize; 4]);

/// An instruction that is being evaluated: in which frame, and how much deeper the machine may recurse.
#[derive(Clone, Copy)]
struct Site<'a> {
    node: &'a Instruction,
    frame: u32,
    depth: u32,
}

#[derive(Default)]
pub(crate) struct Machine {
    code: Code,
    formula: Body,
    parameters: Vec<TermId>,
    cells: Vec<Cell>,
    trail: Vec<(u32, Cell)>,
    /// Cells from here on are newer than the last mark, and need no trail.
    young: u32,
    pub(super) inputs: Inputs,
    /// The integers that the program and the formula mention.
    pub(super) numbers: Vec<i64>,
    fuel: u64,
    /// Evaluates the theories' operators.
    ground: Model,
}

impl Machine {
    pub(crate) fn new(terms: &Terms, program: &Program) -> Self {
        Self { code: Code::new(terms, program), ground: Model::partial(), ..Self::default() }
    }

    /// Sets the formula to run. Calls that do not depend on the inputs are evaluated once, here.
    pub(crate) fn load(&mut self, terms: &mut Terms, program: &Program, formula: TermId) {
        let (mut open, mut values) =
            (rustc_hash::FxHashSet::default(), bough_term::Substitution::default());
        self.parameters.clear();
        self.ground.set_fuel(CLOSED_FUEL);
        let variables = terms.free_variables(&[formula]).unwrap_or_default();
        for part in terms.subterms(&[formula], |_| true) {
            let is_input = variables.contains(&part) || terms.is_free_constant(part);
            if is_input {
                self.parameters.push(part);
            }
            if is_input || terms.args(part).iter().any(|arg| open.contains(arg)) {
                open.insert(part);
            } else if terms.callee(part).is_some() && !terms.has_variable(part) {
                values.extend(self.ground.evaluate(terms, part).ok().map(|value| (part, value)));
            }
        }
        let formula = terms.replace(formula, values);
        self.formula = self.code.set_formula(terms, program, &self.parameters, formula);
        let number = |node: &Instruction| {
            if let Kind::Constant(Value::Int(number)) = node.kind { Some(number) } else { None }
        };
        self.numbers = self.code.instructions.iter().filter_map(number).collect();
        let _ = terms.meter().spend(self.code.instructions.len() as u64);
    }

    /// Makes all inputs unknown.
    pub(super) fn reset(&mut self, terms: &Terms) {
        self.undo(Mark::default());
        self.cells.resize(self.formula.cells as usize, Cell::Empty);
        for (at, &parameter) in self.parameters.iter().enumerate() {
            let input = self.inputs.add(terms.sort(parameter));
            self.inputs.table.push((parameter, input));
            self.cells[1 + at] = Cell::Done(Value::Input(input));
        }
    }

    pub(super) fn mark(&mut self) -> Mark {
        self.young = self.cells.len() as u32;
        Mark([self.cells.len(), self.trail.len(), self.inputs.all.len(), self.inputs.table.len()])
    }

    pub(super) fn undo(&mut self, Mark([cells, trail, inputs, table]): Mark) {
        self.trail.drain(trail..).rev().for_each(|(at, old)| self.cells[at as usize] = old);
        self.cells.truncate(cells);
        self.inputs.all.truncate(inputs);
        self.inputs.table.truncate(table);
        self.young = cells as u32;
    }

    /// The truth of the formula on the inputs so far.
    pub(super) fn run(&mut self, terms: &mut Terms, fuel: u64) -> Step<bool> {
        self.fuel = fuel;
        let result = self.truth(terms, 0, self.formula.root, MAX_DEPTH);
        let _ = terms.meter().spend(2 + (fuel - self.fuel) / 4);
        result
    }

    /// What the last run was given: the formula's constants, and entries for the model's tables.
    pub(crate) fn assignment(&self, terms: &mut Terms) -> Vec<(TermId, TermId)> {
        self.inputs.assignment(terms)
    }

    #[inline]
    fn write(&mut self, at: u32, cell: Cell) {
        let old = std::mem::replace(&mut self.cells[at as usize], cell);
        if at < self.young {
            self.trail.push((at, old));
        }
    }

    #[inline]
    fn spend(&mut self, depth: u32) -> Step<u32> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Block::Stuck)?;
        depth.checked_sub(1).ok_or(Block::Stuck)
    }

    /// A value whose top is known.
    #[inline]
    fn force(&self, value: Value) -> Step {
        let Value::Input(input) = value else { return Ok(value) };
        match self.inputs.all[input as usize].state {
            State::Unknown => Err(Block::Needs(input)),
            State::Built(..) => Ok(value),
            State::Known(known) => Ok(known),
        }
    }

    fn truth(&mut self, terms: &mut Terms, frame: u32, at: u32, depth: u32) -> Step<bool> {
        let value = self.evaluate(terms, frame, at, depth)?;
        Ok(self.force(value)? == Value::Bool(true))
    }

    fn operand(&mut self, terms: &mut Terms, site: Site, position: u32) -> Step {
        let Site { node, frame, depth } = site;
        let value = self.evaluate(terms, frame, self.code.operand(node, position), depth)?;
        self.force(value)
    }

    fn evaluate(&mut self, terms: &mut Terms, frame: u32, at: u32, depth: u32) -> Step {
        let node = self.code.instructions[at as usize];
        let cell = self.cells[(frame + node.cell) as usize];
        if let Cell::Done(value) = cell {
            return Ok(value);
        }
        let depth = self.spend(depth)?;
        let value = match node.kind {
            Kind::Constant(value) => value,
            Kind::Operator(Op::Construct(_)) => Value::Built(frame, at),
            Kind::Operator(op) => self.apply(terms, Site { node: &node, frame, depth }, op)?,
            Kind::Parameter(position) => {
                let Cell::Caller(outer, call) = self.cells[frame as usize] else {
                    return Err(Block::Stuck);
                };
                let argument = self.code.operand(&self.code.instructions[call as usize], position);
                self.evaluate(terms, outer, argument, depth)?
            }
            Kind::Call(function) => {
                let body = self.code.functions[function as usize];
                let inner =
                    if let Cell::Entered(inner) = cell { inner } else { self.cells.len() as u32 };
                if inner as usize == self.cells.len() {
                    self.cells.push(Cell::Caller(frame, at));
                    self.cells.resize((inner + body.cells) as usize, Cell::Empty);
                    self.write(frame + node.cell, Cell::Entered(inner));
                }
                self.evaluate(terms, inner, body.root, depth)?
            }
        };
        if node.cell != 0 {
            self.write(frame + node.cell, Cell::Done(value));
        }
        Ok(value)
    }

    fn apply(&mut self, terms: &mut Terms, site: Site, op: Op) -> Step {
        let Site { node, frame, depth } = site;
        match op {
            Op::Not => {
                Ok(Value::Bool(!self.truth(terms, frame, self.code.operand(node, 0), depth)?))
            }
            Op::Ite => {
                let condition = self.truth(terms, frame, self.code.operand(node, 0), depth)?;
                let branch = self.code.operand(node, if condition { 1 } else { 2 });
                self.evaluate(terms, frame, branch, depth)
            }
            Op::And | Op::Or => {
                // An operand that waits for an input does not hide a later one that decides. In a body it may
                // be the guard of the recursion, though, if it has no call.
                let (mut result, mut is_guard_open) = (Ok(Value::Bool(op == Op::And)), false);
                for position in 0..node.arity {
                    let operand = self.code.operand(node, position);
                    let has_call = terms.has_call(self.code.instructions[operand as usize].term);
                    if has_call && is_guard_open {
                        break;
                    }
                    match self.truth(terms, frame, operand, depth) {
                        Ok(truth) if truth == (op == Op::Or) => return Ok(Value::Bool(truth)),
                        Ok(_) => {}
                        Err(block) => {
                            result = result.and(Err(block));
                            is_guard_open |= !has_call && frame != 0;
                        }
                    }
                }
                result
            }
            Op::Eq => {
                let a = self.evaluate(terms, frame, self.code.operand(node, 0), depth)?;
                let b = self.evaluate(terms, frame, self.code.operand(node, 1), depth)?;
                self.are_equal(terms, a, b, depth).map(Value::Bool)
            }
            Op::Test(expected) | Op::Select(expected, _) => {
                let subject = self.operand(terms, site, 0)?;
                match (op, self.constructor(terms, subject) == Some(expected)) {
                    (Op::Select(_, field), true) => self.field(terms, subject, field.into(), depth),
                    (Op::Select(..), false) => self.apply_to_terms(terms, site),
                    (_, is_expected) => Ok(Value::Bool(is_expected)),
                }
            }
            Op::Add | Op::Mul | Op::Le | Op::IntDiv | Op::Mod => {
                match self.calculate(terms, site, op)? {
                    Some(value) => Ok(value),
                    None => self.apply_to_terms(terms, site),
                }
            }
            Op::Lambda if !terms.has_variable(node.term) => Ok(Value::Term(node.term)),
            Op::Forall(_) | Op::Exists(_) | Op::Lambda | Op::Variable(_) => Err(Block::Stuck),
            _ => self.apply_to_terms(terms, site),
        }
    }

    /// The result on machine integers, if it and the operands are such.
    fn calculate(&mut self, terms: &mut Terms, site: Site, op: Op) -> Step<Option<Value>> {
        let Value::Int(mut result) = self.operand(terms, site, 0)? else {
            return Ok(None);
        };
        for position in 1..site.node.arity {
            let Value::Int(next) = self.operand(terms, site, position)? else {
                return Ok(None);
            };
            result = match op {
                Op::Le => return Ok(Some(Value::Bool(result <= next))),
                Op::Add => result.checked_add(next),
                Op::Mul => result.checked_mul(next),
                _ if next == 0 => return Ok(None),
                Op::IntDiv => result.checked_div_euclid(next),
                _ => result.checked_rem_euclid(next),
            }
            .ok_or(Block::Stuck)?;
        }
        Ok(Some(Value::Int(result)))
    }

    /// Has the real evaluator apply an operator. What it leaves open is one more input.
    #[inline(never)]
    fn apply_to_terms(&mut self, terms: &mut Terms, site: Site) -> Step {
        let Site { node, depth, .. } = site;
        let mut args = TermList::new();
        for position in 0..node.arity {
            let value = self.operand(terms, site, position)?;
            args.push(self.term_of(terms, value, depth)?);
        }
        let application = terms.with_args(node.term, &args);
        self.fuel = self.fuel.saturating_sub(16);
        let result = if matches!(node.kind, Kind::Operator(Op::Apply(_))) {
            Err(Stuck::Open)
        } else {
            self.ground.evaluate(terms, application)
        };
        match result {
            Ok(value) => Ok(Value::of(terms, value)),
            Err(Stuck::Open) => {
                Ok(Value::Input(self.inputs.entry(application, terms.sort(application))))
            }
            Err(_) => Err(Block::Stuck),
        }
    }

    fn term_of(&mut self, terms: &mut Terms, value: Value, depth: u32) -> Step<TermId> {
        let (value, depth) = (self.force(value)?, self.spend(depth)?);
        let sort = match value {
            Value::Bool(truth) => return Ok(truth.into()),
            Value::Int(number) => return Ok(terms.int(number)),
            Value::Term(term) => return Ok(term),
            Value::Built(_, at) => terms.sort(self.code.instructions[at as usize].term),
            Value::Input(input) => self.inputs.all[input as usize].sort,
        };
        let (constructor, mut fields) =
            (self.constructor(terms, value).ok_or(Block::Stuck)?, TermList::new());
        for position in 0..terms.constructor(constructor).fields.len() as u32 {
            let field = self.field(terms, value, position, depth)?;
            fields.push(self.term_of(terms, field, depth)?);
        }
        Ok(terms.construct(sort, constructor, &fields))
    }

    #[inline]
    fn constructor(&self, terms: &Terms, value: Value) -> Option<ConstructorId> {
        let op = match value {
            Value::Built(_, at) => terms.op(self.code.instructions[at as usize].term),
            Value::Term(term) => terms.op(term),
            Value::Input(input) => match self.inputs.all[input as usize].state {
                State::Built(constructor, _) => return Some(constructor),
                _ => return None,
            },
            _ => return None,
        };
        if let Op::Construct(constructor) = op { Some(constructor) } else { None }
    }

    fn field(&mut self, terms: &mut Terms, value: Value, position: u32, depth: u32) -> Step {
        match value {
            Value::Built(frame, at) => {
                let operand = self.code.operand(&self.code.instructions[at as usize], position);
                self.evaluate(terms, frame, operand, depth)
            }
            Value::Term(term) => Ok(Value::of(terms, terms.arg(term, position as usize))),
            Value::Input(input) => match self.inputs.all[input as usize].state {
                State::Built(_, first) => Ok(Value::Input(first + position)),
                _ => Err(Block::Stuck),
            },
            _ => Err(Block::Stuck),
        }
    }

    fn are_equal(&mut self, terms: &mut Terms, a: Value, b: Value, depth: u32) -> Step<bool> {
        if a == b {
            return Ok(true);
        }
        let (a, b, depth) = (self.force(a)?, self.force(b)?, self.spend(depth)?);
        let (left, right) = (self.constructor(terms, a), self.constructor(terms, b));
        let are_terms = matches!((a, b), (Value::Term(_), Value::Term(_)));
        let (Some(constructor), true) = (left, left == right && !are_terms) else {
            return Ok(a == b);
        };
        let mut result = Ok(true);
        for position in 0..terms.constructor(constructor).fields.len() as u32 {
            let fields = self
                .field(terms, a, position, depth)
                .and_then(|a| Ok((a, self.field(terms, b, position, depth)?)));
            match fields.and_then(|(a, b)| self.are_equal(terms, a, b, depth)) {
                Ok(false) => return Ok(false),
                Ok(true) => {}
                Err(block) => result = result.and(Err(block)),
            }
        }
        result
    }
}
