//! The library's interface, as a program outside the workspace sees it.

mod common;

use std::time::Duration;

use bough_smt::{Answer, Datatype, Error, Number, Reason, Solver, Sort, Term, Value};

fn solver() -> Solver {
    let mut solver = Solver::new();
    solver.declare("(declare-const x Int) (declare-const y Int) (declare-const z Int)").unwrap();
    solver
}

fn parse<const N: usize>(solver: &mut Solver, texts: [&str; N]) -> [Term; N] {
    texts.map(|text| solver.parse_term(text).unwrap())
}

fn number(value: i64) -> Value {
    Value::Number(value.into())
}

/// A solver with a tree `t` and its `size`, made without any text.
fn with_tree() -> Result<(Solver, Term), Error> {
    let mut solver = Solver::new();
    let fields = [("left", None), ("key", Some(Sort::INT)), ("right child", None)];
    let tree = solver.declare_datatype(
        &Datatype::new("Tree").constructor("leaf", &[]).constructor("node", &fields),
    )?;
    solver.define_recursive("size", &[tree], Sort::INT, |solver, parameters| {
        let mut parts = vec![solver.int(1)];
        for selector in ["left", "right child"] {
            let child = solver.apply(selector, parameters)?;
            parts.push(solver.apply("size", &[child])?);
        }
        let cases = [solver.is("leaf", parameters[0])?, solver.int(0), solver.apply("+", &parts)?];
        solver.apply("ite", &cases)
    })?;
    let t = solver.declare_const("t", tree)?;
    Ok((solver, t))
}

#[test]
fn a_fold_needs_no_annotation_and_its_model_can_be_walked() -> Result<(), Error> {
    let (mut solver, t) = with_tree()?;
    let [negative, large] = parse(&mut solver, ["(< (size t) 0)", "(= (size t) 1000)"]);
    assert_eq!(solver.check(&[negative])?, Answer::Unsat);
    assert_eq!(solver.check(&[large])?, Answer::Sat);
    let (mut nodes, mut stack) = (0, vec![t]);
    while let Some(tree) = stack.pop() {
        if let Value::Constructor { name, fields } = solver.value(tree)?
            && name == "node"
        {
            nodes += 1;
            stack.extend([fields[0], fields[2]]);
        }
    }
    assert_eq!(nodes, 1000);
    Ok(())
}

#[test]
fn functions_can_recurse_through_each_other() -> Result<(), Error> {
    let mut solver = Solver::new();
    let nat = solver.declare_datatype(
        &Datatype::new("Nat").constructor("zero", &[]).constructor("succ", &[("pred", None)]),
    )?;
    let body = |solver: &mut Solver, n: Term, base: bool, other: &str| {
        let smaller = solver.apply("pred", &[n])?;
        let cases = [solver.is("zero", n)?, solver.bool(base), solver.apply(other, &[smaller])?];
        solver.apply("ite", &cases)
    };
    solver.define_recursive("even", &[nat], Sort::BOOL, |solver, n| {
        solver.define_recursive("odd", &[nat], Sort::BOOL, |solver, m| {
            body(solver, m[0], false, "even")
        })?;
        assert_eq!(
            (solver.check(&[]), solver.push()),
            (Err(Error::InDefinition), Err(Error::InDefinition))
        );
        body(solver, n[0], true, "odd")
    })?;
    solver.declare_const("n", nat)?;
    let both = solver.parse_term("(= (even n) (odd n))")?;
    assert_eq!(solver.check(&[both])?, Answer::Unsat);
    Ok(())
}

#[test]
fn a_failed_definition_leaves_nothing_and_a_parameter_stays_in_its_body() -> Result<(), Error> {
    let (mut solver, mut kept) = (solver(), Vec::new());
    let ill_sorted = solver.define_recursive("f", &[Sort::INT], Sort::BOOL, |_, n| {
        kept.push(n[0]);
        Ok(n[0])
    });
    assert!(matches!(ill_sorted, Err(Error::WrongSort { .. })));
    solver.define_recursive("f", &[Sort::BOOL], Sort::BOOL, |_, p| {
        kept.push(p[0]);
        Ok(p[0])
    })?;
    assert_eq!(solver.sort_of(kept[0]), Err(Error::Expired));
    assert!(matches!(solver.assert(kept[1]), Err(Error::IllFormed { .. })));
    let borrowed = solver.define_recursive("g", &[], Sort::BOOL, |_, _| Ok(kept[1]));
    assert!(matches!(borrowed, Err(Error::IllFormed { .. })));
    assert_eq!(solver.check(&[])?, Answer::Sat);
    Ok(())
}

