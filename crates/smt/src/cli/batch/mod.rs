//! Solves many files. Each gets a process of its own, so that limits, memory and any crash are its alone.

mod files;
mod outcome;
mod worker;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use self::outcome::{Outcome, Record};
pub use self::worker::{is_worker, run_worker};
use crate::cli::flags::Flags;
use crate::cli::output::{Channel, Output};

const MISMATCH_STATUS: u8 = 3;

/// Writes each file's record in the order of the files, and then the summary.
pub fn run(flags: &Flags) -> Result<ExitCode, String> {
    let (files, started) = (files::collect(&flags.files)?, Instant::now());
    let (next, bar, mut output) = (AtomicUsize::new(0), progress_bar(files.len()), Output::new());
    let mut counts = BTreeMap::<Outcome, usize>::new();
    thread::scope(|scope| {
        let (sender, receiver) = channel();
        for _ in 0..files.len().min(flags.jobs.into()) {
            let (sender, next, files) = (sender.clone(), &next, &files);
            let work = move || {
                loop {
                    let at = next.fetch_add(1, Relaxed);
                    if files
                        .get(at)
                        .is_none_or(|file| sender.send((at, worker::launch(flags, file))).is_err())
                    {
                        break;
                    }
                }
            };
            thread::Builder::new()
                .spawn_scoped(scope, work)
                .map_err(|error| format!("cannot start a job: {error}"))?;
        }
        drop(sender);
        let (mut written, mut waiting) = (0, BTreeMap::<usize, Record>::new());
        for (at, record) in receiver {
            *counts.entry(record.outcome).or_default() += 1;
            bar.set_message(tally(&counts));
            bar.inc(1);
            waiting.insert(at, record);
            while let Some(record) = waiting.remove(&written) {
                bar.suspend(|| {
                    output.reply(&if flags.json { record.json() } else { record.text() })
                });
                written += 1;
            }
            if output.failure.is_some() {
                break;
            }
        }
        Ok::<(), String>(())
    })?;
    bar.finish_and_clear();

    let noun = if files.len() == 1 { "file" } else { "files" };
    let seconds = started.elapsed().as_secs_f64();
    let summary = format!("{} {noun} in {seconds:.2} s: {}", files.len(), tally(&counts));
    match flags.json {
        true if Channel::Stderr.is_terminal() => output.note(&summary),
        false if output.failure.is_none() => output.reply(&summary),
        _ => {}
    }
    let is_lost = output.failure.is_some_and(|failure| failure != io::ErrorKind::BrokenPipe);
    Ok(match counts.last_key_value() {
        Some((Outcome::Mismatch, _)) => MISMATCH_STATUS.into(),
        Some((Outcome::Error | Outcome::Crash, _)) => ExitCode::FAILURE,
        _ if is_lost => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    })
}

fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
    let (Ok(style), true) = (style, io::stderr().is_terminal()) else {
        return ProgressBar::hidden();
    };
    let bar = ProgressBar::new(length as u64).with_style(style);
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}

fn tally(counts: &BTreeMap<Outcome, usize>) -> String {
    let entries = counts.iter().map(|(outcome, count)| format!("{count} {}", outcome.name()));
    entries.collect::<Vec<_>>().join(", ")
}
