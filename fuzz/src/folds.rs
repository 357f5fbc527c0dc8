//! Scripts about random folds over random datatypes, on open data.
//!
//! No peer decides these. Each `unsat`, and each fact that `(get-info :folds)` reports, is tested on
//! small values instead.

use fastrand::Rng;

use crate::enumerate;
use crate::script::is_check;
use crate::tree::Tree;

const FOLDS_QUERY: &str = "(get-info :folds)";
const PRELUDE: &str = "(declare-datatype Colour ((red) (black)))
(declare-datatype Maybe ((none) (some (the Int))))
(declare-fun good (Int) Bool)
(declare-const k Int)
(define-fun larger ((a Int) (b Int)) Int (ite (< a b) b a))
(define-fun least ((a Maybe) (b Maybe)) Maybe (ite (or ((_ is none) b) (and ((_ is some) a) (< (the a) (the b)))) a b))
";
const RESULTS: [&str; 9] =
    ["Int", "Int", "Int", "Bool", "Bool", "Maybe", "(Set Int)", "(Bag Int)", "D0"];

struct Fold {
    subject: String,
    result: &'static str,
    takes_element: bool,
}

/// Each constructor's field sorts.
type Shape = Vec<Vec<String>>;

struct Builder {
    random: Rng,
    folds: Vec<Fold>,
    /// The terms in reach, with their sorts.
    atoms: Vec<(String, String)>,
}

/// The script for `seed`, one command a line.
pub fn generate(seed: u64) -> String {
    let mut builder =
        Builder { random: Rng::with_seed(seed), folds: Vec::new(), atoms: Vec::new() };
    let sorts = if builder.random.u8(..6) == 0 { 2 } else { 1 };
    let shapes: Vec<Shape> = (0..sorts).map(|_| builder.shape(sorts)).collect();
    let mut text = format!("{PRELUDE}{}\n", declaration(&shapes));
    (0..sorts).for_each(|sort| text += &format!("(declare-const dD{sort} D{sort})\n"));
    for index in 0..builder.random.usize(1..4).max(sorts) {
        let (result, takes_element) =
            (RESULTS[builder.random.usize(..RESULTS.len())], builder.random.u8(..5) == 0);
        builder.folds.push(Fold { subject: format!("D{}", index % sorts), result, takes_element });
    }
    let (headers, bodies): (Vec<String>, Vec<String>) =
        (0..builder.folds.len()).map(|index| builder.definition(index, &shapes)).unzip();
    text += &format!("(define-funs-rec ({}) ({}))\n", headers.concat(), bodies.join(" "));
    let constants: Vec<String> = (0..builder.random.usize(1..4)).map(|n| format!("t{n}")).collect();
    constants.iter().for_each(|name| text += &format!("(declare-const {name} D0)\n"));
    builder.atoms = vec![("k".into(), "Int".into())];
    builder.reach(&constants.iter().map(|name| (name.clone(), "D0".into())).collect::<Vec<_>>());
    if constants.len() > 1 && builder.random.bool() {
        text += &format!("(assert (distinct {}))\n", constants.join(" "));
        let target = builder.term(builder.folds[0].result, 0);
        constants.iter().for_each(|name| {
            text += &format!("(assert (= {} {target}))\n", builder.call(0, name, "k"))
        });
    }
    for _ in 0..builder.random.usize(1..4) {
        text += &format!("(assert {})\n", builder.claim());
    }
    text + "(check-sat)\n" + FOLDS_QUERY + "\n"
}

fn declaration(shapes: &[Shape]) -> String {
    let constructors = |(sort, shape): (usize, &Shape)| {
        let constructor = |(at, fields): (usize, &Vec<String>)| {
            let fields: String = fields
                .iter()
                .enumerate()
                .map(|(n, field)| format!(" (s{sort}_{at}_{n} {field})"))
                .collect();
            format!("(c{sort}_{at}{fields})")
        };
        format!("({})", shape.iter().enumerate().map(constructor).collect::<String>())
    };
    let names: String = (0..shapes.len()).map(|sort| format!("(D{sort} 0)")).collect();
    format!(
        "(declare-datatypes ({names}) ({}))",
        shapes.iter().enumerate().map(constructors).collect::<String>()
    )
}

impl Builder {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    fn shape(&mut self, sorts: usize) -> Shape {
        let count = if self.random.u8(..4) == 0 { 3 } else { 2 };
        let constructor = |at: usize| {
            let scalars =
                self.random.usize(..if at == 0 { 2 } else { 3 }).min(1 + self.random.usize(..2));
            let mut fields: Vec<String> = (0..scalars)
                .map(|_| self.pick(&["Int", "Int", "Bool", "Colour"]).to_owned())
                .collect();
            fields.extend(
                (0..at.min(1) * self.random.usize(1..3))
                    .map(|_| format!("D{}", self.random.usize(..sorts))),
            );
            fields
        };
        (0..count).map(constructor).collect()
    }

