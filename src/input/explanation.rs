//! How a file was read, for a user to check.

use std::fmt;

use serde::Serialize;

/// What a reader made of a file. It displays as a few lines of plain words.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The name of the file.
    pub file: String,
    /// Its format and layout.
    pub format: String,
    /// Its fields, in order.
    pub fields: Vec<FieldRole>,
    /// The first few records in plain words, such as `line 3: 100 JPY cost 15.6 CZK`.
    pub records: Vec<String>,
}

/// One field of a file, and what it was taken for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FieldRole {
    /// Its place, counted from 1.
    pub position: usize,
    /// Its name, which is empty if the file gives none.
    pub name: String,
    /// Its role as [`Source::column`](super::Source::column) names it, unless it is not used.
    pub role: Option<String>,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.file, self.format)?;
        let roles = self.fields.iter().filter_map(|field| field.role.as_ref());
        let width = roles.map(|role| role.len()).fold(9, usize::max);
        let mut unused = Vec::new();
        for FieldRole {
            position,
            name,
            role,
        } in &self.fields
        {
            let field = format!("{position} {name:?}");
            match role {
                Some(role) => writeln!(
                    f,
                    "  {role:<width$} field {}",
                    field.trim_end_matches(" \"\"")
                )?,
                None => unused.push(field.trim_end_matches(" \"\"").to_owned()),
            }
        }
        if !unused.is_empty() {
            writeln!(f, "  not used: {}", unused.join(", "))?;
        }
        self.records
            .iter()
            .try_for_each(|record| writeln!(f, "{record}"))
    }
}
