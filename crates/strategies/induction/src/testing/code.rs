//! Function bodies and one formula, laid out for the machine.

use bough_term::{Op, TermId, Terms};
use rustc_hash::FxHashMap;

use super::machine::Value;
use crate::program::Program;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Constant(Value),
    /// The argument at this position of the call that made the frame.
    Parameter(u32),
    /// A call of the function at this position in the program.
    Call(u32),
    Operator(Op),
}

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub(super) kind: Kind,
    pub(super) term: TermId,
    /// The cell of the frame that keeps its value, or 0 if it is cheap to compute again.
    pub(super) cell: u32,
    pub(super) first_operand: u32,
    pub(super) arity: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Body {
    pub(super) root: u32,
    pub(super) cells: u32,
}

#[derive(Default)]
pub(super) struct Code {
    pub(super) instructions: Vec<Instruction>,
    pub(super) operands: Vec<u32>,
    pub(super) functions: Vec<Body>,
    /// The lengths of the two lists without a formula.
    functions_end: [usize; 2],
}

impl Code {
    pub(super) fn new(terms: &Terms, program: &Program) -> Self {
        let mut code = Self::default();
        for function in &program.functions {
            let body = code.add(terms, program, &function.parameters, function.body);
            code.functions.push(body);
        }
        code.functions_end = [code.instructions.len(), code.operands.len()];
        code
    }

    /// Replaces the formula. Its parameters have the cells from 1 on.
    pub(super) fn set_formula(
        &mut self,
        terms: &Terms,
        program: &Program,
        parameters: &[TermId],
        formula: TermId,
    ) -> Body {
        self.instructions.truncate(self.functions_end[0]);
        self.operands.truncate(self.functions_end[1]);
        self.add(terms, program, parameters, formula)
    }

    fn add(
        &mut self,
        terms: &Terms,
        program: &Program,
        parameters: &[TermId],
        root: TermId,
    ) -> Body {
        let is_leaf = |part| terms.is_value(part) || terms.op(part).is_binder();
        let mut leaves = Vec::new();
        let inner = terms.subterms(&[root], |part| {
            if is_leaf(part) {
                leaves.push(part);
            }
            !is_leaf(part) && !parameters.contains(&part)
        });
        let (mut positions, mut cells) = (FxHashMap::default(), 1);
        for (at, term) in [parameters, &leaves, &inner].concat().into_iter().enumerate() {
            let kind = match terms.callee(term).and_then(|callee| program.position(callee)) {
                _ if at < parameters.len() => Kind::Parameter(at as u32),
                _ if terms.is_value(term) => Kind::Constant(Value::of(terms, term)),
                Some(position) => Kind::Call(position as u32),
                None => Kind::Operator(terms.op(term)),
            };
            let is_cheap = matches!(
                kind,
                Kind::Constant(_) | Kind::Operator(Op::Construct(_) | Op::Test(_) | Op::Not)
            );
            let (args, first_operand) =
                (if is_leaf(term) { &[] } else { terms.args(term) }, self.operands.len());
            self.operands.extend(args.iter().map(|arg| positions[arg]));
            if matches!(terms.op(term), Op::And | Op::Or) {
                // An operand without calls may be the guard under which the others terminate.
                self.operands[first_operand..]
                    .sort_by_key(|&at: &u32| terms.has_call(self.instructions[at as usize].term));
            }
            positions.insert(term, self.instructions.len() as u32);
            let (cell, arity) = (if is_cheap { 0 } else { cells }, args.len() as u32);
            let first_operand = first_operand as u32;
            self.instructions.push(Instruction { kind, term, cell, first_operand, arity });
            cells += u32::from(!is_cheap);
        }
        Body { root: positions[&root], cells }
    }

    #[inline]
    pub(super) fn operand(&self, instruction: &Instruction, position: u32) -> u32 {
        self.operands[(instruction.first_operand + position) as usize]
    }
}
