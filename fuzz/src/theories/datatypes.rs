//! Random datatypes: enumerations, records, and recursive, mutual, parametric and nested ones.
//!
//! The first constructor of each mentions only sorts that are already inhabited, so every
//! declaration is well founded. Selectors are applied with no regard to the constructor.

use super::Theory;
use super::containers::{add_container, add_sort, container_of};
use crate::generator::{BOOL, Constructor, Datatype, Generator, Sort, application, pairs};

pub const THEORY: Theory =
    Theory { name: "datatypes", percent: 55, declare_sorts, compound, ..Theory::EMPTY };

/// An enumeration and perhaps a record, so that quantifiers can be tried on every value.
pub const FINITE: Theory = Theory {
    declare_sorts: |generator| {
        enumeration(generator);
        if generator.chance(25) {
            record(generator);
        }
    },
    compound,
    ..Theory::EMPTY
};

/// The parameter of every parametric datatype. No other name contains it.
const PARAMETER: &str = "Elem";

fn declare_sorts(generator: &mut Generator) {
    if generator.chance(40) {
        add_container(generator);
    }
    for _ in 0..generator.random.usize(1..4) {
        match generator.random.u32(..100) {
            _ if generator.chance(12) && through_container(generator).is_some() => {}
            0..20 => enumeration(generator),
            20..35 => record(generator),
            35..65 => recursive_group(generator, 1),
            65..78 => recursive_group(generator, 2),
            78..94 => {
                let template = parametric(generator);
                for _ in 0..generator.random.usize(1..3) {
                    let element = field_sort(generator);
                    add(generator, instantiate(&template, &element), true);
                }
            }
            _ => nested(generator),
        }
    }
}

fn enumeration(generator: &mut Generator) {
    let constructors =
        (0..generator.random.usize(1..6)).map(|_| constructor(generator, Vec::new())).collect();
    let sort = generator.fresh_name("D");
    declare(generator, vec![Datatype { sort, constructors }]);
}

fn record(generator: &mut Generator) {
    let fields = (0..generator.random.usize(1..4)).map(|_| field_sort(generator)).collect();
    let constructors = vec![constructor(generator, fields)];
    let sort = generator.fresh_name("D");
    declare(generator, vec![Datatype { sort, constructors }]);
}

fn recursive_group(generator: &mut Generator, size: usize) {
    let sorts: Vec<Sort> = (0..size).map(|_| generator.fresh_name("D")).collect();
    let group = sorts.iter().enumerate().map(|(index, sort)| Datatype {
        sort: sort.clone(),
        constructors: constructors(generator, &sorts[..index], &sorts),
    });
    let group = group.collect();
    declare(generator, group);
}

fn parametric(generator: &mut Generator) -> Datatype {
    let name = generator.fresh_name("P");
    let sort = format!("({name} {PARAMETER})");
    let constructors =
        constructors(generator, &[PARAMETER.into()], &[PARAMETER.into(), sort.clone()]);
    let template = Datatype { sort, constructors };
    generator.command(&format!(
        "(declare-datatypes (({name} 1)) ((par ({PARAMETER}) {})))",
        body(&template)
    ));
    template
}

/// A datatype that recurses through a parametric one, as a rose tree does through a list.
fn nested(generator: &mut Generator) {
    let sort = generator.fresh_name("D");
    let container = instantiate(&parametric(generator), &sort);
    let constructors = constructors(generator, &[], std::slice::from_ref(&container.sort));
    declare(generator, vec![Datatype { sort, constructors }]);
    add(generator, container, true);
}

/// A datatype that recurses through a theory's container.
fn through_container(generator: &mut Generator) -> Option<()> {
    let sort = generator.fresh_name("D");
    let container = container_of(generator, &sort)?;
    let constructors = constructors(generator, &[], std::slice::from_ref(&container));
    declare(generator, vec![Datatype { sort, constructors }]);
    add_sort(generator, container);
    Some(())
}

