//! The command `bough-check`. All that it does itself is to read the two files and print the verdict.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bough_check::Dialect;
use clap::Parser;

use super::decode;

/// Checks a proof that Bough has written, against the script that it is for
#[derive(Parser)]
#[command(name = "bough-check", version, after_help = STATUSES)]
struct Flags {
    /// The SMT-LIB script
    script: PathBuf,
    /// What `bough --proof` wrote for it, or a reply to get-proof
    proof: PathBuf,
    /// Read (Set T) as (Array T Bool), as Bough does in its z3 dialect
    #[arg(long)]
    z3: bool,
}

const STATUSES: &str =
    "Exit status: 0 valid, 3 valid with trusted steps, 1 invalid, 2 a file cannot be read.";

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let mut text = Vec::new();
    let outcome =
        File::open(path).and_then(decode::file_text).and_then(|mut it| it.read_to_end(&mut text));
    outcome.map(|_| text).map_err(|error| format!("{}: cannot be read: {error}", path.display()))
}

/// Runs the whole `bough-check` command on the arguments of the process.
pub fn check_command_line() -> ExitCode {
    let flags = Flags::parse();
    let dialect = if flags.z3 { Dialect::Z3 } else { Dialect::Standard };
    let (script, proof) = match (read(&flags.script), read(&flags.proof)) {
        (Ok(script), Ok(proof)) => (script, proof),
        (Err(cause), _) | (_, Err(cause)) => {
            let _ = writeln!(std::io::stderr(), "error: {cause}");
            return ExitCode::from(2);
        }
    };
    let (verdict, status) = match bough_check::check(&script, &proof, dialect) {
        Ok(report) => (report.to_string(), if report.trusted.is_empty() { 0 } else { 3 }),
        Err(invalid) => (invalid.to_string(), 1),
    };
    // The status says it all to a reader that has gone away.
    let _ = writeln!(std::io::stdout(), "{verdict}");
    ExitCode::from(status)
}
