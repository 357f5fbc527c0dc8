//! `--trace`: shows what the solver does, on standard error.

use tracing::Level;

/// How much a trace shows.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Detail {
    /// Queries, rounds of search and answers, each under the strategy or inner solver that it belongs to.
    Rounds,
    /// Also each lemma with its rule, and the answer of each inner solver.
    Lemmas,
}

/// Starts the trace. It has no clock, so two runs of one script give the same text.
pub fn start(detail: Detail) {
    let level = match detail {
        Detail::Rounds => Level::INFO,
        Detail::Lemmas => Level::DEBUG,
    };
    let format = tracing_subscriber::fmt().without_time().with_target(false).with_level(false);
    // A program that embeds the command may have a subscriber already, which then gets the events.
    let _ = format.with_max_level(level).with_writer(std::io::stderr).try_init();
}
