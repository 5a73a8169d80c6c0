//! Streams of bytes: the limit on their size, and their failures in plain words.

use std::io::{self, BufRead, BufReader, Read};

use crate::{Error, ErrorKind, Result};

pub(super) type Stream = Box<dyn BufRead + Send + Sync>;

/// What a file holds, once any compression is off.
pub(super) enum Unpacked {
    Bytes(Stream),
    #[cfg(feature = "xlsx")]
    Sheet(Vec<super::Row>),
}

/// The cell of a formula that no spreadsheet program has worked out.
#[cfg(any(feature = "market", feature = "xlsx"))]
pub(crate) const UNSAVED_FORMULA: &str = "#FORMULA WITH NO SAVED VALUE!";

impl Unpacked {
    /// A sheet becomes tab-separated text, in which each row is on the line of its number.
    pub(super) fn into_stream(self) -> Stream {
        match self {
            Self::Bytes(stream) => stream,
            #[cfg(feature = "xlsx")]
            Self::Sheet(rows) => {
                // The mark keeps an encoding given for other files from applying to this text.
                let (mut text, mut line) = (String::from('\u{FEFF}'), 1);
                for row in rows {
                    text.extend((std::mem::replace(&mut line, row.line())..line).map(|_| '\n'));
                    let quoted = |cell: &str| match cell.starts_with('"') {
                        true => format!("\"{}\"", cell.replace('"', "\"\"")),
                        false => cell.to_owned(),
                    };
                    text += &row.cells().map(quoted).collect::<Vec<_>>().join("\t");
                }
                Box::new(io::Cursor::new(text))
            }
        }
    }
}

/// The most that is ever held in memory from one input, after decompression.
pub(crate) const SIZE_LIMIT: usize = 512 << 20;

/// What is read at once. It stays in the processor's cache while it is decoded.
pub(super) const CHUNK: usize = 1 << 17;

pub(super) fn buffered(reader: impl Read + Send + Sync + 'static) -> Stream {
    Box::new(BufReader::with_capacity(CHUNK, reader))
}

/// Appends what one read gives, so that a pipe is never waited on for more than it has.
pub(super) fn read_some(stream: &mut Stream, into: &mut Vec<u8>) -> io::Result<usize> {
    let available = loop {
        match stream.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => break result?,
        }
    };
    let count = available.len().min(CHUNK);
    into.extend_from_slice(&available[..count]);
    stream.consume(count);
    Ok(count)
}

pub(super) fn read_all(stream: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream
        .take(SIZE_LIMIT as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(failure)?;
    if bytes.len() > SIZE_LIMIT {
        return Err(too_large());
    }
    Ok(bytes)
}

pub(crate) fn too_large() -> Error {
    Error::limit(format!(
        "the content is larger than the limit of {} MiB",
        SIZE_LIMIT >> 20
    ))
}

pub(super) fn unsupported(what: &str) -> Error {
    Error::invalid(format!("this is {what}, which cannot be read"))
        .with_hint("save it as UTF-8 text, CSV or a workbook; gzip, zip and tar are read too")
}

pub(super) fn failure(error: io::Error) -> Error {
    use io::ErrorKind::{
        FileTooLarge, InvalidData, InvalidInput, IsADirectory, NotFound, UnexpectedEof,
    };
    let failure = match error.kind() {
        InvalidData | InvalidInput | UnexpectedEof => Error::invalid(format!(
            "the compressed data is damaged or cut off ({error})"
        )),
        FileTooLarge => too_large(),
        NotFound => Error::new(ErrorKind::Io, "no such file"),
        IsADirectory => Error::new(ErrorKind::Io, "this is a directory, not a file"),
        _ => Error::new(ErrorKind::Io, error.to_string()),
    };
    failure.with_source(error)
}
