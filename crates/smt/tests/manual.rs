//! Runs the examples in the README and the manual. The library page's programs are doctests of this crate.
//!
//! | Block | What must hold |
//! |---|---|
//! | `smt2` | It runs, with the answers that its comments give, or the replies in a `text` block just after it |
//! | `smt2 prelude` | It is put before each `smt2` block of its page |
//! | `console` | Each `$` line succeeds in a shell, with the output under it, in which `...` stands for any text |
//! | `rust,ignore` | It is an excerpt of the example plugin |

mod common;

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![root().join("README.md")];
    let mut pending = vec![root().join("docs")];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            pages.push(path);
        }
    }
    pages.sort();
    pages
}

/// The blocks in one language, each with its page and the `text` block that directly follows it.
fn blocks(language: &str) -> Vec<(PathBuf, String, Option<String>)> {
    let mut found = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let parts: Vec<&str> = text.split("```").collect();
        for at in (1..parts.len()).step_by(2) {
            if let Some(body) = parts[at].strip_prefix(&format!("{language}\n")) {
                let next = parts.get(at + 2).filter(|_| parts[at + 1].trim().is_empty());
                let replies = next.and_then(|next| next.strip_prefix("text\n")).map(String::from);
                found.push((page.clone(), body.to_owned(), replies));
            }
        }
    }
    assert!(!found.is_empty(), "no block is in {language}");
    found
}

fn matches(pattern: &str, text: &str) -> bool {
    match pattern.split_once("...") {
        None => pattern == text,
        Some((start, rest)) => text.strip_prefix(start).is_some_and(|text| {
            (0..=text.len()).any(|at| text.get(at..).is_some_and(|text| matches(rest, text)))
        }),
    }
}

#[test]
fn scripts_give_the_replies_that_are_shown() {
    let preludes = blocks("smt2 prelude");
    for (page, mut script, replies) in blocks("smt2") {
        for (_, prelude, _) in preludes.iter().rev().filter(|(home, _, _)| *home == page) {
            script.insert_str(0, prelude);
        }
        let answers =
            script.lines().filter_map(|line| line.rsplit_once("; ")).map(|(_, comment)| comment);
        let answers = answers.filter(|comment| matches!(*comment, "sat" | "unsat"));
        let expected =
            replies.unwrap_or_else(|| answers.map(|answer| format!("{answer}\n")).collect());
        let found = common::replies(&script);
        assert!(
            !expected.is_empty() && matches(&expected, &found),
            "{}\n{script}gives\n{found}",
            page.display()
        );
    }
}

#[cfg(unix)]
#[test]
fn commands_give_the_output_that_is_shown() {
    let home = common::scratch("manual");
    let _ = fs::remove_dir_all(&home);
    fs::create_dir_all(&home).unwrap();
    std::os::unix::fs::symlink(root().join("examples"), home.join("examples")).unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_bough")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    for (page, session, _) in blocks("console") {
        for step in format!("\n{session}").split("\n$ ").skip(1) {
            let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
            let mut shell = std::process::Command::new("sh");
            let output = shell
                .args(["-c", command])
                .current_dir(&home)
                .env("HOME", &home)
                .env("PATH", &path)
                .output()
                .unwrap();
            let found = String::from_utf8(output.stdout).unwrap();
            let is_right =
                output.status.success() && matches(expected.trim_end(), found.trim_end());
            assert!(is_right, "{}: `{command}` gives\n{found}", page.display());
        }
    }
}

#[test]
fn the_tutorial_quotes_the_example_plugin() {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let files = ["src/lib.rs", "src/main.rs", "tests/kit.rs"]
        .map(|file| root().join("examples/partial-order").join(file));
    let source = squeezed(&files.map(|file| fs::read_to_string(file).unwrap()).concat());
    for (page, excerpt, _) in blocks("rust,ignore") {
        assert!(source.contains(&squeezed(&excerpt)), "{}\n{excerpt}", page.display());
    }
}

#[test]
fn links_lead_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_heading = || {
                let headings =
                    fs::read_to_string(&target).unwrap().to_lowercase().replace(' ', "-");
                headings.contains(&format!("#-{heading}\n"))
            };
            assert!(
                target.exists() && (heading.is_empty() || has_heading()),
                "{}: {link}",
                page.display()
            );
        }
    }
}
