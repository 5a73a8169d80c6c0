//! What is known of currencies before any file is read.

use std::sync::LazyLock;

use foldhash::HashSet;

use crate::input::mostly;

/// ISO 4217: the current codes, the metals, and the codes withdrawn since 2005 that data sets
/// still hold.
const NATIONAL: &str = "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND \
    BOB BRL BSD BTN BWP BYN BYR BZD CAD CDF CHF CLF CLP CNH CNY COP CRC CUC CUP CVE CYP CZK DJF \
    DKK DOP DZD EEK EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF \
    IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL \
    LTL LVL LYD MAD MDL MGA MKD MMK MNT MOP MRO MRU MTL MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK \
    NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SIT \
    SKK SLE SLL SOS SRD SSP STD STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD \
    UYU UZS VEF VES VND VUV WST XAF XAG XAU XCD XCG XDR XOF XPD XPF XPT YER ZAR ZMW ZWG ZWL";

/// The coins in which exchanges price others.
const COINS: &str = "AEUR BIDR BKRW BNB BTC BUSD BVND DAI DOGE DOT ETH EURC EURI EURT FDUSD GUSD \
    HUSD IDRT KCS PAX PYUSD RLUSD SOL TRX TUSD USD1 USDC USDD USDE USDP USDS USDT UST VAI XBT XRP";

static NATIONAL_SET: LazyLock<HashSet<&str>> = LazyLock::new(|| NATIONAL.split(' ').collect());

static COIN_SET: LazyLock<HashSet<&str>> = LazyLock::new(|| COINS.split(' ').collect());

pub(super) fn is_national(code: &str) -> bool {
    NATIONAL_SET.contains(code)
}

/// Whether prices are commonly quoted in this upper-case code.
pub(super) fn is_money(code: &str) -> bool {
    is_national(code) || COIN_SET.contains(code)
}

/// Whether most of the names are pairs and not single currencies. Under a heading such as
/// `symbol`, any long name counts as a pair.
pub(super) fn are_pairs<'a>(names: impl Iterator<Item = &'a str>, is_expected: bool) -> bool {
    let is_pair = |name: &str| {
        let upper = name.trim_end_matches("=X").to_ascii_uppercase();
        let ends_in_money = || {
            (3..=5).any(|length| {
                upper.len() >= length + 2 && upper.get(upper.len() - length..).is_some_and(is_money)
            })
        };
        name.contains(['/', '-', '_']) || name.len() >= 5 && (is_expected || ends_in_money())
    };
    let mut names = names.take(1000).peekable();
    if names.peek().is_none() {
        is_expected
    } else {
        mostly(names, is_pair)
    }
}
