//! Any bytes, as a file of rates and then as its updates, give quotes or an error and never a panic.
#![no_main]

use bellford::input::Source;
use bellford::market::{Market, Rates, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = match bytes.len() % 4 {
        0 => ReadOptions::new().base("EUR"),
        1 => ReadOptions::new().pair("BTC/USD"),
        _ => ReadOptions::new(),
    };
    if let Ok(rates) = Rates::read(Source::bytes("file", bytes), &options) {
        rates
            .updates(Source::bytes("stream", bytes))
            .take(50)
            .for_each(drop);
        drop(Market::builder().rates(rates).build());
    }
});
