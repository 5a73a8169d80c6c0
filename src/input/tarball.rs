//! Tar archives, in which collections of graphs and corpora ship.

use std::io::{self, Cursor, Read};

use super::archive::{is_content, only_file};
use super::stream::{SIZE_LIMIT, Stream, Unpacked, buffered, failure, read_all, too_large};
use super::workbook::damaged;
use crate::Result;

/// The chosen file. One that is asked for, or named as its folder, streams and may have any size.
pub(super) fn extract(stream: Stream, wanted: Option<&str>) -> Result<Unpacked> {
    let mut archive = tar::Archive::new(stream);
    let (mut names, mut contents, mut room) = (Vec::new(), Vec::new(), SIZE_LIMIT as u64);
    let mut size_of_main = None;
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        if !entry.header().entry_type().is_file() || !is_content(&name) {
            continue;
        }
        if wanted.map_or_else(|| is_named_as_folder(&name), |wanted| wanted == name) {
            size_of_main = Some(entry.size());
            break;
        }
        // Each header takes a block too.
        room = (room.checked_sub(entry.size().saturating_add(512))).ok_or_else(too_large)?;
        let size = entry.size();
        let content = read_all(entry)?;
        if (content.len() as u64) < size {
            return Err(failure(io::ErrorKind::UnexpectedEof.into()));
        }
        contents.push(content);
        names.push(name);
    }
    let rest = archive.into_inner();
    let mut file = Member(rest.take(size_of_main.unwrap_or(0)));
    if size_of_main.is_some() {
        return Ok(Unpacked::Bytes(buffered(file)));
    }
    io::copy(&mut file, &mut io::sink()).map_err(failure)?;
    let chosen = only_file(&names, wanted)?;
    let place = names.iter().rposition(|name| name == chosen);
    let content = contents.swap_remove(place.expect("it was chosen among them"));
    Ok(Unpacked::Bytes(Box::new(Cursor::new(content))))
}

/// `karate/karate.mtx`, beside which SuiteSparse puts files of names and coordinates.
fn is_named_as_folder(path: &str) -> bool {
    let mut parts = path.rsplit('/');
    let stem = parts.next().and_then(|name| name.strip_suffix(".mtx"));
    stem.is_some() && stem == parts.next()
}

/// A file of the archive. At its end the rest is read too, since gzip's checksum comes last.
struct Member(io::Take<Stream>);

impl Read for Member {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if self.0.limit() > 0 => Err(io::ErrorKind::UnexpectedEof.into()),
            0 => io::copy(self.0.get_mut(), &mut io::sink()).map(|_| 0),
            count => Ok(count),
        }
    }
}
