//! Cells keep the type and the format that the workbook gives them.

use crate::{fixture, quotes};

#[test]
fn a_number_is_never_read_again_as_text_and_a_percentage_counts() {
    for name in ["typed.xlsx", "typed.xls", "typed.ods"] {
        assert_eq!(
            quotes(fixture(name)),
            "EUR>USD 1.085 less 0.1%; USD>JPY 150.5 less 0.2%",
            "{name}"
        );
    }
}

#[test]
fn a_formula_with_no_saved_value_is_an_error() {
    assert_eq!(
        quotes(fixture("formula.xlsx")),
        "file:3: a cell has a formula and no saved value"
    );
}
