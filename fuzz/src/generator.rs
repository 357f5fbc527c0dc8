//! Builds well-sorted terms, as text, from what the theories have declared.
//!
//! Every sort in `sorts` has a constant, so a term of any sort can always be finished. Random terms
//! rarely constrain each other; reusing earlier ones is what makes about half of the checks unsat.

use fastrand::Rng;

use crate::theories::Theory;

/// A sort, as it is written.
pub type Sort = String;

pub const BOOL: &str = "Bool";
pub const INT: &str = "Int";
pub const REAL: &str = "Real";

/// Anything that can be applied: a declared symbol or one instance of an operator.
#[derive(Clone)]
pub struct Function {
    /// What follows the opening parenthesis, such as `f` or `(_ is cons)`.
    pub head: String,
    pub parameters: Vec<Sort>,
    pub result: Sort,
}

/// A constructor of a ground datatype.
#[derive(Clone)]
pub struct Constructor {
    pub name: String,
    /// Each selector and its sort.
    pub fields: Vec<(String, Sort)>,
}

/// A datatype with its parameters filled in.
#[derive(Clone)]
pub struct Datatype {
    pub sort: Sort,
    pub constructors: Vec<Constructor>,
}

/// A script under construction.
pub struct Generator {
    pub random: Rng,
    pub sorts: Vec<Sort>,
    pub datatypes: Vec<Datatype>,
    pub functions: Vec<Function>,
    /// Terms that are valid only in the body being built: bound variables and recursive calls.
    pub locals: Vec<(String, Sort)>,
    /// Closed terms built so far.
    pub history: Vec<(String, Sort)>,
    pub text: String,
    pub theories: Vec<&'static Theory>,
    /// Bytes from a coverage-guided fuzzer, last first. Each pair seeds one command.
    pub tape: Vec<u8>,
    /// Commands that go before `text` as they are written.
    pub preamble: &'static str,
    scopes: Vec<Scope>,
    reuse_percent: u32,
    names: usize,
}

/// How many functions and earlier terms were known when a scope was opened.
#[derive(Clone, Copy)]
struct Scope {
    functions: usize,
    history: usize,
}

impl Generator {
    pub fn new(mut random: Rng, theories: Vec<&'static Theory>) -> Generator {
        Generator {
            reuse_percent: random.u32(10..50),
            random,
            sorts: vec![BOOL.into()],
            datatypes: Vec::new(),
            functions: Vec::new(),
            locals: Vec::new(),
            history: Vec::new(),
            text: String::new(),
            theories,
            tape: Vec::new(),
            preamble: "",
            scopes: Vec::new(),
            names: 0,
        }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    /// One of `items`, which is not empty.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    pub fn has_sort(&self, sort: &str) -> bool {
        self.sorts.iter().any(|known| known == sort)
    }

    /// Any sort, but seldom Bool if there is another.
    pub fn any_sort(&mut self) -> Sort {
        let first = usize::from(self.sorts.len() > 1 && self.chance(80));
        self.sorts[self.random.usize(first..self.sorts.len())].clone()
    }

    pub fn fresh_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    pub fn command(&mut self, command: &str) {
        self.text += command;
        self.text.push('\n');
        if let Some((high, low)) = self.tape.pop().zip(self.tape.pop()) {
            self.random.seed(u16::from_be_bytes([high, low]).into());
        }
    }

    pub fn open_scopes(&self) -> usize {
        self.scopes.len()
    }

    pub fn push(&mut self, levels: usize) {
        let scope = Scope { functions: self.functions.len(), history: self.history.len() };
        self.scopes.extend(std::iter::repeat_n(scope, levels));
        self.command(&format!("(push {levels})"));
    }

    pub fn pop(&mut self, levels: usize) {
        let kept = self.scopes.len() - levels;
        let Scope { functions, history } = self.scopes[kept];
        // Terms outlive their scope unless they may mention a symbol that goes with it.
        if functions < self.functions.len() {
            self.history.truncate(history);
        }
        self.functions.truncate(functions);
        self.scopes.truncate(kept);
        self.command(&format!("(pop {levels})"));
    }

    /// Lets terms apply `head`.
    pub fn offer(&mut self, head: &str, parameters: &[impl AsRef<str>], result: &str) {
        let parameters = parameters.iter().map(|sort| sort.as_ref().to_owned()).collect();
        self.functions.push(Function { head: head.into(), parameters, result: result.into() });
    }

