//! An [`Answer`](crate::wire::Answer) as a node writes it: cut to the room in its frame.

#[cfg(feature = "wiring")]
use heapless::Vec;

use crate::Board;
use crate::store::Store;
use crate::wire::codec::{Put, Writer};
use crate::wire::{Counters, Refusal, Serial, Status};
#[cfg(feature = "wiring")]
use crate::wire::{Health, PortReport};

pub(super) struct Response<'a, B: Board> {
    /// That of the request.
    pub(super) id: u32,
    /// The most bytes that it may take.
    pub(super) room: usize,
    pub(super) store: &'a Store<B>,
    pub(super) counters: &'a Counters,
    pub(super) serial: &'a Serial,
    pub(super) body: Body,
}

pub(super) enum Body {
    Status {
        ports: usize,
        has_key: bool,
    },
    Counters,
    #[cfg(feature = "wiring")]
    Ports(Vec<PortReport, 5>),
    #[cfg(not(feature = "wiring"))]
    NoPorts,
    /// The peer at this index.
    Peer(usize),
    #[cfg(feature = "update")]
    Update(Result<(), Refusal>),
    #[cfg(not(feature = "update"))]
    NoUpdates,
    #[cfg(feature = "wiring")]
    Health(Health),
    #[cfg(feature = "wiring")]
    LaterCounters,
    /// The name from this byte on.
    #[cfg(feature = "wiring")]
    Name(usize),
    #[cfg(feature = "wiring")]
    Identify {
        has_light: bool,
    },
    #[cfg(feature = "listen")]
    Listen,
}

impl Body {
    pub(super) fn is_refusal(&self) -> bool {
        #[cfg(feature = "update")]
        return matches!(self, Self::Update(Err(_)));
        #[cfg(not(feature = "update"))]
        return matches!(self, Self::NoUpdates);
    }
}

impl<B: Board> Put for Response<'_, B> {
    fn put(&self, out: &mut Writer<'_>) {
        #[cfg(feature = "wiring")]
        let end = out.length().saturating_add(self.room);
        out.put(&self.id);
        let record = &self.store.record();
        match &self.body {
            Body::Status { ports, has_key } => {
                out.put(&0_u8).put(self.serial).put(&self.store.abilities(*ports)).put(has_key);
                out.put(&self.store.summary().map(|summary| &summary.held));
                let name = record.as_ref().map_or(&[][..], |record| record.name);
                out.put(&cut(name, Status::name_room(self.room)));
            }
            Body::Counters => self.counters.put(out.put(&1_u8)),
            #[cfg(feature = "wiring")]
            Body::Ports(reports) => out.put(&2_u8).list_within(end, reports),
            #[cfg(not(feature = "wiring"))]
            Body::NoPorts => out.raw(&[2, 0]),
            Body::Peer(index) => {
                let peer = record.as_ref().and_then(|record| record.peer(*index));
                out.put(&3_u8).put(&peer.is_some());
                if let Some(peer) = &peer {
                    out.put(&peer.role).put(&peer.node);
                }
            }
            #[cfg(feature = "update")]
            Body::Update(outcome) => outcome.put(out.put(&4_u8)),
            #[cfg(not(feature = "update"))]
            Body::NoUpdates => Err::<(), _>(Refusal::Unsupported).put(out.put(&4_u8)),
            #[cfg(feature = "wiring")]
            Body::Health(health) => {
                out.put(&5_u8).put(&health.reset).put(&health.generation_floor);
                out.put(&health.staging).put(&health.host).list_within(end, &health.ports);
            }
            #[cfg(feature = "wiring")]
            Body::LaterCounters => out.put(&6_u8).list_within(end, &self.counters.dropped_later),
            #[cfg(feature = "wiring")]
            Body::Name(skip) => {
                let rest = record.as_ref().and_then(|record| record.name.get(*skip..));
                out.put(&7_u8).put(&cut(rest.unwrap_or_default(), Status::name_room(self.room)));
            }
            #[cfg(feature = "wiring")]
            Body::Identify { has_light } => has_light.put(out.put(&8_u8)),
            #[cfg(feature = "listen")]
            Body::Listen => 9_u8.put(out),
        }
    }
}

/// At most `most` bytes of UTF-8, without splitting a character.
fn cut(text: &[u8], mut most: usize) -> &[u8] {
    while most > 0 && text.get(most).is_some_and(|byte| byte & 0xC0 == 0x80) {
        most -= 1;
    }
    text.get(..most).unwrap_or(text)
}
