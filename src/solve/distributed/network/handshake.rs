//! Challenge and response: each side proves that it holds the key, and says what it means to solve.
//!
//! Both send a fresh nonce. The caller then sends its greeting under a keyed BLAKE3 hash of both
//! nonces, and the listener answers in kind only if that holds, so a stranger learns nothing.

use std::fmt;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use blake3::{Hash, Hasher};

use super::Hosts;
use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"bellford";
const WELCOME: u8 = 1;
const REFUSED: u8 = 0;

/// How long a connection may stay silent before it has proved anything.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy)]
pub struct Key([u8; 32]);

impl Key {
    pub fn new(secret: Option<&[u8]>) -> Result<Self> {
        match secret.map(<[u8]>::trim_ascii) {
            Some([]) => Err(Error::invalid("the key is empty")),
            secret => Ok(Self(blake3::derive_key(
                "bellford cluster handshake",
                secret.unwrap_or_default(),
            ))),
        }
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}

/// A hash of each thing on which the processes must agree, in the order of [`Terms::NAMES`].
#[derive(Clone, Copy)]
pub struct Terms([[u8; 32]; 5]);

impl Terms {
    const NAMES: [&str; 5] = [
        "version",
        "list of hosts",
        "number of workers",
        "graph",
        "query",
    ];

    pub fn new(hosts: &Hosts, workers: usize, graph: Hash, query: Hash) -> Self {
        let texts = [
            // With the version of the messages.
            concat!(env!("CARGO_PKG_VERSION"), "/2"),
            &hosts.names.join("\n"),
            &workers.to_string(),
        ];
        let [version, hosts, workers] = texts.map(|text| blake3::hash(text.as_bytes()));
        Self([version, hosts, workers, graph, query].map(Into::into))
    }

    /// The first thing on which the two differ.
    pub(super) fn difference(&self, other: &Self) -> Option<&'static str> {
        (0..Self::NAMES.len())
            .find(|&i| self.0[i] != other.0[i])
            .map(|i| Self::NAMES[i])
    }
}

/// Who speaks, on which of a pair's two sockets, and to solve what.
#[derive(Clone, Copy)]
pub(super) struct Greeting {
    pub(super) process: u8,
    pub(super) socket: u8,
    pub(super) terms: Terms,
}

/// The caller's side. It fails with `PermissionDenied` if the keys differ.
pub(super) fn call(stream: &mut TcpStream, key: Key, own: Greeting) -> io::Result<Greeting> {
    let (mine, theirs) = swap_nonces(stream)?;
    let seal = sealer(key, mine, theirs);
    send(stream, own, seal(b"caller"))?;
    match read(stream)? {
        [WELCOME] => receive(stream, seal(b"listener")),
        _ => Err(io::ErrorKind::PermissionDenied.into()),
    }
}

/// The listener's side.
pub(super) fn answer(stream: &mut TcpStream, key: Key, own: Greeting) -> io::Result<Greeting> {
    let (mine, theirs) = swap_nonces(stream)?;
    let seal = sealer(key, theirs, mine);
    let caller = receive(stream, seal(b"caller"));
    stream.write_all(&[if caller.is_ok() { WELCOME } else { REFUSED }])?;
    let caller = caller?;
    send(stream, own, seal(b"listener"))?;
    Ok(caller)
}

fn swap_nonces(stream: &mut TcpStream) -> io::Result<([u8; 32], [u8; 32])> {
    stream.set_nonblocking(false)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    let mut mine = [0; 32];
    getrandom::fill(&mut mine).map_err(|error| io::Error::other(error.to_string()))?;
    stream.write_all(&[&MAGIC[..], &mine].concat())?;
    if read(stream)? != *MAGIC {
        return Err(io::Error::other("something else answers there"));
    }
    match read(stream)? {
        // A call to a local port that is not open yet can end up connected to itself.
        theirs if theirs == mine => Err(io::Error::other("only an echo answers there")),
        theirs => Ok((mine, theirs)),
    }
}

/// The role is hashed too, so that neither side's proof can be played back to it.
fn sealer(key: Key, caller: [u8; 32], listener: [u8; 32]) -> impl Fn(&[u8]) -> Hasher {
    move |role| {
        Hasher::new_keyed(&key.0)
            .update(&caller)
            .update(&listener)
            .update(role)
            .clone()
    }
}

fn send(stream: &mut TcpStream, greeting: Greeting, mut seal: Hasher) -> io::Result<()> {
    let bytes = [
        &[greeting.process, greeting.socket],
        greeting.terms.0.as_flattened(),
    ]
    .concat();
    stream.write_all(&[&bytes[..], seal.update(&bytes).finalize().as_bytes()].concat())
}

fn receive(stream: &mut TcpStream, mut seal: Hasher) -> io::Result<Greeting> {
    let [process, socket] = read(stream)?;
    let mut terms = Terms(Default::default());
    stream.read_exact(terms.0.as_flattened_mut())?;
    let expected = seal
        .update(&[process, socket])
        .update(terms.0.as_flattened())
        .finalize();
    // Hashes compare in constant time.
    if expected != Hash::from_bytes(read(stream)?) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    Ok(Greeting {
        process,
        socket,
        terms,
    })
}

fn read<const N: usize>(stream: &mut TcpStream) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes)?;
    Ok(bytes)
}
