//! Subword models and jieba, against what the real tokenizers gave (see fixtures/models/make.py).

use std::fs;
use std::ops::Range;

use bellford::Engine;
use bellford::input::Source;
use bellford::segment::{Compat, Evaluation, Tokenizer, TokenizerBuilder};
use serde_json::{Value, json};

use crate::{fixture, random_text};

fn read(name: &str) -> Vec<u8> {
    fs::read(fixture(&format!("models/{name}"))).unwrap()
}

fn builder(name: &str) -> TokenizerBuilder {
    let builder = Tokenizer::builder().lexicon(Source::bytes(name, read(name)));
    if name == "jieba.txt" {
        builder.compat(Compat::Jieba)
    } else {
        builder
    }
}

fn lines() -> Vec<String> {
    serde_json::from_slice(&read("lines.json")).unwrap()
}

/// For each model's file, an object for each line.
fn recorded() -> Vec<(String, Vec<Value>)> {
    let rows = String::from_utf8(read("expected.jsonl")).unwrap();
    rows.lines()
        .map(|row| serde_json::from_str(row).unwrap())
        .collect()
}

#[test]
fn ids_tokens_and_decoded_text_are_those_of_the_real_tokenizers() {
    for (name, answers) in recorded() {
        let tokenizer = builder(&name).build().unwrap();
        // The second pass is answered from the cache.
        for (line, answer) in lines().iter().zip(&answers).cycle().take(2 * answers.len()) {
            for (field, expected) in answer.as_object().unwrap() {
                let found = match field.as_str() {
                    "ids" => json!(tokenizer.encode(line).unwrap()),
                    "tokens" => json!(tokenizer.tokenize(line).unwrap()),
                    _ => json!(tokenizer.decode(&tokenizer.encode(line).unwrap()).unwrap()),
                };
                assert_eq!(&found, expected, "the {field} of {line:?} under {name}");
            }
        }
    }
}

#[test]
fn the_stored_lattice_has_the_same_best_score() {
    for (name, _) in recorded() {
        let [pass, rounds] = [Engine::Auto, Engine::Rounds]
            .map(|engine| builder(&name).engine(engine).build().unwrap());
        for line in lines() {
            let best = pass.segment(&line).unwrap();
            assert!(
                (best.score() - rounds.segment(&line).unwrap().score()).abs() < 1e-4,
                "{line:?} under {name}"
            );
            let ranked = pass.nbest(&line, 4).unwrap();
            assert!(ranked[0].tokens().eq(best.tokens()));
            assert!(ranked.is_sorted_by(|a, b| a.score() >= b.score() - 1e-4));
        }
    }
}

#[test]
fn offsets_point_into_the_original_text() {
    let parts = |model: &str, text: &'static str| {
        let tokenizer = builder(model).build().unwrap();
        tokenizer
            .segment(text)
            .unwrap()
            .offsets()
            .map(|range| &text[range])
            .collect::<Vec<_>>()
    };
    assert_eq!(
        parts("plain.model", "  the\u{3000}\u{3000}of ΩΨ "),
        ["the", "\u{3000}\u{3000}of", " ", "ΩΨ"]
    );
    assert_eq!(parts("bytes.model", "theΩ"), ["the", "", "Ω"]);
    assert_eq!(
        parts("uncased.json", "THÉ <mask>Of "),
        ["THÉ", " <mask>", "Of"]
    );
}

/// The expected offsets are those of tokenizers 0.23.3, the last to give any.
#[test]
fn a_tokenizer_json_has_the_offsets_of_its_own_library() {
    for (model, text, expected) in [
        ("uncased.json", "  the \t of  quiz", "the|of|q|q|u|i|z"),
        ("uncased.json", "ﬁn ``a", "ﬁ|ﬁ|ﬁ|n|`|`|a"),
        ("uncased.json", "the <mask>  Ωof", "the| <mask>|Ω|Ω|o|f"),
        ("stripped.json", "the  of ΩΨ a ", "the| of| |ΩΨ|ΩΨ|ΩΨ|ΩΨ| a"),
    ] {
        for engine in [Engine::Auto, Engine::Rounds] {
            let tokenizer = builder(model).engine(engine).build().unwrap();
            let found = tokenizer.segment(text).unwrap();
            let parts: Vec<_> = found.offsets().map(|range| &text[range]).collect();
            assert_eq!(parts.join("|"), expected, "under {model}");
            let mut evaluation = Evaluation::new();
            evaluation.add(&found, text).unwrap();
            assert_eq!(evaluation.gold as usize, text.split_whitespace().count());
        }
    }
}

