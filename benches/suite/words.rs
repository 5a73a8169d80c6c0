//! Tokenizing beside tokie, jieba-rs and instant-segment, on the files in `--data FOLDER`.
//! `--python PATH` adds that interpreter's SentencePiece and splintr, and `--lite PATH` SentencePiece Lite.
//!
//! Every run loads its model anew and makes one pass over the text, a line at a time, on one thread.

use std::fs::{self, File};
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bellford::segment::{Compat, Evaluation, Tokenizer, TokenizerBuilder};
use bellford_suite::{
    data_file, figure, heading, measured, median, middle, one_and_two_threads, option, peak_bytes,
    program, row, timed, wanted,
};

const RUNS: usize = 7;

/// The seconds to load a model and to pass over a text.
#[derive(Clone, Copy)]
struct Times {
    load: f64,
    pass: f64,
}

/// Makes one run.
type Contestant<'a> = Box<dyn Fn() -> Times + 'a>;

fn main() {
    let mut jobs = Vec::new();
    subwords("T5 on kjv.txt", "kjv.txt", &mut jobs);
    subwords(
        "T5 on the multilingual sample",
        "udhr-sample.txt",
        &mut jobs,
    );
    chinese(&mut jobs);
    unspaced(&mut jobs);
    let columns = [
        "Work",
        "MB/s",
        "Peer",
        "Its MB/s",
        "Ratio",
        "Load, ms",
        "Its load, ms",
        "Ratio with loading",
    ];
    if !jobs.is_empty() {
        heading("Tokenize: one thread, first pass", &columns);
    }
    for job in &jobs {
        let ours = job.ours(&job.text);
        let peers = job.peers.iter().map(|(_, peer)| peer);
        let times = in_turns(&[&ours].into_iter().chain(peers).collect::<Vec<_>>());
        let ours = times[0];
        let speed = |times: Times| figure(job.text.len() as f64 / 1e6 / times.pass);
        let load = |times: Times| figure(times.load * 1e3);
        for ((peer, _), &theirs) in job.peers.iter().zip(&times[1..]) {
            let ratio = figure(theirs.pass / ours.pass);
            row(&[
                &job.title,
                &speed(ours),
                &peer,
                &speed(theirs),
                &ratio,
                &load(ours),
                &load(theirs),
                &figure((theirs.load + theirs.pass) / (ours.load + ours.pass)),
            ]);
        }
    }
    if !jobs.is_empty() && wanted("Tokenize: ten times the size") {
        ten_times(&jobs);
    }
    if wanted("Tokenize: the whole program") {
        whole_program();
    }
}

struct Job {
    title: &'static str,
    model: TokenizerBuilder,
    text: String,
    peers: Vec<(&'static str, Contestant<'static>)>,
}

impl Job {
    fn ours<'a>(&'a self, text: &'a str) -> Contestant<'a> {
        let pass = |tokenizer: &Tokenizer, text: &str| {
            let mut worker = tokenizer.worker();
            let count = |line| match tokenizer.has_ids() {
                true => worker.encode(line).unwrap().len(),
                false => worker.segment(line).unwrap().offsets().len(),
            };
            text.lines().map(count).sum()
        };
        contestant(text, || self.model.clone().build().unwrap(), pass)
    }
}

/// `pass` returns the number of tokens.
fn contestant<'a, M>(
    text: &str,
    load: impl Fn() -> M + 'a,
    pass: impl Fn(&M, &str) -> usize + 'a,
) -> Contestant<'a> {
    let text = text.to_owned();
    Box::new(move || {
        let (model, load) = timed(&load);
        let (tokens, pass) = timed(|| pass(&model, &text));
        assert!(tokens > 0);
        Times { load, pass }
    })
}

/// Each one's median times. They take turns, so that all meet the same load on the machine.
fn in_turns(contestants: &[&Contestant]) -> Vec<Times> {
    let turns = [(); RUNS].map(|()| contestants.iter().map(|run| run()).collect::<Vec<_>>());
    let medians = |index: usize| Times {
        load: middle(turns.each_ref().map(|turn| turn[index].load)),
        pass: middle(turns.each_ref().map(|turn| turn[index].pass)),
    };
    (0..contestants.len()).map(medians).collect()
}

