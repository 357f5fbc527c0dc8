//! Finds out whether the parent left SIGINT ignored, as a shell does for a job in the background.
//!
//! Such a process must stay deaf to the Ctrl-C that is meant for the foreground, so it sets no handler.

/// Whether SIGINT is ignored. Call it once, before any handler is set.
#[cfg(unix)]
pub fn are_ignored() -> bool {
    // No safe call reads the disposition. `ctrlc` declines to replace any but the default one, which tells as much.
    // It starts a thread, which a short run would notice, so it is asked only where the kernel does not say.
    ignored_signals().map_or_else(
        || matches!(ctrlc::try_set_handler(|| {}), Err(ctrlc::Error::MultipleHandlers)),
        |signals| signals & 1 << (signal_hook::consts::SIGINT - 1) != 0,
    )
}

/// Windows keeps Ctrl-C from a process that ignores it, whatever handlers that sets.
#[cfg(not(unix))]
pub fn are_ignored() -> bool {
    false
}

/// A bit for each ignored signal, where the system has Linux's `/proc`.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    use std::io::{BufRead, BufReader};
    let status = BufReader::new(std::fs::File::open("/proc/self/status").ok()?);
    let mut lines = status.split(b'\n').map_while(Result::ok);
    let line = lines.find(|line| line.starts_with(b"SigIgn:"))?;
    u128::from_str_radix(str::from_utf8(&line["SigIgn:".len()..]).ok()?.trim(), 16).ok()
}
