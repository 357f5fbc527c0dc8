//! Errors and where they are.
//!
//! While a command is processed an error is a [`Fault`]: a byte offset into the command's text.
//! Lines and columns are worked out only when it is reported. LF, CRLF and CR each end a line.

use std::fmt;

use crate::SExpr;

/// Characters of the source line shown on each side of an error.
const EXCERPT_RADIUS: usize = 60;

/// A place in the input. Both numbers start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line.
    pub line: u64,
    /// The column.
    pub column: u64,
}

/// An error in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Where it is.
    pub position: Position,
    /// What is wrong.
    pub cause: String,
    /// The source line around the error, shortened if it is long.
    pub excerpt: String,
    /// How many characters of `excerpt` precede the error.
    pub caret: usize,
}

/// An error at a byte offset of the current command.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub at: u32,
    pub cause: String,
    /// Whether a later declaration could put it right.
    pub is_unknown_name: bool,
}

/// The text of one command and where it starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source<'a> {
    pub text: &'a str,
    pub start: Position,
}

/// Up to this many bytes, one plain pass beats several with vector instructions.
const SHORT_TEXT: usize = 64;

impl Default for Position {
    fn default() -> Position {
        Position { line: 1, column: 1 }
    }
}

impl Position {
    /// The position after `bytes`. `follows_cr` says that the byte before them was a CR.
    pub(crate) fn after(self, bytes: &[u8], follows_cr: bool) -> Position {
        let bytes = if follows_cr { bytes.strip_prefix(b"\n").unwrap_or(bytes) } else { bytes };
        if bytes.len() <= SHORT_TEXT
            && let Some(position) = self.after_plain(bytes)
        {
            return position;
        }
        let mut breaks = count(bytes, |byte| byte == b'\n');
        if bytes.contains(&b'\r') {
            breaks +=
                bytes.windows(2).filter(|pair| pair[0] == b'\r' && pair[1] != b'\n').count() as u64;
            breaks += u64::from(bytes.ends_with(b"\r"));
        }
        let starts_character = |byte: u8| byte & 0xC0 != 0x80;
        if breaks == 0 {
            return Position { column: self.column + count(bytes, starts_character), ..self };
        }
        let last_line =
            bytes.rsplit(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
        Position { line: self.line + breaks, column: 1 + count(last_line, starts_character) }
    }

    /// The same in one pass, for ASCII without a CR.
    fn after_plain(mut self, bytes: &[u8]) -> Option<Position> {
        let mut line_start = None;
        for (index, &byte) in bytes.iter().enumerate() {
            match byte {
                b' '..=b'~' | b'\t' => {}
                b'\n' => (self.line, line_start) = (self.line + 1, Some(index)),
                _ => return None,
            }
        }
        let length = bytes.len() as u64;
        self.column = line_start.map_or(self.column + length, |index| length - index as u64);
        Some(self)
    }
}

/// Counts in byte-wide sums, which the compiler turns into vector instructions.
fn count(bytes: &[u8], wanted: impl Fn(u8) -> bool) -> u64 {
    let in_chunk = |chunk: &[u8]| {
        chunk.iter().fold(0u8, |sum, &byte| sum.wrapping_add(u8::from(wanted(byte))))
    };
    bytes.chunks(224).map(|chunk| u64::from(in_chunk(chunk))).sum()
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.position.line, self.position.column, self.cause)
    }
}

impl std::error::Error for Diagnostic {}

impl Fault {
    #[cold]
    pub fn new(at: u32, cause: impl Into<String>) -> Fault {
        Fault { at, cause: cause.into(), is_unknown_name: false }
    }
}

impl SExpr<'_> {
    /// An error at this expression.
    pub(crate) fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::new(self.at(), cause)
    }
}

impl Source<'_> {
    /// Gives `fault` its line, column and excerpt.
    pub fn locate(&self, fault: Fault) -> Diagnostic {
        let (before, after) =
            self.text.split_at_checked(fault.at as usize).unwrap_or(("", self.text));
        let on_line = |c: &char| !matches!(c, '\n' | '\r');
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let lead: Vec<char> =
            before.chars().rev().take_while(on_line).take(EXCERPT_RADIUS).collect();
        let rest = after.chars().take_while(on_line).take(EXCERPT_RADIUS);
        Diagnostic {
            position: self.start.after(before.as_bytes(), false),
            cause: fault.cause,
            caret: lead.len(),
            excerpt: lead.into_iter().rev().chain(rest).map(printable).collect(),
        }
    }
}
