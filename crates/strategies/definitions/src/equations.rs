//! Reads asserted formulas as equations `f(patterns) = value`, and those as cases over `f`'s parameters.

use bough_term::{FunctionId, FunctionKind, Op, SortId, Substitution, TermId, Terms};

/// Formulas with more parts than this between their top and their equations are no definitions.
const MAX_STEPS: usize = 200;

/// Under the conditions, `head` equals `value` for all values of the variables.
#[derive(Clone)]
pub(crate) struct Equation {
    /// The asserted formula that says so, among other things.
    pub(crate) source: TermId,
    pub(crate) function: FunctionId,
    pub(crate) head: TermId,
    pub(crate) value: TermId,
    pub(crate) conditions: Vec<TermId>,
}

/// What an equation says in terms of the function's parameters alone.
pub(crate) struct Case {
    pub(crate) source: TermId,
    pub(crate) condition: TermId,
    pub(crate) value: TermId,
    /// The value of each variable of the source.
    pub(crate) bound: Substitution,
}

fn defined_by(terms: &Terms, head: TermId) -> Option<FunctionId> {
    let Op::Apply(function) = terms.op(head) else { return None };
    (terms.function(function).kind == FunctionKind::Declared && !terms.args(head).is_empty())
        .then_some(function)
}

/// The equations that a formula implies. An equality is read in both directions.
pub(crate) fn equations_in(terms: &mut Terms, source: TermId) -> Vec<Equation> {
    let (mut found, mut stack) = (Vec::new(), vec![(source, Vec::new())]);
    for _ in 0..MAX_STEPS {
        let Some((formula, conditions)) = stack.pop() else { break };
        let (atom, positive) = terms.strip_not(formula);
        let args = terms.arg_list(atom);
        let under = |more: &[TermId]| [&conditions[..], more].concat();
        let sides = match (terms.op(atom), positive) {
            (Op::Forall(count), true) => {
                stack.push((args[count as usize], conditions));
                continue;
            }
            (Op::And, true) => {
                stack.extend(args.iter().rev().map(|&arg| (arg, conditions.clone())));
                continue;
            }
            (Op::Ite, true) => {
                stack.push((args[2], under(&[terms.not(args[0])])));
                stack.push((args[1], under(&[args[0]])));
                continue;
            }
            (Op::Or, true) => {
                let (&last, others) = args.split_last().unwrap_or((&atom, &[]));
                let others: Vec<TermId> = others.iter().map(|&other| terms.not(other)).collect();
                let all = terms.and(&others);
                stack.push((last, under(&terms.operands(all, Op::And, MAX_STEPS))));
                continue;
            }
            (Op::Eq, true) => vec![(args[0], args[1]), (args[1], args[0])],
            _ => vec![(atom, positive.into())],
        };
        for (head, value) in sides {
            found.extend(defined_by(terms, head).map(|function| Equation {
                source,
                function,
                head,
                value,
                conditions: conditions.clone(),
            }));
        }
    }
    found
}

/// Takes a subject apart along a pattern.
struct Destructuring<'a> {
    terms: &'a mut Terms,
    bound: Substitution,
    tests: Vec<TermId>,
}

