//! Hello messages, from which a node learns which neighbour is on each port.
//!
//! A node sends a hello message on every port once a period, and at once when the port's state
//! changes. A port becomes silent two and a half periods after the last hello message, so one may
//! be lost. Since a hello message holds the port's state as the sender sees it, both ends detect a
//! one-way cable.

use heapless::Vec;

use super::Router;
use crate::store::Store;
use crate::wire::codec::Reader;
use crate::wire::{self, Cause, Frame, Greeting, Identity, LinkState, Notice, PortReport};
use crate::{Board, Port, port};

impl<B: Board> Port<B> {
    /// Handles a hello message, or the lack of one, and updates the port's state.
    fn set_heard(&mut self, heard: Option<Greeting>) {
        #[cfg(feature = "defmt")]
        let before = self.neighbour.state;
        self.neighbour.set_heard(heard);
        #[cfg(feature = "defmt")]
        if self.neighbour.state != before && self.neighbour.state != LinkState::OneWay {
            defmt::info!("port {=u16}: {}", self.number, self.neighbour.state);
        }
    }

    fn report(&self) -> PortReport {
        PortReport { port: self.number, state: self.neighbour.state, heard: self.neighbour.heard }
    }
}

/// Sets what each port expects by the record that `store` is on.
fn plan<B: Board>(store: &Store<B>, ports: &mut [Port<B>]) {
    let Some(record) = store.record() else { return };
    for cable in record.cables().flatten() {
        if let Some(port) = port::find(ports, cable.port) {
            let planned = &mut port.neighbour.planned;
            let end = if store.is_on_spare { &mut planned.spare } else { &mut planned.current };
            let identity = Identity { node: cable.neighbour, ..record.identity };
            *end = Some((identity, cable.neighbour_port));
        }
    }
}

/// Sets what each port expects from the records, and has the neighbours told who this node is.
pub(super) fn plan_ports<B: Board>(store: &mut Store<B>, ports: &mut [Port<B>]) {
    for port in ports.iter_mut() {
        port.neighbour.planned.current = None;
        port.neighbour.planned.spare = None;
    }
    plan(store, ports);
    #[cfg(feature = "update")]
    if store.spare.is_some() {
        store.on_spare(|store| plan(store, ports));
    }
    for port in ports {
        port.set_heard(port.neighbour.heard);
        port.neighbour.greeted_at = None;
    }
}

impl<B: Board> Router<B> {
    #[cfg_attr(feature = "compact", inline(never))]
    pub(super) fn hear(&mut self, index: usize, frame: &Frame<'_>) -> Result<(), Cause> {
        let greeting: Greeting = wire::parse(frame.payload).ok_or(Cause::Malformed)?;
        let now_ms = self.outlets.polled_at.unwrap_or_default();
        if let Some(port) = self.outlets.ports.as_mut().get_mut(index) {
            port.neighbour.heard_at = now_ms;
            // An older firmware does not say.
            port.queue.far_frame_bytes =
                if frame.hop_limit == 0 { usize::MAX } else { wire::as_usize(frame.hop_limit) };
            port.set_heard(Some(greeting));
            if greeting.state == LinkState::Silent {
                // It has just started, and need not wait a period to learn who is here.
                port.neighbour.greeted_at = None;
            }
        }
        self.watch_port(index, now_ms);
        Ok(())
    }

    /// Handles a neighbour's notice.
    #[cfg_attr(feature = "compact", inline(never))]
    pub(super) fn note(&mut self, index: usize, payload: &[u8]) -> Result<(), Cause> {
        let mut payload = Reader::new(payload);
        let notice = payload.take();
        if payload.rest().is_none() {
            // A later firmware may have notices that this one lacks.
            return Ok(());
        }
        let heard = self.outlets.ports.as_ref().get(index).and_then(|port| port.neighbour.heard);
        let is_pause = heard.is_some_and(|heard| notice == Notice::Pause(heard.serial));
        let now_ms = self.outlets.polled_at.unwrap_or_default();
        #[cfg(feature = "update")]
        let listens = {
            if is_pause {
                self.announce_erase(now_ms);
            }
            !matches!(self.erase, super::transfer::Erase::Announced { .. })
        };
        #[cfg(not(feature = "update"))]
        let listens = true;

        let port = self.outlets.ports.as_mut().get_mut(index).ok_or(Cause::LinkDown)?;
        match notice {
            Notice::Pause(_) if is_pause => port.begin_hold(now_ms),
            #[cfg(feature = "update")]
            Notice::Holding => port.neighbour.owes_confirmation = false,
            Notice::Resume => port.end_hold(listens, now_ms),
            Notice::Identities(both) => {
                port.neighbour.identities = Some(both);
                port.neighbour.judge();
            }
            Notice::Probe(sent) => port.hear_probe(sent),
            _ => {}
        }
        Ok(())
    }

    /// Does what is due on every port, and says whether all planned cables are up.
    pub(super) fn watch_ports(&mut self, now_ms: u32) -> bool {
        for index in 0..self.outlets.ports.as_ref().len() {
            self.watch_port(index, now_ms);
        }
        let mut ports = self.outlets.ports.as_ref().iter();
        ports.all(|Port { neighbour, .. }| {
            neighbour.state == LinkState::Up || neighbour.planned.current.is_none()
        })
    }

    fn watch_port(&mut self, index: usize, now_ms: u32) {
        let Some(port) = self.outlets.ports.as_mut().get_mut(index) else { return };
        if port.keeps_holding(now_ms) {
            return;
        }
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
                identity: self.store.summary().ok().map(|summary| summary.held.identity),
                state: port.neighbour.state,
                period_ms,
            };
            if port.greet(&greeting) {
                port.neighbour.greeted_at = Some(now_ms);
                #[cfg(feature = "update")]
                if let Some(spare) = self.store.spare.map(|spare| spare.held.identity) {
                    let both = [greeting.identity.unwrap_or(spare), spare];
                    port.tell(&Notice::Identities(both));
                }
            }
        }
        if port.neighbour.untold
            && let Some(host) = &mut self.outlets.host
        {
            port.neighbour.untold = !host.tell(&Notice::Port(port.report()));
        }
    }

    #[inline(never)] // Keeps its values off the stack of an update.
    pub(super) fn port_reports<const N: usize>(&self, skip: usize) -> Vec<PortReport, N> {
        self.outlets.ports.as_ref().iter().skip(skip).take(N).map(Port::report).collect()
    }
}
