//! Turns the text of one command into an S-expression.
//!
//! Atoms are slices of the text and lists live in an arena, so nothing here has a destructor. The
//! items of the lists still open wait on one stack. Every token starts and ends at a character boundary.

use bumpalo::Bump;

use crate::check::is_command;
use crate::diagnostic::Fault;
use crate::sexpr::{AtomKind, SExpr};

/// The bytes of a simple symbol.
static SYMBOL_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric();
        byte += 1;
    }
    let punctuation = b"~!@$%^&*_-+=<>.?/";
    let mut index = 0;
    while index < punctuation.len() {
        table[punctuation[index] as usize] = true;
        index += 1;
    }
    table
};

/// The first S-expression of `text`, which is shorter than 4 GiB, or `None` if it is all blank.
pub(crate) fn parse<'a>(text: &'a str, arena: &'a Bump) -> Result<Option<SExpr<'a>>, Fault> {
    let bytes = text.as_bytes();
    let mut items: Vec<SExpr<'a>> = Vec::with_capacity(32);
    // For each open list, its offset and where its items start.
    let mut open: smallvec::SmallVec<[(u32, u32); 16]> = smallvec::SmallVec::new();
    let mut next = 0;
    while let Some(&byte) = bytes.get(next) {
        let at = next as u32;
        next += 1;
        let item = match byte {
            b' ' | b'\t' | b'\n' | b'\r' | 0x0C => continue,
            b'(' => {
                open.push((at, items.len() as u32));
                continue;
            }
            b')' => {
                let (at, first) =
                    open.pop().ok_or_else(|| Fault::new(at, "this `)` closes nothing"))?;
                let list = arena.alloc_slice_copy(&items[first as usize..]);
                items.truncate(first as usize);
                SExpr::List { at, items: list }
            }
            b';' => {
                next = run_end(bytes, next, |byte| !matches!(byte, b'\n' | b'\r'));
                continue;
            }
            _ if SYMBOL_BYTE[usize::from(byte)] => {
                next = symbol_end(bytes, next);
                let text = &text[at as usize..next];
                let kind =
                    if byte.is_ascii_digit() { number_kind(text, at)? } else { AtomKind::Symbol };
                SExpr::Atom { at, kind, text }
            }
            b':' | b'#' | b'"' | b'|' => {
                let (kind, content, end) = marked_atom(text, at)?;
                next = end;
                SExpr::Atom { at, kind, text: content }
            }
            _ => {
                next = at as usize + unusual_blank(text, at)?;
                continue;
            }
        };
        if open.is_empty() {
            return Ok(Some(item));
        }
        items.push(item);
    }
    match open.first() {
        None => Ok(None),
        Some(&(at, _)) => Err(unfinished(at, open.len(), &items)),
    }
}

/// The error for a command that lacks `missing` parentheses. If it has swallowed another command, they
/// belong before that.
#[cold]
fn unfinished(at: u32, missing: usize, items: &[SExpr<'_>]) -> Fault {
    let command = |item: &SExpr<'_>| {
        let name = item.list()?.first()?.word().filter(|name| is_command(name))?;
        Some(item.fault(format!(
            "{missing} `)` missing before this `{name}`: the command before it never ends"
        )))
    };
    items.iter().find_map(command).unwrap_or_else(|| {
        Fault::new(at, format!("the input ends inside this command: {missing} `)` missing"))
    })
}

fn run_end(bytes: &[u8], from: usize, belongs: impl Fn(u8) -> bool) -> usize {
    bytes[from..]
        .iter()
        .position(|&byte| !belongs(byte))
        .map_or(bytes.len(), |length| from + length)
}

fn symbol_end(bytes: &[u8], from: usize) -> usize {
    run_end(bytes, from, |byte| SYMBOL_BYTE[usize::from(byte)])
}

fn number_kind(token: &str, at: u32) -> Result<AtomKind, Fault> {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if digits(token) {
        Ok(AtomKind::Numeral)
    } else if token
        .split_once('.')
        .is_some_and(|(whole, fraction)| digits(whole) && digits(fraction))
    {
        Ok(AtomKind::Decimal)
    } else {
        let cause = format!("`{token}` is not a number, and a symbol cannot start with a digit");
        Err(Fault::new(at, cause))
    }
}

/// The kind, content and end of the keyword, bit string, string or quoted symbol at `at`.
fn marked_atom(text: &str, at: u32) -> Result<(AtomKind, &str, usize), Fault> {
    let (bytes, start) = (text.as_bytes(), at as usize);
    let closing =
        |from: usize, mark: u8, what: &str| match run_end(bytes, from, |byte| byte != mark) {
            end if end < bytes.len() => Ok(end),
            _ => Err(Fault::new(at, format!("the input ends inside this {what}"))),
        };
    match bytes[start] {
        b'|' => {
            let end = closing(start + 1, b'|', "quoted symbol")?;
            Ok((AtomKind::QuotedSymbol, &text[start + 1..end], end + 1))
        }
        b'"' => {
            let mut end = closing(start + 1, b'"', "string")?;
            while bytes.get(end + 1) == Some(&b'"') {
                end = closing(end + 2, b'"', "string")?;
            }
            Ok((AtomKind::String, &text[start + 1..end], end + 1))
        }
        b':' => match symbol_end(bytes, start + 1) {
            end if end == start + 1 => Err(Fault::new(at, "a keyword needs a name after `:`")),
            end => Ok((AtomKind::Keyword, &text[start + 1..end], end)),
        },
        _ => {
            let end = symbol_end(bytes, start + 1);
            let kind = match &bytes[start + 1..end] {
                [b'b', digits @ ..] if digits.iter().all(|digit| matches!(digit, b'0' | b'1')) => {
                    Some(AtomKind::Binary)
                }
                [b'x', digits @ ..] if digits.iter().all(u8::is_ascii_hexdigit) => {
                    Some(AtomKind::Hexadecimal)
                }
                _ => None,
            };
            match kind {
                Some(kind) if end > start + 2 => Ok((kind, &text[start + 2..end], end)),
                _ => Err(Fault::new(
                    at,
                    format!("`{}` is not a binary or hexadecimal literal", &text[start..end]),
                )),
            }
        }
    }
}

/// White space, and what editors and web pages leave unseen: marks, zero-width spaces and Ctrl-Z.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{1A}')
}

/// The length of the unusual blank at `at`. Any other character is an error.
#[cold]
fn unusual_blank(text: &str, at: u32) -> Result<usize, Fault> {
    let character = text[at as usize..].chars().next().unwrap_or_default();
    let hint = match character {
        _ if is_blank(character) => {
            return Ok(character.len_utf8());
        }
        // The second pair is how Windows-1252 has them.
        '\u{201C}'..='\u{201F}' | '\u{93}' | '\u{94}' => {
            "; a string takes straight quotes, not curly ones"
        }
        '\'' | '`' | '\u{2018}' | '\u{2019}' | '\u{91}' | '\u{92}' => {
            "; a string takes straight double quotes, and a symbol with this in it goes between bars"
        }
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{96}' => {
            "; this is a typographic dash, where a plain `-` is probably meant"
        }
        '\u{1B}' => "; this starts a terminal's colour code",
        ',' => "; arguments are separated by blanks",
        '[' | ']' | '{' | '}' => "; only round parentheses group",
        '\0' => "; this may be UTF-16 without its byte-order mark, or not text",
        _ if character.is_control() => "",
        _ => "; a symbol that has it must be written between bars",
    };
    Err(Fault::new(at, format!("unexpected character `{}`{hint}", character.escape_debug())))
}
