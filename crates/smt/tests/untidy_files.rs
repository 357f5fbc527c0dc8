//! Files as editors, shells and archivers leave them, and the slips that people make.

mod common;

use std::fs;
use std::io::Write;

use common::{bough, replies, scratch, start};
use flate2::Compression;
use flate2::write::GzEncoder;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

const SCRIPT: &str = "; café\n(declare-const |é| Int)\n(assert (= |é| (str.len \"a\nb\")))\n(check-sat)\n(get-value (|é|))\n";
const REPLIES: &str = "sat\n((|é| 3))\n";

fn output_for(name: &str, bytes: &[u8]) -> String {
    let path = scratch(name);
    fs::write(&path, bytes).unwrap();
    String::from_utf8(bough().arg(path).output().unwrap().stdout).unwrap()
}

fn output_for_pipe(bytes: &[u8]) -> String {
    let mut child = start(&[]);
    child.stdin.take().unwrap().write_all(bytes).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The text stays as it is, so a changed byte is a changed script that only the checksum gives away.
fn stored_gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::none());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A frame of one raw block, with a window of 2 GiB.
fn zstd_with_long_window(bytes: &[u8]) -> Vec<u8> {
    let last_raw_block = (bytes.len() as u32) << 3 | 1;
    [b"\x28\xB5\x2F\xFD\0\xA8", &last_raw_block.to_le_bytes()[..3], bytes].concat()
}

