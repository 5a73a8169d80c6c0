//! What a program that embeds the library relies on: traits, serde, typed messages and readers.
#![cfg(feature = "cli")]

use std::error::Error as _;
use std::io;

use bellford::input::{Decimal, Lines, Source};
use bellford::market::{Answer, Market, MarketBuilder, Quote, Rates, Search, Updates};
use bellford::segment::{Segmentation, Tokenizer, TokenizerBuilder, Worker};
use bellford::{
    Cluster, Error, Graph, KeyedGraph, Legend, Note, NoteKind, Setting, Solution, Solver, Walks,
    dag,
};
use serde_json::{from_value, json};

const fn send_and_sync<T: Send + Sync>() {}

const _: () = {
    send_and_sync::<(
        Graph<f64>,
        KeyedGraph<String, i64>,
        Solver,
        Solution<f64>,
        Walks<i32>,
    )>();
    send_and_sync::<(
        Error,
        Note,
        Source,
        Lines,
        Legend,
        Cluster,
        dag::Lattice<u8>,
    )>();
    send_and_sync::<(Market, MarketBuilder, Quote, Rates, Updates, Search, Answer)>();
    send_and_sync::<(Tokenizer, TokenizerBuilder, Worker, Segmentation)>();
};

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn answers_and_quotes_come_back_from_json_whole() {
    let time = "2025-01-02T03:04:05.678Z".parse().unwrap();
    let quotes = [
        Quote::bid_ask("A", "B", "3.10", 4)
            .unwrap()
            .with_sizes(1, "nan")
            .unwrap()
            .with_line(7),
        Quote::bid_ask("A", "B", 3, 0)
            .unwrap()
            .with_fee("1bp".parse().unwrap()),
        Quote::pool("B", "C", 1000, 2000)
            .unwrap()
            .with_venue("dex")
            .with_time(time),
        Quote::rate("C", "A", 0.5).unwrap(),
        Quote::price("C", "D", 0).unwrap(),
    ];
    assert_eq!(from_value::<[Quote; 5]>(json!(quotes)).unwrap(), quotes);
    let answer = Market::new(quotes)
        .unwrap()
        .route("A", "C", &Search::new().amount(2.0))
        .unwrap();
    let back: Answer = from_value(json!(answer)).unwrap();
    assert_eq!(
        (&back.routes, &back.cycles),
        (&answer.routes, &answer.cycles)
    );
    assert_eq!((back.as_of, back.notes), (Some(time), answer.notes));
    assert_eq!(back.routes[0].legs[0].worst_price, Some(decimal("3")));
}

#[test]
fn a_deserialized_quote_is_checked() {
    for terms in [
        json!({"rate": "-1"}),
        json!({"book": {"bid": {"price": "1", "size": "0"}}}),
        json!({"pool": {"constant_product": ["1", "0"]}}),
    ] {
        let error = from_value::<Quote>(json!({"base": "A", "counter": "B", "terms": terms}));
        assert!(
            error
                .unwrap_err()
                .to_string()
                .contains("is not a positive number")
        );
    }
}

#[test]
fn graph_answers_and_segmentations_serialize() {
    let graph = Graph::from_edges(4, [(0, 1, 2), (2, 3, 1), (3, 2, -2)]).unwrap();
    let outcome = |source| json!(Solver::new().solve(&graph, [source]).unwrap().outcome());
    let tree = json!({"distances": [0, 2, null, null], "parents": [null, 0, null, null]});
    assert_eq!(outcome(0), json!({"paths": tree}));
    let edges = json!([{"from": 2, "to": 3, "weight": 1}, {"from": 3, "to": 2, "weight": -2}]);
    assert_eq!(
        outcome(2),
        json!({"negative_cycle": {"edges": edges, "weight": -1}})
    );

    let tokenizer = Tokenizer::from_scores([("a", 1.0), ("bc", 2.0)]).unwrap();
    let expected = json!({"tokens": ["a", "bc"], "offsets": [[0, 1], [1, 3]], "score": 3.0});
    assert_eq!(json!(tokenizer.segment("abc").unwrap()), expected);
}

#[test]
fn amounts_keep_every_digit() {
    let market = Market::new([
        Quote::rate("A", "B", "1.1").unwrap(),
        Quote::rate("B", "A", 1).unwrap(),
    ])
    .unwrap();
    let search = Search::new().exact_amount(decimal("1234567890123456789"));
    let route = &market.route("A", "B", &search).unwrap().routes[0];
    assert_eq!(route.exact_amount_in, Some(decimal("1234567890123456789")));
    assert_eq!(
        route.legs[0].exact_amount_out,
        Some(decimal("1358024679135802467.9"))
    );
    let cycle = &market.cycles_through("A", &search).unwrap().cycles[0];
    assert_eq!(cycle.exact_profit, Some(decimal("123456789012345678.9")));
}