    fn call(&self, fold: usize, subject: &str, element: &str) -> String {
        format!(
            "(fold{fold} {subject}{})",
            if self.folds[fold].takes_element { format!(" {element}") } else { String::new() }
        )
    }

    /// Puts the scalars among these terms in reach, and the folds of the others.
    fn reach(&mut self, parts: &[(String, String)]) {
        self.atoms.extend(
            parts
                .iter()
                .filter(|part| !part.1.starts_with('D') || self.random.u8(..4) == 0)
                .cloned(),
        );
        let integers: Vec<String> =
            self.atoms.iter().filter(|atom| atom.1 == "Int").map(|atom| atom.0.clone()).collect();
        for (part, sort) in parts {
            for fold in (0..self.folds.len())
                .filter(|&fold| self.folds[fold].subject == *sort)
                .collect::<Vec<_>>()
            {
                let element = if self.random.u8(..5) > 0 {
                    integers.first()
                } else {
                    self.random.choice(&integers)
                };
                self.atoms.push((
                    self.call(fold, part, element.map_or("0", String::as_str)),
                    self.folds[fold].result.into(),
                ));
            }
        }
    }

    fn definition(&mut self, index: usize, shapes: &[Shape]) -> (String, String) {
        let (sort, result, takes_element) =
            (index % shapes.len(), self.folds[index].result, self.folds[index].takes_element);
        let join = self.join(result);
        let mut body = String::new();
        for (at, fields) in shapes[sort].iter().enumerate() {
            self.atoms = takes_element.then(|| ("x".into(), "Int".into())).into_iter().collect();
            self.reach(
                &fields
                    .iter()
                    .enumerate()
                    .map(|(n, field)| (format!("(s{sort}_{at}_{n} t)"), field.clone()))
                    .collect::<Vec<_>>(),
            );
            let own: Vec<String> = self
                .atoms
                .iter()
                .map(|atom| atom.0.clone())
                .filter(|atom| atom.starts_with(&format!("(fold{index} ")))
                .collect();
            // Mostly the children's results joined by one operator, as in a real fold.
            let case = if result != "D0" && self.random.u8(..5) > 0 {
                self.atoms.retain(|atom| !own.contains(&atom.0));
                let parts = own.into_iter().reduce(|a, b| format!("({join} {a} {b})"));
                let (local, last) = (
                    self.term(result, 1),
                    if self.random.bool() { join } else { self.join(result) },
                );
                parts.map_or(local.clone(), |parts| format!("({last} {parts} {local})"))
            } else if result == "D0" {
                let at = if sort == 0 { at } else { 0 };
                let args: String = shapes[0][at]
                    .iter()
                    .map(|field| format!(" {}", self.data(field, &shapes[0])))
                    .collect();
                if args.is_empty() { format!("c0_{at}") } else { format!("(c0_{at}{args})") }
            } else {
                self.term(result, 2)
            };
            body =
                if at == 0 { case } else { format!("(ite ((_ is c{sort}_{at}) t) {case} {body})") };
        }
        (
            format!(
                "(fold{index} ((t D{sort}){}) {result})",
                if takes_element { " (x Int)" } else { "" }
            ),
            body,
        )
    }

    /// A term for a field of a constructor of `D0`.
    fn data(&mut self, sort: &str, shape: &Shape) -> String {
        match self.atom(sort) {
            Some(atom) => atom,
            None if sort == "D0" && shape[0].is_empty() => "c0_0".into(),
            None if sort.starts_with('D') => format!("d{sort}"),
            None => self.term(sort, 0),
        }
    }

