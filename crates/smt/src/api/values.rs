//! Models as Rust values.

use bough_lang_arrays::{ArrayTerms, value as arrays};
use bough_lang_bitvec::BitVectorTerms;
use bough_lang_collections::{CollectionTerms, Kind as Collection};
use bough_lang_sequences::{Kind as Sequence, SequenceTerms};
use bough_num::Rational;
use bough_term::{Op, Piece, SortId, TermId};

use super::{Answer, Error, Number, Reason, Solver, Term};

/// The most elements that a [`Value`] lists.
const MAX_ELEMENTS: u64 = 1 << 24;

/// The top of a value. Its parts are terms to pass to [`Solver::value`] in turn, so a tree of any size is
/// cheap to look into, and equal parts have equal handles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer or a real.
    Number(Number),
    /// A bit-vector.
    BitVector {
        /// The number of bits.
        width: u32,
        /// The bits as an unsigned number.
        value: Number,
    },
    /// A string.
    String(String),
    /// A value of a datatype.
    Constructor {
        /// The constructor's name.
        name: String,
        /// The values of its fields.
        fields: Vec<Term>,
    },
    /// The members of a set.
    Set(Vec<Term>),
    /// The members of a multiset, each with its count.
    Bag(Vec<(Term, Number)>),
    /// The elements of a sequence.
    Sequence(Vec<Term>),
    /// An array.
    Array {
        /// Indices, each with its element.
        entries: Vec<(Term, Term)>,
        /// The element at all other indices.
        default: Term,
    },
    /// The value with this number, from 0, of an uninterpreted sort or of a [plugin's](crate::plugin).
    Element(Number),
}

impl Solver {
    /// The value of a term in the model that the last check found, as a term. Terms of equal value get
    /// equal handles.
    pub fn evaluate(&mut self, term: Term) -> Result<Term, Error> {
        let id = self.own_term(term)?;
        if self.session.terms.is_value(id) {
            return Ok(term);
        }
        self.outside_definitions()?;
        self.require_closed(id, &[])?;
        if self.last_answer != Some(Answer::Sat) {
            return Err(Error::NoModel);
        }
        let (value, limit) = self.limited(|solver| {
            let (search, terms) = solver.session.solver();
            Some(search.model()?.evaluate(terms, id))
        })?;
        let unsettled = || {
            Reason::Incomplete(
                "the term has a quantifier, a call or a size that the model cannot settle".into(),
            )
        };
        let value = value
            .ok_or(Error::NoModel)?
            .map_err(|_| Error::GaveUp(limit.unwrap_or_else(unsettled)))?;
        Ok(self.term_handle(value))
    }

    /// What [`Solver::evaluate`] gives, as a Rust value.
    ///
    /// A collection of more than 2^24 elements is [`Error::Unsupported`]. Its size and members can still be
    /// evaluated.
    pub fn value(&mut self, term: Term) -> Result<Value, Error> {
        let value = self.evaluate(term).and_then(|value| self.own_term(value))?;
        self.in_model_universes(|solver| solver.unpack(value))
    }

    /// Runs `work` with uninterpreted sorts as small as the model has them, which values are numbered by.
    pub(super) fn in_model_universes<T>(&mut self, work: impl FnOnce(&mut Solver) -> T) -> T {
        let (search, terms) = self.session.solver();
        terms.set_universes(search.model().map_or(&[], |model| model.universes()));
        let result = work(self);
        self.session.terms.set_universes(&[]);
        result
    }

