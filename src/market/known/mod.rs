//! What is known of currencies before any file is read: codes, names and rough worth.

use std::sync::LazyLock;

use foldhash::HashMap;

/// The most words in a name.
const LONGEST_NAME: usize = 4;

#[derive(Debug, PartialEq)]
pub(super) struct Known {
    pub(super) code: &'static str,
    kind: &'static str,
    /// The common logarithms of the least and the most that a dollar has bought.
    per_dollar: [f64; 2],
}

struct Table {
    by_code: HashMap<&'static str, Known>,
    /// By [`words`]: a code, and whether the name can mean nothing else.
    by_name: HashMap<&'static str, (&'static str, bool)>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let (mut by_code, mut by_name) = (HashMap::default(), HashMap::default());
    for line in include_str!("currencies.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'))
    {
        let mut cells = line.split('\t');
        let mut cell = || cells.next().unwrap_or_default();
        let (code, kind) = (cell(), cell());
        let per_dollar =
            [cell(), cell()].map(|units| units.parse::<f64>().expect("the table is sound").log10());
        by_code.insert(
            code,
            Known {
                code,
                kind,
                per_dollar,
            },
        );
        for (names, is_sure) in [(cell(), true), (cell(), false)] {
            let names = names.split('|').filter(|name| !name.is_empty());
            by_name.extend(names.map(|name| (name, (code, is_sure))));
        }
    }
    Table { by_code, by_name }
});

impl Known {
    /// The currency with this upper-case code.
    pub(super) fn by_code(code: &str) -> Option<&'static Self> {
        match code {
            "XBT" | "XDG" => Self::by_name(code),
            _ => TABLE.by_code.get(code),
        }
    }

    /// The currency of which this is a name, a sign or another code, and can be nothing else.
    pub(super) fn by_name(name: &str) -> Option<&'static Self> {
        match TABLE.by_name.get(&*words(name).join(" "))? {
            (code, true) => TABLE.by_code.get(code),
            _ => None,
        }
    }

    /// The currency that all of `text` stands for: a code in any case, a name or a country.
    pub(super) fn spelled(text: &str) -> Option<&'static Self> {
        let code = if text == "GBp" {
            "GBX".into()
        } else {
            text.to_ascii_uppercase()
        };
        Self::by_code(&code).or_else(|| Self::suggested(&words(text)))
    }

    /// The one currency that `text` mentions.
    pub(super) fn identify(text: &str) -> Option<&'static Self> {
        Self::spelled(text).or_else(|| match Mentions::of(text).currencies[..] {
            [only] if text.contains([' ', '(']) => Some(only),
            _ => None,
        })
    }

    fn suggested(words: &[String]) -> Option<&'static Self> {
        let name = words.join(" ");
        let (code, _) = TABLE.by_name.get(&*name).or_else(|| {
            TABLE
                .by_name
                .get(name.strip_suffix('s').filter(|_| words.len() > 1)?)
        })?;
        TABLE.by_code.get(code)
    }

    /// Whether ISO 4217 has it, or had it since 2005.
    pub(super) fn is_national(&self) -> bool {
        self.kind == "iso"
    }

    /// Whether prices are commonly quoted in it.
    pub(super) fn is_money(&self) -> bool {
        self.kind != "old"
    }

    /// The common logarithms of the least and the most of `other` that one of this has cost.
    pub(super) fn worth_in(&self, other: &Self) -> [f64; 2] {
        let ([least, most], [other_least, other_most]) = (self.per_dollar, other.per_dollar);
        let [low, high] = [other_least - most, other_most - least];
        // Coins rise and fall together, and none has come near a bitcoin.
        match (self.code, other.code) {
            ("BTC", _) if other.kind == "coin" => [low.max(0.7), high],
            (_, "BTC") if self.kind == "coin" => [low, high.min(-0.7)],
            _ => [low, high],
        }
    }
}

