//! Capture-avoiding substitution, without recursion.
//!
//! Only free occurrences are replaced: below a binder, a subterm that has one of its variables is another
//! thing than the same subterm outside. A binder whose variable is free in a replacement gets a new one.
//! There is no other way to substitute, so no caller can capture a variable.

use rustc_hash::FxHashMap;

use crate::{Op, TermId, TermList, Terms};

/// A map from terms to the terms that replace them.
pub type Substitution = FxHashMap<TermId, TermId>;

/// What the keys of a substitution are, which says where there is nothing to look for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keys {
    Variables,
    Subterms,
}

/// The substitution below some binders, and the results so far under it.
struct Scope {
    substitution: Substitution,
    done: Substitution,
}

enum Task {
    Visit(TermId),
    Rebuild(TermId),
    /// Rebuilds a binder that has a scope of its own, and closes that scope.
    Leave(TermId),
}

/// The variables that a binder must not bind unnoticed. `None` stands for all.
struct Sensitive {
    in_keys: Option<TermList>,
    in_replacements: Option<TermList>,
}

fn may_hold(variables: &Option<TermList>, variable: &TermId) -> bool {
    variables.as_ref().is_none_or(|variables| variables.binary_search(variable).is_ok())
}

impl Terms {
    /// Replaces free variables by terms, all at once.
    pub fn instantiate(
        &mut self,
        term: TermId,
        variables: &[TermId],
        arguments: &[TermId],
    ) -> TermId {
        let substitution = variables.iter().copied().zip(arguments.iter().copied()).collect();
        self.substitute(term, substitution, Keys::Variables)
    }

    /// Replaces subterms, outermost first, and looks neither inside what it puts in nor inside a theory's value.
    pub fn replace(&mut self, term: TermId, substitution: Substitution) -> TermId {
        self.substitute(term, substitution, Keys::Subterms)
    }

    fn substitute(&mut self, root: TermId, substitution: Substitution, keys: Keys) -> TermId {
        let mut sensitive = None;
        let mut scope = Scope { substitution: Substitution::default(), done: substitution };
        if self.has_binder(root) {
            let (old, new): (Vec<TermId>, Vec<TermId>) = scope.done.iter().unzip();
            let (in_keys, in_replacements) = (self.free_variables(&old), self.free_variables(&new));
            sensitive = Some(Sensitive { in_keys, in_replacements });
            scope.substitution = scope.done.clone();
        }
        let mut outer_scopes = Vec::new();
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(term) if scope.done.contains_key(&term) => {}
                Task::Visit(term) if self.is_unaffected(term, &scope, keys) => {
                    scope.done.insert(term, term);
                }
                Task::Visit(term) => {
                    let inner = sensitive.as_ref().and_then(|sensitive| {
                        self.substitution_inside(term, &scope.substitution, sensitive)
                    });
                    if let Some(substitution) = inner {
                        let inner = Scope { done: substitution.clone(), substitution };
                        outer_scopes.push(std::mem::replace(&mut scope, inner));
                        tasks.push(Task::Leave(term));
                    } else {
                        tasks.push(Task::Rebuild(term));
                    }
                    tasks.extend(self.args(term).iter().rev().map(|&arg| Task::Visit(arg)));
                }
                Task::Rebuild(term) | Task::Leave(term) => {
                    let args: TermList =
                        self.args(term).iter().map(|arg| scope.done[arg]).collect();
                    if let Task::Leave(_) = task {
                        scope = outer_scopes.pop().expect("a binder closes the scope it opened");
                    }
                    scope.done.insert(term, self.with_args(term, &args));
                }
            }
        }
        scope.done[&root]
    }

    /// Whether it is plain that no key occurs below the head of a term.
    #[inline]
    fn is_unaffected(&self, term: TermId, scope: &Scope, keys: Keys) -> bool {
        if keys == Keys::Subterms {
            return self.args(term).is_empty() || matches!(self.op(term), Op::TheoryValue(_));
        }
        let has_no_key =
            |free: TermList| free.iter().all(|variable| !scope.substitution.contains_key(variable));
        !self.has_variable(term)
            || self.op(term).is_binder() && self.free_variables(&[term]).is_some_and(has_no_key)
    }

    /// The substitution for the arguments of a binder that shadows a key or would capture a variable.
    fn substitution_inside(
        &mut self,
        term: TermId,
        outside: &Substitution,
        sensitive: &Sensitive,
    ) -> Option<Substitution> {
        let bound = TermList::from_slice(self.binder(term)?.0);
        let matters = |variable| {
            may_hold(&sensitive.in_keys, variable) || may_hold(&sensitive.in_replacements, variable)
        };
        if !bound.iter().any(matters) {
            return None;
        }
        let mut inside = outside.clone();
        inside.retain(|&key, _| {
            let free = self.free_variables(&[key]);
            !bound.iter().any(|variable| may_hold(&free, variable))
        });
        let replacements: Vec<TermId> = inside.values().copied().collect();
        let exposed = self.free_variables(&replacements);
        for variable in bound {
            if let Op::Variable(id) = self.op(variable)
                && may_hold(&exposed, &variable)
            {
                let name = self.variable_name(id).into_owned();
                inside.insert(variable, self.fresh_variable(&name, self.sort(variable)));
            }
        }
        Some(inside)
    }
}
