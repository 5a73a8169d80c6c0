//! What every call into the library needs: exceptions and file options.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::str::FromStr;

use bellford::input::{DateOrder, DecimalMark, Encoding, Source};
use bellford::{Error, ErrorKind, Note, Setting};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(bellford._errors, NoAnswer);

pub fn exception(error: Error) -> PyErr {
    let hint = error
        .typed_hint()
        .map(|hint| format!(" ({})", hint.spelled(keyword)));
    let message = error.message().spelled(keyword) + &hint.unwrap_or_default();
    match error.kind() {
        ErrorKind::NoAnswer => NoAnswer::new_err(message),
        ErrorKind::Io => PyOSError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// A setting of the library as a keyword argument.
pub fn keyword(setting: Setting, value: Option<&str>) -> String {
    if let (Setting::Column, Some((role, field))) =
        (setting, value.and_then(|value| value.split_once('=')))
    {
        return format!("columns={{{role:?}: {field:?}}}");
    }
    let name = match setting {
        Setting::Column => "columns",
        Setting::DecimalMark => "decimal",
        Setting::DateOrder => "dates",
        Setting::Split => return "Market.split()".into(),
        Setting::Lexicon => return "Tokenizer.read()".into(),
        _ => setting.name(),
    };
    value.map_or_else(|| format!("{name}="), |value| format!("{name}={value:?}"))
}

pub fn spelled(notes: &[Note]) -> Vec<String> {
    notes
        .iter()
        .map(|note| note.message.spelled(keyword))
        .collect()
}

pub fn parsed<T: FromStr<Err = Error>>(text: Option<&str>) -> PyResult<Option<T>> {
    text.map(str::parse).transpose().map_err(exception)
}

/// Room for a matrix, or a `MemoryError` where a plain vector would abort.
pub fn matrix<T>(rows: usize, columns: usize) -> PyResult<Vec<T>> {
    let mut cells = Vec::new();
    match cells.try_reserve_exact(rows.saturating_mul(columns)) {
        Ok(()) => Ok(cells),
        Err(_) => Err(PyMemoryError::new_err(format!(
            "no room for an array of {rows} by {columns}"
        ))),
    }
}

/// Applies a builder's method if there is a value for it.
pub trait With: Sized {
    fn with<T>(self, value: Option<T>, set: impl Fn(Self, T) -> Self) -> Self {
        value.into_iter().fold(self, set)
    }
}

impl<B> With for B {}

/// The options that settle what a file leaves open.
#[pyclass(frozen, from_py_object, module = "bellford._native")]
#[derive(Clone)]
pub struct Reading {
    encoding: Option<Encoding>,
    separator: Option<char>,
    decimal: Option<DecimalMark>,
    dates: Option<DateOrder>,
    sheet: Option<String>,
    columns: BTreeMap<String, String>,
}

#[pymethods]
impl Reading {
    #[new]
    #[pyo3(signature = (*, encoding=None, separator=None, decimal=None, dates=None, sheet=None, columns=None))]
    fn new(
        encoding: Option<&str>,
        separator: Option<char>,
        decimal: Option<&str>,
        dates: Option<&str>,
        sheet: Option<String>,
        columns: Option<BTreeMap<String, Bound<'_, PyAny>>>,
    ) -> PyResult<Self> {
        // A field is a name or a position.
        let columns = columns
            .into_iter()
            .flatten()
            .map(|(role, field)| (role, field.to_string()));
        Ok(Self {
            encoding: parsed(encoding)?,
            separator,
            decimal: parsed(decimal)?,
            dates: parsed(dates)?,
            sheet,
            columns: columns.collect(),
        })
    }
}

impl Reading {
    /// The main input, which alone takes `columns`.
    pub fn with_columns(&self, source: Source) -> Source {
        self.columns
            .iter()
            .fold(source, |source, (role, field)| source.column(role, field))
    }

    pub fn source(&self, path: PathBuf) -> Source {
        Source::path(path)
            .with(self.encoding, Source::encoding)
            .with(self.separator, Source::delimiter)
            .with(self.decimal, Source::decimal_mark)
            .with(self.dates, Source::date_order)
            .with(self.sheet.as_deref(), Source::sheet)
    }
}
