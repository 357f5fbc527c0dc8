//! Replays the declarations, assertions and scopes of a script, to learn what each check asks.

use bough_syntax::{Checker, Command, Diagnostic, Reader, Scope};
use bough_term::{
    Bridge, Evaluation, FunctionId, Mark, Op, Signature, SortId, TermId, Terms, TheoryId,
};

/// How a script is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// As Bough and cvc5 do.
    #[default]
    Standard,
    /// As z3 does, for which `(Set T)` is an array of Booleans.
    Z3,
}

/// What one check asks.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// The assertions of the open scopes, and the assumptions.
    pub assertions: Vec<TermId>,
    /// The functions in scope, in order of declaration. The equations of those that are defined are axioms.
    pub functions: Vec<FunctionId>,
    /// The bridges in scope, in order of definition.
    pub bridges: Vec<Bridge>,
}

/// What there was before one `push`, however many levels it opened.
#[derive(Clone, Copy)]
struct Frame {
    levels: u64,
    assertions: usize,
    names: Scope,
    terms: Mark,
}

pub(crate) struct Script {
    pub(crate) terms: Terms,
    reader: Reader,
    dialect: Dialect,
    names: Checker,
    assertions: Vec<TermId>,
    /// The first frame has no level, and stands for the start of the script.
    frames: Vec<Frame>,
    keeps_declarations: bool,
    checks: u64,
}

impl Script {
    pub(crate) fn new(text: &[u8], dialect: Dialect) -> Self {
        let mut terms = Terms::new();
        let languages: [&'static dyn Signature; 7] = [
            &bough_lang_arithmetic::ArithmeticSignature,
            &bough_lang_bitvec::BitVectorSignature,
            &bough_lang_arrays::ArraySignature,
            &bough_lang_sublists::SublistSignature,
            &bough_lang_collections::CollectionSignature,
            &bough_lang_sequences::SequenceSignature,
            &Bridges,
        ];
        for language in languages {
            terms.register(language);
        }
        let mut reader = Reader::new();
        reader.feed(text);
        reader.finish();
        let start =
            Frame { levels: 0, assertions: 0, names: Scope::default(), terms: terms.mark() };
        Self {
            terms,
            reader,
            dialect,
            names: no_names(dialect),
            assertions: Vec::new(),
            frames: vec![start],
            keeps_declarations: false,
            checks: 0,
        }
    }

    /// Reads on to the check with this number. To pass over a command with an error could change what the rest
    /// means, so that is done only for those that leave the problem as it is.
    pub(crate) fn advance_to(&mut self, query: u64) -> Result<Problem, String> {
        const NO_CHECK: &str = "the script has no such further check";
        let faulty = |error: Diagnostic| format!("the script has an error at {error}");
        loop {
            let form = self.reader.next_form().ok_or(NO_CHECK)?.map_err(faulty)?;
            let name = form.expr.list().and_then(|items| items.first()?.word()).unwrap_or_default();
            let is_query = name.starts_with("get-")
                || matches!(name, "echo" | "eval" | "simplify" | "set-info" | "set-option");
            let command = match self.names.check(&mut self.terms, &form) {
                Err(_) if is_query => continue,
                command => command.map_err(faulty)?,
            };
            let assumptions: Vec<TermId> = match command {
                Command::Check(assumptions) => assumptions.iter().map(|it| it.term).collect(),
                Command::CheckUsing { .. } => Vec::new(),
                Command::Exit => return Err(NO_CHECK.into()),
                Command::Assert(formula, _) => {
                    self.assertions.push(formula.term);
                    continue;
                }
                Command::SetOption(name, value) => {
                    let name = name.to_ascii_lowercase().replace('_', "-");
                    let value = value.and_then(|value| value.word()?.parse().ok());
                    if matches!(&*name, "global-declarations" | "global-decls")
                        && self.frames.len() == 1
                    {
                        self.keeps_declarations = value.unwrap_or(self.keeps_declarations);
                    }
                    continue;
                }
                Command::Push(levels) => {
                    self.push(levels);
                    continue;
                }
                Command::Pop(levels) => {
                    self.pop(levels).ok_or("the script pops more scopes than are open")?;
                    continue;
                }
                Command::ResetAssertions => {
                    self.close_all();
                    continue;
                }
                Command::Reset => {
                    self.keeps_declarations = false;
                    self.close_all();
                    self.names = no_names(self.dialect);
                    continue;
                }
                _ => continue,
            };
            self.checks += 1;
            if self.checks == query {
                let assertions = [&self.assertions[..], &assumptions].concat();
                let (functions, bridges) =
                    (self.names.functions(), self.names.bridges(&self.terms));
                return Ok(Problem { assertions, functions, bridges });
            }
        }
    }

    fn push(&mut self, levels: u64) {
        if levels > 0 {
            let (assertions, names) = (self.assertions.len(), self.names.scope());
            self.frames.push(Frame { levels, assertions, names, terms: self.terms.mark() });
        }
    }

    fn pop(&mut self, levels: u64) -> Option<()> {
        let (mut kept, mut closed) = (self.frames.len(), 0);
        while closed < levels {
            if kept == 1 {
                return None;
            }
            kept -= 1;
            closed += self.frames[kept].levels;
        }
        if let Some(&frame) = self.frames.get(kept) {
            self.frames.truncate(kept);
            self.return_to(frame);
            self.push(closed - levels);
        }
        Some(())
    }

    fn close_all(&mut self) {
        self.frames.truncate(1);
        self.return_to(self.frames[0]);
    }

    fn return_to(&mut self, frame: Frame) {
        self.assertions.truncate(frame.assertions);
        if !self.keeps_declarations {
            self.names.truncate(frame.names);
            self.terms.truncate(frame.terms);
        }
    }
}

fn no_names(dialect: Dialect) -> Checker {
    if dialect == Dialect::Z3 { Checker::with_sets_as_arrays() } else { Checker::default() }
}

/// The sort checker reads `define-bridge` by itself, but the store wants an owner for each operator.
struct Bridges;

impl Signature for Bridges {
    fn name(&self) -> &'static str {
        "bridges"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::BRIDGES)
    }

    fn evaluate(&self, _: &mut Terms, _: Op, _: SortId, _: &[TermId]) -> Evaluation {
        Evaluation::TooLarge
    }
}
