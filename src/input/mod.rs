//! Bytes to text, tables, numbers and dates.