#[test]
fn special_tokens_come_from_any_form_of_post_processor() {
    let special = |name| json!({"SpecialToken": {"id": name}});
    let named = json!({
        "type": "TemplateProcessing",
        "single": [special("<s>"), {"Sequence": {"id": "A"}}, special("</s>")],
        "special_tokens": {"<s>": {"ids": [1]}, "</s>": {"ids": [2]}},
    });
    let with = |processor: &Value, special| {
        let mut file: Value = serde_json::from_slice(&read("uncased.json")).unwrap();
        file["post_processor"] = processor.clone();
        let source = Source::bytes("t.json", file.to_string());
        Tokenizer::builder()
            .lexicon(source)
            .special(special)
            .build()
    };
    let processors = [
        json!({"type": "Sequence", "processors": [named]}),
        json!({"type": "TemplateProcessing", "single": [{"ids": [1]}, {"seq": "A"}, {"ids": [2]}]}),
        json!({"type": "RobertaProcessing", "cls": ["<s>", 1], "sep": ["</s>", 2]}),
        named,
    ];
    let from_json = processors.iter().map(|processor| with(processor, true));
    for tokenizer in from_json.chain([builder("plain.model").special(true).build()]) {
        let tokenizer = tokenizer.unwrap();
        let found = tokenizer.segment("the北極").unwrap();
        assert!(found.tokens().eq(["<s>", "▁the", "北", "極", "</s>"]));
        assert!(found.offsets().eq([0..0, 0..3, 3..6, 6..9, 0..0]));
        assert!(
            tokenizer.nbest("the北極", 1).unwrap()[0]
                .tokens()
                .eq(found.tokens())
        );
        assert_eq!(
            tokenizer.sample("", 1, 0).unwrap()[0].ids().unwrap(),
            [1, 2]
        );
        let ids = found.ids().unwrap();
        assert_eq!(tokenizer.decode(ids).unwrap(), "the北 ⁇ ");
        assert_eq!(
            tokenizer.decode_with_special(ids).unwrap(),
            "<s> the北<unk></s>"
        );
    }
    for unknown in [
        json!({"type": "Odd"}),
        json!({"type": "BertProcessing", "cls": ["", 9999], "sep": ["", 2]}),
    ] {
        assert_eq!(
            with(&unknown, false).unwrap().tokenize("the").unwrap(),
            ["▁the"]
        );
        let error = with(&unknown, true).unwrap_err().to_string();
        assert!(error.contains(unknown["type"].as_str().unwrap()), "{error}");
    }
}

#[test]
fn offsets_are_in_order_on_any_text() {
    let parts = [
        "a", "the", " ", "  ", "\t", "\u{1}", "ﬁ", "¨", "e", "\u{301}", "▁", "Ω", "<s>", "<mask>",
        "<sep>", "``", "İ",
    ];
    let random = &mut fastrand::Rng::with_seed(1);
    for (name, _) in recorded() {
        let tokenizer = builder(&name).build().unwrap();
        for _ in 0..300 {
            let text = random_text(random, &parts, 8);
            let cut = tokenizer.segment(&text).unwrap();
            let ranges: Vec<_> = cut.offsets().collect();
            let may_overlap = name.ends_with(".json");
            let in_order = |a: &Range<usize>, b: &Range<usize>| {
                a.start <= b.start && a.end <= b.end && (may_overlap || a.end <= b.start)
            };
            assert!(
                ranges.is_sorted_by(in_order)
                    && ranges.iter().all(|range| text.get(range.clone()).is_some()),
                "{text:?} under {name}"
            );
        }
    }
}

/// `▁ a aa` and `▁ aa a` tie, so the rounding of the sum before them decides.
#[test]
fn the_cache_never_settles_what_rounding_decides() {
    let pieces = [
        ("<unk>", 0.0_f32),
        ("▁", -2.3),
        ("a", -3.1),
        ("aa", -4.7),
        ("b", -1.9),
        ("ab", -5.0001),
    ];
    let model = json!({"model": {"type": "Unigram", "unk_id": 0, "vocab": pieces}});
    let tokenizer = Tokenizer::read(Source::bytes(
        "ties.json",
        model.to_string().replace('▁', " "),
    ))
    .unwrap();
    let random = &mut fastrand::Rng::with_seed(1);
    let text: String = (0..20_000)
        .map(|_| [" aaa", " ab", " b", " aab"][random.usize(..4)])
        .collect();

    // SentencePiece's search over the whole line, with no cache.
    let mut best = vec![(f32::NEG_INFINITY, 0, 0); text.len() + 1];
    best[0].0 = 0.0;
    for start in 0..text.len() {
        let base = best[start].0;
        if base < -100_000.0 {
            best[start..]
                .iter_mut()
                .take(3)
                .for_each(|label| label.0 -= base);
        }
        for (id, (piece, score)) in (0_u32..).zip(pieces).skip(1) {
            let (piece, sum) = (piece.replace('▁', " "), best[start].0 + score);
            if text[start..].starts_with(&piece) && sum > best[start + piece.len()].0 {
                best[start + piece.len()] = (sum, start, id);
            }
        }
    }
    let ends = std::iter::successors(Some(text.len()), |&end| {
        Some(best[end].1).filter(|&start| start > 0)
    });
    let mut expected: Vec<_> = ends.map(|end| best[end].2).collect();
    expected.reverse();
    assert!(tokenizer.encode(&text).unwrap() == expected);
}

