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
        "%%MatrixMarket matrix array real general\n3 3\n0\n0\n0\n1.5\n0\n0\n0\n-2\n0\n",
        "t title\np sp 3 3\nn 1\na 1 2 1.5\na 2 3 -2\na 3 1 inf\n",
        "1 2 {'color': 'a, b: {', 'weight': np.float64(1.5)}\n2 3 {'weight': -2, 'at': (1, 2)}\n",
        "1,2,{'cost': 1.5}\n2,3,{'cost': -2}\n",
        "source,target,time,sign\n1,2,1300000000,1.5\n2,3,1300000500,-2\n",
        "source,target,time,rating\n1,2,1,1.5\n2,3,2,-2\n",
        "1,2,1.5,1300000000.5\n2,3,-2,1300000100\n",
        "1,2,2020-01-01,1.5\n2,3,2020-01-02,-2\n",
        "% asym signed\n% 2 3 3\n1 2 1.5 1300000000\n2 3 -2 1300000100\n",
        "3 2 1 3\n1 2 1.5\n2 3 -2\n",
        "from,to,weight\n1,2,1.5\n2,3,-2\n3,1,Infinity\n",
        "Source,Target,Type,Id,Label,Weight\n1,2,Directed,0,,1.5\n2,3,Directed,1,,-2\n",
        ",1,2,3\n1,0,1.5,0\n2,0,0,-2\n3,0,0,0\n",
        "\"1\" \"2\" \"3\"\n\"1\" 0 1.5 Inf\n\"2\" Inf 0 -2\n\"3\" Inf Inf 0\n",
        r#"[{"SRC": 1, "DST": 2, "W": 1.5}, {"SRC": 2, "DST": 3, "W": -2}]"#,
        "{\"from\": 1, \"to\": 2, \"cost\": 1.5}\n{\"from\": 2, \"to\": 3, \"cost\": -2}\n",
        "[[1, 2, 1.5], [2, 3, -2], [3, 1, Infinity]]",
        "[1, 2, 1.5]\n[2, 3, -2]\n",
        r#"{"0": {"u": 1, "v": 2, "w": 1.5}, "7": {"u": 2, "v": 3, "w": -2}}"#,
        r#"[[1, 2, {"weight": 1.5}], [2, 3, {"weight": -2}]]"#,
        r#"{"1": {"2": 1.5}, "2": {"3": {"weight": -2}}}"#,
        r#"{"1": [[2, 1.5]], "2": [{"to": 3, "weight": -2}], "3": []}"#,
        r#"{"source": [1, 2], "target": [2, 3], "weight": [1.5, -2]}"#,
        r#"{"nodes": [{"name": "1"}, {"name": "2"}, {"name": "3"}],
            "links": [{"source": 0, "target": 1, "value": 1.5}, {"source": 1, "target": 2, "value": -2}]}"#,
        r#"{"elements": {"edges": [{"data": {"id": "e", "source": "1", "target": "2", "weight": 1.5}},
            {"data": {"id": "f", "source": "2", "target": "3", "weight": -2}}]}}"#,
        r#"<graphml><key id="k" for="edge" attr.name="weight"><default>1.5</default></key>
            <graph edgedefault="directed"><edge source="1" target="2"/>
            <edge source="2" target="3"><data key="k">-2</data></edge></graph></graphml>"#,
        r#"<gexf><graph defaultedgetype="directed"><edges><edge source="1" target="2" weight="1.5"/>
            <edge source="2" target="3" weight="-2"/></edges></graph></gexf>"#,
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
        (
            "a,b,2000000000\nb,c,1500000000\n".into(),
            "a>b:2000000000 b>c:1500000000",
        ),
        ("from,to,time\na,b,7\n".into(), "a>b:7"),
        (
            "from,to,duration\na,b,1300000123\n".into(),
            "a>b:1300000123",
        ),
        ("id,from,to,w\n1,4,5,2\nTotal,4,5,2\n".into(), "4>5:2"),
        ("from,to,time\na,b,1300000123\n".into(), "a>b:1"),
        ("from,to,label\na,b,knows\n".into(), "a>b:1"),
        ("% sym posweighted\n1 2 3\n".into(), "1>2:3 2>1:3"),
        ("# Undirected graph: x\n1\t2\n".into(), "1>2:1 2>1:1"),
        (
            "from,to,w,type\na,b,1,Undirected\nb,c,2,Directed\n".into(),
            "a>b:1 b>a:1 b>c:2",
        ),
        (
            "u,v,length,oneway\na,b,1,False\nb,c,2,True\n".into(),
            "a>b:1 b>a:1 b>c:2",
        ),
        (
            "source,target,cost,reverse_cost\na,b,4,5\nb,c,-1,2\nc,d,3,-3\n".into(),
            "a>b:4 b>a:5 c>b:2 c>d:3",
        ),
        (
            r#"{"directed": false, "edges": [{"source": [0, 1], "target": "x"}]}"#.into(),
            "(0, 1)>x:1 x>(0, 1):1",
        ),
        ("a b {}\nb c {'weight': 3}\n".into(), "a>b:1 b>c:3"),
        (",a,b\na,0,0\nb,,0\n".into(), "a>b:0"),
        (
            "0 4 0 0\n0 0 0 0\n0 0 0 -1\n0 0 0 0\n".into(),
            "0>1:4 2>3:-1",
        ),
        ("0 1 5\n1 0 3\n2 1 0\n".into(), "0>1:5 1>0:3 2>1:0"),
        ("2 3 1\n1 2 5\n2 1 6\n1 2 7\n".into(), "1>2:5 1>2:7 2>1:6"),
        ("2 3\n1 2\n2 1\n1 1\n".into(), "1>2:1 1>1:1 2>1:1"),
        ("2 2 3\n1 2 5\n2 1 6\n1 1 7\n".into(), "1>2:5 1>1:7 2>1:6"),
        ("3 2 1\n2 1 1\n1 3 -5\n".into(), "1>3:-5 2>1:1 3>2:1"),
        ("4 3 1\n4 2 2\n".into(), "4>3:1 4>2:2"),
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
            "%%MatrixMarket matrix array real general\n2 2\n1\n",
            "g:2: ",
            "too few",
        ),
        (
            "4 3 1\n1 2 2\n2 4 3\n3 1 -9\n",
            "g:1: ",
            "either an edge or the counts",
        ),
        ("a,b,1\nb,c,-inf\n", "g:2: ", "-inf"),
        (
            "source,target,cost,reverse_cost\na,b,-3,5\n",
            "g:2: ",
            "a b -3 5",
        ),
        ("% bip unweighted\n1 1\n", "g:1: ", "bipartite"),
        ("(0, 1)\n(1, 2)\n", "g:1: ", "tuple"),
        ("a -> b\nb -> c\n", "g:1: ", "a -> b"),
        (
            "from,to,type\na,b,Undirected\nb,c,Undirect\n",
            "g:3: ",
            "Undirect",
        ),
        (",a,b,c\na,0,1,0\nB,1,0,7\nc,1,1,0\n", "g:3: ", "B 1 0 7"),
        (
            "Roads\na b {'weight': 2, 'color': 'red'}\n",
            "g:1: ",
            "Roads",
        ),
        (r#"[{"from": "a", "to": null}]"#, "g:1: ", "null"),
        ("# a\nb 1\n# b\nc 2\n", "g: ", "LGL"),
        (
            r#"{"a": {"a": 0, "b": 0}, "b": {"a": 3, "b": 0}}"#,
            "g: ",
            "whole matrix",
        ),
        (",a,b\na,0,1\nb,1,0,7\n", "g:3: ", "b 1 0 7"),
        (
            "[{\"from\": 1, \"to\": 2},\n{\"from\": 2}]",
            "g:2: ",
            "\"2\"",
        ),
        ("{\"name\": \"x\"}", "g:1: ", "\"x\""),
        ("graph [\n  node [\n", "g: ", "GML"),
        ("Creator \"x\"\ngraph\n[\n", "g: ", "GML"),
        ("*Vertices 2\n1 a\n", "g: ", "Pajek"),
        ("// x\nstrict digraph G{\na -> b\n}\n", "g: ", "DOT"),
        ("1 a\n2 b\n#\n1 2\n", "g: ", "Trivial Graph"),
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
    for name in [
        "valley.csv",
        "loop.gr",
        "ring.mtx",
        "ferries.json",
        "ferries.graphml",
    ] {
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

fn notes(source: Source, options: &GraphOptions) -> String {
    Graph::read(source, options).unwrap().1.notes().join("\n")
}

#[test]
fn what_is_assumed_or_left_over_is_noted() {
    for (text, note) in [
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n1 2 5\n",
            "(1, 2) is repeated",
        ),
        ("from,to,weight,sign\na,b,2,-1\n", "\"sign\" is not used"),
        (
            "from,to,year,weight\na,b,2020,1\na,b,2021,2\n",
            "values of \"year\"",
        ),
        ("from,to,weight\na,b,inf\n", "1 edge of infinite weight"),
        ("% sym unweighted\n1 2\n", "1 edge both ways"),
        (
            "# a small undirected graph\n1 2 3\n",
            "speaks of an undirected",
        ),
        (",a,b\na,0,1\nb,0,0\n", "a zero in the matrix is no edge"),
        ("a b {}\nb c {'weight': 3}\n", "weight 1 to 1 edge"),
    ] {
        let notes = notes(Source::bytes("g", text), &GraphOptions::new());
        assert!(notes.contains(note), "{text}: {notes}");
    }
}

#[test]
fn the_user_overrules_the_file() {
    let directed = GraphOptions::new().directed(true);
    assert_eq!(
        read_with("% sym unweighted\n1 2\n", &directed).unwrap(),
        "1>2:1"
    );
    let weights = |text: &str, role: &str, field: &str| -> Result<Vec<i128>> {
        let source = Source::bytes("g", text).column(role, field);
        let (graph, _) = Graph::read(source, &GraphOptions::new())?;
        Ok(graph.edges().map(|edge| edge.weight).collect())
    };
    let tolls = "from,to,km,toll\na,b,1,2\n";
    assert_eq!(weights(tolls, "weight", "toll").unwrap(), [2]);
    assert_eq!(weights(tolls, "weight", "").unwrap(), [1]);
    assert_eq!(
        weights("von,nach,km,Maut\na,b,1,2\n", "weight", "Maut").unwrap(),
        [2]
    );
    assert_eq!(
        weights(
            "source,target,cost,reverse_cost\na,b,-3,5\n",
            "reverse",
            "4"
        )
        .unwrap(),
        [-3, 5]
    );
    assert_eq!(
        weights("4 3 1\n1 2 2\n2 4 3\n3 1 -9\n", "from", "1").unwrap(),
        [2, 3, -9, 1]
    );
    let hint = |role, field| {
        weights(tolls, role, field)
            .unwrap_err()
            .hint()
            .unwrap()
            .to_owned()
    };
    assert!(hint("weight", "tolls").contains("\"toll\""));
    assert!(hint("rate", "toll").contains("weight, reverse"));
}

#[test]
fn a_tar_archive_gives_its_main_file_whole_or_not_at_all() {
    let archive = |files: &[(&str, &str)]| {
        let mut builder = tar::Builder::new(Vec::new());
        for (path, text) in files {
            let mut header = tar::Header::new_gnu();
            header.set_size(text.len() as u64);
            builder
                .append_data(&mut header, path, text.as_bytes())
                .unwrap();
        }
        builder.into_inner().unwrap()
    };
    let (main, other) = ("a,b,12\n", "x,y,2\n");
    for files in [
        [("m/m_coord.mtx", other), ("m/m.mtx", main)],
        [("README.txt", other), ("edges.csv", main)],
    ] {
        let bytes = archive(&files);
        assert_eq!(read(bytes.clone()).unwrap(), "a>b:12");
        assert!(read(&bytes[..3 * 512 + 5]).is_err());
    }
    let several = archive(&[("one.csv", main), ("two.csv", other)]);
    assert!(
        read(several.clone())
            .unwrap_err()
            .hint()
            .unwrap()
            .contains("two.csv")
    );
    let chosen = Source::bytes("g", several).sheet("two.csv");
    assert!(
        Graph::read(chosen, &GraphOptions::new())
            .unwrap()
            .1
            .vertex("x")
            .is_ok()
    );
}
