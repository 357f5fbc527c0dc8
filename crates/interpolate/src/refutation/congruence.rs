//! Interpolants for literals that clash by congruence (Fuchs, Goel, Grundy, Krstić and Tinelli, TACAS 2009).
//!
//! Every edge of the proof forest is made by one side, between terms that this side can name. A
//! congruence between terms of different sides gets a shared term in the middle. The interpolant has a
//! Horn clause for each stretch of inside edges that the outside needs: the stretches of outside edges
//! that it rests on imply that its ends are equal.

use bough_term::{Op, SortId, TermId, TermList, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::Attempt;
use crate::formula::{junction, signed};
use crate::sides::{INSIDE, OUTSIDE, Sides};

#[derive(Clone, Copy)]
struct Step {
    from: TermId,
    to: TermId,
    is_inside: bool,
    edge: usize,
}

type Path = Vec<Step>;

/// The way from a term to a neighbour in the forest. Each is stored next to the way back.
struct Link {
    first: Step,
    second: Option<Step>,
    /// The same term's link before this one.
    earlier: Option<usize>,
}

impl Step {
    fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

struct Closure<'a> {
    terms: &'a mut Terms,
    sides: &'a mut Sides,
    parents: FxHashMap<TermId, TermId>,
    /// For each term, the latest of its links.
    latest: FxHashMap<TermId, usize>,
    links: Vec<Link>,
    /// For each edge, the paths between the arguments, if it is a congruence.
    premises: Vec<Vec<Path>>,
}

/// An interpolant, if congruence and the difference of values refute the literals.
pub(super) fn interpolate(
    terms: &mut Terms,
    sides: &mut Sides,
    inside: &[TermId],
    outside: &[TermId],
) -> Attempt<Option<TermId>> {
    let literals =
        || inside.iter().map(|&lit| (lit, true)).chain(outside.iter().map(|&lit| (lit, false)));
    let mut nodes = vec![TermId::TRUE, TermId::FALSE];
    let mut seen: FxHashSet<TermId> = nodes.iter().copied().collect();
    let mut stack: Vec<TermId> = literals().map(|(lit, _)| terms.strip_not(lit).0).collect();
    while let Some(term) = stack.pop() {
        if seen.insert(term) {
            nodes.push(term);
            if is_application(terms, term) || terms.op(term) == Op::Eq {
                stack.extend(terms.args(term));
            }
        }
    }
    nodes.sort_unstable();
    let mut closure = Closure {
        terms,
        sides,
        parents: FxHashMap::with_capacity_and_hasher(nodes.len(), FxBuildHasher),
        latest: FxHashMap::with_capacity_and_hasher(nodes.len(), FxBuildHasher),
        links: Vec::with_capacity(2 * nodes.len()),
        premises: Vec::new(),
    };
    let mut disequalities = Vec::new();
    for (literal, is_inside) in literals() {
        let (atom, holds) = closure.terms.strip_not(literal);
        closure.assume(atom, holds.into(), is_inside);
        if let Some(negation) =
            closure.terms.find(Op::Not, SortId::BOOL, &[atom]).filter(|term| seen.contains(term))
        {
            closure.assume(negation, (!holds).into(), is_inside);
        }
        if let (Op::Eq, &[a, b]) = (closure.terms.op(atom), closure.terms.args(atom)) {
            if holds {
                closure.assume(a, b, is_inside)
            } else {
                disequalities.push((a, b, is_inside))
            }
        }
    }
    loop {
        closure.terms.meter().spend(4 * nodes.len() as u64)?;
        let mut values = FxHashMap::default();
        let mut clash =
            disequalities.iter().copied().find(|&(a, b, _)| closure.root(a) == closure.root(b));
        for &node in &nodes {
            if closure.terms.is_value(node)
                && let Some(other) = values.insert(closure.root(node), node)
            {
                clash = clash.or(Some((node, other, false)));
            }
        }
        if let Some((a, b, is_inside)) = clash {
            let path = closure.path(a, b);
            return Ok(Some(closure.horn_clauses(path, is_inside)));
        }
        if !closure.merge_congruent(&nodes) {
            return Ok(None);
        }
    }
}

fn is_application(terms: &Terms, term: TermId) -> bool {
    use Op::*;
    matches!(
        terms.op(term),
        Apply(_) | Construct(_) | Select(..) | Test(_) | Theory(_) | Mul | Div | IntDiv | Mod
    )
}

impl Closure<'_> {
    fn root(&mut self, mut term: TermId) -> TermId {
        while let Some(&parent) = self.parents.get(&term) {
            if let Some(&grandparent) = self.parents.get(&parent) {
                self.parents.insert(term, grandparent);
            }
            term = parent;
        }
        term
    }

    fn assume(&mut self, a: TermId, b: TermId, is_inside: bool) {
        if self.root(a) != self.root(b) {
            let step = self.edge(a, b, is_inside, Vec::new());
            self.link(step, None);
        }
    }

    fn edge(&mut self, from: TermId, to: TermId, is_inside: bool, premises: Vec<Path>) -> Step {
        self.premises.push(premises);
        Step { from, to, is_inside, edge: self.premises.len() - 1 }
    }

    fn link(&mut self, first: Step, second: Option<Step>) {
        let last = second.unwrap_or(first);
        // The older root stays, so that the signatures of older terms hold through a round.
        let roots = [self.root(first.from), self.root(last.to)];
        self.parents.insert(roots[0].max(roots[1]), roots[0].min(roots[1]));
        for (first, second) in
            [(first, second), (last.reversed(), second.map(|_| first.reversed()))]
        {
            let earlier = self.latest.insert(first.from, self.links.len());
            self.links.push(Link { first, second, earlier });
        }
    }

    /// The path between two terms of one class. It is searched depth first, so the stack is the path.
    fn path(&self, from: TermId, to: TermId) -> Path {
        let mut stack = Vec::<usize>::new();
        let mut next = if from == to { None } else { self.latest.get(&from).copied() };
        loop {
            match next {
                Some(at) if stack.last() == Some(&(at ^ 1)) => next = self.links[at].earlier,
                Some(at) => {
                    stack.push(at);
                    let neighbour = self.links[at ^ 1].first.from;
                    if neighbour == to {
                        break;
                    }
                    next = self.latest.get(&neighbour).copied();
                }
                None => match stack.pop() {
                    Some(at) => next = self.links[at].earlier,
                    None => break,
                },
            }
        }
        let steps = |at: usize| [Some(self.links[at].first), self.links[at].second];
        stack.into_iter().flat_map(steps).flatten().collect()
    }

    /// One round over all applications. Says whether it merged any.
    fn merge_congruent(&mut self, nodes: &[TermId]) -> bool {
        let mut table = FxHashMap::default();
        let edges = self.premises.len();
        for &node in nodes {
            if !is_application(self.terms, node) || self.terms.args(node).is_empty() {
                continue;
            }
            let roots: TermList =
                self.terms.arg_list(node).into_iter().map(|arg| self.root(arg)).collect();
            let other =
                *table.entry((self.terms.op(node), self.terms.sort(node), roots)).or_insert(node);
            if self.root(node) != self.root(other) {
                self.link_congruent(node, other);
            }
        }
        self.premises.len() > edges
    }

    fn link_congruent(&mut self, a: TermId, b: TermId) {
        let (a, b) = if self.sides.of(self.terms, b) == INSIDE { (b, a) } else { (a, b) };
        let pairs = self.terms.args(a).iter().zip(self.terms.args(b));
        let mut paths: Vec<Path> = pairs.map(|(&from, &to)| self.path(from, to)).collect();
        let is_inside = self.sides.of(self.terms, a) == INSIDE;
        if !is_inside || self.sides.of(self.terms, b) != OUTSIDE {
            let step = self.edge(a, b, is_inside, paths);
            return self.link(step, None);
        }
        let (mut middle, mut rests) = (self.terms.arg_list(a), Vec::new());
        for (arg, path) in middle.iter_mut().zip(&mut paths) {
            let is_inner = |step: &&Step| self.sides.of(self.terms, step.from) == INSIDE;
            let inner = path.iter().take_while(is_inner).count();
            rests.push(path.split_off(inner));
            *arg = path.last().map_or(*arg, |step| step.to);
        }
        let middle = self.terms.with_args(a, &middle);
        let steps = [self.edge(a, middle, true, paths), self.edge(middle, b, false, rests)];
        self.link(steps[0], Some(steps[1]));
    }

    /// The interpolant, given a path whose ends one side knows to differ.
    fn horn_clauses(&mut self, path: Path, is_inside: bool) -> TermId {
        // The paths that the outside must follow, and the inside's claims with what proves them.
        let (mut wanted, mut claims) = (Vec::new(), Vec::new());
        if is_inside {
            claims.push((TermId::FALSE, path))
        } else {
            wanted.push(path)
        }
        let (mut clauses, mut followed) = (Vec::new(), FxHashSet::default());
        loop {
            while let Some(path) = wanted.pop() {
                for stretch in path.chunk_by(|a, b| a.is_inside == b.is_inside) {
                    if stretch[0].is_inside {
                        claims.push((self.ends_are_equal(stretch), stretch.to_vec()));
                    } else {
                        let new = stretch.iter().filter(|step| followed.insert(step.edge));
                        wanted.extend(new.flat_map(|step| self.premises[step.edge].clone()));
                    }
                }
            }
            let Some((claim, proof)) = claims.pop() else { break };
            let (mut literals, mut paths, mut opened) =
                (vec![claim], vec![proof], FxHashSet::default());
            while let Some(path) = paths.pop() {
                for stretch in path.chunk_by(|a, b| a.is_inside == b.is_inside) {
                    if stretch[0].is_inside {
                        let new = stretch.iter().filter(|step| opened.insert(step.edge));
                        paths.extend(new.flat_map(|step| self.premises[step.edge].clone()));
                    } else {
                        let premise = self.ends_are_equal(stretch);
                        literals.push(self.terms.not(premise));
                        wanted.push(stretch.to_vec());
                    }
                }
            }
            clauses.push(junction(self.terms, Op::Or, &literals));
        }
        junction(self.terms, Op::And, &clauses)
    }

    fn ends_are_equal(&mut self, stretch: &[Step]) -> TermId {
        let (from, to) = (stretch[0].from, stretch[stretch.len() - 1].to);
        match (from.min(to), from.max(to)) {
            (a, b) if a == b => TermId::TRUE,
            (truth @ (TermId::TRUE | TermId::FALSE), other) => {
                signed(self.terms, other, truth == TermId::TRUE)
            }
            (a, b) => self.terms.eq(a, b),
        }
    }
}
