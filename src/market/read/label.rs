//! Labels that say more than a name: `100 JPY`, `INR / 100 JPY`, `A$1=USD`, `jpy_sgd_100`.

use super::vocabulary::{ASK, BID, Name, RATE};
use crate::market::known::{Known, Mentions};

/// Words that join the parts of a label.
const JOINTS: &str = "per to in for of fx exr x d m a sp exchange unit units iso";

/// One currency, and the power of ten of its units.
pub(super) fn currency(text: &str) -> (&str, i32) {
    // `1000SHIB` and `USD1` are coins of their own.
    if text.chars().all(char::is_alphabetic)
        || Known::spelled(text).is_some() && !text.contains(|c: char| c.is_ascii_digit())
        || Known::by_code(text).is_some()
    {
        return (text, 0);
    }
    let mentions = Mentions::of(text);
    let power = mentions.power.map_or(0, |(power, _)| power);
    match mentions.currencies[..] {
        [only] if text.contains([' ', '(']) || only.is_national() && mentions.power.is_some() => (
            if is_all_explained(&mentions) {
                only.code
            } else {
                text
            },
            power,
        ),
        _ => (text, 0),
    }
}

/// A pair, in the order in which its price is meant.
pub(super) struct Pair {
    pub(super) base: &'static str,
    pub(super) counter: &'static str,
    /// The power of ten of the base's units.
    pub(super) power: i32,
    /// Whether the label says which currency is priced.
    pub(super) is_stated: bool,
}

/// The pair of a label with units or joining words. A plain symbol is not for this to split.
///
/// With `in_prose`, a label with spaces may have any other words.
pub(super) fn pair(text: &str, in_prose: bool) -> Option<Pair> {
    let bare = ["FX", "t"]
        .iter()
        .find_map(|prefix| text.strip_prefix(prefix))
        .filter(|rest| rest.len() == 6 && !rest.contains(char::is_lowercase));
    let mentions = Mentions::of(bare.unwrap_or(text));
    let [first, second] = mentions.currencies[..] else {
        return None;
    };
    let joins = |word: &str| mentions.rest.contains(&(word.into(), 1));
    let is_equation = text.contains('=') && !text.ends_with("=X");
    // A number after the first currency, and before the second, counts the second unless `=` follows it.
    let counts_second = matches!(mentions.power, Some((_, 1)))
        && !is_equation
        && !text.contains(')')
        && text.contains([' ', '/'])
        && !text
            .split_once('/')
            .is_some_and(|(left, _)| left.contains('1'));
    let is_reversed = joins("per")
        || counts_second
        || text
            .split_once('=')
            .is_some_and(|(left, right)| is_equation && right.contains('1') && !left.contains('1'));
    let is_stated = is_reversed || is_equation || joins("to") || joins("in");
    let is_plain = bare.is_none()
        && !is_stated
        && mentions.power.is_none()
        && mentions.rest.iter().all(|(word, _)| word == "x");
    let is_coin = mentions.power.is_some()
        && !text.contains(' ')
        && !(first.is_national() && second.is_national());
    let is_readable =
        is_all_explained(&mentions) && !is_plain && !is_coin || in_prose && text.contains(' ');
    let (base, counter) = if is_reversed {
        (second, first)
    } else {
        (first, second)
    };
    is_readable.then(|| Pair {
        base: base.code,
        counter: counter.code,
        power: mentions.power.map_or(0, |(power, _)| power),
        is_stated,
    })
}

/// Whether a label surely names a known currency, or a pair that is priced in one.
pub(super) fn is_known(text: &str) -> bool {
    text.len() <= 100 && (is_known_currency(text) || is_known_pair(text))
}

pub(super) fn is_known_currency(text: &str) -> bool {
    Known::spelled(currency(text).0).is_some()
}

pub(super) fn is_known_pair(text: &str) -> bool {
    let text = text.strip_suffix("=X").unwrap_or(text);
    let is_code = |name: &str| Known::by_code(&name.to_ascii_uppercase()).is_some();
    let is_ticker = |name: &str| {
        (2..=10).contains(&name.len())
            && !name.contains(char::is_lowercase)
            && name.chars().all(char::is_alphanumeric)
    };
    let by_separator = text
        .split_once(['/', '-', '_', ':'])
        .is_some_and(|(first, second)| {
            let is_named =
                |side: &str| text.contains('/') && Known::identify(side.trim()).is_some();
            (is_code(first) || is_named(first)) && (is_code(second) || is_named(second))
                || is_ticker(first) && is_ticker(second) && (is_code(first) || is_code(second))
        });
    let by_halves = || {
        (3..text.len().min(6))
            .filter_map(|place| text.split_at_checked(place))
            .any(|(first, second)| is_code(first) && is_code(second))
    };
    by_separator || by_halves() || pair(text, false).is_some()
}

/// Whether the label's other words only say that it is a rate.
fn is_all_explained(mentions: &Mentions) -> bool {
    // `1M` is a term, not a unit.
    let is_term = |word: &str| mentions.power.is_some() && word.len() == 1;
    mentions.rest.iter().all(|(word, _)| {
        word == "00"
            || !is_term(word)
                && [JOINTS, RATE, BID, ASK]
                    .iter()
                    .any(|list| Name::new(word).has_exactly(list))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_currency_may_come_with_its_units() {
        for (text, expected) in [
            ("100 JPY", ("JPY", 2)),
            ("JPY(100)", ("JPY", 2)),
            ("Japanese Yen (JPY)", ("JPY", 0)),
            ("US Dollar", ("US Dollar", 0)),
            ("USD (offshore)", ("USD (offshore)", 0)),
            ("1000SHIB", ("1000SHIB", 0)),
            ("USD1", ("USD1", 0)),
            ("WETH@C02aaA39", ("WETH@C02aaA39", 0)),
        ] {
            assert_eq!(currency(text), expected, "{text}");
        }
    }

    #[test]
    fn a_pair_may_come_with_its_units_and_direction() {
        for (text, expected) in [
            ("INR / 100 JPY", Some(("JPY", "INR", 2, true))),
            ("100 JPY = ... CHF", Some(("JPY", "CHF", 2, true))),
            ("A$1=USD", Some(("AUD", "USD", 0, true))),
            ("Yen per US Dollar", Some(("USD", "JPY", 0, true))),
            ("jpy_sgd_100", Some(("JPY", "SGD", 2, false))),
            ("JPY(100)/KRW", Some(("JPY", "KRW", 2, false))),
            ("FXAUDCAD", Some(("AUD", "CAD", 0, false))),
            ("EUR/USD", None),
            ("EURUSD=X", None),
            ("EUR/USD 1M", None),
            ("BTC-USD-SWAP", None),
            ("BTCUSD_250627", None),
        ] {
            let found =
                pair(text, false).map(|pair| (pair.base, pair.counter, pair.power, pair.is_stated));
            assert_eq!(found, expected, "{text}");
        }
    }
}
