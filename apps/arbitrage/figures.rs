//! Numbers for people to read.

use bellford::input::Decimal;

/// An amount or a rate, to 8 significant digits.
pub fn amount(value: f64) -> String {
    significant(value, 8)
}

/// An exact amount, as [`amount`] but with every digit of a whole part that a float would spoil.
pub fn exact_amount(exact: &Decimal) -> String {
    match exact.to_f64() {
        1e15..1e30 => exact.to_string().split('.').take(1).collect(),
        value => amount(value),
    }
}

/// The size of a fraction, in basis points when it is small and in percent otherwise.
pub fn share(fraction: f64) -> String {
    let size = fraction.abs();
    match size {
        ..1e-3 => format!("{} bp", significant(size * 1e4, 3)),
        ..1e300 => format!("{}%", significant(size * 1e2, 4)),
        _ => format!("{} times", significant(size, 4)),
    }
}

/// A span of time in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let (unit, name) = match seconds {
        ..120.0 => (1.0, "s"),
        ..7200.0 => (60.0, "min"),
        ..172_800.0 => (3600.0, "h"),
        _ => (86_400.0, "days"),
    };
    format!("{} {name}", significant(seconds / unit, 3))
}

/// `1 leg`, `2 legs`.
pub fn legs(count: usize) -> String {
    format!("{count} {}", if count == 1 { "leg" } else { "legs" })
}

/// Keeps every digit before the point, and uses an exponent only for a long run of zeros.
fn significant(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<i32>() {
        Ok(power @ -12..15) => {
            let places = (digits as i32 - 1 - power).max(0) as usize;
            without_trailing_zeros(&format!("{value:.places$}")).to_owned()
        }
        _ => format!("{}e{exponent}", without_trailing_zeros(mantissa)),
    }
}

fn without_trailing_zeros(number: &str) -> &str {
    if number.contains('.') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_amount_shows_as_zero_or_loses_whole_digits() {
        let shown = [
            170.28000000000003,
            3e-8,
            1234567890.4,
            100.0,
            6.376e35,
            1e-300,
        ]
        .map(amount);
        assert_eq!(
            shown,
            [
                "170.28",
                "0.00000003",
                "1234567890",
                "100",
                "6.376e35",
                "1e-300"
            ]
        );
    }

    #[test]
    fn shares_change_unit_with_their_size() {
        let shown = [0.0, 1e-20, -0.00062, 0.013571, f64::MAX].map(share);
        assert_eq!(
            shown,
            ["0 bp", "1e-16 bp", "6.2 bp", "1.357%", "1.798e308 times"]
        );
    }
}
