//! Fields of an answer that serialize twice: in the form that is handy, and in full.

/// A serde module that writes a value as the fields `$handy` and `$full`, and reads the latter.
macro_rules! twice {
    ($handy:ident: $short:ty, $full:ident: $long:ty, $type:ty, $to:expr, $from:expr $(, $omit:meta)?) => {
        pub(super) mod $handy {
            use serde::{Deserialize, Deserializer, Serialize, Serializer};

            use super::*;

            #[derive(Serialize, Deserialize)]
            struct Both {
                #[serde(skip_deserializing $(, $omit)?)]
                $handy: Option<$short>,
                #[serde(skip_serializing_if = "Option::is_none")]
                $full: Option<$long>,
            }

            pub fn serialize<S: Serializer>(value: &$type, to: S) -> Result<S::Ok, S::Error> {
                let ($handy, $full) = $to(value).unzip();
                Both { $handy, $full }.serialize(to)
            }

            pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<$type, D::Error> {
                $from(Both::deserialize(from)?.$full).map_err(serde::de::Error::custom::<Error>)
            }
        }
    };
}

use super::quote::Fee;
use crate::Error;
use crate::decimal::Decimal;
use crate::time::Time;

twice!(price: f64, exact_price: Decimal, Option<Decimal>, of_price, Ok, skip_serializing_if = "Option::is_none");
twice!(worst_price: f64, exact_worst_price: Decimal, Option<Decimal>, of_price, Ok, skip_serializing_if = "Option::is_none");
twice!(quantity: f64, exact_quantity: Decimal, Option<Decimal>, of_price, Ok, skip_serializing_if = "Option::is_none");
twice!(leftover: f64, exact_leftover: Decimal, Option<Decimal>, of_price, Ok, skip_serializing_if = "Option::is_none");
twice!(fixed_fee: f64, exact_fixed_fee: Decimal, Option<Decimal>, of_price, Ok, skip_serializing_if = "Option::is_none");
twice!(fee: f64, exact_fee: Decimal, Fee, of_fee, to_fee);
twice!(as_of: String, as_of_time: Time, Option<Time>, of_time, Ok);

fn of_price(price: &Option<Decimal>) -> Option<(f64, Decimal)> {
    price.clone().map(|price| (price.to_f64(), price))
}

fn of_fee(fee: &Fee) -> Option<(f64, Decimal)> {
    of_price(&Some(fee.fraction().clone()))
}

fn to_fee(fraction: Option<Decimal>) -> Result<Fee, Error> {
    fraction
        .ok_or_else(|| Error::invalid("missing field `exact_fee`"))?
        .to_string()
        .parse()
}

fn of_time(time: &Option<Time>) -> Option<(String, Time)> {
    time.map(|time| (time.to_string(), time))
}