    /// Declares a new symbol and offers it.
    pub fn declare(&mut self, parameters: &[Sort], result: &str) {
        let name = self.fresh_name(if parameters.is_empty() { "x" } else { "f" });
        self.command(&format!("(declare-fun {name} ({}) {result})", parameters.join(" ")));
        self.offer(&name, parameters, result);
    }

    /// Declares a constant and gives its name.
    pub fn new_constant(&mut self, sort: &str) -> String {
        self.declare(&[], sort);
        self.functions[self.functions.len() - 1].head.clone()
    }

    pub fn maybe_negated(&mut self, formula: String, percent: u32) -> String {
        if self.chance(percent) { format!("(not {formula})") } else { formula }
    }

    /// A term of `sort` that nests about `depth` deep at most.
    pub fn term(&mut self, sort: &str, depth: u32) -> String {
        if !self.locals.is_empty() && self.chance(if depth == 0 { 80 } else { 30 }) {
            if let Some(local) = choose(&mut self.random, &self.locals, |(_, known)| known == sort)
            {
                return local.0.clone();
            }
        } else if depth > 0
            && self.chance(self.reuse_percent)
            && let Some(earlier) =
                choose(&mut self.random, &self.history, |(_, known)| known == sort)
        {
            return earlier.0.clone();
        }
        if depth == 0 || self.chance(if sort == BOOL { 5 } else { 30 }) {
            return self.leaf(sort);
        }
        let Some(term) = (0..8).find_map(|_| self.compound(sort, depth - 1)) else {
            return self.leaf(sort);
        };
        if self.locals.is_empty() && term.len() < 100 {
            self.history.push((term.clone(), sort.into()));
        }
        term
    }

    /// `head` applied to `count` terms of `sort`.
    pub fn uniform(&mut self, head: &str, sort: &str, count: usize, depth: u32) -> String {
        let arguments: Vec<String> = (0..count).map(|_| self.term(sort, depth)).collect();
        application(head, &arguments)
    }

    /// A term that may use `locals`.
    pub fn term_with(&mut self, locals: &[(String, Sort)], sort: &str, depth: u32) -> String {
        self.locals.extend_from_slice(locals);
        let term = self.term(sort, depth);
        self.locals.truncate(self.locals.len() - locals.len());
        term
    }

    /// Usually 2, sometimes up to 4.
    pub fn arity(&mut self) -> usize {
        if self.chance(80) { 2 } else { self.random.usize(3..5) }
    }

    /// A literal of `sort`, or a constant if it has none.
    pub fn literal(&mut self, sort: &str) -> String {
        let literal =
            (0..self.theories.len()).find_map(|index| (self.theories[index].literal)(self, sort));
        literal.unwrap_or_else(|| self.constant(sort))
    }

    fn leaf(&mut self, sort: &str) -> String {
        if self.chance(if sort == BOOL { 4 } else { 30 }) {
            self.literal(sort)
        } else {
            self.constant(sort)
        }
    }

    pub fn constant(&mut self, sort: &str) -> String {
        let constant = choose(&mut self.random, &self.functions, |f| {
            f.result == sort && f.parameters.is_empty()
        });
        constant.expect("every sort has a constant").head.clone()
    }

    fn compound(&mut self, sort: &str, depth: u32) -> Option<String> {
        if self.chance(if sort == BOOL { 80 } else { 50 }) {
            let theory = self.theories[self.random.usize(..self.theories.len())];
            return (theory.compound)(self, sort, depth);
        }
        let fits = |function: &Function| function.result == sort && !function.parameters.is_empty();
        let function = choose(&mut self.random, &self.functions, fits)?.clone();
        let arguments: Vec<String> =
            function.parameters.iter().map(|sort| self.term(sort, depth)).collect();
        Some(application(&function.head, &arguments))
    }
}

/// `(head arguments...)`, or `head` alone.
pub fn application(head: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { head.into() } else { format!("({head} {})", arguments.join(" ")) }
}

/// `(first second)` for each pair, as in a list of parameters or bindings.
pub fn pairs(pairs: &[(String, String)]) -> String {
    pairs.iter().map(|(first, second)| format!("({first} {second})")).collect::<Vec<_>>().join(" ")
}

fn choose<'a, T>(random: &mut Rng, items: &'a [T], fits: impl Fn(&T) -> bool) -> Option<&'a T> {
    random.choice(items.iter().filter(|item| fits(item)).collect::<Vec<_>>())
}
