//! Characters, and string literals with the escapes of SMT-LIB 2.6.

use bough_term::{Op, TermId, Terms, TheoryId};

use crate::operator::{Kind, SequenceTerms};
use crate::runs::{CHARACTER_CODE, Runs};

/// The number of characters.
pub const ALPHABET: u32 = 0x30000;

/// The character with this code point.
pub fn character(terms: &mut Terms, code: u32) -> TermId {
    let sort = terms.seq_sort(Kind::Character, &[]);
    terms.mk(Op::TheoryValue(TheoryId::SEQUENCES.symbol(CHARACTER_CODE, code)), sort, &[])
}

/// The code point of a character.
pub fn code_of(terms: &Terms, character: TermId) -> u32 {
    if let Op::TheoryValue(symbol) = terms.op(character) { symbol.index } else { 0 }
}

/// All characters, the readable ones first.
pub fn alphabet() -> impl Iterator<Item = u32> {
    [97..123, 65..91, 48..58, 33..48, 58..65, 91..97, 123..ALPHABET, 0..33].into_iter().flatten()
}

/// The character that an escape at the start of `text` stands for, and the text after it.
fn escape(text: &str) -> Option<(u32, &str)> {
    let body = text.strip_prefix("\\u")?;
    let (digits, rest) = match body.strip_prefix('{') {
        Some(inside) => {
            let end = inside.bytes().take(6).position(|byte| byte == b'}')?;
            (&inside[..end], &inside[end + 1..])
        }
        None => body.split_at_checked(4)?,
    };
    let code = u32::from_str_radix(digits, 16).ok()?;
    (code < ALPHABET && !digits.starts_with('+')).then_some((code, rest))
}

/// The characters of a literal. A backslash that starts no escape stands for itself.
pub fn read(terms: &mut Terms, mut text: &str) -> Result<Runs, String> {
    let mut letters = Vec::new();
    while let Some(first) = text.chars().next() {
        if !first.is_ascii() {
            return Err(format!(
                "a string literal has only ASCII characters; write `{first}` as \\u{{{:x}}}",
                u32::from(first)
            ));
        }
        let (code, rest) = escape(text).unwrap_or((first.into(), &text[1..]));
        letters.push(character(terms, code));
        text = rest;
    }
    Ok(Runs::of(letters))
}

/// A literal that reads back as these characters.
pub fn write(terms: &Terms, string: &Runs) -> String {
    let mut text = String::from('"');
    for code in string.elements().map(|character| code_of(terms, character)) {
        match u8::try_from(code) {
            Ok(b'"') => text.push_str("\"\""),
            Ok(byte @ b' '..=b'~') if byte != b'\\' => text.push(byte.into()),
            _ => text += &format!("\\u{{{code:x}}}"),
        }
    }
    text + "\""
}
