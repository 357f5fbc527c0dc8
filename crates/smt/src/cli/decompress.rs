//! Reads all the members of a gzip stream, or all the frames of a zstd stream, as one text.
//!
//! Each reader reaches its end only if every checksum and stated length on the way was right.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

type Source = BufReader<Box<dyn Read>>;

pub fn invalid(cause: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause)
}

/// Reads one member after another.
pub struct Gzip {
    /// None once the stream has ended.
    member: Option<GzDecoder<Source>>,
}

impl Gzip {
    /// The decoder is built on the stack. Inlined, it would have every run touch those pages.
    #[inline(never)]
    pub fn boxed(source: Box<dyn Read>) -> Box<dyn Read> {
        Box::new(Gzip { member: Some(GzDecoder::new(BufReader::new(source))) })
    }
}

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer).map_err(|error| match error.kind() {
                ErrorKind::InvalidInput | ErrorKind::UnexpectedEof => {
                    invalid("its gzip stream is damaged or cut short")
                }
                _ => error,
            })?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let ended = self.member.take();
            if has_more {
                self.member = ended.map(|member| GzDecoder::new(member.into_inner()));
            }
        }
        Ok(0)
    }
}

/// Passes the zeros that fill a block of a tape or an archive, and says whether anything follows.
fn skip_zeros(source: &mut Source) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        source.consume(zeros);
    }
}

/// Reads one frame after another.
pub struct Zstd {
    source: Source,
    frame: FrameDecoder,
    /// How many bytes of text the frame has given.
    frame_length: u64,
}

fn damaged_zstd() -> io::Error {
    invalid("its zstd stream is damaged or cut short")
}

impl Zstd {
    #[inline(never)]
    pub fn boxed(source: Box<dyn Read>) -> Box<dyn Read> {
        Box::new(Zstd {
            source: BufReader::new(source),
            frame: FrameDecoder::new(),
            frame_length: 0,
        })
    }

    /// Compares the text of a finished frame with what the frame states about it.
    fn check_frame(&self) -> io::Result<()> {
        let checksum = self.frame.get_checksum_from_data();
        if checksum.is_some() && checksum != self.frame.get_calculated_checksum() {
            return Err(invalid("its zstd checksum is wrong"));
        }
        // A frame that does not state its length has 0 here.
        let length = self.frame.content_size();
        if length != 0 && length != self.frame_length {
            return Err(damaged_zstd());
        }
        Ok(())
    }

    fn start_frame(&mut self) -> io::Result<()> {
        // A decoder that is used again reserves the whole window, and refuses a long one. A new one grows with the text.
        (self.frame, self.frame_length) = (FrameDecoder::new(), 0);
        match self.frame.init(&mut self.source) {
            Ok(()) => Ok(()),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                let skipped = io::copy(&mut self.source.by_ref().take(length), &mut io::sink())?;
                if skipped == length { Ok(()) } else { Err(damaged_zstd()) }
            }
            Err(FrameDecoderError::DictNotProvided { .. }) => {
                Err(invalid("its zstd stream needs a dictionary; unpack it"))
            }
            Err(_) => Err(damaged_zstd()),
        }
    }
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame
                    .decode_blocks(&mut self.source, one_block)
                    .map_err(|_| damaged_zstd())?;
                continue;
            }
            self.check_frame()?;
            if self.source.fill_buf()?.is_empty() {
                return Ok(0);
            }
            self.start_frame()?;
        }
        let length = self.frame.read(buffer)?;
        self.frame_length += length as u64;
        Ok(length)
    }
}
