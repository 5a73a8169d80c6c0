//! Tells how a word list's lines are laid out.

use super::columns::Columns;
use super::spaced::Spaced;
use super::{Heading, Line, Role, numbered_lines};
use crate::Result;
use crate::input::{
    Delimiter, Row, Source, counted, find_column, header_key, is_number, is_rule, shown, trim,
};

pub(super) const WORD: &str = "word words token tokens term piece subword lemma entry phrase ngram \
    bigram unigram text string form vocab word1 w1 first wort mot palabra 词 词语 単語 key name";
const SECOND_WORD: &str = "word2 w2 second next";
const HEADINGS: [(Heading, &str); 3] = [
    (
        Heading::Scores,
        "score scores logprob logp logprobability loglikelihood logfreq",
    ),
    (
        Heading::Counts,
        "count counts freq frequency frequencies freqcount wordcount occurrences n cnt tf prob \
         probability anzahl häufigkeit fréquence frecuencia 词频 频率 頻度",
    ),
    (Heading::Ranks, "rank"),
];
/// Names that leave the meaning to the numbers themselves.
const ANY_NUMBER: &str = "weight value number";

const SAMPLE_LINES: usize = 200;
const HEADER_LINES: usize = 30;

#[derive(Clone)]
pub(super) enum Layout {
    /// Each line is a word, perhaps with a separator after it.
    Bare(Option<char>),
    Spaced(Spaced),
    Columns(Columns),
}

/// What stands above the entries.
#[derive(Default)]
pub(super) struct Header {
    pub(super) lines: usize,
    pub(super) heading: Option<Heading>,
    pub(super) note: Option<String>,
}

/// The column of numbers among a header's keys, and what they are.
pub(super) fn number_column(keys: &[String]) -> Option<(usize, Option<Heading>)> {
    let named = |&(heading, names)| Some((find_column(keys, names)?, Some(heading)));
    HEADINGS
        .iter()
        .find_map(named)
        .or_else(|| Some((find_column(keys, ANY_NUMBER)?, None)))
}

impl Layout {
    pub(super) fn detect(text: &str, source: &Source, role: Role) -> Result<(Self, Header)> {
        let head: Vec<&str> = (numbered_lines(text).take(SAMPLE_LINES))
            .map(|(line, text)| {
                source
                    .check_length(text)
                    .map(|()| text)
                    .map_err(|e| e.at_line(line))
            })
            .collect::<Result<_>>()?;
        let first = head.first().copied().unwrap_or_default();
        let delimiters = match Delimiter::stated(source, first)? {
            Some(stated) => vec![stated],
            None => Delimiter::USUAL.into(),
        };
        if let Some(found) = Self::with_header(&head, &delimiters) {
            return Ok(found);
        }
        let lines = usize::from(Delimiter::in_sep_line(first).is_some());
        let mut header = Header {
            lines,
            ..Header::default()
        };
        let mut layout = Self::without_header(&sample(text, lines), &delimiters, role);
        if role == Role::Lexicon {
            layout.skip_title(&head, &mut header);
        }
        layout.skip_unknown_header(&head, &mut header);
        Ok((layout, header))
    }

    fn with_header(head: &[&str], delimiters: &[Delimiter]) -> Option<(Self, Header)> {
        let mut row = Row::default();
        for (index, line) in head.iter().enumerate().take(HEADER_LINES) {
            for &delimiter in delimiters {
                row.split(0, line.trim_start_matches(['#', ' ']), delimiter);
                let Some((layout, heading)) = Self::named(&row, delimiter, &head[index + 1..])
                else {
                    continue;
                };
                let above = head[..index]
                    .iter()
                    .filter(|line| !line.trim().is_empty())
                    .count();
                let note = (above > 0)
                    .then(|| format!("skipped {} above the header", counted(above, "line")));
                return Some((
                    layout,
                    Header {
                        lines: index + 1,
                        heading,
                        note,
                    },
                ));
            }
        }
        None
    }

    /// The layout that `header` names, if it is a header: `word count` may be just a phrase.
    fn named(
        header: &Row,
        delimiter: Delimiter,
        below: &[&str],
    ) -> Option<(Self, Option<Heading>)> {
        let keys: Vec<String> = header.cells().map(header_key).collect();
        let (number, heading) = number_column(&keys)?;
        if header.cells().any(is_number) {
            return None;
        }
        let only_other = (header.width() == 2).then(|| 1 - number);
        let word = find_column(&keys, WORD).or(only_other)?;
        let second = find_column(&keys, SECOND_WORD)
            .or_else(|| (keys.get(word + 1) == Some(&keys[word])).then_some(word + 1));
        let is_spaced = matches!(delimiter, Delimiter::Spaces | Delimiter::Gaps);
        let mut layout = if is_spaced && word == 0 && number == 1 + usize::from(second.is_some()) {
            Self::Spaced(Spaced::new(header.width() - number - 1, below))
        } else {
            Self::Columns(Columns::new(
                delimiter,
                (word, second),
                number,
                header.width(),
                below,
            ))
        };
        let is_borne_out = layout.numbered(below) * 2 >= filled(below)
            || !is_spaced && find_column(&keys, WORD).is_some();
        is_borne_out.then_some((layout, heading))
    }

