//! The order of each type's fields, for the node's [codec](super::codec).

use super::codec::{Put, Reader, Take, Writer, choices, fields};
use super::*;

choices!(Cause, Fault, Kind, LinkState, ResetCause);

fields!(Put for Serial { 0 });
fields!(Take for Serial { 0 });
fields!(Put for TableId { 0 });
fields!(Take for TableId { 0 });
fields!(Put for Identity { table, node });
fields!(Take for Identity { table, node });
fields!(Put for Waypoint<'_> { address, port });
fields!(Take for Waypoint<'a> { address, port });
fields!(Put for Detour<'_> { distance, waypoint });
fields!(Take for Detour<'a> { distance, waypoint });
fields!(Take for Cable<'a> { port, neighbour, neighbour_port, repair });
fields!(Put for Greeting { serial, port, identity, state, period_ms });
fields!(Take for Greeting { serial, port, identity, state, period_ms });
fields!(Put for PortReport { port, state, heard });
fields!(Put for Probes { test, count });
fields!(Take for Probes { test, count });
fields!(Put for LinkErrors { errors, overruns });
fields!(Put for PortHealth { port, link, damaged, sent, heard, missed });
fields!(Put for Abilities { ports, frame_bytes, record_bytes, schemes, features });
fields!(Put for &Held { identity, generation, checksum });
fields!(Put for Revision { generation, checksum });
fields!(Take for Order<'a> { generation, checksum, step });

impl Take<'_> for Kind {
    fn take(from: &mut Reader<'_>) -> Self {
        use Kind::*;
        from.choice(&[
            Data, Echo, EchoReply, Trace, TraceReply, Greeting, Question, Answer, Notice,
            Broadcast, Confirmed, Receipt,
        ])
    }
}

impl Take<'_> for LinkState {
    fn take(from: &mut Reader<'_>) -> Self {
        from.choice(&[Self::Silent, Self::Unexpected, Self::OneWay, Self::Up])
    }
}

impl Put for Notice {
    fn put(&self, out: &mut Writer<'_>) {
        match self {
            Self::Started => out.put(&0_u8),
            Self::Port(report) => out.put(&1_u8).put(report),
            Self::Pause(serial) => out.put(&2_u8).put(serial),
            Self::Holding => out.put(&3_u8),
            Self::Resume => out.put(&4_u8),
            Self::Identities([current, spare]) => out.put(&5_u8).put(current).put(spare),
            Self::Probe(sent) => out.put(&6_u8).put(sent),
        };
    }
}

/// Only those that a neighbour sends.
impl Take<'_> for Notice {
    fn take(from: &mut Reader<'_>) -> Self {
        match u32::take(from) {
            2 => Self::Pause(from.take()),
            3 => Self::Holding,
            4 => Self::Resume,
            5 => Self::Identities([from.take(), from.take()]),
            6 => Self::Probe(from.take()),
            _ => from.fail(Self::Started),
        }
    }
}

/// Only those that a node with this build's features is asked.
impl<'a> Take<'a> for Question<'a> {
    fn take(from: &mut Reader<'a>) -> Self {
        match u32::take(from) {
            0 => Self::Status,
            1 => Self::Counters,
            2 => Self::Ports { skip: from.take() },
            3 => Self::Peer { index: from.take() },
            4 => Self::Update { order: from.take(), signature: from.take() },
            5 if cfg!(feature = "wiring") => Self::Health { skip: from.take(), test: from.take() },
            6 if cfg!(feature = "update") => Self::LiveUpdate {
                order: from.take(),
                signature: from.take(),
                erase_in_ms: from.take(),
            },
            7 if cfg!(feature = "wiring") => Self::LaterCounters,
            8 if cfg!(feature = "wiring") => Self::Name { skip: from.take() },
            9 if cfg!(feature = "wiring") => Self::Identify,
            10 if cfg!(feature = "listen") => Self::Listen { for_ms: from.take() },
            _ => from.fail(Self::Status),
        }
    }
}

impl<'a> Take<'a> for Step<'a> {
    fn take(from: &mut Reader<'a>) -> Self {
        match u32::take(from) {
            0 => Self::Begin { length: from.take() },
            1 => Self::Part { offset: from.take(), bytes: from.take() },
            2 => Self::Switch,
            _ => from.fail(Self::Switch),
        }
    }
}

impl Put for Refusal {
    fn put(&self, out: &mut Writer<'_>) {
        match self {
            Self::Unsupported => out.put(&0_u8),
            Self::NoKey => out.put(&1_u8),
            Self::Signature => out.put(&2_u8),
            Self::Stale => out.put(&3_u8),
            Self::Sequence => out.put(&4_u8),
            Self::Flash => out.put(&5_u8),
            Self::Unusable(fault) => out.put(&6_u8).put(fault),
        };
    }
}

#[cfg(test)]
mod tests {
    use core::fmt::Debug;

    use serde::{Deserialize, Serialize};

    use super::*;

    /// Bytes among which zeros, small numbers and long varints are all common.
    fn noise() -> impl Iterator<Item = Vec<u8>> {
        let mut rng = fastrand::Rng::with_seed(1);
        (0..100_000).map(move |_| {
            let most = [1, 1, 3, 3, 0x0F, 0xFF];
            (0..rng.usize(..40))
                .map(|_| {
                    let most = most[rng.usize(..6)];
                    rng.u8(..=most)
                })
                .collect()
        })
    }

    /// Says whether the bytes start with a value.
    fn agrees<'a, T>(bytes: &'a [u8]) -> bool
    where
        T: Take<'a> + Put + Deserialize<'a> + Serialize + PartialEq + Debug,
    {
        let mut from = Reader::new(bytes);
        let value: T = from.take();
        let expected = postcard::take_from_bytes::<T>(bytes).ok();
        assert_eq!(from.rest().map(|rest| (value, rest)), expected, "{bytes:x?}");
        let Some((value, _)) = expected else { return false };
        let mut buffer = [0; 64];
        let length = Writer::new(&mut buffer).put(&value).length();
        assert_eq!(buffer[..length], *postcard::to_slice(&value, &mut [0; 64]).unwrap());
        true
    }

    #[test]
    fn a_node_reads_and_writes_what_postcard_does() {
        let mut sound = [0; 6];
        for bytes in noise() {
            let outcomes = [
                agrees::<u32>(&bytes),
                agrees::<u16>(&bytes),
                agrees::<Kind>(&bytes),
                agrees::<Option<Detour<'_>>>(&bytes),
                agrees::<Greeting>(&bytes),
                agrees::<Probes>(&bytes),
            ];
            sound.iter_mut().zip(outcomes).for_each(|(count, is)| *count += usize::from(is));
        }
        assert!(sound.iter().all(|count| (1000..100_000).contains(count)), "{sound:?}");
        for last in 0..=u8::MAX {
            assert_eq!(agrees::<u32>(&[0xFF, 0xFF, 0xFF, 0xFF, last]), last < 0x10);
        }
    }
}
