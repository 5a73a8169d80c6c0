//! The file of a learned model: old ones open, and damaged ones are refused.

use std::process::Command;

use bellford::Result;
use bellford::input::Source;
use bellford::segment::Tokenizer;
use fastrand::Rng;

use crate::common::program;
use crate::fixture;

/// Users hold such files, so this one is never made again.
fn version_1() -> Vec<u8> {
    std::fs::read(fixture("learning/version-1.model")).unwrap()
}

fn open(bytes: &[u8]) -> Result<Tokenizer> {
    Tokenizer::read(Source::bytes("model", bytes))
}

pub fn mend_checksum(bytes: &mut [u8]) {
    let sum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&sum.to_le_bytes());
}

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let error = open(bytes).unwrap_err().to_string();
    assert!(
        error.starts_with("model: ") && error.contains(cause),
        "{error}"
    );
}

#[test]
fn version_1_opens_and_scores_as_it_always_did() {
    let tokenizer = open(&version_1()).unwrap();
    let texts = [
        "他们正在研究生命的起源",
        "研究生买了２５本WiFi书。",
        "三百个カタカナとภาษา",
    ];
    let shown = texts.map(|text| {
        let found = tokenizer.segment(text).unwrap();
        format!(
            "{} {}",
            Vec::from_iter(found.tokens()).join("|"),
            found.score()
        )
    });
    assert_eq!(
        shown,
        [
            "他们|正在|研究|生命|的|起源 24.0546875",
            "研究生|买|了|２５|本|Wi|Fi|书|。 67.56640625",
            "三百个|カタカナ|と|ภาษา 48.546875"
        ]
    );
}

#[test]
fn a_file_that_is_cut_off_changed_or_newer_is_refused() {
    let (whole, mut random) = (version_1(), Rng::with_seed(1));
    for place in (0..48).chain((0..200).map(|_| random.usize(48..whole.len()))) {
        assert_refused(&whole[..place + 1], "cut off");
        let mut changed = whole.clone();
        changed[place] ^= 4;
        assert_refused(
            &changed,
            if (8..12).contains(&place) {
                "this release reads up to 1"
            } else {
                "damaged"
            },
        );
    }
    assert_refused(&[&whole[..], b"\n"].concat(), "checksum");
}

#[test]
fn changes_under_a_right_checksum_give_an_error_or_lose_no_text() {
    const TEXT: &str = "我们喜欢学习2024年的WiFi。";
    let (whole, mut random, mut opened) = (version_1(), Rng::with_seed(2), 0);
    for _ in 0..300 {
        let mut bytes = whole.clone();
        for _ in 0..random.usize(1..8) {
            let end = random
                .choice([64, whole.len(), whole.len(), whole.len()])
                .unwrap();
            bytes[random.usize(24..end)] =
                random.choice([0, b'\n', b' ', 0x7f, 0x80, 0xff]).unwrap();
        }
        mend_checksum(&mut bytes);
        if let Ok(tokenizer) = open(&bytes) {
            assert_eq!(tokenizer.tokenize(TEXT).unwrap().concat(), TEXT);
            opened += 1;
        }
    }
    assert!((30..270).contains(&opened), "{opened}");
}

#[test]
fn an_output_is_replaced_only_by_a_whole_model() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("model");
    std::fs::write(&output, "the old one").unwrap();
    let learn = |size: &str| {
        let mut command = Command::new(program("tokenize"));
        command
            .args(["--learn-pieces", size])
            .arg(fixture("learning/corpus.txt"));
        command
            .arg("--output")
            .arg(&output)
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!(learn("100000"), Some(2));
    assert_eq!(std::fs::read(&output).unwrap(), b"the old one");
    assert_eq!(learn("100"), Some(0));
    assert_eq!(Tokenizer::read(&output).unwrap().entry_count(), 100);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
