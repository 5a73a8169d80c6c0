//! Rounds in which every worker sends one parcel to every worker, as a timely dataflow.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use timely::ExchangeData;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::Exchange as Route;
use timely::dataflow::operators::{Input, Operator, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;

use super::network::Alarm;
use crate::Result;

/// How long a waiting worker sleeps between looks at the alarm.
const NAP: Duration = Duration::from_millis(50);

/// A worker's state after a round. Every worker learns the maximum (an all-reduce), so none
/// coordinates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Signal {
    Idle,
    Busy,
    Loop,
}

#[derive(Clone, Serialize, Deserialize)]
struct Parcel<T> {
    round: u64,
    sender: usize,
    receiver: usize,
    signal: Signal,
    items: Vec<T>,
}

/// All workers must open their exchanges, and swap on them, in the same order.
pub(super) struct Exchange<T: ExchangeData + Clone> {
    input: InputHandleVec<u64, Parcel<T>>,
    probe: ProbeHandle<u64>,
    arrived: Rc<RefCell<Vec<Parcel<T>>>>,
    outboxes: Vec<Vec<T>>,
    alarm: Alarm,
}

impl<T: ExchangeData + Clone> Exchange<T> {
    pub(super) fn open(worker: &mut Worker, alarm: &Alarm) -> Self {
        let (mut input, probe) = (InputHandleVec::new(), ProbeHandle::new());
        let arrived = Rc::new(RefCell::new(Vec::new()));
        let inbox = Rc::clone(&arrived);
        worker.dataflow(|scope| {
            let route = Route::new(|parcel: &Parcel<T>| parcel.receiver as u64);
            scope
                .input_from(&mut input)
                .unary::<CapacityContainerBuilder<Vec<()>>, _, _, _>(route, "Deliver", |_, _| {
                    move |parcels, _| parcels.for_each(|_, some| inbox.borrow_mut().append(some))
                })
                .probe_with(&probe);
        });
        let outboxes = vec![Vec::new(); worker.peers()];
        Self {
            input,
            probe,
            arrived,
            outboxes,
            alarm: alarm.clone(),
        }
    }

    #[inline]
    pub(super) fn post(&mut self, receiver: usize, item: T) {
        self.outboxes[receiver].push(item);
    }

    /// Sends what was posted and waits for everyone else's. Items come in order of their senders.
    ///
    /// Having posted anything counts as [`Signal::Busy`].
    pub(super) fn swap(
        &mut self,
        worker: &mut Worker,
        signal: Signal,
    ) -> Result<(Signal, impl Iterator<Item = T> + use<T>)> {
        let (round, sender) = (*self.input.time(), worker.index());
        let posted = self.outboxes.iter().any(|items| !items.is_empty());
        let signal = if posted {
            signal.max(Signal::Busy)
        } else {
            signal
        };
        for (receiver, items) in self.outboxes.iter_mut().map(std::mem::take).enumerate() {
            self.input.send(Parcel {
                round,
                sender,
                receiver,
                signal,
                items,
            });
        }
        self.input.advance_to(round + 1);
        while self.probe.less_equal(&round) {
            self.alarm.check()?;
            worker.step_or_park(Some(NAP));
        }
        // A quicker worker may already have sent for the next round.
        let mut parcels: Vec<_> = self
            .arrived
            .borrow_mut()
            .extract_if(.., |p| p.round == round)
            .collect();
        parcels.sort_by_key(|parcel| parcel.sender);
        let signal = parcels
            .iter()
            .map(|parcel| parcel.signal)
            .fold(signal, Signal::max);
        Ok((signal, parcels.into_iter().flat_map(|parcel| parcel.items)))
    }
}

/// Lets the dataflows finish, or abandons them if a peer is lost: they would wait for it for ever.
pub(super) fn wind_down(worker: &mut Worker, alarm: &Alarm) {
    while worker.has_dataflows() && alarm.check().is_ok() {
        worker.step_or_park(Some(NAP));
    }
    for dataflow in worker.installed_dataflows() {
        worker.drop_dataflow(dataflow);
    }
}