/// The paths of a job's files, if the job is wanted and all of them are there.
fn files<const N: usize>(title: &str, names: [&str; N]) -> Option<[PathBuf; N]> {
    if !wanted(&format!("Tokenize: first pass: {title}")) {
        return None;
    }
    let found: Option<Vec<_>> = names.iter().map(|name| data_file(name)).collect();
    if found.is_none() {
        eprintln!("skipping {title}: --data must hold {}", names.join(", "));
    }
    found?.try_into().ok()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

fn subwords(title: &'static str, name: &str, jobs: &mut Vec<Job>) {
    let ids = format!("expected/t5.{}.ids.gz", name.trim_end_matches(".txt"));
    let Some([model, json, text, ids]) =
        files(title, ["t5.model", "t5.tokenizer.json", name, &ids])
    else {
        return;
    };
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("peers/pieces.py");
    let in_python = |peer: &'static str, model: &Path| {
        process(peer, "--python", &[&script, Path::new(peer), model, &text])
    };
    let peers = [
        in_python("sentencepiece", &model),
        in_python("splintr", &json),
        process("SentencePiece Lite", "--lite", &[&model, &text]),
    ];
    let mut peers = Vec::from_iter(peers.into_iter().flatten());
    let (model, text) = (Tokenizer::builder().lexicon(model), read(&text));
    let blocks = bellford::input::Source::path(ids).lines().unwrap();
    let expected: String = blocks.map(|block| block.unwrap().into_text()).collect();
    let parse = |line: &str| {
        line.split_whitespace()
            .map(|id| id.parse().unwrap())
            .collect::<Vec<u32>>()
    };
    let found = model
        .clone()
        .build()
        .unwrap()
        .encode_batch(&text.lines().collect::<Vec<_>>())
        .unwrap();
    assert!(
        found.into_iter().eq(expected.lines().map(parse)),
        "{title}: not SentencePiece's ids"
    );
    let tokie = contestant(
        &text,
        move || tokie::Tokenizer::from_json(&json).unwrap(),
        |peer, text| {
            text.lines()
                .map(|line| peer.encode_ids(line, false).len())
                .sum()
        },
    );
    peers.push(("tokie", tokie));
    jobs.push(Job {
        title,
        model,
        text,
        peers,
    });
}

/// A peer that prints its own times. `flag` names the program that runs it.
fn process(
    peer: &'static str,
    flag: &str,
    arguments: &[&Path],
) -> Option<(&'static str, Contestant<'static>)> {
    let (program, arguments) = (
        option(flag)?,
        Vec::from_iter(arguments.iter().map(PathBuf::from)),
    );
    let run = move || {
        let mut command = Command::new(&program);
        let output = command
            .args(&arguments)
            .env("RAYON_NUM_THREADS", "1")
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        let printed = String::from_utf8(output.stdout).unwrap();
        let (load, pass) = printed.trim().split_once(' ').unwrap();
        let [load, pass] = [load, pass].map(|seconds| seconds.parse().unwrap());
        Times { load, pass }
    };
    Some((peer, Box::new(run)))
}

fn chinese(jobs: &mut Vec<Job>) {
    let title = "jieba's dictionary on Chinese";
    let Some([dictionary, text]) = files(title, ["jieba-dict.txt", "chinese.txt"]) else {
        return;
    };
    let text = read(&text);
    let model = Tokenizer::builder().lexicon(&dictionary);
    let load = move || {
        jieba_rs::Jieba::with_dict(&mut BufReader::new(File::open(&dictionary).unwrap())).unwrap()
    };
    let compatible = model.clone().compat(Compat::Jieba);
    let (ours, peer) = (compatible.clone().build().unwrap(), load());
    let agrees = |line: &&str| {
        ours.segment(line)
            .unwrap()
            .tokens()
            .eq(peer.cut(line, false).iter().map(|token| token.word))
    };
    // jieba-rs itself departs from jieba on a few lines.
    assert!(
        text.lines().filter(agrees).count() * 100 >= text.lines().count() * 95,
        "{title}: not jieba's tokens"
    );
    let pass = |peer: &jieba_rs::Jieba, text: &str| {
        text.lines().map(|line| peer.cut(line, false).len()).sum()
    };
    for (title, model) in [
        (title, model),
        ("the same with `--compat jieba`", compatible),
    ] {
        let peers = vec![("jieba-rs, HMM off", contestant(&text, load.clone(), pass))];
        jobs.push(Job {
            title,
            model,
            text: text.clone(),
            peers,
        });
    }
}

fn unspaced(jobs: &mut Vec<Job>) {
    let title = "unspaced English with bigrams";
    let names = [
        "web-unigrams.txt",
        "web-bigrams.txt",
        "ewt-dev.txt",
        "ewt-dev.gold",
    ];
    let Some([unigrams, bigrams, text, gold]) = files(title, names) else {
        return;
    };
    let (model, text) = (
        Tokenizer::builder().lexicon(&unigrams).bigrams(&bigrams),
        read(&text),
    );
    let (ours, mut evaluation) = (model.clone().build().unwrap(), Evaluation::new());
    for (line, gold) in text.lines().zip(read(&gold).lines()) {
        evaluation.add(&ours.segment(line).unwrap(), gold).unwrap();
    }
    assert!(
        evaluation.f1() >= 0.967,
        "{title}: F1 is {}",
        evaluation.f1()
    );

    fn counts(text: &str) -> impl Iterator<Item = (&str, f64)> {
        text.lines()
            .filter_map(|line| line.split_once('\t'))
            .map(|(words, count)| (words, count.parse().unwrap()))
    }
    let load = move || {
        let (unigrams, bigrams) = (read(&unigrams), read(&bigrams));
        let pairs =
            counts(&bigrams).filter_map(|(words, count)| Some((words.split_once(' ')?, count)));
        instant_segment::Segmenter::new(
            counts(&unigrams).map(|(word, count)| (word.into(), count)),
            pairs.map(|((first, second), count)| ((first.into(), second.into()), count)),
        )
    };
    let peer = contestant(&text, load, |peer, text| {
        let mut search = instant_segment::Search::default();
        text.lines()
            .map(|line| peer.segment(line, &mut search).unwrap().count())
            .sum()
    });
    jobs.push(Job {
        title,
        model,
        text,
        peers: vec![("instant-segment", peer)],
    });
}

