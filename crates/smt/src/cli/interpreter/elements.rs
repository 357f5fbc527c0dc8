//! z3's spelling of the elements of uninterpreted sorts. Its clients cannot read `(as @U_0 U)`.

use std::collections::BTreeSet;

use bough_term::quote_symbol;

/// The text with each element as a constant such as `U!val!0`, and the declarations of those.
pub(super) fn name_elements(text: &str) -> (String, BTreeSet<String>) {
    let (mut named, mut declarations) = (String::with_capacity(text.len()), BTreeSet::new());
    let mut copied = 0;
    // Where the open element starts, and how many parentheses are open inside it.
    let mut element: Option<(usize, usize)> = None;
    let mut closer = None;
    for (at, byte) in text.bytes().enumerate() {
        match (byte, &mut element) {
            _ if closer.is_some() => closer = closer.filter(|&closer| closer != byte),
            (b'"' | b'|', _) => closer = Some(byte),
            (b'(', None) if text[at..].starts_with("(as @") => element = Some((at, 0)),
            (b'(', Some((_, depth))) => *depth += 1,
            (b')', Some((_, depth @ 1..))) => *depth -= 1,
            (b')', &mut Some((start, _))) => {
                let parts = text[start + "(as ".len()..at].split_once(' ');
                if let Some((label, sort)) = parts
                    && let Some((_, number)) = label.rsplit_once('_')
                {
                    let name = format!("{}!val!{number}", sort.replace('|', ""));
                    named.extend([&text[copied..start], &quote_symbol(&name)]);
                    declarations.insert(format!("(declare-fun {} () {sort})", quote_symbol(&name)));
                    copied = at + 1;
                }
                element = None;
            }
            _ => {}
        }
    }
    (named + &text[copied..], declarations)
}
