//! Tables of rates, in each layout and as each tool writes them.

use bellford::market::{Rates, ReadOptions};

use crate::{check, check_all, fixture, notes, quotes, quotes_with, source};

#[test]
fn one_table_saved_many_ways() {
    check_all(
        "EUR>USD 1.1; USD>JPY 150.5",
        &[
            "from,to,rate\nEUR,USD,1.1\nUSD,JPY,150.5",
            "EUR,USD,1.1\nUSD,JPY,150.5\n",
            "EUR USD 1,1\nUSD JPY 150,5\n",
            "EUR USD\t1.1\nUSD JPY\t150.5\n",
            "From;To;Rate;\nEUR;USD;1,1;\n;;;\nUSD;JPY;150,5;\n",
            "from, to, rate\n\"EUR\", \"USD\", \"1,1\"\n\"USD\", \"JPY\", \"150,5\"\n",
            "Exchange Rate (mid) , Target_Currency , Source ,note\n1.1, USD , EUR ,\"a,\nb\"\n150.5,JPY,USD\n",
            "sell,buy,rate\nEUR,USD,1.1\nUSD,JPY,150.5\n",
            "sep=:\n# desk\nfrom:to:rate\nEUR:USD:1.1\n#EUR:GBP:0.8\nUSD:JPY:150.5\n",
            "# to,from,rate\nUSD,EUR,1.1\nJPY,USD,150.5\n",
            "#to,from,rate\nUSD,EUR,1.1\nJPY,USD,150.5\n",
            "Rates for today; all desks\nExported,2025-01-14\n\nfrom,to,rate\nEUR,USD,1.1\nUSD,JPY,150.5\nTotal,,151.6\nSource: our desk\n",
            "Desk rates\n\nEUR,USD,1.1\nUSD,JPY,150.5\n",
            "Desk rates,,\nEUR,USD,1.1\nUSD,JPY,150.5\n",
            ",from,to,rate\n0,EUR,USD,1.1\n1,USD,JPY,150.5\n",
            "0,EUR,USD,1.1\n1,USD,JPY,150.5\n",
            "  from   to   rate\n0  EUR  USD    1.1\n1  USD  JPY  150.5\n",
            "From Currency  To Currency  Rate\n-------------  -----------  -----\nEUR            USD          1.1\nUSD            JPY          150.5\n",
            "```\n| from | to | rate |\n|:--|---|--:|\n| EUR | USD | 1.1 |\n| USD | JPY | 150.5 |\n```\n",
            "from,to,rate\nEUR,USD,1.1\n\u{FEFF}from,to,rate\nUSD,JPY,150.5\n",
        ],
    );
}