    fn without_header(sample: &[&str], delimiters: &[Delimiter], role: Role) -> Self {
        let mut candidates: Vec<Self> = Vec::new();
        for &delimiter in delimiters
            .iter()
            .filter(|&&delimiter| delimiter != Delimiter::Gaps)
        {
            if delimiter == Delimiter::Spaces {
                candidates.push(Self::Spaced(Spaced::infer(sample)));
            }
            candidates.extend(Columns::infer(sample, delimiter, role).map(Self::Columns));
        }
        let needed = if role == Role::Lexicon {
            filled(sample).div_ceil(2).max(1)
        } else {
            1
        };
        let scored = candidates
            .into_iter()
            .map(|mut layout| (layout.numbered(sample), layout));
        let best = scored.rev().max_by_key(|&(numbered, _)| numbered);
        best.filter(|&(numbered, _)| numbered >= needed)
            .map_or(Self::Bare(filler(sample)), |(_, layout)| layout)
    }

    /// A few lines with no numbers, set off by an empty one from lines with numbers, are a title.
    fn skip_title(&mut self, head: &[&str], header: &mut Header) {
        let is_empty = |line: &&str| {
            line.chars()
                .all(|c| c.is_whitespace() || matches!(c, ',' | ';'))
        };
        let Some(gap) = head.iter().take(5).position(is_empty) else {
            return;
        };
        if filled(&head[..gap]) > header.lines
            && self.numbered(&head[..gap]) == 0
            && self.numbered(&head[gap..]) > 0
        {
            header.lines = gap + 1;
            header.note = Some(format!("took {} for a title", shown(head[gap - 1])));
        }
    }

    /// A first row with text where every other has its number is a header in other words.
    fn skip_unknown_header(&mut self, head: &[&str], header: &mut Header) {
        let [first, below @ ..] = &head[header.lines..] else {
            return;
        };
        let is_text = |cell: &str| {
            cell.chars().next().is_some_and(char::is_uppercase)
                && cell.chars().any(char::is_lowercase)
                && cell.parse::<f64>().is_err()
        };
        if matches!(self.split(first, Role::Lexicon), Ok(Line::Entry(_, cell)) if is_text(cell))
            && self.numbered(below) > 0
        {
            header.lines += 1;
            header.note = Some(format!("took {} for a header", shown(first)));
        }
    }

    /// How many of the lines are a word with a number.
    fn numbered(&mut self, lines: &[&str]) -> usize {
        let has_number = |line: &&&str| match self.split(line, Role::Lexicon) {
            Ok(Line::Entry(word, cell)) => !word.is_empty() && is_number(cell),
            // A row with too many cells still shows the delimiter, and must not pass for a word.
            Err(_) => {
                line.rsplit([',', ';', '|']).next().is_some_and(is_number)
                    && !line.contains([' ', '\t'])
            }
            Ok(_) => false,
        };
        lines.iter().filter(has_number).count()
    }

    pub(super) fn delimiter(&self) -> Delimiter {
        match self {
            Self::Columns(columns) => columns.delimiter,
            _ => Delimiter::Spaces,
        }
    }

    #[inline]
    pub(super) fn split<'a>(&'a mut self, line: &'a str, role: Role) -> Result<Line<'a>> {
        let trimmed = trim(line);
        let is_marked = trimmed.starts_with("# ") || trimmed.starts_with("```");
        let split = match self {
            _ if trimmed.is_empty() => return Ok(Line::Blank),
            Self::Bare(filler) => Ok((without_filler(trimmed, *filler), "")),
            Self::Spaced(spaced) => Ok(spaced.split(trimmed)),
            Self::Columns(columns) => columns.split(line),
        };
        // `# 120` is the word `#`, and `# of 120` a bigram.
        let words = if role == Role::Bigrams { 2 } else { 1 };
        match split {
            Ok((word, cell)) if cell.starts_with(['-', ':']) && is_rule(word) && is_rule(cell) => {
                Ok(Line::Blank)
            }
            Ok((word, cell))
                if !is_marked || is_number(cell) && word.split(' ').count() == words =>
            {
                Ok(Line::Entry(word, cell))
            }
            Err(error) if !is_marked => Err(error),
            _ => Ok(Line::Comment),
        }
    }
}

/// The separator that ends every line, as when a spreadsheet saves an empty second column.
fn filler(sample: &[&str]) -> Option<char> {
    let lines = || {
        sample
            .iter()
            .map(|line| trim(line))
            .filter(|line| !line.is_empty())
    };
    [',', ';']
        .into_iter()
        .find(|&end| lines().count() > 1 && lines().all(|line| line.ends_with(end)))
}

fn without_filler(word: &str, filler: Option<char>) -> &str {
    filler.map_or(word, |filler| word.trim_end_matches(filler))
}

/// Lines from all through the text, since a sorted list starts with its oddest entries.
fn sample(text: &str, skip: usize) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().skip(skip).take(SAMPLE_LINES / 2).collect();
    let head: usize = lines.iter().map(|line| line.len() + 1).sum();
    let step = (text.len() / SAMPLE_LINES).max(256);
    for start in (head + step..text.len()).step_by(step) {
        let window = &text.as_bytes()[start..text.len().min(start + step)];
        let line = window.split_inclusive(|&byte| byte == b'\n').nth(1);
        lines.extend(line.and_then(|line| str::from_utf8(line.strip_suffix(b"\n")?).ok()));
    }
    lines
}

/// How many of the lines are neither blank nor comments.
fn filled(lines: &[&str]) -> usize {
    lines
        .iter()
        .filter(|line| !trim(line).is_empty() && !line.starts_with("# "))
        .count()
}
