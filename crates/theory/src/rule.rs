//! The rules that lemmas come from.

macro_rules! rules {
    ($($rule:ident $name:literal;)*) => {
        /// The kind of reasoning that gives a lemma. It decides how the lemma is proved, and names it in the trace.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule {
            $(#[doc = concat!("`", $name, "`.")] $rule,)*
        }

        impl Rule {
            /// Its name: its theory, a dot, and what it says.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

rules! {
    CoreTrue "core.true";
    CoreGate "core.gate";
    CoreIte "core.ite";
    CoreProxy "core.proxy";
    CoreDistinct "core.distinct";
    CoreUniverse "core.universe";
    CorePreprocess "core.preprocess";
    CoreRewrite "core.rewrite";
    EufCongruence "euf.congruence";
    CombineShared "combine.shared";
    CombineSymmetry "combine.symmetry";
    CombineWellFounded "combine.well-founded";
    DriverRefutation "driver.refutation";
    DriverUnlogged "driver.unlogged";
    PluginLemma "plugin.lemma";

    ArithConstant "arith.constant";
    ArithCut "arith.cut";
    ArithCycle "arith.cycle";
    ArithDistribute "arith.distribute";
    ArithDivisibility "arith.divisibility";
    ArithDivision "arith.division";
    ArithFarkas "arith.farkas";
    ArithFloor "arith.floor";
    ArithIteRange "arith.ite-range";
    ArithLattice "arith.lattice";
    ArithOrder "arith.order";
    ArithSum "arith.sum";
    ArithTangent "arith.tangent";
    ArithTrichotomy "arith.trichotomy";

    DatatypesAcyclic "datatypes.acyclic";
    DatatypesColour "datatypes.colour";
    DatatypesCover "datatypes.cover";
    DatatypesExpand "datatypes.expand";
    DatatypesPigeonhole "datatypes.pigeonhole";
    DatatypesSplit "datatypes.split";

    ArraysExtensionality "arrays.extensionality";
    ArraysPointwise "arrays.pointwise";
    ArraysReadOverWrite "arrays.read-over-write";
    ArraysSpareIndex "arrays.spare-index";
    ArraysWeakEquivalence "arrays.weak-equivalence";
    ArraysWrite "arrays.write";

    BitvecConversion "bitvec.conversion";
    BitvecGate "bitvec.gate";

    CollectionsCardinality "collections.cardinality";
    CollectionsChoose "collections.choose";
    CollectionsCount "collections.count";
    CollectionsExtensionality "collections.extensionality";
    CollectionsFamilies "collections.families";
    CollectionsInclusion "collections.inclusion";
    CollectionsPointwise "collections.pointwise";
    CollectionsRegionFact "collections.region-fact";
    CollectionsRemainder "collections.remainder";
    CollectionsSplit "collections.split";

    SequencesCount "sequences.count";
    SequencesEmpty "sequences.empty";
    SequencesEqualLength "sequences.equal-length";
    SequencesExtensionality "sequences.extensionality";
    SequencesFirstOccurrence "sequences.first-occurrence";
    SequencesLength "sequences.length";
    SequencesPeriod "sequences.period";
    SequencesSamePosition "sequences.same-position";
    SequencesWindow "sequences.window";

    SublistsContent "sublists.content";
    SublistsDisjoint "sublists.disjoint";
    SublistsFold "sublists.fold";
    SublistsFork "sublists.fork";
    SublistsGcs "sublists.gcs";
    SublistsGreatest "sublists.greatest";
    SublistsHead "sublists.head";
    SublistsHeads "sublists.heads";
    SublistsImage "sublists.image";
    SublistsLength "sublists.length";
    SublistsMember "sublists.member";
    SublistsNested "sublists.nested";
    SublistsSegment "sublists.segment";
    SublistsSuffix "sublists.suffix";
    SublistsSuffixes "sublists.suffixes";
    SublistsTotal "sublists.total";
    SublistsTransitive "sublists.transitive";

    BridgesControl "bridges.control";
    BridgesCopies "bridges.copies";
    BridgesCut "bridges.cut";
    BridgesEncode "bridges.encode";
    BridgesFact "bridges.fact";
    BridgesFusion "bridges.fusion";
    BridgesLaws "bridges.laws";
    BridgesMeasure "bridges.measure";
    BridgesMember "bridges.member";
    BridgesOrigin "bridges.origin";
    BridgesPeel "bridges.peel";
    BridgesUnfold "bridges.unfold";

    InductionCase "induction.case";
    InductionFact "induction.fact";
    InductionOrder "induction.order";
    InductionScheme "induction.scheme";

    QuantInstance "quant.instance";
    QuantSkolemize "quant.skolemize";

    RecfunAssumedPostcondition "recfun.assumed-postcondition";
    RecfunControl "recfun.control";
    RecfunCount "recfun.count";
    RecfunPostcondition "recfun.postcondition";
    RecfunRecognised "recfun.recognised";
    RecfunRange "recfun.range";
    RecfunUnfold "recfun.unfold";
}

impl Rule {
    /// Whether proofs take its lemmas on trust by design. A lemma of any other rule that gets no proof is a fault.
    pub fn is_trusted(self) -> bool {
        matches!(self, Self::PluginLemma | Self::RecfunAssumedPostcondition | Self::DriverUnlogged)
    }
}
