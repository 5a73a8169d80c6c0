//! What fields are called: whole names for each role, and words that suggest one.

use std::sync::LazyLock;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::roles::Role;
use crate::input::header_key;

/// Names that settle a role, as [`header_key`]s in order of preference.
fn names(role: Role) -> &'static str {
    match role {
        Role::Base => {
            "base basecurrency baseccy baseasset basecoin basecode basesymbol ccy1 currency1 cur1 asset1 cointype currencydenom"
        }
        Role::Quote => {
            "quotecurrency quoteccy quoteasset quotecoin quotesymbol counter countercurrency counterccy term termcurrency ccy2 currency2 cur2 asset2 cointypepair quote"
        }
        Role::From => {
            "from fromcurrency currencyfrom fromccy ccyfrom fromcode fromasset fromtoken fromsymbol sourcecurrency srccurrency sourceccy sellcurrency tokenin source src origin von sell"
        }
        Role::To => {
            "to tocurrency currencyto toccy ccyto tocode toasset totoken tosymbol targetcurrency targetccy targetcode destinationcurrency dstcurrency buycurrency tokenout target destination dest dst nach buy"
        }
        Role::Token0 => "token0symbol symbol0 token0 tokena token0id token0address",
        Role::Token1 => "token1symbol symbol1 token1 tokenb token1id token1address",
        Role::Pair => {
            "pair currencypair ccypair tradingpair symbol instrument instrumentname instrumentid instid productid ticker tickerid marketname market product cross"
        }
        Role::Currency => "currencycode code isocode iso currency ccy asset coin währung devise",
        Role::Rate => {
            "rate exchangerate fxrate conversionrate spotrate price mid midprice midrate spot last lastprice lastdealprice lasttradeprice tradeprice close closeprice obsvalue value fx px quote kurs taux cours rates exchangerates conversionrates quotes prices"
        }
        Role::Bid => {
            "bid bidprice bestbid bestbidprice highestbid bidpx bidrate bid1price buy buyprice buyrate buying buyingrate"
        }
        Role::Ask => {
            "ask askprice bestask bestaskprice lowestask askpx askrate ask1price offer offerprice bestoffer sell sellprice sellrate selling sellingrate"
        }
        Role::BidSize => {
            "bidsize bidqty bidquantity bidvolume bidvol bidamount bidsz bid1size bestbidsize bestbidqty bestbidquantity highestsize"
        }
        Role::AskSize => {
            "asksize askqty askquantity askvolume askvol askamount asksz ask1size bestasksize bestaskqty bestaskquantity offersize lowestsize"
        }
        Role::Reserve0 => "reserve0 reserves0 reservea",
        Role::Reserve1 => "reserve1 reserves1 reserveb",
        Role::Address0 => "token0id token0address",
        Role::Address1 => "token1id token1address",
        Role::Side => "side",
        Role::Size => "size qty quantity amount volume liquidity sz",
        Role::Units => "units unit nominal",
        Role::UnitMult => "unitmult unitmultiplier",
        Role::Fee => "fee fees takerfee feerate feepct feepercent feebp feebps commission",
        Role::Venue => "venue exchange exchangename provider broker dex bank platform",
        Role::Date => {
            "timestamp datetime date ts time closetime updatetime updated updatedat lastupdated asof asofdate timeperiod observationdate day datum fecha timelastupdateunix"
        }
        Role::Time => "time",
        Role::Year => "year jahr año ano année",
        Role::Month => "month monat mes mês mois",
        Role::Day => "day tag dia día jour",
        Role::Status => "status state trading active enabletrading",
        Role::Halted => "isfrozen frozen halted tradingdisabled",
        Role::Sequence => "lastupdateid updateid sequence seqnum",
        _ => "",
    }
}

