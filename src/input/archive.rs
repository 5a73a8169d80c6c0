//! Zip archives: workbooks, and single files that were zipped.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::stream::{SIZE_LIMIT, Unpacked, failure, read_all, too_large};
use super::workbook::{self, choose, damaged, listed};
use crate::message::message;
use crate::{Error, Note, Result, Setting};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The chosen file or sheet, and a note if there were others to choose.
pub(super) fn extract(bytes: &[u8], wanted: Option<&str>) -> Result<(Unpacked, Option<Note>)> {
    if !bytes.starts_with(b"PK") {
        return workbook::read_xls(bytes, wanted);
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("[Content_Types].xml").is_some() {
        check_size(&mut archive)?;
        return workbook::read_xlsx(bytes, wanted);
    }
    if archive.index_for_name("mimetype").is_some() {
        check_size(&mut archive)?;
        let content = read_all(archive.by_name("content.xml").map_err(damaged)?)?;
        return workbook::read_ods(bytes, &content, wanted);
    }
    let names = archive
        .file_names()
        .filter_map(|name| Some(name.ok()?.into_owned()));
    let names: Vec<String> = names.filter(|name| is_content(name)).collect();
    let name = only_file(&names, wanted)?;
    let file = archive.by_name(name).map_err(damaged)?;
    if file.size() > SIZE_LIMIT as u64 {
        return Err(too_large());
    }
    Ok((
        Unpacked::Bytes(Box::new(Cursor::new(read_all(file)?))),
        None,
    ))
}

/// False for a folder, and for what macOS adds to an archive.
pub(super) fn is_content(path: &str) -> bool {
    !path.ends_with('/') && !path.starts_with("__MACOSX/") && !base_name(path).starts_with("._")
}

fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The file that is wanted, or else the only one that is not about the others.
pub(super) fn only_file<'n>(names: &'n [String], wanted: Option<&str>) -> Result<&'n String> {
    let is_data = |name: &&String| {
        let name = base_name(name).to_lowercase();
        names.len() == 1
            || !["readme", "license", "licence", "meta."]
                .iter()
                .any(|about| name.starts_with(about))
    };
    match (
        wanted,
        &names.iter().filter(is_data).collect::<Vec<_>>()[..],
    ) {
        (Some(wanted), _) => choose(names, wanted),
        (None, [only]) => Ok(only),
        (None, _) => {
            let cause = format!("the archive holds {} files", names.len());
            let hint = message!("choose one with {}: {}", Setting::Sheet, listed(names));
            Err(Error::invalid(cause).advise(hint))
        }
    }
}

/// The sizes that an archive declares may be false, so each is held to its word.
fn check_size(archive: &mut Archive) -> Result<()> {
    let mut room = SIZE_LIMIT as u64;
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(damaged)?;
        let declared = file.size();
        room = room.checked_sub(declared).ok_or_else(too_large)?;
        if io::copy(&mut file.take(declared + 1), &mut io::sink()).map_err(failure)? > declared {
            return Err(damaged("a part is larger than it declares"));
        }
    }
    Ok(())
}
