//! What word lists do with real text: nothing is lost, and spelling differences do not matter.

use bellford::segment::{Evaluation, Scores, Tokenizer};
use unicode_segmentation::UnicodeSegmentation;

use crate::{ENGLISH, assert_cut, list, random_text};

#[test]
fn english_keeps_case_numbers_accents_and_apostrophes() {
    for expected in [
        "Hello|,|New|York|!",
        "paid|42.50|dollars|in|2024|.",
        "the|café|is|open",
        "the|cafe\u{301}|is|open",
        "it|isn’t|ready",
        "the|dog's|tail",
        "dont|stop|me|now",
        "No|Where",
        "I|love|👩\u{200d}💻|🇫🇷|🇩🇪|1\u{fe0f}\u{20e3}|so|much",
        "hello|здравствуйте|world",
    ] {
        assert_cut(&ENGLISH, &expected.replace('|', ""), expected);
    }
}

#[test]
fn a_list_distinguishes_only_what_it_shows() {
    assert_cut(&list(&["no", "where"]), "NOWhere", "NO|Where");
    assert_cut(
        &list(&["No", "where", "now", "here"]),
        "Nowhere",
        "No|where",
    );
    assert_cut(&list(&["οδος", "και"]), "ΟΔΟΣΚΑΙ", "ΟΔΟΣ|ΚΑΙ");
    assert_cut(&list(&["ete", "est"]), "étéest", "été|est");
    assert_cut(
        &list(&["été", "et", "e"]),
        "etee\u{301}te\u{301}",
        "et|e|e\u{301}te\u{301}",
    );
    assert_cut(&list(&["l’eau", "de"]), "del'eau", "de|l'eau");
}

#[test]
fn entries_may_hold_spaces_and_punctuation() {
    let tokenizer = list(&["new york", "new", "york", "c++", ":-)"]);
    assert_cut(
        &tokenizer,
        " New\u{a0}York c++:-) york new ",
        "New\u{a0}York|c++|:-)|york|new",
    );
}

#[test]
fn uncovered_text_is_grouped_by_kind() {
    assert_cut(
        &list(&["now", "here"]),
        "nowxyz9here4.5,,北京",
        "now|xyz9|here|4.5|,|,|北|京",
    );
}

#[test]
fn offsets_cover_all_but_white_space_and_split_no_cluster() {
    let parts = "a b the T 4 . , ' s é \u{301} \u{200d} 👩 💻 🇫 \u{fe0f} 北 ก ำ क ् ष ᄒ ᅡ 한 İ ß ﬃ æ Ａ \u{ad} เ า ะ 1 st \0 \u{600} \u{10ffff}";
    let parts: Vec<_> = parts
        .split(' ')
        .chain([" ", "\t", "\r\n", "\u{3000}"])
        .collect();
    let own = list(&["a", "ab", "e", "👩", "ก", "क", "4", "a b", "'s", "\u{301}"]);
    let random = &mut fastrand::Rng::with_seed(1);
    for round in 0..3000 {
        let text = match round % 3 {
            0 => (0..12).map(|_| random.char(..'\u{3400}')).collect(),
            _ => random_text(random, &parts, 14),
        };
        let between_spaces = text
            .split_inclusive(char::is_whitespace)
            .scan(0, |start, part| {
                let start = std::mem::replace(start, *start + part.len());
                let word = part.trim_end();
                Some(
                    word.grapheme_indices(true)
                        .map(move |(at, _)| start + at)
                        .chain([start + word.len()]),
                )
            });
        let boundaries: Vec<_> = between_spaces.flatten().collect();
        for tokenizer in [&own, &ENGLISH] {
            let mut cuts = tokenizer.sample(&text, 1, round).unwrap();
            cuts.push(tokenizer.segment(&text).unwrap());
            for cut in cuts {
                let mut end = 0;
                for (range, token) in cut.offsets().zip(cut.tokens()) {
                    assert_eq!(text[end..range.start].trim(), "", "{text:?}");
                    assert!(
                        !token.is_empty() && token == text[range.clone()].trim(),
                        "{text:?}"
                    );
                    assert!(
                        boundaries.contains(&range.end),
                        "{text:?} is cut at {}",
                        range.end
                    );
                    end = range.end;
                }
                assert_eq!(text[end..].trim(), "", "{text:?}");
            }
        }
    }
}

