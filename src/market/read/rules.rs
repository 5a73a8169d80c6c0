//! Reads the order rules of a record.

use super::numbers::Numbers;
use super::roles::{Role, Roles};
use crate::input::Row;
use crate::market::quote::{Rules, read_price};
use crate::wording::shown;
use crate::{Error, Result};

/// An empty cell is no rule, and nor is zero.
pub(super) fn read(row: &Row, roles: &Roles, numbers: &mut Numbers) -> Result<Rules> {
    let mut rules: [_; 6] = Default::default();
    for (rule, role) in rules.iter_mut().zip(Role::RULES) {
        let Some((field, cell)) = roles.get(role).zip(roles.cell(row, role)) else {
            continue;
        };
        if cell.ends_with('%') || cell.starts_with('-') {
            let (name, cell) = (role.name(), shown(cell));
            return Err(Error::invalid(format!(
                "{name} must be an amount of a currency, not {cell}"
            )));
        }
        *rule = numbers.read(row, field, read_price)?;
    }
    Ok(Rules::from_array(rules))
}