impl Destructuring<'_> {
    fn is_bound(&self, term: TermId) -> bool {
        self.terms
            .free_variables(&[term])
            .is_some_and(|free| free.iter().all(|variable| self.bound.contains_key(variable)))
    }

    fn translate(&mut self, term: TermId) -> Option<TermId> {
        self.is_bound(term).then(|| self.terms.replace(term, self.bound.clone()))
    }

    fn bind(&mut self, pattern: TermId, subject: TermId) -> Option<()> {
        let mut pairs = vec![(pattern, subject)];
        while let Some((pattern, subject)) = pairs.pop() {
            let args = self.terms.arg_list(pattern);
            match self.terms.op(pattern) {
                Op::Construct(constructor) => {
                    self.tests.push(self.terms.test(constructor, subject));
                    for (field, &arg) in args.iter().enumerate() {
                        pairs.push((arg, self.terms.select(constructor, field, subject)));
                    }
                }
                Op::Variable(_) if !self.bound.contains_key(&pattern) => {
                    self.bound.insert(pattern, subject);
                }
                Op::Add if self.terms.sort(pattern) == SortId::INT => {
                    let (variable, offset) = self.terms.as_offset(pattern)?;
                    pairs.push((variable, self.terms.minus(subject, offset)));
                }
                // An equation at a declared constant is a fact about that constant, and no case.
                _ if self.terms.is_value(pattern) || self.bound.contains_key(&pattern) => {
                    let same = self.translate(pattern)?;
                    self.tests.push(self.terms.eq(subject, same));
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// An equality may bind further variables, as `l = cons(x, r)` does.
    fn require(&mut self, condition: TermId) -> Option<()> {
        if let Some(test) = self.translate(condition) {
            self.tests.push(test);
            return Some(());
        }
        let (Op::Eq, &[a, b]) = (self.terms.op(condition), self.terms.args(condition)) else {
            return None;
        };
        let (pattern, subject) = if self.is_bound(a) { (b, a) } else { (a, b) };
        let subject = self.translate(subject)?;
        self.bind(pattern, subject)
    }
}

/// How much an application looks like the head of a definition. Constructors in its arguments make it more so,
/// and any other operators less.
fn likeness_to_head(terms: &Terms, application: TermId) -> i64 {
    let parts = terms.subterms(terms.args(application), |_| true).into_iter();
    let weight = |part| match terms.op(part) {
        Op::Construct(_) => 1,
        Op::Variable(_) | Op::Number(_) => 0,
        // `n + 1` is a pattern, and `n - 1` the argument of a recursive call.
        _ => match terms.as_offset(part).and_then(|(_, offset)| terms.as_number(offset)) {
            Some(offset) if offset.is_positive() => 1,
            _ => -1,
        },
    };
    parts.map(weight).sum()
}

impl Equation {
    /// Whether this is the worse reading of an equation between two functions, as `odd(n) = even(S(n))` is.
    pub(crate) fn is_backwards(&self, terms: &Terms) -> bool {
        defined_by(terms, self.value).is_some_and(|other| other != self.function)
            && likeness_to_head(terms, self.head) < likeness_to_head(terms, self.value)
    }

    pub(crate) fn as_case(&self, terms: &mut Terms, parameters: &[TermId]) -> Option<Case> {
        let parts = [&self.conditions[..], &[self.value]].concat();
        if parts.iter().any(|&part| terms.has_quantifier(part)) {
            return None;
        }
        let patterns = terms.arg_list(self.head);
        let mut state = Destructuring { terms, bound: Substitution::default(), tests: Vec::new() };
        patterns
            .iter()
            .zip(parameters)
            .try_for_each(|(&pattern, &own)| state.bind(pattern, own))?;
        self.conditions.iter().try_for_each(|&condition| state.require(condition))?;
        let value = state.translate(self.value)?;
        let condition = state.terms.and(&state.tests);
        Some(Case { source: self.source, condition, value, bound: state.bound })
    }

    /// If this says that one argument makes no difference, its position and the function that it may lose
    /// there, or none for any. Verifiers pass such fuel to limit unfolding: `f(succ(n), x) = f(n, x)`.
    pub(crate) fn as_synonym(&self, terms: &Terms) -> Option<(usize, Option<Op>)> {
        if !self.conditions.is_empty() || terms.op(self.value) != terms.op(self.head) {
            return None;
        }
        let (left, right) = (terms.args(self.head), terms.args(self.value));
        let position = (0..left.len()).find(|&at| left[at] != right[at])?;
        let (fuel, wrapper) = match terms.args(left[position]) {
            &[inner] if inner == right[position] && defined_by(terms, left[position]).is_some() => {
                (inner, Some(terms.op(left[position])))
            }
            _ if !terms.has_variable(right[position]) => (left[position], None),
            _ => return None,
        };
        let mut variables = left.to_vec();
        variables[position] = fuel;
        let is_own_variable = |at: usize| {
            matches!(terms.op(variables[at]), Op::Variable(_))
                && !variables[..at].contains(&variables[at])
                && (at == position || left[at] == right[at])
        };
        (0..left.len()).all(is_own_variable).then_some((position, wrapper))
    }

    /// The same equation with the fuel of its head taken off, which a synonym allows.
    pub(crate) fn without_fuel(
        &self,
        terms: &mut Terms,
        (position, wrapper): (usize, Option<Op>),
    ) -> Self {
        let mut args = terms.arg_list(self.head);
        if let &[inner] = terms.args(args[position])
            && terms.sort(inner) == terms.sort(args[position])
            && wrapper.is_none_or(|op| op == terms.op(args[position]))
        {
            args[position] = inner;
        }
        Self { head: terms.with_args(self.head, &args), ..self.clone() }
    }
}
