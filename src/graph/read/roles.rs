//! Which field of a record holds what: found from names and contents, unless the user says.

use super::cells::{is_timestamp, is_weight, type_is_two_way};
use crate::input::{Row, Source, find_column, header_key, is_number, named_field, no_such_field};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

const FROM: &str = "from source src tail origin start u fromnode fromnodeid fromid sourceid sourcenode \
                    startnode node1 vertex1 parent startid originid fromvertex sourcevertex";
const TO: &str = "to target dst dest destination head end v tonode tonodeid toid targetid targetnode \
                  endnode node2 vertex2 child endid destinationid tovertex targetvertex";
const WEIGHT: &str = "weight cost distance length w dist wt edgeweight value";
/// These are weights only where none of the above is.
const DURATION: &str = "time duration";
const OPINION: &str = "rating sign signed trust vote score";
const REVERSE: &str = "reversecost reverseweight rcost costreverse weightreverse backcost backwardcost \
                       reverselength reversedistance reversetime";
/// Fields that are true of an edge that runs one way, and those true of one that runs both.
const ONE_WAY: &str = "directed isdirected oneway";
const TWO_WAY: &str = "undirected bidirectional twoway bothways";
const TYPE: &str = "type direction edgetype";
const INDEX: &str = "id index row key edgeid eid gid fid osmid label";
const DATE: &str = "timestamp ts date datetime year unixts unixtime epoch";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    From,
    To,
    Weight,
    /// The weight of the way back.
    Reverse,
    /// Whether the edge runs both ways.
    Direction,
}

use Role::{Direction, From, Reverse, To, Weight};

impl Role {
    const ALL: [(Self, &str); 5] = [
        (From, "from"),
        (To, "to"),
        (Weight, "weight"),
        (Reverse, "reverse"),
        (Direction, "direction"),
    ];
}

/// The fields of some records: their names, which may be empty, and the first rows.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    pub(super) names: &'a [String],
    pub(super) rows: &'a [Row],
    /// Where a fault in the fields is reported.
    pub(super) line: u64,
}

impl Sample<'_> {
    /// The cells of a field that are not empty. A repeated header has none.
    pub(super) fn cells(&self, field: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.rows.iter().map(move |row| row.cell(field));
        cells.filter(move |&cell| !cell.is_empty() && cell != self.names[field])
    }

    pub(super) fn all(&self, field: usize, test: impl Fn(&str) -> bool) -> bool {
        self.cells(field).next().is_some() && self.cells(field).all(test)
    }

    pub(super) fn shown(&self, field: usize) -> String {
        match &*self.names[field] {
            "" => format!("column {}", field + 1),
            name => shown(name),
        }
    }

    /// Whether a field could hold weights.
    pub(super) fn is_measure(&self, field: usize) -> bool {
        let name = &self.names[field];
        let is_index = is_among(name, INDEX) || header_key(name).starts_with("unnamed");
        let is_row_number = name.is_empty() && self.is_named() && field == 0;
        !is_index && !is_row_number && self.cells(field).any(is_weight)
    }

    fn is_named(&self) -> bool {
        self.names.iter().any(|name| !name.is_empty())
    }

    /// Large weights tend to be round, where times are not.
    fn is_time(&self, field: usize) -> bool {
        is_among(&self.names[field], DATE)
            || self.all(field, is_timestamp) && !self.all(field, |cell| cell.ends_with("000000000"))
    }

    fn ascends(&self, field: usize) -> bool {
        let numbers = self
            .cells(field)
            .filter_map(|cell| cell.parse::<f64>().ok());
        numbers.is_sorted()
    }

    /// A name inside an object, as in `data.source`, counts after the plain ones.
    fn find(&self, synonyms: &str) -> Option<usize> {
        let by = |key: fn(&str) -> String| {
            let keys: Vec<_> = self.names.iter().map(|name| key(name)).collect();
            find_column(&keys, synonyms)
        };
        by(header_key).or_else(|| {
            by(|name| match name.rsplit_once('.') {
                Some((outer, own)) if !is_among(outer, FROM) && !is_among(outer, TO) => {
                    header_key(own)
                }
                _ => String::new(),
            })
        })
    }
}

