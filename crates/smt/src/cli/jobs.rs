//! Answers the checks of one file in parallel, as RADA does its obligations (Pham and Whalen).
//!
//! The script is cut into spans, each a check with all that follows it until the next. Every job reads the whole
//! file and keeps its own assertion stack, so no analysis of what depends on what is needed. The first to reach a
//! span claims it, and the others pass through in silence. One thread writes the spans' replies in order.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, channel};
use std::thread;

use crate::Theories;
use crate::cli::flags::Flags;
use crate::cli::input::Input;
use crate::cli::interpreter::Interpreter;
use crate::cli::output::{Channel, Message, Output, Relay};

/// As much as the main thread usually has.
const STACK_BYTES: usize = 8 << 20;

/// Says whether all commands but the queries succeeded. Jobs that are still at work end with the process.
pub fn run(
    theories: &Theories,
    flags: &Flags,
    file: &Path,
    drawings: Option<Channel>,
) -> Result<bool, String> {
    let (sender, receiver) = channel();
    let last_claimed = Arc::new(AtomicU64::new(0));
    for job in 0..flags.jobs {
        let relay = Relay { sender: sender.clone(), span: (job == 0).then_some(0) };
        let (theories, options, persona) = (theories.clone(), flags.options(), flags.persona());
        let (file, drawings, last_claimed) =
            (file.to_owned(), drawings.clone(), Arc::clone(&last_claimed));
        let work = move || {
            let output = Output { relay: Some(relay), ..Output::new() };
            let mut interpreter = Interpreter::new(&theories, options, persona, output, true);
            interpreter.extras.drawings = drawings;
            work(&mut interpreter, &file, &last_claimed);
            std::mem::forget(interpreter);
        };
        match thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
            Err(error) if job == 0 => return Err(format!("cannot start a job: {error}")),
            Err(_) => break,
            Ok(_) => {}
        }
    }
    drop(sender);
    write_in_order(&receiver)
}

fn work(interpreter: &mut Interpreter, file: &Path, last_claimed: &AtomicU64) {
    let mut span = 0;
    let claim_next = |interpreter: &mut Interpreter| {
        span += 1;
        let is_ours = last_claimed.compare_exchange(span - 1, span, Relaxed, Relaxed).is_ok();
        if let Some(relay) = &mut interpreter.output.relay {
            let _ = relay.send(Message::Next);
            relay.span = is_ours.then_some(span);
        }
    };
    let succeeded = match Input::open(Some(file)) {
        Ok(mut input) => input.run_with(interpreter, claim_next),
        Err(cause) => {
            interpreter.output.error(&cause);
            false
        }
    };
    if let Some(relay) = interpreter.output.relay.take() {
        let _ = relay.send(Message::End(succeeded));
    }
}

fn write_in_order(receiver: &Receiver<(u64, Message)>) -> Result<bool, String> {
    let (mut current, mut waiting) = (0, BTreeMap::<u64, Vec<Message>>::new());
    for (span, message) in receiver {
        waiting.entry(span).or_default().push(message);
        while let Some(messages) = waiting.remove(&current) {
            for message in messages {
                match message {
                    Message::Line(channel, text) => match channel.write_line(&text) {
                        Err(_) if matches!(channel, Channel::Stderr) => {}
                        Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(true),
                        Err(error) => {
                            Output::new().note(&format!("bough: cannot write a reply: {error}"));
                            return Ok(false);
                        }
                        Ok(()) => {}
                    },
                    Message::Next => current += 1,
                    Message::End(succeeded) => return Ok(succeeded),
                }
            }
        }
    }
    Err("internal error, please report it: a job ended without its replies".into())
}
