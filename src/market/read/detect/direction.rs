//! Which of the two currencies is priced in the other, where the file is silent.

use std::path::Path;
use std::sync::Arc;

use super::Detector;
use crate::input::records::Origin;
use crate::market::known::{Known, Mentions};
use crate::market::quote::Quote;
use crate::market::read::layout::{Layout, no_base};
use crate::market::read::magnitudes::Fit;
use crate::market::read::roles::{Names, Prices, Role, listing};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

impl Detector<'_, '_> {
    /// The layout of the roles, with its base and its direction.
    pub(super) fn find_direction(&mut self) -> Result<Layout> {
        let mut layout = Layout::new(self.roles.clone(), self.sample, self.path, self.context)
            .expect("prices were found");
        let is_told = layout.base.is_some();
        let mut presumed = false;
        if matches!(layout.names, Names::Listed(_, None))
            && !is_told
            && !self.sample.rows.is_empty()
        {
            let (base, is_unit) = self
                .implied_base(&layout)
                .ok_or_else(|| self.lacks_base())?;
            (layout.base, presumed) = (Some(base), is_unit);
        }
        let options = &self.context.options;
        let (base_first, quote_first, transpose) =
            (options.base_first, options.quote_first, options.transpose);
        let is_matrix =
            matches!(layout.names, Names::OneWay(_, to) if self.sample.origin(to) == Origin::Key);
        let fixed = match layout.names {
            Names::OneWay(..) if is_matrix => (transpose || base_first).then_some(transpose),
            Names::Listed(..) => (base_first || quote_first).then_some(quote_first),
            // Symbols are turned as they are split.
            Names::Pair(_) | Names::PricedIn(..) => (base_first || quote_first).then_some(false),
            Names::OneWay(..) | Names::Stated(..) | Names::Given => Some(false),
        };
        if matches!(layout.prices, Prices::Pool) {
            return Ok(layout);
        }
        layout.is_turned = fixed.unwrap_or(false);
        let quotes = layout.trial(&self.sample.rows, self.context);
        let fit = Fit::of(&quotes);
        self.check_scale(&layout, &quotes, fit)?;
        let verdict = fit
            .is_turned()
            .filter(|_| !self.is_one_pair_of_coins(&layout, &quotes) && !fit.may_be_made_up());
        if fixed.is_some() {
            if let Some(quote) = example(&quotes).filter(|_| verdict == Some(true)) {
                self.notes.push(Note::doubt(format!(
                    "the rates look upside down, but are read as stated: {}",
                    cost(quote, false)
                )));
            }
            return Ok(layout);
        }
        // Units that differ from one currency to the next count that currency.
        let units = [Role::Units, Role::UnitMult]
            .iter()
            .filter_map(|&role| self.roles.get(role))
            .any(|field| self.sample.varies(field));
        layout.is_turned = verdict.unwrap_or(match layout.names {
            Names::Listed(..) => presumed || units,
            Names::Pair(_) => self.context.turns_pairs,
            _ => false,
        });
        let is_open = verdict.is_none()
            && (matches!(layout.names, Names::Listed(_, None)) && is_told
                || self.roles_are_unnamed(&layout));
        if let Some(quote) = example(&quotes).filter(|_| layout.is_turned || is_open) {
            let reason = if verdict.is_some() {
                "the size of the rates shows"
            } else {
                "neither the file nor its rates show the direction; assumed"
            };
            let other = match (layout.is_turned, is_matrix) {
                (true, _) => Setting::BaseFirst,
                (false, true) => Setting::Transpose,
                (false, false) => Setting::QuoteFirst,
            };
            let example = cost(quote, layout.is_turned);
            self.notes.push(Note::assumed(match layout.names {
                Names::PricedIn(..) => message!(
                    "{reason} that {example}; {} and {} say otherwise",
                    Setting::Column.to("base=FIELD"),
                    Setting::Column.to("quote=FIELD")
                ),
                _ => message!(
                    "{reason} that {example}; {} reads them the other way",
                    other
                ),
            }));
        }
        Ok(layout)
    }

    /// Coins move too far against each other for one price to turn round a name such as `ETHBTC`.
    /// Names with a hyphen or an underscore are written in both orders.
    fn is_one_pair_of_coins(&self, layout: &Layout, quotes: &[Quote]) -> bool {
        let Names::Pair(field) = layout.names else {
            return false;
        };
        let is_national = |name| Known::identify(name).is_some_and(Known::is_national);
        !self.sample.varies(field)
            && !self
                .sample
                .cells(field)
                .any(|name| name.contains(['-', '_']))
            && !quotes
                .iter()
                .any(|quote| is_national(quote.base()) || is_national(quote.counter()))
    }

    /// Refuses rates that all fit only as prices of 100 or 1000 units, which the file does not state.
    fn check_scale(&self, layout: &Layout, quotes: &[Quote], fit: Fit) -> Result<()> {
        let is_open = self.is_open(Role::Units) && self.is_open(Role::UnitMult);
        // The more a layout states, the more it takes to doubt it.
        let fewest = match layout.names {
            Names::Given => 1,
            Names::Listed(..) | Names::PricedIn(..) => 2,
            _ => 4,
        };
        let Some(units) = fit.unstated_units(quotes, fewest).filter(|_| is_open) else {
            return Ok(());
        };
        let error = Error::invalid(message!(
            "the rates are about {units} times too large for one unit, unless they are meant so, as {} says",
            Setting::Column.to("units=")
        ));
        Err(error.advise(message!(
            "if each is for {units} units, give {}",
            Setting::Column.to(format_args!("units={units}"))
        )))
    }

