//! One pass over a graph whose edges all point forward.
