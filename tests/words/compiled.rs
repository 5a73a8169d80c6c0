//! Compiled lexicons: each is the tokenizer that it was made from, old ones open, and damaged ones
//! do no harm.

use std::io::Read;

use bellford::input::Source;
use bellford::segment::{Compat, Scores, Tokenizer, TokenizerBuilder};
use fastrand::Rng;

use crate::common::Run;
use crate::stored::mend_checksum;
use crate::{ENGLISH, fixture, random_text};

const PARTS: [&str; 24] = [
    "no",
    "now",
    "where",
    "here",
    "the",
    "mill",
    "The",
    "iPad",
    "bellford",
    "a",
    "b",
    "d",
    "s",
    "t",
    "e",
    " ",
    "'s",
    "4.2",
    "e\u{301}",
    "研究",
    "生命",
    "<mask>",
    "ﬆ",
    "👩‍💻",
];
const KINDS: [&str; 5] = ["words", "jieba", "pieces", "json", "learned"];

/// Enough words for a model of spelling, with capitals, a cluster, bigrams and a user's word.
fn words() -> TokenizerBuilder {
    let mut random = Rng::with_seed(1);
    let mut list: Vec<String> = PARTS[..8].iter().map(|&word| word.into()).collect();
    list.extend(["Where", "👩‍💻"].map(String::from));
    list.extend((0..1100).map(|_| random_text(&mut random, &PARTS[9..15], 4) + "s"));
    let counts = list
        .iter()
        .map(|word| (word, f64::from(random.u32(1..1000))));
    Tokenizer::builder()
        .words(Vec::from_iter(counts))
        .scores(Scores::Counts)
        .bigrams(Source::bytes(
            "pairs",
            "now here 90\nthe mill 70\nno where 5\n",
        ))
        .user_words([("bellford", None), ("themill", None)])
}

fn builder(kind: &str) -> TokenizerBuilder {
    let file = |name| Tokenizer::builder().lexicon(fixture(name));
    match kind {
        "words" => words(),
        "strict" => file("words.tsv").strict(true),
        "fewest" => file("dictionaries/en.dic"),
        "jieba" => file("models/jieba.txt").compat(Compat::Jieba),
        "pieces" => file("models/symbols.model").special(true),
        "bytes" => file("models/bytes.model"),
        "json" => file("models/uncased.json"),
        _ => file("learning/version-1.model").user_words([("研究生命", None)]),
    }
}

/// All that a tokenizer says of a text.
fn answers(tokenizer: &Tokenizer, text: &str) -> String {
    let shown = |found| serde_json::to_string(&found).unwrap();
    let best = tokenizer
        .nbest(text, 3)
        .map(shown)
        .map_err(|error| error.to_string());
    let decoded = tokenizer
        .encode(text)
        .and_then(|ids| tokenizer.decode(&ids));
    format!("{best:?} {:?}", decoded.ok())
}

/// Users hold such files, so these are never made again.
fn version_1(kind: &str) -> Vec<u8> {
    let file = std::fs::File::open(fixture(&format!("compiled/{kind}-1.model.gz"))).unwrap();
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(file)
        .read_to_end(&mut bytes)
        .unwrap();
    bytes
}

#[test]
fn mapped_or_read_it_is_the_tokenizer_that_it_was_made_from() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(2));
    let path = folder.path().join("model");
    for kind in KINDS.into_iter().chain(["strict", "fewest", "bytes"]) {
        let original = builder(kind).build().unwrap();
        original.compile(&path).unwrap();
        let bytes = std::fs::read(&path).unwrap();
        let copies = [Source::path(&path), Source::bytes("model", &*bytes)];
        let copies = copies.map(|source| Tokenizer::read(source).unwrap());
        // The same input gives the same file, and replacing it does not disturb its reader.
        for again in [&copies[1], &builder(kind).build().unwrap()] {
            again.compile(folder.path().join("again")).unwrap();
            assert!(
                std::fs::read(folder.path().join("again")).unwrap() == bytes,
                "{kind}"
            );
        }
        if cfg!(unix) {
            Tokenizer::from_scores([("x", 1.0)])
                .unwrap()
                .compile(&path)
                .unwrap();
        }
        for text in (0..40).map(|_| random_text(&mut random, &PARTS, 12)) {
            for copy in &copies {
                assert_eq!(
                    answers(copy, &text),
                    answers(&original, &text),
                    "{kind}: {text}"
                );
            }
        }
    }
}