fn is_among(name: &str, synonyms: &str) -> bool {
    find_column(&[header_key(name)], synonyms).is_some()
}

/// Whether a true value in the field of this name means that an edge runs both ways.
pub(super) fn names_two_way(name: &str) -> bool {
    is_among(name.rsplit('.').next().unwrap_or(name), TWO_WAY)
}

pub(super) fn names_weight(name: &str) -> bool {
    [WEIGHT, DURATION, OPINION]
        .iter()
        .any(|list| is_among(name, list))
}

/// Whether these are the names of both ends of an edge.
pub(super) fn name_ends(names: &[String]) -> bool {
    let (rows, line) = (&[][..], 0);
    let sample = Sample { names, rows, line };
    sample.find(FROM).and(sample.find(TO)).is_some()
}

/// `source,target,5` is an edge, and so is `u,v` unless a weight column is named beside it.
pub(super) fn is_known_header(row: &Row) -> bool {
    let keys: Vec<_> = row.cells().map(header_key).collect();
    let ends = find_column(&keys, FROM).zip(find_column(&keys, TO));
    let names_ends = ends.is_some_and(|(from, _)| keys[from].len() > 1);
    (names_ends || row.width() >= 3 && row.cells().any(names_weight)) && !row.cells().any(is_number)
}

pub(super) struct Roles {
    fields: [Option<usize>; Role::ALL.len()],
    is_given: [bool; Role::ALL.len()],
}

impl Roles {
    pub(super) fn get(&self, role: Role) -> Option<usize> {
        self.fields[role as usize]
    }

    /// Whether the user gave the role to a field, or to none.
    pub(super) fn is_given(&self, role: Role) -> bool {
        self.is_given[role as usize]
    }

