//! The envelope of the files that this crate stores: a header, then flat little-endian arrays.
//!
//! Each array starts at a multiple of 8 bytes, so that a file can be mapped. docs/learning.md has
//! the layout and the rule for versions.

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use crate::{Error, ErrorKind, Result};

/// The first byte is in no text, and a transfer that rewrites line ends changes the last.
const MAGIC: &[u8; 8] = b"\x89BELLFD\n";
/// The newest version that can be read.
const VERSION: u32 = 1;
/// The checksum covers all bytes from here on.
const CHECKED_FROM: usize = 16;
pub(super) const HEADER_BYTES: usize = 32;
const ALIGNMENT: usize = 8;

/// What a file holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Learned = 1,
    Compiled = 2,
}

pub(super) struct Container {
    pub kind: Kind,
    pub version: u32,
    pub sections: Vec<Range<usize>>,
}

pub(super) fn write(kind: Kind, sections: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = vec![0; HEADER_BYTES];
    for section in sections {
        bytes.extend((section.len() as u64).to_le_bytes());
        bytes.extend(section);
        bytes.resize(bytes.len().next_multiple_of(ALIGNMENT), 0);
    }
    let length = bytes.len() as u64;
    bytes[..8].copy_from_slice(MAGIC);
    bytes[8..12].copy_from_slice(&VERSION.to_le_bytes());
    bytes[16..24].copy_from_slice(&length.to_le_bytes());
    bytes[24..28].copy_from_slice(&(kind as u32).to_le_bytes());
    bytes[28..32].copy_from_slice(&(sections.len() as u32).to_le_bytes());
    let sum = checksum(&bytes);
    bytes[12..16].copy_from_slice(&sum.to_le_bytes());
    bytes
}

/// Where the content of a section that follows these would start.
pub(super) fn next_start(sections: &[Vec<u8>]) -> usize {
    let size = |section: &Vec<u8>| 8 + section.len().next_multiple_of(ALIGNMENT);
    HEADER_BYTES + sections.iter().map(size).sum::<usize>() + 8
}

fn checksum(bytes: &[u8]) -> u32 {
    crc32fast::hash(&bytes[CHECKED_FROM..])
}

/// Whether the bytes are meant as such a file, though its magic number may be cut off or have one
/// wrong byte.
pub(super) fn is_container(bytes: &[u8]) -> bool {
    let agreeing = bytes.iter().zip(MAGIC).filter(|(a, b)| a == b).count();
    match bytes.get(..HEADER_BYTES) {
        Some(header) => agreeing >= MAGIC.len() - 1 && header.contains(&0),
        None => agreeing > 0 && agreeing == bytes.len().min(MAGIC.len()),
    }
}

pub(super) fn damaged(how: &str) -> Error {
    Error::invalid(format!("this model is damaged: {how}"))
        .with_hint("copy it again in binary mode, or make it anew")
}

fn newer(what: String) -> Error {
    Error::invalid(what).with_hint("a newer release of bellford may have written it")
}

pub(super) fn read(bytes: &[u8]) -> Result<Container> {
    read_if(bytes, |sum| checksum(bytes) == sum)
}

/// For bytes that are part of the program, most of which need never be touched.
pub(super) fn read_trusted(bytes: &[u8]) -> Result<Container> {
    read_if(bytes, |_| true)
}

fn read_if(bytes: &[u8], has_checksum: impl FnOnce(u32) -> bool) -> Result<Container> {
    let cut_off = |of: String| damaged(&format!("it is cut off after {} {of}", bytes.len()));
    let (header, mut rest) = (bytes.split_first_chunk::<HEADER_BYTES>())
        .ok_or_else(|| cut_off("bytes, inside its header".into()))?;
    if !header.starts_with(MAGIC) {
        return Err(damaged("its magic number is wrong"));
    }
    let [version, sum, low, high, kind, count] =
        std::array::from_fn(|index| u32::from_le_bytes(header.as_chunks().0[2 + index]));
    match version {
        0 => return Err(damaged("its version is 0")),
        1..=VERSION => {}
        _ => {
            return Err(newer(format!(
                "this model has format version {version}, and this release reads up to {VERSION}"
            )));
        }
    }
    let length = u64::from(high) << 32 | u64::from(low);
    if (bytes.len() as u64) < length {
        return Err(cut_off(format!("of {length} bytes")));
    }
    if bytes.len() as u64 != length || !has_checksum(sum) {
        return Err(damaged("its checksum does not match"));
    }
    let kinds = [Kind::Learned, Kind::Compiled];
    let kind = (kinds.into_iter().find(|&known| known as u32 == kind))
        .ok_or_else(|| newer(format!("this model is of the unknown kind {kind}")))?;
    let mut next = || {
        let start = bytes.len() - rest.len() + 8;
        Some(start..start + section(&mut rest)?.len())
    };
    let sections: Option<Vec<_>> = (0..count).map(|_| next()).collect();
    Ok(Container {
        kind,
        version,
        sections: (sections.filter(|_| rest.is_empty()))
            .ok_or_else(|| damaged("its sections do not fill it"))?,
    })
}

fn section<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, after) = rest.split_first_chunk()?;
    let length = usize::try_from(u64::from_le_bytes(*length)).ok()?;
    let (padded, after) = after.split_at_checked(length.checked_next_multiple_of(ALIGNMENT)?)?;
    *rest = after;
    Some(&padded[..length])
}

/// Writes a model whole or not at all: a file that is there stays until the new one is complete.
pub(super) fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|error| {
        let cause = format!("cannot write the model: {}", error.kind());
        (Error::new(ErrorKind::Io, cause).with_source(error)).in_file(path.display().to_string())
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // Renaming would put a file in the place of a pipe or a device.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    // A link is followed, and stays a link.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // The crate's own files are for their owner only, and a model should have the usual permissions.
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    new.write_all(bytes)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}
