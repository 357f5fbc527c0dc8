//! Linear facts about the sizes of a cube's multisets. Unlike those of sets they are not exact, since
//! multisets have no quantifier elimination.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_project::Valuation;
use bough_term::{Op, SortId, TermId};
use rustc_hash::FxHashSet;

use super::cube::{Context, Cube};
use crate::operators::{Container, Operator, access, container, operator, pointwise_sort, read};
use crate::{Attempt, GaveUp};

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
                let (a, b) = (
                    self.size(self.terms.arg(literal, 0))?,
                    self.size(self.terms.arg(literal, 1))?,
                );
                facts.push(if self.terms.op(literal) == Op::Eq {
                    self.terms.eq(a, b)
                } else {
                    self.terms.le(a, b)
                });
            }
        }
        let elements: Vec<TermId> =
            parts.iter().filter_map(|&term| Some(access(self.terms, term)?.0)).collect();
        for bag in parts {
            if self.is_bag(bag) {
                facts.extend(self.size_by_parts(bag)?);
                facts.extend(self.size_by_elements(bag, &elements)?);
            }
        }
        facts.into_iter().try_for_each(|fact| self.add(cube, fact))?;
        Ok(true)
    }

    fn is_bag(&self, term: TermId) -> bool {
        container(self.terms, self.terms.sort(term)).is_some_and(|found| found.0 == Container::Bag)
    }

    fn size(&mut self, bag: TermId) -> Attempt<TermId> {
        Ok(self.terms.card(bag))
    }

    /// How the size of a combination follows from those of its arguments and their intersection.
    fn size_by_parts(&mut self, bag: TermId) -> Attempt<Vec<TermId>> {
        let (size, args) = (self.size(bag)?, self.terms.arg_list(bag));
        let kind = operator(self.terms, bag);
        let Some(Operator::Collection(Set::Union | Set::Inter | Set::Minus | Set::Sum)) = kind
        else {
            let Some(&first) = args.first().filter(|_| kind == Some(Operator::Opaque)) else {
                return Ok(Vec::new());
            };
            let whole = if self.is_bag(first) { self.size(first)? } else { size };
            return Ok(vec![self.terms.le(size, whole)]);
        };
        let common = self.terms.collection(Set::Inter, &args);
        let (a, b, common) = (self.size(args[0])?, self.size(args[1])?, self.size(common)?);
        let total = self.terms.sum(SortId::INT, &[a, b]);
        let exact = match kind {
            Some(Operator::Collection(Set::Sum)) => return Ok(vec![self.terms.eq(size, total)]),
            Some(Operator::Collection(Set::Union)) => self.terms.minus(total, common),
            Some(Operator::Collection(Set::Minus)) => self.terms.minus(a, common),
            _ => common,
        };
        Ok(vec![self.terms.eq(size, exact), self.terms.le(common, a), self.terms.le(common, b)])
    }

    /// That the counts of different named elements add up to at most the size.
    fn size_by_elements(&mut self, bag: TermId, elements: &[TermId]) -> Attempt<Vec<TermId>> {
        let (mut values, mut present, mut counts, mut facts) =
            (FxHashSet::default(), Vec::new(), Vec::new(), Vec::new());
        for &element in elements {
            if self.terms.sort_params(self.terms.sort(bag)) != [self.terms.sort(element)] {
                continue;
            }
            let count = read(self.terms, bag, element).ok_or(GaveUp)?;
            if self.number(count)?.is_positive() && values.insert(self.value(element)?) {
                facts.extend(present.iter().map(|&other| self.terms.eq(element, other)));
                present.push(element);
                counts.push(count);
            }
        }
        let (sum, size) = (self.terms.sum(SortId::INT, &counts), self.size(bag)?);
        facts.push(self.terms.le(sum, size));
        Ok(facts)
    }
}
