//! Best conversions and arbitrage cycles.
//!
//! Currencies are vertices and a rate `r` is an edge of weight `-lg r`, so the best route is a
//! shortest path and arbitrage is a negative cycle. Logarithms only steer the search: every
//! answer is settled in exact arithmetic on the quotes as written.
//!
//! ```
//! use bellford::market::{Market, Quote, Search};
//!
//! let mut market = Market::new([
//!     Quote::rate("EUR", "USD", 1.1)?,
//!     Quote::rate("USD", "JPY", 154)?,
//!     Quote::rate("EUR", "JPY", 168)?,
//! ])?;
//! let best = &market.route("EUR", "JPY", &Search::new())?.routes[0];
//! assert_eq!((best.to_string(), best.rate), ("EUR > USD > JPY".into(), 169.4));
//!
//! market.update([Quote::rate("JPY", "EUR", 0.00593)?])?;
//! let cycles = market.cycles_through("EUR", &Search::new())?.cycles;
//! assert_eq!((cycles.len(), cycles[0].rate), (1, 1.004542));
//! # Ok::<(), bellford::Error>(())
//! ```

mod answer;
mod books;
mod builder;
mod currencies;
mod detect;
mod known;
mod leg;
mod liquidity;
#[expect(clippy::module_inception, reason = "the file of the type `Market`")]
mod market;
mod near_tie;
mod network;
mod offer;
mod order;
mod precision;
mod quote;
mod rational;
mod read;
mod replay;
mod report;
mod schema;
mod search;
mod stored;
mod thresholds;
mod warnings;
mod weight;
mod withdrawals;

pub use answer::{Answer, ClosedOffer, Split, Trip, Warning};
pub use builder::MarketBuilder;
pub use leg::{Leg, Side};
pub use market::Market;
pub use quote::{Fee, Quote};
pub use read::{History, Rates, ReadOptions, Reserves, Updates};
pub use replay::{Backtest, Moment, Replay};
pub use search::Search;
pub use thresholds::{Age, Gain};