#[test]
fn each_layout_of_one_quote_a_row() {
    check([
        ("base,quote,rate\nEUR,USD,1.1", "EUR/USD 1.1"),
        ("a,b,rate\nEUR,USD,1.1", "EUR>USD 1.1"),
        (
            "US Dollar   Euro   0.9\nEuro  Swiss Franc   0.95",
            "US Dollar>Euro 0.9; Euro>Swiss Franc 0.95",
        ),
        (
            "pair,bid,ask,size\nA/B,1,2,5",
            "A/B bid 1 for 5 ask 2 for 5",
        ),
        (
            "CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nUSD,EUR,2025-01-14,1.1",
            "EUR/USD 1.1 on 2025-01-14",
        ),
        ("pair,quote\nEUR/USD,1.1", "EUR/USD 1.1"),
        ("Currency,Price\nEURUSD,1.1", "EUR/USD 1.1"),
        ("EUR,USD,1.1,1.2", "EUR/USD bid 1.1 ask 1.2"),
        ("EUR/USD 1,1 1,2", "EUR/USD bid 1.1 ask 1.2"),
        (",bid,ask\nEUR/USD,1.1,1.2", "EUR/USD bid 1.1 ask 1.2"),
        (
            "from,to,offer,bid,last\nEUR,USD,1.2,1.1,7",
            "EUR/USD bid 1.1 ask 1.2",
        ),
        (
            "pair,bid,ask,bidQty,askQty\nA/B,1,2,0,5\nA/C,0,N/A,,",
            "A/B bid - ask 2 for 5; A/C bid - ask -",
        ),
        (
            "pair,side,price,size\nA/B,bid,1,5\nA/B,ASK,2,6",
            "A/B bid 1 for 5 ask -; A/B bid - ask 2 for 6",
        ),
        (
            "pair,price,status\nA/B,2,TRADING\nA/C,3,Halted",
            "A/B 2; A/C -",
        ),
        (
            "token0,token1,reserve0,reserve1\nA,B,10,20\nA,C,0,5",
            "A/B pool 10 20; A/C pool -",
        ),
        (
            "from,to,rate,fee (%),exchange\nA,B,2,0.1,north\nB,C,3,5bp,\nC,A,4,,",
            "A>B 2 less 0.1% at north; B>C 3 less 0.05%; C>A 4",
        ),
        ("from,to,rate,fee_bps\nA,B,2,25", "A>B 2 less 0.25%"),
        (
            "from,units,to,rate\nJPY,100,INR,55.2\nUSD,1,INR,86",
            "JPY>INR 0.552; USD>INR 86",
        ),
        (
            "Date,Time,Pair,Price\n2025-01-14,9:30,A/B,2",
            "A/B 2 on 2025-01-14T09:30:00Z",
        ),
        ("14 Jan 2025,EUR,USD,1.1", "EUR>USD 1.1 on 2025-01-14"),
    ]);
}

#[test]
fn one_matrix_saved_many_ways() {
    check_all(
        "USD>EUR 0.9; EUR>USD 1.1",
        &[
            ",USD,EUR\nUSD,1,0.9\nEUR,1.1,1\n",
            "Cross rates,,\nRows,2,\nfrom/to,USD,EUR\nUSD,x,0.9\nEUR,1.1,x\n",
            "Currency;USD;EUR;Remark\nUSD;;0,9;firm\nEUR;1,1;;firm\n",
            "     USD  EUR\nUSD  1    0.9\nEUR  1.1  1\n",
            ",usd,eur\nUSD,1,0.9\nEUR,1.1,1\n",
            "2\nUSD 1 0.9\nEUR 1.1 1\n",
            "USD,EUR\n1,0.9\n1.1,1\n",
            ",code,USD,EUR\n0,USD,1,0.9\n1,EUR,1.1,1\n",
            "EUR,USD,\n0.9,1,USD\n1,1.1,EUR\n",
            r#"{"USD": {"USD": 1, "EUR": 0.9}, "EUR": {"USD": 1.1}}"#,
        ],
    );
    check([
        (",FX,BID\nFX,1,2\nBID,,1\n", "FX>BID 2; BID>FX -"),
        (",EUR,JPY\nUSD,0.9,150\n", "USD>EUR 0.9; USD>JPY 150"),
        (",A,B\nA,1,2\nB,0.4,1\n", "A>B 2; B>A 0.4"),
    ]);
    let transposed = quotes_with(
        source(",USD,EUR\nUSD,1,0.9\nEUR,1.1,1\n"),
        &ReadOptions::new().transpose(true),
    );
    assert_eq!(transposed, "EUR>USD 0.9; USD>EUR 1.1");
}

#[test]
fn a_history_needs_its_base() {
    let history = fixture("history.csv");
    assert_eq!(
        quotes(&history),
        "file:1: the file does not say which currency its rates are against"
    );
    assert_eq!(
        quotes_with(source(&history), &ReadOptions::new().base("EUR")),
        "EUR/USD 1.05 on 2023-01-03; EUR/JPY 138.0 on 2023-01-03; EUR/HRK - on 2023-01-03; \
         EUR/USD 1.07 on 2022-12-30; EUR/JPY 140.5 on 2022-12-30; EUR/HRK 7.54 on 2022-12-30"
    );
    assert_eq!(
        quotes_with(source(&history), &ReadOptions::new().base("usd")),
        "file:2: \"usd\" cannot be the base, as its own rate is 1.05"
    );
    let list = source("Currency,Code,Rate\nUS dollar,USD,1.1\n");
    assert_eq!(
        quotes_with(list, &ReadOptions::new().base("EUR")),
        "EUR/USD 1.1"
    );
    check_all(
        "EUR/USD 1.1 on 2025-01-14",
        &[
            "date,base,USD\n2025-01-14,EUR,1.1\n",
            ",EUR,USD\n2025-01-14,1.0,1.1\n",
            "Date,EURUSD=X\n2025-01-14,1.1\n2025-01-15,\n",
            "Date,EUR/USD\n2025-01-01,N/A\n2025-01-14,1.1\n",
        ],
    );
}

