use super::entries::Role::{Bigrams, Lexicon, UserWords};
use super::*;

fn read(bytes: impl Into<Vec<u8>>, role: Role) -> Result<WordList> {
    WordList::read(&Source::bytes("list", bytes), role)
}

/// The entries as `word=number`, between bars.
fn entries(text: &str, role: Role) -> String {
    let written = |Entry { word, number, .. }| match number {
        Some(number) => format!("{word}={number}"),
        None => word.to_owned(),
    };
    match read(text, role) {
        Ok(list) => list.entries().map(written).collect::<Vec<_>>().join("|"),
        Err(error) => error.to_string(),
    }
}

#[test]
fn every_form_gives_the_same_entries() {
    for text in [
        "now 4.5\nhere 1200\n",
        "now\t4.5\nhere\t1200",
        "now,4.5\r\nhere,\"1,200\"\r\n",
        "now;4,5\nhere;1.200\n",
        "now 4,5\nhere 1200\n",
        "now | 4.5\nhere | 1200\n",
        "| word | score |\n|---|---|\n| now | 4.5 |\n| here | 1200 |\n",
        "now   4.5  d\nhere  1200 n\n",
        "  4.5 now\n 1200 here\n",
        "0,now,4.5\n1,here,1200\n",
        "\"now\"\t\"4.5\"\n\"here\"\t\"1200\"\n",
        "\"now\" 4.5\n\"here\" 1200\n",
        "sep=;\nnow;4.5;\n\n;;\nhere;1200;\n",
        "# my words\n# version 2\nnow 4.5\nhere 1200\n",
        "```\nnow 4.5\nhere 1200\n```\n",
        "My words\n\nnow\t4.5\nhere\t1200\nTotal\t1204.5\n",
        "```json\n{\"now\": 4.5, \"here\": 1200}\n```\n",
        "now: 4.5\nhere: 1200\n",
        "now\u{A0}4.5\nhere\u{3000}1200\n",
        "1 now 4.5\n2 here 1200\n",
        "word score\nnow 4.5\nhere 1200\n",
        "My words\nExported,2025\n\n,Score,Note,Token\n0,4.5,x,now\n1,1200,,here\n",
        "rank word score\n1 now 4.5\n2 here 1200\n",
        "Ord;Antal\nnow;4,5\nhere;1200\n",
        "word,count\nnow,4.5\nhere,1200\nword,count\n",
        r#"{"now": 4.5, "here": "1200"}"#,
        r#"{"words": [["now", 4.5], ["here", 1.2e3]]}"#,
        "{\"word\": \"now\", \"score\": 4.5}\n{\"word\": \"here\", \"score\": 1200}\n",
    ] {
        assert_eq!(entries(text, Lexicon), "now=4.5|here=1200", "{text:?}");
    }
}

#[test]
fn any_word_is_a_word_in_any_place() {
    let words = [
        "word", "count", "#tag", "#", "\"", "null", "NaN", "-", ",", ";", "|", "1984", "[笑]", "{",
        "New York", "a,b",
    ];
    for (word, separator) in words
        .iter()
        .flat_map(|word| ["\t", " ", ",", ";"].map(|separator| (word, separator)))
    {
        if (*word, separator) == ("a,b", ",") {
            continue;
        }
        let text =
            format!("{word}{separator}3\nnow{separator}4\nno{separator}4\n{word}{separator}5\n");
        assert_eq!(
            entries(&text, Lexicon),
            format!("{word}=3|now=4|no=4|{word}=5"),
            "{text:?}"
        );
    }
    for word in words {
        assert_eq!(
            entries(&format!("{word}\nnow\nhere\n"), Lexicon),
            format!("{word}|now|here")
        );
    }
}

#[test]
fn quotes_between_tabs_belong_to_the_word_unless_a_spreadsheet_put_them() {
    assert_eq!(
        entries("a\t1\n\"b\"\t2\n\"\"\t3\n\"\"\"\"\t4\n", Lexicon),
        "a=1|\"b\"=2|\"\"=3|\"=4"
    );
}

#[test]
fn a_bare_list_keeps_its_phrases() {
    assert_eq!(
        entries("word count\nWindows 10\nnow\nhere\n", Lexicon),
        "word count|Windows 10|now|here"
    );
    assert_eq!(entries("[\"now\", \"here\"]", Lexicon), "now|here");
    assert_eq!(entries("now\nword count\n", Lexicon), "now|word count");
    assert_eq!(
        entries("now\ncredit score\nhere 5\n", UserWords),
        "now|credit score|here=5"
    );
}

