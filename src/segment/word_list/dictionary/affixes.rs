//! The prefix and suffix rules of a Hunspell `.aff`. Its rules for compounds are not applied.

use foldhash::HashMap;

use super::malformed;
use crate::Result;
use crate::input::{Encoding, Source};
use crate::sorting::Sorting;

type Flag = u64;

#[derive(Clone, Copy, Default)]
enum FlagKind {
    #[default]
    OneChar,
    TwoChars,
    Number,
}

/// One character of a condition: among these, or with `is_negated` among all others.
struct CharSet {
    chars: Vec<char>,
    is_negated: bool,
}

struct Rule {
    strip: String,
    add: String,
    /// The flags that the new form has.
    continuation: Vec<Flag>,
    condition: Vec<CharSet>,
}

/// The rules of one flag.
struct Class {
    /// Whether a word can take these together with an affix at its other end.
    combines: bool,
    rules: Vec<Rule>,
}

#[derive(Default)]
pub(super) struct Affixes {
    pub encoding: Option<Encoding>,
    /// False if the file has bytes that are no text in its encoding.
    pub is_usable: bool,
    flag_kind: FlagKind,
    /// The sets of flags that an entry may give by number. The first is their count.
    aliases: Vec<String>,
    prefixes: HashMap<Flag, Class>,
    suffixes: HashMap<Flag, Class>,
    /// A form with this flag is a word only with a further affix.
    needs_affix: Option<Flag>,
    /// A form with one of these is forbidden, or only part of a compound.
    barred: Vec<Flag>,
    /// A suffix with this flag is half of a circumfix, and needs a prefix.
    circumfix: Option<Flag>,
}

impl Affixes {
    pub fn read(source: &Source) -> Result<Self> {
        let contents = source.contents()?;
        let lossy = String::from_utf8_lossy(contents.bytes());
        let label = lossy
            .lines()
            .find_map(|line| line.trim_start_matches('\u{feff}').strip_prefix("SET"));
        let label = label
            .unwrap_or("ISO8859-1")
            .trim()
            .trim_start_matches("microsoft-");
        let mut affixes = Self {
            encoding: label.replace("TIS620-2533", "tis-620").parse().ok(),
            ..Self::default()
        };
        let stated = affixes
            .encoding
            .filter(|_| str::from_utf8(contents.bytes()).is_err());
        let decoded = stated.into_iter().fold(source.clone(), Source::encoding);
        let Ok((text, _)) = decoded.contents()?.text() else {
            return Ok(affixes);
        };
        for (number, line) in (1..).zip(text.lines()) {
            let fields: Vec<_> = line.split_ascii_whitespace().collect();
            affixes
                .take(&fields)
                .ok_or_else(|| malformed("an affix rule", number, line).in_file(source.name()))?;
        }
        affixes.is_usable = true;
        Ok(affixes)
    }

    /// Takes in one line, or gives `None` if it is malformed.
    fn take(&mut self, fields: &[&str]) -> Option<()> {
        let flag = |text: &str| self.literal_flags(text).first().copied();
        match *fields {
            ["FLAG", "long", ..] => self.flag_kind = FlagKind::TwoChars,
            ["FLAG", "num", ..] => self.flag_kind = FlagKind::Number,
            ["AF", flags, ..] => self.aliases.push(flags.to_owned()),
            ["NEEDAFFIX" | "PSEUDOROOT", name, ..] => self.needs_affix = flag(name),
            ["CIRCUMFIX", name, ..] => self.circumfix = flag(name),
            ["FORBIDDENWORD" | "ONLYINCOMPOUND", name, ..] => self.barred.push(flag(name)?),
            [kind @ ("PFX" | "SFX"), name, first, second, ref rest @ ..] => {
                let (flag, rule) = (flag(name)?, self.rule(first, second, rest.first()));
                let classes = if kind == "PFX" {
                    &mut self.prefixes
                } else {
                    &mut self.suffixes
                };
                let is_header = matches!(first, "Y" | "N")
                    && second.parse::<u32>().is_ok_and(|count| count > 0);
                match classes.get_mut(&flag) {
                    Some(_) if is_header => {}
                    Some(class) => class.rules.push(rule),
                    None => drop(classes.insert(
                        flag,
                        Class {
                            combines: first == "Y",
                            rules: Vec::new(),
                        },
                    )),
                }
            }
            ["PFX" | "SFX", ..] => return None,
            _ => {}
        }
        Some(())
    }