#[test]
fn the_ecbs_own_table_is_against_the_euro() {
    let table = "Date; USD; JPY; CZK; DKK; GBP; HUF; PLN; SEK; CHF; NOK; \n\
                 14 January 2025; 1,1; 165; 25,250; 7,4; 0,8; 410; 4,2; 11,5; 0,9; 11,7; \n";
    assert!(
        quotes(table)
            .starts_with("EUR/USD 1.1 on 2025-01-14; EUR/JPY 165 on 2025-01-14; EUR/CZK 25.250")
    );
    assert_eq!(
        quotes(fixture("ecb.xml")),
        "EUR/USD 1.1 on 2025-01-14; EUR/JPY 165.5 on 2025-01-14"
    );
}

#[test]
fn what_cannot_be_read_for_certain_is_refused_at_its_line() {
    check([
        ("", "file: the file holds no quotes"),
        ("from,to,rate\n", "file: the file holds no quotes"),
        (
            "from,to,rate,Rate\nA,B,1,2",
            "file:1: more than one column is called \"rate\"",
        ),
        (
            "Date,Open,Close\n2025-01-14,1,2",
            "file:1: cannot tell which fields hold both currencies; the fields are \"Date\", \"Open\", \"Close\"",
        ),
        (
            "from,to,rate\nEUR,USD,1,1",
            "file:2: expected 3 cells, found 4 in \"EUR,USD,1,1\"",
        ),
        (
            "from,to,rate,note\nEUR,USD,1,1,",
            "file:2: expected 4 cells, found 5 in \"EUR,USD,1,1\"",
        ),
        (
            "EUR,USD,1,1\nUSD,JPY,150,5",
            "file:1: cannot tell what the cells of \"EUR,USD,1,1\" mean",
        ),
        (
            "from,to,rate\n\nEUR,USD",
            "file:3: expected 3 cells, found 2 in \"EUR,USD\"",
        ),
        (
            "from,to,rate\nEUR,,1",
            "file:2: a currency is missing in \"EUR,,1\"",
        ),
        (
            "from,to,rate\nA,B,-3",
            "file:2: \"-3\" is negative, which no price or size can be",
        ),
        (
            "from,to,rate\nA,B,inf",
            "file:2: \"inf\" is not a finite number",
        ),
        (
            "from,to,rate\nA,B,#DIV/0!",
            "file:2: \"#DIV/0!\" is not a number",
        ),
        (
            "from,to,rate\nA,B,\"2\nB,C,3",
            "file:2: a cell opens with \" and is not closed",
        ),
        (
            "from,to,rate,fee\nA,B,2,30",
            "file:2: the fee \"30\" is not from 0 to below 100%",
        ),
        (
            "A,B,x\nB,C,2\nC,A,3",
            "file:1: \"x\" is neither a number nor a column's name, in \"A,B,x\"",
        ),
        (
            "to,from,worth\nA,B,2",
            "file:1: cannot tell which fields hold a rate, or both a bid and an ask; the fields are \"to\", \"from\", \"worth\"",
        ),
        (
            "pair,bid\nA/B,2",
            "file:1: cannot tell which fields hold a rate, or both a bid and an ask; the fields are \"pair\", \"bid\"",
        ),
        (
            "from,rate\nA,2",
            "file:1: cannot tell which fields hold both currencies; the fields are \"from\", \"rate\"",
        ),
        (
            "A B C\nA 1 2 3\nB 1 4\nC 5 6 1",
            "file:3: expected 4 cells, found 3 in \"B,1,4\"",
        ),
        (
            ",A,B\nA,7,2\nB,3,1",
            "file:2: the rate from \"A\" to itself is 7, so the row does not line up with the header",
        ),
        (
            "<html><body>Not found</body></html>",
            "file:1: cannot tell which fields hold both currencies; the fields are \"html.body\"",
        ),
        (
            "<Cube>\n<Cube currency='USD' rate='1'/>\n",
            "file:2: invalid XML: the file is cut off",
        ),
    ]);
}

