//! What came of one file. Its JSON form is also how a worker reports.

use serde_json::{Value, json};

use crate::cli::interpreter::Verdict;

/// From best to worst. A file has the worst that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Solved,
    Unknown,
    Error,
    Crash,
    Mismatch,
}

impl Outcome {
    const ALL: [Outcome; 5] =
        [Outcome::Solved, Outcome::Unknown, Outcome::Error, Outcome::Crash, Outcome::Mismatch];

    pub fn name(self) -> &'static str {
        ["solved", "unknown", "error", "crash", "mismatch"][self as usize]
    }

    pub fn of(verdicts: &[Verdict], succeeded: bool) -> Outcome {
        let judge = |verdict: &Verdict| match verdict.stated {
            _ if verdict.answer == "unknown" => Outcome::Unknown,
            Some(stated) if stated != verdict.answer => Outcome::Mismatch,
            _ => Outcome::Solved,
        };
        let least = if succeeded { Outcome::Solved } else { Outcome::Error };
        verdicts.iter().map(judge).fold(least, Outcome::max)
    }
}

pub struct Record {
    pub file: String,
    pub outcome: Outcome,
    pub seconds: f64,
    /// An object for each check, with its `answer`, `status` and `reason`.
    pub checks: Vec<Value>,
    /// All that the script would have written to standard output.
    pub replies: String,
}

pub fn check_object(Verdict { answer, stated, reason }: &Verdict) -> Value {
    json!({ "answer": answer, "status": stated, "reason": reason })
}

impl Record {
    pub fn json(&self) -> String {
        let Record { file, outcome, seconds, checks, replies } = self;
        let seconds = (seconds * 1000.0).round() / 1000.0;
        json!({ "file": file, "outcome": outcome.name(), "seconds": seconds, "checks": checks, "replies": replies }).to_string()
    }

    pub fn from_json(line: &[u8]) -> Option<Record> {
        let object: Value = serde_json::from_slice(line).ok()?;
        Some(Record {
            file: object["file"].as_str()?.into(),
            outcome: Outcome::ALL
                .into_iter()
                .find(|outcome| object["outcome"] == outcome.name())?,
            seconds: object["seconds"].as_f64()?,
            checks: object["checks"].as_array()?.clone(),
            replies: object["replies"].as_str()?.into(),
        })
    }

    /// A line with the answers, and under it any other replies.
    pub fn text(&self) -> String {
        let describe = |check: &Value| {
            let answer = check["answer"].as_str().unwrap_or_default();
            match (check["reason"].as_str(), check["status"].as_str()) {
                (Some(reason), _) => format!("{answer} ({reason})"),
                (_, Some(stated)) if stated != answer => format!("{answer} (but :status {stated})"),
                _ => answer.into(),
            }
        };
        let answers: Vec<String> = self.checks.iter().map(describe).collect();
        let run = |run: &[String]| {
            if run.len() > 2 { format!("{} x{}", run[0], run.len()) } else { run.join(" ") }
        };
        let answers: String =
            answers.chunk_by(|a, b| a == b).map(|equal| format!(" {}", run(equal))).collect();
        let file = self.file.replace(char::is_control, " ");
        let head = format!("{:<8} {:>7.2} s  {file}:{answers}", self.outcome.name(), self.seconds);
        let is_routine = |line| matches!(line, "sat" | "unsat" | "unknown" | "success");
        let others = self.replies.lines().filter(|&line| !is_routine(line));
        others.fold(head, |text, line| text + "\n    " + line)
    }
}
