//! Zip archives: .xlsx workbooks, and single files zipped as the ECB zips its rates.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::stream::{SIZE_LIMIT, failure, read_all, too_large, unsupported};
use super::{closest, is_number};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

/// A spreadsheet's greatest size.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;
type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The chosen file's bytes or sheet's text, and a note if there were others to choose.
pub(super) fn extract(bytes: &[u8], wanted: Option<&str>) -> Result<(Vec<u8>, Option<Note>)> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("[Content_Types].xml").is_some() {
        check_size(&mut archive)?;
        return read_workbook(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, wanted);
    }
    if archive.index_for_name("mimetype").is_some() {
        return Err(unsupported("an OpenDocument file"));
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
    Ok((read_all(file)?, None))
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

fn read_workbook(mut workbook: Workbook, wanted: Option<&str>) -> Result<(Vec<u8>, Option<Note>)> {
    if let Some(wanted) = wanted {
        let names = workbook.sheet_names();
        return Ok((
            sheet_text(&mut workbook, choose(&names, wanted)?)?.into_bytes(),
            None,
        ));
    }
    let is_shown = |sheet: &&calamine::Sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet
    };
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(is_shown)
        .map(|sheet| sheet.name.clone())
        .collect();
    // A sheet of remarks often comes first, so one with numbers is preferred.
    let mut best = None;
    for name in &names {
        let text = sheet_text(&mut workbook, name)?;
        let has_numbers = text.split(['\t', '\n']).any(is_number);
        if has_numbers || best.is_none() && !text.is_empty() {
            best = Some((name, text));
        }
        if has_numbers {
            break;
        }
    }
    let Some((name, text)) = best else {
        return Ok((Vec::new(), None));
    };
    let note = Note::assumed(message!(
        "read the sheet {}; {} chooses among {}",
        shown(name),
        Setting::Sheet,
        listed(&names)
    ));
    Ok((text.into_bytes(), (names.len() > 1).then_some(note)))
}

/// The sheet as tab-separated text, in which each row is on the line of its number.
fn sheet_text(workbook: &mut Workbook, name: &str) -> Result<String> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut cells, mut size) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (text, (row, column)) = (cell_text(cell.get_value()), cell.get_position());
        if row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(damaged("a cell lies outside the sheet"));
        }
        // Many cells can share one long string, so the archive's size does not bound this.
        size += text.len();
        if size > SIZE_LIMIT {
            return Err(too_large());
        }
        cells.extend((!text.is_empty()).then_some(((row, column), text)));
    }
    cells.sort_by_key(|&(position, _)| position);
    cells.dedup_by_key(|&mut (position, _)| position);
    lay_out(&cells)
}

fn lay_out(cells: &[((u32, u32), String)]) -> Result<String> {
    let columns = cells.iter().map(|&((_, column), _)| column);
    let (Some(left), Some(right)) = (columns.clone().min(), columns.max()) else {
        return Ok(String::new());
    };
    // The mark keeps an encoding given for other files from applying to this text.
    let mut text = String::from('\u{FEFF}');
    let mut line = 0;
    for row in cells.chunk_by(|(first, _), (second, _)| first.0 == second.0) {
        let mut place = left;
        for ((number, column), cell) in row {
            text.extend(
                (line..*number)
                    .map(|_| '\n')
                    .chain((place..*column).map(|_| '\t')),
            );
            text.push_str(cell);
            (line, place) = (*number, *column);
        }
        text.extend((place..right).map(|_| '\t'));
        if text.len() > SIZE_LIMIT {
            return Err(too_large());
        }
    }
    Ok(text)
}

fn cell_text(cell: &DataRef) -> String {
    let quoted = |text: &str| match text.replace(['\t', '\n', '\r'], " ") {
        text if text.trim_start().starts_with('"') => format!("\"{}\"", text.replace('"', "\"\"")),
        text => text,
    };
    match cell {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::SharedString(text) => quoted(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(text)
        }
        DataRef::DateTime(time) if !(0.0..3e6).contains(&time.as_f64()) => {
            time.as_f64().to_string()
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
            match time.as_f64() {
                ..1.0 => clock,
                days if days.fract() == 0.0 => date,
                _ => format!("{date}T{clock}"),
            }
        }
    }
}

fn choose<'a>(names: &'a [String], wanted: &str) -> Result<&'a String> {
    names
        .iter()
        .find(|name| name.to_lowercase() == wanted.to_lowercase())
        .ok_or_else(|| {
            let hint = match closest(wanted, names.iter().map(String::as_str)) {
                Some(near) => message!("did you mean {}?", shown(near)),
                None => message!("{} chooses among {}", Setting::Sheet, listed(names)),
            };
            Error::invalid(format!(
                "there is no sheet or file called {}",
                shown(wanted)
            ))
            .advise(hint)
        })
}

fn listed(names: &[String]) -> String {
    names
        .iter()
        .take(12)
        .map(|name| shown(name))
        .collect::<Vec<_>>()
        .join(", ")
}

fn damaged(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
    let cause = cause.into();
    Error::invalid(format!(
        "the workbook or archive cannot be read: {}",
        shown(&cause.to_string())
    ))
    .with_source(cause)
}
