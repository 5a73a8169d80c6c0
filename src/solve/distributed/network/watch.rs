//! Heartbeats between processes, by which a lost one is noticed.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::alarm::{Alarm, lost};
use super::link::Link;
use super::meeting::Peer;
use crate::message::message;
use crate::{Error, ErrorKind, Result, Setting};

const PULSE: Duration = Duration::from_millis(50);

const ALIVE: u8 = 0;
const DONE: u8 = 1;
/// Followed by the reason, so that all name the process at fault and not the first to give up.
const FAILED: u8 = 2;
const LONGEST_REASON: u64 = 1024;

/// A thread for each peer, which runs however busy the workers are.
pub struct Watch {
    alarm: Alarm,
    done: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Watch {
    /// Also gives the sockets for timely.
    pub fn start(
        peers: Vec<Option<Peer>>,
        timeout: Duration,
    ) -> io::Result<(Self, Vec<Option<Link>>)> {
        let mut watch = Self {
            alarm: Alarm::default(),
            done: Arc::default(),
            threads: Vec::new(),
        };
        let mut start = |mut peer: Peer| -> io::Result<Link> {
            peer.control.set_read_timeout(Some(PULSE))?;
            peer.data.set_read_timeout(None)?;
            let link = Link::new(
                peer.data.try_clone()?,
                peer.name.clone(),
                watch.alarm.clone(),
            );
            let (alarm, done) = (watch.alarm.clone(), Arc::clone(&watch.done));
            watch.threads.push(thread::Builder::new().spawn(move || {
                if let Err(error) = keep_watch(&mut peer, &alarm, &done, timeout) {
                    alarm.raise(error.clone());
                    drop(
                        peer.control
                            .write_all(&[&[FAILED], error.to_string().as_bytes()].concat()),
                    );
                    // This frees timely's threads from any read or write that they are stuck in.
                    drop(peer.data.shutdown(Shutdown::Both));
                }
            })?);
            Ok(link)
        };
        let links = peers
            .into_iter()
            .map(|peer| peer.map(&mut start).transpose());
        let links = links.collect::<io::Result<_>>()?;
        Ok((watch, links))
    }

    pub fn alarm(&self) -> &Alarm {
        &self.alarm
    }

    /// Tells the peers how this process ended, and waits to hear the same of them.
    pub fn finish<T>(self, ended: Result<T>) -> Result<T> {
        match &ended {
            Ok(_) => self.done.store(true, Ordering::Relaxed),
            Err(error) => self.alarm.raise(error.clone()),
        }
        for thread in self.threads {
            thread.join().expect("watchers do not panic");
        }
        self.alarm.check().and(ended)
    }
}

/// Returns once both sides have said that they are done.
fn keep_watch(peer: &mut Peer, alarm: &Alarm, done: &AtomicBool, timeout: Duration) -> Result<()> {
    let (mut said_done, mut heard_done) = (false, false);
    let (mut last_said, mut last_heard) = (Instant::now(), Instant::now());
    loop {
        alarm.check()?;
        if !said_done && last_said.elapsed() >= PULSE {
            (said_done, last_said) = (done.load(Ordering::Relaxed), Instant::now());
            // A write that fails shows at the next read, after any reason that the peer gave.
            drop(
                peer.control
                    .write_all(&[if said_done { DONE } else { ALIVE }]),
            );
        }
        if said_done && heard_done {
            return Ok(());
        }
        match listen(peer)? {
            Some(word) => (heard_done, last_heard) = (word == DONE, Instant::now()),
            None if !heard_done && last_heard.elapsed() > timeout => {
                let cause = format!("{} has not answered for {timeout:?}", peer.name);
                return Err(Error::new(ErrorKind::Io, cause)
                    .advise(message!("{} sets how long to wait", Setting::Timeout)));
            }
            None => {}
        }
    }
}

/// `None` after a pulse of silence.
fn listen(peer: &mut Peer) -> Result<Option<u8>> {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    let mut word = [0];
    match peer.control.read(&mut word) {
        Ok(1) if word == [FAILED] => {
            let mut reason = Vec::new();
            drop(
                (&peer.control)
                    .take(LONGEST_REASON)
                    .read_to_end(&mut reason),
            );
            Err(Error::new(ErrorKind::Io, String::from_utf8_lossy(&reason)))
        }
        Ok(1) => Ok(Some(word[0])),
        Err(error) if matches!(error.kind(), Interrupted | TimedOut | WouldBlock) => Ok(None),
        _ => Err(lost(&peer.name)),
    }
}
