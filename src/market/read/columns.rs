//! What the columns of a table with one quote a row are called.

use super::layout::{HEADER_ROWS, shown_row};
use crate::input::{Row, find_column, header_key, is_number};
use crate::wording::shown;
use crate::{Error, Result};

// Each list is in order of preference.
pub(super) const BASE: &str = "base basecurrency baseccy baseasset basecoin basecode basesymbol \
    ccy1 currency1 cur1 asset1 cointype currencydenom";
pub(super) const COUNTER: &str = "quotecurrency quoteccy quoteasset quotecoin quotesymbol counter \
    countercurrency counterccy term termcurrency ccy2 currency2 cur2 asset2 cointypepair quote";
const FROM: &str = "from fromcurrency currencyfrom fromccy ccyfrom fromcode fromasset fromtoken \
    fromsymbol sourcecurrency srccurrency sourceccy sellcurrency tokenin source src origin von sell";
const TO: &str = "to tocurrency currencyto toccy ccyto tocode toasset totoken tosymbol \
    targetcurrency targetccy targetcode destinationcurrency dstcurrency buycurrency tokenout \
    target destination dest dst nach buy";
const TOKENS: [&str; 2] = [
    "token0symbol symbol0 token0 tokena",
    "token1symbol symbol1 token1 tokenb",
];
pub(super) const PAIR: &str = "pair currencypair ccypair tradingpair symbol instrument \
    instrumentname instrumentid instid productid ticker tickerid marketname market product cross";
const CURRENCY: &str = "currencycode code isocode iso currency ccy asset coin währung devise";

const PRICE: &str = "rate exchangerate fxrate conversionrate spotrate price mid midprice midrate \
    spot last lastprice lastdealprice lasttradeprice tradeprice close closeprice obsvalue value \
    fx px quote kurs taux cours";
const BID: &str = "bid bidprice bestbid bestbidprice highestbid bidpx bidrate bid1price buy \
    buyprice buyrate buying buyingrate";
const ASK: &str = "ask askprice bestask bestaskprice lowestask askpx askrate ask1price offer \
    offerprice bestoffer sell sellprice sellrate selling sellingrate";
const BID_SIZE: &str = "bidsize bidqty bidquantity bidvolume bidvol bidamount bidsz bid1size \
    bestbidsize bestbidqty bestbidquantity highestsize";
const ASK_SIZE: &str = "asksize askqty askquantity askvolume askvol askamount asksz ask1size \
    bestasksize bestaskqty bestaskquantity offersize lowestsize";
const RESERVES: [&str; 2] = ["reserve0 reserves0 reservea", "reserve1 reserves1 reserveb"];
const SIDE: &str = "side";
const SIZE: &str = "size qty quantity amount volume";
const UNITS: &str = "units unit nominal";

const FEE: &str = "fee fees takerfee feerate feepct feepercent feebp feebps commission";
const VENUE: &str = "venue exchange exchangename provider broker dex bank platform";
pub(super) const TIME: &str = "timestamp datetime date ts time closetime updatetime updated \
    updatedat lastupdated asof asofdate timeperiod observationdate day datum fecha";
const CLOCK: &str = "time";
pub(super) const STATUS: &str = "status state trading active enabletrading";
const FROZEN: &str = "isfrozen frozen halted tradingdisabled";

