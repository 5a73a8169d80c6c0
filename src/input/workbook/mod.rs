//! Reads one sheet of an .xlsx, .xls or .ods workbook as rows, in which numbers stay numbers.

mod percent;

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xls, Xlsx};

use super::stream::{SIZE_LIMIT, UNSAVED_FORMULA, Unpacked, too_large};
use super::{Row, closest, is_number};
use crate::decimal::Decimal;
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};
use percent::{Percentages, Position};

/// A spreadsheet's greatest size.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

type Bytes<'a> = Cursor<&'a [u8]>;
type Chosen = Result<(Unpacked, Option<Note>)>;

pub(super) fn read_xlsx(bytes: &[u8], wanted: Option<&str>) -> Chosen {
    let workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    choose_sheet(workbook, wanted, |workbook, name| {
        let mut sheet = Sheet::default();
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let format = reader
                .styles()
                .get(style)
                .and_then(|style| style.number_format.as_ref());
            let is_percent = format
                .is_some_and(|format| percent::is_format(format.format_id, &format.format_code));
            sheet.add(
                cell.get_position(),
                &cell.get_value().clone().into(),
                is_percent,
            )?;
        }
        drop(reader);
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            if cell.formula.is_some() && cell.value == calamine::DataRef::Empty {
                sheet.add(cell.pos, &Data::String(UNSAVED_FORMULA.into()), false)?;
            }
        }
        sheet.into_rows()
    })
}

pub(super) fn read_xls(bytes: &[u8], wanted: Option<&str>) -> Chosen {
    let workbook = Xls::new(Cursor::new(bytes)).map_err(damaged)?;
    let percentages = percent::in_xls(bytes).map_err(damaged)?;
    choose_sheet(workbook, wanted, |workbook, name| {
        whole_sheet(workbook, name, &percentages)
    })
}

/// `content` is the archive's `content.xml`.
pub(super) fn read_ods(bytes: &[u8], content: &[u8], wanted: Option<&str>) -> Chosen {
    let workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let percentages = percent::in_ods(content).map_err(damaged)?;
    choose_sheet(workbook, wanted, |workbook, name| {
        whole_sheet(workbook, name, &percentages)
    })
}

/// A sheet of a format that calamine reads all at once.
fn whole_sheet<'a, W>(workbook: &mut W, name: &str, percentages: &Percentages) -> Result<Vec<Row>>
where
    W: Reader<Bytes<'a>, Error: std::error::Error + Send + Sync + 'static>,
{
    let index = workbook
        .sheet_names()
        .iter()
        .position(|other| other == name)
        .unwrap_or_default();
    let place = |start: Option<Position>, row: usize, column: usize| {
        let (top, left) = start.unwrap_or_default();
        (top + row as u32, left + column as u32)
    };
    let mut sheet = Sheet::default();
    let values = workbook.worksheet_range(name).map_err(damaged)?;
    for (row, column, value) in values.used_cells() {
        let position = place(values.start(), row, column);
        sheet.add(position, value, percentages.contains(index, position))?;
    }
    let formulas = workbook.worksheet_formula(name).map_err(damaged)?;
    for (row, column, _) in formulas.used_cells() {
        let position = place(formulas.start(), row, column);
        if values
            .get_value(position)
            .is_none_or(|value| *value == Data::Empty)
        {
            sheet.add(position, &Data::String(UNSAVED_FORMULA.into()), false)?;
        }
    }
    sheet.into_rows()
}

