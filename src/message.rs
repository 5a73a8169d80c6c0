//! Messages that mention settings, which each front end spells in its own way.

use std::cell::RefCell;
use std::fmt::{self, Write};
use std::ops::Range;

macro_rules! settings {
    ($($variant:ident $name:literal $of:literal,)*) => {
        /// An option of this library that a [`Message`] can mention.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("`", $name, "`, of `", $of, "`.")] $variant,)*
        }

        impl Setting {
            /// The name of the method or argument that sets it, such as `max_hops`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

settings! {
    Encoding "encoding" "Source",
    DecimalMark "decimal_mark" "Source",
    DateOrder "date_order" "Source",
    Sheet "sheet" "Source",
    Column "column" "Source",
    Round "round" "GraphOptions",
    Engine "engine" "Solver",
    Hops "max_hops" "Walks::within",
    Process "process" "Cluster::listen",
    Key "key" "Cluster::listen",
    Timeout "timeout" "Cluster",
    Base "base" "ReadOptions",
    Pair "pair" "ReadOptions",
    BaseFirst "base_first" "ReadOptions",
    QuoteFirst "quote_first" "ReadOptions",
    Transpose "transpose" "ReadOptions",
    Symbols "symbols" "ReadOptions",
    Inverse "inverse" "MarketBuilder",
    On "on" "MarketBuilder",
    Top "top" "Search",
    MaxHops "max_hops" "Search",
    Amount "amount" "Search",
    WorkLimit "work_limit" "Search",
    Lexicon "lexicon" "TokenizerBuilder",
    Scores "scores" "TokenizerBuilder",
    User "user" "TokenizerBuilder",
    Bigrams "bigrams" "TokenizerBuilder",
    Compat "compat" "TokenizerBuilder",
    Strict "strict" "TokenizerBuilder",
    Special "special" "TokenizerBuilder",
    Directed "directed" "GraphOptions",
    Undirected "undirected" "GraphOptions",
    Reserves "reserves" "ReadOptions",
    MaxAge "max_age" "MarketBuilder",
    Only "only" "Search",
    Exclude "exclude" "Search",
    MinGain "min_gain" "Search",
    Split "split" "Market",
    ByteFallback "byte_fallback" "PieceLearner",
    CharacterCoverage "character_coverage" "PieceLearner",
    MaxMemory "max_memory" "PieceLearner",
}

impl Setting {
    /// A mention of this setting with a value.
    pub(crate) fn to(self, value: impl ToString) -> Message {
        Message::mention(self, Some(value.to_string()))
    }
}

/// A sentence for a user. It displays with settings under their names in this library.
///
/// ```
/// use bellford::{Engine, Graph, Setting, Solver};
///
/// let graph = Graph::from_edges(2, [(1, 0, 5)])?;
/// let error = Solver::new().engine(Engine::Forward).solve(&graph, [0]).unwrap_err();
/// let hint = error.typed_hint().unwrap();
/// assert!(hint.settings().eq([(Setting::Engine, Some("auto"))]));
/// let as_variable = |setting: Setting, value: Option<&str>| {
///     format!("{}={}", setting.name().to_uppercase(), value.unwrap_or("1"))
/// };
/// assert_eq!(hint.spelled(as_variable), "ENGINE=auto takes any graph");
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    mentions: Vec<Mention>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Mention {
    place: Range<usize>,
    setting: Setting,
    value: Option<String>,
}

impl Message {
    fn mention(setting: Setting, value: Option<String>) -> Self {
        let text = match &value {
            Some(value) => format!("`{}({value})`", setting.name()),
            None => format!("`{}`", setting.name()),
        };
        let mentions = vec![Mention {
            place: 0..text.len(),
            setting,
            value,
        }];
        Self { text, mentions }
    }

    /// The settings that it mentions, each with the value that it gives, if any.
    pub fn settings(&self) -> impl Iterator<Item = (Setting, Option<&str>)> {
        self.mentions
            .iter()
            .map(|mention| (mention.setting, mention.value.as_deref()))
    }

    /// The text, with each setting and its value as `spell` writes them. Nothing else changes,
    /// whatever a quoted value may look like.
    pub fn spelled(&self, spell: impl Fn(Setting, Option<&str>) -> String) -> String {
        let mut text = self.text.clone();
        for Mention {
            place,
            setting,
            value,
        } in self.mentions.iter().rev()
        {
            text.replace_range(place.clone(), &spell(*setting, value.as_deref()));
        }
        text
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    fn append(&mut self, other: &Self) {
        let start = self.text.len();
        self.text += &other.text;
        self.mentions
            .extend(other.mentions.iter().map(|mention| Mention {
                place: start + mention.place.start..start + mention.place.end,
                ..mention.clone()
            }));
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self {
            text,
            mentions: Vec::new(),
        }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self::mention(setting, None)
    }
}

/// As `format!`, but gives a [`Message`]. Each `{}` takes a setting, a message or a string.
macro_rules! message {
    ($format:literal $(, $part:expr)* $(,)?) => {{
        let draft = $crate::message::Draft::default();
        draft.write(format_args!($format $(, draft.part($part))*))
    }};
}
pub(crate) use message;

/// A message under way. A part appends itself here when it is formatted, and so keeps its mentions.
#[derive(Default)]
pub(crate) struct Draft(RefCell<Message>);

impl Draft {
    pub(crate) fn part(&self, part: impl Into<Message>) -> impl fmt::Display {
        Part(self, part.into())
    }

    pub(crate) fn write(mut self: &Self, text: fmt::Arguments) -> Message {
        self.write_fmt(text)
            .expect("writing to a string does not fail");
        self.0.take()
    }
}

impl Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().text += text;
        Ok(())
    }
}

struct Part<'a>(&'a Draft, Message);

impl fmt::Display for Part<'_> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.borrow_mut().append(&self.1);
        Ok(())
    }
}
