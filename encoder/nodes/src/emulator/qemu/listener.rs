//! What a node without a host port would tell its host, made up from what it sends on its cables.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use hoplabel_encoder::network::End;
use hoplabel_router::wire::{Frame, Greeting, Kind, LinkState, Notice, PortReport};

use crate::emulator::machines::serial_of;
use crate::host::{Deframer, framed};
use crate::record::encoded;

const PROMPT_PERIOD: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Listener {
    has_started: bool,
    prompted_at: Option<Instant>,
    ports: BTreeMap<u16, (Deframer, Option<PortReport>)>,
}

impl Listener {
    /// Now and then until the node has started, a hello message for it to reply to. Without the
    /// feature `wiring`, it never speaks first.
    pub fn prompt(&mut self) -> Option<Vec<u8>> {
        if self.has_started || self.prompted_at.is_some_and(|at| at.elapsed() < PROMPT_PERIOD) {
            return None;
        }
        self.prompted_at = Some(Instant::now());
        Some(framed(&Frame::local(Kind::Greeting, &[])))
    }

    /// Takes bytes that the node has sent on a port whose cable leads to `far`, and gives those of
    /// the notices that follow from them.
    pub fn overhear(&mut self, port: u16, far: Option<End>, bytes: &[u8]) -> Vec<u8> {
        let mut notices = Vec::new();
        if !std::mem::replace(&mut self.has_started, true) {
            notices.push(Notice::Started);
        }
        let (deframer, last_report) = self.ports.entry(port).or_default();
        deframer.feed(bytes, |frame| {
            let Ok(hello) = postcard::from_bytes::<Greeting>(frame.payload) else { return };
            let heard = far.filter(|_| hello.state != LinkState::Silent).map(|far| Greeting {
                serial: serial_of(far.node),
                port: far.port,
                ..hello
            });
            let report = PortReport { port, state: hello.state, heard };
            if frame.kind == Kind::Greeting && last_report.replace(report) != Some(report) {
                notices.push(Notice::Port(report));
            }
        });
        notices
            .iter()
            .flat_map(|notice| framed(&Frame::local(Kind::Notice, &encoded(notice))))
            .collect()
    }
}