    pub(super) fn name_of(&self, field: usize) -> Option<&'static str> {
        let mut roles = Role::ALL.iter();
        Some(roles.find(|(role, _)| self.get(*role) == Some(field))?.1)
    }

    pub(super) fn detect(source: &Source, sample: Sample, notes: &mut Vec<Note>) -> Result<Self> {
        let mut roles = Self::given(source, sample.names)?;
        for (role, synonyms) in [
            (From, FROM),
            (To, TO),
            (Weight, WEIGHT),
            (Reverse, REVERSE),
            (Direction, ONE_WAY),
            (Direction, TWO_WAY),
        ] {
            roles.propose(role, sample.find(synonyms));
        }
        let is_type = |&field: &usize| {
            let is_kind = |cell: &str| type_is_two_way(cell).is_some();
            sample.all(field, is_kind)
                || is_among(&sample.names[field], TYPE) && sample.cells(field).any(is_kind)
        };
        let by_name = [From, To, Weight].map(|role| roles.get(role));

        let is_index = |name: &str| {
            let key = header_key(name);
            sample.is_named() && ["", "id", "index", "row"].contains(&&*key)
                || key.starts_with("unnamed")
        };
        for role in [From, To] {
            let may_be_end = |&field: &usize| {
                let name = &sample.names[field];
                !is_index(name) && !is_among(name, DURATION)
            };
            let field = roles.spare(sample).find(may_be_end);
            roles.propose(role, field);
            roles.get(role).ok_or_else(|| unclear(sample, "to=FIELD"))?;
        }
        let typed = roles.spare(sample).find(is_type);
        roles.propose(Direction, typed);
        if roles.get(Weight).is_none() && !roles.is_given(Weight) {
            roles.fields[Weight as usize] = roles.likely_weight(sample)?;
        }

        // With no names to go by, `a knows b` must not pass for an edge from `a` to `knows`.
        let is_unexplained =
            |field: usize| sample.cells(field).next().is_some() && !sample.is_time(field);
        if !sample.is_named()
            && source.columns.is_empty()
            && roles.spare(sample).any(is_unexplained)
        {
            return Err(unclear(sample, "to=FIELD"));
        }

        let found = [From, To, Weight].map(|role| roles.get(role));
        let is_plain = |field: usize| {
            is_among(&sample.names[field], DURATION)
                || field == 2 && sample.names.len() == 3 && !sample.is_named()
        };
        let is_guess = sample.is_named() && found[..2] != by_name[..2]
            || found[2] != by_name[2] && !found[2].is_some_and(is_plain);
        if let [Some(from), Some(to), weight] = found
            && is_guess
        {
            let weighing = weight.map(|field| format!(", weighing {}", sample.shown(field)));
            notes.push(Note::assumed(format!(
                "edges are read from {} to {}{}",
                sample.shown(from),
                sample.shown(to),
                weighing.unwrap_or_default()
            )));
        }
        Ok(roles)
    }

    fn given(source: &Source, names: &[String]) -> Result<Self> {
        let mut roles = Self {
            fields: Default::default(),
            is_given: Default::default(),
        };
        for (name, wanted) in &source.columns {
            let Some(&(role, _)) = Role::ALL.iter().find(|(_, known)| known == name) else {
                let cause = message!("{} knows no role {}", Setting::Column, shown(name));
                let all = Role::ALL.map(|(_, name)| name).join(", ");
                return Err(Error::invalid(cause).with_hint(format!("the roles are {all}")));
            };
            let field = named_field(names, wanted);
            if field.is_none() && !wanted.is_empty() {
                return Err(no_such_field(wanted, names));
            }
            (roles.fields[role as usize], roles.is_given[role as usize]) = (field, true);
        }
        Ok(roles)
    }

    /// Takes a field for a role, if both are free.
    fn propose(&mut self, role: Role, field: Option<usize>) {
        if self.get(role).is_none() && !self.is_given(role) {
            self.fields[role as usize] = field.filter(|&field| self.name_of(field).is_none());
        }
    }

    pub(super) fn spare(&self, sample: Sample) -> impl Iterator<Item = usize> {
        (0..sample.names.len()).filter(|&field| self.name_of(field).is_none())
    }

    /// The weight, where no field has one of its usual names.
    fn likely_weight(&self, sample: Sample) -> Result<Option<usize>> {
        // Enough times in order to be no accident.
        const TIMES: usize = 5;
        let measures = self.spare(sample).filter(|&field| sample.is_measure(field));
        let (times, others): (Vec<_>, Vec<_>) = measures.partition(|&field| sample.is_time(field));
        let named = |synonyms| sample.find(synonyms).filter(|field| others.contains(field));
        let has_sign = |field| sample.cells(field).any(|cell| cell.starts_with('-'));
        Ok(
            match (named(DURATION), named(OPINION), &others[..], &times[..]) {
                (Some(time), Some(opinion), ..) if has_sign(opinion) || sample.ascends(time) => {
                    Some(opinion)
                }
                (Some(field), ..) | (_, Some(field), ..) | (_, _, &[field], _) => Some(field),
                (_, _, [], &[field]) if !sample.is_named() => {
                    let is_log = sample.rows.len() >= TIMES
                        && sample.ascends(field)
                        && !sample.all(field, |cell| cell == sample.rows[0].cell(field));
                    (!is_log).then_some(field)
                }
                (_, _, [], &[field]) => {
                    let name = &sample.names[field];
                    let says_when = ["time", "date", "created", "when"]
                        .iter()
                        .any(|word| header_key(name).contains(word));
                    let is_count = sample.all(field, is_number) && !is_among(name, DATE);
                    (is_count && !says_when).then_some(field)
                }
                (_, _, [], _) => None,
                (_, _, [first, ..], _) if sample.is_named() => {
                    return Err(unclear(sample, &format!("weight={}", sample.names[*first])));
                }
                (_, _, [first, ..], _) => {
                    return Err(unclear(sample, &format!("weight={}", first + 1)));
                }
            },
        )
    }
}

fn unclear(sample: Sample, example: &str) -> Error {
    let cause = match sample.rows.first().filter(|_| !sample.is_named()) {
        Some(row) => format!(
            "cannot tell which of the {} cells of {} is which",
            row.width(),
            shown_row(row)
        ),
        None => format!(
            "cannot tell the columns of {} apart",
            shown(sample.names.join(" ").trim())
        ),
    };
    Error::invalid(cause).at_line(sample.line).advise(message!(
        "name the columns from, to and weight in a header, or say which is which, as in {}",
        Setting::Column.to(example)
    ))
}

pub(super) fn shown_row(row: &Row) -> String {
    shown(&row.cells().take(row.width()).collect::<Vec<_>>().join(" "))
}
