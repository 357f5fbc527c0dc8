//! Interpolants with quantifiers.
//!
//! While a tree is worked through, an interpolant keeps the constants of its inside free. It is only ever
//! a premise, where they are as good as existential variables, so every query stays quantifier-free.

use bough_term::{Op, SortId, Substitution, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Failure;
use crate::formula::{junction, parts_of};
use crate::sides::{SHARED, Sides};

/// An interpolant before its local constants are bound.
#[derive(Clone)]
pub(crate) struct Open {
    pub(crate) matrix: TermId,
    /// What its new constants stand for. Any model of the inside can be extended to satisfy these.
    pub(crate) definitions: Vec<TermId>,
    /// Whether it is the last resort, a copy of the inside.
    pub(crate) is_copy: bool,
}

impl From<TermId> for Open {
    fn from(matrix: TermId) -> Self {
        Self { matrix, definitions: Vec::new(), is_copy: false }
    }
}

pub(crate) fn local_constants(terms: &Terms, sides: &mut Sides, formula: TermId) -> Vec<TermId> {
    let mut found = terms.subterms(&[formula], |term| !sides.is_shared(terms, term));
    found.retain(|&term| terms.is_free_constant(term));
    found
}

/// The strongest interpolant: the inside itself. A quantifier cannot bind a function, so the applications
/// of local ones become constants, with Ackermann's constraints.
pub(crate) fn copy(
    terms: &mut Terms,
    sides: &mut Sides,
    inside: &[TermId],
) -> Result<Open, Failure> {
    let (mut names, mut definitions, mut parts) =
        (Substitution::default(), Vec::new(), inside.to_vec());
    let mut earlier: FxHashMap<Op, Vec<TermId>> = FxHashMap::default();
    for term in terms.subterms(inside, |_| true) {
        let op @ Op::Apply(function) = terms.op(term) else { continue };
        if sides.of_head(terms, term) == SHARED {
            continue;
        }
        // Naming its applications would lose the definition.
        if terms.definition(function).is_some() {
            let name = &terms.function(function).name;
            return Err(Failure::Unsupported(format!(
                "`{name}`, since its definition has a symbol that occurs on one side only"
            )));
        }
        if terms.args(term).is_empty() {
            continue;
        }
        if terms.has_variable(term) {
            let name = &terms.function(function).name;
            return Err(Failure::Unsupported(format!(
                "`{name}` under a quantifier, since it occurs on one side only"
            )));
        }
        let name = terms.fresh_constant("name", terms.sort(term));
        names.insert(term, name);
        definitions.push(terms.eq(name, term));
        for &other in earlier.entry(op).or_default().iter() {
            terms.meter().spend(8)?;
            let pairs = terms.arg_list(term).into_iter().zip(terms.arg_list(other));
            let mut options: Vec<TermId> =
                pairs.filter(|(a, b)| a != b).map(|(a, b)| terms.neq(a, b)).collect();
            options.push(terms.eq(term, other));
            parts.push(terms.or(&options));
        }
        earlier.entry(op).or_default().push(term);
    }
    let whole = junction(terms, Op::And, &parts);
    Ok(Open { matrix: terms.replace(whole, names), definitions, is_copy: true })
}

/// Binds the local constants of each disjunct, around just the conjuncts that have one.
pub(crate) fn bind(terms: &mut Terms, sides: &mut Sides, matrix: TermId) -> TermId {
    if sides.is_shared(terms, matrix) {
        return matrix;
    }

    let taken = names_in(terms, matrix);
    let mut variables: FxHashMap<(usize, SortId), TermId> = FxHashMap::default();
    let mut disjuncts = parts_of(terms, matrix, Op::Or);
    for disjunct in &mut disjuncts {
        let (mut conjuncts, local): (Vec<_>, Vec<_>) = parts_of(terms, *disjunct, Op::And)
            .into_iter()
            .partition(|&part| sides.is_shared(terms, part));
        let body = terms.and(&local);
        let constants = local_constants(terms, sides, body);
        let names = (1..).map(|n: u64| format!("x!{n}")).filter(|name| !taken.contains(name));
        let mut bound = Vec::new();
        for (at, (&constant, name)) in constants.iter().zip(names).enumerate() {
            let sort = terms.sort(constant);
            bound.push(
                *variables.entry((at, sort)).or_insert_with(|| terms.fresh_variable(&name, sort)),
            );
        }
        let body = terms.replace(body, constants.into_iter().zip(bound.iter().copied()).collect());
        let closed =
            if bound.is_empty() { body } else { terms.quantifier(false, &bound, body, &[]) };
        conjuncts.push(closed);
        *disjunct = junction(terms, Op::And, &conjuncts);
    }
    junction(terms, Op::Or, &disjuncts)
}

/// The names that a new variable would capture or be captured by.
fn names_in(terms: &Terms, formula: TermId) -> FxHashSet<String> {
    let name = |term: TermId| match terms.op(term) {
        Op::Apply(function) => Some(terms.function(function).name.to_string()),
        Op::Variable(variable) => Some(terms.variable_name(variable).to_string()),
        Op::Construct(id) => Some(terms.constructor(id).name.to_string()),
        Op::Select(id, field) => {
            Some(terms.constructor(id).fields[usize::from(field)].name.to_string())
        }
        _ => None,
    };
    terms.subterms(&[formula], |_| true).into_iter().filter_map(name).collect()
}
