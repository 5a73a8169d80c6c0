//! Other programs' dictionaries, tables with assigned columns, and files that are no word lists.

use bellford::input::Source;
use bellford::segment::Tokenizer;
use insta::assert_snapshot;

use crate::common::Run;
use crate::program::session;
use crate::{assert_restores, fixture};

fn read(name: &str) -> Tokenizer {
    Tokenizer::read(fixture(&format!("dictionaries/{name}"))).unwrap()
}

fn is_word(tokenizer: &Tokenizer, word: &str) -> bool {
    let lattice = tokenizer.worker().candidates(word).unwrap();
    lattice
        .iter()
        .any(|token| token.is_listed && token.text == word)
}

#[test]
fn each_format_is_explained_as_what_it_is() {
    let commands = [
        "en.dic",
        "cedict.u8",
        "hanlp.txt",
        "mecab.csv",
        "phones.dict",
        "pieces.vocab",
    ]
    .map(|name| format!("tokenize -l fixtures/dictionaries/{name} --explain"));
    assert_snapshot!(session(&commands.each_ref().map(String::as_str), |run| run));
}

#[test]
fn each_format_splits_its_language_however_the_file_is_saved() {
    for (name, expected) in [
        ("en.dic", "the|fox|km/h|kind"),
        ("cedict.u8", "我们|在|读书|我們|讀書"),
        ("hanlp.txt", "研究|生命"),
        ("mecab.csv", "雨|が|降る"),
        ("phones.dict", "a|red|hat"),
    ] {
        let text = std::fs::read_to_string(fixture(&format!("dictionaries/{name}"))).unwrap();
        let windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
        for text in [text, windows] {
            assert_restores(
                &Tokenizer::read(Source::bytes(name, text)).unwrap(),
                expected,
            );
        }
    }
    let mecab = std::fs::read_to_string(fixture("dictionaries/mecab.csv")).unwrap();
    let sheet = format!("sep=;\nMy words\n;;;\n{}", mecab.replace(',', ";"));
    let sheet = Tokenizer::read(Source::bytes("m", sheet.replace("9600", "9.600"))).unwrap();
    assert_restores(&sheet, "雨|が|降る");
    let damaged = Tokenizer::read(Source::bytes("m", mecab.replacen("10", "n/a", 1)));
    assert_eq!(damaged.unwrap_err().line(), Some(1));
    let spaced = Source::bytes("h", "研究 vn 1 v 900\n研究生 n 50\n生命 n 100\n命 n 40\n");
    assert_restores(&Tokenizer::read(spaced).unwrap(), "研究|生命");
}

#[test]
fn hunspell_has_exactly_the_forms_that_its_affixes_give() {
    let forms = "the lock locks locked unlock unlocks unlocked try tries tried fox foxes kind unkind \
        kindness kindnesses km/h scissors";
    let dictionary = read("en.dic");
    assert_eq!(dictionary.entry_count(), forms.split(' ').count());
    for form in forms.split(' ') {
        assert!(is_word(&dictionary, form), "{form}");
    }
}

#[test]
fn an_aff_gives_the_encoding_and_the_form_of_the_flags() {
    for (kind, flags) in [
        ("", "ab"),
        ("FLAG long\n", "AaBb"),
        ("FLAG num\n", "7,12"),
        ("AF 1\nAF ab\n", "1"),
    ] {
        let [a, b] = match flags {
            "AaBb" => ["Aa", "Bb"],
            "7,12" => ["7", "12"],
            _ => ["a", "b"],
        };
        let rules = format!(
            "SET ISO8859-2\n{kind}SFX {a} Y 1\nSFX {a} 0 y .\nPFX {b} Y 1\nPFX {b} 0 od .\n"
        );
        let ran = Run::new("tokenize -l pl.dic --strict --text odsądysąd")
            .file("pl.aff", rules)
            .file("pl.dic", [b"1\ns\xB1d/", flags.as_bytes(), b"\n"].concat())
            .finish();
        assert_eq!(ran.stdout, "odsądy sąd\n", "{}", ran.stderr);
    }
}

#[test]
fn a_vocab_is_a_subword_model_whose_ids_are_its_lines() {
    let model = read("pieces.vocab");
    let ids = model.encode(" the  ｍills?").unwrap();
    assert_eq!(ids, [3, 6, 5, 0]);
    assert_eq!(model.decode(&ids[..3]).unwrap(), "the mills");
}

#[test]
fn a_mecab_file_of_user_words_brings_no_costs() {
    let user = fixture("dictionaries/mecab.csv");
    assert_restores(
        &Tokenizer::builder().user(user).build().unwrap(),
        "rain|降る",
    );
}