/// Runs of letters with any `$` after them, runs of digits, and single signs.
fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest =
            rest.trim_start_matches(|c: char| !c.is_alphanumeric() && !"€£₩₹₽₺₪฿₫₱₦₿".contains(c));
        let first = rest.chars().next()?;
        let goes_on = |(at, c): &(usize, char)| match first.is_ascii_digit() {
            // A mark between digits groups thousands.
            true => c.is_ascii_digit() || ".,'".contains(*c) && rest[at + 1..].starts_with("000"),
            false => first.is_alphabetic() && (c.is_alphabetic() || *c == '$'),
        };
        let end = rest
            .char_indices()
            .skip(1)
            .find(|next| !goes_on(next))
            .map_or(rest.len(), |(at, _)| at);
        let token;
        (token, rest) = rest.split_at(end);
        Some(token)
    })
}

/// A name as it is compared: its tokens in lower case, with `U.S.` as `us`.
fn words(name: &str) -> Vec<String> {
    tokens(&name.replace("U.S.", "US ").replace("U.K.", "UK "))
        .take(LONGEST_NAME + 1)
        .map(str::to_lowercase)
        .collect()
}

/// The parts of a label such as `INR / 100 JPY` or `Japanese Yen (JPY)`.
#[derive(Default)]
pub(super) struct Mentions {
    /// Distinct, in order.
    pub(super) currencies: Vec<&'static Known>,
    /// The first number if it is a power of ten, as that power, and the currencies before it.
    pub(super) power: Option<(i32, usize)>,
    /// The other words in lower case, each with the number of currencies before it.
    pub(super) rest: Vec<(String, usize)>,
}

impl Mentions {
    pub(super) fn of(text: &str) -> Self {
        let text = text.replace("U.S.", "US ").replace("U.K.", "UK ");
        let written: Vec<&str> = tokens(&text).take(40).collect();
        let lower: Vec<String> = written.iter().map(|token| token.to_lowercase()).collect();
        // In prose, `all` and `top` are words.
        let is_prose = text.contains(' ') && text.contains(char::is_uppercase);
        let (mut found, mut at) = (Self::default(), 0);
        while let Some(&token) = written.get(at) {
            let named = (1..=LONGEST_NAME)
                .rev()
                .find_map(|length| Some((Known::suggested(lower.get(at..at + length)?)?, length)));
            let code = if is_prose {
                token.to_owned()
            } else {
                token.to_ascii_uppercase()
            };
            let halves = code.split_at_checked(3).and_then(|(first, second)| {
                Some([Known::by_code(first)?, Known::by_code(second)?])
            });
            let (currencies, length) = match (named, Known::by_code(&code), halves) {
                (Some((known, length)), ..) => (vec![known], length),
                (_, Some(known), _) => (vec![known], 1),
                (.., halves) => (halves.map_or_else(Vec::new, Vec::from), 1),
            };
            match power_of_ten(token).filter(|_| found.power.is_none()) {
                Some(power) => found.power = Some((power, found.currencies.len())),
                None if currencies.is_empty() => {
                    found.rest.push((lower[at].clone(), found.currencies.len()))
                }
                None => {}
            }
            for known in currencies {
                if !found.currencies.contains(&known) {
                    found.currencies.push(known);
                }
            }
            at += length;
        }
        found
    }
}

/// The power, for 1, 10, 100 and so on, with or without marks between thousands.
fn power_of_ten(token: &str) -> Option<i32> {
    let zeros = token.strip_prefix('1')?.replace(['.', ',', '\''], "");
    (zeros.len() <= 9 && zeros.bytes().all(|byte| byte == b'0')).then_some(zeros.len() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_identified() {
        for (text, code) in [
            ("usd", Some("USD")),
            ("U.S. Dollars", Some("USD")),
            ("JAPAN - YEN", Some("JPY")),
            ("Dolar amerykański (USD)", Some("USD")),
            ("GBp", Some("GBX")),
            ("XBT", Some("BTC")),
            ("USD Coin", Some("USDC")),
            ("All rates at the top", None),
            ("WETH@C02aaA39", None),
            ("EUR to USD", None),
        ] {
            assert_eq!(
                Known::identify(text).map(|known| known.code),
                code,
                "{text}"
            );
        }
    }

    #[test]
    fn every_name_is_written_as_it_is_compared() {
        for name in TABLE.by_name.keys() {
            assert_eq!(words(name).join(" "), *name);
        }
    }

    #[test]
    fn every_range_runs_upwards() {
        assert!(
            TABLE
                .by_code
                .values()
                .all(|known| known.per_dollar.is_sorted())
        );
    }
}