fn ten_times(jobs: &[Job]) {
    let columns = [
        "Work",
        "Once, ms",
        "Ten times over, ms",
        "Growth",
        "As one line, ms",
        "Ten times as long, ms",
        "Growth",
    ];
    heading("Tokenize: ten times the size", &columns);
    for job in jobs {
        let line = job
            .text
            .replace('\n', if job.text.contains(' ') { " " } else { "" });
        let texts = [
            job.text.clone(),
            job.text.repeat(10),
            line.clone(),
            line.repeat(10),
        ];
        let times = in_turns(&texts.each_ref().map(|text| job.ours(text)).each_ref());
        let [once, more, long, longer] = std::array::from_fn(|index| times[index].pass);
        let ms = |seconds: f64| figure(seconds * 1e3);
        row(&[
            &job.title,
            &ms(once),
            &ms(more),
            &figure(more / once),
            &ms(long),
            &ms(longer),
            &figure(longer / long),
        ]);
    }
}

fn whole_program() {
    let tokenize = program("tokenize");
    if !tokenize.is_file() {
        return eprintln!(
            "skipping the whole program: build {} first",
            tokenize.display()
        );
    }
    heading(
        "Tokenize: the whole program",
        &["Work", "Seconds", "Speed-up", "Peak MB"],
    );
    let peak = |command: &Command| {
        let output = measured(command).stdout(Stdio::null()).output();
        figure(peak_bytes(&output.expect("GNU time is installed")) / 1e6)
    };
    let mut short = Command::new(&tokenize);
    short.args(["--text", "helloworld"]);
    let (output, seconds) = median(|| short.output().unwrap());
    assert_eq!(output.stdout, b"hello world\n");
    row(&[
        &"built-in English, one short line",
        &figure(seconds),
        &"",
        &peak(&short),
    ]);

    let compiled = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    for name in ["jieba-dict.txt", "mt5.model"] {
        let Some(source) = data_file(name) else {
            continue;
        };
        Tokenizer::read(&source)
            .unwrap()
            .compile(&compiled)
            .unwrap();
        let commands = [&*source, &compiled].map(|lexicon| {
            let mut command = Command::new(&tokenize);
            command
                .args(["--text", "你好世界", "-l"])
                .arg(lexicon)
                .stderr(Stdio::null());
            command
        });
        let [(expected, slow), (found, quick)] =
            commands.map(|mut command| median(|| command.output().unwrap().stdout));
        assert!(!found.is_empty() && found == expected);
        row(&[&format!("{name}, one short line"), &figure(slow), &"", &""]);
        row(&[
            &"the same, compiled",
            &figure(quick),
            &figure(slow / quick),
            &"",
        ]);
    }

    let Some((model, text)) = data_file("t5.model").zip(data_file("kjv.txt")) else {
        return;
    };
    for copies in [5, 50] {
        let mut corpus = tempfile::NamedTempFile::new().unwrap();
        let text = read(&text).repeat(copies);
        corpus.write_all(text.as_bytes()).unwrap();
        let command = |threads: usize| {
            let mut command = Command::new(&tokenize);
            command
                .args(["--format", "ids", "--threads", &threads.to_string(), "-l"])
                .arg(&model)
                .arg(corpus.path());
            command
        };
        let [one, two] = [1, 2].map(|threads| command(threads).output().unwrap().stdout);
        assert!(
            one == two && one.iter().filter(|&&byte| byte == b'\n').count() == text.lines().count()
        );
        let run = |threads| {
            assert!(
                command(threads)
                    .stdout(Stdio::null())
                    .status()
                    .unwrap()
                    .success()
            )
        };
        let [one, two] = one_and_two_threads(run);
        let work = format!("T5 on {} MB", text.len() / 1_000_000);
        row(&[
            &format!("{work}, 1 thread"),
            &figure(one),
            &"",
            &peak(&command(1)),
        ]);
        row(&[
            &format!("{work}, 2 threads"),
            &figure(two),
            &figure(one / two),
            &peak(&command(2)),
        ]);
    }
}
