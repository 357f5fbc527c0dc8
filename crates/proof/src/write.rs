//! Writes the steps that a refutation rests on as text, each sort, symbol and term named once before its first use.

use std::fmt::Write;

use bough_check::read::{Head, LANGUAGES};
use bough_check::{Literal, Problem};
use bough_num::Rational;
use bough_term::{
    Bridge, FunctionId, Op, SortId, SortKind, TermId, TermMap, Terms, TheoryId, quote_symbol,
};
use bough_theory::Rule;
use rustc_hash::FxHashMap;

use crate::steps::{Reason, StepId, Steps, Turn};

/// If a term cannot be written, the error is the rule under which the whole refutation is then trusted.
type Written<T = ()> = Result<T, Rule>;

struct Writer<'a> {
    terms: &'a mut Terms,
    steps: &'a mut Steps,
    text: String,
    /// For each of the script's functions, how many before it have the same name.
    namesakes: FxHashMap<FunctionId, usize>,
    bridges: Vec<Bridge>,
    sorts: FxHashMap<SortId, usize>,
    /// An operator that only the solver's lemmas have is written as a fresh function for each list of sorts.
    functions: FxHashMap<(Op, Vec<SortId>), usize>,
    names: TermMap<usize>,
    term_count: usize,
    step_names: Vec<Option<u32>>,
    step_count: u32,
}

/// The lines of a refutation, from the first sort to `qed`.
pub(crate) fn refutation(
    terms: &mut Terms,
    steps: &mut Steps,
    problem: &Problem,
    root: StepId,
) -> Written<String> {
    let (mut counts, mut namesakes) = (FxHashMap::<&str, usize>::default(), FxHashMap::default());
    for &function in &problem.functions {
        let count = counts.entry(&terms.function(function).name).or_default();
        namesakes.insert(function, *count);
        *count += 1;
    }
    steps.settle_abbreviations();
    let mut writer = Writer {
        step_names: vec![None; steps.len()],
        terms,
        steps,
        text: String::new(),
        namesakes,
        bridges: problem.bridges.clone(),
        sorts: FxHashMap::default(),
        functions: FxHashMap::default(),
        names: TermMap::default(),
        term_count: 0,
        step_count: 0,
    };
    writer.all(root)?;
    Ok(writer.text)
}

