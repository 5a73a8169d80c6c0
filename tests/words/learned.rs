//! Word scores learned from segmented text.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use bellford::Engine;
use bellford::input::Source;
use bellford::segment::{
    Evaluation, Learned, Segmentation, Tokenizer, TokenizerBuilder, WordLearner, conllu_sentences,
};
use fastrand::Rng;
use insta::assert_snapshot;
use unicode_segmentation::UnicodeSegmentation;

use crate::program::session;
use crate::{assert_restores, fixture, on_threads, random_text};

static GOLD: LazyLock<String> =
    LazyLock::new(|| std::fs::read_to_string(fixture("learning/gold.txt")).unwrap());
static CHINESE: LazyLock<Learned> = LazyLock::new(|| learner(&GOLD).learn().unwrap());

fn learner(gold: &str) -> WordLearner {
    WordLearner::new(Source::bytes("gold", gold))
}

fn builder() -> TokenizerBuilder {
    Tokenizer::builder().lexicon(Source::bytes("model", CHINESE.as_bytes()))
}

/// Random words over few letters, so that only a knowledge of the words can find them.
fn language(random: &mut Rng) -> (Vec<String>, Vec<String>) {
    let word = |_| {
        (0..random.usize(3..8))
            .map(|_| random.char('a'..='h'))
            .collect()
    };
    let words: Vec<String> = (0..500).map(word).collect();
    let sentence = |_| {
        let word = |_| &*words[(random.f64().powi(2) * words.len() as f64) as usize];
        (0..4).map(word).collect::<Vec<_>>().join(" ")
    };
    let sentences = (0..400).map(sentence).collect();
    (words, sentences)
}

#[test]
fn words_are_learned_and_a_lexicon_supplies_those_that_the_text_lacks() {
    let (words, sentences) = language(&mut Rng::with_seed(1));
    let (train, test) = sentences.split_at(150);
    let f1 = |learner: WordLearner| {
        let (tokenizer, mut score) = (
            learner.learn().unwrap().tokenizer().unwrap(),
            Evaluation::new(),
        );
        for gold in test {
            score
                .add(&tokenizer.segment(&gold.replace(' ', "")).unwrap(), gold)
                .unwrap();
        }
        score.f1()
    };
    let alone = learner(&train.join("\n"));
    let helped = f1(alone.clone().words(words.iter().map(|word| (word, None))));
    let alone = f1(alone);
    assert!(
        (0.55..0.9).contains(&alone) && helped > 0.97,
        "{alone} {helped}"
    );
}

#[test]
fn the_file_does_not_depend_on_the_threads() {
    for threads in [1, 3] {
        let learned = on_threads(threads, || learner(&GOLD).learn().unwrap());
        assert!(learned.as_bytes() == CHINESE.as_bytes());
    }
}

#[test]
fn every_way_to_cut_between_clusters_is_one_path_and_no_text_is_lost() {
    let parts = [
        "我们",
        "学",
        "习",
        "的",
        "图书馆",
        "e\u{301}",
        "7",
        "👩\u{200d}🔬",
        "。",
        " ",
        "\0",
    ];
    let (mut random, tokenizer) = (Rng::with_seed(2), builder().build().unwrap());
    let general = builder().engine(Engine::Rounds).build().unwrap();
    for _ in 0..300 {
        let text = random_text(&mut random, &parts, 5);
        let open = |stretch: &str| stretch.graphemes(true).count() - 1;
        let ways = 1 << text.split_whitespace().map(open).sum::<usize>();
        let all = tokenizer.nbest(&text, ways + 1).unwrap();
        let cuts = |found: &Segmentation| Vec::from_iter(found.tokens().map(String::from));
        assert_eq!(
            (all.len(), BTreeSet::from_iter(all.iter().map(cuts)).len()),
            (ways, ways),
            "{text:?}"
        );
        assert!(all.is_sorted_by(|a, b| a.score() >= b.score()));
        for best in [&tokenizer, &general].map(|each| each.segment(&text).unwrap()) {
            assert_eq!(best.score(), all[0].score(), "{text:?}");
            let same = |other: &Segmentation| {
                other.offsets().eq(best.offsets()) && other.score() == best.score()
            };
            assert!(all.iter().any(same), "{text:?}");
        }
        for found in all.iter().chain(&tokenizer.sample(&text, 3, 1).unwrap()) {
            assert_eq!(cuts(found).concat(), text.replace(' ', ""));
        }
    }
}

