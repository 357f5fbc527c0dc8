//! Breaks a long S-expression into indented lines.
//!
//! A list that fits the line stays on it. One that does not has each long item on a line of its own. Lists and
//! chains of `ite`, `let` or `store` do not step further in at each link, so the text stays linear in size.

use bough_syntax::{Reader, SExpr};

const WIDTH: usize = 100;
/// Deeper items are indented no further.
const MAX_INDENT: usize = 60;

enum Task<'a> {
    /// An expression, and the indentation of the line that it starts on.
    Write(&'a SExpr<'a>, usize),
    /// An item after the first, with the indentation that it gets on a new line, and whether it must start one.
    Item(&'a SExpr<'a>, usize, Placement),
    Close,
}

#[derive(Clone, Copy, PartialEq)]
enum Placement {
    /// On the same line, if it fits there whole.
    Beside,
    Below,
}

/// `text` as it would be laid out starting at column `indent`.
pub(super) fn lay_out(text: &str, indent: usize) -> String {
    if indent + text.len() <= WIDTH {
        return text.into();
    }
    let mut reader = Reader::new();
    reader.feed(text.as_bytes());
    let Some(Ok(form)) = reader.next_form() else { return text.into() };
    let mut page = Page { text: String::new(), column: indent };
    let mut tasks = vec![Task::Write(&form.expr, indent)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Close => page.write(")"),
            Task::Item(item, indent, placement) => {
                match placement == Placement::Beside && fits(item, page.column + 1) {
                    true => page.write(" "),
                    false => page.new_line(indent),
                }
                tasks.push(Task::Write(item, indent));
            }
            Task::Write(expr, indent) => match expr.list().and_then(<[_]>::split_first) {
                Some((head, items)) if !fits(expr, page.column) => {
                    page.write("(");
                    tasks.push(Task::Close);
                    tasks.extend(placed_items(head, items, indent).rev());
                    tasks.push(Task::Write(head, indent + 1));
                }
                _ => page.write(&expr.to_string()),
            },
        }
    }
    page.text
}

fn placed_items<'a>(
    head: &'a SExpr<'a>,
    items: &'a [SExpr<'a>],
    indent: usize,
) -> impl DoubleEndedIterator<Item = Task<'a>> {
    let is_link = move |item: &SExpr| {
        head.symbol().is_some()
            && item.list().and_then(|inner| inner.first()?.symbol()) == head.symbol()
    };
    let is_chain = items.iter().filter(|item| is_link(item)).count() == 1;
    // What comes before the first part that is a structure of its own stays beside the head.
    let header = match head.word() {
        Some("define-fun" | "define-fun-rec") => 3,
        _ if is_chain => items.len(),
        Some(_) => items.iter().take_while(|item| item.list().is_none()).count(),
        None => 0,
    };
    let step = if head.list().is_some() { 1 } else { 2 };
    items.iter().enumerate().map(move |(at, item)| match is_chain && is_link(item) {
        true => Task::Item(item, indent, Placement::Below),
        false => Task::Item(
            item,
            (indent + step).min(MAX_INDENT),
            if at < header { Placement::Beside } else { Placement::Below },
        ),
    })
}

/// Whether an expression ends within the line. It looks at no more than a line's worth.
fn fits(expr: &SExpr, column: usize) -> bool {
    let (mut end, mut stack) = (column, vec![expr]);
    while end <= WIDTH
        && let Some(expr) = stack.pop()
    {
        match expr.list() {
            Some(items) if items.len() > WIDTH => return false,
            Some(items) => {
                end += items.len().max(1) + 1;
                stack.extend(items);
            }
            None => end += expr.to_string().chars().count(),
        }
    }
    end <= WIDTH
}

struct Page {
    text: String,
    column: usize,
}

impl Page {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.chars().count();
    }

    fn new_line(&mut self, indent: usize) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', indent));
        self.column = indent;
    }
}

#[cfg(test)]
mod tests {
    use super::lay_out;

    #[test]
    fn layout_changes_only_blanks_and_stays_linear() {
        let list = (0..20_000).fold("nil".to_owned(), |rest, _| rest + ")").replacen(
            "nil",
            &("(cons |a  b| ".repeat(20_000) + "nil"),
            1,
        );
        let tree =
            (0..8).fold("leaf".to_owned(), |child, key| format!("(node {child} {key} {child})"));
        for value in [list, tree] {
            let text = format!("(define-fun x () T {value})");
            let laid_out = lay_out(&text, 2);
            assert!(laid_out.lines().count() > 30 && laid_out.len() < 2 * text.len());
            assert_eq!(laid_out.lines().map(str::trim_start).collect::<Vec<_>>().join(" "), text);
        }
    }
}
