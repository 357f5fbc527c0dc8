//! Looks for a model among small values, to test an `unsat` in the theories that no peer has.
//!
//! It uses the reader and the evaluator, and no part of the search. Constants get their values one
//! after another, and an assertion that is already false cuts the branch off.

use bough_eval::{Model, Stuck};
use bough_syntax::{Checker, Command, Reader};
use bough_term::{Op, SortId, SortKind, TermId, Terms};
use fastrand::Rng;

use crate::script::is_check;
use crate::tree::{Tree, lines};

/// How many values of a sort are tried, and how many assignments in all.
const VALUES: usize = 16;
const ASSIGNMENTS: usize = 2_000;
const SAMPLES: u64 = 120;

/// Whether a script uses a theory that no peer has.
pub fn lacks_peer(commands: &[Tree]) -> bool {
    let text = lines(commands);
    text.contains("(list.") || text.contains("(define-bridge")
}

/// Whether the sort checker accepts these declarations and assertions.
pub fn is_well_formed(commands: &[Tree]) -> bool {
    let checked = [commands, &Tree::parse_all("(check-sat)")].concat();
    read_goals(&mut Terms::new(), &checked, 0).is_some()
}

/// Values that satisfy the check numbered `index`, as text.
pub fn find_model(commands: &[Tree], index: usize) -> Option<String> {
    let mut terms = Terms::new();
    let goals = read_goals(&mut terms, commands, index)?;
    let mut constants = terms.subterms(&goals, |_| true);
    constants.retain(|&term| terms.is_free_constant(term));
    let mut random = Rng::with_seed(index as u64);
    let choices: Vec<Vec<TermId>> = constants
        .iter()
        .map(|&constant| {
            let sort = terms.sort(constant);
            let mut values = small_values(&mut terms, sort, 3);
            random.shuffle(&mut values);
            values
        })
        .collect();
    let mut chosen: Vec<usize> = Vec::new();
    for attempt in 1..=ASSIGNMENTS {
        let is_whole = chosen.len() == constants.len();
        let mut model = if is_whole { Model::default() } else { Model::partial() };
        let values = chosen.iter().zip(&choices).map(|(&at, values)| values[at]);
        let pairs: Vec<(TermId, TermId)> = constants.iter().copied().zip(values).collect();
        pairs.iter().for_each(|&(constant, value)| model.set(&terms, constant, value));
        model.set_fuel(10_000);
        match model.satisfies_all(&mut terms, &goals) {
            Ok(true) if definitions_return(&mut terms, &mut model) => {
                let text = |&(constant, value): &(TermId, TermId)| {
                    let value = terms.spelled_text(value).unwrap_or_default();
                    format!("({} {value})", terms.text(constant))
                };
                return Some(pairs.iter().map(text).collect());
            }
            Err(_) if !is_whole => chosen.push(0),
            _ => {
                // Now and then an early constant moves on, or the last few would use up the attempts.
                if attempt.is_multiple_of(50) {
                    chosen.truncate(1 + random.usize(..chosen.len().max(1)));
                }
                while *chosen.last()? + 1 == choices[chosen.len() - 1].len() {
                    chosen.pop();
                }
                *chosen.last_mut()? += 1;
            }
        }
    }
    None
}

/// Like [`find_model`], with random values, which reach larger data, and random declared functions.
pub fn sample_model(commands: &[Tree], index: usize) -> Option<String> {
    let mut terms = Terms::new();
    let goals = read_goals(&mut terms, commands, index)?;
    let mut constants = terms.subterms(&goals, |_| true);
    constants.retain(|&term| terms.is_free_constant(term));
    let mut random = Rng::with_seed(index as u64);
    (0..SAMPLES).find_map(|sample| {
        let mut model = Model::arbitrary(sample);
        model.set_fuel(100_000);
        let values: Vec<TermId> = constants
            .iter()
            .map(|&constant| {
                let sort = terms.sort(constant);
                random_value(&mut terms, &mut random, sort, sample as u32 % 5)
            })
            .collect();
        constants
            .iter()
            .zip(&values)
            .for_each(|(&constant, &value)| model.set(&terms, constant, value));
        let holds = model.satisfies_all(&mut terms, &goals) == Ok(true)
            && definitions_return(&mut terms, &mut model);
        holds.then(|| {
            constants
                .iter()
                .zip(values)
                .map(|(&constant, value)| {
                    format!("({} {})", terms.text(constant), terms.text(value))
                })
                .collect()
        })
    })
}

