//! Letter case, presentation forms and scripts.

use bellford::segment::{Scores, Tokenizer};

use crate::{ENGLISH, assert_restores, list, random_text};

fn counts(words: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Tokenizer {
    let builder = Tokenizer::builder().words(words);
    builder.scores(Scores::Counts).build().unwrap()
}

/// 1,331 strings of three of the eleven `letters`.
fn filler(letters: &str) -> Vec<String> {
    let letters: Vec<char> = letters.chars().collect();
    let word = |n: usize| [n % 11, n / 11 % 11, n / 121].map(|digit| letters[digit]);
    (0..1331).map(|n| String::from_iter(word(n))).collect()
}

#[test]
fn the_exact_case_has_its_own_count_and_any_other_a_tenth_of_all() {
    let tokenizer = counts([("US", 10.0), ("us", 30.0), ("Paris", 20.0), ("the", 40.0)]);
    for (text, share) in [
        ("US", 0.1),
        ("us", 0.3),
        ("Us", 0.04),
        ("Paris", 0.2),
        ("paris", 0.02),
        ("the", 0.4),
        ("THE", 0.04),
    ] {
        let score = tokenizer.segment(text).unwrap().score();
        assert!((score.exp() - share).abs() < 1e-12, "{text}: {score}");
    }
}

#[test]
fn another_case_beats_more_words() {
    let tokenizer = list(&["K", "in", "der", "kinder", "die", "Garten", "İzmir"]);
    assert_restores(&tokenizer, "Die|Kinder|izmir|GARTEN");
}

#[test]
fn a_stray_capital_changes_no_other_word() {
    let words = || filler("abcdefghijk").into_iter().zip((1..).map(f64::from));
    let [plain, stray] = ["xyz", "Xyz"].map(|word| counts(words().chain([(word.into(), 1.0)])));
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let text = random_text(random, &["a", "b", "k", "A", "K", " "], 12);
        let [expected, found] = [&plain, &stray].map(|list| list.segment(&text).unwrap());
        assert_eq!(found.score(), expected.score(), "{text}");
    }
}

#[test]
fn zero_strikes_out_one_spelling() {
    let words = [("us", 0.0), ("US", 5.0), ("u", 1.0), ("s", 1.0)];
    assert_restores(&Tokenizer::from_scores(words).unwrap(), "US|u|s");
}

#[test]
fn presentation_forms_match_their_letters_in_the_text_and_in_the_list() {
    for expected in [
        "the|oﬃce|ﬁles",
        "more|infor\u{ad}ma\u{ad}tion|here",
        "ｈｅｌｌｏ|Ｗｏｒｌｄ|４２",
        "an|encyclopædia|entry",
    ] {
        assert_restores(&ENGLISH, expected);
    }
    let tokenizer = list(&["ﬁsh", "ｃａｔ", "do\u{ad}g", "ガス", "سلام"]);
    assert_restores(&tokenizer, "fish|cat|dog|ｶﾞｽ|ﺳﻼﻡ|fish");
    assert_restores(&list(&["sæl", "sa", "el"]), "sa|el|sæl");
}

#[test]
fn no_word_ends_inside_a_ligature() {
    assert_restores(&list(&["of", "fice", "o", "ce"]), "o|ﬃ|ce");
    let all = ENGLISH.nbest("oﬃce", 100).unwrap();
    assert_eq!(all.len(), 8);
}

#[test]
fn unknown_text_breaks_where_the_script_changes() {
    let tokenizer = list(&["私", "Tシャツ"]);
    assert_restores(
        &tokenizer,
        "私|Windows10|と|コーヒー|mp3|где|ปี|2024|Tシャツ",
    );

    let words = [filler("abcdefghijk"), filler("あいうえおかきくけこさ")].concat();
    let sample = counts(words.into_iter().map(|word| (word, 1.0)));
    for cut in sample.nbest("abkaあこ", 100).unwrap() {
        assert!(cut.offsets().any(|range| range.end == 4), "{cut:?}");
    }
}

#[test]
fn the_latin_letters_of_a_japanese_list_cut_no_latin_word() {
    let words = filler("あいうえおかきくけこさ");
    let mut words: Vec<_> = words.iter().map(String::as_str).collect();
    words.extend(["Ｌ", "ｉｎ", "Ｘ", "ＣＤ"]);
    assert_restores(&list(&words), "あいう|Linux|あいう|CD");
}

#[test]
fn no_cut_parts_a_vowel_from_its_consonant() {
    let syllables = [
        "เก",
        "แม่",
        "กา",
        "เกาะ",
        "ไป",
        "น้ำ",
        "ເກ",
        "ມາ",
        "ເກາະ",
        "កា",
        "ខ្មែ",
        "ကာ",
    ];
    let letters: Vec<String> = syllables.concat().chars().map(String::from).collect();
    let small = list(&letters.iter().map(String::as_str).collect::<Vec<_>>());
    let large = counts(filler("กมปนเแาะไກເ").into_iter().map(|word| (word, 1.0)));
    let random = &mut fastrand::Rng::with_seed(1);
    for seed in 0..200 {
        let parts: Vec<_> = (0..5).map(|_| random.choice(syllables).unwrap()).collect();
        let ends: Vec<_> = (1..=5).map(|count| parts[..count].concat().len()).collect();
        let text = parts.concat();
        for tokenizer in [&small, &large] {
            let mut cuts = tokenizer.sample_with_alpha(&text, 3, seed, 0.0).unwrap();
            cuts.push(tokenizer.segment(&text).unwrap());
            for cut in cuts {
                assert_eq!(cut.tokens().collect::<String>(), text);
                assert!(
                    cut.offsets().all(|range| ends.contains(&range.end)),
                    "{cut:?}"
                );
            }
        }
    }
}
