//! Lemmas, each with its rule and what its proof needs.

use bough_sat::Lit;
use bough_term::TermId;
use smallvec::SmallVec;

use crate::{Evidence, Premise, Rule};

/// Why a clause is valid. Build the evidence only if [`Context::wants_evidence`](crate::Context::wants_evidence).
#[derive(Clone, Debug)]
pub struct Justification {
    /// The rule.
    pub rule: Rule,
    /// Its evidence.
    pub evidence: Evidence,
}

impl From<Rule> for Justification {
    fn from(rule: Rule) -> Self {
        Self { rule, evidence: Evidence::None }
    }
}

impl Rule {
    /// A lemma of this rule that follows from these premises.
    pub fn from_premises(self, premises: Vec<Premise>) -> Justification {
        Justification { rule: self, evidence: Evidence::Premises(premises) }
    }
}

/// Where a clause in the resolution log came from.
#[derive(Clone, Debug)]
pub enum Origin {
    /// It is one of the clauses of this formula, which preprocessing made of the assertion with this number.
    Assertion(u32, TermId),
    /// A theory or an encoding gave it as it is.
    Clause(Justification),
    /// It is one of the clauses of this lemma.
    Lemma(Box<Lemma>),
}

impl Origin {
    /// Why the clause is valid, unless it comes from an assertion.
    pub fn why(&self) -> Option<&Justification> {
        match self {
            Self::Assertion(..) => None,
            Self::Clause(why) => Some(why),
            Self::Lemma(lemma) => Some(&lemma.why),
        }
    }
}

/// A clause that may mention new terms: if all premises hold, some conclusion does.
///
/// It stays until its scope is popped. The conclusions are not rewritten, so the theories meet
/// exactly these terms.
#[derive(Clone, Debug)]
pub struct Lemma {
    /// Why it is valid.
    pub why: Justification,
    /// Literals that exist already.
    pub premises: SmallVec<[Lit; 4]>,
    /// Any closed formulas.
    pub conclusions: SmallVec<[TermId; 4]>,
    /// The term that must be relevant for the lemma's own terms to be; if none, they always are.
    pub trigger: Option<TermId>,
    /// Whether its terms are left irrelevant.
    pub passive: bool,
    /// Whether the search may forget it, like a learned clause.
    pub redundant: bool,
}

impl Lemma {
    /// The disjunction of these formulas.
    pub fn new(why: impl Into<Justification>, conclusions: &[TermId]) -> Self {
        Self {
            why: why.into(),
            premises: SmallVec::new(),
            conclusions: conclusions.into(),
            trigger: None,
            passive: false,
            redundant: false,
        }
    }

    /// The same, under these premises.
    pub fn given(mut self, premises: &[Lit]) -> Self {
        self.premises.extend_from_slice(premises);
        self
    }

    /// The same, but relevant only while `trigger` is.
    pub fn about(self, trigger: TermId) -> Self {
        Self { trigger: Some(trigger), ..self }
    }

    /// The same, but it only propagates: it makes nothing relevant, and asks for no decision.
    pub fn passive(self) -> Self {
        Self { passive: true, ..self }
    }

    /// The same, but passive, and the search may forget it.
    pub fn redundant(self) -> Self {
        Self { redundant: true, ..self }
    }
}