#[test]
fn a_table_with_no_numbers_gives_its_column_of_words() {
    for text in [
        "now,\nhere,\n",
        "\"now\"\n\"here\"\n",
        "now\tadv\nhere\tadv\n",
        "gloss,word\nat once,now\n\"a, b\",here\n",
    ] {
        assert_eq!(entries(text, Lexicon), "now|here", "{text:?}");
    }
}

#[test]
fn user_words_may_mix_jiebas_forms() {
    let text = "云计算 5\n凱特琳 nz\n台中\nNew York\nmachine learning 3 n\nbellford\n";
    assert_eq!(
        entries(text, UserWords),
        "云计算=5|凱特琳|台中|New York|machine learning=3|bellford"
    );
    assert_eq!(entries("", UserWords), "");
}

#[test]
fn bigrams_are_two_words_and_a_count() {
    for text in [
        "in 2000 7\nof the 9\n# of 2\n",
        "in 2000\t7\nof the\t9\n# of\t2\n",
        "in,2000,7\nof,the,9\n#,of,2\n",
        "word1 word2 count\nin 2000 7\nof the 9\n# of 2\n",
        "count\tfirst\tsecond\n7\tin\t2000\n9\tof\tthe\n2\t#\tof\n",
    ] {
        assert_eq!(
            entries(text, Bigrams),
            "in 2000=7|of the=9|# of=2",
            "{text:?}"
        );
    }
    assert_eq!(
        entries("of the 9\nalone 3\n", Bigrams),
        "list:2: expected two words and a count, found \"alone\""
    );
}

#[test]
fn a_header_says_what_the_numbers_are() {
    let heading = |text: &str| read(text, Lexicon).unwrap().heading;
    assert_eq!(heading("Token\tLog_Prob\na\t-1\n"), Some(Heading::Scores));
    assert_eq!(heading("rank,word,freq\n1,a,9\n"), Some(Heading::Counts));
    assert_eq!(heading("rank,word\n1,a\n"), Some(Heading::Ranks));
    let numbered: String = (1..=20).map(|rank| format!("w{rank}\t{rank}\n")).collect();
    assert!(
        read(numbered, Lexicon).unwrap().notes[0]
            .to_string()
            .ends_with("use `scores(rank)`")
    );
    assert_eq!(heading("word 5\ncount 3\n"), None);
    assert_eq!(entries("word,count\na,\"1,234\"\n", Lexicon), "a=1234");
    assert_eq!(
        entries("word;count\na;1.234\nb;56\n", Lexicon),
        "list:2: \"1.234\" has either a decimal point or a thousands point"
    );
}

#[test]
fn faults_name_their_line_and_value() {
    for (text, expected) in [
        (
            "word\tscore\nnow\t4\nhere\tfive\n",
            "list:3: \"five\" is not a number",
        ),
        (
            "now\tfive\nhere\t4\nno\t2\n",
            "list:1: \"five\" is not a number",
        ),
        (
            "now 4\nhere inf\n",
            "list:2: \"inf\" is not a finite number",
        ),
        (
            "now,4\nno,2\nhere,4,5\n",
            "list:3: expected 2 cells, found 3 in \"here,4,5\"",
        ),
        (
            "now,4,5\nhere,2,25\n",
            "list:1: \"now,4,5\" has either a decimal comma or two numbers",
        ),
        (
            "now\t1,234\n",
            "list:1: \"1,234\" has either a decimal comma or a thousands comma",
        ),
        (
            "{\n\"now\": 4,\n\"here\": true}",
            "list:3: \"true\" is not a number",
        ),
        ("\n\n", "list: the file holds no words"),
    ] {
        assert_eq!(entries(text, Lexicon), expected);
    }
}

#[test]
fn no_bytes_make_the_reader_panic() {
    const PIECES: [&[u8]; 24] = [
        b"word",
        b"count",
        b"a",
        b"1",
        b"2.5",
        b"1,234",
        b"\n",
        b"\n",
        b"\r",
        b"\t",
        b" ",
        b" ",
        b",",
        b";",
        b"|",
        b"\"",
        b"#",
        b"{",
        b"[",
        b"]",
        b":",
        b"sep=",
        b"\xC3\xA9",
        b"\xE9",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    let mut read_lists = 0;
    for round in 0..3000 {
        let bytes: Vec<u8> = (0..random.usize(..24))
            .flat_map(|_| PIECES[random.usize(..PIECES.len())])
            .copied()
            .collect();
        match read(bytes, [Lexicon, UserWords, Bigrams][round % 3]) {
            Ok(list) => {
                assert!(
                    list.entries()
                        .all(|entry| !entry.word.is_empty() && entry.line > 0)
                );
                read_lists += 1;
            }
            Err(error) => assert_eq!(error.file(), Some("list")),
        }
    }
    assert!(read_lists > 500);
}
