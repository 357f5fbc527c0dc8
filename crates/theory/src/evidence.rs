//! What a lemma's proof needs that its clause does not show.
//!
//! Evidence is only a hint to the prover. Nothing trusts it, so wrong evidence costs a proof and never an answer.

use std::sync::Arc;

use bough_num::Rational;
use bough_sat::Lit;
use bough_term::TermId;

/// What a proof needs besides the rule and the literals.
#[derive(Clone, Debug, Default)]
pub enum Evidence {
    /// The literals are enough.
    #[default]
    None,
    /// Multipliers under which these true bounds add up to a contradiction.
    Farkas(Vec<(Lit, Rational)>),
    /// The terms that the congruence closure went through.
    Congruence(Vec<TermId>),
    /// Facts from which it follows by rewriting and ground reasoning.
    Premises(Vec<Premise>),
}

/// Values for variables. A value may mention the variables of later pairs, and any other stands for anything.
pub type Bindings = Vec<(TermId, TermId)>;

/// A fact that a proof can use, given by where it comes from.
#[derive(Clone, Debug)]
pub enum Premise {
    /// An assertion or assumption of the user's, or a conjunct of one.
    Assertion(TermId),
    /// The instances of a formula's quantifiers whose variables have values here, the inner ones too. Its free
    /// variables get their values first.
    Instances(TermId, Bindings),
    /// That these new constants show a `forall` false or an `exists` true, if any values do. For another
    /// term, they are the constants that the lemma's own axiom chooses for it.
    Witnesses(TermId, Vec<TermId>),
    /// That two containers are equal, or differ at this new constant.
    Difference([TermId; 2], TermId),
    /// That a new function, of which the second term is an application, numbers the arguments of a `distinct`.
    Numbering(TermId, TermId),
    /// The instance of one of the checker's schemas: its name, its arguments, and the new symbols that it chooses.
    Schema(&'static str, Vec<TermId>, Vec<TermId>),
    /// A formula that always holds, which a new search is to prove. Failing that it is trusted under this rule.
    Valid(crate::Rule, TermId),
    /// A term that the proof must look at, though the lemma may not mention it.
    Mention(TermId),
    /// That a new function, which the first term applies to variables, stands for the second term.
    Meaning(TermId, TermId),
    /// One of the clauses that break the symmetry of the query.
    Breaker(TermId),
    /// A `forall` that says that whatever meets its condition is one of `values`, and that two of `subjects`, which
    /// are one more, are equal if they all are.
    Among {
        /// The formula.
        formula: TermId,
        /// The terms that it is used for.
        subjects: Vec<TermId>,
        /// The values.
        values: Vec<TermId>,
    },
    /// The defining equation of a call.
    Unfolding(TermId),
    /// An instance of a theorem.
    Theorem(Theorem, Bindings),
    /// A formula that follows from other premises.
    Consequence(TermId, Vec<Premise>),
}

/// One of the claims of an induction.
#[derive(Clone, Debug)]
pub struct Theorem {
    /// Its proof.
    pub induction: Arc<Induction>,
    /// Its position among the claims.
    pub claim: usize,
}

/// The record of an induction that has proved some claims together.
#[derive(Debug)]
pub struct Induction {
    /// The claims hold for all values of these.
    pub variables: Vec<TermId>,
    /// What it proves.
    pub claims: Vec<ProvedClaim>,
    /// For each order, cases that cover all values of the variables.
    pub cases: Vec<ProvedCase>,
}

/// What gets smaller in an induction, as a term over its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Descent {
    /// Nothing: there is no hypothesis.
    None,
    /// A value of a datatype, to its subterms.
    Subterms(TermId),
    /// A call of a terminating function, to the calls that it makes.
    Calls(TermId),
    /// An integer that is not negative.
    Measure(TermId),
}

/// A formula over the variables of an induction.
#[derive(Debug)]
pub struct ProvedClaim {
    /// The formula.
    pub formula: TermId,
    /// What its induction is on.
    pub descent: Descent,
    /// The claims whose hypotheses its proof may need.
    pub uses: Vec<usize>,
}

/// A case in which a counterexample was refuted. Its terms are over its `values` and `parts`.
#[derive(Debug)]
pub struct ProvedCase {
    /// It is a case of the claims with this descent.
    pub descent: Descent,
    /// For each variable, a pattern over the `parts`, or else a constant of its own or the variable itself.
    pub values: Vec<TermId>,
    /// Each further constant with what it stands for: a term over the variables and the earlier constants.
    pub parts: Vec<(TermId, TermId)>,
    /// What is supposed of the parts.
    pub condition: TermId,
    /// Formulas that hold by what the parts stand for.
    pub facts: Vec<TermId>,
    /// The induction hypotheses.
    pub hypotheses: Vec<Hypothesis>,
    /// All else that the refutation may need.
    pub premises: Vec<Premise>,
}

/// A claim at a point that is below the counterexample if the guard holds.
#[derive(Clone, Debug)]
pub struct Hypothesis {
    /// The position of the claim.
    pub claim: usize,
    /// The guard.
    pub guard: TermId,
    /// A value for each variable.
    pub values: Vec<TermId>,
}
