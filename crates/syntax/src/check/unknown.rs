//! What to say of a name that nothing declares: that it is unsupported, or what was probably meant.
//!
//! These tables are read only after every signature has declined a name, so a theory that is added
//! needs no change here.

use bough_term::quote_symbol;

use super::{Context, connectives};
use crate::diagnostic::Fault;
use crate::nearest;

/// A theory of SMT-LIB, z3 or cvc5, with its names separated by blanks.
struct Known {
    theory: &'static str,
    sorts: &'static str,
    operators: &'static str,
    /// What its other operators start with.
    prefixes: &'static [&'static str],
}

const KNOWN: &[Known] = &[
    Known {
        theory: "the array extensions of z3 and cvc5",
        sorts: "",
        operators: "as-array default eqrange",
        prefixes: &[],
    },
    Known {
        theory: "floating point",
        sorts: "FloatingPoint Float16 Float32 Float64 Float128 RoundingMode",
        operators: "fp to_fp to_fp_unsigned +oo -oo +zero -zero NaN RNE RNA RTP RTN RTZ",
        prefixes: &["fp.", "roundNearest", "roundToward"],
    },
    Known {
        theory: "regular expressions",
        sorts: "RegLan RegEx",
        operators: "str.in_re str.to_re str.in.re str.to.re str.replace_re str.replace_re_all str.indexof_re seq.in.re seq.to.re",
        prefixes: &["re."],
    },
    Known {
        theory: "characters, their order and conversions of strings",
        sorts: "Unicode",
        operators: "char Char str.< str.<= str.is_digit str.to_code str.from_code str.to_int str.from_int str.to.int int.to.str str.to_lower str.to_upper",
        prefixes: &["char."],
    },
    Known {
        theory: "operations that traverse a whole sequence",
        sorts: "",
        operators: "str.replace_all seq.replace_all str.rev seq.rev seq.last_indexof seq.map seq.mapi seq.foldl seq.foldli seq.fold_left",
        prefixes: &[],
    },
    Known {
        theory: "higher-order operations on sets and multisets",
        sorts: "",
        operators: "set.map set.filter set.fold set.all set.some set.comprehension bag.map bag.filter bag.fold bag.all bag.some bag.partition",
        prefixes: &[],
    },
    Known {
        theory: "conversions between sets and multisets",
        sorts: "",
        operators: "bag.from_set bag.to_set",
        prefixes: &[],
    },
    Known {
        theory: "tuples and relations",
        sorts: "Tuple UnitTuple Relation Table Nullable",
        operators: "tuple update partial-order linear-order tree-order piecewise-linear-order transitive-closure",
        prefixes: &["tuple.", "rel.", "table.", "nullable."],
    },
    Known { theory: "higher-order logic", sorts: "->", operators: "lambda @", prefixes: &[] },
    Known { theory: "finite fields", sorts: "FiniteField", operators: "", prefixes: &["ff."] },
    Known { theory: "separation logic", sorts: "", operators: "sep pto wand", prefixes: &["sep."] },
    Known {
        theory: "pseudo-Boolean constraints",
        sorts: "",
        operators: "at-most at-least pble pbge pbeq",
        prefixes: &[],
    },
    Known {
        theory: "nonlinear arithmetic",
        sorts: "",
        operators: "^ ** exp sqrt sin cos tan csc sec cot arcsin arccos arctan real.pi iand int.pow2 int.log2",
        prefixes: &[],
    },
];

impl Context<'_, '_> {
    #[cold]
    pub(super) fn unknown_function(&self, at: u32, name: &str) -> Fault {
        let owns = |known: &&Known| {
            has(known.operators, name)
                || known.prefixes.iter().any(|prefix| name.starts_with(prefix))
        };
        let declared =
            self.checker.functions.iter().map(|(name, _)| name).chain(self.locals.names());
        let candidates =
            declared.chain(connectives::NAMES.iter().copied()).chain(self.theory_symbols());
        let mut fault =
            explain(at, "symbol", name, KNOWN.iter().find(owns), nearest(name, candidates));
        let quoted = quote_symbol(name);
        if self.locals.get(name).is_some() {
            fault.cause = format!("`{quoted}` is a variable, and cannot be applied");
        } else if let Some(size) =
            name.strip_prefix('-').filter(|size| size.starts_with(|c: char| c.is_ascii_digit()))
        {
            fault.cause =
                format!("unknown symbol `{quoted}`; a negative number is written (- {size})");
        }
        fault
    }

    #[cold]
    pub(super) fn unknown_sort(&self, at: u32, name: &str) -> Fault {
        let sorts = self.checker.sorts.iter().map(|(name, _)| name);
        let declared = sorts.chain(self.sort_parameters.iter().copied());
        let candidates = declared.chain(["Bool", "Int", "Real"]).chain(self.theory_symbols());
        let known = KNOWN.iter().find(|known| has(known.sorts, name));
        explain(at, "sort", name, known, nearest(name, candidates))
    }

    fn theory_symbols<'n>(&self) -> Vec<&'n str> {
        self.terms.signatures().flat_map(|(_, signature)| signature.symbols()).collect()
    }
}

fn has(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|known| known == name)
}

fn explain(at: u32, kind: &str, name: &str, known: Option<&Known>, similar: Option<&str>) -> Fault {
    let name = quote_symbol(name);
    let cause = match (known, similar.map(quote_symbol)) {
        (Some(known), _) => format!("unsupported: the {kind} `{name}` belongs to {}", known.theory),
        (None, Some(similar)) => format!("unknown {kind} `{name}`; did you mean `{similar}`?"),
        (None, None) => format!("unknown {kind} `{name}`"),
    };
    Fault { at, cause, is_unknown_name: true }
}
