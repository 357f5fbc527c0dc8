//! Eliminates the local constants that a cube's equations determine.

use bough_lang_arrays::{ArrayTerms, Operator as Array};
use bough_project::{Valuation, difference, floor};
use bough_term::{Op, SortId, TermId};

use super::abstraction::Target;
use super::cube::{Context, Cube};
use super::replacing;

use crate::operators::{pointwise_sort, read};
use crate::{Attempt, GaveUp};

/// The steps that one cube may take besides one for each literal. Taking a value apart need not end soon.
const SPARE_STEPS: usize = 300;

impl Context<'_> {
    pub(super) fn solve_equations(&mut self, cube: &mut Cube) -> Attempt<()> {
        for _ in 0..SPARE_STEPS + cube.literals().len() {
            let progress = self.solve_one(cube, true)?
                || self.solve_one(cube, false)?
                || self.split_constructor(cube)?
                || self.undo_store(cube)?
                || self.expand_constant(cube)?;
            if !progress {
                break;
            }
        }
        Ok(())
    }

    /// The sides of each local equality or disequality, both ways round.
    fn equalities(&mut self, cube: &Cube) -> Vec<(TermId, TermId, TermId)> {
        let mut found = Vec::new();
        for &literal in cube.literals() {
            let atom = self.terms.strip_not(literal).0;
            if let (Op::Eq, &[a, b]) = (self.terms.op(atom), self.terms.args(atom))
                && !self.is_shared(atom)
            {
                found.extend([(literal, b, a), (literal, a, b)]);
            }
        }
        found
    }

    fn solve_one(&mut self, cube: &mut Cube, by_shared_term: bool) -> Attempt<bool> {
        self.terms.meter().spend(4 * cube.literals().len() as u64)?;
        for (literal, side, other) in self.equalities(cube) {
            if self.terms.op(literal) != Op::Eq {
                continue;
            }
            let solution = if self.is_local_constant(side) && !self.terms.occurs(side, other) {
                Some((side, other))
            } else {
                self.solve_linear(literal)
            };
            if let Some((constant, term)) = solution.or_else(|| self.written_value(side, other))
                && !cube.pinned.contains(&constant)
                && (!by_shared_term || self.is_shared(term))
            {
                self.substitute(cube, replacing(constant, term))?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// From `store(a, i, v) = b`, that `v` is what `b` holds at `i`.
    fn written_value(&mut self, written: TermId, other: TermId) -> Option<(TermId, TermId)> {
        let (Some(Array::Store), &[_, index, value]) =
            (self.terms.array_op(written), self.terms.args(written))
        else {
            return None;
        };
        let read = read(self.terms, other, index);
        (self.is_local_constant(value)
            && !self.terms.occurs(value, read)
            && !self.has_local_container(read))
        .then_some((value, read))
    }

    /// Solves for the local containers that only their own reads stand in the way of. If that leaves one,
    /// nothing changes, since its reads are still to meet the instances.
    pub(super) fn solve_for_containers(&mut self, cube: &mut Cube) -> Attempt<()> {
        let mut solved = cube.clone();
        self.name_applications(&mut solved, Target::LocalReads)?;
        self.solve_equations(&mut solved)?;
        if !solved.literals().iter().any(|&literal| self.has_local_container(literal)) {
            *cube = solved;
        }
        Ok(())
    }

    /// Keeps the constants of the equalities and inclusions that an interpolant can state. To solve for
    /// one by an equation that holds in this model only would split one such literal into many cases.
    pub(super) fn pin_elements(&mut self, cube: &mut Cube) {
        let mut claims = cube.literals().to_vec();
        claims.retain(|&literal| {
            pointwise_sort(self.terms, literal).is_some() && !self.has_local_container(literal)
        });
        cube.pinned.extend(self.terms.subterms(&claims, |_| true));
    }

    /// Where an integer is a quotient of shared terms, the equation stays and says that it is exact.
    fn solve_linear(&mut self, equation: TermId) -> Option<(TermId, TermId)> {
        let form = difference(self.terms, equation)?;
        for &(x, _) in form.monomials.iter().rev() {
            if !self.is_local_constant(x) {
                continue;
            }
            let value = form.solved_for(x);
            let is_exact = self.terms.sort(x) != SortId::INT || value.is_integral(self.terms);
            if value
                .leaves()
                .all(|leaf| !self.terms.occurs(x, leaf) && (is_exact || self.is_shared(leaf)))
            {
                let value = if is_exact { value } else { floor(self.terms, &value) };
                return Some((x, value.to_term(self.terms, self.terms.sort(x))));
            }
        }
        None
    }

    /// Says of a term and a constructor with local arguments how their heads and fields compare.
    fn split_constructor(&mut self, cube: &mut Cube) -> Attempt<bool> {
        for (literal, built, other) in self.equalities(cube) {
            let Op::Construct(constructor) = self.terms.op(built) else { continue };
            if self.is_shared(built)
                || self.is_local_constant(other) && self.terms.op(literal) == Op::Not
            {
                continue;
            }
            cube.remove(literal);
            let test = self.terms.test(constructor, other);
            self.add(cube, test)?;
            if self.holds(test)? {
                let mut equalities = Vec::new();
                for (at, arg) in self.terms.arg_list(built).into_iter().enumerate() {
                    let field = self.terms.select(constructor, at, other);
                    equalities.push(self.terms.eq(field, arg));
                }
                let all = self.terms.and(&equalities);
                self.add(cube, all)?;
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// From `store(a, i, v) = b`, where a local array lies under the stores: `a` is `b` but at `i`.
    fn undo_store(&mut self, cube: &mut Cube) -> Attempt<bool> {
        for (literal, written, other) in self.equalities(cube) {
            let mut base = written;
            while self.terms.array_op(base) == Some(Array::Store) {
                base = self.terms.arg(base, 0);
            }
            if self.terms.op(literal) != Op::Eq
                || base == written
                || !self.is_local_constant(base)
                || self.terms.occurs(base, other)
            {
                continue;
            }
            let &[array, index, element] = self.terms.args(written) else { continue };
            if self.terms.occurs(base, index) {
                continue;
            }
            cube.remove(literal);
            let [old, new] = [array, other].map(|whole| read(self.terms, whole, index));
            let old = self.name(old)?;
            let restored = self.terms.with_args(written, &[other, index, old]);
            self.compare(cube, new, element)?;
            self.compare(cube, array, restored)?;
            return Ok(true);
        }
        Ok(false)
    }

    /// Replaces a local constant that a selector or tester looks into by its constructor on new constants.
    fn expand_constant(&mut self, cube: &mut Cube) -> Attempt<bool> {
        for term in self.subterms(cube) {
            if matches!(self.terms.op(term), Op::Select(..) | Op::Test(_))
                && self.is_local_constant(self.terms.arg(term, 0))
            {
                self.expand(cube, self.terms.arg(term, 0))?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn expand(&mut self, cube: &mut Cube, constant: TermId) -> Attempt<()> {
        let value = self.value(constant)?;
        let Op::Construct(constructor) = self.terms.op(value) else { return Err(GaveUp) };
        let expansion = self.terms.expand(constructor, constant);
        let fields = self.terms.arg_list(expansion).into_iter().map(|field| self.name(field));
        let fields = fields.collect::<Attempt<Vec<_>>>()?;
        let expansion = self.terms.with_args(expansion, &fields);
        self.substitute(cube, replacing(constant, expansion))
    }
}
