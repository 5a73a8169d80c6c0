//! Finds the best route through a table of rates, then the arbitrage that one new quote opens.
//!
//! Run it with `cargo run --example arbitrage`.

use bellford::market::{Market, Quote, Search};

fn main() -> bellford::Result<()> {
    let mut market = Market::read(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/rates.csv"))?;
    for route in market.route("EUR", "JPY", &Search::new().top(3))?.routes {
        println!("{route} yields {}", route.rate);
    }

    market.update([Quote::rate("JPY", "EUR", 0.00615)?])?;
    for cycle in market.cycles_through("EUR", &Search::new())?.cycles {
        println!("{cycle} multiplies by {}", cycle.rate);
        for leg in cycle.legs {
            println!("  {} to {} at {}", leg.from, leg.to, leg.rate);
        }
    }
    Ok(())
}
