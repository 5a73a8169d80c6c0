//! SDMX-JSON, in which a key such as `0:2:1` lists places in the values of each dimension.

use std::borrow::Cow;

use super::tree::{Members, Node, Value};

/// The most dimensions and attributes that a series or an observation is given.
const MAX_COMPONENTS: usize = 64;

/// A message as a list of series, each with its observations. Any other value stays as it is.
pub(super) fn decoded(root: Node) -> Node {
    decode(root.get("data").unwrap_or(&root)).unwrap_or(root)
}

fn decode<'a>(message: &Node<'a>) -> Option<Node<'a>> {
    let structure = message
        .get("structure")
        .or_else(|| message.get("structures")?.items().first())?;
    structure.get("dimensions")?;
    // The members for the dimensions that `key` indexes, and for the attributes at `places`.
    let members = |level: &str, key: &str, places: &[Node]| {
        let components = |kind| {
            structure
                .get(kind)
                .and_then(|kind| kind.get(level))
                .map_or(&[][..], Node::items)
        };
        let dimensions = components("dimensions").iter().zip(key.split(':'));
        let attributes = components("attributes")
            .iter()
            .zip(places.iter().map(|place| place.text().unwrap_or_default()));
        dimensions
            .chain(attributes)
            .take(MAX_COMPONENTS)
            .filter_map(look_up)
            .collect::<Members>()
    };
    let object = |line, members| Node {
        line,
        value: Value::Object(members),
    };
    let list = |line, items| Node {
        line,
        value: Value::List(items),
    };
    let observation = |(key, cells): &(Cow<str>, Node<'a>)| {
        let (value, places) = cells.items().split_first()?;
        let mut own = members("observation", key, places);
        own.push(("OBS_VALUE".into(), value.clone()));
        Some(object(value.line, own))
    };
    let mut all = Vec::new();
    for set in message.get("dataSets")?.items() {
        let series = set.get("series").map_or(&[][..], Node::members);
        for (key, series) in series
            .iter()
            .map(|(key, series)| (&**key, series))
            .chain([("", set)])
        {
            let Some(observations) = series.get("observations") else {
                continue;
            };
            let mut own = members(
                "series",
                key,
                series.get("attributes").map_or(&[], Node::items),
            );
            own.extend(members("dataSet", &"0:".repeat(MAX_COMPONENTS), &[]));
            let observations = observations
                .members()
                .iter()
                .filter_map(observation)
                .collect();
            own.push(("observations".into(), list(series.line, observations)));
            all.push(object(series.line, own));
        }
    }
    Some(list(message.line, all))
}

/// A component's id, and the code at a place among its values.
fn look_up<'a>((component, place): (&Node<'a>, &str)) -> Option<(Cow<'a, str>, Node<'a>)> {
    let value = component
        .get("values")?
        .items()
        .get(place.parse::<usize>().ok()?)?;
    let code = ["id", "value", "name"]
        .into_iter()
        .find_map(|key| value.get(key))?;
    let (id, text) = (component.get("id")?.text()?, code.text()?);
    (id.len() + text.len() <= 400).then(|| (id.to_owned().into(), code.clone()))
}
