//! Binders: quantifiers and lambdas, and the variables that are free in a term.
//!
//! The arguments of a binder are its variables, its body, and for a quantifier any patterns, so every
//! traversal sees the body. One variable can be bound twice on a path, as when a macro is its own
//! argument. The inner binder then shadows the outer.

use rustc_hash::FxHashSet;

use crate::{Op, SortId, SortKind, TermId, TermList, Terms, VariableId};

/// Merging copies the inner variables, which would be quadratic in a deep nest.
const MAX_MERGED_VARIABLES: usize = 127;
/// A binder with more free variables than this does not list them, for the same reason.
const MAX_LISTED_VARIABLES: usize = 256;

/// A binder that has free variables, and those variables unless they are too many to list.
#[derive(Clone)]
pub(crate) struct OpenBinder {
    pub(crate) binder: TermId,
    free: Option<TermList>,
}

impl Terms {
    /// `forall` if `universal`, otherwise `exists`. Each pattern is an [`Op::Pattern`] term.
    pub fn quantifier(
        &mut self,
        universal: bool,
        variables: &[TermId],
        body: TermId,
        patterns: &[TermId],
    ) -> TermId {
        // A nest of one kind is one quantifier, whose patterns may then mention all variables.
        let inner = match self.op(body) {
            Op::Forall(count) if universal => count as usize,
            Op::Exists(count) if !universal => count as usize,
            _ => 0,
        };
        let merges = (1..=MAX_MERGED_VARIABLES).contains(&inner)
            && patterns.is_empty()
            && self.args(body)[..inner].iter().all(|bound| !variables.contains(bound));
        let (count, args) = if merges {
            ((variables.len() + inner) as u32, [variables, self.args(body)].concat())
        } else {
            (variables.len() as u32, [variables, &[body], patterns].concat())
        };
        self.mk(if universal { Op::Forall(count) } else { Op::Exists(count) }, SortId::BOOL, &args)
    }

    /// The function from `parameters` to `body`. The parameters are renamed to standard variables, so
    /// a function that is written twice is one term.
    pub fn lambda(&mut self, parameters: &[TermId], body: TermId) -> TermId {
        let mut taken = FxHashSet::default();
        for part in self.subterms(&[body], |part| self.has_variable(part)) {
            if let Op::Variable(variable) = self.op(part) {
                taken.insert(variable);
            }
        }
        let unused = (0..).map(VariableId::standard).filter(|variable| !taken.contains(variable));
        let mut args = TermList::new();
        for (&parameter, variable) in parameters.iter().zip(unused) {
            args.push(self.mk(Op::Variable(variable), self.sort(parameter), &[]));
        }
        let body = self.instantiate(body, parameters, &args);
        args.push(body);
        let sorts: Vec<SortId> = args.iter().map(|&arg| self.sort(arg)).collect();
        let sort = self.mk_sort(SortKind::Function, &sorts);
        self.mk(Op::Lambda, sort, &args)
    }

    /// The body of a lambda on these arguments.
    pub fn beta_reduce(&mut self, lambda: TermId, arguments: &[TermId]) -> TermId {
        debug_assert_eq!(self.op(lambda), Op::Lambda);
        let parts = self.arg_list(lambda);
        self.instantiate(parts[arguments.len()], &parts[..arguments.len()], arguments)
    }

    /// The variables and the body of a quantifier or a lambda.
    pub fn binder(&self, term: TermId) -> Option<(&[TermId], TermId)> {
        let args = self.args(term);
        let count = self.op(term).bound_count(args.len())?;
        Some((&args[..count], args[count]))
    }

    /// The variables that are free in these terms, in order of their handles. There is no answer if a
    /// binder in them has too many to list, and any variable may then be free.
    pub fn free_variables(&self, roots: &[TermId]) -> Option<TermList> {
        let mut free = TermList::new();
        let mut seen = FxHashSet::default();
        let mut stack = roots.to_vec();
        while let Some(term) = stack.pop() {
            if !self.has_variable(term) || !seen.insert(term) {
                continue;
            }
            match self.op(term) {
                Op::Variable(_) => free.push(term),
                op if op.is_binder() => {
                    let at = self.open_binders.partition_point(|open| open.binder < term);
                    free.extend_from_slice(self.open_binders[at].free.as_ref()?);
                }
                _ => stack.extend_from_slice(self.args(term)),
            }
        }
        free.sort_unstable();
        free.dedup();
        Some(free)
    }

    /// Whether each free variable of a term is known to be one of `variables`.
    pub fn is_closed_by(&self, term: TermId, variables: &[TermId]) -> bool {
        self.free_variables(&[term])
            .is_some_and(|free| free.iter().all(|variable| variables.contains(variable)))
    }

    /// Records the free variables of a binder that is being made, and says whether it has any.
    pub(crate) fn note_binder(&mut self, binder: TermId, bound: usize, args: &[TermId]) -> bool {
        let mut variables = TermList::from_slice(&args[..bound]);
        variables.sort_unstable();
        let mut free = self.free_variables(&args[bound..]);
        if let Some(free) = &mut free {
            free.retain(|variable| variables.binary_search(variable).is_err());
            if free.is_empty() {
                return false;
            }
        }
        free.take_if(|free| free.len() > MAX_LISTED_VARIABLES);
        self.open_binders.push(OpenBinder { binder, free });
        true
    }
}
