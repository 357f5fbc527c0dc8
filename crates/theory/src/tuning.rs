//! The tuning table: a switch for each technique, and a knob for each budget.
//!
//! No entry changes what an answer rests on. Each only decides whether, or how soon, there is one, so the
//! fuzzer varies them all. The names are for experiments, and may change from one release to the next.

use std::ops::RangeInclusive;

/// A line of the table.
#[derive(Clone, Debug)]
pub struct TuningRow {
    /// The name that [`Tuning::set`] takes.
    pub name: &'static str,
    /// The value unless another is set. A switch is 1 for on.
    pub default: u64,
    /// The values that it may have.
    pub range: RangeInclusive<u64>,
    /// What it is for.
    pub reason: &'static str,
}

/// Where a technique may run.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// How many inner solvers deep: 0 for the user's own solver only.
    pub(crate) depth: u32,
    /// Whether interpolation can read a resolution log to which it has added.
    pub(crate) with_interpolants: bool,
    /// Whether it runs when proofs are asked for.
    pub(crate) with_proofs: bool,
}

/// The depth of a technique that starts no inner solver, and so runs in all of them.
const ANY: u32 = u32::MAX;

macro_rules! tuning_table {
    (
        techniques { $($technique:ident $switch:literal depth $depth:tt log $log:literal proof $proof:literal, $what:literal;)* }
        knobs { $($knob:ident $name:literal = $default:literal in $range:expr, $why:literal;)* }
    ) => {
        /// A technique that can be switched off. The ticks of the costly ones are counted apart.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Technique {
            $(#[doc = $what] $technique,)*
        }

        /// A number that rules how much effort goes where.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Knob {
            $(#[doc = $why] $knob,)*
        }

        const ROWS: &[TuningRow] = &[
            $(TuningRow { name: $switch, default: 1, range: 0..=1, reason: $what },)*
            $(TuningRow { name: $name, default: $default, range: $range, reason: $why },)*
        ];

        impl Technique {
            /// All techniques, in the order of the table.
            pub const ALL: &[Self] = &[$(Self::$technique),*];

            pub(crate) fn reach(self) -> Reach {
                [$(Reach { depth: $depth, with_interpolants: $log, with_proofs: $proof }),*][self as usize]
            }

            /// The name under which the statistics give its ticks.
            pub fn counter(self) -> &'static str {
                [$(concat!("ticks.", $switch)),*][self as usize]
            }
        }
    };
}

