//! The streaming reader: bytes in, one S-expression a command out.
//!
//! `buffer[consumed..]` is the input not yet handed out, and `position` is where it starts. The arena
//! holds only the latest command, so memory follows the largest command and not the whole input.

use bumpalo::Bump;

use crate::diagnostic::{Diagnostic, Fault, Position, Source};
use crate::framing::Framer;
use crate::lexer;
use crate::sexpr::SExpr;

/// Half of what an offset can hold, because decoding Latin-1 can double the length.
const MAX_COMMAND_BYTES: usize = (u32::MAX / 2) as usize;

/// Splits a stream of bytes into S-expressions.
///
/// ```
/// let mut reader = bough_syntax::Reader::new();
/// reader.feed(b"(push 1) (check-");
/// assert_eq!(reader.next_form().unwrap().unwrap().expr.to_string(), "(push 1)");
/// assert!(reader.next_form().is_none());
/// reader.feed(b"sat)");
/// assert_eq!(reader.next_form().unwrap().unwrap().expr.to_string(), "(check-sat)");
/// ```
#[derive(Default)]
pub struct Reader {
    buffer: Vec<u8>,
    consumed: usize,
    position: Position,
    follows_cr: bool,
    finished: bool,
    framer: Framer,
    arena: Bump,
}

/// One top-level S-expression with the text it came from.
#[derive(Clone, Copy, Debug)]
pub struct Form<'a> {
    /// The S-expression.
    pub expr: SExpr<'a>,
    pub(crate) source: Source<'a>,
}

impl Form<'_> {
    /// An error at `part`, which belongs to this form.
    pub fn error(&self, part: &SExpr<'_>, cause: impl Into<String>) -> Diagnostic {
        self.source.locate(part.fault(cause))
    }
}

impl Reader {
    /// A reader at line 1 with no input yet.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Adds input. It may be cut anywhere.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.buffer.drain(..self.consumed);
        self.consumed = 0;
        self.buffer.extend_from_slice(bytes);
    }

    /// Says that no more input will come, which makes an unfinished command an error.
    pub fn finish(&mut self) {
        self.finished = true;
    }

    /// Whether the input so far ends inside a command. Asked after `next_form` has given `None`.
    pub fn is_inside_command(&self) -> bool {
        self.consumed < self.buffer.len()
    }

    /// The next complete S-expression, or `None` if the input so far holds no more.
    /// After an error, reading goes on with the command that follows.
    pub fn next_form(&mut self) -> Option<Result<Form<'_>, Diagnostic>> {
        let (length, start) = loop {
            let blanks = self.framer.skip_blanks(&self.buffer[self.consumed..]);
            self.consume(blanks);
            let rest = &self.buffer[self.consumed..];
            let length = match self.framer.command_length(rest) {
                Some(length) => length,
                None if self.finished && !rest.is_empty() => {
                    self.framer = Framer::default();
                    rest.len()
                }
                None => return None,
            };
            let (start, blank) = (self.position, rest[0] != b'(' && is_blank(&rest[..length]));
            let marks = u64::from(rest.starts_with("\u{FEFF}".as_bytes()));
            self.consume(length);
            self.position.column -= marks.min(self.position.column - 1);
            if !blank {
                break (length, start);
            }
        };
        if length > MAX_COMMAND_BYTES {
            return Some(Err(Source { text: "", start }
                .locate(Fault::new(0, "this command is longer than 2 GiB"))));
        }
        self.arena.reset();
        let bytes = &self.buffer[self.consumed - length..self.consumed];
        let text = str::from_utf8(bytes)
            .unwrap_or_else(|_| self.arena.alloc_str(&decode_as_latin1(bytes)));
        Some(Source { text, start }.parse(&self.arena))
    }

    fn consume(&mut self, length: usize) {
        let bytes = &self.buffer[self.consumed..self.consumed + length];
        if let Some(&last) = bytes.last() {
            self.position = self.position.after(bytes, self.follows_cr);
            self.follows_cr = last == b'\r';
            self.consumed += length;
        }
    }
}

impl<'a> Source<'a> {
    /// The S-expression that this text starts with.
    pub(crate) fn parse(self, arena: &'a Bump) -> Result<Form<'a>, Diagnostic> {
        match lexer::parse(self.text, arena) {
            Ok(Some(expr)) => Ok(Form { expr, source: self }),
            Ok(None) => Err(self.locate(Fault::new(0, "expected a command"))),
            Err(fault) => Err(self.locate(fault)),
        }
    }
}

fn is_blank(bytes: &[u8]) -> bool {
    decode_as_latin1(bytes).chars().all(lexer::is_blank)
}

/// Keeps what is valid UTF-8 and reads the other bytes as Latin-1, so that distinct names stay distinct.
fn decode_as_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}
