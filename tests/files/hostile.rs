//! No bytes make a reader panic, and input past a limit is refused.

use bellford::ErrorKind;
use bellford::market::{Rates, ReadOptions};
use fastrand::Rng;

use crate::text::zipped;
use crate::{fixture, quotes, source};

const SAMPLES: [&str; 11] = [
    "one-way.csv",
    "books.csv",
    "prices.csv",
    "matrix.txt",
    "history.csv",
    "ecb.xml",
    "service.json",
    "tickers.json",
    "pools.csv",
    "spreadsheet.csv",
    "workbook.xlsx",
];

const PIECES: &str = ",~;~\t~ ~|~\n~\r~\"~#~-~/~:~.~e9~0~1~%~{~}~[~]~<~é~北~\0~NaN~EUR~sep=~rate~date~1e308~2025-01-14 10:00";

/// A sample with a few parts cut, copied, or replaced by bytes that mean something to a reader.
fn mutated(sample: &[u8], random: &mut Rng) -> Vec<u8> {
    let pieces: Vec<&str> = PIECES.split('~').collect();
    let mut bytes = sample.to_vec();
    for _ in 0..random.usize(1..6) {
        let start = random.usize(..=bytes.len());
        let longest = [0, 1, 4, 40][random.usize(..4)];
        let end = random.usize(start..=bytes.len().min(start + longest));
        let replacement = match random.u8(..8) {
            0 => vec![random.u8(..)],
            1 => bytes[start..end].repeat(2),
            2 | 3 => Vec::new(),
            _ => pieces[random.usize(..pieces.len())].into(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

#[test]
fn damaged_files_are_read_or_refused() {
    let mut random = Rng::with_seed(7);
    let (mut read, mut refused) = (0, 0);
    for sample in SAMPLES.map(fixture) {
        for round in 0..300 {
            let options = ReadOptions::new().base("EUR").quote_first(round % 5 == 0);
            match Rates::read(source(mutated(&sample, &mut random)), &options) {
                Ok(rates) => {
                    let updates = rates.updates(source(mutated(&sample, &mut random)));
                    assert!(
                        updates
                            .filter_map(Result::err)
                            .all(|error| error.file() == Some("file"))
                    );
                    read += 1;
                }
                Err(error) => {
                    assert_eq!(error.file(), Some("file"));
                    assert!(!error.to_string().contains(char::is_control), "{error:?}");
                    refused += 1;
                }
            }
        }
    }
    assert!(
        read > 300 && refused > 300,
        "{read} read, {refused} refused"
    );
}

#[test]
fn random_bytes_are_refused() {
    let mut random = Rng::with_seed(8);
    for head in [
        &b""[..],
        b"\xFF\xFE",
        b"\x1F\x8B\x08",
        b"PK\x03\x04",
        b"{\"",
        b"<?xml",
    ] {
        for _ in 0..200 {
            let bytes: Vec<u8> = head
                .iter()
                .copied()
                .chain((0..random.usize(..200)).map(|_| random.u8(..)))
                .collect();
            assert!(Rates::read(source(bytes), &ReadOptions::new()).is_err());
        }
    }
}

#[test]
fn deep_nesting_is_refused() {
    let nested =
        |depth: usize| "[".repeat(depth) + r#"{"pair": "A/B", "price": 2}"# + &"]".repeat(depth);
    assert_eq!(quotes(nested(16)), "A/B 2");
    assert!(quotes(nested(20_000)).contains("limit of 32 levels"));
}

#[test]
fn bombs_are_refused() {
    let kind = |bytes| {
        Rates::read(source(bytes), &ReadOptions::new())
            .unwrap_err()
            .kind()
    };
    // The size of an archive's last file is 24 bytes into the last entry of its directory.
    let declaring = |name: &str, size: u32| {
        let mut archive = zipped(&[(name, &[b' '; 1000])]);
        let entry = archive
            .windows(4)
            .rposition(|bytes| bytes == b"PK\x01\x02")
            .unwrap();
        archive[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        archive
    };
    assert_eq!(kind(declaring("rates.csv", 1 << 30)), ErrorKind::Limit);
    assert_eq!(
        kind(declaring("[Content_Types].xml", 1 << 30)),
        ErrorKind::Limit
    );
    assert!(quotes(declaring("[Content_Types].xml", 10)).contains("larger than"));
}

#[test]
fn short_rows_under_a_vast_header_are_refused() {
    let header: String = (0..5000).map(|column| format!(",C{column}")).collect();
    let refusal = quotes(format!("date{header}\n{}", "2025-01-14,1\n".repeat(4000)));
    assert_eq!(
        refusal,
        "file: 4000 rows of 5001 are more than the limit of 16777216 cells"
    );
}

#[test]
fn tables_past_the_limits_are_refused() {
    let wide = format!("from,to,rate{}\nA,B,2\n", ",x".repeat(20_000));
    assert!(quotes(wide).contains("limit of 5000"));
    let block = |number| format!("Currency,2025-01-01,2025-01-02\nX{number},1.5,2.5\n");
    assert!(quotes((0..3000).map(block).collect::<String>()).contains("limit of 16777216 cells"));
}
