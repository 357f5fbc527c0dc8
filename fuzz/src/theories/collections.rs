//! Finite sets and multisets, under cvc5's names.

use super::Theory;
use super::containers::{add_sort, equality, instances, parameters};
use crate::generator::{BOOL, Generator, INT};

pub const SETS: Theory = Theory {
    name: "sets",
    percent: 30,
    container: Some(|_, element| format!("(Set {element})")),
    declare_functions: offer_sets,
    literal: |_, sort| parameters(sort, "Set").map(|_| format!("(as set.empty {sort})")),
    compound: |generator, sort, depth| equality(generator, "Set", sort, depth),
    ..Theory::EMPTY
};

pub const BAGS: Theory = Theory {
    name: "bags",
    percent: 25,
    declare_sorts: |generator| add_sort(generator, INT.into()),
    container: Some(|_, element| format!("(Bag {element})")),
    declare_functions: offer_bags,
    literal: |_, sort| parameters(sort, "Bag").map(|_| format!("(as bag.empty {sort})")),
    compound: |generator, sort, depth| equality(generator, "Bag", sort, depth),
};

/// Whether a sort is Bool or an enumeration.
fn is_enumeration(generator: &Generator, sort: &str) -> bool {
    let mut datatypes = generator.datatypes.iter().filter(|datatype| datatype.sort == sort);
    sort == BOOL
        || datatypes.any(|datatype| {
            datatype.constructors.iter().all(|constructor| constructor.fields.is_empty())
        })
}

fn offer_sets(generator: &mut Generator) {
    let (counts, chooses, complements) = (
        generator.has_sort(INT) && generator.chance(70),
        generator.chance(30),
        generator.chance(30),
    );
    for (set, parts) in instances(generator, "Set") {
        let element = &parts[0];
        for operator in ["set.union", "set.inter", "set.minus"] {
            generator.offer(operator, &[&set, &set], &set);
        }
        generator.offer("set.singleton", &[element], &set);
        generator.offer("set.insert", &[element, &set], &set);
        generator.offer("set.insert", &[element, element, &set], &set);
        generator.offer("set.is_empty", &[&set], BOOL);
        generator.offer("set.is_singleton", &[&set], BOOL);
        for _ in 0..3 {
            generator.offer("set.member", &[element, &set], BOOL);
            generator.offer("set.subset", &[&set, &set], BOOL);
            if counts {
                generator.offer("set.card", &[&set], INT);
            }
        }
        if chooses {
            generator.offer("set.choose", &[&set], element);
        }
        // cvc5's universe need not hold the whole sort, unless it is told so.
        if complements && is_enumeration(generator, element) {
            let universe = format!("(as set.universe {set})");
            let datatype = generator.datatypes.iter().find(|datatype| datatype.sort == *element);
            let members: Vec<String> =
                datatype.map_or(vec!["true".into(), "false".into()], |datatype| {
                    datatype
                        .constructors
                        .iter()
                        .map(|constructor| format!("(as {} {element})", constructor.name))
                        .collect()
                });
            generator.command(&format!(
                "(assert (= {universe} (set.insert {} (as set.empty {set}))))",
                members.join(" ")
            ));
            generator.offer(&universe, &[] as &[&str], &set);
            generator.offer("set.complement", &[&set], &set);
        }
    }
}

fn offer_bags(generator: &mut Generator) {
    let (counts, chooses) = (generator.chance(60), generator.chance(30));
    for (bag, parts) in instances(generator, "Bag") {
        let element = &parts[0];
        for operator in [
            "bag.union_disjoint",
            "bag.union_max",
            "bag.inter_min",
            "bag.difference_subtract",
            "bag.difference_remove",
        ] {
            generator.offer(operator, &[&bag, &bag], &bag);
        }
        generator.offer("bag.setof", &[&bag], &bag);
        for _ in 0..2 {
            generator.offer("bag", &[element, INT], &bag);
            generator.offer("bag.count", &[element, &bag], INT);
            generator.offer("bag.member", &[element, &bag], BOOL);
            generator.offer("bag.subbag", &[&bag, &bag], BOOL);
            if counts {
                generator.offer("bag.card", &[&bag], INT);
            }
        }
        if chooses {
            generator.offer("bag.choose", &[&bag], element);
        }
    }
}
