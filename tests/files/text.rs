//! Encodings, line ends and compression.

use std::io::{Cursor, Write};

use bellford::input::Source;
use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use flate2::{Compression, write::GzEncoder};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::source;

/// The text, with the error in place of the rest, and the notes.
fn read(source: Source) -> (String, Vec<String>) {
    let mut lines = match source.lines() {
        Ok(lines) => lines,
        Err(error) => return (error.to_string(), Vec::new()),
    };
    let blocks = lines
        .by_ref()
        .map(|block| block.map_or_else(|error| error.to_string(), |block| block.into_text()));
    (blocks.collect(), lines.take_notes())
}

fn text(bytes: impl AsRef<[u8]>) -> String {
    read(source(bytes)).0
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn unicode_needs_no_option() {
    let expected = "café 北京\nnow 🙂\n";
    let marked = format!("\u{FEFF}{expected}");
    let little = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let big = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>()
    };
    let joined = [
        gzipped("café 北京\n".as_bytes()),
        gzipped("now 🙂".as_bytes()),
    ]
    .concat();
    let archive = zipped(&[
        ("list.txt", marked.as_bytes()),
        ("__MACOSX/._list.txt", b""),
    ]);
    for bytes in [
        marked.clone().into(),
        little(&marked),
        big(&marked),
        gzipped(&little(&marked)),
        joined,
        archive,
    ] {
        assert_eq!(read(source(bytes)), (expected.into(), vec![]));
    }
    assert_eq!([text(little(expected)), text(big(expected))], [expected; 2]);
}

#[test]
fn a_legacy_encoding_is_guessed_and_said_even_from_one_word() {
    for (encoding, texts) in [
        (
            WINDOWS_1252,
            &[
                "café",
                "Zürich;Genève",
                "it’s “so”",
                "AÇÃO",
                "5 €",
                "naïve señor",
                "déjà vu à 5",
            ][..],
        ),
        (
            GBK,
            &[
                "北京",
                "大学 9",
                "B超 3",
                "他们正在研究生命的起源，我们也是。",
            ],
        ),
        (
            SHIFT_JIS,
            &[
                "東京",
                "円 5",
                "ドル",
                "これは日本語の文章です。よろしくお願いします。",
            ],
        ),
        (
            WINDOWS_1251,
            &["Курсы валют на сегодня, в рублях за единицу"],
        ),
        (
            EUC_KR,
            &["오늘의 환율은 어제보다 조금 올랐습니다 그리고 내일은 내릴 것입니다"],
        ),
    ] {
        for written in texts {
            let note = format!(
                "file: not UTF-8, so read as {}; `encoding` sets another",
                encoding.name()
            );
            assert_eq!(
                read(source(encoding.encode(written).0)),
                (format!("{written}\n"), vec![note])
            );
        }
    }
    assert_eq!(
        read(source(b"\xB1\xB1").encoding("cp1252".parse().unwrap())),
        ("±±\n".into(), vec![])
    );
    let declared = b"<?xml version='1.0' encoding='koi8-r'?>\xC1";
    assert!(text(declared).ends_with("?>а\n"));
}

#[test]
fn invalid_bytes_end_the_text_at_their_line() {
    assert_eq!(
        text(b"caf\xC3\xA9\nth\xE9\nmore\n"),
        "café\nfile:2: the text is not valid UTF-8, at \"caf\\xc3\\xa9\\nth\\xe9\""
    );
    let late = ["é\n".repeat(600_000).as_bytes(), b"\xFF"].concat();
    assert!(text(late).contains("é\nfile:600001: the text is not valid UTF-8"));
    assert!(
        text(&gzipped(b"one\ntwo\n")[..15]).contains("the compressed data is damaged or cut off")
    );
    assert!(text(b"\xD0\xCF\x11\xE0").contains("workbook"));
    assert_eq!(
        text(zipped(&[("a", b""), ("b", b"")])),
        "file: the archive holds 2 files"
    );
}

#[test]
fn lines_are_whole_and_numbered_across_blocks() {
    assert_eq!(text("a\r\nb\rc\n\r\nd"), "a\nb\nc\n\nd\n");
    assert_eq!(text(""), "");
    // The first block of 1 MiB ends inside a character for one padding, and a CRLF for another.
    for padding in 0..5 {
        let written = "x".repeat(padding) + &"北\r\n".repeat(220_000);
        let mut expected = 1;
        for block in source(written).lines().unwrap() {
            let block = block.unwrap();
            assert_eq!(block.first_line(), expected);
            assert!(block.lines().all(|(_, line)| line.ends_with('北')));
            expected += block.lines().count() as u64;
        }
        assert_eq!(expected, 220_001);
    }
}

#[test]
fn a_line_past_the_limit_is_refused_after_those_before_it() {
    let limited = |text: &str| read(source(text).line_limit(4)).0;
    assert_eq!(limited("1234\n12\n1234"), "1234\n12\n1234\n");
    assert_eq!(
        limited("1234\n12345\n1\n"),
        "1234\nfile:2: the line is longer than the limit of 4 bytes"
    );
}

#[test]
fn the_guess_of_an_encoding_does_not_depend_on_where_a_read_ends() {
    let rest = "да\nЭто предложение показывает, в какой кодировке записан файл.\n";
    for before in (1 << 17) - 12..1 << 17 {
        let whole = format!("{}\n{rest}", "a".repeat(before));
        assert!(text(WINDOWS_1251.encode(&whole).0) == whole, "{before}");
    }
}
