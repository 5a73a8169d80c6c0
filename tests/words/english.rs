//! Built-in English on everyday text.

use bellford::segment::Tokenizer;

use crate::{ENGLISH, assert_cut, assert_restores};

#[test]
fn both_spellings_modern_words_and_contractions_stay_whole() {
    for expected in [
        "Labor|Day|at|the|theater",
        "the|labour|of|the|theatre",
        "we|traveled|with|my|favorite|neighbor",
        "we|travelled|with|my|favourite|neighbour",
        "bitcoin|on|tv|in|the|usa",
        "my|selfie|emoji|podcast",
        "new|iPhone|case|on|YouTube",
        "you're|sure|they've|gone|and|won't|return",
    ] {
        assert_restores(&ENGLISH, expected);
    }
}

#[test]
fn a_number_takes_only_its_own_ending() {
    for expected in [
        "her|21st|birthday",
        "the|112th|and|102nd|floors",
        "the|1,000th|visitor",
        "THE|3RD|MAN",
        "the|1990s|and|80's|music",
        "the|70’s|show",
        "21|street",
        "4|the|best",
        "10|Steps",
        "11|st",
    ] {
        assert_restores(&ENGLISH, expected);
    }
}

#[test]
fn a_word_scores_by_the_one_before_it() {
    let score = |text| ENGLISH.segment(text).unwrap().score();
    assert!(score("ice cream") > score("cream ice") + 3.0);
}

#[test]
fn a_users_word_stays_whole_beside_the_partners_of_its_parts() {
    let words = [("creamtruck", None), ("bignew", None)];
    let tokenizer = Tokenizer::builder().user_words(words).build().unwrap();
    for expected in ["ice|creamtruck|driver", "a|bignew|york"] {
        assert_restores(&tokenizer, expected);
        let text = expected.replace('|', "");
        let ranked = tokenizer.nbest(&text, 2).unwrap();
        assert!(ranked[0].score() >= ranked[1].score());
    }
}

#[test]
fn a_word_that_the_user_strikes_out_leaves_no_pairs() {
    let words = [("york", Some(0.0))];
    let tokenizer = Tokenizer::builder().user_words(words).build().unwrap();
    let lattice = tokenizer.worker().candidates("newyork").unwrap();
    assert!(lattice.iter().all(|token| token.score.is_finite()));
    assert!(
        !lattice
            .iter()
            .any(|token| token.is_listed && token.text == "york")
    );
}

#[test]
fn a_long_stretch_with_no_certain_boundary_is_answered() {
    let words = [("ab", Some(1e10)), ("ba", Some(1e10))];
    let tokenizer = Tokenizer::builder().user_words(words).build().unwrap();
    let text = "ab".repeat(70_000) + " ice cream";
    assert_cut(&tokenizer, &text, &("ab|".repeat(70_000) + "ice|cream"));
}
