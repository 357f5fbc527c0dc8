//! Seeded random trees whose parts have constants of their own, and whose refutations must relate them.
//!
//! The interpolator's own check is on, so each interpolant is proved by a solver that had no part in finding
//! it. `INTERPOLATION_SEEDS` sets the number of seeds, for a longer run.

use bough_combine::{Answer, Reason, Settings, Solver};
use bough_interpolate::{Counters, Definitions, Failure, Interpolator, Tree};
use bough_syntax::{Checker, Command, Reader};
use bough_term::{Statistics, Terms};
use fastrand::Rng;

/// For one tree. Proving an interpolant with many quotients can be much harder than finding it.
const TICKS: u64 = 100_000_000;

/// Literals with holes. `#` is a small number, and a capital letter a constant of the sort given for it.
struct Family {
    declarations: &'static str,
    /// Each letter, its sort, and how many constants are shared and how many each part has.
    constants: &'static [(char, &'static str, usize, usize)],
    literals: &'static [&'static str],
}

/// The statistics of all trees together.
fn interpolate_all(family: &Family, seeds: u64) -> Statistics {
    let seeds = std::env::var("INTERPOLATION_SEEDS").map_or(seeds, |text| text.parse().unwrap());
    let plugins = [
        bough_datatypes::plugin(),
        bough_arith::plugin(),
        bough_arrays::plugin(),
        bough_collections::plugin(),
    ];
    let (mut counters, mut stopped) = (Counters::default(), 0);
    for seed in 0..seeds {
        let (mut random, mut terms, mut checker) =
            (Rng::with_seed(seed), Terms::new(), Checker::default());
        let mut solver = Solver::new(&mut terms, &plugins, &Settings::default());
        let mut script = String::new();
        let mut read = |terms: &mut Terms, text: &str| {
            let (mut reader, mut formula) = (Reader::new(), None);
            reader.feed(text.as_bytes());
            while let Some(form) = reader.next_form() {
                if let Command::Assert(written, _) = checker.check(terms, &form.unwrap()).unwrap() {
                    formula = Some(written.term);
                }
            }
            formula
        };
        let mut parts = vec![Vec::new(); random.usize(2..5).min(random.usize(2..5))];
        script += &declarations(family, parts.len());
        read(&mut terms, &script);
        // Literals are added until they clash, which is where refutations are hardest. One that clashes
        // within its part, or with a single other literal, is passed over.
        let is_refuted = (0..60).any(|turn| {
            let part = turn % parts.len();
            let text = format!("(assert {})", literal(family, &mut random, part));
            let formula = read(&mut terms, &text).unwrap();
            let mut check = |formulas: &[_]| {
                let answer = terms.meter().clone().with_budget(300_000, || {
                    solver.check(&mut terms, &[formulas, &[formula]].concat())
                });
                (answer, solver.failed_assumptions().len())
            };
            let (answer, used) = check(&parts.concat());
            let is_kept = answer == Answer::Sat
                || answer == Answer::Unsat && used > 3 && check(&parts[part]).0 == Answer::Sat;
            if is_kept {
                parts[part].push(formula);
                script += &format!("{text} ; part {part}\n");
            }
            is_kept && answer == Answer::Unsat
        });
        if !is_refuted {
            continue;
        }
        let (mut tree, root) = (Tree::default(), parts.len() - 1);
        let fork = random.usize(..root);
        for (node, formulas) in parts.into_iter().enumerate() {
            tree.push(formulas, if (fork..root).contains(&node) { fork } else { 0 });
        }
        let mut interpolator = Interpolator {
            definitions: Definitions::Shared,
            plugins: &plugins,
            decider: std::sync::Arc::new(|solver, terms, given| {
                (solver.check(terms, given), Vec::new())
            }),
            settings: Settings::default(),
            checks: true,
            counters: &mut counters,
        };
        match terms
            .meter()
            .clone()
            .with_budget(TICKS, || interpolator.interpolate(&mut terms, &tree, None))
        {
            Ok(interpolants) => assert_eq!(interpolants.len(), root),
            Err(Failure::Unknown(Reason::Stopped(_))) => {
                println!("seed {seed}, fork {fork}: out of ticks");
                stopped += 1;
            }
            Err(failure) => panic!("seed {seed}, fork {fork}: {failure:?}\n{script}"),
        }
    }
    assert!(20 * stopped <= seeds, "{stopped} trees ran out of ticks");
    let mut statistics = Statistics::default();
    counters.report(&mut statistics);
    println!("{statistics:?}");
    statistics
}

fn declarations(family: &Family, parts: usize) -> String {
    let mut text = family.declarations.to_owned();
    for &(letter, sort, shared, own) in family.constants {
        let locals = (0..parts)
            .flat_map(|part| (shared..shared + own).map(move |at| format!("{letter}{at}_{part}")));
        for name in (0..shared).map(|at| format!("{letter}{at}")).chain(locals) {
            text += &format!("(declare-const {name} {sort})");
        }
    }
    text + "\n"
}

fn literal(family: &Family, random: &mut Rng, part: usize) -> String {
    let mut template = random.choice(family.literals).unwrap().to_string();
    if random.u32(..6) == 0 {
        template = format!("(or {template} {})", random.choice(family.literals).unwrap());
    }
    let fill = |symbol: char| match family.constants.iter().find(|entry| entry.0 == symbol) {
        Some(&(letter, _, shared, own)) => match random.usize(..shared + own) {
            at if at < shared => format!("{letter}{at}"),
            at => format!("{letter}{at}_{part}"),
        },
        None if symbol == '#' => match random.i32(-7..8) {
            number @ 0.. => number.to_string(),
            number => format!("(- {})", -number),
        },
        None => symbol.to_string(),
    };
    template.chars().map(fill).collect()
}