#[test]
fn built_in_english_is_its_list_compiled() {
    let from_list = Tokenizer::builder().scores(Scores::Counts).build().unwrap();
    let checked = Tokenizer::read("src/segment/english/compiled.model").unwrap();
    assert_eq!(ENGLISH.explanation(), from_list.explanation());
    let gold = std::fs::read_to_string(fixture("learning/corpus.txt")).unwrap();
    for text in gold.lines().map(|line| line.replace(' ', "")) {
        let expected = from_list.segment(&text).unwrap();
        for found in [&*ENGLISH, &checked].map(|each| each.segment(&text).unwrap()) {
            assert!(found.tokens().eq(expected.tokens()), "{text}");
            assert!((found.score() - expected.score()).abs() < 1e-3, "{text}");
        }
    }
}

#[test]
fn version_1_opens_and_scores_as_it_always_did() {
    let line = |kind| {
        let tokenizer = Tokenizer::read(Source::bytes("model", version_1(kind))).unwrap();
        let found = tokenizer
            .segment("Nowhere themill's 4.2 iPad研究生命👩‍💻<mask>")
            .unwrap();
        let tokens = Vec::from_iter(found.tokens()).join("|");
        format!(
            "{kind}: {tokens} {:.4} {:?}\n",
            found.score(),
            found.ids().ok()
        )
    };
    insta::assert_snapshot!(KINDS.map(line).concat());
}

#[test]
fn damage_is_refused_and_under_a_right_checksum_does_no_harm() {
    let (mut random, mut opened) = (Rng::with_seed(3), 0);
    for kind in KINDS {
        let whole = version_1(kind);
        let mut starts = vec![32];
        while let Some(length) = whole[starts[starts.len() - 1]..].first_chunk() {
            let length = u64::from_le_bytes(*length) as usize;
            starts.push(starts[starts.len() - 1] + 8 + length.next_multiple_of(8));
        }
        for _ in 0..120 {
            let mut bytes = whole.clone();
            // Each section is as likely as any other, however small.
            let section = random.choice(starts.windows(2)).unwrap();
            for _ in 0..random.usize(1..4) {
                bytes[random.usize(section[0] + 8..section[1].max(section[0] + 9))] ^=
                    1 << random.u8(..8);
            }
            let open = |bytes: &[u8]| Tokenizer::read(Source::bytes("model", bytes));
            assert!(bytes == whole || open(&bytes).is_err());
            mend_checksum(&mut bytes);
            if let Ok(tokenizer) = open(&bytes) {
                answers(&tokenizer, &PARTS.concat());
                opened += 1;
            }
        }
    }
    assert!((100..550).contains(&opened), "{opened}");
}

#[test]
fn the_program() {
    let list = std::fs::read(fixture("words.tsv")).unwrap();
    let lines = [
        "-l c.model --text nowhere",
        "-l c.model --explain",
        "-l c.model --user list --text nowhere",
        "-l list --compile -o new.model",
        "-l list --compile -o list",
        "-l list --compile",
        "-l cut.model --text nowhere",
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model");
    Tokenizer::read(fixture("words.tsv"))
        .unwrap()
        .compile(&path)
        .unwrap();
    let model = std::fs::read(path).unwrap();
    let run = |line| {
        let run = Run::new(&format!("tokenize {line}")).file("list", &list);
        let ran = run
            .file("c.model", &model)
            .file("cut.model", &model[..100])
            .finish();
        format!("$ {line}\n{}\n\n", ran.transcript())
    };
    insta::assert_snapshot!(lines.map(run).concat());
}
