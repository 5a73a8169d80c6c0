//! Optimal segmentation of text.

mod word_list;
