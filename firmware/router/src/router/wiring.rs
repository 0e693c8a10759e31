//! Hello messages, from which a node learns which neighbour is on each port.
//!
//! A node sends a hello message on every port once a period, and at once when the port's state
//! changes. A port becomes silent two and a half periods after the last hello message, so one may
//! be lost. Since a hello message holds the port's state as the sender sees it, both ends detect a
//! one-way cable.

use heapless::Vec;

use super::Router;
use crate::wire::{self, Cause, Greeting, Identity, Kind, LinkState, Notice, PortReport};
use crate::{Board, Port, port};

/// What a node expects and hears on one port.
pub(crate) struct Neighbour {
    /// The node and port that the record puts at the other end.
    planned: Option<(Identity, u16)>,
    heard: Option<Greeting>,
    heard_at: u32,
    /// `None` when a hello message is due at once.
    greeted_at: Option<u32>,
    state: LinkState,
    /// The host has not heard of the last change.
    untold: bool,
}

impl Neighbour {
    pub(crate) const fn new() -> Self {
        let state = LinkState::Silent;
        Self { planned: None, heard: None, heard_at: 0, greeted_at: None, state, untold: false }
    }

    pub(crate) fn is_up(&self) -> bool {
        self.state == LinkState::Up
    }

    fn judge(&self) -> LinkState {
        let Some(heard) = &self.heard else { return LinkState::Silent };
        let behind = heard.identity.map(|identity| (identity, heard.port));
        match heard.state {
            _ if behind.is_none() || behind != self.planned => LinkState::Unexpected,
            LinkState::OneWay | LinkState::Up => LinkState::Up,
            LinkState::Silent | LinkState::Unexpected => LinkState::OneWay,
        }
    }
}

impl<B: Board> Port<B> {
    /// Handles a hello message, or the lack of one, and updates the port's state.
    fn set_heard(&mut self, heard: Option<Greeting>) {
        let neighbour = &mut self.neighbour;
        neighbour.untold |= neighbour.heard != heard;
        neighbour.heard = heard;
        let state = neighbour.judge();
        if state != neighbour.state {
            neighbour.state = state;
            neighbour.greeted_at = None;
            neighbour.untold = true;
            #[cfg(feature = "defmt")]
            if state != LinkState::OneWay {
                defmt::info!("port {=u16}: {}", self.number, state);
            }
        }
    }

    fn report(&self) -> PortReport {
        PortReport { port: self.number, state: self.neighbour.state, heard: self.neighbour.heard }
    }
}

impl<B: Board> Router<B> {
    /// Sets what each port expects from the record, and has the neighbours told who this node is.
    pub(super) fn plan_ports(&mut self) {
        let ports = self.outlets.ports.as_mut();
        for port in ports.iter_mut() {
            port.neighbour.planned = None;
        }
        if let Some(record) = self.store.record() {
            for cable in record.cables {
                if let Some(port) = port::find(ports, cable.port) {
                    let identity = Identity { node: cable.neighbour, ..record.identity };
                    port.neighbour.planned = Some((identity, cable.neighbour_port));
                }
            }
        }
        for port in ports {
            port.set_heard(port.neighbour.heard);
            port.neighbour.greeted_at = None;
        }
    }

    pub(super) fn hear(&mut self, index: usize, payload: &[u8]) -> Result<(), Cause> {
        let greeting: Greeting = wire::parse(payload).ok_or(Cause::Malformed)?;
        let now_ms = self.now_ms.unwrap_or_default();
        if let Some(port) = self.outlets.ports.as_mut().get_mut(index) {
            port.neighbour.heard_at = now_ms;
            port.set_heard(Some(greeting));
            if greeting.state == LinkState::Silent {
                // It has just started, and need not wait a period to learn who is here.
                port.neighbour.greeted_at = None;
            }
        }
        self.watch_port(index, now_ms);
        Ok(())
    }

    /// Does what is due on every port, and says whether all planned cables are up.
    pub(super) fn watch_ports(&mut self, now_ms: u32) -> bool {
        for index in 0..self.outlets.ports.as_ref().len() {
            self.watch_port(index, now_ms);
        }
        let mut ports = self.outlets.ports.as_ref().iter();
        ports.all(|port| port.is_up() || port.neighbour.planned.is_none())
    }

    fn watch_port(&mut self, index: usize, now_ms: u32) {
        let Some(port) = self.outlets.ports.as_mut().get_mut(index) else { return };
        if let Some(heard) = port.neighbour.heard
            && now_ms.wrapping_sub(port.neighbour.heard_at) >= u32::from(heard.period_ms) * 5 / 2
        {
            port.set_heard(None);
        }
        let period_ms = B::GREETING_PERIOD_MS;
        if port.neighbour.greeted_at.is_none_or(|at| now_ms.wrapping_sub(at) >= period_ms.into()) {
            let greeting = Greeting {
                serial: self.serial,
                port: port.number,
                identity: self.store.summary.ok().map(|summary| summary.held.identity),
                state: port.neighbour.state,
                period_ms,
            };
            if port.tell(Kind::Greeting, &greeting) {
                port.neighbour.greeted_at = Some(now_ms);
            }
        }
        if port.neighbour.untold
            && let Some(host) = &mut self.outlets.host
        {
            port.neighbour.untold = !host.tell(Kind::Notice, &Notice::Port(port.report()));
        }
    }

    pub(super) fn port_reports<const N: usize>(&self, skip: usize) -> Vec<PortReport, N> {
        self.outlets.ports.as_ref().iter().skip(skip).take(N).map(Port::report).collect()
    }
}
