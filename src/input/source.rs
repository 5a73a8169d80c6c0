//! Where input comes from, and the options for reading it.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::lines::{Decoding, line_too_long};
use super::stream::{self, Stream, Unpacked};
use super::unpack::unpack;
use super::{DateOrder, DecimalMark, Encoding, Lines, NumberColumn};
use crate::{Note, Result};

const DEFAULT_LINE_LIMIT: usize = 16 << 20;

/// A file, standard input, bytes in memory or any reader, with the options for reading it.
///
/// Compression, encoding, delimiter, decimal mark and date order are found from the content.
/// The options are for input that leaves one of them open.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    origin: Origin,
    encoding: Option<Encoding>,
    pub(super) delimiter: Option<char>,
    pub(super) line_limit: usize,
    decimal_mark: Option<DecimalMark>,
    date_order: Option<DateOrder>,
    sheet: Option<String>,
    /// Roles, each with the field that it is given to.
    pub(crate) columns: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Stdin,
    Memory(Shared),
    Reader(Unread),
}

/// A reader, until the first of a source's clones takes it.
#[derive(Clone)]
struct Unread(Arc<Mutex<Option<Box<dyn Read + Send>>>>);

impl fmt::Debug for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// Makes a reader `Sync`, as a [`Stream`] is. It is never locked, since reading has `&mut`.
struct Exclusive(Mutex<Box<dyn Read + Send>>);

impl Read for Exclusive {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner)
            .read(buffer)
    }
}

#[derive(Clone)]
struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Debug for Shared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.0.len())
    }
}

impl Source {
    /// The file at `path`; `-` is standard input.
    pub fn path(path: impl AsRef<Path>) -> Self {
        match path.as_ref() {
            path if path == Path::new("-") => Self::new("<stdin>".into(), Origin::Stdin),
            path => Self::new(path.display().to_string(), Origin::File(path.into())),
        }
    }

