//! Says why there is no route, and what would give one.

use super::budget::Budget;
use super::options::Search;
use super::routes::Routes;
use super::top_k::Candidate;
use crate::market::network::{Edge, Network, Region};
use crate::market::offer::Offer;
use crate::market::order::Misfit;
use crate::market::rational::Rational;
use crate::message::message;
use crate::wording::counted;
use crate::{Error, ErrorKind, Setting};

/// A search that found no route.
pub(super) struct NoRoute<'a> {
    pub(super) network: &'a Network,
    pub(super) search: &'a Search,
    pub(super) budget: &'a Budget<'a>,
}

impl NoRoute<'_> {
    pub(super) fn error(&self, request: Routes, hop_limit: Option<usize>) -> Error {
        let Routes {
            from, to, region, ..
        } = request;
        let (source, target) = (self.network.name(from), self.network.name(to));
        let failure = |cause: String| Error::new(ErrorKind::NoAnswer, cause);
        let within = hop_limit.map_or_else(String::new, |limit| {
            format!(" of at most {}", counted(limit, "leg"))
        });
        match (
            self.network.legs_from(from, region)[to as usize],
            &self.search.amount,
        ) {
            (Some(legs), Some(Ok(amount))) if hop_limit.is_none_or(|limit| legs <= limit) => {
                let error = failure(format!(
                    "no route{within} from {source} to {target} can take {amount} {source}"
                ));
                error.advise(match self.first_misfit(request, legs) {
                    Some((Misfit::TooSmall, [from, to])) => message!(
                        "the order from {from} to {to} is under its lot, minimum or fixed fee; try a larger {}",
                        Setting::Amount
                    ),
                    _ => message!("no one route is deep enough; {} uses several at once, or try a smaller {}", Setting::Split, Setting::Amount),
                })
            }
            (Some(legs), _) if hop_limit.is_none_or(|limit| legs <= limit) => failure(format!(
                "no route{within} from {source} to {target} uses each pool only once"
            )),
            (Some(legs), _) => failure(format!("no route{within} from {source} to {target}"))
                .advise(message!(
                    "the shortest has {legs}; raise {}",
                    Setting::MaxHops
                )),
            (None, _) => {
                let error = failure(format!("no route from {source} to {target}"));
                match [from, to]
                    .into_iter()
                    .find(|&end| self.network.degree(end) == 0)
                {
                    Some(end) => {
                        error.with_hint(format!("{} has no current quote", self.network.name(end)))
                    }
                    None if self.network.legs_from(from, &Region::default())[to as usize]
                        .is_some() =>
                    {
                        let setting = if self.search.only.is_some() {
                            Setting::Only
                        } else {
                            Setting::Exclude
                        };
                        error.advise(message!(
                            "there is one through currencies that {} leaves out",
                            setting
                        ))
                    }
                    None if self.connects_by_inverse(from, to) => error.advise(message!(
                        "there is one if rates also run backwards at 1/rate: add {}",
                        Setting::Inverse
                    )),
                    None => error,
                }
            }
        }
    }

    /// For a split that can use only `most` of the amount.
    pub(super) fn too_shallow(&self, ends: [u32; 2], most: &Rational) -> Error {
        let [source, target] = ends.map(|end| self.network.name(end));
        let most = most.to_decimal().unwrap_or(0.into());
        let cause = format!(
            "all routes from {source} to {target} together can take at most {most} {source}"
        );
        Error::new(ErrorKind::NoAnswer, cause).advise(message!("try {}", Setting::Amount.to(most)))
    }

    /// For a split whose orders all fall short of their rules.
    pub(super) fn too_small(&self, ends: [u32; 2]) -> Error {
        let [source, target] = ends.map(|end| self.network.name(end));
        let cause = format!(
            "found no orders from {source} to {target} that meet their lots and minimums and pay their fixed fees"
        );
        Error::new(ErrorKind::NoAnswer, cause).advise(message!("try a larger {}", Setting::Amount))
    }

    /// Why the amount does not pass along the best route by rate of at most `hops`, and where.
    fn first_misfit(&self, request: Routes, hops: usize) -> Option<(Misfit, [&str; 2])> {
        let best = |budget: &Budget| Routes { top: 1, ..request }.by_rate(hops, budget);
        let Candidate { path, value, .. } = self.budget.optional(best).ok()?.pop()?;
        let mut held = Rational::from(self.search.amount.as_ref()?.as_ref().ok()?);
        for (leg, offer) in path
            .windows(2)
            .zip(self.network.chosen(&path, &value.offers))
        {
            match offer.orders().fill(&held) {
                Ok(fill) => held = fill.received,
                Err(misfit) => {
                    return Some((misfit, [leg[0], leg[1]].map(|end| self.network.name(end))));
                }
            }
        }
        None
    }

    fn connects_by_inverse(&self, from: u32, to: u32) -> bool {
        let network = self.network;
        let next = |here: u32| {
            let is_one_way =
                move |edge: &&Edge| network.offers(edge.end, here).iter().any(Offer::is_one_way);
            let backwards = network.incoming(here).iter().filter(is_one_way);
            network
                .outgoing(here)
                .iter()
                .chain(backwards)
                .map(|edge| edge.end)
        };
        network.steps_from(from, next)[to as usize].is_some()
    }
}
