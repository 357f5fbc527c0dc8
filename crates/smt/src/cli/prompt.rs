//! The prompt on a terminal. An entry goes on over lines until its parentheses close, and is edited and
//! recalled as a whole.
//!
//! Several entries may arrive in one read. The editor keeps the rest for the next entry only if this one is accepted, so
//! Ctrl-C accepts the entry too, and marks it to be dropped.

use std::env;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bough_syntax::Reader;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{
    Cmd, ConditionalEventHandler, Editor, Event, EventContext, EventHandler, Helper, KeyCode,
    KeyEvent, Modifiers, RepeatCount, completion, highlight, hint,
};

use crate::cli::output::Output;

/// What a person types, as a stream of bytes.
pub struct Prompt {
    editor: Editor<WholeCommands, FileHistory>,
    history: Option<PathBuf>,
    entry: Cursor<String>,
    /// Whether Ctrl-C ended the entry.
    is_dropped: Arc<AtomicBool>,
}

/// What Ctrl-C does.
struct DropEntry(Arc<AtomicBool>);

impl ConditionalEventHandler for DropEntry {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        self.0.store(true, Relaxed);
        Some(Cmd::AcceptLine)
    }
}

struct WholeCommands;

impl Validator for WholeCommands {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let mut reader = Reader::new();
        reader.feed(context.input().as_bytes());
        reader.feed(b"\n");
        while reader.next_form().is_some() {}
        Ok(if reader.is_inside_command() {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl completion::Completer for WholeCommands {
    type Candidate = String;
}

impl hint::Hinter for WholeCommands {
    type Hint = String;
}

impl highlight::Highlighter for WholeCommands {}

impl Helper for WholeCommands {}

impl Prompt {
    pub fn open() -> Option<Prompt> {
        let mut editor = Editor::new().ok()?;
        editor.set_helper(Some(WholeCommands));
        let is_dropped = Arc::new(AtomicBool::new(false));
        let drop_entry = EventHandler::Conditional(Box::new(DropEntry(Arc::clone(&is_dropped))));
        editor.bind_sequence(KeyEvent::ctrl('C'), drop_entry);
        // A tab is a blank between tokens, or part of a string. There is nothing to complete.
        editor.bind_sequence(KeyEvent(KeyCode::Tab, Modifiers::NONE), Cmd::Insert(1, "\t".into()));
        let history = match env::var_os("BOUGH_HISTORY") {
            Some(path) => (!path.is_empty()).then(|| path.into()),
            None => env::home_dir().map(|home| home.join(".bough_history")),
        };
        // A history that cannot be read or written is no reason to stop.
        if let Some(path) = &history {
            let _ = editor.load_history(path);
        }
        Output::new().note(concat!(
            "Bough ",
            env!("CARGO_PKG_VERSION"),
            ". Type SMT-LIB commands; Ctrl-D or (exit) leaves."
        ));
        Some(Prompt { editor, history, entry: Cursor::default(), is_dropped })
    }
}

impl Read for Prompt {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.entry.position() == self.entry.get_ref().len() as u64 {
            match self.editor.readline("bough> ") {
                Ok(_) if self.is_dropped.swap(false, Relaxed) => {}
                Ok(entry) => {
                    let _ = self.editor.add_history_entry(&entry);
                    if let Some(path) = &self.history {
                        let _ = self.editor.append_history(path);
                    }
                    self.entry = Cursor::new(entry + "\n");
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(0),
                Err(error) => return Err(io::Error::other(error)),
            }
        }
        self.entry.read(buffer)
    }
}
