//! Rounds in which every worker sends one parcel to every worker, as a timely dataflow.
//!
//! Parcels hold plain words, so that the dataflow is compiled once and not for each kind of item.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::rc::Rc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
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

/// What can be sent, as a fixed number of words.
pub(super) trait Item {
    const WORDS: usize;

    fn write(self, words: &mut Vec<u32>);

    fn read(words: &[u32]) -> Self;
}

impl Item for u32 {
    const WORDS: usize = 1;

    fn write(self, words: &mut Vec<u32>) {
        words.push(self);
    }

    fn read(words: &[u32]) -> Self {
        words[0]
    }
}

impl Item for u64 {
    const WORDS: usize = 2;

    fn write(self, words: &mut Vec<u32>) {
        words.extend([self as u32, (self >> 32) as u32]);
    }

    fn read(words: &[u32]) -> Self {
        u64::from(words[1]) << 32 | u64::from(words[0])
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Parcel {
    round: u64,
    sender: usize,
    receiver: usize,
    signal: Signal,
    words: Vec<u32>,
}

/// All workers must open their exchanges, and swap on them, in the same order.
pub(super) struct Exchange<T>(Dataflow, PhantomData<T>);

impl<T: Item> Exchange<T> {
    pub(super) fn open(worker: &mut Worker, alarm: &Alarm) -> Self {
        Self(Dataflow::open(worker, alarm), PhantomData)
    }

    #[inline]
    pub(super) fn post(&mut self, receiver: usize, item: T) {
        item.write(&mut self.0.outboxes[receiver]);
    }

    /// Sends what was posted and waits for everyone else's. Items come in order of their senders.
    ///
    /// Having posted anything counts as [`Signal::Busy`].
    pub(super) fn swap(
        &mut self,
        worker: &mut Worker,
        signal: Signal,
    ) -> Result<(Signal, impl Iterator<Item = T> + use<T>)> {
        let (signal, parcels) = self.0.swap(worker, signal)?;
        let items = |words: Vec<u32>| {
            (0..words.len() / T::WORDS)
                .map(move |index| T::read(&words[index * T::WORDS..][..T::WORDS]))
        };
        Ok((signal, parcels.into_iter().flat_map(items)))
    }
}

struct Dataflow {
    input: InputHandleVec<u64, Parcel>,
    probe: ProbeHandle<u64>,
    arrived: Rc<RefCell<Vec<Parcel>>>,
    outboxes: Vec<Vec<u32>>,
    alarm: Alarm,
}

impl Dataflow {
    fn open(worker: &mut Worker, alarm: &Alarm) -> Self {
        let (mut input, probe) = (InputHandleVec::new(), ProbeHandle::new());
        let arrived = Rc::new(RefCell::new(Vec::new()));
        let inbox = Rc::clone(&arrived);
        worker.dataflow(|scope| {
            let route = Route::new(|parcel: &Parcel| parcel.receiver as u64);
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

    /// Gives the words of each sender.
    fn swap(&mut self, worker: &mut Worker, mut signal: Signal) -> Result<(Signal, Vec<Vec<u32>>)> {
        let (round, sender) = (*self.input.time(), worker.index());
        if self.outboxes.iter().any(|words| !words.is_empty()) {
            signal = signal.max(Signal::Busy);
        }
        for (receiver, words) in self.outboxes.iter_mut().map(std::mem::take).enumerate() {
            self.input.send(Parcel {
                round,
                sender,
                receiver,
                signal,
                words,
            });
        }
        self.input.advance_to(round + 1);
        while self.probe.less_equal(&round) {
            self.alarm.check()?;
            worker.step_or_park(Some(NAP));
        }
        let mut by_sender = vec![Vec::new(); self.outboxes.len()];
        // A quicker worker may already have sent for the next round.
        for parcel in self
            .arrived
            .borrow_mut()
            .extract_if(.., |parcel| parcel.round == round)
        {
            (by_sender[parcel.sender], signal) = (parcel.words, signal.max(parcel.signal));
        }
        Ok((signal, by_sender))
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
