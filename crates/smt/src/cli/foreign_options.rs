//! Sorts the options of z3 and cvc5 that are not ours into those to ignore and those to refuse.
//!
//! Most tune a search or lay out a reply. They pass in silence, since many clients take `unsupported` for a verdict
//! or a failure. One that would change an answer passes only with a value that says what holds here anyway.

use crate::cli::options::canonical_name;

/// What is done with a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    Ignored,
    /// It would change an answer.
    Refused,
    /// Neither solver has the option.
    Unknown,
}

/// z3 writes this for no limit.
const UNLIMITED: &str = "4294967295";

/// Options that change what a formula means or which formula is solved, each with the values that do not.
const CHANGING_MEANING: &[(&str, &str)] = &[
    ("rewriter.hi-div0 smt.array.extensional smt.bv.enable-int2bv", "true"),
    ("dt-cyclic fresh-declarations uf-ho-ext", "true"),
    ("smt.arith.ignore-int smt.array.weak solver.slice parser.ignore-user-patterns", "false"),
    ("global-negate solve-real-as-int", "false"),
    ("solve-int-as-bv", "0"),
    ("encoding", "unicode"),
    ("strings-alpha-card", "196608"),
    ("smt.string-solver", "auto seq nseq z3str3"),
    ("opt.priority", "lex"),
];

/// Other options that would change an answer, each with the values that would not.
const CHANGING_ANSWERS: &[(&str, &str)] = &[
    // These are limits, which a client counts on to end a check.
    ("smt.max-conflicts sat.max-conflicts nlsat.max-conflicts", UNLIMITED),
    ("smt.restart.max sat.restart.max smt.qi.max-instances", UNLIMITED),
    ("sat.max-memory nlsat.max-memory nnf.max-memory sls.max-memory", UNLIMITED),
    ("rewriter.max-memory model-evaluator.max-memory", UNLIMITED),
    ("memory-high-watermark memory-high-watermark-mb memory-max-alloc-count tlimit", "0"),
    ("inst-max-level inst-max-rounds uf-ss-abort-card", "-1"),
    // These change which replies there are, or what one promises.
    ("parse-only preprocess-only sygus minimal-unsat-cores print-cores-full", "false"),
    ("dump-difficulty dump-instantiations dump-instantiations-debug dump-proofs", "false"),
    ("dump-unsat-cores dump-unsat-cores-lemmas", "false"),
    ("compute-partitions", "0"),
    (
        "lang input-language output-lang output-language",
        "auto smt smtlib smt2 smtlib2 smt2.6 smtlib2.6",
    ),
];

/// z3's modules, past and present. The name of a module's option goes on after a dot.
const MODULES: &str = "ackermannization algebraic combined-solver duality factor fixedpoint fp interp lp model \
    model-evaluator nlsat nnf opt parallel parser pi pp rcf rewriter sat sls smt solver tactic tptp";

/// The first word of each family of options without a module.
const FAMILIES: &str = "abstract ackermann append approx arith arrays assign auto bags bitblast bitwise bool bv bvand \
    cbqi cdt cegis cegqi check checks collect compute cond condense conflict conjecture cons ctrl \
    cut dag datatypes debug decision deep default difficulty dio distinct dot dt dump e eager early \
    ee elim encoding enum error expr ext fc ff finite flatten fmf force foreign fp fresh full \
    heuristic ho iand ieval increment incremental input inst int interactive interpolants ite jh \
    lang learned leibniz lemma lemmas literal macros maxcutsincontext mbqi minimal minimize minisat \
    miniscope miplib model multi new nl on opt oracles output parse parsing partial partition \
    partitions pb pivot plugin pool portfolio pp pre prenex preprocess preregister proof prop \
    purify quant quiet random re register relational relevance relevant rels repeat replay restart \
    restrict revert rewrite rlimit rr rweight safe sat se semantic sep seq sets simp simplex \
    simplification smtlib2 soi solve sort standard static stats strict strings sub suppress sygus \
    symmetry tc term theoryof tlimit trace trigger type uf unate unconstrained unsat use user var \
    verbose warning well wf write";

/// Options whose first word is shared with ours. Listing them whole lets a slip in one of ours be noticed.
const SINGLES: &str = "print-inst print-inst-full print-skolem-definitions produce-abducts \
    produce-difficulty produce-learned-literals";

/// What to do when `name`, which is none of our options, is set to `value`.
pub fn treatment(name: &str, value: &str) -> Treatment {
    let name = canonical_name(name);
    if let Some((_, harmless)) =
        CHANGING_MEANING.iter().chain(CHANGING_ANSWERS).find(|row| lists(row.0, &name))
    {
        return if lists(harmless, value) { Treatment::Ignored } else { Treatment::Refused };
    }
    let is_known = match name.split_once('.') {
        Some((module, _)) => lists(MODULES, module),
        None => lists(FAMILIES, name.split('-').next().unwrap_or(&name)) || lists(SINGLES, &name),
    };
    if is_known { Treatment::Ignored } else { Treatment::Unknown }
}

/// Whether a parameter of a z3 tactic, which is an option without its module, changes what a formula means.
pub fn changes_meaning(parameter: &str, value: &str) -> bool {
    let names = ["rewriter", "smt"].map(|module| canonical_name(&format!("{module}.{parameter}")));
    CHANGING_MEANING
        .iter()
        .any(|row| names.iter().any(|name| lists(row.0, name)) && !lists(row.1, value))
}

fn lists(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}
