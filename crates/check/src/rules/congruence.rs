//! The rule `congruence`: closes a set of equalities over the applications that the step lists.
//!
//! Equal arguments give equal results. Different values differ. Constructors are disjoint and injective, give
//! their fields to selectors, and build no value that contains itself. A formula is a term equal to `true` or
//! `false`. Any term that is not listed is taken as a whole, so the work follows the length of the step.

use bough_term::{Op, SortId, TermId, TermList, Terms};
use rustc_hash::FxHashMap;

use crate::Literal;

/// Terms that are known to be equal.
struct Class {
    members: TermList,
    /// A value or a constructor application among them.
    label: Option<TermId>,
    /// The listed applications to look at again when the class changes.
    users: TermList,
}

struct Closure<'a> {
    terms: &'a Terms,
    class_of: FxHashMap<TermId, usize>,
    classes: Vec<Class>,
    /// An application for each head and list of classes.
    applications: FxHashMap<(Op, SortId, Vec<usize>), TermId>,
    to_merge: Vec<(TermId, TermId)>,
    to_examine: Vec<TermId>,
}

/// Whether the negated clause and the premises, each of which has at most one literal, are contradictory.
pub fn closes_by_congruence<'a>(
    terms: &Terms,
    clause: &[Literal],
    premises: impl Iterator<Item = &'a [Literal]>,
    listed: &[TermId],
) -> bool {
    let mut facts: Vec<Literal> = clause.iter().map(|&literal| !literal).collect();
    for premise in premises {
        match *premise {
            [] => return true,
            [fact] => facts.push(fact),
            _ => return false,
        }
    }
    let (class_of, classes, applications, to_merge, to_examine) = Default::default();
    let mut closure = Closure { terms, class_of, classes, applications, to_merge, to_examine };
    closure.to_merge.extend(facts.iter().map(|fact| (fact.atom, fact.is_positive.into())));
    let all: Vec<TermId> =
        facts.iter().map(|fact| fact.atom).chain(listed.iter().copied()).collect();
    let mut all = crate::binders::sorted(&all);
    all.dedup();
    for term in all {
        closure.list(term);
    }
    closure.finds_clash() || closure.has_cycle()
}

impl Closure<'_> {
    fn class(&mut self, term: TermId) -> usize {
        *self.class_of.entry(term).or_insert_with(|| {
            let is_label =
                self.terms.is_value(term) || matches!(self.terms.op(term), Op::Construct(_));
            let (members, label) = ([term][..].into(), is_label.then_some(term));
            self.classes.push(Class { members, label, users: TermList::new() });
            self.classes.len() - 1
        })
    }

    fn label(&mut self, term: TermId) -> Option<TermId> {
        let class = self.class(term);
        self.classes[class].label
    }

    /// Puts an application to work. The arguments of a binder mean nothing outside it.
    fn list(&mut self, term: TermId) {
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        if op.is_binder() || args.is_empty() {
            return;
        }
        for &watched in args.iter().chain([&term]) {
            let class = self.class(watched);
            let users = &mut self.classes[class].users;
            if users.last() != Some(&term) {
                users.push(term);
            }
        }
        self.to_examine.push(term);
    }

    fn finds_clash(&mut self) -> bool {
        loop {
            if let Some((a, b)) = self.to_merge.pop() {
                if self.clash(a, b) {
                    return true;
                }
                self.merge(a, b);
            } else if let Some(application) = self.to_examine.pop() {
                if self.terms.meter().spend(self.terms.args(application).len() as u64).is_err() {
                    return false;
                }
                self.examine(application);
            } else {
                return false;
            }
        }
    }

    /// Whether two terms equal different values, or applications of different constructors.
    fn clash(&mut self, a: TermId, b: TermId) -> bool {
        let (Some(a), Some(b)) = (self.label(a), self.label(b)) else { return false };
        match (self.terms.op(a), self.terms.op(b)) {
            (Op::Construct(left), Op::Construct(right)) => left != right,
            _ => a != b,
        }
    }

    fn merge(&mut self, a: TermId, b: TermId) {
        let mut pair = [self.class(a), self.class(b)];
        pair.sort_by_key(|&class| self.classes[class].members.len());
        let [small, large] = pair;
        if small == large {
            return;
        }
        let Class { members, label, users } = &mut self.classes[small];
        let (members, label, users) = (std::mem::take(members), *label, std::mem::take(users));
        let kept = &mut self.classes[large];
        match (label, kept.label) {
            (Some(a), Some(b)) => {
                let fields = self.terms.args(a).iter().zip(self.terms.args(b));
                self.to_merge.extend(fields.map(|(&left, &right)| (left, right)));
            }
            (Some(_), None) => {
                kept.label = label;
                self.to_examine.extend(&kept.users);
            }
            (None, _) => {}
        }
        self.class_of.extend(members.iter().map(|&member| (member, large)));
        self.to_examine.extend(&users);
        kept.members.extend(members);
        kept.users.extend(users);
    }

    /// Queues the equalities that an application gives under the present classes.
    fn examine(&mut self, term: TermId) {
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        let (own, first) = (self.label(term), self.label(args[0]));
        let mut classes: Vec<usize> = args.iter().map(|&arg| self.class(arg)).collect();
        let opposite = |value: TermId| TermId::from(value == TermId::FALSE);
        let found = match (op, first.map(|label| (self.terms.op(label), label))) {
            (Op::Eq, _) if classes[0] == classes[1] => Some((term, TermId::TRUE)),
            (Op::Eq, _) if own == Some(TermId::TRUE) => Some((args[0], args[1])),
            (Op::Eq, _) if self.clash(args[0], args[1]) => Some((term, TermId::FALSE)),
            (Op::Not, Some((_, value))) => Some((term, opposite(value))),
            (Op::Not, None) => own.map(|value| (args[0], opposite(value))),
            (Op::Test(tested), Some((Op::Construct(built), _))) => {
                Some((term, (tested == built).into()))
            }
            (Op::Select(owner, field), Some((Op::Construct(built), label))) if owner == built => {
                Some((term, self.terms.arg(label, field.into())))
            }
            _ => None,
        };
        self.to_merge.extend(found);
        if let Op::Eq | Op::Distinct = op {
            classes.sort_unstable();
        }
        let congruent = self.applications.entry((op, self.terms.sort(term), classes));
        self.to_merge.push((term, *congruent.or_insert(term)));
    }

    /// Whether constructors lead from some class back to it. The search is depth first.
    fn has_cycle(&mut self) -> bool {
        // A class that has been entered maps to whether it is still on the path.
        let mut is_on_path: FxHashMap<usize, bool> = FxHashMap::default();
        let starts: Vec<usize> = self.class_of.values().copied().collect();
        let mut stack: Vec<(usize, bool)> = starts.into_iter().map(|it| (it, false)).collect();
        while let Some((class, is_leaving)) = stack.pop() {
            match is_on_path.get(&class) {
                _ if is_leaving => _ = is_on_path.insert(class, false),
                Some(true) => return true,
                Some(false) => {}
                None => {
                    is_on_path.insert(class, true);
                    stack.push((class, true));
                    if let Some(label) = self.classes[class].label
                        && let Op::Construct(_) = self.terms.op(label)
                    {
                        for &field in self.terms.args(label) {
                            stack.push((self.class(field), false));
                        }
                    }
                }
            }
        }
        false
    }
}
