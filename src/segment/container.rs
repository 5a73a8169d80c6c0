//! The envelope of the files that this crate stores: a header, then flat little-endian arrays.
//!
//! Each array starts at a multiple of 8 bytes, so that a file can be mapped. docs/learning.md has
//! the layout and the rule for versions.

use flate2::Crc;

use crate::{Error, Result};

/// The first byte is in no text, and a transfer that rewrites line ends changes the last.
const MAGIC: &[u8; 8] = b"\x89BELLFD\n";
/// The newest version that can be read.
const VERSION: u32 = 1;
/// The checksum covers all bytes from here on.
const CHECKED_FROM: usize = 16;
const HEADER_BYTES: usize = 32;
const ALIGNMENT: usize = 8;

/// What a file holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Learned = 1,
}

pub(super) struct Container<'a> {
    pub kind: Kind,
    pub version: u32,
    pub sections: Vec<&'a [u8]>,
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

fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = Crc::new();
    crc.update(&bytes[CHECKED_FROM..]);
    crc.sum()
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

pub(super) fn read(bytes: &[u8]) -> Result<Container<'_>> {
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
    if bytes.len() as u64 != length || checksum(bytes) != sum {
        return Err(damaged("its checksum does not match"));
    }
    if kind != Kind::Learned as u32 {
        return Err(newer(format!("this model is of the unknown kind {kind}")));
    }
    let sections: Option<Vec<_>> = (0..count).map(|_| section(&mut rest)).collect();
    Ok(Container {
        kind: Kind::Learned,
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
