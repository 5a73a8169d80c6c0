//! Quotes, and the files that hold them.