tuning_table! {
    techniques {
        SolveEquations "solve-equations" depth ANY log false proof true, "Eliminate the constants that asserted equations define";
        CommonEqualities "common-equalities" depth ANY log true proof true, "Assert the equalities that all sides of a disjunction imply";
        Symmetry "symmetry" depth 0 log false proof true, "Break the symmetry between interchangeable constants";
        Colouring "colouring" depth ANY log false proof true, "Bound the cliques of disequalities over an enumeration";
        Differences "differences" depth ANY log false proof false, "Propagate difference constraints by shortest paths";
        FixedBits "fixed-bits" depth ANY log false proof false, "Build circuits on the bits that the scope has fixed";
        EMatching "e-matching" depth ANY log true proof true, "Instantiate quantifiers where their patterns match";
        Mbqi "mbqi" depth 5 log true proof true, "Check quantifiers in the candidate model; each alternation takes one more inner solver";
        Enumeration "enumeration" depth ANY log true proof true, "Instantiate quantifiers by fallback triggers and with the terms at hand";
        Postconditions "postconditions" depth 0 log true proof true, "Prove each :post-cond by induction, and use it";
        Ranges "ranges" depth 0 log true proof true, "Infer the ranges of folds";
        FoldModels "fold-models" depth ANY log true proof true, "Build data that has the values which the search gave its folds";
        BridgeFacts "bridge-facts" depth 1 log true proof true, "Infer facts about bridges, and relate them to the operators of their source";
        Fusion "fusion" depth 0 log true proof true, "Infer facts about bridges on the results of folds";
        SublistFolds "sublist-folds" depth 0 log true proof true, "Recognise the folds that equal a sublist operator";
        Definitions "definitions" depth 0 log true proof true, "Turn axioms that define a function by recursion into a definition";
        Induction "induction" depth 0 log true proof true, "Prove the query by induction";
        Counterexamples "counterexamples" depth 0 log true proof true, "Look for a model by running the recursive functions on small and random inputs";
        FiniteModels "finite-models" depth 0 log true proof true, "Look for a model in which the quantified uninterpreted sorts are small";
        SmallSorts "small-sorts" depth 0 log true proof true, "Try each size of an uninterpreted sort that the query keeps small";
        Consistency "consistency" depth 0 log true proof true, "Try the definitions that may have no solution on small arguments; without it, they rule out `sat`";
        Portfolio "portfolio" depth 0 log false proof false, "Race differently tuned solvers on a hard query, if :threads is above 1";
    }
    knobs {
        Patience "patience" = 100 in 0..=1000, "The percentage of its usual wait after which a costly technique first runs";
        Shares "shares" = 100 in 10..=120, "The percentage of its usual share of the effort that a costly technique gets";
        FirstSlice "first-slice" = 200_000 in 1000..=10_000_000, "The ticks of a strategy's first slice, which outweigh the cost of pausing the search";
        ConsistencyTest "consistency-test" = 1_000_000 in 10_000..=100_000_000, "The ticks for trying doubtful definitions on small arguments, which every such `sat` pays";
        MbqiCheck "mbqi-check" = 300_000 in 1000..=10_000_000, "The ticks for checking one quantifier in a query's first model; each later model gets as many more";
        MbqiModels "mbqi-models" = 2000 in 1..=100_000, "How many models of a query are checked before instantiation goes on without MBQI";
        Recognition "recognition" = 5_000_000 in 1000..=100_000_000, "The ticks for recognising the definitions among new assertions";
        TrialFuel "trial-fuel" = 200_000 in 100..=50_000_000, "The least fuel for a call in a candidate model, which may fail only because unfolding is unfinished";
        HardQuery "hard-query" = 2_000_000 in 0..=100_000_000, "The ticks of a query above which the next one is searched for symmetry";
        SoloTicks "solo-ticks" = 300_000 in 0..=100_000_000, "The ticks before a query is raced; most are over before a thread would have started";
    }
}

impl Technique {
    /// The name of its switch.
    pub fn name(self) -> &'static str {
        ROWS[self as usize].name
    }
}

/// A value for each row of the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tuning([u64; ROWS.len()]);

impl Default for Tuning {
    fn default() -> Self {
        Self(std::array::from_fn(|row| ROWS[row].default))
    }
}

impl Tuning {
    /// The table: first the switches, then the knobs.
    pub fn rows() -> &'static [TuningRow] {
        ROWS
    }

    /// Sets a row by its name. The error says what is wrong with the name or the value.
    pub fn set(&mut self, name: &str, value: u64) -> Result<(), String> {
        let Some(at) = ROWS.iter().position(|row| row.name == name) else {
            return Err(format!("`{name}` is not in the tuning table"));
        };
        let range = &ROWS[at].range;
        if !range.contains(&value) {
            return Err(format!("`{name}` takes {} to {}", range.start(), range.end()));
        }
        self.0[at] = value;
        Ok(())
    }

    /// Whether a technique's switch is on.
    #[inline]
    pub fn is_on(&self, technique: Technique) -> bool {
        self.0[technique as usize] != 0
    }

    /// Sets a technique's switch.
    pub fn switch(&mut self, technique: Technique, is_on: bool) {
        self.0[technique as usize] = is_on.into();
    }

    /// The value of a knob.
    #[inline]
    pub fn get(&self, knob: Knob) -> u64 {
        self.0[Technique::ALL.len() + knob as usize]
    }
}
