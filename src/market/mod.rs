//! Best conversions and arbitrage cycles.

mod rates;
