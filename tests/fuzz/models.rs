//! Any bytes, as a learned model, give an error or a tokenizer that loses no text. As a compiled
//! lexicon, they give an error or some answer.
#![no_main]

use bellford::input::Source;
use bellford::segment::Tokenizer;

const TEXT: &str = "我们喜欢学习 e\u{301}2024年的WiFi。";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The header is mended, or hardly any input would get past it.
    let mut bytes = [b"\x89BELLFD\n", bytes.get(8..).unwrap_or_default()].concat();
    if bytes.len() >= 32 {
        let length = bytes.len() as u64;
        bytes[16..24].copy_from_slice(&length.to_le_bytes());
        let sum = crc32fast::hash(&bytes[16..]);
        bytes[12..16].copy_from_slice(&sum.to_le_bytes());
    }
    if let Ok(tokenizer) = Tokenizer::read(Source::bytes("model", &*bytes)) {
        drop(tokenizer.nbest(TEXT, 3));
    }
    let builder = Tokenizer::builder().lexicon(Source::bytes("model", bytes));
    if let Ok(tokenizer) = builder.user_words([("学习", None)]).build() {
        let mut all = tokenizer.nbest(TEXT, 3).unwrap();
        all.extend(tokenizer.sample(TEXT, 2, 1).unwrap());
        all.push(tokenizer.segment(TEXT).unwrap());
        for found in all {
            assert_eq!(String::from_iter(found.tokens()), TEXT.replace(' ', ""));
        }
    }
});
