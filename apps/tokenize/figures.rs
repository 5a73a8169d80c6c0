//! Numbers for people to read.

/// A score for people to read: four decimals at most, unless that would hide it.
pub fn short(score: f64) -> String {
    match score.abs() {
        0.0 => "0".to_owned(),
        1e-3..1e12 => ((score * 1e4).round() / 1e4).to_string(),
        _ => format!("{score:.3e}"),
    }
}
