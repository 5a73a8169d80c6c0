//! A socket that never fails, as far as timely can tell.
//!
//! Timely panics on a broken socket or half a message. A link passes on whole messages only, and
//! turns a break into timely's own goodbye and an [`Alarm`].

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::networking::MessageHeader;

use super::alarm::{Alarm, lost};

/// A peer that gives up says why on its other socket. That gets this long to arrive first.
const GRACE: Duration = Duration::from_millis(300);

const GOODBYE: MessageHeader = MessageHeader {
    channel: 0,
    source: 0,
    target_lower: 0,
    target_upper: 0,
    length: 0,
    seqno: 0,
};

pub struct Link {
    socket: TcpStream,
    peer: String,
    alarm: Alarm,
    received: Vec<u8>,
    /// How many of the bytes received make up whole messages.
    whole: usize,
    ended: bool,
}

impl Link {
    pub(super) fn new(socket: TcpStream, peer: String, alarm: Alarm) -> Self {
        Self {
            socket,
            peer,
            alarm,
            received: Vec::new(),
            whole: 0,
            ended: false,
        }
    }

    fn receive(&mut self) -> io::Result<()> {
        let mut chunk = [0; 1 << 16];
        match self.socket.read(&mut chunk) {
            Ok(count @ 1..) => self.received.extend_from_slice(&chunk[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => {
                std::thread::sleep(GRACE);
                self.alarm.raise(lost(&self.peer));
                self.received.clear();
                GOODBYE.write_to(&mut self.received)?;
            }
        }
        while !self.ended
            && let Some(header) = MessageHeader::try_read(&self.received[self.whole..])
        {
            self.whole += header.required_bytes();
            self.ended = header.length == 0;
        }
        Ok(())
    }
}

impl Read for Link {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.whole == 0 && !self.ended {
            self.receive()?;
        }
        let count = (&self.received[..self.whole]).read(out)?;
        self.received.drain(..count);
        self.whole -= count;
        Ok(count)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // The reading side reports the break.
        drop(self.socket.write_all(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(
            self.socket.try_clone()?,
            self.peer.clone(),
            self.alarm.clone(),
        ))
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.socket.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        drop(self.socket.shutdown(how));
        Ok(())
    }
}
