//! What a node expects and hears on one port, and the port's state that follows from it.

use crate::wire::{Greeting, Identity, LinkState};

/// A value for the record in use, and one for the record in the other slot.
#[derive(Clone, Copy)]
pub(crate) struct Tables<T> {
    pub(crate) current: T,
    pub(crate) spare: T,
}

pub(crate) struct Neighbour {
    /// The node and port that each record puts at the other end.
    pub(crate) planned: Tables<Option<(Identity, u16)>>,
    pub(crate) heard: Option<Greeting>,
    /// What the neighbour routes by, if it has said that it has two records.
    pub(crate) identities: Option<[Identity; 2]>,
    /// When it last gave a sign of life.
    pub(crate) heard_at: u32,
    /// When it asked for its frames to be held.
    pub(crate) paused_at: u32,
    /// `None` when a hello message is due at once.
    pub(crate) greeted_at: Option<u32>,
    pub(crate) state: LinkState,
    /// Whether the packets of each record may be sent here.
    pub(crate) takes_packets: Tables<bool>,
    /// The host has not heard of the last change.
    pub(crate) untold: bool,
    /// It has been asked to hold its frames, and has yet to confirm.
    #[cfg(feature = "update")]
    pub(crate) owes_confirmation: bool,
}

impl Neighbour {
    pub(super) const fn new() -> Self {
        Self {
            planned: Tables { current: None, spare: None },
            heard: None,
            identities: None,
            heard_at: 0,
            paused_at: 0,
            greeted_at: None,
            state: LinkState::Silent,
            takes_packets: Tables { current: false, spare: false },
            untold: false,
            #[cfg(feature = "update")]
            owes_confirmation: false,
        }
    }

    /// Takes in a hello message, or the lack of one.
    pub(crate) fn set_heard(&mut self, heard: Option<Greeting>) {
        let is_listed = |identity| self.identities.is_some_and(|both| both.contains(&identity));
        let is_same_board = heard.map(|new| new.serial) == self.heard.map(|old| old.serial);
        if !is_same_board || !heard.and_then(|heard| heard.identity).is_none_or(is_listed) {
            self.identities = None;
        }
        self.untold |= self.heard != heard;
        self.heard = heard;
        self.judge();
    }

    /// Works out the port's state anew.
    pub(crate) fn judge(&mut self) {
        let state = self.heard.as_ref().map_or(LinkState::Silent, |heard| self.state_by(heard));
        if state != self.state {
            self.state = state;
            self.greeted_at = None;
            self.untold = true;
        }
        let greeted_as = self.heard.and_then(|heard| heard.identity);
        let Tables { current, spare } = self.planned;
        self.takes_packets = Tables {
            current: state == LinkState::Up || self.shares(current, None),
            spare: self.shares(spare, greeted_as),
        };
    }

    fn state_by(&self, heard: &Greeting) -> LinkState {
        let behind = heard.identity.map(|identity| (identity, heard.port));
        match heard.state {
            _ if behind.is_none() || behind != self.planned.current => LinkState::Unexpected,
            LinkState::OneWay | LinkState::Up => LinkState::Up,
            LinkState::Silent | LinkState::Unexpected => LinkState::OneWay,
        }
    }

    /// Whether the cable works both ways, and one of the neighbour's records is the planned one.
    fn shares(&self, planned: Option<(Identity, u16)>, greeted_as: Option<Identity>) -> bool {
        let (Some((identity, port)), Some(heard)) = (planned, &self.heard) else { return false };
        let is_listed = self.identities.is_some_and(|both| both.contains(&identity));
        (is_listed || greeted_as == Some(identity))
            && heard.port == port
            && heard.state != LinkState::Silent
    }
}