    fn rule(&self, strip: &str, add: &str, condition: Option<&&str>) -> Rule {
        let text = |field: &str| if field == "0" { "" } else { field }.to_owned();
        let (add, continuation) = add.split_once('/').unwrap_or((add, ""));
        Rule {
            strip: text(strip),
            add: text(add),
            continuation: self.flags(continuation),
            condition: char_sets(condition.unwrap_or(&".")),
        }
    }

    /// The flags of an entry or a rule, which may give them by an alias.
    fn flags(&self, text: &str) -> Vec<Flag> {
        let alias = text
            .parse()
            .ok()
            .and_then(|number: usize| self.aliases.get(number));
        self.literal_flags(alias.map_or(text, String::as_str))
    }

    fn literal_flags(&self, text: &str) -> Vec<Flag> {
        let chars = || text.chars().map(Flag::from).collect::<Vec<_>>();
        match self.flag_kind {
            FlagKind::OneChar => chars(),
            FlagKind::TwoChars => (chars().as_chunks().0.iter())
                .map(|[a, b]| a << 32 | b)
                .collect(),
            FlagKind::Number => text
                .split(',')
                .filter_map(|number| number.parse().ok())
                .collect(),
        }
    }

    /// The words that a stem gives with up to two suffixes and a prefix, unless they pass `most`.
    pub fn forms(&self, stem: &str, flags: &str, most: usize) -> Option<Vec<String>> {
        let flags = self.flags(flags);
        let has =
            |flags: &[Flag], flag: Option<Flag>| flag.is_some_and(|flag| flags.contains(&flag));
        let is_barred = |flags: &[Flag]| flags.iter().any(|flag| self.barred.contains(flag));
        if is_barred(&flags) {
            return Some(Vec::new());
        }
        // Each form has its own flags, its count of suffixes, and whether the stem's prefixes apply.
        let mut waiting = vec![(stem.to_owned(), flags.as_slice(), 0, true)];
        let mut forms = Vec::new();
        while let Some((word, own, depth, combines)) = waiting.pop() {
            for (class, rule) in rules(&self.suffixes, own).filter(|_| depth < 2) {
                if let Some(form) = rule
                    .suffix(&word)
                    .filter(|_| !is_barred(&rule.continuation))
                {
                    waiting.push((
                        form,
                        &rule.continuation,
                        depth + 1,
                        combines && class.combines,
                    ));
                }
            }
            let inherited = rules(&self.prefixes, &flags)
                .filter(|(class, _)| depth > 0 && combines && class.combines);
            for (_, rule) in rules(&self.prefixes, own).chain(inherited) {
                let is_whole = depth > 0 || !has(&rule.continuation, self.needs_affix);
                if is_whole && !is_barred(&rule.continuation) {
                    forms.extend(rule.prefix(&word));
                }
            }
            if !has(own, self.needs_affix) && !has(own, self.circumfix) {
                forms.push(word);
            }
            if forms.len() + waiting.len() > most {
                return None;
            }
        }
        forms.order();
        forms.dedup();
        Some(forms)
    }
}

fn rules<'a>(
    classes: &'a HashMap<Flag, Class>,
    flags: &[Flag],
) -> impl Iterator<Item = (&'a Class, &'a Rule)> {
    let classes = flags.iter().filter_map(|flag| classes.get(flag));
    classes.flat_map(|class| class.rules.iter().map(move |rule| (class, rule)))
}

impl Rule {
    fn suffix(&self, word: &str) -> Option<String> {
        let rest = word.strip_suffix(&self.strip)?;
        fits(self.condition.iter().rev(), word.chars().rev()).then(|| [rest, &self.add].concat())
    }

    fn prefix(&self, word: &str) -> Option<String> {
        let rest = word.strip_prefix(&self.strip)?;
        fits(self.condition.iter(), word.chars()).then(|| [&self.add, rest].concat())
    }
}

fn fits<'a>(
    mut sets: impl Iterator<Item = &'a CharSet>,
    mut chars: impl Iterator<Item = char>,
) -> bool {
    sets.all(|set| {
        chars
            .next()
            .is_some_and(|c| set.chars.contains(&c) != set.is_negated)
    })
}

/// A condition such as `[^aeiou]y`, in which `.` is any character.
fn char_sets(condition: &str) -> Vec<CharSet> {
    let mut rest = condition.chars().peekable();
    let next = || {
        let (is_negated, chars) = match rest.next()? {
            '.' => (true, Vec::new()),
            '[' => (
                rest.next_if_eq(&'^').is_some(),
                rest.by_ref().take_while(|&c| c != ']').collect(),
            ),
            c => (false, vec![c]),
        };
        Some(CharSet { chars, is_negated })
    };
    std::iter::from_fn(next).collect()
}
