//! Reads files as people save them: bytes to text, tables, numbers and dates.
//!
//! Every reader in this crate takes a [`Source`], which names the input and carries the
//! options that settle what the input leaves open.
//!
//! ```
//! use bellford::input::Source;
//!
//! let source = Source::bytes("menu.txt", b"caf\xE9\r\nth\xE9\r\n");
//! let block = source.encoding("latin1".parse()?).lines()?.next().unwrap()?;
//! assert!(block.lines().eq([(1, "café"), (2, "thé")]));
//! # Ok::<(), bellford::Error>(())
//! ```

#[cfg(feature = "xlsx")]
mod archive;
mod date_column;
mod delimiter;
mod encoding;
mod explanation;
pub(crate) mod json;
mod lines;
mod majority;
mod names;
mod number_column;
mod row;
mod sniff;
mod source;
mod stream;
mod table;
mod unpack;

pub use crate::decimal::Decimal;
pub use crate::time::Time;
pub use date_column::DateOrder;
pub use encoding::Encoding;
pub use explanation::{Explanation, FieldRole};
pub use lines::{Block, Lines};
pub use number_column::DecimalMark;
pub use source::Source;

pub(crate) use date_column::DateColumn;
pub(crate) use delimiter::Delimiter;
pub(crate) use majority::{commonest, mostly};
pub(crate) use names::{closest, find_column, header_key, named_field};
pub(crate) use number_column::{NumberColumn, is_missing, is_number};
pub(crate) use row::{Row, trim};
pub(crate) use source::Contents;
pub(crate) use table::{Table, is_remark, is_rule, without_remarks};