impl Writer<'_> {
    fn all(&mut self, root: StepId) -> Written {
        // A step that chooses symbols has no premises, and must come before any other that mentions them.
        // Only one that breaks a symmetry comes earlier still.
        let mut order = self.used(root);
        order.sort_by_cached_key(|&step| match &self.steps[step].reason {
            Reason::Axiom(_, _, fresh) if !fresh.is_empty() => {
                let turn = self.steps.turns.get(&step).copied().unwrap_or(Turn::First);
                (false, turn, fresh.iter().map(|&symbol| self.terms.op(symbol)).max())
            }
            Reason::Symmetry(_) => (false, Turn::First, None),
            _ => (true, Turn::First, None),
        });
        for step in order {
            // A premise that has no name yet rests on this very step, as calls that need each other's value do.
            let premises = self.steps[step].reason.premises();
            if premises.iter().any(|it| self.step_names[it.0 as usize].is_none()) {
                return Err(Rule::DriverRefutation);
            }
            self.step(step)?;
        }
        let _ = writeln!(self.text, "(qed c{})", self.step_name(root));
        Ok(())
    }

    /// The steps that one rests on, each after its premises.
    fn used(&self, root: StepId) -> Vec<StepId> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.steps.len()]);
        let mut stack = vec![(root, false)];
        while let Some((step, is_expanded)) = stack.pop() {
            if is_expanded {
                order.push(step);
            } else if !std::mem::replace(&mut is_seen[step.0 as usize], true) {
                stack.push((step, true));
                stack
                    .extend(self.steps[step].reason.premises().iter().rev().map(|&it| (it, false)));
            }
        }
        order
    }

    fn step_name(&self, step: StepId) -> u32 {
        self.step_names[step.0 as usize].unwrap_or(u32::MAX)
    }

    fn step(&mut self, id: StepId) -> Written {
        let reason = std::mem::replace(&mut self.steps[id].reason, Reason::Assume);
        if let Reason::Same(other) = reason {
            self.step_names[id.0 as usize] = self.step_names[other.0 as usize];
            return Ok(());
        }
        let clause = std::mem::take(&mut self.steps[id].clause);
        let rule = match &reason {
            Reason::Assume => "assume",
            Reason::Resolution(_) => "resolution",
            Reason::Connective => "connective",
            Reason::Junction(_) => "junction",
            Reason::Congruence(..) => "congruence",
            Reason::Farkas(_) => "farkas",
            Reason::Symmetry(_) => "symmetry",
            Reason::Axiom(axiom, ..) => axiom.name,
            Reason::Trusted(_) | Reason::Same(_) | Reason::Pending(_) => "trusted",
        };
        let mut line = format!("({rule} c{} (", self.step_count);
        for (at, literal) in clause.iter().enumerate() {
            line += if at == 0 { "" } else { " " };
            line += if literal.is_positive { "t" } else { "~t" };
            push_number(&mut line, self.term(literal.atom)?);
        }
        line.push(')');
        for &premise in reason.premises() {
            line += " c";
            push_number(&mut line, self.step_name(premise) as usize);
        }
        match &reason {
            Reason::Junction(listed) => self.push_terms(&mut line, listed)?,
            Reason::Congruence(_, listed) => {
                self.push_terms(&mut line, listed)?;
                for &term in listed {
                    let parts = self.steps.hidden_parts(self.terms, term);
                    self.push_terms(&mut line, &parts)?;
                }
            }
            Reason::Farkas(weights) => self.push_weights(&mut line, &clause, weights)?,
            Reason::Axiom(_, args, fresh) => {
                self.push_terms(&mut line, args)?;
                line += if fresh.is_empty() { "" } else { " :fresh" };
                self.push_terms(&mut line, fresh)?;
            }
            Reason::Symmetry(broken) => {
                self.push_terms(&mut line, &[&broken.constants[..], &broken.keys].concat())?;
                let numbers = [&[broken.constants.len()], broken.swaps.as_flattened()].concat();
                line.extend(numbers.iter().map(|number| format!(" {number}")));
            }
            Reason::Trusted(rule) => _ = write!(line, " {}", rule.name()),
            _ => {}
        }
        self.text += &line;
        self.text += ")\n";
        self.step_names[id.0 as usize] = Some(self.step_count);
        self.step_count += 1;
        Ok(())
    }

    fn push_terms(&mut self, line: &mut String, terms: &[TermId]) -> Written {
        for &term in terms {
            *line += " t";
            push_number(line, self.term(term)?);
        }
        Ok(())
    }

    /// The weights as integers, and then the left side of each equality that has one.
    fn push_weights(
        &mut self,
        line: &mut String,
        clause: &[Literal],
        weights: &[Rational],
    ) -> Written {
        let scale =
            weights.iter().fold(Rational::ONE, |lcm, weight| lcm.lcm(&weight.denominator()));
        let mut lefts = Vec::new();
        for (literal, weight) in clause.iter().zip(weights) {
            let _ = write!(line, " {}", weight * &scale);
            if self.terms.op(literal.atom) == Op::Eq && !weight.is_zero() {
                lefts.push(self.terms.arg(literal.atom, 0));
            }
        }
        self.push_terms(line, &lefts)
    }

    fn term(&mut self, term: TermId) -> Written<usize> {
        let root = self.steps.write_out(self.terms, term);
        if let Some(name) = self.names.get(root) {
            return Ok(name);
        }
        let mut stack = vec![root];
        while let Some(&top) = stack.last() {
            let waiting = stack.len();
            stack.extend(self.written_args(top).iter().filter(|&&arg| !self.names.contains(arg)));
            if stack.len() == waiting {
                stack.pop();
                if !self.names.contains(top) {
                    self.define_term(top)?;
                }
            }
        }
        Ok(self.term_count - 1)
    }

    /// The arguments, without the patterns of a quantifier.
    fn written_args(&self, term: TermId) -> &[TermId] {
        let args = self.terms.args(term);
        self.terms.binder(term).map_or(args, |(bound, _)| &args[..=bound.len()])
    }

    fn define_term(&mut self, term: TermId) -> Written {
        let (sort, head) = (self.sort(self.terms.sort(term)), self.head(term)?);
        let mut line = format!("(term t{} s{sort} {head}", self.term_count);
        for &arg in self.written_args(term) {
            line += " t";
            push_number(&mut line, self.names.get(arg).ok_or(Rule::DriverRefutation)?);
        }
        self.text += &line;
        self.text += ")\n";
        self.names.insert(term, self.term_count);
        self.term_count += 1;
        Ok(())
    }

    fn head(&mut self, term: TermId) -> Written<String> {
        let (terms, op) = (&*self.terms, self.terms.op(term));
        let constructor = |id| quote_symbol(&terms.constructor(id).name);
        let name = match op {
            Op::True => "true",
            Op::False => "false",
            Op::Not => "not",
            Op::And => "and",
            Op::Or => "or",
            Op::Eq => "=",
            Op::Distinct => "distinct",
            Op::Ite => "ite",
            Op::Forall(_) => "forall",
            Op::Exists(_) => "exists",
            Op::Lambda => "lambda",
            Op::Add => "+",
            Op::Mul => "*",
            Op::Le => "<=",
            Op::Div => "/",
            Op::IntDiv => "div",
            Op::Mod => "mod",
            Op::ToReal => "to_real",
            Op::ToInt => "to_int",
            Op::Pattern => return Err(Rule::DriverRefutation),
            Op::Variable(id) => {
                return Ok(format!("(_ variable {})", quote_symbol(&terms.variable_name(id))));
            }
            Op::Element(id) => return Ok(format!("(_ element {})", terms.number_at(id.index()))),
            Op::Construct(id) => return Ok(format!("(_ construct {})", constructor(id))),
            Op::Select(id, field) => return Ok(format!("(_ field {} {field})", constructor(id))),
            Op::Test(id) => return Ok(format!("(_ is {})", constructor(id))),
            Op::Number(id) => {
                let value = terms.number_at(id.index());
                let mut indices = vec![value.numerator(), value.denominator()];
                indices.truncate(if value.is_integer() { 1 } else { 2 });
                return Ok(indexed(("number", indices)));
            }
            Op::Apply(function) => {
                return Ok(match self.steps.vocabulary.head(function) {
                    Some((name, indices)) => {
                        indexed((name, indices.iter().map(|&it| it.into()).collect()))
                    }
                    None => format!("f{}", self.function(term)),
                });
            }
            Op::Theory(symbol) if symbol.theory == TheoryId::BRIDGES => {
                let own = Bridge::of(terms, term).ok_or(Rule::DriverRefutation)?;
                let name = own.name(terms);
                let mut namesakes = self.bridges.iter().filter(|it| it.name(terms) == name);
                let nth = namesakes
                    .position(|it| it.source == own.source)
                    .ok_or(Rule::DriverRefutation)?;
                return Ok(format!("(_ bridge {} {nth})", quote_symbol(&name)));
            }
            Op::Theory(symbol) | Op::TheoryValue(symbol) => {
                if op == Op::Theory(symbol)
                    && terms.signature(symbol.theory).is_some_and(|it| it.is_auxiliary(symbol))
                {
                    return Ok(format!("f{}", self.function(term)));
                }
                let language = LANGUAGES.iter().find(|it| it.theory == symbol.theory);
                return language
                    .and_then(|it| (it.spell)(terms, term))
                    .map(indexed)
                    .ok_or(Rule::PluginLemma);
            }
        };
        Ok(name.to_owned())
    }

    /// The name of the function that a term applies.
    fn function(&mut self, term: TermId) -> usize {
        let (op, parts) = (self.terms.op(term), self.terms.args(term).iter().chain([&term]));
        let key = (op, parts.map(|&part| self.terms.sort(part)).collect::<Vec<_>>());
        if let Some(&name) = self.functions.get(&key) {
            return name;
        }
        let name = self.functions.len();
        if let Op::Apply(function) = op
            && let Some(nth) = self.namesakes.get(&function)
        {
            let written = quote_symbol(&self.terms.function(function).name);
            let _ = writeln!(self.text, "(symbol f{name} {written} {nth})");
        } else {
            let sorts: String =
                key.1.iter().map(|&sort| format!(" s{}", self.sort(sort))).collect();
            let _ = writeln!(self.text, "(fresh f{name}{sorts})");
        }
        self.functions.insert(key, name);
        name
    }

    fn sort(&mut self, root: SortId) -> usize {
        let mut stack = vec![root];
        while !self.sorts.contains_key(&root)
            && let Some(&sort) = stack.last()
        {
            let params = self.terms.sort_params(sort);
            if let Some(&param) = params.iter().find(|param| !self.sorts.contains_key(param)) {
                stack.push(param);
                continue;
            }
            let params: String =
                params.iter().map(|param| format!(" s{}", self.sorts[param])).collect();
            let (name, head) = (self.sorts.len(), self.sort_head(sort));
            let _ = writeln!(self.text, "(sort s{name} {head}{params})");
            self.sorts.insert(sort, name);
            stack.pop();
        }
        self.sorts[&root]
    }

    fn sort_head(&self, sort: SortId) -> String {
        let kind = self.terms.sort_kind(sort);
        let name = match kind {
            SortKind::Declared(id) => self.terms.declared_sort_name(id),
            SortKind::Datatype(id) => &self.terms.datatype(id).name,
            SortKind::Function => return "->".into(),
            SortKind::Theory(symbol) => {
                let signature = self.terms.signature(symbol.theory);
                return signature.map(|it| it.sort_text(symbol)).unwrap_or_default();
            }
            _ => return self.terms.sort_text(sort),
        };
        let nth = self.terms.sorts_named(name).iter().position(|&it| it == kind);
        format!("(_ declared {} {})", quote_symbol(name), nth.unwrap_or(0))
    }
}

fn indexed((name, indices): Head) -> String {
    if indices.is_empty() {
        return name.to_owned();
    }
    let indices: String = indices.iter().map(|index| format!(" {index}")).collect();
    format!("(_ {name}{indices})")
}

/// Most of a proof is these numbers, and `write!` is several times slower.
fn push_number(line: &mut String, mut number: usize) {
    let (mut digits, mut first) = ([0_u8; 20], 20);
    while first == 20 || number > 0 {
        first -= 1;
        digits[first] = b'0' + (number % 10) as u8;
        number /= 10;
    }
    line.extend(digits[first..].iter().map(|&digit| char::from(digit)));
}
