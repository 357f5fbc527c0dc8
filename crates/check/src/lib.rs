//! Checks a proof that an SMT-LIB script is unsatisfiable. It searches for nothing.
//!
//! To audit it, read in this order.
//!
//! | Module | What it settles |
//! |---|---|
//! | `script` | Which formulas the script asserts at a given check |
//! | `read` | That each term of the proof is well-sorted |
//! | `steps` | That each step follows by its rule, and that the last is the empty clause |
//! | `rules` | The seven rules that replay a small computation |
//! | `sizes` | How many values a sort has |
//! | `axioms` | The meaning of each operator, as schemas of clauses |
//!
//! It shares with the solver only the reader, the sort checker, the store of terms and the rationals. The
//! format is described in `docs/reference/proof-format.md`.
//!
//! ```
//! let script = b"(declare-const p Bool) (assert p) (assert (not p)) (check-sat)";
//! let proof = b"(bough-proof 1) (query 1)
//!     (sort s0 Bool) (symbol f0 p 0) (term t0 s0 f0)
//!     (assume c0 (t0)) (assume c1 (~t0)) (resolution c2 () c0 c1) (qed c2)";
//! let report = bough_check::check(script, proof, bough_check::Dialect::Standard).unwrap();
//! assert_eq!(report.queries, [1]);
//! assert!(report.trusted.is_empty());
//! ```

#[doc(hidden)]
pub mod axioms;
mod binders;
mod clause;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod rules;
mod script;
mod sizes;
mod steps;
mod verdict;

use bough_syntax::Reader;
use bough_term::Terms;

#[doc(hidden)]
pub use clause::Literal;
pub use script::Dialect;
#[doc(hidden)]
pub use script::Problem;
use script::Script;
pub use verdict::{Invalid, Report};

/// The version of the format that Bough writes.
pub const VERSION: u32 = 1;

/// Checks a proof, which refutes one or more of the script's checks.
pub fn check(script: &[u8], proof: &[u8], dialect: Dialect) -> Result<Report, Invalid> {
    let (mut script, mut reader) = (Script::new(script, dialect), open(proof)?);
    let mut report = Report::default();
    while let Some(query) = next_query(&mut reader)? {
        let problem =
            script.advance_to(query).map_err(|it| Invalid::new(format!("query {query}"), it))?;
        steps::check_refutation(&mut script.terms, &problem, &mut reader, &mut report)?;
        report.queries.push(query);
    }
    if report.queries.is_empty() {
        return Err(Invalid::new("the end", "the proof refutes no check"));
    }
    Ok(report)
}

/// Checks the proof of one query against formulas that are in a store already. It leaves the store as it was.
#[doc(hidden)]
pub fn check_problem(
    terms: &mut Terms,
    problem: &Problem,
    proof: &[u8],
) -> Result<Report, Invalid> {
    let (mut reader, mut report) = (open(proof)?, Report::default());
    report.queries.extend(next_query(&mut reader)?);
    steps::check_refutation(terms, problem, &mut reader, &mut report)?;
    Ok(report)
}

/// A reader that stands after the line with the version.
fn open(proof: &[u8]) -> Result<Reader, Invalid> {
    let mut reader = Reader::new();
    reader.feed(proof);
    reader.finish();
    let first = reader.next_form().and_then(Result::ok);
    match first.and_then(|form| numbered(form.expr, "bough-proof")) {
        Some(version) if version == u64::from(VERSION) => Ok(reader),
        Some(version) => Err(Invalid::new(
            "the first line",
            format!("this checker reads version {VERSION} of the format, not {version}"),
        )),
        None => Err(Invalid::new("the first line", "this is not a proof by Bough")),
    }
}

/// The number in the `(query n)` that starts the next refutation, unless the proof is over.
fn next_query(reader: &mut Reader) -> Result<Option<u64>, Invalid> {
    let Some(form) = reader.next_form() else { return Ok(None) };
    let query = form.ok().and_then(|form| numbered(form.expr, "query"));
    query.map(Some).ok_or_else(|| Invalid::new("the start of a refutation", "expected (query n)"))
}

fn numbered(line: bough_syntax::SExpr<'_>, keyword: &str) -> Option<u64> {
    let [head, number] = line.list()? else { return None };
    if head.word()? != keyword {
        return None;
    }
    number.atom(bough_syntax::AtomKind::Numeral)?.parse().ok()
}