    fn join(&mut self, sort: &str) -> &'static str {
        match sort {
            "Int" => self.pick(&["+", "+", "+", "larger", "-"]),
            "Bool" => self.pick(&["and", "and", "or", "xor"]),
            "(Set Int)" => self.pick(&["set.union", "set.union", "set.minus", "set.inter"]),
            "(Bag Int)" => {
                self.pick(&["bag.union_disjoint", "bag.union_disjoint", "bag.union_max"])
            }
            _ => "least",
        }
    }

    fn atom(&mut self, sort: &str) -> Option<String> {
        self.random
            .choice(self.atoms.iter().filter(|atom| atom.1 == sort).collect::<Vec<_>>())
            .map(|atom| atom.0.clone())
    }

    fn term(&mut self, sort: &str, depth: u32) -> String {
        if let Some(atom) =
            self.atom(sort).filter(|_| self.random.u8(..3) < 1 + u8::from(depth == 0))
        {
            return atom;
        }
        let below = depth.saturating_sub(1);
        match (sort, if depth == 0 { 9 } else { self.random.u8(..8) }) {
            ("Colour", _) => self.pick(&["red", "black"]).into(),
            ("D0", _) => "dD0".into(),
            (_, 0) => format!(
                "(ite {} {} {})",
                self.term("Bool", depth),
                self.term(sort, below),
                self.term(sort, below)
            ),
            (_, 1) => format!(
                "({} {} {})",
                self.join(sort),
                self.term(sort, below),
                self.term(sort, below)
            ),
            ("Bool", 2) => format!("(good {})", self.term("Int", below)),
            ("Bool", 3) => format!("(= red {})", self.term("Colour", 0)),
            ("Bool", 4..=6) => format!(
                "({} {} {})",
                self.pick(&["<", "<=", "="]),
                self.term("Int", below),
                self.term("Int", 0)
            ),
            ("Bool", _) => self.pick(&["true", "true", "false"]).into(),
            ("Int", _) => self.pick(&["0", "0", "1", "1", "1", "2", "3", "(- 1)"]).into(),
            _ => match (sort, self.atom("Int").filter(|_| self.random.u8(..5) > 0)) {
                ("Maybe", element) => {
                    element.map_or("none".into(), |element| format!("(some {element})"))
                }
                ("(Set Int)", Some(element)) => format!("(set.singleton {element})"),
                (_, Some(element)) => format!("(bag {element} 1)"),
                _ => format!("(as {}.empty {sort})", sort[1..4].to_lowercase()),
            },
        }
    }

    /// A formula about the folds of the constants.
    fn claim(&mut self) -> String {
        let calls: Vec<(String, String)> =
            self.atoms.iter().filter(|atom| atom.0.starts_with("(fold")).cloned().collect();
        let number = |(call, sort): &(String, String)| match sort.as_str() {
            "Int" => call.clone(),
            "Maybe" => format!("(ite ((_ is some) {call}) (the {call}) 0)"),
            "(Set Int)" | "(Bag Int)" => format!("({}.card {call})", sort[1..4].to_lowercase()),
            _ => "k".into(),
        };
        let [first, second] = [(); 2].map(|()| &calls[self.random.usize(..calls.len())]);
        let formula = match (first.1.as_str(), self.random.u8(..4)) {
            ("Bool", _) => first.0.clone(),
            ("D0", _) | (_, 0) => format!("(= {} {})", first.0, self.term(&first.1, 1)),
            (_, 1) => {
                format!("({} {} {})", self.pick(&["<", "=", ">"]), number(first), number(second))
            }
            _ => format!(
                "({} {} (- {} 1))",
                self.pick(&["<", "=", "=", ">"]),
                number(first),
                self.random.u8(..8)
            ),
        };
        if self.random.u8(..4) == 0 { format!("(not {formula})") } else { formula }
    }
}

/// Whether a script is one of these.
pub fn asks_for_facts(commands: &[Tree]) -> bool {
    commands.last().is_some_and(|last| last.to_string() == FOLDS_QUERY)
}

/// The facts in a reply to `(get-info :folds)`.
pub fn facts(reply: &Tree) -> Vec<&Tree> {
    let entries = reply.items().get(1).map_or(&[][..], Tree::items);
    entries.iter().filter_map(|entry| entry.items().last()).flat_map(Tree::items).collect()
}

/// A fact that small values refute, and those values.
pub fn refute(commands: &[Tree], facts: &[&Tree]) -> Option<String> {
    let definitions = commands
        .iter()
        .filter(|command| !is_check(command) && !matches!(command.word(0), "assert" | "get-info"));
    facts.iter().find_map(|fact| {
        let [_, variables, body] = fact.items() else { return Some(format!("{fact} is no fact")) };
        let renamed: String =
            variables.items().iter().map(|pair| format!("({0} any-{0})", pair.word(0))).collect();
        let declare =
            |pair: &Tree| format!("(declare-const any-{} {})", pair.word(0), pair.items()[1]);
        let declarations: String = variables.items().iter().map(declare).collect();
        let query = Tree::parse_all(&format!(
            "{declarations}(assert (not (let ({renamed}) {body})))(check-sat)"
        ));
        let script: Vec<Tree> = definitions.clone().cloned().chain(query).collect();
        enumerate::sample_model(&script, 0).map(|model| format!("{fact} is false at {model}"))
    })
}
