//! The three kinds of container, in the terms of the theories that own them.

use bough_term::{Op, SortId, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Seq,
    Bag,
    Set,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(crate) kind: Kind,
    pub(crate) sort: SortId,
    pub(crate) element: SortId,
}

/// A container that is written with the operators that a bridge commutes with.
pub(crate) enum Form {
    /// Any number of containers, joined in order.
    Join(Vec<TermId>),
    Unit(TermId),
    /// A multiset of one element, with its count.
    Copies(TermId, TermId),
}

/// Applies an operator that the sorts of its arguments are known to have.
pub(crate) fn named(terms: &mut Terms, name: &str, args: &[TermId]) -> TermId {
    terms.apply_named(name, None, args).expect("the theory builds well-sorted terms")
}

/// The name of a theory's operator at the head of a term, or nothing.
pub(crate) fn head_name(terms: &Terms, term: TermId) -> String {
    let Op::Theory(symbol) = terms.op(term) else { return String::new() };
    if bough_term::Bridge::of(terms, term).is_some() {
        return String::new();
    }
    terms.signature(symbol.theory).map(|owner| owner.operator_text(terms, term)).unwrap_or_default()
}

/// The number of elements, if the term is a container of any kind.
pub(crate) fn size_of(terms: &mut Terms, term: TermId) -> Option<TermId> {
    let name = match Source::of(terms, terms.sort(term)).map(|source| source.kind) {
        Some(Kind::Set) => "set.card",
        Some(Kind::Bag) => "bag.card",
        _ => "seq.len",
    };
    terms.apply_named(name, None, &[term])
}

impl Source {
    pub(crate) fn of(terms: &mut Terms, sort: SortId) -> Option<Self> {
        let element = *terms.sort_params(sort).first()?;
        let kinds = [("Set", Kind::Set), ("Bag", Kind::Bag), ("Seq", Kind::Seq)];
        let (_, kind) =
            kinds.into_iter().find(|kind| terms.named_sort(kind.0, &[element]) == Some(sort))?;
        Some(Self { kind, sort, element })
    }

    /// The source that a bridge's argument belongs to.
    pub(crate) fn of_argument(terms: &mut Terms, container: TermId) -> Self {
        Self::of(terms, terms.sort(container)).expect("the sort check admits only containers")
    }

    fn pick<'a>(self, seq: &'a str, bag: &'a str, set: &'a str) -> &'a str {
        [seq, bag, set][self.kind as usize]
    }

    pub(crate) fn noun(self) -> &'static str {
        self.pick("sequence", "multiset", "set")
    }

    pub(crate) fn empty(self, terms: &mut Terms) -> TermId {
        let name = self.pick("seq.empty", "bag.empty", "set.empty");
        terms
            .apply_named(name, Some(self.sort), &[])
            .expect("every container sort has an empty one")
    }

    pub(crate) fn unit(self, terms: &mut Terms, element: TermId) -> TermId {
        let args = [element, terms.int(1)];
        let name = self.pick("seq.unit", "bag", "set.singleton");
        named(terms, name, &args[..1 + usize::from(self.kind == Kind::Bag)])
    }

    fn join_name(self) -> &'static str {
        self.pick("seq.++", "bag.union_disjoint", "set.union")
    }

    pub(crate) fn join(self, terms: &mut Terms, left: TermId, right: TermId) -> TermId {
        named(terms, self.join_name(), &[left, right])
    }

    /// The container of these elements, joined in halves.
    pub(crate) fn listing(self, terms: &mut Terms, elements: &[TermId]) -> TermId {
        let units = elements.iter().map(|&element| self.unit(terms, element)).collect();
        in_halves(units, |a, b| self.join(terms, a, b)).unwrap_or_else(|| self.empty(terms))
    }

    pub(crate) fn size(self, terms: &mut Terms, container: TermId) -> TermId {
        named(terms, self.pick("seq.len", "bag.card", "set.card"), &[container])
    }

    pub(crate) fn holds(self, terms: &mut Terms, container: TermId, element: TermId) -> TermId {
        if self.kind == Kind::Seq {
            let unit = self.unit(terms, element);
            return named(terms, "seq.contains", &[container, unit]);
        }
        named(terms, self.pick("", "bag.member", "set.member"), &[element, container])
    }

    /// What is left of a set or multiset without another.
    pub(crate) fn minus(self, terms: &mut Terms, whole: TermId, part: TermId) -> TermId {
        named(terms, self.pick("", "bag.difference_subtract", "set.minus"), &[whole, part])
    }

    pub(crate) fn inter(self, terms: &mut Terms, a: TermId, b: TermId) -> TermId {
        named(terms, self.pick("", "bag.inter_min", "set.inter"), &[a, b])
    }

    pub(crate) fn form(self, terms: &mut Terms, container: TermId) -> Option<Form> {
        let (name, args) = (head_name(terms, container), terms.args(container).to_vec());
        match name.as_str() {
            "" => None,
            "seq.unit" | "set.singleton" => Some(Form::Unit(args[0])),
            "bag" => Some(Form::Copies(args[0], args[1])),
            _ => (name == self.join_name() || container == self.empty(terms))
                .then_some(Form::Join(args)),
        }
    }
}

/// Joins neighbours until one part is left, which keeps the order and the depth logarithmic.
pub(crate) fn in_halves(
    mut parts: Vec<TermId>,
    mut join: impl FnMut(TermId, TermId) -> TermId,
) -> Option<TermId> {
    while parts.len() > 1 {
        parts = parts
            .chunks(2)
            .map(|pair| if let [a, b] = *pair { join(a, b) } else { pair[0] })
            .collect();
    }
    parts.pop()
}
