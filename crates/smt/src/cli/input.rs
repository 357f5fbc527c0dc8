//! Feeds a file or standard input to a interpreter, and decides what an error means for the run.
//!
//! A file was written without seeing our replies, so after a failed declaration or assertion its
//! later checks ask about a problem that we do not have: the run ends. A client or person on a pipe
//! sees the error and decides.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use bough_syntax::{Form, Reader};

use crate::cli::interpreter::{Flow, Interpreter};
use crate::cli::prompt::Prompt;
use crate::cli::{decode, panics};

/// Reads start small, since fresh memory is a large part of a short run, and double while they are filled.
const FIRST_CHUNK_BYTES: usize = 1 << 12;
const MAX_CHUNK_BYTES: usize = 1 << 16;

/// A source of commands.
pub struct Input {
    name: String,
    bytes: Box<dyn Read>,
    pub is_file: bool,
}

impl Input {
    /// Opens `path`; none or `-` is standard input.
    pub fn open(path: Option<&Path>) -> Result<Input, String> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            let text = decode::stream_text(Box::new(io::stdin().lock()));
            return Input::new("stdin".into(), text, stdin_is_file());
        };
        let name = path.display().to_string();
        let file =
            File::open(path).map_err(|error| format!("{name}: cannot be opened: {error}"))?;
        Input::new(name, decode::file_text(file), true)
    }

    /// Commands typed at a prompt, if the terminal allows one.
    pub fn prompt() -> Option<Input> {
        Some(Input { name: "stdin".into(), bytes: Box::new(Prompt::open()?), is_file: false })
    }

    fn new(name: String, text: io::Result<Box<dyn Read>>, is_file: bool) -> Result<Input, String> {
        let bytes = text.map_err(|error| format!("{name}: cannot be read: {error}"))?;
        Ok(Input { name, bytes, is_file })
    }

    /// Runs every command, and says whether all but the queries succeeded.
    pub fn run(&mut self, interpreter: &mut Interpreter) -> bool {
        self.run_with(interpreter, |_| {})
    }

    /// The same, with a call before each check.
    pub fn run_with(
        &mut self,
        interpreter: &mut Interpreter,
        mut before_check: impl FnMut(&mut Interpreter),
    ) -> bool {
        if let Err(cause) = interpreter.check_limits() {
            interpreter.output.error(cause);
            return false;
        }
        let (mut reader, mut chunk) = (Reader::new(), vec![0; FIRST_CHUNK_BYTES]);
        let (mut succeeded, mut finished) = (true, false);
        while !finished {
            match self.bytes.read(&mut chunk) {
                Ok(0) => {
                    reader.finish();
                    finished = true;
                }
                Ok(length) => {
                    reader.feed(&chunk[..length]);
                    chunk.resize(chunk.len().max(2 * length).min(MAX_CHUNK_BYTES), 0);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    interpreter.output.error(&format!("{}: cannot be read: {error}", self.name));
                    return false;
                }
            }
            while let Some(form) = reader.next_form() {
                let name = form.as_ref().map(command_name).unwrap_or_default();
                let is_query = is_query(name);
                if name.starts_with("check-sat") {
                    before_check(interpreter);
                }
                match panics::catch(|| interpreter.execute(&form?)) {
                    Ok(Ok(Flow::Continue)) => {}
                    Ok(Ok(Flow::Exit)) => return succeeded,
                    Ok(Err(diagnostic)) => {
                        interpreter.output.error_at(&self.name, &diagnostic);
                        succeeded &= is_query;
                    }
                    Err(message) => {
                        interpreter.abandon_after_panic(&message);
                        succeeded = false;
                    }
                }
                if let Some(failure) = interpreter.output.failure {
                    return succeeded && failure == ErrorKind::BrokenPipe;
                }
                if self.is_file && !succeeded {
                    return false;
                }
            }
        }
        succeeded
    }
}

fn command_name<'a>(form: &Form<'a>) -> &'a str {
    form.expr.list().and_then(|items| items.first()?.word()).unwrap_or_default()
}

/// Whether the command leaves the problem as it is, so that its failure spoils no later answer.
fn is_query(name: &str) -> bool {
    name.starts_with("get-")
        || matches!(name, "echo" | "eval" | "simplify" | "set-info" | "set-option")
}

#[cfg(unix)]
fn stdin_is_file() -> bool {
    use std::os::fd::AsFd;
    let metadata = io::stdin()
        .as_fd()
        .try_clone_to_owned()
        .and_then(|descriptor| File::from(descriptor).metadata());
    metadata.is_ok_and(|metadata| metadata.is_file())
}

/// The standard library takes a pipe for a file there, so the system is asked for the handle's type.
#[cfg(windows)]
fn stdin_is_file() -> bool {
    winapi_util::file::typ(winapi_util::HandleRef::stdin()).is_ok_and(|kind| kind.is_disk())
}

#[cfg(not(any(unix, windows)))]
fn stdin_is_file() -> bool {
    false
}
