//! Scripts that define recursive functions one after another, with scopes and checks between them.

use fastrand::Rng;

use super::definitions::{self, Profile, atom, defined};
use crate::generator::{BOOL, Datatype, Generator, INT, Sort, application, pairs};
use crate::mutants;
use crate::theories::{CORE, datatypes, vocabulary};

struct Script {
    generator: Generator,
    profile: Profile,
    /// Functions that a catamorphism calls, and that each query defines anew.
    late: Vec<String>,
}

pub fn write(random: Rng, profile: Profile) -> Generator {
    let mut generator = Generator::new(random, vec![&vocabulary::SMALL_INTEGERS, &CORE]);
    let subjects = declare_sorts(&mut generator, profile);
    if generator.chance(profile.uncheckable) {
        generator.preamble = mutants::UNCHECKABLE;
    }
    let mut script = Script { generator, profile, late: Vec::new() };
    if script.generator.chance(profile.hidden / 2) {
        script.late.push(definitions::define_with_late_body(&mut script.generator, profile));
    }
    for (position, subject) in subjects.iter().enumerate() {
        if position > 0 {
            script.boundary();
        }
        definitions::define(&mut script.generator, profile, subject);
    }
    let queries = script.generator.pick(&[1, 1, 2]) + script.late.len();
    for remaining in (0..queries).rev() {
        script.query(remaining > 0);
    }
    script.generator
}

/// Declares datatypes that each may hold the one before, and gives the sorts to define functions on, in order.
fn declare_sorts(generator: &mut Generator, profile: Profile) -> Vec<Sort> {
    generator.sorts.push(INT.into());
    let (mut subjects, mut element) = (Vec::new(), Sort::from(INT));
    let count = if generator.chance(15 + profile.quantified / 2) {
        0
    } else {
        generator.pick(&[1, 1, 2, 2])
    };
    if count == 0 || generator.chance(10) {
        subjects.push(element.clone());
    }
    for _ in 0..count {
        let sort = generator.fresh_name("D");
        let mut fields = vec![sort.clone(); generator.random.usize(1..3)];
        fields.push(element.clone());
        generator.random.shuffle(&mut fields);
        let base = if generator.chance(15) { vec![element] } else { Vec::new() };
        let constructors = [base, fields].map(|fields| datatypes::constructor(generator, fields));
        datatypes::declare(
            generator,
            vec![Datatype { sort: sort.clone(), constructors: constructors.into() }],
        );
        subjects.extend(vec![sort.clone(); generator.pick(&[1, 1, 1, 1, 2])]);
        element = sort;
    }
    for sort in generator.sorts.clone() {
        generator.declare(&[], &sort);
        if profile.hidden > 0 && sort != BOOL {
            generator.declare(&[], &format!("(Array Int {sort})"));
        }
    }
    if profile.hidden > 0 {
        for sort in [INT, BOOL] {
            generator.command(&format!("(declare-fun summary{sort} ((Array Int {sort})) {sort})"));
        }
    }
    subjects
}

impl Script {
    /// What comes between two definitions. The solver takes in the assertions so far at a `push` or a check.
    fn boundary(&mut self) {
        match self.generator.random.u32(..10) {
            0..4 => self.generator.push(1),
            4 | 5 if self.late.is_empty() => self.generator.command("(check-sat)"),
            6 => self.query(true),
            _ => {}
        }
    }

    fn query(&mut self, is_scoped: bool) {
        if is_scoped {
            self.generator.push(1);
        }
        for name in &self.late {
            let body = self.generator.pick(&["0", "1", "1", "(- 1)", "(- 1)", "k", "(abs k)"]);
            self.generator.command(&format!("(define-fun {name} ((k Int)) Int {body})"));
        }
        for _ in 0..self.generator.pick(&[1, 1, 2]) {
            let claim = self.claim();
            self.generator.command(&format!("(assert {claim})"));
        }
        self.generator.command("(check-sat)");
        if is_scoped {
            self.generator.pop(1);
        }
    }

    fn claim(&mut self) -> String {
        if !self.generator.chance(self.profile.quantified) {
            return self.about_call();
        }
        let sort = if self.generator.chance(70) { INT.into() } else { self.generator.any_sort() };
        let variables = vec![(self.generator.fresh_name("q"), sort)];
        let quantifier = self.generator.pick(&["forall", "forall", "forall", "exists", ""]);
        if quantifier.is_empty() {
            return self.formula(1);
        }
        self.generator.locals.clone_from(&variables);
        let body = self.formula(2);
        self.generator.locals.clear();
        format!("({quantifier} ({}) {body})", pairs(&variables))
    }

    /// A formula with at least one call.
    fn formula(&mut self, depth: u32) -> String {
        if depth == 0 || self.generator.chance(20) {
            return self.about_call();
        }
        let mut operands = vec![self.formula(depth - 1)];
        for _ in 0..self.generator.pick(&[1, 1, 2]) {
            let operand = if self.generator.chance(25) {
                self.about_call()
            } else {
                atom(&mut self.generator, BOOL)
            };
            operands.push(self.generator.maybe_negated(operand, 40));
        }
        application(self.generator.pick(&["or", "or", "and"]), &operands)
    }

    /// A literal about a call, mostly of the newest function.
    fn about_call(&mut self) -> String {
        let generator = &mut self.generator;
        let functions = defined(generator);
        let callee = match functions.last() {
            Some(last) if generator.chance(80) => last.clone(),
            _ => generator.pick(&functions),
        };
        let sort = &callee.parameters[0];
        let argument =
            if generator.chance(50) { generator.constant(sort) } else { generator.term(sort, 0) };
        let call = definitions::call(generator, self.profile, &callee, &argument);
        if callee.result == BOOL {
            return generator.maybe_negated(call, 50);
        }
        let bound = match generator.random.u32(..10) {
            0 | 1 => generator.term(INT, 0),
            _ => generator.pick(&["0", "0", "0", "1", "3", "20", "(- 1)", "(- 20)"]).into(),
        };
        format!("({} {call} {bound})", generator.pick(&["<", "<", "=", ">"]))
    }
}