    /// Whether the second currency was found by its contents alone.
    fn roles_are_unnamed(&self, layout: &Layout) -> bool {
        let is_unnamed = |field: usize, roles: [Role; 2]| {
            roles
                .iter()
                .all(|&role| self.sample.names[field].matches(role).is_none())
        };
        match layout.names {
            Names::Listed(currency, Some(base)) => {
                self.sample.origin(currency) != Origin::Key
                    && is_unnamed(base, [Role::Base, Role::From])
            }
            Names::PricedIn(_, counter) => is_unnamed(counter, [Role::Quote, Role::To]),
            _ => false,
        }
    }

    /// The base of a list that names none, and whether it is the unit of the prices.
    fn implied_base(&mut self, layout: &Layout) -> Option<(Arc<str>, bool)> {
        /// How many rates must fit a base that nothing in the file speaks of.
        const FEWEST: usize = 10;
        let price = Role::PRICES.iter().find_map(|&role| self.roles.get(role))?;
        if let [unit] =
            Mentions::of(&self.sample.names[price].words.join(" ").to_uppercase()).currencies[..]
        {
            return Some((unit.code.into(), true));
        }
        let quotes = layout.trial(&self.sample.rows, self.context);
        let is_one = |quote: &Quote| quote.single_price().is_some_and(|price| *price == 1.into());
        let mut ones = quotes
            .iter()
            .filter(|quote| is_one(quote))
            .map(|quote| &quote.counter)
            .filter(|name| {
                quotes
                    .iter()
                    .all(|quote| quote.counter != **name || is_one(quote))
            });
        if let Some(one) = ones
            .next()
            .filter(|&first| ones.all(|other| other == first))
        {
            self.notes.push(Note::assumed(message!(
                "took {} for the base, as its rate is 1; {} sets another",
                shown(one),
                Setting::Base
            )));
            return Some((one.clone(), false));
        }

        // The base is absent from its own list. A long list lacks the euro or the dollar for no
        // other reason, and a file's name or a data cube of rates may begin with or imply one.
        let lists = |code: &str| {
            quotes.iter().any(|quote| {
                Known::identify(quote.counter()).is_some_and(|known| known.code == code)
            })
        };
        let stem = Path::new(self.context.source.name())
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .to_uppercase();
        let in_name = stem
            .get(..3)
            .and_then(Known::by_code)
            .map(|known| (known.code, 1));
        let majors = ["EUR", "USD"].into_iter().filter(|&code| {
            ["EUR", "USD", "GBP", "CHF"]
                .iter()
                .all(|&other| other == code || lists(other))
        });
        let in_cube = self.path.ends_with("Cube").then_some(("EUR", 0));
        let (base, _) = in_cube
            .into_iter()
            .chain(in_name)
            .chain(majors.map(|code| (code, FEWEST)))
            .find(|&(code, fewest)| {
                let rebased: Vec<Quote> = quotes
                    .iter()
                    .map(|quote| Quote {
                        base: code.into(),
                        ..quote.clone()
                    })
                    .collect();
                !lists(code) && Fit::of(&rebased).confirmed() >= fewest
            })?;
        if in_cube.is_none() {
            self.notes.push(Note::assumed(message!("took {base} for the base, as the list lacks it and the rates fit it; {} sets another", Setting::Base)));
        }
        Some((base.into(), false))
    }

    fn lacks_base(&self) -> Error {
        let error = no_base();
        let hint = error.typed_hint().cloned().unwrap_or_default();
        error.advise(message!("{}; {}", hint, listing(self.sample.fields)))
    }
}

/// A quote that a reader can judge: of the dollar or the bitcoin, if there is one.
fn example(quotes: &[Quote]) -> Option<&Quote> {
    let is_known = |quote: &Quote| {
        Known::identify(quote.base()).is_some() && Known::identify(quote.counter()).is_some()
    };
    let priced = || {
        quotes
            .iter()
            .filter(|quote| !quote.is_empty() && quote.base() != quote.counter())
    };
    let is_major = |quote: &&Quote| {
        [quote.base(), quote.counter()]
            .iter()
            .any(|name| matches!(*name, "USD" | "BTC"))
    };
    priced()
        .filter(|quote| is_known(quote))
        .find(is_major)
        .or_else(|| priced().find(|quote| is_known(quote)))
        .or_else(|| priced().next())
}

/// `1 USD costs 4.1 PLN`
fn cost(quote: &Quote, is_turned: bool) -> String {
    let price = quote.any_price().expect("it is not empty");
    let (base, counter) = if is_turned {
        (quote.counter(), quote.base())
    } else {
        (quote.base(), quote.counter())
    };
    format!("1 {base} costs {price} {counter}")
}