#[test]
fn a_model_lasts_until_the_assertions_change() -> Result<(), Error> {
    let mut solver = solver();
    let [x, three, formula] = parse(&mut solver, ["x", "3", "(= (* 2 x) 6)"]);
    assert_eq!(solver.value(x), Err(Error::NoModel));
    assert_eq!(solver.check(&[formula])?, Answer::Sat);
    assert_eq!((solver.evaluate(x)?, solver.value(x)?), (three, number(3)));
    solver.assert(formula)?;
    assert_eq!((solver.value(x), solver.value(three)), (Err(Error::NoModel), Ok(number(3))));
    Ok(())
}

#[test]
fn every_sort_has_rust_values() -> Result<(), Error> {
    let mut solver = Solver::new();
    let element = solver.declare_sort("U")?;
    solver.declare_const("u", element)?;
    assert_eq!(solver.check(&[])?, Answer::Sat);
    let [one, two, three] = [1, 2, 3].map(|value| solver.int(value));
    for (text, value) in [
        ("(< 1 2)", Value::Bool(true)),
        ("(/ 1 3)", Value::Number("1/3".parse()?)),
        ("(bvnot #x01)", Value::BitVector { width: 8, value: 254.into() }),
        (r#"(str.++ "a""" "\u{e9}")"#, Value::String("a\"é".into())),
        ("(set.insert 3 1 (set.singleton 2))", Value::Set(vec![one, two, three])),
        ("(bag 1 7)", Value::Bag(vec![(one, 7.into())])),
        ("(seq.++ (seq.unit 2) (seq.unit 2) (seq.unit 1))", Value::Sequence(vec![two, two, one])),
        (
            "(store ((as const (Array Int Int)) 3) 1 2)",
            Value::Array { entries: vec![(one, two)], default: three },
        ),
        ("u", Value::Element(0.into())),
    ] {
        let term = solver.parse_term(text)?;
        assert_eq!(solver.value(term)?, value, "{text}");
    }

    let sets = solver.sort("Set", &[Sort::INT])?;
    let vast = solver.declare_const("vast", sets)?;
    let [formula, size] = parse(&mut solver, ["(= (set.card vast) 1000000000)", "(set.card vast)"]);
    assert_eq!(solver.check(&[formula])?, Answer::Sat);
    assert!(matches!(solver.value(vast), Err(Error::Unsupported { .. })));
    assert_eq!(solver.value(size)?, number(1_000_000_000));
    Ok(())
}

#[test]
fn built_terms_are_the_ones_that_text_gives() -> Result<(), Error> {
    let mut solver = solver();
    let (byte, sets) = (solver.parse_sort("(_ BitVec 8)")?, solver.sort("Set", &[Sort::REAL])?);
    let word = solver.number(&200.into(), byte)?;
    let built = [
        word,
        solver.apply_indexed("extract", &[3, 0], &[word])?,
        solver.apply_as("set.empty", sets, &[])?,
        solver.number(&"0.25".parse()?, Sort::REAL)?,
        solver.string("\\u{41}\"")?,
    ];
    let texts = [
        "#xc8",
        "((_ extract 3 0) #xc8)",
        "(as set.empty (Set Real))",
        "0.25",
        r#""\u{5c}u{41}""""#,
    ];
    assert_eq!(built, parse(&mut solver, texts));
    assert_eq!(solver.sort_to_smtlib(solver.sort_of(built[2])?)?, "(Set Real)");
    for (value, sort) in [
        (Number::from(256), byte),
        (Number::from(-1), byte),
        ("1/2".parse()?, Sort::INT),
        (0.into(), sets),
    ] {
        assert!(matches!(solver.number(&value, sort), Err(Error::IllFormed { .. })), "{value}");
    }
    Ok(())
}

#[test]
fn a_quantifier_binds_constants() -> Result<(), Error> {
    let mut solver = solver();
    solver.declare_function("f", &[Sort::INT], Sort::INT)?;
    let [x, grows, shrinks] = parse(&mut solver, ["x", "(> (f x) x)", "(< (f y) y)"]);
    let (always, once) = (solver.forall(&[x], grows)?, solver.exists(&[x], grows)?);
    assert_eq!(solver.check(&[always, shrinks])?, Answer::Unsat);
    assert_eq!(solver.check(&[once, shrinks])?, Answer::Sat);
    assert!(matches!(solver.forall(&[x, x], grows), Err(Error::IllFormed { .. })));
    assert!(matches!(solver.forall(&[grows], grows), Err(Error::IllFormed { .. })));
    Ok(())
}

#[test]
fn a_pop_frees_its_assertions_names_and_handles() -> Result<(), Error> {
    let mut solver = solver();
    let [positive, zero] = parse(&mut solver, ["(> x 0)", "(= x 0)"]);
    solver.push()?;
    solver.assert(positive)?;
    let inner_sort = solver.declare_sort("U")?;
    let inner = solver.declare_const("p", Sort::BOOL)?;
    assert_eq!(solver.unsat_core(), Err(Error::NoCore));
    assert_eq!(solver.check(&[inner, zero])?, Answer::Unsat);
    assert_eq!(solver.unsat_core()?, [zero]);
    solver.pop()?;
    // The new ones take the places of the old in the tables.
    solver.declare_sort("U")?;
    assert_ne!(solver.declare_const("p", Sort::BOOL)?, inner);
    assert_eq!(
        (solver.assert(inner), solver.declare_const("u", inner_sort)),
        (Err(Error::Expired), Err(Error::Expired))
    );
    assert_eq!((solver.check(&[zero]), solver.pop()), (Ok(Answer::Sat), Err(Error::NoScope)));
    Ok(())
}

#[test]
fn substitution_is_simultaneous() -> Result<(), Error> {
    let mut solver = solver();
    let [x, y, formula] = parse(&mut solver, ["x", "y", "(<= x y)"]);
    let swapped = solver.substitute(formula, &[(x, y), (y, x)])?;
    assert_eq!(solver.to_smtlib(swapped)?, "(<= y x)");
    Ok(())
}

#[test]
fn interpolants_link_a_sequence() -> Result<(), Error> {
    let mut solver = solver();
    let parts = parse(&mut solver, ["(= x 0)", "(> y x)", "(> z y)", "(< z 2)"]);
    let interpolants = solver.interpolants(&parts)?;
    let texts: Vec<String> =
        interpolants.iter().map(|&term| solver.to_smtlib(term).unwrap()).collect();
    assert_eq!(texts[1..], ["(<= 1 y)", "(<= 2 z)"]);
    assert_eq!(solver.interpolants(&parts[1..]), Err(Error::Satisfiable));
    assert_eq!(solver.interpolants(&[]), Err(Error::Satisfiable));
    let alone = solver.parse_term("(< x x)")?;
    assert_eq!(solver.interpolants(&[alone])?, []);
    let words = solver.parse_term("(= (str.len \"ab\") x)")?;
    assert!(matches!(solver.interpolants(&[parts[0], words]), Err(Error::Unsupported { .. })));
    solver.assert(parts[3])?;
    assert_eq!(solver.interpolants(&parts[..3])?.len(), 2);
    Ok(())
}

#[test]
fn misuse_is_an_error_and_declares_nothing() {
    let (mut solver, mut other) = (solver(), solver());
    let (x, foreign) = (solver.parse_term("x").unwrap(), other.parse_term("true").unwrap());
    assert_eq!(solver.check(&[foreign]), Err(Error::Foreign));
    assert_eq!(solver.declare_const("u", other.declare_sort("U").unwrap()), Err(Error::Foreign));
    assert!(matches!(solver.check(&[x]), Err(Error::WrongSort { .. })));
    let truth = solver.bool(true);
    assert!(matches!(solver.substitute(x, &[(x, truth)]), Err(Error::WrongSort { .. })));
    for text in ["", "x y", "(+ x", "(+ x true)", "x)"] {
        assert!(matches!(solver.parse_term(text), Err(Error::Syntax { .. })), "{text}");
    }
    let endless = Datatype::new("Stream").constructor("more", &[("rest", None)]);
    let errors = [
        solver.apply("+", &[x, truth]).err(),
        solver.apply("ite", &[truth]).err(),
        solver.apply("nothing", &[]).err(),
        solver.declare_const("x", Sort::INT).err(),
        solver.declare_const("a|b", Sort::INT).err(),
        solver.declare_datatype(&endless).err(),
        solver.sort("Stream", &[]).err(),
    ];
    errors
        .iter()
        .for_each(|error| assert!(matches!(error, Some(Error::IllFormed { .. })), "{error:?}"));
    let unknown = solver.parse_term("(+ x\n   w)");
    assert!(matches!(unknown, Err(Error::Syntax { line: 2, column: 4, .. })));
    let refused = solver.declare("(declare-const w Int)\n  (assert false)");
    assert!(matches!(refused, Err(Error::Syntax { line: 2, column: 3, .. })));
    assert!(solver.parse_term("w").is_err());
    assert_eq!(solver.check(&[]), Ok(Answer::Sat));
}

#[test]
fn limits_and_cancellation_end_a_check_and_leave_the_solver_usable() -> Result<(), Error> {
    let (mut solver, script) = (Solver::new(), common::hard_script());
    solver.push()?;
    for command in
        script.replace(")(assert", ")\n(assert").replace(")(declare", ")\n(declare").lines()
    {
        match command.strip_prefix("(assert ").and_then(|rest| rest.strip_suffix(')')) {
            Some(text) => solver.parse_term(text).and_then(|formula| solver.assert(formula))?,
            None => solver.declare(command)?,
        }
    }
    solver.set_resource_limit(Some(10_000));
    assert_eq!(solver.check(&[])?, Answer::Unknown(Reason::ResourceLimit));
    solver.set_resource_limit(None);
    solver.set_time_limit(Some(Duration::from_millis(20)));
    assert_eq!(solver.check(&[])?, Answer::Unknown(Reason::TimeLimit));
    solver.set_time_limit(None);

    let canceller = solver.canceller();
    canceller.cancel();
    assert_eq!(solver.check(&[])?, Answer::Unknown(Reason::Cancelled));
    let worker = std::thread::spawn(move || (solver.check(&[]), solver));
    std::thread::sleep(Duration::from_millis(20));
    canceller.cancel();
    let (answer, mut solver) = worker.join().unwrap();
    assert_eq!(answer?, Answer::Unknown(Reason::Cancelled));
    solver.pop()?;
    assert_eq!(solver.check(&[])?, Answer::Sat);
    Ok(())
}

#[test]
fn elements_of_a_model_never_yield_a_model_that_lacks_them() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.declare("(declare-sort U 0) (declare-const x U) (declare-const y U)")?;
    let [x, y, differ, one] = ["x", "y", "(distinct x y)", "(forall ((u U) (v U)) (= u v))"]
        .map(|text| solver.parse_term(text).unwrap());
    assert_eq!(solver.check(&[differ])?, Answer::Sat);
    let elements = [solver.evaluate(x)?, solver.evaluate(y)?];
    let two = solver.apply("distinct", &elements)?;
    assert_eq!(solver.check(&[two])?, Answer::Sat);
    assert_ne!(solver.check(&[one, two])?, Answer::Sat);
    Ok(())
}

#[test]
fn a_datatype_may_not_hide_the_sort_of_its_own_field() -> Result<(), Error> {
    let mut solver = Solver::new();
    let string = solver.sort("String", &[])?;
    let wrapper = Datatype::new("String").constructor("wrap", &[("inside", Some(string))]);
    assert!(solver.declare_datatype(&wrapper.constructor("none", &[])).is_err());
    assert_eq!(solver.sort("String", &[])?, string);
    Ok(())
}

#[test]
fn a_long_fraction_has_a_float_near_it() -> Result<(), Error> {
    let mut solver = Solver::new();
    let zeros = "0".repeat(400);
    let half = solver.parse_term(&format!("(/ 1{zeros}1.0 2{zeros}0.0)"))?;
    assert_eq!(solver.check(&[])?, Answer::Sat);
    let Value::Number(number) = solver.value(half)? else { panic!("a real is a number") };
    assert!((number.to_f64() - 0.5).abs() < 1e-12);
    Ok(())
}