fn assert_no_quantifier(statistics: &Statistics) {
    assert!(statistics.get("interpolate.interpolants") > 0);
    assert_eq!(statistics.get("interpolate.quantified"), 0);
}

fn assert_few_copies(statistics: &Statistics) {
    assert!(statistics.get("interpolate.cubes") > 0);
    assert!(
        10 * statistics.get("interpolate.last-resort") < statistics.get("interpolate.interpolants")
    );
}

#[test]
fn functions() {
    let family = Family {
        declarations: "(declare-sort u 0) (declare-fun f (u) u) (declare-fun g (u u) u) (declare-fun p (u) Bool)",
        constants: &[('X', "u", 3, 3)],
        literals: &[
            "(= X X)",
            "(distinct X X)",
            "(= X (f X))",
            "(= X (g X X))",
            "(p (g X X))",
            "(not (p X))",
        ],
    };
    assert_no_quantifier(&interpolate_all(&family, 60));
}

#[test]
fn integers_with_cuts() {
    let family = Family {
        declarations: "",
        constants: &[('X', "Int", 3, 0), ('Y', "Int", 0, 2)],
        literals: &[
            "(= (+ (* # X) (* # Y) (* 2 Y)) #)",
            "(<= 0 (+ (* # X) (* 7 Y) (* # X) #) 2)",
            "(<= 0 (+ X (* 6 Y) #) 3)",
            "(distinct (+ X (* 3 Y)) #)",
        ],
    };
    let statistics = interpolate_all(&family, 40);
    assert!(statistics.get("interpolate.mixed-literals") > 0);
    assert!(
        20 * statistics.get("interpolate.quantified") < statistics.get("interpolate.interpolants")
    );
}

#[test]
fn integers_and_reals() {
    let family = Family {
        declarations: "",
        constants: &[('X', "Real", 2, 1), ('Y', "Int", 0, 2), ('Z', "Int", 1, 0)],
        literals: &[
            "(= (+ X (* # Y) (/ Z 2)) #)",
            "(< 0 (+ X (* 3 Y) #) 1)",
            "(<= 0 (+ (* # X) X (* 4 Y) #) 1)",
            "(= (to_int X) (+ Z (* 2 Y)))",
        ],
    };
    assert!(interpolate_all(&family, 30).get("interpolate.mixed-literals") > 0);
}

#[test]
fn functions_of_numbers() {
    const LITERALS: &[&str] = &[
        "(<= X Y X)",
        "(<= 0 (- (* 2 Y) X) 1)",
        "(= X (* 2 Y))",
        "(<= X X)",
        "(< (f Y) X)",
        "(<= X (f Y))",
        "(= (f (f Y)) (+ Y 1))",
        "(p Y (f Y))",
        "(not (p Y X))",
    ];
    for family in [
        Family {
            declarations: "(declare-fun f (Int) Int) (declare-fun p (Int Int) Bool)",
            constants: &[('X', "Int", 2, 0), ('Y', "Int", 0, 2)],
            literals: LITERALS,
        },
        Family {
            declarations: "(declare-fun f (Real) Real) (declare-fun p (Real Real) Bool)",
            constants: &[('X', "Real", 2, 0), ('Y', "Real", 0, 2)],
            literals: LITERALS,
        },
    ] {
        let statistics = interpolate_all(&family, 40);
        assert!(statistics.get("interpolate.mixed-literals") > 0);
        assert_no_quantifier(&statistics);
    }
}

#[test]
fn datatypes() {
    let family = Family {
        declarations: "(declare-datatype t ((leaf) (node (left t) (key Int) (right t))))",
        constants: &[('T', "t", 3, 2), ('X', "Int", 1, 2)],
        literals: &[
            "(= T (node T X T))",
            "(= T (left T))",
            "(distinct T T)",
            "(distinct T (node T X leaf))",
            "(< X (key T))",
            "(<= X X)",
            "(distinct T leaf)",
        ],
    };
    assert_no_quantifier(&interpolate_all(&family, 40));
}

#[test]
fn arrays() {
    let family = Family {
        declarations: "",
        constants: &[('A', "(Array Int Int)", 3, 1), ('I', "Int", 1, 3)],
        literals: &[
            "(= A (store A I I))",
            "(distinct A A)",
            "(< (select A I) (select A I))",
            "(= (select A I) I)",
            "(< I I)",
            "(= A (store (store A I 0) I I))",
        ],
    };
    assert_few_copies(&interpolate_all(&family, 40));
}

#[test]
fn pure_sets_need_no_quantifier() {
    let family = Family {
        declarations: "(declare-sort u 0)",
        constants: &[('S', "(Set u)", 2, 2), ('E', "u", 0, 3)],
        literals: &[
            "(= S (set.insert E S))",
            "(= S (set.singleton E))",
            "(set.subset S S)",
            "(= S (set.minus S S))",
            "(set.member E S)",
            "(not (set.member E S))",
            "(distinct E E)",
            "(distinct S S)",
            "(< (set.card S) (set.card S))",
            "(<= (set.card S) 2)",
        ],
    };
    assert_no_quantifier(&interpolate_all(&family, 30));
}

#[test]
fn multisets() {
    let family = Family {
        declarations: "",
        constants: &[('B', "(Bag Int)", 3, 1), ('E', "Int", 1, 2)],
        literals: &[
            "(= B (bag.union_disjoint B (bag E 1)))",
            "(bag.subbag B B)",
            "(= B (bag.union_max B B))",
            "(< (bag.count E B) (bag.count E B))",
            "(not (bag.member E B))",
            "(distinct E E)",
            "(< (bag.card B) (bag.card B))",
        ],
    };
    assert_few_copies(&interpolate_all(&family, 30));
}