/// Whether no recursive function is seen to loop. A definition is an axiom for all arguments, so one such as
/// `f(x) = f(x) + 1` rules a model out even where the assertions never reach it.
fn definitions_return(terms: &mut Terms, model: &mut Model) -> bool {
    let mut random = Rng::with_seed(0);
    model.set_fuel(10_000);
    let functions = terms.defined_functions().to_vec();
    functions.into_iter().flat_map(|function| [function; 12]).all(|function| {
        let domain = terms.function(function).domain.to_vec();
        let args: Vec<TermId> =
            domain.into_iter().map(|sort| random_value(terms, &mut random, sort, 2)).collect();
        let call = terms.apply(function, &args);
        model.evaluate(terms, call) != Err(Stuck::Loop)
    })
}

pub fn random_value(terms: &mut Terms, random: &mut Rng, sort: SortId, depth: u32) -> TermId {
    let Some(&any) = random.choice(terms.constructors_of(sort)) else {
        let n = if sort == SortId::INT { random.i64(-3..6) } else { random.i64(0..2) };
        return terms.nth_value(sort, &n.into());
    };
    let constructor = if depth == 0 && terms.is_recursive_sort(sort) {
        terms.base_constructor(sort)
    } else {
        any
    };
    let fields = terms.field_sorts(sort, constructor).to_vec();
    let args: Vec<TermId> = fields
        .into_iter()
        .map(|field| random_value(terms, random, field, depth.saturating_sub(1)))
        .collect();
    terms.construct(sort, constructor, &args)
}

/// Teaches a store every language that the scripts use.
pub fn register_signatures(terms: &mut Terms) {
    for signature in bough_smt::plugins().iter().filter_map(|plugin| plugin.signature) {
        terms.register(signature);
    }
}

/// The assertions in scope at a check, and its assumptions.
pub fn read_goals(terms: &mut Terms, commands: &[Tree], index: usize) -> Option<Vec<TermId>> {
    register_signatures(terms);
    let (end, _) = commands.iter().enumerate().filter(|command| is_check(command.1)).nth(index)?;
    let (mut reader, mut checker) = (Reader::new(), Checker::default());
    reader.feed(lines(&commands[..=end]).as_bytes());
    let (mut goals, mut assumptions, mut scopes) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(form) = reader.next_form() {
        match checker.check(terms, &form.ok()?).ok()? {
            Command::Assert(formula, _) => goals.push(formula.term),
            Command::Check(given) => {
                assumptions = given.iter().map(|formula| formula.term).collect()
            }
            Command::Push(levels) => scopes.extend((0..levels).map(|_| goals.len())),
            Command::Pop(levels) => {
                (0..levels).for_each(|_| goals.truncate(scopes.pop().unwrap_or(0)))
            }
            _ => {}
        }
    }
    goals.extend(assumptions);
    Some(goals)
}

/// The simplest values of a sort that `commands` declare, simplest first.
pub fn small_value_texts(commands: &[Tree], sort: &Tree) -> Option<Vec<Tree>> {
    let is_about_sorts = |command: &&Tree| {
        command.word(0).ends_with("-sort") || command.word(0).starts_with("declare-datatype")
    };
    let mut script: Vec<Tree> = commands.iter().filter(is_about_sorts).cloned().collect();
    script.extend(Tree::parse_all(&format!(
        "(declare-const x! {sort}) (declare-fun p! ({sort}) Bool) (check-sat-assuming ((p! x!)))"
    )));
    let mut terms = Terms::new();
    let goal = *read_goals(&mut terms, &script, 0)?.first()?;
    let sort = terms.sort(terms.arg(goal, 0));
    let values = small_values(&mut terms, sort, 3);
    let texts = values.into_iter().filter_map(|value| terms.spelled_text(value).ok());
    // A script cannot name an element of an uninterpreted sort.
    Some(texts.filter(|text| !text.contains('@')).flat_map(|text| Tree::parse_all(&text)).collect())
}

