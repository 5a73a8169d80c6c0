//! Best paths, n-best and samples against every segmentation, listed one by one.

use std::collections::{BTreeMap, BTreeSet};

use bellford::input::Source;
use bellford::segment::{Scores, Segmentation, Tokenizer, TokenizerBuilder};
use bellford::{Engine, ErrorKind};
use fastrand::Rng;

use crate::random_text;

/// Chinese characters, so that each uncovered one is a token of its own.
const LETTERS: [&str; 3] = ["甲", "乙", "丙"];

struct Case {
    scores: Scores,
    words: BTreeMap<String, f64>,
    pairs: BTreeMap<(String, String), f64>,
    text: String,
}

impl Case {
    fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let scores = [Scores::Raw, Scores::Counts, Scores::Rank, Scores::Fewest][seed as usize % 4];
        let mut words = BTreeMap::from([(LETTERS[0].to_owned(), 1.0)]);
        for _ in 0..random.usize(..14) {
            let number = if scores == Scores::Raw {
                random.i32(-6..7)
            } else {
                random.i32(0..40)
            };
            words.insert(
                random_text(random, &LETTERS, 2) + LETTERS[random.usize(1..3)],
                number.into(),
            );
        }
        let mut pairs = BTreeMap::new();
        if scores == Scores::Counts && random.bool() {
            let listed: Vec<_> = words.keys().filter(|word| words[*word] > 0.0).collect();
            for _ in 0..10 {
                let [first, second] =
                    [(); 2].map(|()| listed[random.usize(..listed.len())].clone());
                pairs.insert((first, second), random.u32(1..9).into());
            }
        }
        Self {
            scores,
            words,
            pairs,
            text: random_text(random, &LETTERS, 8),
        }
    }

    fn builder(&self) -> TokenizerBuilder {
        let builder = Tokenizer::builder()
            .words(self.words.clone())
            .scores(self.scores);
        let rows: String = self
            .pairs
            .iter()
            .map(|((a, b), count)| format!("{a} {b} {count}\n"))
            .collect();
        if rows.is_empty() {
            builder
        } else {
            builder.bigrams(Source::bytes("pairs", rows))
        }
    }

    /// A word's score by itself, as the manual defines it.
    fn score(&self, word: &str) -> Option<f64> {
        let number = *self.words.get(word)?;
        let rank = self.words.keys().position(|listed| listed == word)? + 1;
        let harmonic: f64 = (1..=self.words.len()).map(|rank| 1.0 / rank as f64).sum();
        match self.scores {
            Scores::Rank => Some((1.0 / rank as f64 / harmonic).ln()),
            Scores::Fewest => Some(-1.0),
            _ if number == 0.0 => None,
            Scores::Raw => Some(number),
            _ => Some((number / self.words.values().sum::<f64>()).ln()),
        }
    }

    fn score_after(&self, before: &str, word: &str) -> f64 {
        let led: f64 = self
            .pairs
            .iter()
            .filter(|(pair, _)| pair.0 == before)
            .map(|(_, count)| count)
            .sum();
        let alone = self.score(word).unwrap_or(0.0);
        if led == 0.0 {
            return alone;
        }
        let weight = (led / self.words[before]).min(0.8);
        let paired = self
            .pairs
            .get(&(before.to_owned(), word.to_owned()))
            .unwrap_or(&0.0)
            / led;
        (weight * paired + (1.0 - weight) * alone.exp()).ln()
    }

    /// The segmentations that leave the fewest characters uncovered, with their scores, and that number.
    fn all(&self) -> (BTreeMap<Vec<String>, f64>, usize) {
        let uncovered = |tokens: &[String]| {
            tokens
                .iter()
                .filter(|token| self.score(token).is_none())
                .count()
        };
        let mut cuts = every_cut(&self.text);
        cuts.retain(|tokens| {
            tokens
                .iter()
                .all(|token| token.chars().count() == 1 || self.score(token).is_some())
        });
        let fewest = cuts.iter().map(|tokens| uncovered(tokens)).min().unwrap();
        let scored = cuts
            .into_iter()
            .filter(|tokens| uncovered(tokens) == fewest)
            .map(|tokens| {
                let before = std::iter::once("").chain(tokens.iter().map(String::as_str));
                let score = before
                    .zip(&tokens)
                    .map(|(before, word)| self.score_after(before, word))
                    .sum();
                (tokens, score)
            });
        (scored.collect(), fewest)
    }
}

