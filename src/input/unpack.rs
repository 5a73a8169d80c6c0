//! Takes compression off a stream of bytes.

use std::io::{self, BufRead, Cursor, Read};

use flate2::bufread::MultiGzDecoder;

use super::stream::{
    SIZE_LIMIT, Stream, Unpacked, buffered, failure, read_all, read_some, unsupported,
};
use crate::{Note, Result};

/// Formats that people do have, told by their first bytes so that the refusal can say so.
const UNSUPPORTED: [(&[u8], &str); 8] = [
    (b"\x28\xB5\x2F\xFD", "compressed with zstd"),
    (b"\xFD7zXZ", "compressed with xz"),
    (b"BZh91AY&", "compressed with bzip2"),
    (b"7z\xBC\xAF", "a 7-Zip archive"),
    (b"PAR1\x15", "a Parquet file"),
    (b"%PDF-1.", "a PDF file"),
    (b"\xFF\xFE\0\0", "UTF-32 text"),
    (b"\0\0\xFE\xFF", "UTF-32 text"),
];

const TAR_MAGIC_AT: usize = 257;

/// The stream's content, and a note if there was a choice of content.
pub(super) fn unpack(mut stream: Stream, sheet: Option<&str>) -> Result<(Unpacked, Option<Note>)> {
    let mut head = Vec::new();
    // No line of text starts with gzip's first byte, so waiting for the second delays none.
    while read_some(&mut stream, &mut head).map_err(failure)? > 0 && head == b"\x1F" {}
    if let Some((_, what)) = UNSUPPORTED
        .iter()
        .find(|(magic, _)| head.starts_with(magic))
    {
        return Err(unsupported(what));
    }
    if head.is_empty() {
        // A terminal would wait again after its end of input.
        return Ok((Unpacked::Bytes(Box::new(io::empty())), None));
    }
    let is_gzip = head.starts_with(b"\x1F\x8B");
    // A zip archive, or the compound file of an .xls workbook.
    let is_container = head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xD0\xCF\x11\xE0");
    let stream = Cursor::new(head).chain(stream);
    if is_container {
        return extract(&read_all(stream)?, sheet);
    }
    let mut stream = if is_gzip {
        buffered(Gunzip::new(stream, SIZE_LIMIT as u64))
    } else {
        Box::new(stream)
    };
    let magic = stream.fill_buf().map_err(failure)?.get(TAR_MAGIC_AT..);
    if magic.is_some_and(|magic| magic.starts_with(b"ustar\0") || magic.starts_with(b"ustar  \0")) {
        return Ok((extract_tar(stream, sheet)?, None));
    }
    Ok((Unpacked::Bytes(stream), None))
}

#[cfg(feature = "xlsx")]
use super::{archive::extract, tarball::extract as extract_tar};

#[cfg(not(feature = "xlsx"))]
use {without_feature as extract, without_feature as extract_tar};

#[cfg(not(feature = "xlsx"))]
fn without_feature<T>(_: impl Sized, _: Option<&str>) -> Result<T> {
    Err(crate::Error::invalid(
        "workbooks and archives need the `xlsx` feature",
    ))
}

/// Decompresses a stream of any length, unless it expands as no real data does.
struct Gunzip<R> {
    decoder: MultiGzDecoder<Counted<R>>,
    written: u64,
    /// The size up to which any ratio is allowed.
    allowance: u64,
    /// What was decompressed ahead of the reader.
    ahead: io::Cursor<Vec<u8>>,
}

struct Counted<R> {
    reader: R,
    count: u64,
}

impl<R: BufRead> Gunzip<R> {
    /// Real text shrinks to a tenth or so, and deflate can do no better than a thousandth.
    const MAX_RATIO: u64 = 500;

    fn new(reader: R, allowance: u64) -> Self {
        Self {
            decoder: MultiGzDecoder::new(Counted { reader, count: 0 }),
            written: 0,
            allowance,
            ahead: Default::default(),
        }
    }

    fn is_bomb_past(&self, size: u64) -> bool {
        self.written > size.max(Self::MAX_RATIO * self.decoder.get_ref().count)
    }

    fn decompress(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer)?;
        self.written += count as u64;
        if self.is_bomb_past(self.allowance) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        Ok(count)
    }
}

impl<R: BufRead> Read for Gunzip<R> {
    /// What looks like a bomb is decompressed ahead, so that its refusal does not wait for a reader
    /// to work through the allowance.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.ahead.read(buffer)?;
        if count > 0 || buffer.is_empty() {
            return Ok(count);
        }
        let mut ahead = Vec::new();
        while self.is_bomb_past(self.allowance / 512) {
            match self.decompress(buffer)? {
                0 => break,
                count => ahead.extend_from_slice(&buffer[..count]),
            }
        }
        self.ahead = io::Cursor::new(ahead);
        match self.ahead.read(buffer)? {
            0 => self.decompress(buffer),
            count => Ok(count),
        }
    }
}

impl<R: BufRead> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader
            .read(buffer)
            .inspect(|&count| self.count += count as u64)
    }
}

impl<R: BufRead> BufRead for Counted<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.count += count as u64;
        self.reader.consume(count);
    }
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use flate2::Compression;
    use flate2::read::GzEncoder;

    use super::*;
    use crate::ErrorKind;

    fn through_gzip(bytes: &[u8]) -> Result<Vec<u8>> {
        let compressed = BufReader::new(GzEncoder::new(bytes, Compression::default()));
        read_all(Gunzip::new(compressed, 1000))
    }

    #[test]
    fn only_a_bomb_is_refused_past_the_allowance() {
        let text: String = (0..5000).map(|number| format!("{number}\n")).collect();
        assert_eq!(through_gzip(text.as_bytes()).unwrap(), text.as_bytes());
        assert_eq!(
            through_gzip(&[0; 300_000]).unwrap_err().kind(),
            ErrorKind::Limit
        );
    }

    #[test]
    fn what_is_decompressed_ahead_is_not_lost() {
        let mut bytes = vec![b'\n'; 3_000_000];
        bytes.extend((0..90_000).flat_map(|number| format!("{number}\n").into_bytes()));
        let compressed = BufReader::new(GzEncoder::new(&*bytes, Compression::default()));
        assert!(read_all(Gunzip::new(compressed, 4_000_000)).unwrap() == bytes);
    }
}
