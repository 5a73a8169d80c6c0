//! Subword pieces learned from raw text. The Python tests hold their ids to SentencePiece's.

use bellford::input::Source;
use bellford::segment::PieceLearner;
use fastrand::Rng;
use insta::assert_snapshot;
use unicode_normalization::UnicodeNormalization;

use crate::program::session;
use crate::{assert_cut, fixture, on_threads, random_text};

fn learner(size: usize, text: &str) -> PieceLearner {
    PieceLearner::new(size).corpus(Source::bytes("text", text))
}

fn english(size: usize) -> PieceLearner {
    PieceLearner::new(size).corpus(fixture("learning/corpus.txt"))
}

#[test]
fn the_pieces_that_made_a_text_are_found() {
    let (units, mut random) = (["abc", "bad", "cede", "da", "ebb"], Rng::with_seed(1));
    let lines: Vec<_> = (0..500)
        .map(|_| random_text(&mut random, &units, 30))
        .collect();
    // Three special pieces, the space, five letters and the five units.
    let model = learner(14, &lines.join("\n"))
        .nfkc(false)
        .learn()
        .unwrap()
        .tokenizer()
        .unwrap();
    assert_cut(&model, "cededaabcebbbad", "▁|cede|da|abc|ebb|bad");
}

#[test]
fn a_sample_of_the_words_is_noted_and_does_not_depend_on_the_threads() {
    let mut random = Rng::with_seed(2);
    let word = |_| format!("common {} ", random.u32(..1_000_000));
    let text: String = (0..40_000).map(word).collect();
    let [one, three] = [1, 3].map(|threads| {
        on_threads(threads, || {
            learner(100, &text)
                .nfkc(false)
                .max_memory(1)
                .learn()
                .unwrap()
        })
    });
    assert!(one.as_bytes() == three.as_bytes());
    assert!(one.notes()[0].to_string().contains("were sampled"));
    assert_cut(&one.tokenizer().unwrap(), "common", "▁common");
}

#[test]
fn bytes_spell_what_has_no_piece_and_text_is_in_nfkc() {
    let model = english(400)
        .byte_fallback(true)
        .learn()
        .unwrap()
        .tokenizer()
        .unwrap();
    let (parts, mut random) = (
        [
            "the",
            "ﬁ",
            "①",
            "e\u{301}",
            "ｶﾞ",
            "\u{1112}\u{1161}\u{11ab}",
            "中",
            "😀",
        ],
        Rng::with_seed(3),
    );
    for _ in 0..200 {
        let text = random_text(&mut random, &parts, 6);
        assert_eq!(
            model.decode(&model.encode(&text).unwrap()).unwrap(),
            String::from_iter(text.nfkc())
        );
    }
}

#[test]
fn a_user_piece_stays_whole_and_coverage_leaves_out_rare_characters() {
    let learned = english(100)
        .nfkc(false)
        .user_pieces(["<mask>", "err"])
        .character_coverage(0.99)
        .learn()
        .unwrap();
    let model = learned.tokenizer().unwrap();
    assert_eq!(
        ["<mask>", "err", "q"].map(|piece| model.piece_to_id(piece).is_some()),
        [true, true, false]
    );
    assert_eq!(
        model.tokenize("ferry<mask>").unwrap().last().unwrap(),
        "<mask>"
    );
    assert!(model.tokenize("ferry").unwrap().contains(&"err".into()));
}

#[test]
fn the_mark_for_a_space_is_a_space_in_the_text_too() {
    let model = |text: &str| learner(12, &text.repeat(9)).nfkc(false).learn().unwrap();
    assert!(model("ab▁cd ab cd▁dab\n").as_bytes() == model("ab cd ab cd dab\n").as_bytes());
}

#[test]
fn the_program() {
    let commands = [
        "tokenize --learn-pieces 120 text.txt text.txt -o new",
        "tokenize --learn-pieces 120 -o new --no-nfkc --character-coverage 1 --format json",
        "tokenize --learn-pieces 20 text.txt -o new --no-nfkc",
        "tokenize --learn-pieces 9000 text.txt -o new --no-nfkc",
        "tokenize --learn-pieces 120 empty.txt -o new --no-nfkc",
        "tokenize --learn-pieces 120 text.txt -o new --character-coverage 99",
        "tokenize --learn-pieces 120 text.txt -o new --user-piece <s>",
    ];
    let text = std::fs::read(fixture("learning/corpus.txt")).unwrap();
    assert_snapshot!(session(&commands, |run| run
        .file("text.txt", &text)
        .file("empty.txt", "\n")
        .stdin(&text)));
}