    fn unpack(&mut self, value: TermId) -> Result<Value, Error> {
        let terms = &self.session.terms;
        let sort = terms.sort(value);
        Ok(match terms.op(value) {
            Op::True | Op::False => Value::Bool(value == TermId::TRUE),
            Op::Number(id) => Value::Number(Number(terms.number_at(id.index()).clone())),
            Op::Element(_) => Value::Element(self.rank(value)?),
            Op::Construct(constructor) => Value::Constructor {
                name: terms.constructor(constructor).name.to_string(),
                fields: terms.args(value).iter().map(|&field| self.term_handle(field)).collect(),
            },
            _ if terms.array_parts(sort).is_some() => self.unpack_array(value),
            _ => match (terms.collection_kind(sort), terms.seq_kind(sort)) {
                (Some(Collection::Set), _) => Value::Set(self.element_handles(value)?),
                (Some(Collection::Bag), _) => {
                    let members = self.members(value)?.into_iter();
                    let members = members.map(|(id, count)| (self.term_handle(id), Number(count)));
                    Value::Bag(members.collect())
                }
                (_, Some(Sequence::Seq)) => Value::Sequence(self.element_handles(value)?),
                (_, Some(Sequence::String)) => Value::String(self.characters(value)?),
                _ => match self.word_width(sort) {
                    Some(width) => Value::BitVector { width, value: self.rank(value)? },
                    None => Value::Element(self.rank(value)?),
                },
            },
        })
    }

    pub(super) fn word_width(&self, sort: SortId) -> Option<u32> {
        self.session.terms.sort_width(sort)
    }

    fn rank(&mut self, value: TermId) -> Result<Number, Error> {
        let rank = self.session.terms.rank(value);
        rank.map(Number).ok_or_else(|| unsupported("a value of this sort"))
    }

    /// Each element with its count.
    fn members(&mut self, collection: TermId) -> Result<Vec<(TermId, Rational)>, Error> {
        let pieces = self.session.terms.pieces(collection).unwrap_or_default();
        within_limit(pieces.iter().map(|piece| piece.span.clone()).sum())?;
        let mut members = Vec::new();
        for Piece { first, span, count } in pieces {
            members.push((first, count.clone()));
            for step in 1..span.to_u64().unwrap_or(1) {
                let rank = self.rank(first)?.0 + Rational::from(step);
                let terms = &mut self.session.terms;
                members.push((terms.nth_value(terms.sort(first), &rank), count.clone()));
            }
        }
        Ok(members)
    }

    /// Each element as often as it occurs.
    fn elements(&mut self, collection: TermId) -> Result<Vec<TermId>, Error> {
        let members = self.members(collection)?;
        within_limit(members.iter().map(|member| member.1.clone()).sum())?;
        let copies = |(element, count): (TermId, Rational)| {
            std::iter::repeat_n(element, count.to_u64().unwrap_or(0) as usize)
        };
        Ok(members.into_iter().flat_map(copies).collect())
    }

    fn element_handles(&mut self, collection: TermId) -> Result<Vec<Term>, Error> {
        Ok(self.elements(collection)?.into_iter().map(|id| self.term_handle(id)).collect())
    }

    fn characters(&mut self, string: TermId) -> Result<String, Error> {
        let characters = self.elements(string)?.into_iter().map(|character| {
            let rank = self.rank(character)?.to_u64();
            let code = rank.and_then(|code| char::from_u32(code.try_into().ok()?));
            code.ok_or_else(|| unsupported("a Rust string with a surrogate code point"))
        });
        characters.collect()
    }

    fn unpack_array(&self, array: TermId) -> Value {
        let mut entries = arrays::entries(&self.session.terms, array);
        entries.sort_by_key(|entry| self.session.terms.as_number(entry.0));
        let handles = |(index, element)| (self.term_handle(index), self.term_handle(element));
        let default = self.term_handle(arrays::default_of(&self.session.terms, array));
        Value::Array { entries: entries.into_iter().map(handles).collect(), default }
    }
}

fn within_limit(count: Rational) -> Result<(), Error> {
    match count <= MAX_ELEMENTS.into() {
        true => Ok(()),
        false => Err(unsupported(&format!("a list of {count} elements"))),
    }
}

fn unsupported(what: &str) -> Error {
    Error::Unsupported { cause: what.into() }
}
