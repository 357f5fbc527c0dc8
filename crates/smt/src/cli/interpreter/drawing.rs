//! Draws a model's constants for Graphviz.
//!
//! A constructor is a box with its plain fields inside, and an arrow for each field that is a structure. A model
//! is drawn as trees while those are small, and otherwise with equal parts shared, as far as a picture can go.

use std::collections::VecDeque;
use std::fmt::Write;

use bough_combine::Model;
use bough_term::{Op, TermId, Terms};
use rustc_hash::FxHashMap;

use super::Interpreter;
use super::problem::Problem;

const MAX_TREE_NODES: usize = 150;
const MAX_SHARED_NODES: usize = 500;
const MAX_LABEL_CHARS: usize = 60;

impl Interpreter {
    /// Adds the model to the file of drawings, if there is one. A failure does not change the answer.
    pub(super) fn draw_model(&mut self) {
        let Some(channel) = self.extras.drawings.clone() else { return };
        let graph = self.limited(Problem::model_graph).ok().flatten();
        let written = graph.ok_or("a value cannot be computed".to_owned()).and_then(|graph| {
            self.output.write(&channel, &graph).map_err(|error| error.to_string())
        });
        if let Err(cause) = written {
            self.output.note(&format!("bough: the model was not drawn: {cause}"));
        }
    }
}

impl Problem {
    fn model_graph(&mut self) -> Option<String> {
        let mut constants = self.checker.declared_functions(&self.terms);
        constants.retain(|&function| self.terms.function(function).domain.is_empty());
        let (model, terms) = self.model().ok()?;
        let mut roots = Vec::new();
        for function in constants {
            let constant = terms.apply(function, &[]);
            let name = terms.function(function).name.to_string();
            roots.push((name, model.evaluate(terms, constant).ok()?));
        }
        let (trees, is_whole) = draw(terms, model, &roots, false);
        Some(if is_whole { trees } else { draw(terms, model, &roots, true).0 })
    }
}

fn is_structure(terms: &Terms, value: TermId) -> bool {
    matches!(terms.op(value), Op::Construct(_))
        && (!terms.args(value).is_empty() || terms.is_recursive_sort(terms.sort(value)))
}

/// The graph, breadth first, and whether all of it was drawn.
fn draw(
    terms: &mut Terms,
    model: &Model,
    roots: &[(String, TermId)],
    shares: bool,
) -> (String, bool) {
    let mut graph = String::from(
        "digraph model {\n  ordering=out;\n  node [shape=box, style=rounded, fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=10];\n",
    );
    let plain = |terms: &mut Terms, name: &str, value| {
        let text = model.text(terms, value).unwrap_or_else(|size| size);
        format!("{} = {}", escape(name), escape(&text))
    };
    // Each value that is still to be drawn, with the node and the label of the arrow to it.
    let (mut queue, mut others) = (VecDeque::new(), Vec::new());
    for (at, (name, value)) in roots.iter().enumerate() {
        if is_structure(terms, *value) {
            let _ = writeln!(
                graph,
                "  c{at} [shape=plaintext, fontname=\"Helvetica-Bold\", label=\"{}\"];",
                escape(name)
            );
            queue.push_back((format!("c{at}"), String::new(), *value));
        } else if others.len() < MAX_SHARED_NODES {
            others.push(plain(terms, name, *value) + "\\l");
        }
    }
    let limit = if shares { MAX_SHARED_NODES } else { MAX_TREE_NODES };
    let (mut drawn, mut count) = (FxHashMap::default(), 0);
    while let Some((parent, selector, value)) = queue.pop_front() {
        let node = if shares { drawn.get(&value).copied().unwrap_or(count) } else { count };
        let _ = writeln!(graph, "  {parent} -> n{node} [label=\"{selector}\"];");
        let Op::Construct(constructor) = terms.op(value) else { continue };
        if node < count {
            continue;
        }
        count += 1;
        if node >= limit {
            let _ = writeln!(graph, "  n{node} [shape=plaintext, label=\"...\"];");
            continue;
        }
        let (constructor, fields) = (terms.constructor(constructor).clone(), terms.arg_list(value));
        let mut label = escape(&constructor.name);
        for (field, &part) in constructor.fields.iter().zip(&fields) {
            match is_structure(terms, part) {
                true => {
                    queue.push_back((format!("n{node}"), format!(" {}", escape(&field.name)), part))
                }
                false => label.extend(["\\n", &plain(terms, &field.name, part)]),
            }
        }
        let shape = if fields.is_empty() {
            "shape=plaintext, fontcolor=gray40, width=0, height=0, "
        } else {
            ""
        };
        let _ = writeln!(graph, "  n{node} [{shape}label=\"{label}\"];");
        // A leaf is drawn again at each place: one with every arrow would tie the picture in a knot.
        if !fields.is_empty() {
            drawn.insert(value, node);
        }
    }
    if !others.is_empty() {
        let _ =
            writeln!(graph, "  others [shape=note, style=solid, label=\"{}\"];", others.concat());
    }
    (graph + "}", count <= limit)
}

/// Text for a quoted label, in which Graphviz reads backslash escapes and HTML entities.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for (at, letter) in text.chars().enumerate() {
        match letter {
            _ if at == MAX_LABEL_CHARS => return escaped + "...",
            '"' | '\\' => escaped.extend(['\\', letter]),
            '&' => escaped.push_str("&amp;"),
            _ if letter.is_control() => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}