    /// The content of a file, with a name for messages.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(name.into(), Origin::Memory(Shared(Arc::new(bytes.into()))))
    }

    /// What `reader` gives, with a name for messages. Like standard input, it can be read once.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        let unread = Unread(Arc::new(Mutex::new(Some(Box::new(reader)))));
        Self::new(name.into(), Origin::Reader(unread))
    }

    fn new(name: String, origin: Origin) -> Self {
        Self {
            name,
            origin,
            encoding: None,
            delimiter: None,
            line_limit: DEFAULT_LINE_LIMIT,
            decimal_mark: None,
            date_order: None,
            sheet: None,
            columns: Vec::new(),
        }
    }

    /// Sets the encoding of text that has no byte-order mark.
    #[must_use]
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Sets the ASCII character between cells. A space stands for any run of spaces and tabs.
    #[must_use]
    pub fn delimiter(mut self, delimiter: char) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// Sets the decimal mark, which settles numbers such as `1,234`.
    #[must_use]
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.decimal_mark = Some(mark);
        self
    }

    /// Sets the order of day and month, which settles dates such as `03/02/2025`.
    #[must_use]
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// Chooses a workbook's sheet, or an archive's file, by name.
    #[must_use]
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.sheet = Some(name.into());
        self
    }

    /// Gives a role such as `rate` or `word` to a field, whatever the reader would have found.
    ///
    /// The field is a name, or a position from 1. A reader refuses a role that it does not know.
    #[must_use]
    pub fn column(mut self, role: impl Into<String>, field: impl Into<String>) -> Self {
        self.columns.push((role.into(), field.into()));
        self
    }

    /// Sets the length in bytes past which a line is refused. The default is 16 MiB.
    #[must_use]
    pub fn line_limit(mut self, bytes: usize) -> Self {
        self.line_limit = bytes;
        self
    }

    /// The name that messages give this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Streams the text, holding only a block of lines at a time.
    ///
    /// # Errors
    /// If the input cannot be opened, or is an archive that cannot be read.
    pub fn lines(&self) -> Result<Lines> {
        let (stream, notes) = self.open()?;
        Ok(Lines::new(
            self.decoding(self.line_limit),
            stream.into_stream(),
            notes,
        ))
    }

    /// As [`lines`](Self::lines), but JSON or XML may be all on one line.
    pub(crate) fn lines_or_document(&self) -> Result<Lines> {
        let (unpacked, notes) = self.open()?;
        let mut stream = unpacked.into_stream();
        let failure = |error| stream::failure(error).in_file(&self.name);
        let first = stream
            .fill_buf()
            .map_err(failure)?
            .iter()
            .find(|byte| byte.is_ascii_graphic());
        let limit = match first {
            Some(b'{' | b'[' | b'<') => stream::SIZE_LIMIT,
            _ => self.line_limit,
        };
        Ok(Lines::new(self.decoding(limit), stream, notes))
    }

    /// Reads all of the input, decompressed but not yet decoded.
    #[cfg(feature = "segment")]
    pub(crate) fn contents(&self) -> Result<Contents> {
        let (unpacked, notes) = self.open()?;
        let bytes =
            stream::read_all(unpacked.into_stream()).map_err(|error| error.in_file(&self.name))?;
        Ok(Contents {
            source: self.clone(),
            bytes: Shared(Arc::new(bytes)),
            notes,
        })
    }

    /// Opens the input as the rows of a sheet, or else as text that may be all on one line.
    #[cfg(feature = "market")]
    pub(crate) fn document(&self) -> Result<Document> {
        Ok(match self.open()? {
            // A lone column may hold lines of CSV that were never split.
            #[cfg(feature = "xlsx")]
            (Unpacked::Sheet(rows), notes) if rows.iter().any(|row| row.len() > 1) => {
                Document::Sheet(rows, notes)
            }
            (unpacked, notes) => {
                let decoding = self.decoding(stream::SIZE_LIMIT);
                Document::Text(Lines::new(decoding, unpacked.into_stream(), notes).into())
            }
        })
    }

    /// Its path, if it is an ordinary file.
    #[cfg(feature = "segment")]
    pub(crate) fn file(&self) -> Option<&Path> {
        match &self.origin {
            Origin::File(path) if path.is_file() => Some(path),
            _ => None,
        }
    }

    /// Whether it gives the same again when it is opened again, as a pipe does not.
    #[cfg(feature = "market")]
    pub(crate) fn can_reopen(&self) -> bool {
        match &self.origin {
            Origin::File(path) => path.is_file(),
            origin => matches!(origin, Origin::Memory(_)),
        }
    }

    /// A reader for one column of this input's numbers.
    pub(crate) fn number_column(&self) -> NumberColumn {
        NumberColumn::new(self.decimal_mark)
    }

    /// A reader for one column of this input's dates.
    #[cfg(feature = "market")]
    pub(crate) fn date_column(&self) -> super::DateColumn {
        super::DateColumn::new(self.date_order)
    }

    /// Refuses a line that is past the limit. The error has no line number yet.
    #[inline]
    pub(crate) fn check_length(&self, line: &str) -> Result<()> {
        if line.len() > self.line_limit {
            return Err(line_too_long(self.line_limit).in_file(&self.name));
        }
        Ok(())
    }

    /// A note about this input, in the form of an error message.
    pub(crate) fn note(&self, note: Note) -> Note {
        note.in_file(&self.name)
    }

    fn decoding(&self, line_limit: usize) -> Decoding {
        Decoding {
            name: self.name.clone(),
            encoding: self.encoding,
            line_limit,
        }
    }

    fn open(&self) -> Result<(Unpacked, Vec<Note>)> {
        let (stream, note) = (self.raw_stream().map_err(stream::failure))
            .and_then(|raw| unpack(raw, self.sheet.as_deref()))
            .map_err(|error| error.in_file(&self.name))?;
        Ok((
            stream,
            note.into_iter().map(|note| self.note(note)).collect(),
        ))
    }

    fn raw_stream(&self) -> io::Result<Stream> {
        Ok(match &self.origin {
            Origin::File(path) => stream::buffered(File::open(path)?),
            Origin::Stdin => stream::buffered(io::stdin()),
            Origin::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Origin::Reader(Unread(slot)) => {
                let reader = slot.lock().unwrap_or_else(PoisonError::into_inner).take();
                let reader =
                    reader.ok_or_else(|| io::Error::other("this reader has been read already"))?;
                stream::buffered(Exclusive(Mutex::new(reader)))
            }
        })
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Source {
    fn from(path: &P) -> Self {
        Self::path(path)
    }
}

impl From<PathBuf> for Source {
    fn from(path: PathBuf) -> Self {
        Self::path(path)
    }
}

impl From<&Source> for Source {
    fn from(source: &Source) -> Self {
        source.clone()
    }
}

#[cfg(feature = "market")]
pub(crate) enum Document {
    Text(Box<Lines>),
    #[cfg(feature = "xlsx")]
    Sheet(Vec<super::Row>, Vec<Note>),
}

/// The whole of an input, so that it can be examined first and decoded afterwards.
#[cfg(feature = "segment")]
pub(crate) struct Contents {
    source: Source,
    bytes: Shared,
    notes: Vec<Note>,
}

#[cfg(feature = "segment")]
impl Contents {
    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.bytes.as_ref()
    }

    /// The decoded text, each line ending in `\n`, and the notes made in reading it.
    pub(crate) fn text(&self) -> Result<(String, Vec<Note>)> {
        // A JSON or XML document is often one line, and the size is bounded already.
        let decoding = self.source.decoding(usize::MAX);
        let stream = Box::new(Cursor::new(self.bytes.clone()));
        let mut lines = Lines::new(decoding, stream, self.notes.clone());
        let mut text = String::with_capacity(self.bytes().len() + 1);
        for block in &mut lines {
            text.push_str(block?.text());
        }
        Ok((text, lines.take_typed_notes()))
    }
}
