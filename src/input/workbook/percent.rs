//! Which cells are shown as percentages. calamine tells that only for .xlsx.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use foldhash::HashSet;
use quick_xml::events::{BytesStart, Event};

/// A row and a column, from 0.
pub(super) type Position = (u32, u32);

/// Blocks of cells as (sheet, rows, columns), in ascending order and apart.
#[derive(Default)]
pub(super) struct Percentages(Vec<(usize, Range<u32>, Range<u32>)>);

impl Percentages {
    /// Blocks that share a row share all their rows.
    pub(super) fn contains(&self, sheet: usize, (row, column): Position) -> bool {
        let place = self.0.partition_point(|(own, rows, columns)| {
            (*own, rows.end) <= (sheet, row)
                || *own == sheet && rows.contains(&row) && columns.end <= column
        });
        self.0.get(place).is_some_and(|(own, rows, columns)| {
            *own == sheet && rows.contains(&row) && columns.contains(&column)
        })
    }
}

/// Whether a number format multiplies by 100. A quoted or escaped `%` is only shown.
pub(super) fn is_format(id: Option<u32>, code: &str) -> bool {
    let unquoted = code.split('"').step_by(2);
    matches!(id, Some(9 | 10))
        || unquoted
            .into_iter()
            .any(|part| part.replace("\\%", "").contains('%'))
}

pub(super) fn in_ods(content: &[u8]) -> Result<Percentages, quick_xml::Error> {
    let content = String::from_utf8_lossy(content);
    let attribute =
        |tag: &BytesStart, name: &str| Some(tag.try_get_attribute(name).ok()??.value.into_owned());
    let repeats = |tag: &BytesStart, name| {
        attribute(tag, name)
            .and_then(|count| count.parse().ok())
            .unwrap_or(1_u32)
    };
    let mut reader = quick_xml::Reader::from_str(&content);
    let (mut found, mut sheets, mut rows, mut columns) = (Vec::new(), 0_usize, 0_u32..0, 0_u32..0);
    loop {
        let tag = match reader.read_event()? {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::Eof => return Ok(Percentages(found)),
            _ => continue,
        };
        match tag.name().as_ref() {
            "table:table" => (sheets, rows) = (sheets + 1, 0..0),
            "table:table-row" => {
                rows = rows.end
                    ..rows
                        .end
                        .saturating_add(repeats(&tag, "table:number-rows-repeated"));
                columns = 0..0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                columns = columns.end
                    ..columns
                        .end
                        .saturating_add(repeats(&tag, "table:number-columns-repeated"));
                if attribute(&tag, "office:value-type").is_some_and(|kind| kind == "percentage") {
                    found.push((sheets.saturating_sub(1), rows.clone(), columns.clone()));
                }
            }
            _ => {}
        }
    }
}

/// Reads the BIFF records of [MS-XLS] that tie a number to its format.
pub(super) fn in_xls(file: &[u8]) -> io::Result<Percentages> {
    const BOF: u16 = 0x809;
    const BOUND_SHEET: u16 = 0x85;
    const FORMAT: u16 = 0x41E;
    const XF: u16 = 0xE0;
    const FORMULA: u16 = 0x06;
    const MUL_RK: u16 = 0xBD;
    const NUMBER: u16 = 0x203;
    const RK: u16 = 0x27E;

    let mut container = cfb::CompoundFile::open(Cursor::new(file))?;
    let name = if container.exists("Workbook") {
        "Workbook"
    } else {
        "Book"
    };
    let mut stream = Vec::new();
    container
        .open_stream(name)?
        .take(file.len() as u64)
        .read_to_end(&mut stream)?;

    let (mut formats, mut styles, mut sheet_starts) = (HashSet::default(), Vec::new(), Vec::new());
    let (mut found, mut sheet, mut at) = (Vec::new(), 0, 0);
    while let Some(&[a, b, c, d]) = stream.get(at..at + 4) {
        let (kind, length) = (
            u16::from_le_bytes([a, b]),
            usize::from(u16::from_le_bytes([c, d])),
        );
        let body = stream.get(at + 4..at + 4 + length).unwrap_or_default();
        let word = |at: usize| {
            body.get(at..at + 2)
                .map_or(0, |pair| u32::from(pair[0]) | u32::from(pair[1]) << 8)
        };
        if kind == BOF {
            // The beginning of a sheet's records, or of a chart's within it.
            sheet = sheet_starts
                .iter()
                .position(|&start| start == at)
                .unwrap_or(sheet);
        }
        let cells = match kind {
            BOUND_SHEET => {
                sheet_starts.push((word(0) | word(2) << 16) as usize);
                0
            }
            FORMAT => {
                let code =
                    String::from_utf8_lossy(body.get(5..).unwrap_or_default()).replace('\0', "");
                formats.extend(is_format(None, &code).then(|| word(0)));
                0
            }
            XF => {
                styles.push(is_format(Some(word(2)), "") || formats.contains(&word(2)));
                0
            }
            NUMBER | RK | FORMULA => 1,
            MUL_RK => length.saturating_sub(6) / 6,
            _ => 0,
        };
        for cell in (0..cells).filter(|cell| styles.get(word(4 + 6 * cell) as usize) == Some(&true))
        {
            let (row, column) = (word(0), word(2) + cell as u32);
            found.push((sheet, row..row + 1, column..column + 1));
        }
        at += 4 + length;
    }
    found.sort_by_key(|(sheet, rows, columns)| (*sheet, rows.start, columns.start));
    Ok(Percentages(found))
}
