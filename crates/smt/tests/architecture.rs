//! Holds the crates to the rules of `docs/internals/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

/// The floors of the house, lowest first. A crate may use those on lower floors, and none on its own, so
/// theories do not know each other and neither do strategies. A name that ends in `/` is a folder of crates.
const FLOORS: &[&[&str]] = &[
    &["num", "sat"],
    &["term"],
    &["languages/", "eval", "euf"],
    &["languages/sublists"],
    &["syntax", "rewrite", "theory"],
    &["recursion", "project", "check"],
    &["infer"],
    &["theories/", "combine"],
    &["strategies/", "interpolate", "proof"],
    &["driver"],
    &["session"],
];

/// Crates that may not use a decision procedure although those are below them, and the exceptions to that.
const THEORY_BLIND: &[&str] = &["strategies/", "interpolate", "proof", "driver", "session"];
const KNOWN_THEORIES: &[(&str, &str)] = &[
    ("interpolate", "theories/arith"),
    ("proof", "theories/arith"),
    ("proof", "theories/bitvec"),
    ("proof", "theories/bridges"),
    ("proof", "theories/datatypes"),
    ("session", "theories/bridges"),
];

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn is_named(pattern: &str, name: &str) -> bool {
    name == pattern || pattern.ends_with('/') && name.starts_with(pattern)
}

fn floor(name: &str) -> usize {
    let floor = FLOORS.iter().rposition(|floor| floor.iter().any(|&entry| is_named(entry, name)));
    floor.unwrap_or_else(|| panic!("the crate {name} is on no floor"))
}

/// A crate: its path under `crates/`, its folder and its manifest.
struct Crate {
    name: String,
    folder: PathBuf,
    manifest: String,
}

/// Every crate but `smt`, which is the top floor.
fn inner_crates() -> Vec<Crate> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let (mut found, mut folders) = (Vec::new(), entries(root));
    while let Some(folder) = folders.pop() {
        let name = folder.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
        match fs::read_to_string(folder.join("Cargo.toml")) {
            Ok(_) if name == "smt" => {}
            Ok(manifest) => found.push(Crate { name, folder, manifest }),
            Err(_) => folders.extend(entries(&folder)),
        }
    }
    found
}

#[test]
fn crates_depend_only_on_what_they_may_know() {
    let crates = inner_crates();
    for entry in FLOORS.concat() {
        assert!(crates.iter().any(|found| is_named(entry, &found.name)), "there is no {entry}");
    }
    for user in &crates {
        let section = user.manifest.split("[dependencies]").nth(1).unwrap_or_default();
        let lines = section.split("\n[").next().unwrap().lines();
        for package in lines.filter_map(|line| line.split(['.', ' ']).next()) {
            let declares =
                |other: &&Crate| other.manifest.contains(&format!("name = \"{package}\""));
            let Some(used) = crates.iter().find(declares) else { continue };
            let (user, used) = (user.name.as_str(), used.name.as_str());
            let is_hidden = is_named("theories/", used)
                && THEORY_BLIND.iter().any(|blind| is_named(blind, user))
                || is_named("strategies/", used);
            assert!(floor(used) < floor(user), "{user} depends on {used}, which is not below it");
            assert!(
                !is_hidden || KNOWN_THEORIES.contains(&(user, used)),
                "{user} may not know {used}"
            );
        }
    }
}

#[test]
fn the_checker_uses_no_rewriter_evaluator_theory_or_search() {
    let manifest = include_str!("../../check/Cargo.toml");
    let section = manifest.split("[dependencies]").nth(1).unwrap().split("\n[").next().unwrap();
    for line in section.lines().filter(|line| line.starts_with("bough-")) {
        let shared = ["bough-lang-", "bough-num", "bough-syntax", "bough-term"];
        assert!(shared.iter().any(|name| line.starts_with(name)), "the checker has {line}");
    }
}

#[test]
fn a_theory_has_at_most_fourteen_methods() {
    let source = include_str!("../../theory/src/plugin.rs");
    let methods = source.split("pub trait Theory").nth(1).unwrap().matches("\n    fn ").count();
    assert!((2..=14).contains(&methods), "it has {methods}");
}

#[test]
fn only_the_outermost_crate_has_input_output_or_a_clock() {
    let mut paths: Vec<PathBuf> =
        inner_crates().into_iter().map(|found| found.folder.join("src")).collect();
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(entries(&path));
            continue;
        }
        let source = fs::read_to_string(&path).unwrap();
        for word in [
            "std::io",
            "std::fs",
            "std::env",
            "std::process",
            "println!",
            "dbg!",
            "Instant::",
            "SystemTime",
        ] {
            assert!(!source.contains(word), "{} has {word}", path.display());
        }
    }
}