#[test]
fn what_is_not_implemented_is_refused_by_name() {
    assert!(
        builder("bpe.model")
            .build()
            .unwrap_err()
            .to_string()
            .contains("BPE")
    );
    for (place, step, name) in [
        (
            "model",
            json!({"type": "WordPiece", "vocab": {}}),
            "WordPiece",
        ),
        ("model", json!({"vocab": {}, "merges": []}), "BPE"),
        (
            "model",
            json!({"vocab": {}, "unk_token": "?", "continuing_subword_prefix": "##"}),
            "WordPiece",
        ),
        ("model", json!({"vocab": {}, "unk_token": "?"}), "WordLevel"),
        (
            "normalizer",
            json!({"type": "BertNormalizer"}),
            "BertNormalizer",
        ),
        (
            "piece_normalizer",
            json!({"type": "PrefixSpace"}),
            "PrefixSpace",
        ),
        ("version", json!("3.0"), "3.0"),
        (
            "normalizer",
            json!({"type": "Replace", "pattern": {"Regex": "a|b"}, "content": ""}),
            "a|b",
        ),
        ("pre_tokenizer", json!({"type": "ByteLevel"}), "ByteLevel"),
        (
            "pre_tokenizer",
            json!({"type": "Metaspace", "replacement": "_"}),
            "Metaspace",
        ),
    ] {
        let mut file: Value = serde_json::from_slice(&read("uncased.json")).unwrap();
        file[place] = step;
        let error = Tokenizer::read(Source::bytes("t.json", file.to_string()))
            .unwrap_err()
            .to_string();
        assert!(
            error.starts_with("t.json: ") && error.contains(name),
            "{error}"
        );
    }
}

#[test]
fn a_damaged_model_is_refused_or_works() {
    let random = &mut fastrand::Rng::with_seed(1);
    for name in ["symbols.model", "uncased.json"] {
        let whole = read(name);
        for _ in 0..150 {
            let cut_off = &whole[..random.usize(100..whole.len() / 2)];
            assert!(Tokenizer::read(Source::bytes(name, cut_off)).is_err());
            let mut bytes = whole.clone();
            bytes[random.usize(..whole.len())] = random.u8(..);
            match Tokenizer::read(Source::bytes(name, bytes)) {
                Ok(tokenizer) => assert_eq!(
                    tokenizer.segment_batch(&lines()).unwrap().len(),
                    lines().len()
                ),
                Err(error) => assert_eq!(error.file(), Some(name)),
            }
        }
    }
}

#[test]
fn strict_names_the_first_character_with_no_piece() {
    let error = builder("plain.model")
        .strict(true)
        .build()
        .unwrap()
        .encode("  the  Ω")
        .unwrap_err();
    assert!(error.to_string().contains("byte 7"), "{error}");
    assert!(
        builder("bytes.model")
            .strict(true)
            .build()
            .unwrap()
            .encode("Ω")
            .is_ok()
    );
}

#[test]
fn jieba_takes_user_words() {
    let tokenizer = builder("jieba.txt")
        .user_words([("生命的", None), ("北京大学", Some(0.0))])
        .build()
        .unwrap();
    assert_eq!(
        tokenizer.tokenize("北京大学研究生命的起源").unwrap(),
        ["北京", "大学", "研究", "生命的", "起源"]
    );
}

#[test]
fn format_2_of_tokenizer_json_gives_the_same_ids() {
    let mut file: Value = serde_json::from_slice(&read("uncased.json")).unwrap();
    file["version"] = json!("2.0");
    file["normalizer"]["normalizers"][5]["pattern"] =
        json!({"Regex": {"pattern": " {2,}", "syntax": "oniguruma"}});
    file["piece_normalizer"] = json!({"type": "Metaspace", "replacement": "▁", "prepend": "always", "whitespace_match": "any_unicode"});
    file["pre_tokenizer"] = json!({"type": "Split", "pattern": {"String": "▁"}, "behavior": "MergedWithNext", "invert": false});
    let new = Tokenizer::read(Source::bytes("t.json", file.to_string())).unwrap();
    let old = builder("uncased.json").build().unwrap();
    assert_eq!(
        new.encode_batch(&lines()).unwrap(),
        old.encode_batch(&lines()).unwrap()
    );
}

#[test]
fn an_added_single_word_is_not_found_inside_another() {
    let mut file: Value = serde_json::from_slice(&read("uncased.json")).unwrap();
    file["added_tokens"][3]["single_word"] = json!(true);
    let tokenizer = Tokenizer::read(Source::bytes("t.json", file.to_string())).unwrap();
    for (before, is_found) in [
        ("", true),
        (".", true),
        ("½", true),
        ("a", false),
        ("7", false),
        ("_", false),
    ] {
        let tokens = tokenizer.tokenize(&format!("{before}<mask>")).unwrap();
        assert_eq!(
            tokens.last().unwrap() == "<mask>",
            is_found,
            "after {before:?}"
        );
    }
}
