//! The list of processes, and this one's listening socket.

use std::net::{SocketAddr, TcpListener, ToSocketAddrs};

use crate::graph::within_limit;
use crate::message::message;
use crate::{Error, ErrorKind, Result, Setting};

const MOST_PROCESSES: usize = 256;

#[derive(Debug)]
pub struct Hosts {
    /// As written, since a name may resolve differently on each machine.
    pub(super) names: Vec<String>,
    pub(super) addresses: Vec<SocketAddr>,
    pub(super) listener: TcpListener,
    pub own: usize,
}

impl Hosts {
    pub fn listen(list: &str, own: usize, has_key: bool) -> Result<Self> {
        let (mut names, mut addresses) = (Vec::new(), Vec::new());
        for (line, number) in list.lines().zip(1..) {
            let name = line.split('#').next().unwrap_or_default().trim();
            if !name.is_empty() {
                addresses.push(resolve(name, &addresses, has_key).map_err(|e| e.at_line(number))?);
                names.push(name.to_owned());
                within_limit("processes", names.len() as u64, MOST_PROCESSES)?;
            }
        }
        let Some(address) = addresses.get(own) else {
            let cause = format!("there is no process {own} among {} addresses", names.len());
            return Err(Error::invalid(cause)
                .advise(message!("{} them from 0", Setting::Process.to("counts"))));
        };
        let listener = TcpListener::bind(address)
            .and_then(|listener| listener.set_nonblocking(true).map(|()| listener))
            .map_err(|cause| {
                Error::new(
                    ErrorKind::Io,
                    format!("cannot listen on {}: {cause}", names[own]),
                )
            })?;
        Ok(Self {
            names,
            addresses,
            listener,
            own,
        })
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub(super) fn describe(&self, process: usize) -> String {
        format!("process {process} ({})", self.names[process])
    }
}

fn resolve(name: &str, earlier: &[SocketAddr], has_key: bool) -> Result<SocketAddr> {
    let refuse = |why: &str| Error::invalid(format!("{name:?} {why}"));
    let found = name
        .to_socket_addrs()
        .map_err(|cause| refuse(&format!("is not a host:port ({cause})")))?;
    // The least, so that all processes choose alike.
    let address = found.min().ok_or_else(|| refuse("has no address"))?;
    if address.ip().is_unspecified() {
        Err(refuse("means every interface")
            .with_hint("list the address that the others connect to"))
    } else if earlier.contains(&address) {
        Err(refuse("is listed twice"))
    } else if !has_key && !address.ip().is_loopback() {
        Err(
            refuse("is not a loopback address, so a key is required").advise(message!(
                "give every process the same secret file with {}",
                Setting::Key
            )),
        )
    } else {
        Ok(address)
    }
}
