//! Random settings for the options that steer the search, read from the solver's own table.

use std::io;
use std::process::Command;

use bough_theory::Tuning;

/// The options that may change how an answer is found, but never the answer.
pub struct SearchOptions {
    /// Each name, with its colon, and whether its value is a Boolean rather than a numeral.
    options: Vec<(String, bool)>,
    /// Whether the solver has a tuning table. An older build has none.
    is_tunable: bool,
    checks_proofs: bool,
}

impl SearchOptions {
    /// Reads the rows under the heading "Search" of `solver --help-options`.
    pub fn of(solver: &str) -> io::Result<SearchOptions> {
        let output = Command::new(solver).arg("--help-options").output();
        let output = output.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot run {solver}: {error}"))
        })?;
        let table = String::from_utf8_lossy(&output.stdout);
        let section = table.lines().skip_while(|line| *line != "## Search").skip(1);
        let rows = section
            .take_while(|line| !line.starts_with('#'))
            .filter(|line| line.starts_with("| `:"));
        let read = |row: &str| {
            let mut cells = row.split('|').skip(1).map(|cell| cell.trim().trim_matches('`'));
            Some((cells.next()?.to_owned(), cells.next()? == "Boolean"))
        };
        let is_tunable = Command::new(solver).arg("--help-tuning").output()?.status.success();
        Ok(SearchOptions {
            options: rows.filter_map(read).collect(),
            is_tunable,
            checks_proofs: table.contains(":check-proofs"),
        })
    }

    /// `set-option` commands for some of the options.
    pub fn choose(&self, seed: u64) -> String {
        let mut random = fastrand::Rng::with_seed(!seed);
        let mut commands = String::new();
        for (name, is_boolean) in &self.options {
            if random.bool() {
                let value = if *is_boolean {
                    random.bool().to_string()
                } else {
                    random.u16(..).to_string()
                };
                commands += &format!("(set-option {name} {value})\n");
            }
        }
        // The search takes other paths without a log, so some scripts go without.
        if self.checks_proofs && random.u8(..4) > 0 {
            commands += "(set-option :check-proofs true)\n";
        }
        if self.is_tunable {
            for (name, value) in random_rows(&mut random) {
                commands += &format!("(set-option :tune.{name} {value})\n");
            }
        }
        commands
    }
}

/// Some rows of the tuning table, each with a value in its range. Low values are as likely as high ones by
/// their number of digits, since a small budget is what makes a late technique run early.
fn random_rows(random: &mut fastrand::Rng) -> Vec<(&'static str, u64)> {
    let mut chosen = Vec::new();
    for row in Tuning::rows() {
        if random.u8(..6) == 0 {
            let (least, most) = (*row.range.start(), *row.range.end());
            let span = (most - least) >> random.u32(..=(most - least).ilog2());
            chosen.push((row.name, least + random.u64(..=span)));
        }
    }
    chosen
}

/// A tuning that differs from the usual one in a few rows.
pub fn random_tuning(random: &mut fastrand::Rng) -> Tuning {
    let mut tuning = Tuning::default();
    for (name, value) in random_rows(random) {
        tuning.set(name, value).expect("the value is in the row's range");
    }
    tuning
}
