//! Symbols, the units between which a word may end.
//!
//! A symbol is a grapheme cluster, a run of white space or, where asked for, a number, so no search
//! can split one. Symbols may also be joined, as the letters of a ligature are, and then no word
//! ends between them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A letter that is not a capital.
    Letter,
    Capital,
    Digit,
    Space,
    /// Punctuation, emoji and Chinese characters, each of which can be a token alone.
    Other,
}

impl Class {
    pub const BY_BITS: [Self; 8] = [
        Self::Letter,
        Self::Capital,
        Self::Digit,
        Self::Space,
        Self::Other,
        Self::Other,
        Self::Other,
        Self::Other,
    ];

    pub fn of(c: char) -> Self {
        match c {
            '\u{3005}'..='\u{3029}'
            | '\u{3400}'..='\u{9fff}'
            | '\u{f900}'..='\u{faff}'
            | '\u{20000}'..='\u{3ffff}'
            | 'ʼ' => Self::Other,
            _ if c.is_whitespace() => Self::Space,
            _ if c.is_numeric() => Self::Digit,
            _ if c.is_uppercase() => Self::Capital,
            _ if c.is_alphabetic() => Self::Letter,
            _ => Self::Other,
        }
    }

    pub fn is_letter(self) -> bool {
        matches!(self, Self::Letter | Self::Capital)
    }

    pub fn is_alphanumeric(self) -> bool {
        matches!(self, Self::Letter | Self::Capital | Self::Digit)
    }
}

/// Which symbols of a word are capitals, a bit for each. Past 64 symbols the bits wrap round.
#[derive(Clone, Copy, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(super) struct Capitals(u64);

impl Capitals {
    pub const NONE: Self = Self(0);

    pub fn of(classes: &[Class]) -> Self {
        classes.iter().copied().fold(Self::NONE, Self::then)
    }

    pub fn then(self, class: Class) -> Self {
        Self(self.0.rotate_left(1) ^ u64::from(class == Class::Capital))
    }
}

/// The most letters that are joined for being of one alphabet.
pub(super) const LONGEST_JOINED: usize = 32;

/// A stretch of text as symbols.
#[derive(Default)]
pub(super) struct Symbols {
    pub values: Vec<u32>,
    pub classes: Vec<Class>,
    /// The byte at which each symbol starts, and then the end.
    pub starts: Vec<u32>,
    /// Whether each symbol is joined to the one before it, up to the last that is.
    pub joined: Vec<bool>,
}

impl Symbols {
    /// The character with which a symbol begins in `text`.
    #[inline]
    pub fn first_char(&self, text: &str, symbol: usize) -> char {
        let rest = &text[self.starts[symbol] as usize..];
        rest.chars().next().unwrap_or_default()
    }

    /// Joins each run of letters that have case, up to [`LONGEST_JOINED`] at a time. A capital after
    /// a small letter starts a new run.
    pub fn join_cased_letters(&mut self, text: &str) {
        self.joined.resize(self.values.len(), false);
        let mut run = 0;
        for at in 0..self.values.len() {
            let class = self.classes[at];
            let is_cased = class == Class::Capital
                || class == Class::Letter && self.first_char(text, at).is_lowercase();
            if run > 0 && class == Class::Capital && self.classes[at - 1] == Class::Letter {
                run = 0;
            }
            self.joined[at] |= is_cased && run % LONGEST_JOINED > 0;
            run = if is_cased { run + 1 } else { 0 };
        }
    }

    /// Joins the next symbol to the last.
    pub fn join(&mut self) {
        self.joined.resize(self.values.len(), false);
        self.joined.push(true);
    }

    #[inline]
    pub fn push(&mut self, value: u32, class: Class, start: usize) {
        self.values.push(value);
        self.classes.push(class);
        self.starts.push(start as u32);
    }

    pub fn truncate(&mut self, length: usize) {
        self.values.truncate(length);
        self.classes.truncate(length);
        self.starts.truncate(length);
    }
}