#[test]
fn lists_that_only_resemble_a_dictionary_are_plain() {
    for (text, word) in [
        ("1984\nnow\nhere\n", "1984"),
        ("vitamin B\nplan B\n", "vitamin B"),
        ("new york 5\nsan jose 3\n", "new york"),
        ("now,1,2,3,adv\nhere,4,5,6,adv\n", "now"),
        ("now,1,2,3,adv,a,b,c,d\nhere,4,5,6,adv,a,b,c,d\n", "now"),
        ("##tag\nnow\nhere\n", "##tag"),
        ("词\tpos\tcount\n研究\tv\t9\n生命\tn\t5\n", "研究"),
    ] {
        let list = Tokenizer::read(Source::bytes("list", text)).unwrap();
        assert!(
            list.explanation().format.starts_with("a word list"),
            "{text}"
        );
        assert!(is_word(&list, word), "{text}");
    }
}

#[test]
fn columns_are_assigned_by_name_or_position() {
    let commands = [
        "tokenize -l table.csv --column count=Webb --explain",
        "tokenize -l table.csv --column count=webb",
        "tokenize -l table.csv --column word=2 --column count=3",
        "tokenize -l table.tsv",
        "tokenize -l table.tsv --column rank=3",
        "tokenize -l table.json --column word=w --column score=b --explain --format json",
        "tokenize -l cedict.u8 --column word=simplified --text 我们我們",
        "tokenize -l table.csv --column count=Web",
        "tokenize -l table.tsv --column count=9",
        "tokenize -l table.csv --column rate=3",
        "tokenize -l table.csv --column count=3 --column score=4",
        "tokenize -l table.csv --column count=3 --column word=3",
    ];
    let copy = |name: &str| std::fs::read(fixture(&format!("dictionaries/{name}"))).unwrap();
    assert_snapshot!(session(&commands, |run| {
        run.file("table.csv", copy("table.csv"))
            .file("cedict.u8", copy("cedict.u8"))
            .file(
                "table.tsv",
                "no\t2\t1\nnow\t40\t4\nwhere\t6\t2\nhere\t50\t3\n",
            )
            .file("table.json", r#"[{"w": "now", "a": 1, "b": 9}]"#)
            .stdin("nowhere\n")
    }));
}

#[test]
fn what_is_no_word_list_is_refused_or_noted() {
    let preface = "Title\n".repeat(35);
    let merges: String = (0..9).map(|rank| format!("▁{rank}\t-{rank}\n")).collect();
    let ranked = "the of and to in a is that it for you was with on as have but be they at go";
    let files = [
        ("wordpiece.txt", "[PAD]\n[UNK]\nmill\n##s\n".to_owned()),
        (
            "model.arpa",
            "\\data\\\nngram 1=1\n\n\\1-grams:\n-1.5\tnow\t-0.3\n".into(),
        ),
        ("merges.txt", "#version: 0.2\nĠ t\nh e\n".into()),
        ("vocab.json", r#"{"Ġthe": 0, "Ġmill": 1, "s": 2}"#.into()),
        ("bpe.vocab", format!("<unk>\t0\n{merges}")),
        ("cut.vocab", "<unk>\t0\n▁the\t-2.5\n▁mi".into()),
        ("cut.u8", "在 在 [zai4] /at/\n".repeat(3) + "我們 我"),
        (
            "late.tsv",
            format!("{preface}word\tscore\nno\t9\nwhere\t9\n"),
        ),
        (
            "commented.tsv",
            preface.replace('T', "# T") + "word\tscore\nno\t9\nwhere\t9\n",
        ),
        (
            "unnamed.csv",
            format!("{preface}Ord,Antal\nno,9\nwhere,9\n"),
        ),
        ("flags.txt", "no/X\nwhere/MS\nnow\n".into()),
        ("ranked.txt", ranked.replace(' ', "\n")),
        ("stems.dic", "2\nno/X\nwhere\n".into()),
    ];
    let commands: Vec<_> = (files.iter())
        .map(|(name, _)| format!("tokenize -l {name} --text nowhere"))
        .chain(["tokenize -l stems.dic --text 他们喜欢学习".into()])
        .collect();
    let commands: Vec<_> = commands.iter().map(String::as_str).collect();
    assert_snapshot!(session(&commands, |run| {
        (files.iter()).fold(run, |run, (name, text)| run.file(name, text))
    }));
}

#[test]
fn a_damaged_dictionary_is_refused_or_works() {
    let random = &mut fastrand::Rng::with_seed(1);
    let folder = tempfile::tempdir().unwrap();
    let names = [
        "en.aff",
        "en.dic",
        "cedict.u8",
        "hanlp.txt",
        "mecab.csv",
        "phones.dict",
        "pieces.vocab",
        "table.csv",
    ];
    for name in names.into_iter().cycle().take(800) {
        let mut bytes = std::fs::read(fixture(&format!("dictionaries/{name}"))).unwrap();
        for _ in 0..3 {
            let at = random.usize(..bytes.len());
            bytes[at] = random.choice(*b" \t\n/[],#0\\").unwrap();
        }
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        let source = match random.u8(..8) {
            column @ 1..4 => Source::path(path).column("word", column.to_string()),
            _ => Source::path(path),
        };
        match Tokenizer::read(source) {
            Ok(tokenizer) => assert!(!tokenizer.tokenize("the 研究").unwrap().is_empty()),
            Err(error) => assert!(error.file().is_some(), "{error}"),
        }
    }
}
