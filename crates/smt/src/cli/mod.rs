//! The command line: reads SMT-LIB scripts and writes the replies.

mod batch;
mod checker;
mod decode;
mod decompress;
mod dialect;
mod flags;
mod foreign_flags;
mod foreign_options;
mod input;
mod interpreter;
mod interrupts;
mod jobs;
mod options;
mod output;
mod panics;
mod prompt;
mod reference;
mod run_limit;
mod status_line;
mod trace;

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use crate::Theories;
use crate::cli::flags::Flags;
use crate::cli::input::Input;
use crate::cli::interpreter::Interpreter;
use crate::cli::output::{Channel, Output};

pub use checker::check_command_line;

/// Runs the whole `bough` command on the arguments of the process, with these theories.
///
/// It is meant to be all of `main`: it sets the panic hook, handles Ctrl-C, may end the process, and for a
/// batch starts the same program again.
pub fn command_line(theories: &Theories) -> ExitCode {
    run(theories, &Flags::read()).unwrap_or_else(|cause| {
        Output::new().error(&cause);
        ExitCode::FAILURE
    })
}

fn run(theories: &Theories, flags: &Flags) -> Result<ExitCode, String> {
    if let Some(detail) = flags.trace {
        trace::start(detail);
    }
    if let Some(text) = reference::asked_for(flags) {
        Output::new().reply(text.trim_end());
        return Ok(ExitCode::SUCCESS);
    }
    if flags.is_batch() && !batch::is_worker() {
        return batch::run(flags);
    }
    if let Some(limit) = flags.run_limit() {
        run_limit::start(limit, flags.persona().dialect).map_err(|error| {
            format!("cannot start the thread that keeps the time limit: {error}")
        })?;
    }
    panics::capture_messages();
    let resolved = |path: &Path| path.canonicalize().ok();
    for path in flags.proof.iter().chain(&flags.model_dot) {
        if resolved(path).is_some_and(|it| Some(it) == flags.file().and_then(resolved)) {
            return Err(format!("{}: this is the script, and is not written over", path.display()));
        }
    }
    let create = |path: &Path| {
        File::create(path)
            .map_err(|error| format!("{}: cannot be written: {error}", path.display()))
    };
    let drawings =
        flags.model_dot.as_deref().map(create).transpose()?.map(|file| Channel::File(file.into()));
    let succeeded = match flags.file() {
        Some(file) if batch::is_worker() => batch::run_worker(theories, flags, file),
        Some(file) if flags.jobs > 1 && file.is_file() => {
            jobs::run(theories, flags, file, drawings)?
        }
        _ => run_script(theories, flags, drawings)?,
    };
    Ok(if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// One interpreter on a file, a pipe or a prompt.
fn run_script(
    theories: &Theories,
    flags: &Flags,
    drawings: Option<Channel>,
) -> Result<bool, String> {
    // The prompt sets a handler of its own, so this is asked first.
    let catches_interrupts = !interrupts::are_ignored();
    let is_typed =
        flags.file().is_none() && io::stdin().is_terminal() && io::stdout().is_terminal();
    let mut input =
        is_typed.then(Input::prompt).flatten().map_or_else(|| Input::open(flags.file()), Ok)?;
    let mut interpreter =
        Interpreter::new(theories, flags.options(), flags.persona(), Output::new(), input.is_file);
    interpreter.extras.drawings = drawings;
    if let Some(path) = &flags.proof {
        interpreter.write_proofs_to(path)?;
    }
    // A client on a pipe may share its terminal with us, and has its own use for it.
    interpreter.extras.status_line = (is_typed || input.is_file) && status_line::can_be_shown();
    if catches_interrupts {
        interpreter.catch_interrupts();
    }
    let succeeded = input.run(&mut interpreter);
    if flags.stats {
        interpreter.report_statistics();
    }
    // The system takes the memory back at once; freeing it piece by piece can take as long as solving.
    std::mem::forget(interpreter);
    Ok(succeeded)
}