fn every_cut(text: &str) -> Vec<Vec<String>> {
    if text.is_empty() {
        return vec![Vec::new()];
    }
    let ends = text.char_indices().map(|(at, c)| at + c.len_utf8());
    let with_first = |end: usize| {
        every_cut(&text[end..])
            .into_iter()
            .map(move |rest| [vec![text[..end].to_owned()], rest].concat())
    };
    ends.flat_map(with_first).collect()
}

fn tokens(segmentation: &Segmentation) -> Vec<String> {
    segmentation.tokens().map(str::to_owned).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-5, "{found} is not {expected}");
}

#[test]
fn both_engines_find_the_best_score() {
    for case in (0..400).map(Case::new) {
        let (all, _) = case.all();
        for engine in [Engine::Auto, Engine::Rounds] {
            let tokenizer = case.builder().engine(engine).build().unwrap();
            let best = tokenizer.segment(&case.text).unwrap();
            assert_close(best.score(), all.values().copied().fold(f64::MIN, f64::max));
            assert_close(best.score(), all[&tokens(&best)]);
        }
    }
}

#[test]
fn strict_fails_exactly_where_no_cover_exists() {
    for case in (0..200).map(Case::new) {
        let failure = case
            .builder()
            .strict(true)
            .build()
            .unwrap()
            .tokenize(&case.text)
            .err();
        assert_eq!(
            failure.map(|error| error.kind()),
            (case.all().1 > 0).then_some(ErrorKind::NoAnswer)
        );
    }
}

#[test]
fn nbest_is_the_top_of_the_full_list() {
    for case in (0..400).map(Case::new) {
        let (tokenizer, (all, _)) = (case.builder().build().unwrap(), case.all());
        let mut scores: Vec<_> = all.values().copied().collect();
        scores.sort_by(|a, b| b.total_cmp(a));
        for count in [0, 1, 3, 500] {
            let found = tokenizer.nbest(&case.text, count).unwrap();
            assert_eq!(
                found.iter().map(tokens).collect::<BTreeSet<_>>().len(),
                count.min(all.len())
            );
            for (segmentation, &score) in found.iter().zip(&scores) {
                assert_close(segmentation.score(), score);
                assert_close(all[&tokens(segmentation)], score);
            }
        }
    }
}

#[test]
fn samples_follow_the_exact_distribution() {
    const DRAWS: usize = 3000;
    for (case, alpha) in (0..60)
        .map(Case::new)
        .zip([1.0, 0.3, 0.0].into_iter().cycle())
    {
        let (tokenizer, (all, _)) = (case.builder().build().unwrap(), case.all());
        let mut drawn: BTreeMap<_, _> = all.keys().map(|tokens| (tokens.clone(), 0.0)).collect();
        for sample in tokenizer
            .sample_with_alpha(&case.text, DRAWS, 7, alpha)
            .unwrap()
        {
            assert_close(sample.score(), all[&tokens(&sample)]);
            *drawn.get_mut(&tokens(&sample)).unwrap() += 1.0;
        }
        let mass: f64 = all.values().map(|score| (alpha * score).exp()).sum();
        for (tokens, score) in &all {
            let share = (alpha * score).exp() / mass;
            let deviation = (DRAWS as f64 * share * (1.0 - share)).sqrt();
            assert!(
                (drawn[tokens] - DRAWS as f64 * share).abs() <= 4.5 * deviation + 2.0,
                "{tokens:?}"
            );
        }
    }
}

#[test]
fn with_unlisted_words_each_cut_is_one_path_and_scores_the_sum_of_its_words() {
    // A pair that no text here has takes the place of the built-in ones.
    let pairs = Source::bytes("pairs", "of course 1\n");
    let english = Tokenizer::builder().bigrams(pairs).build().unwrap();
    let whole = |word: &String| {
        let all = english.nbest(word, 1000).unwrap();
        all.iter()
            .find(|cut| cut.tokens().len() == 1)
            .unwrap()
            .score()
    };
    for text in ["thereins", "xqzvkwpj", "catqzxw"] {
        let found = english.nbest(text, 1000).unwrap();
        let mut cuts: Vec<_> = found.iter().map(tokens).collect();
        cuts.sort();
        assert_eq!(cuts, every_cut(text));
        assert!(found.is_sorted_by(|a, b| a.score() >= b.score() - 1e-9));
        for cut in found.iter().step_by(5) {
            assert_close(cut.score(), tokens(cut).iter().map(whole).sum());
        }
    }
}