/// The simplest values of a sort, built with up to `depth` nested constructors or unions.
fn small_values(terms: &mut Terms, sort: SortId, depth: u32) -> Vec<TermId> {
    let mut values = vec![terms.default_value(sort)];
    match terms.sort_kind(sort) {
        _ if depth == 0 && terms.is_recursive_sort(sort) => {}
        SortKind::Int => values.extend([1, 2, 3, -1, 4].map(|n| terms.int(n))),
        SortKind::Datatype(_) => {
            for constructor in terms.constructors_of(sort).to_vec() {
                let mut rows: Vec<Vec<TermId>> = vec![Vec::new()];
                for field in terms.field_sorts(sort, constructor).to_vec() {
                    let mut parts = small_values(terms, field, depth.saturating_sub(1));
                    parts.truncate(if field == sort { VALUES } else { 2 });
                    let extend =
                        |&part: &TermId| rows.iter().map(move |row| [&row[..], &[part]].concat());
                    rows = parts.iter().flat_map(extend).take(VALUES).collect();
                }
                values.extend(rows.iter().map(|row| terms.construct(sort, constructor, row)));
            }
        }
        // A string has pieces too, but its sort names no element sort.
        SortKind::Theory(_)
            if terms.pieces(values[0]).is_some() && !terms.sort_params(sort).is_empty() =>
        {
            values = small_containers(terms, sort, depth)
        }
        _ => {
            let count = terms.cardinality(sort).small().unwrap_or(3).min(3);
            values.extend((0..count).map(|n| terms.nth_value(sort, &n.into())));
        }
    }
    let mut seen = std::collections::BTreeSet::new();
    values.retain(|&value| seen.insert(value));
    values.truncate(VALUES);
    values
}

/// Sets, multisets or sequences of up to three among three elements.
fn small_containers(terms: &mut Terms, sort: SortId, depth: u32) -> Vec<TermId> {
    let (element, one) = (terms.sort_params(sort)[0], terms.int(1));
    let mut units = Vec::new();
    for member in small_values(terms, element, depth.saturating_sub(1)).into_iter().take(3) {
        let forms =
            [("set.singleton", &[member][..]), ("bag", &[member, one]), ("seq.unit", &[member])];
        let made = forms.map(|(name, args)| terms.apply_named(name, None, args));
        units.extend(made.into_iter().flatten().filter(|&unit| terms.sort(unit) == sort));
    }
    let (mut forms, mut last) = (units.clone(), units.clone());
    for _ in 0..2 {
        let pairs: Vec<[TermId; 2]> =
            last.iter().flat_map(|&rest| units.iter().map(move |&unit| [unit, rest])).collect();
        let join = |pair: &[TermId; 2]| {
            let names = ["set.union", "bag.union_disjoint", "seq.++"];
            names.into_iter().find_map(|name| terms.apply_named(name, None, pair))
        };
        last = pairs.iter().filter_map(join).collect();
        forms.extend(&last);
    }
    forms.retain(|&form| matches!(terms.op(form), Op::Theory(_)));
    let empty = terms.default_value(sort);
    let values = forms.into_iter().filter_map(|form| Model::default().evaluate(terms, form).ok());
    [empty].into_iter().chain(values).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theories::THEORIES;

    /// About half of all checks are satisfiable. A search that found none would pass every `unsat`.
    #[test]
    fn many_generated_checks_have_a_small_model() {
        for name in ["sublists", "bridges"] {
            let theories: Vec<_> = THEORIES.iter().filter(|theory| theory.name == name).collect();
            let scripts =
                (0..100).map(|seed| Tree::parse_all(&crate::script::generate(seed, &theories, 1)));
            let scripts: Vec<Vec<Tree>> = scripts.filter(|script| lacks_peer(script)).collect();
            let found = scripts.iter().filter(|script| find_model(script, 0).is_some()).count();
            assert!(found * 4 > scripts.len(), "{name}: {found} of {}", scripts.len());
        }
    }

    #[test]
    fn constants_of_every_kind_of_sort_get_two_values() {
        let sorts =
            "String Real U (_ BitVec 1) (Array Int String) (Set String) (Bag U) (Seq String)";
        for sort in Tree::parse_all(sorts) {
            let sort = lines(&[sort]);
            let script = Tree::parse_all(&format!(
                "(declare-sort U 0) (declare-const x {sort}) (declare-const y {sort})
                 (assert (distinct x y)) (check-sat)"
            ));
            assert!(find_model(&script, 0).is_some(), "{sort}");
        }
    }
}
