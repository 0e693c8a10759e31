//! Has a network describe itself: its boards, their names, and the cables that are really there.

mod commission;
mod identify;
mod names;

use hoplabel_encoder::network::{Builder, Plug};
use hoplabel_encoder::{Network, Progress};
use hoplabel_router::wire::{Abilities, Greeting, LinkState, Serial};

pub use self::commission::CommissionOptions;
pub use self::identify::IDENTIFY_TIME;
use crate::error::shown;
use crate::survey::Survey;
use crate::{Error, Host, Line};

/// What [`discover`] found. Nothing in it depends on which node the host is attached to.
pub struct Discovery {
    survey: Survey,
    /// For each board. They all differ.
    names: Vec<String>,
    /// Why boards have lost their names.
    name_warnings: Vec<String>,
}

/// One end of a cable: a board, and its port.
type Socket = (usize, u16);

/// Walks the network from the attached node. A board with a record keeps its name, and a blank one is
/// named by its serial number.
///
/// ```
/// # use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
/// # let wiring = encode(generate::network("ring", "5", 0)?, &EncodeOptions::default(), &Silent)?.table;
/// use hoplabel_nodes::{Emulator, EmulatorOptions, Host, Key, Provisioning, discover};
///
/// let (key, mut options) = (Key([7; 32]), EmulatorOptions::default());
/// options.blank = wiring.network().nodes().collect();
/// let mut emulator = Emulator::native(&Provisioning::new(&wiring).with_key(key.clone()), options)?;
/// let mut host = Host::new(emulator.line(emulator.find("0")?), std::time::Duration::from_secs(5));
///
/// let found = discover(&mut host, &Silent)?;
/// let table = encode(found.network()?, &EncodeOptions::default(), &Silent)?.table;
/// let loaded = found.commission(&mut host, &table, &key, &Default::default(), &Silent)?;
/// assert_eq!(loaded.switched, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn discover(host: &mut Host<impl Line>, progress: &dyn Progress) -> Result<Discovery, Error> {
    let survey = Survey::take(host, &[], progress)?;
    survey.require_greetings()?;
    let held = names::read(host, &survey.boards)?;
    let mut discovery = Discovery { survey, names: Vec::new(), name_warnings: Vec::new() };
    discovery.adopt(held);
    Ok(discovery)
}

impl Discovery {
    /// Each board's name and serial number, in the order of the names.
    pub fn boards(&self) -> Vec<(&str, Serial)> {
        let serials = self.survey.boards.iter().map(|board| board.serial);
        let mut boards: Vec<_> = self.names.iter().map(String::as_str).zip(serials).collect();
        boards.sort_unstable();
        boards
    }

    /// The boards, and the cables that work both ways.
    pub fn network(&self) -> Result<Network, Error> {
        let mut builder = Builder::default();
        let build = || {
            let nodes =
                self.names.iter().map(|name| builder.node(name)).collect::<Result<Vec<_>, _>>()?;
            for near in self.sockets() {
                // Each cable is added from one end: the lesser, unless the other tells nothing.
                let is_first = |&far: &Socket| near < far || self.heard_at(far).is_none();
                if let Some(far) = self.far_end(near).filter(is_first) {
                    let [a, b] = [near, far].map(|(board, port)| Plug::at(nodes[board], port));
                    builder.cable(a, b, 1)?;
                }
            }
            builder.build()
        };
        build().map_err(Error::Discovered)
    }

