//! Chooses among the meanings of a name by the sorts of its arguments.
//!
//! A meaning that fits exactly beats one that fits once integers are taken as reals. Two that fit
//! equally well are an error, never a silent choice.

use bough_term::{SortId, SortKind, TermId, TermList, Terms, quote_symbol};
use smallvec::SmallVec;

use super::{Checked, Context, Meaning, counted};
use crate::SExpr;
use crate::diagnostic::Fault;

type Sorts = SmallVec<[SortId; 4]>;

/// The sorts of a meaning's arguments and result. They may mention a datatype's parameters.
struct Rank {
    domain: Sorts,
    range: SortId,
    parameters: usize,
}

/// How a meaning suits some arguments.
enum Fit {
    /// At this instance of its rank. `exact` says that no integer is taken as a real.
    Instance { rank: Rank, exact: bool },
    /// The arguments leave a parameter of the result open.
    Undetermined,
    /// The argument at this position, or else their number or the ascription, is wrong.
    Mismatch(Option<usize>),
}

impl<'a> Context<'_, 'a> {
    /// Applies the meaning that fits best, if any fits.
    pub(super) fn apply_best(
        &mut self,
        head: &SExpr<'_>,
        meanings: &[Meaning],
        ascription: Option<SortId>,
        args: &[TermId],
    ) -> Checked<Option<TermId>> {
        let (mut best, mut ambiguous): (Option<(&Meaning, Rank, bool)>, bool) = (None, false);
        let mut undetermined = false;
        for meaning in meanings {
            match (self.fit(meaning, ascription, args), &best) {
                (Fit::Instance { exact, .. }, &Some((_, _, best_exact))) if exact <= best_exact => {
                    ambiguous |= exact == best_exact
                }
                (Fit::Instance { rank, exact }, _) => {
                    (best, ambiguous) = (Some((meaning, rank, exact)), false)
                }
                (Fit::Undetermined, _) => undetermined = true,
                (Fit::Mismatch(_), _) => {}
            }
        }
        if ambiguous || undetermined && best.is_none() {
            let cause = format!("the sort of `{head}` is ambiguous here; write (as {head} sort)");
            return Err(head.fault(cause));
        }
        let Some((meaning, rank, _)) = best else { return Ok(None) };
        let coerce = |(&arg, sort)| self.coerce(arg, sort).unwrap_or(arg);
        let args: TermList = args.iter().zip(rank.domain).map(coerce).collect();
        Ok(Some(match *meaning {
            Meaning::Constant(_, term) | Meaning::Label(term) => term,
            Meaning::Function(function) => self.terms.apply(function, &args),
            Meaning::Macro { body, .. } if args.is_empty() => body,
            Meaning::Macro { ref parameters, body } => self.expand(body, parameters, &args),
            Meaning::Constructor(constructor) => {
                self.terms.construct(rank.range, constructor, &args)
            }
            Meaning::Selector(constructor, field) => self.terms.select(constructor, field, args[0]),
        }))
    }

    fn fit(&mut self, meaning: &Meaning, ascription: Option<SortId>, args: &[TermId]) -> Fit {
        let mut rank = self.rank(meaning);
        let mut bindings: SmallVec<[Option<SortId>; 2]> =
            SmallVec::from_elem(None, rank.parameters);
        if rank.domain.len() != args.len() {
            return Fit::Mismatch(None);
        }
        let mut exact = true;
        let mut accepts =
            |terms: &Terms, wanted: SortId, given: SortId, widened: (SortId, SortId)| {
                let mut matches = |given| {
                    if rank.parameters == 0 {
                        wanted == given
                    } else {
                        terms.match_sort(wanted, given, &mut bindings)
                    }
                };
                matches(given)
                    || given == widened.0 && {
                        exact = false;
                        matches(widened.1)
                    }
            };
        if ascription
            .is_some_and(|sort| !accepts(self.terms, rank.range, sort, (SortId::REAL, SortId::INT)))
        {
            return Fit::Mismatch(None);
        }
        // Integers go last, so that the other arguments decide whether they must be reals.
        for integers in [false, true] {
            for (position, (&wanted, &arg)) in rank.domain.iter().zip(args).enumerate() {
                let given = self.terms.sort(arg);
                if (given == SortId::INT) == integers
                    && !accepts(self.terms, wanted, given, (SortId::INT, SortId::REAL))
                {
                    return Fit::Mismatch(Some(position));
                }
            }
        }
        if rank.parameters > 0 {
            let Some(arguments) = bindings.into_iter().collect::<Option<Sorts>>() else {
                return Fit::Undetermined;
            };
            for sort in rank.domain.iter_mut().chain([&mut rank.range]) {
                *sort = self.terms.instantiate_sort(*sort, &arguments);
            }
        }
        Fit::Instance { rank, exact }
    }

    fn rank(&mut self, meaning: &Meaning) -> Rank {
        let terms = &mut *self.terms;
        let plain = |domain, range| Rank { domain, range, parameters: 0 };
        match *meaning {
            Meaning::Constant(_, term) | Meaning::Label(term) => {
                plain(Sorts::new(), terms.sort(term))
            }
            Meaning::Function(id) => {
                plain(Sorts::from_slice(&terms.function(id).domain), terms.function(id).range)
            }
            Meaning::Macro { ref parameters, body } => {
                plain(parameters.iter().map(|&v| terms.sort(v)).collect(), terms.sort(body))
            }
            Meaning::Constructor(id) | Meaning::Selector(id, _) => {
                let datatype = terms.constructor(id).datatype;
                let parameters = terms.datatype(datatype).arity;
                let own: Sorts = (0..parameters as u32)
                    .map(|at| terms.mk_sort(SortKind::Parameter(at), &[]))
                    .collect();
                let sort = terms.mk_sort(SortKind::Datatype(datatype), &own);
                let fields = &terms.constructor(id).fields;
                match *meaning {
                    Meaning::Selector(_, field) => Rank {
                        domain: Sorts::from_slice(&[sort]),
                        range: fields[field].sort,
                        parameters,
                    },
                    _ => Rank {
                        domain: fields.iter().map(|field| field.sort).collect(),
                        range: sort,
                        parameters,
                    },
                }
            }
        }
    }

    /// Gives a name a meaning, unless it has one that no use could tell from it.
    pub(super) fn name_function(&mut self, expr: &SExpr<'a>, meaning: Meaning) -> Checked<()> {
        let name = super::new_name(expr)?;
        let others: Vec<Meaning> = self.checker.functions.get(name).cloned().collect();
        for other in &others {
            let (old, new) = (self.rank(other), self.rank(&meaning));
            let both_selectors =
                matches!((other, &meaning), (Meaning::Selector(..), Meaning::Selector(..)));
            let both_constructors =
                matches!((other, &meaning), (Meaning::Constructor(_), Meaning::Constructor(_)));
            if (old.domain == new.domain || both_constructors)
                && (old.range == new.range || both_selectors)
            {
                return Err(expr.fault(format!("`{}` is already declared", quote_symbol(name))));
            }
        }
        self.checker.functions.insert(name, meaning);
        Ok(())
    }

    /// Says why none of `meanings` fits.
    #[cold]
    pub(super) fn mismatch(
        &mut self,
        head: &SExpr<'_>,
        meanings: &[Meaning],
        ascription: Option<SortId>,
        args: &[TermId],
        exprs: &[SExpr<'_>],
    ) -> Fault {
        let given: Vec<String> =
            args.iter().map(|&arg| self.terms.sort_text(self.terms.sort(arg))).collect();
        let [meaning] = meanings else {
            let result = ascription
                .map(|sort| format!(" and gives {}", self.terms.sort_text(sort)))
                .unwrap_or_default();
            let given = given.join(" ");
            return head.fault(format!("no declaration of `{head}` takes ({given}){result}"));
        };
        let rank = self.rank(meaning);
        match (self.fit(meaning, ascription, args), ascription) {
            (Fit::Mismatch(Some(position)), _) => {
                let wanted = self.terms.sort_text(rank.domain[position]);
                let (number, found) = (position + 1, &given[position]);
                let cause = format!(
                    "argument {number} of `{head}` must have sort {wanted}, but has sort {found}"
                );
                exprs.get(position).unwrap_or(head).fault(cause)
            }
            (_, Some(sort)) if rank.domain.len() == args.len() => {
                let (own, claimed) = (self.terms.sort_text(rank.range), self.terms.sort_text(sort));
                head.fault(format!("`{head}` gives {own}, not {claimed}"))
            }
            _ => {
                let wanted = counted(rank.domain.len(), "argument");
                head.fault(format!("`{head}` takes {wanted}, not {}", args.len()))
            }
        }
    }
}
