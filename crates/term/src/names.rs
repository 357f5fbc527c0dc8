//! Chooses the names under which bound variables are written.
//!
//! Different variables may have been given one name, and so may a variable and a function. A variable is
//! written under another name where its own would capture one of those.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Op, TermId, Terms, quote_symbol};

#[derive(Default)]
pub(crate) struct BoundNames {
    /// The names of the term's symbols and free variables, and of the variables in scope.
    taken: FxHashSet<String>,
    /// For each variable in scope, its names from the outermost binder to the innermost.
    in_scope: FxHashMap<TermId, Vec<String>>,
    last_suffix: u64,
}

impl BoundNames {
    pub(crate) fn new(terms: &Terms, root: TermId) -> Self {
        let mut names = Self::default();
        if terms.has_binder(root) {
            let mut symbols = terms.subterms(&[root], |_| true);
            symbols.retain(|&part| !matches!(terms.op(part), Op::Variable(_) | Op::Number(_)));
            symbols.extend(terms.free_variables(&[root]).unwrap_or_default());
            names.taken.extend(symbols.into_iter().map(|symbol| terms.head(symbol).into_owned()));
        }
        names
    }

    /// Brings a variable into scope, and gives its name.
    pub(crate) fn bind(&mut self, terms: &Terms, variable: TermId) -> String {
        let given = terms.head(variable);
        let mut name = given.to_string();
        while !self.taken.insert(name.clone()) {
            self.last_suffix += 1;
            let numbered = format!("{}!!{}", given.trim_matches('|'), self.last_suffix);
            name = quote_symbol(&numbered).into_owned();
        }
        self.in_scope.entry(variable).or_default().push(name.clone());
        name
    }

    /// Takes the variables of a binder out of scope.
    pub(crate) fn unbind(&mut self, terms: &Terms, binder: TermId) {
        for variable in terms.binder(binder).map_or(&[][..], |(variables, _)| variables) {
            if let Some(name) = self.in_scope.get_mut(variable).and_then(Vec::pop) {
                self.taken.remove(&name);
            }
        }
    }

    /// The name of a variable that is in scope.
    pub(crate) fn of(&self, term: TermId) -> Option<&str> {
        self.in_scope.get(&term)?.last().map(String::as_str)
    }
}
