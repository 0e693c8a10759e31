//! Waiting until the nodes know how they are cabled.

use std::time::Duration;

use hoplabel_encoder::NodeId;
use hoplabel_encoder::network::End;
use hoplabel_router::wire::{LinkState, PortReport};

use super::machines::{Pace, serial_of};
use super::{Emulator, Power};
use crate::Error;
use crate::error::shown;

/// How long noisy cables are waited for. They may never all be up at once.
const NOISE_PATIENCE: Duration = Duration::from_secs(10);

impl Emulator<'_> {
    /// Waits until every node knows what is behind each of its ports, and says how long that took.
    /// Noisy cables are waited for no longer than ten seconds.
    pub fn settle(&mut self) -> Result<Duration, Error> {
        let begun = self.elapsed();
        let patience = NOISE_PATIENCE.min(self.timeout / 2);
        let is_settled =
            |this: &Self, node| this.is_settled(node, this.elapsed() - begun >= patience);
        while let Some(node) = self.panel.nodes().find(|&node| !is_settled(self, node)) {
            while !is_settled(self, node) {
                if self.elapsed() - begun > self.timeout {
                    return Err(self.too_slow(node));
                }
                self.step(Pace::FREE)?;
                self.replies.clear();
            }
        }
        Ok(self.elapsed() - begun)
    }

    fn is_settled(&self, node: NodeId, excuse_noisy: bool) -> bool {
        let watch = &self.watches[node];
        if watch.state != Power::Running || !self.machines.sends_greetings(node) {
            return watch.state != Power::Starting;
        }
        let live_end = |port| {
            let far = self.panel.other_end(End { node, port });
            far.filter(|far| self.watches[far.node].state != Power::Off)
        };
        let cabled = self.panel.cables_of(node).map(|(near, _)| near.port);
        cabled.chain(watch.ports.keys().copied()).all(|port| {
            let report = watch.ports.get(&port);
            match live_end(port) {
                None => report.is_none_or(|report| report.heard.is_none()),
                Some(far) => {
                    report.is_some_and(|report| is_in_touch(report, far))
                        || (excuse_noisy && self.panel.noise(node, far.node).is_audible())
                }
            }
        })
    }

    fn too_slow(&self, node: NodeId) -> Error {
        let is_running = self.watches[node].state == Power::Running;
        let what = if is_running { "noticed its cables" } else { "started" };
        let (name, seconds) = (shown(self.panel.name(node)), self.timeout.as_secs_f64());
        Error::Network(format!("{name} has not {what} within the time-out of {seconds} s"))
    }
}

/// Whether a port hears `far`, and is heard there.
fn is_in_touch(report: &PortReport, far: End) -> bool {
    report.state != LinkState::OneWay
        && report.heard.is_some_and(|heard| {
            (heard.serial, heard.port) == (serial_of(far.node), far.port)
                && heard.state != LinkState::Silent
        })
}
