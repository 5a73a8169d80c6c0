//! Graph files, as the library reads them.

use bellford::input::Source;
use bellford::{Graph, GraphOptions, Result};

/// The edges as `from>to:weight`.
fn read_with(text: impl Into<Vec<u8>>, options: &GraphOptions) -> Result<String> {
    let (graph, legend) = Graph::read(Source::bytes("g", text), options)?;
    let show = |e: bellford::Edge<i128>| {
        format!(
            "{}>{}:{}",
            legend.name(e.from),
            legend.name(e.to),
            legend.decimal(e.weight)
        )
    };
    Ok(graph.edges().map(show).collect::<Vec<_>>().join(" "))
}

fn read(text: impl Into<Vec<u8>>) -> Result<String> {
    read_with(text, &GraphOptions::new())
}

#[test]
fn every_way_of_writing_one_graph() {
    for text in [
        "from,to,weight\n1,2,1.5\n2,3,-2\n",
        "2 3 -2\n1\t2   1.50\n",
        "3\n2\n1 2 1.5\n2 3 -2\n",
        "3 2\n1 2 15e-1\n2 3 -2\n",
        "Roads of 2024\n\nCost;Target;Source;note\n1,5;2;1;x\n\u{2212}2;3;2;\n",
        ",source,target,km\n0,1,2,1.5\n1,2,3,-2\n",
        "1 2 {'weight': 1.5}\n2 3 {'weight': -2}\n",
        "from,to,weight\n1,2,1.5\n2,3,-2\nTotal,,-0.5\n",
        "# to from weight\n2 1 1.5\n3 2 -2\n",
        "# from here to\n1 2 1.5\n2 3 -2\n",
        "von,nach,Gewicht\n1,2,1.5\n2,3,-2\n",
        "u,v,w\n1,2,1.5\nu,v,w\n2,3,-2\n",
        "c note\np sp 3 2\na 1 2 1.5\nc more\na 2 3 -2",
        "p sp 2000000000 2\r\na 2 3 -2\r\na\t1 2 1.5\r\n",
        "%%MatrixMarket matrix coordinate real general\n%note\n3 3 2\n1 2 1.5\n2 3 -2\n",
    ] {
        assert_eq!(read(text).unwrap(), "1>2:1.5 2>3:-2", "{text}");
    }
}

#[test]
fn what_a_file_may_also_mean() {
    let matrix = |kind: &str, entry: &str| {
        format!("%%MatrixMarket matrix coordinate {kind}\n2 2 1\n{entry}\n")
    };
    for (text, edges) in [
        ("10,9,1\n9,-2,1\n".into(), "9>-2:1 10>9:1"),
        ("10,9,1\n9,007,1\n".into(), "10>9:1 9>007:1"),
        ("source,target,5\n".into(), "source>target:5"),
        ("c,p,1\np,a,2\n".into(), "c>p:1 p>a:2"),
        ("# no weights\n0\t1\n1\t2\n".into(), "0>1:1 1>2:1"),
        (
            "a,b,9000000000000000000\nb,c,0.001\n".into(),
            "a>b:9000000000000000000 b>c:0.001",
        ),
        (matrix("pattern symmetric", "2 1"), "1>2:1 2>1:1"),
        (matrix("integer skew-symmetric", "2 1 3"), "1>2:-3 2>1:3"),
    ] {
        assert_eq!(read(text).unwrap(), edges);
    }
}

#[test]
fn options() {
    let options = GraphOptions::new().undirected(true).round(1);
    assert_eq!(
        read_with("a,b,-0.19\nb,b,1e-60\n", &options).unwrap(),
        "a>b:-0.1 b>a:-0.1 b>b:0.1"
    );
}

#[test]
fn faults_name_their_line_and_value() {
    for (text, start, value) in [
        ("", "g: ", "no edges"),
        ("a,b,1\nb,c,fast\n", "g:2: ", "fast"),
        ("a,b,1\nb,c,NaN\n", "g:2: ", "NaN"),
        ("a,b,1\nb,c,\n", "g:2: ", "b c"),
        ("from,to,weight\na,b,1,5\n", "g:2: ", "a b 1 5"),
        ("a 1 2 3\na 2 3 4\n", "g:1: ", "a 1 2 3"),
        ("5 7\n1 2 3\n", "g:1: ", "5 7"),
        ("from,to,km,toll\na,b,1,2\n", "g:1: ", "km toll"),
        ("a,b,1e30\nb,c,1e-30\n", "g:2: ", "35 digits"),
        ("p sp 99999999999 1\na 1 2 3\n", "g:1: ", "99999999999"),
        ("p sp 2000000000 4000000000\na 1 2 3\n", "g:1: ", "holds 1"),
        ("p sp 2 1\na 1 3 3\n", "g:2: ", "\"3\""),
        ("p sp 2 1\na 0 1 3\n", "g:2: ", "\"0\""),
        ("p max 2 1\na 1 2 3\n", "g:1: ", "p max"),
        (
            "%%MatrixMarket matrix array real general\n1 1\n1\n",
            "g:1: ",
            "array",
        ),
        (
            "%%MatrixMarket matrix coordinate real general\n2 3 0\n",
            "g:2: ",
            "2 by 3",
        ),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(
            message.starts_with(start) && message.contains(value),
            "{text}: {message}"
        );
    }
}

#[test]
fn a_long_file_reads_the_same_on_the_quick_path_and_the_careful_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    let arc = |_| {
        format!(
            "a {} {} {}\n",
            rng.u32(1..=999),
            rng.u32(1..=999),
            rng.i64(..) >> rng.u32(4..64)
        )
    };
    let text = format!(
        "p sp 999 100000\n{}",
        (0..100_000).map(arc).collect::<String>()
    );
    assert!(read(text.clone()).unwrap() == read(text.replace(' ', "  ")).unwrap());
    assert_eq!(read(text + "a 1 2 x\n").unwrap_err().line(), Some(100_002));
}

#[test]
fn no_damage_makes_the_reader_panic() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut outcomes = [0; 2];
    for name in ["valley.csv", "loop.gr", "ring.mtx"] {
        let whole = std::fs::read(format!("fixtures/graphs/{name}")).unwrap();
        for _ in 0..1000 {
            let mut bytes = whole.clone();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..bytes.len() - 3);
                let patches: [&[u8]; 9] = [
                    b"",
                    b"\n",
                    b" ",
                    b",",
                    b"\"",
                    b"-",
                    b"e99",
                    b"99999999999999999999",
                    &[rng.u8(..)],
                ];
                bytes.splice(
                    at..at + rng.usize(..3),
                    rng.choice(patches).unwrap().iter().copied(),
                );
            }
            outcomes[usize::from(read(bytes).is_ok())] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn names_that_look_alike_are_noted() {
    let notes = |text: &str| {
        let read = Graph::read(Source::bytes("g", text), &GraphOptions::new());
        read.unwrap().1.notes().to_vec()
    };
    assert!(notes("a,A,1\nBern,Genf,2\n").is_empty());
    for slip in ["GENÈVE", "Genève.", "#Genève", "Gene\u{300}ve"] {
        let note = format!("g: \"Genève\" and \"{slip}\" count as different vertices");
        assert_eq!(notes(&format!("a,Genève,1\n{slip},b,2\n")), [note]);
    }
}
