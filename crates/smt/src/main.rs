//! The `bough` command: reads an SMT-LIB script and writes the replies.

mod flags;
mod input;
mod options;
mod output;
mod panics;
mod session;
mod theories;
mod timer;
mod tuning;

use std::process::ExitCode;

use clap::Parser;

use crate::flags::Flags;
use crate::input::Input;
use crate::output::Output;
use crate::session::Session;

fn main() -> ExitCode {
    let flags = Flags::parse();
    let mut output = Output::new();
    if flags.help_options {
        output.reply(options::reference().trim_end());
        return ExitCode::SUCCESS;
    }
    let mut input = match Input::open(flags.file.as_deref()) {
        Ok(input) => input,
        Err(cause) => {
            output.error(&cause);
            return ExitCode::FAILURE;
        }
    };
    panics::capture_messages();
    let mut session = Session::new(flags.options(), output, input.is_file);
    let succeeded = input.run(&mut session);
    if flags.stats {
        session.report_statistics();
    }
    // The system takes the memory back at once; freeing it piece by piece can take as long as solving.
    std::mem::forget(session);
    if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
