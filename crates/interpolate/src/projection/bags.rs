//! Linear facts about the sizes of a cube's multisets. Unlike those of sets they are not exact, since
//! multisets have no quantifier elimination.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_project::Valuation;
use bough_term::{Op, SortId, TermId};
use rustc_hash::FxHashSet;

use super::cube::{Context, Cube};
use crate::Attempt;
use crate::operators::{access, pointwise_sort};

impl Context<'_> {
    /// Adds the facts, if the problem asks for such a size. Says whether it does.
    pub(super) fn count_bags(&mut self, cube: &mut Cube) -> Attempt<bool> {
        if !self.hints.counts_bags {
            return Ok(false);
        }
        let (parts, mut facts) = (self.subterms(cube), Vec::new());
        for &literal in cube.literals() {
            if pointwise_sort(self.terms, literal).is_some()
                && self.is_bag(self.terms.arg(literal, 0))
            {
                let [a, b] = [0, 1].map(|side| self.terms.card(self.terms.arg(literal, side)));
                let is_equality = self.terms.op(literal) == Op::Eq;
                facts.push(if is_equality { self.terms.eq(a, b) } else { self.terms.le(a, b) });
            }
        }
        let elements: Vec<TermId> =
            parts.iter().filter_map(|&term| Some(access(self.terms, term)?.0)).collect();
        for bag in parts {
            if self.is_bag(bag) {
                facts.extend(self.size_by_parts(bag));
                facts.extend(self.size_by_elements(bag, &elements)?);
            }
        }
        facts.into_iter().try_for_each(|fact| self.add(cube, fact))?;
        Ok(true)
    }

    fn is_bag(&self, term: TermId) -> bool {
        self.terms.is_bag(self.terms.sort(term))
    }

    /// How the size of a combination follows from those of its arguments and their intersection.
    fn size_by_parts(&mut self, bag: TermId) -> Vec<TermId> {
        let terms = &mut *self.terms;
        let (size, args) = (terms.card(bag), terms.arg_list(bag));
        let operator = match terms.collection_op(bag) {
            Some(operator @ (Set::Union | Set::Inter | Set::Minus | Set::Sum)) => operator,
            Some(Set::SetOf | Set::Remove) => {
                let whole = terms.card(args[0]);
                return vec![terms.le(size, whole)];
            }
            _ => return Vec::new(),
        };
        let common = terms.collection(Set::Inter, &args);
        let [a, b, common] = [args[0], args[1], common].map(|part| terms.card(part));
        let total = terms.sum(SortId::INT, &[a, b]);
        let exact = match operator {
            Set::Sum => return vec![terms.eq(size, total)],
            Set::Union => terms.minus(total, common),
            Set::Minus => terms.minus(a, common),
            _ => common,
        };
        vec![terms.eq(size, exact), terms.le(common, a), terms.le(common, b)]
    }

    /// That the counts of different named elements add up to at most the size.
    fn size_by_elements(&mut self, bag: TermId, elements: &[TermId]) -> Attempt<Vec<TermId>> {
        let (mut values, mut present, mut counts, mut facts) =
            (FxHashSet::default(), Vec::new(), Vec::new(), Vec::new());
        for &element in elements {
            if self.terms.sort_params(self.terms.sort(bag)) != [self.terms.sort(element)] {
                continue;
            }
            let count = self.terms.amount(element, bag);
            if self.number(count)?.is_positive() && values.insert(self.value(element)?) {
                facts.extend(present.iter().map(|&other| self.terms.eq(element, other)));
                present.push(element);
                counts.push(count);
            }
        }
        let (sum, size) = (self.terms.sum(SortId::INT, &counts), self.terms.card(bag));
        facts.push(self.terms.le(sum, size));
        Ok(facts)
    }
}