/// Where each part of a quote is in a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Columns {
    pub(super) names: NameColumns,
    pub(super) prices: PriceColumns,
    /// How much of the base a price is for, as in `100 JPY`.
    pub(super) units: Option<usize>,
    pub(super) fee: Option<usize>,
    pub(super) venue: Option<usize>,
    pub(super) time: Option<usize>,
    /// The time of day, where it is apart from the date.
    pub(super) clock: Option<usize>,
    pub(super) status: Option<usize>,
    pub(super) frozen: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum NameColumns {
    OneWay(usize, usize),
    TwoWay(usize, usize),
    Pair(usize),
    /// The counter currency alone, against a base given elsewhere.
    Currency(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum PriceColumns {
    Single(usize),
    /// The bid and the ask, and their sizes.
    Book([usize; 2], [Option<usize>; 2]),
    /// One level of a book a row.
    Sided {
        side: usize,
        price: usize,
        size: Option<usize>,
    },
    Pool([usize; 2]),
}

/// A header's keys, each of which can be claimed once.
struct Unclaimed(Vec<String>);

impl Unclaimed {
    fn one(&mut self, synonyms: &str) -> Option<usize> {
        let column = find_column(&self.0, synonyms)?;
        self.0[column].clear();
        Some(column)
    }

    /// Claims both or neither.
    fn both(&mut self, [first, second]: [&str; 2]) -> Option<[usize; 2]> {
        find_column(&self.0, first).and(find_column(&self.0, second))?;
        Some([self.one(first)?, self.one(second)?])
    }

    fn prices(&mut self) -> Option<PriceColumns> {
        if let Some(reserves) = self.both(RESERVES) {
            return Some(PriceColumns::Pool(reserves));
        }
        // With no other names, `sell,buy,rate` has currencies in its first two columns.
        let is_named = [
            BASE,
            FROM.trim_end_matches(" sell"),
            PAIR,
            CURRENCY,
            TOKENS[0],
        ]
        .iter()
        .any(|names| find_column(&self.0, names).is_some());
        if let Some(sides) = is_named.then(|| self.both([BID, ASK])).flatten() {
            let size = self.one("size qty quantity");
            return Some(PriceColumns::Book(
                sides,
                [BID_SIZE, ASK_SIZE].map(|synonyms| self.one(synonyms).or(size)),
            ));
        }
        let price = self.one(PRICE)?;
        Some(match self.one(SIDE) {
            Some(side) => PriceColumns::Sided {
                side,
                price,
                size: self.one(SIZE),
            },
            None => PriceColumns::Single(price),
        })
    }

    fn names(&mut self) -> Option<NameColumns> {
        let two_way = |[base, counter]: [usize; 2]| NameColumns::TwoWay(base, counter);
        (self
            .both([BASE, COUNTER])
            .or_else(|| self.both(TOKENS))
            .map(two_way))
        .or_else(|| {
            self.both([FROM, TO])
                .map(|[from, to]| NameColumns::OneWay(from, to))
        })
        .or_else(|| self.both([BASE, TO]).map(two_way))
        .or_else(|| self.one(PAIR).map(NameColumns::Pair))
        .or_else(|| self.both([BASE, CURRENCY]).map(two_way))
        .or_else(|| self.both([CURRENCY, COUNTER]).map(two_way))
        .or_else(|| self.one(CURRENCY).map(NameColumns::Currency))
    }
}

impl Columns {
    /// The columns that `header` names, if it names enough for a quote.
    pub(super) fn find(header: &Row) -> Option<Self> {
        let mut keys = Unclaimed(header.cells().map(header_key).collect());
        // A data frame indexed by pair has no heading for the pairs.
        let is_named = |synonyms: &&str| find_column(&keys.0, synonyms).is_some();
        if header.len() > 1
            && header.cell(0).is_empty()
            && !NAMES.iter().any(is_named)
            && !header.cells().any(is_number)
        {
            keys.0[0] = "pair".into();
        }
        Some(Self {
            prices: keys.prices()?,
            names: keys.names()?,
            units: keys.one(UNITS),
            fee: keys.one(FEE),
            venue: keys.one(VENUE),
            time: keys.one(TIME),
            clock: keys.one(CLOCK),
            status: keys.one(STATUS),
            frozen: keys.one(FROZEN),
        })
    }

    /// Refuses a header in which a name or a price could be either of two columns.
    pub(super) fn check_distinct(&self, header: &Row) -> Result<()> {
        for column in self.name_columns().into_iter().chain(self.price_columns()) {
            let key = header_key(header.cell(column));
            if !key.is_empty()
                && header
                    .cells()
                    .filter(|name| header_key(name) == key)
                    .count()
                    > 1
            {
                let error =
                    Error::invalid(format!("more than one column is called {}", shown(&key)));
                return Err(error
                    .at_line(header.line())
                    .with_hint("rename or remove all but one"));
            }
        }
        Ok(())
    }

    pub(super) fn name_columns(&self) -> Vec<usize> {
        match self.names {
            NameColumns::OneWay(first, second) | NameColumns::TwoWay(first, second) => {
                vec![first, second]
            }
            NameColumns::Pair(only) | NameColumns::Currency(only) => vec![only],
        }
    }

    pub(super) fn price_columns(&self) -> Vec<usize> {
        match self.prices {
            PriceColumns::Single(price) | PriceColumns::Sided { price, .. } => vec![price],
            PriceColumns::Book(both, _) | PriceColumns::Pool(both) => both.into(),
        }
    }

    pub(super) fn number_columns(&self) -> Vec<usize> {
        let sizes = match self.prices {
            PriceColumns::Book(_, sizes) => sizes,
            PriceColumns::Sided { size, .. } => [size, None],
            _ => [None; 2],
        };
        let optional = sizes.into_iter().chain([self.fee]).flatten();
        self.price_columns().into_iter().chain(optional).collect()
    }
}

const NAMES: [&str; 8] = [
    BASE, COUNTER, FROM, TO, TOKENS[0], TOKENS[1], PAIR, CURRENCY,
];
const PRICES: [&str; 5] = [PRICE, BID, ASK, RESERVES[0], RESERVES[1]];
const OTHERS: [&str; 10] = [
    BID_SIZE, ASK_SIZE, SIDE, SIZE, UNITS, FEE, VENUE, TIME, STATUS, FROZEN,
];

pub(super) fn is_among(name: &str, lists: &[&str]) -> bool {
    let key = header_key(name);
    lists
        .iter()
        .flat_map(|list| list.split_whitespace())
        .any(|synonym| synonym == key)
}

/// Whether a column of this name could be any part of a quote.
pub(super) fn is_known(name: &str) -> bool {
    is_among(name, &NAMES) || is_among(name, &PRICES) || is_among(name, &OTHERS)
}

pub(super) fn is_price(name: &str) -> bool {
    is_among(name, &[PRICE])
}

pub(super) fn holds_text(name: &str) -> bool {
    is_among(name, &NAMES) || is_among(name, &[TIME, VENUE])
}

/// Refuses a header that names some parts of a quote and not the rest, which would otherwise
/// pass for a title.
pub(super) fn check_no_partial_header(rows: &[Row]) -> Result<()> {
    let above_data = rows
        .iter()
        .take(HEADER_ROWS)
        .take_while(|row| !row.cells().any(is_number));
    for row in above_data {
        let count = |lists: &[&str]| row.cells().filter(|name| is_among(name, lists)).count();
        let (names, prices) = (count(&NAMES), count(&PRICES));
        // `date,close` does not say of what, but `date,FX` is the history of a coin.
        let is_dated_price =
            count(&[TIME]) > 0 && row.cells().any(|name| name.len() > 3 && is_price(name));
        if names + prices >= 2 || is_dated_price {
            let keys = row.cells().chain(["pair"]).map(header_key).collect();
            let lacking = match Unclaimed(keys).prices() {
                Some(_) => "both currencies",
                None => "a rate, or both a bid and an ask",
            };
            let cause = format!("the header {} does not name {lacking}", shown_row(row));
            return Err(unknown_layout(cause).at_line(row.line()));
        }
    }
    Ok(())
}

pub(super) fn unknown_layout(cause: String) -> Error {
    Error::invalid(cause).with_hint(
        "head the columns from,to,rate or pair,bid,ask or pair,price or \
         token0,token1,reserve0,reserve1",
    )
}
