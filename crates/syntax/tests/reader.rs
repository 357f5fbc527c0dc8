//! The reader gives the same forms and errors however its input is cut.

use bough_syntax::{Reader, nearest};

fn read_in_chunks(input: &[u8], size: usize) -> Vec<String> {
    let mut reader = Reader::new();
    let mut forms = Vec::new();
    for chunk in input.chunks(size).map(Some).chain([None]) {
        match chunk {
            Some(bytes) => reader.feed(bytes),
            None => reader.finish(),
        }
        while let Some(form) = reader.next_form() {
            forms.push(form.map_or_else(|error| error.to_string(), |form| form.expr.to_string()));
        }
    }
    forms
}

#[track_caller]
fn check(input: &[u8], expected: &[&str]) {
    for size in [1, 2, 3, 7, input.len()] {
        assert_eq!(read_in_chunks(input, size), expected, "in chunks of {size}");
    }
}

#[test]
fn every_kind_of_atom() {
    let text = r#"(a |b ) ;| :k 12 1.50 #xaF #b01 "s "" ) ;" ())"#;
    check(text.as_bytes(), &[text]);
}

#[test]
fn files_as_people_save_them() {
    check(
        b"\xEF\xBB\xBF(a ; caf\xE9 (\r |\xE9|\xC2\xA0b)\r\n;\xFF\r(c) ; end",
        &["(a |é| b)", "(c)"],
    );
}

#[test]
fn positions_and_recovery() {
    check(
        b"(a)\r\n\r(b\n  1x (c)) ) (d)\n(e (f",
        &[
            "(a)",
            "4:3: `1x` is not a number, and a symbol cannot start with a digit",
            "4:11: this `)` closes nothing",
            "(d)",
            "5:1: the input ends inside this command: 2 `)` missing",
        ],
    );
    check(b"(echo \"a)", &["1:7: the input ends inside this string"]);
}

#[test]
fn deep_nesting() {
    let text = "(".repeat(300_000) + &")".repeat(300_000);
    assert_eq!(read_in_chunks(text.as_bytes(), 4096), [text]);
}

#[test]
fn arbitrary_bytes_read_the_same_in_any_chunks() {
    let alphabet = b"(()) \n\r;|\"#:ab1.x\xC3\xA9\xFF\0";
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let input: Vec<u8> =
            (0..random.usize(1..40)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
        assert_eq!(read_in_chunks(&input, 1), read_in_chunks(&input, 64), "{input:?}");
    }
}

#[test]
fn suggestions() {
    assert_eq!(nearest("lenght", ["left", "length", "height"]), Some("length"));
    assert_eq!(nearest("int", ["Int", "ite"]), Some("Int"));
    assert_eq!(nearest("x", ["y"]), None);
}
