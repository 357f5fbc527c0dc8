//! What interpolation costs: `cargo bench --bench interpolation -- BOUGH FOLDER FILE...`
//!
//! Each unsatisfiable file is cut in two at the middle of its top-level conjuncts, and the cut is written to
//! FOLDER. BOUGH then runs on it with and without interpolation. A time is the wall time of the process,
//! printing included, and the least of a few runs.

use std::collections::HashSet;
use std::path::Path;
use std::process::{Command as Process, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, io};

use bough_syntax::{Checker, Command, Reader};
use bough_term::{Op, TermId, Terms};

/// For each of the check and the query. A query that runs out is charged the time that it took.
const TIME_LIMIT: &str = "10";
const MAX_RUNS: usize = 5;
/// No run is repeated once this much time has gone into it.
const ENOUGH: Duration = Duration::from_millis(300);

fn main() -> io::Result<()> {
    let arguments: Vec<String> =
        env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let [bough, folder, files @ ..] = &arguments[..] else {
        println!("usage: cargo bench --bench interpolation -- BOUGH FOLDER FILE...");
        return Ok(());
    };
    fs::create_dir_all(folder)?;
    let (mut ratios, mut uncut, mut unsolved, mut unanswered, mut copies) =
        (Vec::new(), 0, 0, 0, 0);
    for file in files.iter().map(Path::new) {
        let text = fs::read_to_string(file)?;
        if text.contains(":status sat") {
            continue;
        }
        let Some(script) = cut_in_two(&text) else {
            uncut += 1;
            continue;
        };
        let path = Path::new(folder).join(file.file_name().unwrap_or_default());
        fs::write(&path, &script)?;
        let (alone, output) = time(bough, &path)?;
        if !output.starts_with("unsat") {
            unsolved += usize::from(!output.starts_with("sat"));
            fs::remove_file(&path)?;
            continue;
        }
        fs::write(
            &path,
            format!("(set-option :produce-interpolants true)\n{script}(get-interpolants A! B!)\n"),
        )?;
        let (with, output) = time(bough, &path)?;
        let (is_unanswered, is_copy) =
            (output.contains("(error"), output.contains(":interpolate.last-resort"));
        let note = if is_unanswered {
            "no answer"
        } else if is_copy {
            "last resort"
        } else {
            ""
        };
        (unanswered, copies) =
            (unanswered + usize::from(is_unanswered), copies + usize::from(is_copy));
        ratios.push(with / alone);
        println!(
            "{alone:8.3} s {with:8.3} s {:8.2} {:9} bytes  {} {note}",
            with / alone,
            output.len(),
            file.display()
        );
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!(
        "geometric mean {mean:.2} over {} files, of which {unanswered} got no interpolant and {copies} the last resort",
        ratios.len()
    );
    println!(
        "left out: {uncut} files with one conjunct, {unsolved} not solved without interpolation"
    );
    Ok(())
}

/// The declarations, two named assertions and a check.
fn cut_in_two(text: &str) -> Option<String> {
    let (mut reader, mut checker, mut terms) = (Reader::new(), Checker::default(), Terms::new());
    terms.register(bough_arith::plugin().signature.unwrap());
    terms.register(bough_arrays::plugin().signature.unwrap());
    reader.feed(text.as_bytes());
    reader.finish();
    let (mut script, mut pending) = (String::new(), Vec::new());
    while let Some(form) = reader.next_form() {
        let form = form.ok()?;
        let head = form.expr.list()?.first()?.word()?;
        if let Command::Assert(formula, _) = checker.check(&mut terms, &form).ok()? {
            pending.push(formula.term);
        } else if head.starts_with("declare-") || head == "set-logic" {
            script += &format!("{}\n", form.expr);
        }
    }
    pending.reverse();
    let (mut conjuncts, mut seen) = (Vec::new(), HashSet::from([TermId::TRUE]));
    while let Some(formula) = pending.pop() {
        let (atom, positive) = terms.strip_not(formula);
        match (terms.op(atom), positive) {
            _ if !seen.insert(formula) => {}
            (Op::And, true) => pending.extend(terms.args(atom).iter().rev()),
            (Op::Or, false) => {
                pending.extend(terms.arg_list(atom).iter().rev().map(|&arg| terms.not(arg)))
            }
            _ => conjuncts.push(formula),
        }
    }
    (conjuncts.len() > 1).then_some(())?;
    let (first, second) = conjuncts.split_at(conjuncts.len() / 2);
    for (half, name) in [(first, "A!"), (second, "B!")] {
        let half = terms.and(half);
        script += &format!("(assert (! {} :named {name}))\n", terms.text(half));
    }
    Some(script + "(check-sat)\n")
}

/// The seconds that a script takes, and its replies and statistics.
fn time(bough: &str, script: &Path) -> io::Result<(f64, String)> {
    let (begun, mut least, mut text) = (Instant::now(), f64::INFINITY, String::new());
    for _ in (0..MAX_RUNS).take_while(|_| begun.elapsed() < ENOUGH) {
        let start = Instant::now();
        let output = Process::new(bough)
            .args(["--stats", "--timeout", TIME_LIMIT])
            .arg(script)
            .stdin(Stdio::null())
            .output()?;
        least = least.min(start.elapsed().as_secs_f64());
        text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    }
    Ok((least, text))
}