fn skippable_frame(kind: u8) -> Vec<u8> {
    [&[0x50 + kind][..], b"\x2A\x4D\x18\x04\0\0\0note"].concat()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

#[test]
fn every_way_of_saving_gives_the_same_replies() {
    let (marked, halves) = (format!("\u{FEFF}{SCRIPT}"), SCRIPT.as_bytes().split_at(30));
    // Pairs of surrogates fall across the reads.
    let long = format!(";{}\n{SCRIPT}", "😀".repeat(40_000));
    for (name, bytes) in [
        ("bom", marked.clone().into_bytes()),
        ("crlf", SCRIPT.replace('\n', "\r\n").into_bytes()),
        ("cr", SCRIPT.replace('\n', "\r").into_bytes()),
        ("no-last-newline", SCRIPT.trim_end().into()),
        ("pasted", SCRIPT.replace(' ', "\u{A0}\u{200B}").into_bytes()),
        ("ctrl-z", format!("{SCRIPT}\u{1A}").into_bytes()),
        ("latin-1", SCRIPT.chars().map(|c| c as u8).collect()),
        ("utf-16le", utf16(&marked, u16::to_le_bytes)),
        ("utf-16be", utf16(&marked, u16::to_be_bytes)),
        ("utf-16-unmarked", utf16(&long, u16::to_le_bytes)),
        ("gzip", [gzip(halves.0), gzip(halves.1)].concat()),
        ("zstd", [zstd(halves.0), zstd(halves.1)].concat()),
        ("padded-gzip", [gzip(SCRIPT.as_bytes()), vec![0; 10_240]].concat()),
        ("padded-members", [gzip(halves.0), vec![0; 3], gzip(halves.1), vec![0]].concat()),
        ("long-window", [zstd(halves.0), zstd_with_long_window(halves.1)].concat()),
        ("gzip-of-utf-16", gzip(&utf16(&marked, u16::to_le_bytes))),
    ] {
        assert_eq!(output_for(name, &bytes), REPLIES, "{name}");
        assert_eq!(output_for_pipe(&bytes), REPLIES, "{name} on a pipe");
    }
}

#[test]
fn every_skippable_frame_is_skipped_wherever_it_stands() {
    let halves = SCRIPT.as_bytes().split_at(30);
    for kind in 0..16 {
        let skip = || skippable_frame(kind);
        let bytes = [skip(), zstd(halves.0), skip(), zstd(halves.1), skip()].concat();
        assert_eq!(output_for("skippable", &bytes), REPLIES, "{kind}");
    }
}

/// A change that the format cannot notice, as in gzip's time stamp, leaves the text as it is.
#[test]
fn no_changed_or_missing_byte_changes_a_verdict() {
    let script = b"(assert (= 2 3))(check-sat)(exit)";
    for (name, whole) in [("changed-gzip", stored_gzip(script)), ("changed-zstd", zstd(script))] {
        for at in 0..whole.len() {
            let mut changed = whole.clone();
            changed[at] ^= 1;
            let output = output_for(name, &changed);
            assert!(output == "unsat\n" || is_one_error(&output), "{name}, byte {at}: {output}");
            let output = output_for(name, &whole[..at.max(2)]);
            assert!(is_one_error(&output), "{name}, cut to {at}: {output}");
        }
    }
}

fn is_one_error(output: &str) -> bool {
    output.starts_with("(error") && output.lines().count() == 1
}

#[test]
fn damage_after_a_check_is_found_before_it() {
    let script = format!("(check-sat)(check-sat)(exit);{}", "padding".repeat(30_000));
    for (name, mut bytes) in [
        ("late-gzip", stored_gzip(script.as_bytes())),
        ("late-zstd", zstd(script.as_bytes())),
        ("late-member", [gzip(b"(check-sat)"), gzip(script.as_bytes())].concat()),
        ("late-inner-layer", gzip(&zstd(script.as_bytes()))),
    ] {
        *bytes.last_mut().unwrap() ^= 1;
        assert!(is_one_error(&output_for(name, &bytes)), "{name}");
        assert!(is_one_error(&output_for_pipe(&bytes)), "{name} on a pipe");
        for flag in ["-j2", "--json"] {
            let output = bough().arg(flag).arg(scratch(name)).output().unwrap();
            let text = String::from_utf8(output.stdout).unwrap();
            assert!(text.contains("cannot be read") && !text.contains("sat\\n"), "{text}");
            assert_eq!((text.lines().count(), output.status.code()), (1, Some(1)), "{name} {flag}");
        }
    }
}

#[test]
fn a_redirected_file_stops_at_a_failed_assertion_and_a_pipe_goes_on() {
    let (script, path) = ("(assert unknown)(check-sat)", scratch("redirected"));
    fs::write(&path, script).unwrap();
    let output = bough().stdin(fs::File::open(path).unwrap()).output().unwrap();
    assert!(is_one_error(&String::from_utf8(output.stdout).unwrap()));
    assert!(replies(script).ends_with("\nsat\n"));
}

#[test]
fn a_damaged_or_foreign_file_is_named_as_such() {
    let cut = |bytes: Vec<u8>| bytes[..bytes.len() / 2].to_vec();
    for (name, bytes, cause) in [
        ("cut-gzip", cut(gzip(SCRIPT.as_bytes())), "cannot be read"),
        ("cut-zstd", cut(zstd(SCRIPT.as_bytes())), "damaged or cut short"),
        (
            "cut-skippable",
            [zstd(SCRIPT.as_bytes()), skippable_frame(1)[..10].into()].concat(),
            "cut short",
        ),
        (
            "text-after-gzip",
            [gzip(SCRIPT.as_bytes()), b"\0(assert false)".into()].concat(),
            "damaged",
        ),
        ("xz", b"\xFD7zXZ\0".to_vec(), "compressed with xz"),
        ("utf-32", b"\xFF\xFE\0\0(\0\0\0".to_vec(), "UTF-32"),
    ] {
        let output = output_for(name, &bytes);
        assert!(output.starts_with("(error") && output.contains(cause), "{output}");
    }
}

#[test]
fn a_slip_gets_a_message_that_names_it() {
    for (script, message) in [
        ("(echo “hi”)", "1:7: unexpected character `“`; a string takes straight quotes"),
        ("(assert (< (– 1) 0))", "1:13: unexpected character `–`; this is a typographic dash"),
        ("(assert (and true true)\n(check-sat)\n", "2:1: 1 `)` missing before this `check-sat`"),
        (
            "(declare-const |my size| Int)(assert (= 1 |my sise|))",
            "symbol `|my sise|`; did you mean `|my size|`?",
        ),
    ] {
        assert!(replies(script).contains(message), "{}", replies(script));
    }
}
