//! Opens the sockets that timely then uses, and keeps watch over them.
//!
//! Timely's own set-up trusts any connection, waits for ever for a lost peer and panics when a socket
//! breaks. So each pair of processes shakes hands on two sockets: one for timely, one for heartbeats.

mod alarm;
mod handshake;
mod hosts;
mod link;
mod meeting;
mod watch;

pub(super) use alarm::Alarm;
pub(super) use handshake::{Key, Terms};
pub(super) use hosts::Hosts;
pub(super) use meeting::meet;
pub(super) use watch::Watch;