/// Names that settle a role of an order rule or of a pool. Many, such as `id` and `A`, would mean
/// something else in another record, so they say nothing of what a record is.
fn particular_names(role: Role) -> &'static str {
    match role {
        Role::LotSize => {
            "lotsize stepsize lotsz lotstep qtystep quantitystep sizestep amountstep baseincrement sizeincrement quantityincrement lotsizefilterbaseprecision"
        }
        Role::MinSize => {
            "minsize minqty minquantity minimumsize minordersize minorderqty minsz baseminsize minbaseamount ordermin limitsamountmin"
        }
        Role::MaxSize => {
            "maxsize maxqty maxquantity maximumsize maxordersize maxorderqty maxlmtsz basemaxsize maxbaseamount limitsamountmax"
        }
        Role::MinNotional => {
            "minnotional minimumnotional mincost minordervalue minfunds minmarketfunds minquoteamount costmin limitscostmin lotsizefilterminorderamt"
        }
        Role::MaxNotional => {
            "maxnotional maximumnotional maxcost maxordervalue maxquoteamount limitscostmax lotsizefiltermaxorderamt"
        }
        Role::FixedFee => "fixedfee flatfee feefixed",
        Role::Pool => "pool poolid pooladdress pairaddress pairid address id pair key",
        Role::Kind => "kind type pooltype poolkind curve invariant registryid protocol version",
        Role::Stable => "stable isstable",
        Role::Amplification => "amplification amplificationcoefficient amp ampfactor a",
        Role::Fee => "swapfee poolfee",
        Role::FeeTier => "feetier",
        Role::Reserve0 => "balance0",
        Role::Reserve1 => "balance1",
        Role::Decimals0 => {
            "decimals0 decimal0 token0decimals token0decimal decimalsa tokenadecimals"
        }
        Role::Decimals1 => {
            "decimals1 decimal1 token1decimals token1decimal decimalsb tokenbdecimals"
        }
        Role::Weight0 => "weight0 token0weight weighta",
        Role::Weight1 => "weight1 token1weight weightb",
        Role::Tokens => "tokens coins pooltokens symbols",
        Role::Balances => "balances reserves",
        Role::Weights => "weights normalizedweights",
        Role::Decimals => "decimals",
        Role::SqrtPrice => "sqrtpricex96 sqrtprice sqrtratiox96",
        Role::Liquidity => "liquidity",
        Role::Tick => "tick currenttick tickcurrent",
        Role::Ticks => "ticks tickdata",
        Role::TickSpacing => "tickspacing",
        _ => "",
    }
}

/// The place of a name among all that settle a role.
pub(super) fn rank(name: &str, role: Role) -> Option<usize> {
    let key = header_key(name);
    let all = names(role)
        .split(' ')
        .chain(particular_names(role).split(' '));
    all.filter(|known| !known.is_empty())
        .position(|known| known == key)
}

/// The letters of exchanges' streams, which tell a price from its size by case.
fn letter(role: Role) -> &'static [&'static str] {
    match role {
        Role::Pair => &["s"],
        Role::Bid => &["b", "bp"],
        Role::Ask => &["a", "ap"],
        Role::BidSize => &["B", "bq", "bs"],
        Role::AskSize => &["A", "aq", "as"],
        Role::Rate => &["c", "p"],
        Role::Date => &["E", "t"],
        Role::Sequence => &["u"],
        _ => &[],
    }
}

// Words are in lower case and without accents.
pub(super) const RATE: &str = "rate rates price mid middle last close closing value val average fixing spot kurs kurz curs cours course taux koers cambio tasso tasa taxa valor valore cotacao cotizacion tecaj arfolyam kur kurssi курс ισοτιμια שער سعر 汇率 匯率 中间价 价格 レート 仲値 환율 기준율";
pub(super) const BID: &str = "bid bids buy buying purchase compra comprador achat acquisto kauf ankauf geld aankoop kop kjop kupno nakup kupovni cumparare veteli alis beli mua покупка купівля купува αγορα شراء 买入 買入 買 매입 ttb";
pub(super) const ASK: &str = "ask asks offer sell selling sale venta venda vendedor vente vendita verkauf brief verkoop salj salg sprzedaz prodej predaj prodajni vanzare eladasi satis jual продажа продаж продава πωληση بيع 卖出 賣出 売 매도 tts";
pub(super) const SIZE: &str = "size qty quantity volume vol amount sz liquidity";
/// A number with one of these is no present price.
pub(super) const NO_PRICE: &str = "change chg diff delta variation variacion percent pct pcnt perc high low open opening first update prev previous yesterday ago h d volume vol size qty quantity total count time date timestamp id code num number fee fees funding interest index mark inverse reverse min max cap supply spread decimals precision step rank forward swap points volatility weight margin";
/// Prices for notes and coins, which are worse than those for transfers.
pub(super) const CASH: &str = "cash banknote banknotes note notes sorten billete efektif 现钞 現金";
pub(super) const UNITS: &str = "unit units nominal amount amt quantity quant multiplier mult factor scale ratio per einheit mnozstvi jednostka unidad unidades unite номинал 单位 単位 단위";
pub(super) const DATE: &str = "date time timestamp day period valid effective updated published dt at datum fecha data tarih vigencia дата 日期 日付 날짜";
/// A date with one of these is not that of the quote.
pub(super) const NO_DATE: &str = "expiry expiration expire delivery maturity listing listed launch next prev previous open until hasta";
const STATUS: &str = "status state enabled active tradable tradeable";
const HALTED: &str = "frozen halted suspended disabled delisted";