/// A base constructor that may use `inhabited`, and one or two more that may use `any`.
fn constructors(generator: &mut Generator, inhabited: &[Sort], any: &[Sort]) -> Vec<Constructor> {
    let build = |generator: &mut Generator, count: usize, own: &[Sort]| {
        let fields = (0..count).map(|_| match own {
            [_, ..] if generator.chance(60) => generator.pick(own),
            _ => field_sort(generator),
        });
        let fields = fields.collect();
        constructor(generator, fields)
    };
    let base_fields = generator.pick(&[0, 0, 1]);
    let mut all = vec![build(generator, base_fields, inhabited)];
    for _ in 0..generator.pick(&[1, 1, 2]) {
        let count = generator.random.usize(1..4);
        all.push(build(generator, count, any));
    }
    generator.random.shuffle(&mut all);
    all
}

/// Often Bool, so that finite datatypes are common.
fn field_sort(generator: &mut Generator) -> Sort {
    if generator.chance(20) { BOOL.into() } else { generator.any_sort() }
}

pub fn constructor(generator: &mut Generator, fields: Vec<Sort>) -> Constructor {
    let name = generator.fresh_name("c");
    Constructor {
        name,
        fields: fields.into_iter().map(|sort| (generator.fresh_name("s"), sort)).collect(),
    }
}

fn instantiate(template: &Datatype, element: &str) -> Datatype {
    let mut instance = template.clone();
    let fields = instance.constructors.iter_mut().flat_map(|constructor| &mut constructor.fields);
    for sort in fields.map(|(_, sort)| sort).chain([&mut instance.sort]) {
        *sort = sort.replace(PARAMETER, element);
    }
    instance
}

fn body(datatype: &Datatype) -> String {
    let constructors =
        datatype.constructors.iter().map(|c| format!("({} {})", c.name, pairs(&c.fields)));
    format!("({})", constructors.collect::<Vec<_>>().join(" "))
}

pub fn declare(generator: &mut Generator, group: Vec<Datatype>) {
    let heads: String = group.iter().map(|datatype| format!("({} 0)", datatype.sort)).collect();
    generator.command(&format!(
        "(declare-datatypes ({heads}) ({}))",
        group.iter().map(body).collect::<String>()
    ));
    group.into_iter().for_each(|datatype| add(generator, datatype, false));
}

/// Offers the operators of `datatype`. The constructors of a parametric one name their sort.
fn add(generator: &mut Generator, datatype: Datatype, is_instance: bool) {
    let sort = &datatype.sort;
    if generator.has_sort(sort) {
        return;
    }
    for Constructor { name, fields } in &datatype.constructors {
        let head = if is_instance { format!("(as {name} {sort})") } else { name.clone() };
        generator.offer(&head, &fields.iter().map(|(_, sort)| sort).collect::<Vec<_>>(), sort);
        // z3 cannot tell the instances of a parametric tester apart; `match` tests those.
        if !is_instance {
            generator.offer(&format!("(_ is {name})"), &[sort], BOOL);
        }
        fields.iter().for_each(|(selector, field)| generator.offer(selector, &[sort], field));
    }
    generator.sorts.push(sort.clone());
    generator.datatypes.push(datatype);
}

fn compound(generator: &mut Generator, sort: &str, depth: u32) -> Option<String> {
    let datatype = generator.random.choice(&generator.datatypes)?.clone();
    if generator.chance(80) {
        return (sort == BOOL).then(|| generator.uniform("=", &datatype.sort, 2, depth));
    }
    let subject = generator.term(&datatype.sort, depth);
    let mut cases = Vec::new();
    for constructor in &datatype.constructors {
        if !cases.is_empty() && generator.chance(25) {
            let rest = generator.fresh_name("v");
            cases.push((rest.clone(), generator.term_with(&[(rest, datatype.sort)], sort, depth)));
            break;
        }
        let (pattern, variables) = pattern(generator, constructor);
        cases.push((pattern, generator.term_with(&variables, sort, depth)));
    }
    Some(format!("(match {subject} ({}))", pairs(&cases)))
}

/// A pattern for `constructor` and the variables that it binds.
pub fn pattern(
    generator: &mut Generator,
    constructor: &Constructor,
) -> (String, Vec<(String, Sort)>) {
    let variables: Vec<_> = constructor
        .fields
        .iter()
        .map(|(_, sort)| (generator.fresh_name("v"), sort.clone()))
        .collect();
    let names: Vec<String> = variables.iter().map(|(name, _)| name.clone()).collect();
    (application(&constructor.name, &names), variables)
}
