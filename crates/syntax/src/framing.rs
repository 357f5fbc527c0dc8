//! Finds where each command starts and ends in a stream of bytes.
//!
//! The scan can stop at any byte and resume when more arrive, so every byte is looked at once and
//! none is needed past a command's closing parenthesis. It knows only parentheses, comments, strings
//! and quoted symbols: a command with a bad token is still framed, and the next one is unharmed.

/// What the scan is in the middle of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mode {
    #[default]
    Code,
    Comment,
    /// A doubled quote closes one string and opens another, which frames the same.
    String,
    QuotedSymbol,
    /// Text outside any parentheses.
    Stray,
}

/// The state of the scan.
#[derive(Debug, Default)]
pub(crate) struct Framer {
    pub mode: Mode,
    /// Parentheses open.
    pub depth: usize,
    /// Bytes of the current command scanned so far.
    scanned: usize,
}

/// The bytes that matter inside a command.
static STRUCTURAL: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, b';' | b'"' | b'|');
        byte += 1;
    }
    table
};

impl Framer {
    /// How many bytes at the front of `input` are blanks and comments between commands.
    pub fn skip_blanks(&mut self, input: &[u8]) -> usize {
        if self.scanned > 0 {
            return 0;
        }
        for (index, &byte) in input.iter().enumerate() {
            match byte {
                b'\n' | b'\r' => self.mode = Mode::Code,
                b';' => self.mode = Mode::Comment,
                _ if self.mode == Mode::Comment || byte.is_ascii_whitespace() => {}
                _ => return index,
            }
        }
        input.len()
    }

    /// The length of the command that `input` starts with, once all of it is there.
    pub fn command_length(&mut self, input: &[u8]) -> Option<usize> {
        if self.scanned == 0 {
            match *input.first()? {
                b'(' => self.depth = 1,
                b')' => return Some(1),
                _ => self.mode = Mode::Stray,
            }
            self.scanned = 1;
        }
        let end = self.scan(input);
        match end {
            Some(_) => *self = Framer::default(),
            None => self.scanned = input.len(),
        }
        end
    }

    fn scan(&mut self, input: &[u8]) -> Option<usize> {
        let mut next = self.scanned;
        loop {
            let mut rest = input[next..].iter();
            let closer = match self.mode {
                Mode::Code => {
                    next += self.scan_code(rest.as_slice())? + 1;
                    self.mode = match input[next - 1] {
                        b';' => Mode::Comment,
                        b'"' => Mode::String,
                        b'|' => Mode::QuotedSymbol,
                        _ => return Some(next),
                    };
                    continue;
                }
                Mode::Stray => {
                    return Some(
                        next + rest.position(|byte| matches!(byte, b'(' | b';' | b'\n' | b'\r'))?,
                    );
                }
                Mode::Comment => rest.position(|byte| matches!(byte, b'\n' | b'\r')),
                Mode::String => rest.position(|&byte| byte == b'"'),
                Mode::QuotedSymbol => rest.position(|&byte| byte == b'|'),
            };
            next += closer? + 1;
            self.mode = Mode::Code;
        }
    }

    /// The index of the byte that closes the command or starts a comment, string or quoted symbol.
    fn scan_code(&mut self, input: &[u8]) -> Option<usize> {
        let mut depth = self.depth;
        // Parentheses are counted without a branch: they come too irregularly to predict.
        let stop = input.iter().position(|&byte| {
            depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
            depth == 0 || STRUCTURAL[usize::from(byte)]
        });
        self.depth = depth;
        stop
    }
}
