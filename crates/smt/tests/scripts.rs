//! Runs each script under `smtlib-tests/` as a test of its own. That folder's README describes the format.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use libtest_mimic::{Arguments, Failed, Trial};

/// The limit on each check, unless the script sets another. Ticks are the same on every machine.
const TICKS: &str = "--rlimit=200000000";
const OUTPUT: &str = ";> ";

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// The script with these lines of output in place of the expected ones, each where the one before it stood.
fn with_output(script: &str, output: &str) -> String {
    let mut replies = output.lines().map(|reply| format!("{OUTPUT}{reply}\n"));
    let last = script.lines().enumerate().filter(|(_, line)| line.starts_with(OUTPUT)).last();
    let mut updated = String::new();
    for (at, line) in script.lines().enumerate() {
        if !line.starts_with(OUTPUT) {
            updated += &format!("{line}\n");
        } else if last.is_some_and(|(last, _)| last == at) {
            updated.extend(replies.by_ref());
        } else {
            updated.extend(replies.next());
        }
    }
    updated.extend(replies);
    updated
}

fn run(path: &Path) -> Result<(), Failed> {
    let script = fs::read_to_string(path)?;
    let marked =
        |mark: &'static str| script.lines().filter_map(move |line| line.strip_prefix(mark));
    let expected: String = marked(OUTPUT).map(|line| format!("{line}\n")).collect();
    let status = marked(";! status ").next().map_or(Ok(0), str::parse)?;
    let is_piped = marked(";! pipe").next().is_some();

    let mut command = Command::new(env!("CARGO_BIN_EXE_bough"));
    command
        .current_dir(path.parent().unwrap())
        .arg("--check-interpolants")
        .args(marked(";! flag "));
    if !marked(";! flag ").any(|flag| flag.contains("rlimit")) {
        command.arg(TICKS);
    }
    if marked(";! unproved").next().is_none() {
        command.arg("--check-proofs");
    }
    if !is_piped {
        command.arg(path.file_name().unwrap());
    }
    command.env_remove("RUST_BACKTRACE").stdin(Stdio::piped());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    child.stdin.take().unwrap().write_all(if is_piped { script.as_bytes() } else { b"" })?;
    let output = child.wait_with_output()?;

    let found = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.code() == Some(status) {
        if found == expected {
            return Ok(());
        }
        if std::env::var_os("UPDATE_EXPECT").is_some() {
            return Ok(fs::write(path, with_output(&script, &found))?);
        }
    }
    Err(format!("--- expected, status {status}\n{expected}--- found, {}\n{found}", output.status)
        .into())
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../smtlib-tests");
    let mut trials = Vec::new();
    for folder in entries(&root).into_iter().filter(|path| path.is_dir()) {
        for path in entries(&folder) {
            let name = path.strip_prefix(&root).unwrap().with_extension("").display().to_string();
            trials.push(Trial::test(name, move || run(&path)));
        }
    }
    assert!(!trials.is_empty());
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
