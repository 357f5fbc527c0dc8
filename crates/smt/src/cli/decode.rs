//! Undoes what a file's first bytes announce: gzip, zstd or UTF-16.
//!
//! A client on a pipe waits for each reply, so no byte is read unless those before it begin a mark.
//!
//! A checksum comes after the text that it covers. So compressed input is unpacked twice: once to its end with the text
//! thrown away, and then for the commands. No command of a damaged file is run.

use std::fs::File;
use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek};
use std::rc::Rc;

use crate::cli::decompress::{Gzip, Zstd, invalid};

type Bytes = Box<dyn Read>;

/// How many layers are undone, as for compressed UTF-16. A file can be made to hold itself.
const MAX_LAYERS: usize = 3;

#[derive(Clone, Copy)]
enum Format {
    Gzip,
    Zstd,
    Utf16 { is_big_endian: bool },
    Refused(&'static str),
}

const LITTLE: Format = Format::Utf16 { is_big_endian: false };
const BIG: Format = Format::Utf16 { is_big_endian: true };

/// The first that fits counts. Without a byte-order mark, UTF-16 shows in how a script can start.
const MARKS: &[(&[u8], Format)] = &[
    (b"\x1F\x8B", Format::Gzip),
    (b"\x28\xB5\x2F\xFD", Format::Zstd),
    (b"\xFF\xFE\0\0", Format::Refused("it is in UTF-32; save it as UTF-8")),
    (b"\0\0", Format::Refused("it is in UTF-32, or is not text; save it as UTF-8")),
    (b"\xFF\xFE", LITTLE),
    (b"\xFE\xFF", BIG),
    (b"\0", BIG),
    (b"(\0", LITTLE),
    (b";\0", LITTLE),
    (b" \0", LITTLE),
    (b"\t\0", LITTLE),
    (b"\n\0", LITTLE),
    (b"\r\0", LITTLE),
    (b"BZh", Format::Refused("it is compressed with bzip2; use gzip or zstd, or unpack it")),
    (b"\xFD7zXZ", Format::Refused("it is compressed with xz; use gzip or zstd, or unpack it")),
    (b"PK\x03\x04", Format::Refused("it is a zip archive; unpack it")),
];

/// The sixteen marks of zstd's skippable frames, which differ in the low half of their first byte.
static SKIPPABLE_FRAMES: [[u8; 4]; 16] = {
    let (mut marks, mut at) = ([*b"\x50\x2A\x4D\x18"; 16], 0);
    while at < marks.len() {
        marks[at][0] += at as u8;
        at += 1;
    }
    marks
};

fn marks() -> impl Iterator<Item = (&'static [u8], Format)> {
    let skippable = SKIPPABLE_FRAMES.iter().map(|mark| (mark.as_slice(), Format::Zstd));
    MARKS.iter().copied().chain(skippable)
}

/// The text that a file holds.
pub fn file_text(mut file: File) -> io::Result<Bytes> {
    let (format, start) = read_mark(&mut file)?;
    if !matches!(format, Some(Format::Gzip | Format::Zstd)) || !file.metadata()?.is_file() {
        return stream_text(Box::new(Cursor::new(start).chain(file)));
    }
    let origin = file.seek(io::SeekFrom::Current(-(start.len() as i64)))?;
    check_to_end(Box::new(file.try_clone()?))?;
    file.seek(io::SeekFrom::Start(origin))?;
    plain_text(Box::new(file))
}

/// The text that a stream holds. It cannot be read twice, so a compressed one is kept in memory as it came.
pub fn stream_text(mut bytes: Bytes) -> io::Result<Bytes> {
    let (format, mut start) = read_mark(&mut bytes)?;
    // A stream that has ended is not read again: a terminal would wait for more.
    if start.is_empty() {
        return Ok(Box::new(io::empty()));
    }
    if !matches!(format, Some(Format::Gzip | Format::Zstd)) {
        return plain_text(Box::new(Cursor::new(start).chain(bytes)));
    }
    bytes.read_to_end(&mut start)?;
    let packed: Rc<[u8]> = start.into();
    check_to_end(Box::new(Cursor::new(Rc::clone(&packed))))?;
    plain_text(Box::new(Cursor::new(packed)))
}

fn check_to_end(bytes: Bytes) -> io::Result<()> {
    io::copy(&mut plain_text(bytes)?, &mut io::sink()).map(drop)
}

/// The format that the first bytes announce, if any, and the bytes that were read to find it.
fn read_mark(bytes: &mut impl Read) -> io::Result<(Option<Format>, Vec<u8>)> {
    let (mut start, mut byte) = (Vec::new(), [0]);
    while marks().any(|(mark, _)| mark.len() > start.len() && mark.starts_with(&start)) {
        match bytes.read(&mut byte) {
            Ok(0) => break,
            Ok(_) => start.extend(byte),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    let format = marks().find(|(mark, _)| start.starts_with(mark)).map(|(_, format)| format);
    Ok((format, start))
}

/// Undoes each layer as the text is read.
fn plain_text(mut bytes: Bytes) -> io::Result<Bytes> {
    for _ in 0..MAX_LAYERS {
        let (format, start) = read_mark(&mut bytes)?;
        let whole: Bytes = Box::new(Cursor::new(start).chain(bytes));
        bytes = match format {
            None => return Ok(whole),
            Some(Format::Gzip) => Gzip::boxed(whole),
            Some(Format::Zstd) => Zstd::boxed(whole),
            Some(Format::Utf16 { is_big_endian }) => {
                let text = Cursor::default();
                return Ok(Box::new(Utf16 { source: whole, is_big_endian, raw: Vec::new(), text }));
            }
            Some(Format::Refused(cause)) => return Err(invalid(cause)),
        };
    }
    Ok(bytes)
}

/// Gives UTF-16 as UTF-8.
struct Utf16 {
    source: Bytes,
    is_big_endian: bool,
    /// Bytes that do not make a whole character yet.
    raw: Vec<u8>,
    text: Cursor<Vec<u8>>,
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.fill_buf()?.is_empty() {
            let length = self.source.read(buffer)?;
            if length == 0 {
                // A line end that a shell has appended is one odd byte.
                let is_whole = self.raw.iter().all(u8::is_ascii_whitespace);
                return if is_whole {
                    Ok(0)
                } else {
                    Err(invalid("it ends inside a UTF-16 character"))
                };
            }
            self.raw.extend_from_slice(&buffer[..length]);
            let unit = if self.is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            let mut units: Vec<u16> =
                self.raw.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
            units.pop_if(|last| (0xD800..0xDC00).contains(last));
            self.raw.drain(..2 * units.len());
            let text = String::from_utf16(&units).map_err(|_| invalid("its UTF-16 is damaged"))?;
            self.text = Cursor::new(text.into_bytes());
        }
        self.text.read(buffer)
    }
}