#[test]
fn a_users_word_scores_just_enough_to_stay_whole() {
    let words = [
        ("no", 2.0),
        ("now", 4.0),
        ("where", 6.0),
        ("here", 5.0),
        ("wherever", 20.0),
        ("ver", 1.0),
    ];
    let tokenizer = Tokenizer::builder()
        .words(words)
        .user_words([("nowhere", None)])
        .build()
        .unwrap();
    assert_cut(&tokenizer, "nowhere", "nowhere");
    assert!((9.0..9.001).contains(&tokenizer.segment("nowhere").unwrap().score()));
    assert_cut(&tokenizer, "nowherever", "no|wherever");

    let english = Tokenizer::builder()
        .user_words([("NoWay", None), ("kubernetes", None)])
        .build()
        .unwrap();
    assert_cut(&english, "NoWay", "NoWay");
    assert_cut(&english, "thekubernetesengine", "the|kubernetes|engine");
}

#[test]
fn a_users_number_replaces_the_lists() {
    let builder = Tokenizer::builder()
        .words([("ice", 30.0), ("cream", 60.0), ("icecream", 10.0)])
        .scores(Scores::Counts);
    let tokenizer = builder.user_words([("icecream", 110.0)]).build().unwrap();
    assert_eq!(
        tokenizer.segment("icecream").unwrap().score(),
        0.55_f64.ln()
    );
}

#[test]
fn a_long_line_and_a_batch_agree_with_single_lines() {
    let lines = [
        "thequickbrownfox.",
        "Jumpsoverthelazydog,",
        "",
        "informationretrieval;",
    ]
    .repeat(700);
    let single: Vec<_> = lines
        .iter()
        .map(|line| ENGLISH.tokenize(line).unwrap())
        .collect();
    assert_eq!(ENGLISH.tokenize_batch(&lines).unwrap(), single);
    assert_eq!(ENGLISH.tokenize(&lines.concat()).unwrap(), single.concat());
}

#[test]
fn a_choice_at_the_far_end_of_a_line_decides_its_start() {
    let tokenizer = Tokenizer::from_scores([("x", 1.0), ("xa", 1.0), ("aa", 1.0)]).unwrap();
    for (count, first) in [(20_000, "x"), (20_001, "xa")] {
        assert_eq!(
            tokenizer
                .tokenize(&format!("x{}", "a".repeat(count)))
                .unwrap()[0],
            first
        );
    }
}

#[test]
fn a_batch_names_its_first_failure() {
    let strict = Tokenizer::builder()
        .words([("ab", 1.0)])
        .strict(true)
        .build()
        .unwrap();
    let mut lines = vec!["abababababababab"; 9000];
    (lines[5000], lines[8000]) = ("abc", "c");
    assert_eq!(
        strict.tokenize_batch(&lines).unwrap_err().line(),
        Some(5001)
    );
}

#[test]
fn a_word_is_correct_if_both_its_ends_are() {
    let tokenizer = list(&["now", "here", "go"]);
    let mut evaluation = Evaluation::new();
    evaluation
        .add(&tokenizer.segment("go nowhere").unwrap(), "go nowhere")
        .unwrap();
    assert_eq!(
        (evaluation.precision(), evaluation.recall(), evaluation.f1()),
        (1.0 / 3.0, 0.5, 0.4)
    );
    assert!(
        evaluation
            .add(&tokenizer.segment("go").unwrap(), "no")
            .is_err()
    );
}

#[test]
fn numbers_that_no_sum_can_hold_are_refused() {
    for number in [f64::NAN, f64::INFINITY, 1e300] {
        assert!(
            Tokenizer::from_scores([("a", number)])
                .unwrap_err()
                .to_string()
                .contains("out of range")
        );
    }
}