#[test]
fn assumptions_are_noted() {
    assert_eq!(
        notes("token0,token1,reserve0,reserve1,decimals0,decimals1\nA,B,10,20,18,6"),
        "file: reserves are taken as whole tokens, since as raw integers they would be dust; `reserves(raw)` says otherwise"
    );
    assert_eq!(notes(fixture("spreadsheet.csv")), "");
    assert_eq!(
        notes("A/B,1.5,1.6"),
        "file: there is no header, so the columns are read as pair,bid,ask"
    );
    assert_eq!(
        notes("from,to,rate\nA,B,2\nTotal,,2"),
        "file: skipped 1 row outside the table, such as line 3, \"Total,,2\""
    );
    assert_eq!(
        notes("pair,buy,sell\nA/B,2,1"),
        "file: the bid is above the ask in 1 quote: are the columns swapped?"
    );
    assert_eq!(
        notes("EUR.,USD,2\nUSD,EUR,0.4"),
        "file: \"EUR.\" and \"EUR\" count as different currencies"
    );
    assert_eq!(
        notes("from;to;rate\nUSD;KRW;1.234"),
        "file: read \"1.234\" with a decimal point; if that groups thousands, use `decimal_mark(comma)`"
    );
}

#[test]
fn a_workbook_keeps_its_row_numbers_and_dates() {
    let workbook = source(fixture("workbook.xlsx"));
    assert_eq!(
        quotes_with(workbook.clone(), &ReadOptions::new()),
        "EUR>USD 1.1 on 2025-01-14; USD>KRW 1462.5 on 2025-01-14T09:30:00Z"
    );
    let rates = Rates::read(&workbook, &ReadOptions::new()).unwrap();
    assert_eq!(rates.quotes()[0].line(), Some(4));
    assert_eq!(
        rates.notes(),
        ["file: read the sheet \"Spot\"; `sheet` chooses among \"Spot\", \"Words\""]
    );
    let error = Rates::read(workbook.sheet("Sopt"), &ReadOptions::new()).unwrap_err();
    assert_eq!(error.hint(), Some("did you mean \"Spot\"?"));
}

#[test]
fn rows_in_memory_are_read_like_a_file() {
    let rows = [
        ["Symbol", "Bid", "Ask"],
        ["EURUSD", "1.1", "nan"],
        ["USDJPY", "x", "1"],
    ];
    let rates = Rates::from_table("frame", &rows[..2], &ReadOptions::new()).unwrap();
    assert_eq!(rates.quotes()[0].to_string(), "EUR/USD bid 1.1 ask -");
    let error = Rates::from_table("frame", rows, &ReadOptions::new()).unwrap_err();
    assert_eq!(error.to_string(), "frame:3: \"x\" is not a number");
}

#[test]
fn a_banks_board_prices_each_currency_in_the_base() {
    let board = source("Currency,Units,Buy,Sell\nUSD,1,86,87\nJPY,100,54,56\n");
    let options = ReadOptions::new().base("INR");
    assert_eq!(
        quotes_with(board.clone(), &options),
        "USD/INR bid 86 ask 87; JPY/INR bid 0.54 ask 0.56"
    );
    assert_eq!(
        quotes_with(board, &options.quote_first(true)),
        "USD/INR bid 86 ask 87; JPY/INR bid 0.54 ask 0.56"
    );
}