/// Words that suggest a role, in a field whose contents suit it.
fn words(role: Role) -> &'static str {
    match role {
        Role::Base => "base",
        Role::Quote => "quote counter",
        Role::From => "from fr source",
        Role::To => "to target",
        Role::Pair => "pair",
        Role::Currency => {
            "currency valuta wahrung waehrung devise moneda moeda divisa waluta валюта 货币 幣別 通貨 통화"
        }
        Role::Rate => RATE,
        Role::Bid => BID,
        Role::Ask => ASK,
        Role::Size => SIZE,
        Role::Units => UNITS,
        Role::Date => DATE,
        Role::Status => STATUS,
        Role::Halted => HALTED,
        _ => "",
    }
}

/// For each name, the roles that it settles and its place among their names.
static ROLES: LazyLock<HashMap<&str, Vec<(Role, usize)>>> = LazyLock::new(|| {
    let mut roles = HashMap::<_, Vec<_>>::default();
    for &role in Role::ALL {
        for (place, name) in names(role).split_whitespace().enumerate() {
            roles.entry(name).or_default().push((role, place));
        }
    }
    roles
});

/// Whether a whole name settles some role.
pub(super) fn is_field(name: &str) -> bool {
    ROLES.contains_key(&*header_key(name))
}

/// How surely a name gives a role. The surest is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    /// It is the role's name of this place.
    Whole(usize),
    /// Its last part is, as in `ticker.bid`.
    Last(usize),
    Word,
}

/// A field's name, or any short text, ready to be matched.
#[derive(Clone, Debug)]
pub(super) struct Name {
    last: String,
    roles: [&'static [(Role, usize)]; 2],
    pub(super) words: Vec<String>,
}

impl Name {
    pub(super) fn new(name: &str) -> Self {
        // `bid.price` is a bid, and `bids.value.price` too.
        let mut parts = name.rsplit('.');
        let last = parts.next().unwrap_or(name);
        let is_price = |part: &str| matches!(part, "price" | "value" | "px");
        let last = match parts
            .find(|part| !is_price(part))
            .filter(|_| is_price(last))
        {
            Some("bid" | "bids") => "bid",
            Some("ask" | "asks") => "ask",
            _ => last,
        };
        let roles = |name| ROLES.get(&*header_key(name)).map_or(&[][..], Vec::as_slice);
        Self {
            last: last.into(),
            roles: [roles(name), roles(last)],
            words: split_words(name),
        }
    }

    pub(super) fn matches(&self, role: Role) -> Option<Match> {
        let [whole, last] = self
            .roles
            .map(|roles| Some(roles.iter().find(|known| known.0 == role)?.1));
        let after_names = |place| names(role).len() + place;
        let by_letter = || {
            letter(role)
                .iter()
                .position(|known| *known == self.last)
                .map(after_names)
        };
        (whole.map(Match::Whole))
            .or_else(|| last.or_else(by_letter).map(Match::Last))
            .or_else(|| self.has(words(role)).then_some(Match::Word))
    }

    /// Whether a word of the name is in `list`. A long one may be either end of a compound, and one
    /// in a script without spaces any part.
    pub(super) fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| {
            list.split(' ').any(|known| match known.len() {
                0 => false,
                _ if word == known => true,
                _ if known >= "\u{3000}" => word.contains(known),
                1..4 => false,
                _ => word.starts_with(known) || word.ends_with(known),
            })
        })
    }

    /// Whether a word of the name is one of `list` and no more.
    pub(super) fn has_exactly(&self, list: &str) -> bool {
        list.split(' ')
            .any(|known| self.words.iter().any(|word| word == known))
    }

    /// Whether it speaks of bids, or else of asks. `Verkauf` ends in `Kauf`, so asks go first.
    pub(super) fn is_bid(&self) -> Option<bool> {
        if self.has(ASK) {
            Some(false)
        } else {
            self.has(BID).then_some(true)
        }
    }
}

/// Splits at anything but letters, and where a capital follows a small letter.
fn split_words(name: &str) -> Vec<String> {
    let (mut words, mut after_small) = (vec![String::new()], false);
    for c in name.chars().take(200) {
        if !c.is_alphabetic() && !is_combining_mark(c) || after_small && c.is_uppercase() {
            words.push(String::new());
        }
        after_small = c.is_lowercase();
        let word = words.last_mut().expect("there is one from the start");
        match c {
            'a'..='z' | 'A'..='Z' => word.push(c.to_ascii_lowercase()),
            'ı' => word.push('i'),
            'ø' | 'Ø' => word.push('o'),
            '\u{3000}'.. if c.is_alphabetic() => word.push(c),
            _ if c.is_alphabetic() => {
                word.extend(c.to_lowercase().nfd().filter(|&c| !is_combining_mark(c)))
            }
            _ => {}
        }
    }
    words.retain(|word| !word.is_empty());
    words
}
