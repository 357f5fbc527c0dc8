//! The process that solves one file of a batch, and how it is started.

use std::env;
use std::io;
use std::path::Path;
use std::process::{self, Command, Stdio};
use std::sync::mpsc::channel;
use std::time::Instant;

use super::outcome::{Outcome, Record, check_object};
use crate::Theories;
use crate::cli::flags::Flags;
use crate::cli::input::Input;
use crate::cli::interpreter::Interpreter;
use crate::cli::output::{Channel, Message, Output, Relay};

/// Set for a worker. It is no part of the supported interface.
const WORKER_VARIABLE: &str = "BOUGH_BATCH_WORKER";

pub fn is_worker() -> bool {
    env::var_os(WORKER_VARIABLE).is_some()
}

/// Runs a worker on a file, to its end.
pub fn launch(flags: &Flags, file: &Path) -> Record {
    let started = Instant::now();
    let ended: io::Result<process::Output> = env::current_exe().and_then(|program| {
        let mut command = Command::new(program);
        command.env(WORKER_VARIABLE, "1").args(&flags.forwarded).arg("--").arg(file);
        command.stdin(Stdio::null()).stderr(Stdio::inherit()).output()
    });
    let seconds = started.elapsed();
    let (outcome, replies) = match ended {
        Ok(ended) => match Record::from_json(&ended.stdout) {
            Some(record) => return Record { seconds: seconds.as_secs_f64(), ..record },
            None if flags.run_limit().is_some_and(|limit| seconds >= limit) => {
                (Outcome::Unknown, "timeout".into())
            }
            None => (Outcome::Crash, format!("the process ended with {}", ended.status)),
        },
        Err(error) => (Outcome::Error, format!("no process could be started: {error}")),
    };
    Record {
        file: file.display().to_string(),
        outcome,
        seconds: seconds.as_secs_f64(),
        checks: Vec::new(),
        replies,
    }
}

/// Solves the file, and writes its record.
pub fn run_worker(theories: &Theories, flags: &Flags, file: &Path) -> bool {
    let (sender, receiver) = channel();
    let output = Output { relay: Some(Relay { sender, span: Some(0) }), ..Output::new() };
    let mut interpreter =
        Interpreter::new(theories, flags.options(), flags.persona(), output, true);
    interpreter.extras.verdicts = Some(Vec::new());
    let succeeded = match Input::open(Some(file)) {
        Ok(mut input) => input.run(&mut interpreter),
        Err(cause) => {
            interpreter.output.error(&cause);
            false
        }
    };
    if flags.stats {
        interpreter.report_statistics();
    }
    let mut replies = String::new();
    for (_, message) in receiver.try_iter() {
        match message {
            Message::Line(Channel::Stdout, text) => replies.extend([&text, "\n"]),
            // The record has the reasons for `unknown`, which a terminal would get unasked.
            Message::Line(Channel::Stderr, _) if !flags.wants_notes() => {}
            Message::Line(channel, text) => _ = channel.write_line(&text),
            Message::Next | Message::End(_) => {}
        }
    }
    let verdicts = interpreter.extras.verdicts.take().unwrap_or_default();
    let record = Record {
        file: file.display().to_string(),
        outcome: Outcome::of(&verdicts, succeeded),
        seconds: 0.0,
        checks: verdicts.iter().map(check_object).collect(),
        replies,
    };
    std::mem::forget(interpreter);
    Channel::Stdout.write_line(&record.json()).is_ok()
}