    /// What [`network`](Self::network) leaves out, and the names that could not be kept. Each is a
    /// sentence.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.name_warnings.clone();
        warnings.extend(self.sockets().filter_map(|near| self.fault_at(near)));
        let small = self.survey.boards.iter().zip(&self.names);
        let small = small.filter(|(board, _)| !board.abilities.has(Abilities::WIRING));
        warnings.extend(small.map(|(_, name)| {
            format!(
                "{} lacks the feature `wiring`, so what lies behind it is not found",
                shown(name)
            )
        }));
        warnings.sort();
        warnings
    }

    /// Whether every board that a neighbour exchanges hello messages with has responded.
    pub fn is_complete(&self) -> bool {
        let reports = self.survey.boards.iter().flat_map(|board| &board.ports);
        let mut heard = reports.filter_map(|report| report.heard);
        heard.all(|it| it.state == LinkState::Silent || self.survey.index_of(it.serial).is_some())
    }

    /// Every port that hears something.
    fn sockets(&self) -> impl Iterator<Item = Socket> {
        self.survey.boards.iter().enumerate().flat_map(|(index, board)| {
            board
                .ports
                .iter()
                .filter(|report| report.heard.is_some())
                .map(move |report| (index, report.port))
        })
    }

    fn heard_at(&self, (board, port): Socket) -> Option<Greeting> {
        self.survey.boards[board].ports.iter().find(|report| report.port == port)?.heard
    }

    /// The other end of the cable, if both ends hear each other.
    fn far_end(&self, near: Socket) -> Option<Socket> {
        let sender = |heard: Greeting| Some((self.survey.index_of(heard.serial)?, heard.port));
        let far = sender(self.heard_at(near)?).filter(|&far| far != near)?;
        // Such a board only replies, so it has heard.
        let only_replies = !self.survey.boards[far.0].abilities.has(Abilities::WIRING);
        (only_replies || self.heard_at(far).and_then(sender) == Some(near)).then_some(far)
    }

    fn fault_at(&self, near: Socket) -> Option<String> {
        let heard = self.heard_at(near).filter(|_| self.far_end(near).is_none())?;
        let here = format!("{} port {}", shown(&self.names[near.0]), near.1);
        let index = self.survey.index_of(heard.serial);
        let name = index.map_or_else(
            || format!("board {}", hex::encode(heard.serial.0)),
            |it| shown(&self.names[it]),
        );
        let there = format!("{name} port {}", heard.port);
        Some(match index {
            Some(board) if (board, heard.port) == near => {
                format!("{here} hears itself: its TX is wired to its RX")
            }
            None if heard.state != LinkState::Silent => {
                format!("{here} leads to {there}, which does not respond")
            }
            _ => format!(
                "{here} hears {there}, which does not hear it: the cable works one way only"
            ),
        })
    }
}

#[cfg(test)]
mod tests {
    use hoplabel_router::wire::{Fault, PortReport};

    use super::*;
    use crate::survey::Board;

    fn serial(number: u8) -> Serial {
        Serial([number; 12])
    }

    /// Each port hears a board, that board's port, and whether it is heard there.
    fn board(number: u8, ports: &[(u8, u16, bool)]) -> Board {
        let report = |(port, &(far, far_port, is_heard))| {
            let state = if is_heard { LinkState::Unexpected } else { LinkState::Silent };
            let heard = Greeting {
                serial: serial(far),
                port: far_port,
                identity: None,
                state,
                period_ms: 1000,
            };
            PortReport { port, state: LinkState::Unexpected, heard: Some(heard) }
        };
        Board {
            serial: serial(number),
            abilities: Abilities::new(5, 768, 3072),
            has_key: true,
            record: Err(Fault::Blank),
            name: String::new(),
            ports: (0..).zip(ports).map(report).collect(),
            path: Default::default(),
            planned: None,
        }
    }

    #[test]
    fn cables_that_do_not_work_both_ways_are_reported_and_left_out() {
        let boards = vec![
            board(1, &[(2, 0, true), (2, 3, false), (1, 2, true)]),
            board(2, &[(1, 0, true), (9, 4, true)]),
        ];
        let mut found = Discovery {
            survey: Survey::of(boards).unwrap(),
            names: Vec::new(),
            name_warnings: Vec::new(),
        };
        found.adopt(vec![Some("a".into()), Some("b".into())]);
        assert_eq!(found.network().unwrap().cables().len(), 1);
        let expected = [
            "a port 1 hears b port 3, which does not hear it: the cable works one way only",
            "a port 2 hears itself: its TX is wired to its RX",
            "b port 1 leads to board 090909090909090909090909 port 4, which does not respond",
        ];
        assert_eq!(
            (found.warnings(), found.is_complete()),
            (expected.map(String::from).into(), false)
        );

        found.adopt(vec![Some("twin".into()); 2]);
        assert_eq!(found.names, ["01".repeat(12), "02".repeat(12)]);
        assert_eq!(found.name_warnings.len(), 2);
    }
}
