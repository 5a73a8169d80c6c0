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
    let is_content = |name: &String| !name.ends_with('/') && !name.starts_with("__MACOSX/");
    let names = archive
        .file_names()
        .filter_map(|name| Some(name.ok()?.into_owned()));
    let names: Vec<String> = names.filter(is_content).collect();
    let name = match (wanted, &names[..]) {
        (None, [only]) => only,
        (None, _) => {
            let cause = format!("the archive holds {} files", names.len());
            return Err(Error::invalid(cause).advise(message!(
                "choose one with {}: {}",
                Setting::Sheet,
                listed(&names)
            )));
        }
        (Some(wanted), _) => choose(&names, wanted)?,
    };
    let file = archive.by_name(name).map_err(damaged)?;
    if file.size() > SIZE_LIMIT as u64 {
        return Err(too_large());
    }
    Ok((
        Unpacked::Bytes(Box::new(Cursor::new(read_all(file)?))),
        None,
    ))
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
