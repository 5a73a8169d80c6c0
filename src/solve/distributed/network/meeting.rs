//! Connects every pair of processes: each calls the earlier ones and answers the later ones.

use std::io;
use std::net::{SocketAddr, TcpStream};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use super::handshake::{self, Greeting};
use super::{Hosts, Key, Terms};
use crate::message::message;
use crate::{Error, ErrorKind, Result, Setting};

const RETRY: Duration = Duration::from_millis(20);
const CONNECT: Duration = Duration::from_secs(2);

/// Another process, met and agreed with.
pub struct Peer {
    pub(super) name: String,
    pub(super) data: TcpStream,
    pub(super) control: TcpStream,
}

/// How a handshake ended. Each has a thread of its own, so that a silent stranger delays nobody.
enum Event {
    Met(Greeting, TcpStream),
    RefusedBy(usize),
    WrongKey,
}

/// One entry for each process, `None` for this one.
pub fn meet(hosts: Hosts, key: Key, terms: Terms, timeout: Duration) -> Result<Vec<Option<Peer>>> {
    let (events, inbox) = mpsc::channel();
    let own = Greeting {
        process: hosts.own as u8,
        socket: 0,
        terms,
    };
    let under_way = Arc::new(());
    for (process, socket) in (0..hosts.own).flat_map(|process| [(process, 0), (process, 1)]) {
        let (address, own) = (hosts.addresses[process], Greeting { socket, ..own });
        let (events, under_way) = (events.clone(), Arc::downgrade(&under_way));
        thread::spawn(move || {
            events
                .send(keep_calling(process, address, key, own, &under_way)?)
                .ok()
        });
    }

    let mut roll = Roll::new(&hosts, terms);
    let start = Instant::now();
    while roll.absent().next().is_some() && start.elapsed() < timeout {
        if let Ok((stream, _)) = hosts.listener.accept() {
            answer(stream, key, own, events.clone());
        } else if let Ok(event) = inbox.recv_timeout(RETRY / 4) {
            roll.note(event)?;
        }
        inbox.try_iter().try_for_each(|event| roll.note(event))?;
    }
    roll.close(timeout)
}

fn keep_calling(
    process: usize,
    address: SocketAddr,
    key: Key,
    own: Greeting,
    under_way: &Weak<()>,
) -> Option<Event> {
    while under_way.strong_count() > 0 {
        let met = TcpStream::connect_timeout(&address, CONNECT)
            .and_then(|mut stream| Ok((handshake::call(&mut stream, key, own)?, stream)));
        match met {
            Ok((theirs, stream)) => {
                return Some(Event::Met(
                    Greeting {
                        process: process as u8,
                        terms: theirs.terms,
                        ..own
                    },
                    stream,
                ));
            }
            Err(error) if is_wrong_key(&error) => return Some(Event::RefusedBy(process)),
            Err(_) => thread::sleep(RETRY),
        }
    }
    None
}

fn answer(mut stream: TcpStream, key: Key, own: Greeting, events: Sender<Event>) {
    // With no thread to be had the connection is dropped, and a true peer calls again.
    drop(
        thread::Builder::new().spawn(move || match handshake::answer(&mut stream, key, own) {
            Ok(caller) if caller.process > own.process => {
                drop(events.send(Event::Met(caller, stream)))
            }
            Err(error) if is_wrong_key(&error) => drop(events.send(Event::WrongKey)),
            _ => {}
        }),
    );
}

fn is_wrong_key(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::PermissionDenied && error.raw_os_error().is_none()
}

/// Who has come so far.
struct Roll<'h> {
    hosts: &'h Hosts,
    terms: Terms,
    sockets: Vec<[Option<TcpStream>; 2]>,
    /// A disagreement is reported only once all have met, so that every process detects it too.
    disagreement: Option<Error>,
    saw_wrong_key: bool,
}

impl<'h> Roll<'h> {
    fn new(hosts: &'h Hosts, terms: Terms) -> Self {
        let sockets = hosts.names.iter().map(|_| [None, None]).collect();
        Self {
            hosts,
            terms,
            sockets,
            disagreement: None,
            saw_wrong_key: false,
        }
    }

    fn absent(&self) -> impl Iterator<Item = usize> {
        let others = (0..self.hosts.count()).filter(|&process| process != self.hosts.own);
        others.filter(|&process| self.sockets[process].iter().any(Option::is_none))
    }

    fn note(&mut self, event: Event) -> Result<()> {
        match event {
            Event::WrongKey => self.saw_wrong_key = true,
            Event::RefusedBy(process) => return Err(self.differs(process, "key")),
            Event::Met(
                Greeting {
                    process,
                    socket,
                    terms,
                },
                stream,
            ) => {
                let process = usize::from(process);
                let Some(pair) = self.sockets.get_mut(process) else {
                    return Ok(());
                };
                pair[usize::from(socket != 0)] = Some(stream);
                if let Some(what) = self.terms.difference(&terms) {
                    self.disagreement = Some(self.differs(process, what));
                }
            }
        }
        Ok(())
    }

    fn differs(&self, process: usize, what: &str) -> Error {
        Error::invalid(format!(
            "{} has a different {what}",
            self.hosts.describe(process)
        ))
    }

    fn close(self, timeout: Duration) -> Result<Vec<Option<Peer>>> {
        let absent: Vec<_> = self
            .absent()
            .map(|process| self.hosts.describe(process))
            .collect();
        if let Some(error) = self.disagreement {
            return Err(error);
        }
        if !absent.is_empty() {
            let cause = format!(
                "{} did not connect within {timeout:?}",
                absent.join(" and ")
            );
            return Err(
                Error::new(ErrorKind::Io, cause).advise(if self.saw_wrong_key {
                    message!(
                        "a caller was turned away for having a different {}",
                        Setting::Key
                    )
                } else {
                    message!(
                        "start every process, or wait longer with {}",
                        Setting::Timeout
                    )
                }),
            );
        }
        let peer = |(process, [data, control]): (usize, [Option<TcpStream>; 2])| {
            Some(Peer {
                name: self.hosts.describe(process),
                data: data?,
                control: control?,
            })
        };
        Ok(self.sockets.into_iter().enumerate().map(peer).collect())
    }
}