fn choose_sheet<'a, W: Reader<Bytes<'a>>>(
    mut workbook: W,
    wanted: Option<&str>,
    read: impl Fn(&mut W, &str) -> Result<Vec<Row>>,
) -> Chosen {
    if let Some(wanted) = wanted {
        let names = workbook.sheet_names();
        return Ok((
            Unpacked::Sheet(read(&mut workbook, choose(&names, wanted)?)?),
            None,
        ));
    }
    let sheets = workbook.sheets_metadata().iter();
    let visible = sheets.filter(|sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
    });
    let names: Vec<String> = visible.map(|sheet| sheet.name.clone()).collect();
    // A sheet of remarks often comes first, so one with numbers is preferred.
    let mut best = None;
    for name in &names {
        let rows = read(&mut workbook, name)?;
        let has_numbers = rows.iter().flat_map(Row::cells).any(is_number);
        if has_numbers || best.is_none() && !rows.is_empty() {
            best = Some((name, rows));
        }
        if has_numbers {
            break;
        }
    }
    let (name, rows) = best.unzip();
    let note = name.filter(|_| names.len() > 1).map(|name| {
        Note::assumed(message!(
            "read the sheet {}; {} chooses among {}",
            shown(name),
            Setting::Sheet,
            listed(&names)
        ))
    });
    Ok((Unpacked::Sheet(rows.unwrap_or_default()), note))
}

/// The cells that are not empty, each with whether it is a number.
#[derive(Default)]
struct Sheet {
    cells: BTreeMap<Position, (String, bool)>,
    /// Many cells can share one long string, so the file's size does not bound this.
    bytes: usize,
}

impl Sheet {
    fn add(&mut self, position: Position, value: &Data, is_percent: bool) -> Result<()> {
        if position.0 >= MAX_ROWS || position.1 >= MAX_COLUMNS {
            return Err(damaged("a cell lies outside the sheet"));
        }
        let is_number = matches!(value, Data::Int(_) | Data::Float(_));
        let mut text = cell_text(value);
        if is_number
            && is_percent
            && let Some(percent) = Decimal::parse(&text).and_then(|number| number.shifted(2))
        {
            text = format!("{percent}%");
        }
        self.bytes += text.len();
        if self.bytes > SIZE_LIMIT {
            return Err(too_large());
        }
        if !text.is_empty() {
            self.cells.entry(position).or_insert((text, is_number));
        }
        Ok(())
    }

    /// Rows of one length, each on the line of its number.
    fn into_rows(self) -> Result<Vec<Row>> {
        let columns = self.cells.keys().map(|&(_, column)| column);
        let columns = columns.clone().min().unwrap_or(0)..=columns.max().unwrap_or(0);
        let mut numbers: Vec<u32> = self.cells.keys().map(|&(row, _)| row).collect();
        numbers.dedup();
        if numbers.len() * columns.clone().count() > SIZE_LIMIT / size_of::<usize>() {
            return Err(too_large());
        }
        let mut cells = self.cells.into_iter().peekable();
        let row = |number: u32| {
            let mut row = Row::new(u64::from(number) + 1, None::<&str>);
            for column in columns.clone() {
                let cell = cells.next_if(|(position, _)| *position == (number, column));
                let (_, (text, is_number)) = cell.unwrap_or_default();
                row.push_typed(&text, is_number);
            }
            row
        };
        Ok(numbers.into_iter().map(row).collect())
    }
}

fn cell_text(cell: &Data) -> String {
    let Data::DateTime(time) = cell else {
        return cell.to_string().replace(['\t', '\n', '\r'], " ");
    };
    let days = time.as_f64();
    if !(0.0..3e6).contains(&days) {
        return days.to_string();
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    match days {
        ..1.0 => clock,
        _ if days.fract() == 0.0 => date,
        _ => format!("{date}T{clock}"),
    }
}

pub(super) fn choose<'a>(names: &'a [String], wanted: &str) -> Result<&'a String> {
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

pub(super) fn listed(names: &[String]) -> String {
    names
        .iter()
        .take(12)
        .map(|name| shown(name))
        .collect::<Vec<_>>()
        .join(", ")
}

pub(super) fn damaged(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
    let cause = cause.into();
    Error::invalid(format!(
        "the workbook or archive cannot be read: {}",
        shown(&cause.to_string())
    ))
    .with_source(cause)
}