#[test]
fn what_the_text_never_had_stays_whole_at_any_length() {
    let tokenizer = builder().build().unwrap();
    assert_restores(&tokenizer, &format!("我们|喜欢|{}|。", "ab".repeat(100)));
    assert_restores(&tokenizer, "学校|有|917|名|学生");
}

#[test]
fn a_user_word_joins_and_a_zero_parts() {
    let with = |word, score| builder().user_words([(word, score)]).build().unwrap();
    assert_restores(&builder().build().unwrap(), "我们|喜欢|数学|老师");
    assert_restores(&with("数学老师", None), "我们|喜欢|数学老师");
    let parted = with("图书馆", Some(0.0)).tokenize("我们去图书馆").unwrap();
    assert!(!parted.contains(&"图书馆".into()), "{parted:?}");
}

fn row(id: impl std::fmt::Display, form: &str) -> String {
    format!("{id}\t{form}\t_\t_\t_\t_\t_\t_\t_\t_\n")
}

fn conllu(gold: &str) -> String {
    let sentence = |line: &str| {
        let rows: String = (1..)
            .zip(line.split(' '))
            .map(|(id, form)| row(id, form))
            .collect();
        format!("# text = {}\n{rows}\n", line.replace(' ', ""))
    };
    gold.lines().map(sentence).collect()
}

#[test]
fn each_form_of_gold_gives_the_same_model() {
    let tagged = GOLD.replace(' ', "/n  ").replace('\n', "/w\r\n");
    for gold in [
        conllu(&GOLD),
        tagged,
        GOLD.replace(' ', "\u{3000}").repeat(2),
    ] {
        assert!(
            learner(&gold).learn().unwrap().as_bytes() == CHINESE.as_bytes(),
            "{gold}"
        );
    }
}

#[test]
fn a_multiword_token_is_its_words_only_if_they_spell_it() {
    let rows = [
        ("1-2", "don't"),
        ("1", "do"),
        ("2", "n't"),
        ("2.1", "gone"),
        ("3-4", "du"),
        ("3", "de"),
        ("4", "le"),
    ];
    let text = rows.map(|(id, form)| row(id, form)).concat();
    assert_eq!(conllu_sentences(&text).unwrap().unwrap(), ["do n't du"]);
    assert_eq!(conllu_sentences("1 2 3\n").unwrap(), None);
}

#[test]
fn the_program() {
    let commands = [
        "tokenize -l model --format json",
        "tokenize -l model --nbest 2",
        "tokenize -l model --sample 2 --seed 1 --alpha 0.2",
        "tokenize -l model --format dot --text 学习",
        "tokenize -l model --explain",
        "tokenize -l model --evaluate gold.conllu",
        "tokenize -l model --format ids",
        "tokenize -l model --strict",
        "tokenize --learn few.txt -o new --format json",
        "tokenize --learn few.txt",
        "tokenize --learn few.txt -o few.txt",
        "tokenize --learn few.txt -o nowhere/new",
        "tokenize --learn few.txt -l model -o new",
        "tokenize --learn raw.txt -o new",
        "tokenize --learn labels.txt -o new",
        "tokenize --learn counts.txt -o new",
        "tokenize --learn broken.conllu -o new",
    ];
    let model = std::fs::read(fixture("learning/version-1.model")).unwrap();
    assert_snapshot!(session(&commands, |run| {
        run.file("model", &model)
            .file("gold.conllu", conllu("我们 喜欢 学习\n学生 看书"))
            .file("few.txt", "我们 喜欢 学习\n")
            .file("raw.txt", GOLD.replace(' ', ""))
            .file("labels.txt", "我 B\n们 E\n的 S\n\n".repeat(20))
            .file("counts.txt", "我们 30\n的 90\n".repeat(20))
            .file("broken.conllu", conllu("我们 喜欢 学习") + "1\t他\n")
            .stdin("我们喜欢学习\n")
    }));
}