#[test]
fn a_quote_gives_back_its_terms() {
    let terms = |quote: Quote| {
        let reserves = quote.reserves().into_iter().flatten().map(Some);
        let all = [
            quote.one_way_rate(),
            quote.single_price(),
            quote.bid(),
            quote.ask(),
            quote.bid_size(),
            quote.ask_size(),
        ];
        let texts = all
            .into_iter()
            .chain(reserves)
            .map(|term| term.map_or("-".into(), Decimal::to_string));
        texts.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(terms(Quote::rate("A", "B", 1).unwrap()), "1 - - - - -");
    assert_eq!(terms(Quote::price("A", "B", 2).unwrap()), "- 2 - - - -");
    let book = Quote::bid_ask("A", "B", 3, 4)
        .unwrap()
        .with_sizes(5, 6)
        .unwrap();
    assert_eq!(terms(book), "- - 3 4 5 6");
    assert_eq!(
        terms(Quote::pool("A", "B", 7, 8).unwrap()),
        "- - - - - - 7 8"
    );
}

#[test]
fn messages_name_settings_and_leave_users_text_alone() {
    let market = Market::new([Quote::pool("A", "B", 7, 8).unwrap()]).unwrap();
    let error = market
        .cycles(&Search::new().top(0))
        .unwrap_err()
        .in_file("`top`");
    assert_eq!(error.to_string(), "`top`: `top` must be at least 1, not 0");
    let spelled = error
        .message()
        .spelled(|setting, _| setting.name().to_uppercase());
    assert_eq!(spelled, "`top`: TOP must be at least 1, not 0");

    let answer = market.route("A", "B", &Search::new()).unwrap();
    let note = &answer.typed_notes[0];
    assert_eq!(
        (note.kind, note.to_string()),
        (NoteKind::Doubt, answer.notes[0].clone())
    );
    assert!(note.message.settings().eq([(Setting::Amount, None)]));
}

#[test]
fn an_error_keeps_its_source() {
    let error = Market::read("no/such/file.csv").unwrap_err();
    let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(source.kind(), io::ErrorKind::NotFound);
}

#[test]
fn any_reader_is_a_source_once() {
    let source = Source::reader(
        "feed",
        io::Read::chain(&b"from,to,rate\n"[..], &b"A,B,2\n"[..]),
    );
    assert!(
        Market::read(&source)
            .unwrap()
            .rates_from("A")
            .eq([("B", 2.0)])
    );
    let error = Market::read(&source).unwrap_err();
    assert_eq!(error.to_string(), "feed: this reader has been read already");
}

#[test]
fn a_cloned_tokenizer_maps_ids_to_pieces_and_back() {
    let original = Tokenizer::read("fixtures/models/plain.model").unwrap();
    let tokenizer = original.clone();
    assert_eq!(
        tokenizer.encode("the end").unwrap(),
        original.encode("the end").unwrap()
    );
    let count = tokenizer.entry_count() as u32;
    for id in 0..count {
        assert_eq!(
            tokenizer.piece_to_id(tokenizer.id_to_piece(id).unwrap()),
            Some(id)
        );
    }
    assert_eq!(
        (
            tokenizer.id_to_piece(count),
            tokenizer.piece_to_id("no such piece")
        ),
        (None, None)
    );
}

#[test]
fn an_interrupt_stops_each_kind_of_work_that_watches_it() {
    use bellford::{Engine, ErrorKind, Graph, Interrupt, Solver};

    let graph = Graph::from_edges(2, [(0, 1, 1), (1, 0, 1)]).unwrap();
    let market = Market::read("fixtures/cycle.csv").unwrap();
    let (tokenizer, pairs) = (
        Tokenizer::english(),
        Solver::new().all_pairs(&graph).unwrap(),
    );
    let work = || {
        let engines = Engine::ALL
            .iter()
            .filter(|&&engine| engine != Engine::Forward);
        let solve = |&engine| Solver::new().engine(engine).solve(&graph, [0]).err();
        let others = [
            Solver::new().min_mean_cycle(&graph).err(),
            pairs.solutions().find_map(Result::err),
            market.cycles(&bellford::market::Search::new()).err(),
            Market::read("fixtures/cycle.csv").err(),
            tokenizer.tokenize_batch(&["text"]).err(),
        ];
        Vec::from_iter(
            engines
                .map(solve)
                .chain(others)
                .map(|error| Some(error?.kind())),
        )
    };
    let interrupt = Interrupt::new();
    assert!(interrupt.watch(work).iter().all(Option::is_none));
    interrupt.raise();
    assert!(
        interrupt
            .watch(work)
            .iter()
            .all(|&kind| kind == Some(ErrorKind::Interrupted))
    );
    assert!(work().iter().all(Option::is_none));
}
