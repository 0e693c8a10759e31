//! Faults that the wiring does not show: resets, and cables that lose frames.

use hoplabel_encoder::network::End;
use hoplabel_router::ResetCause;
use hoplabel_router::wire::{PortHealth, Probes};

use super::{Comparison, Difference, DifferenceKind, about_node};
use crate::health::Report;

/// One lost frame may be chance.
const LOSSY_FRAMES: u8 = 2;

/// The test frames of one direction of a cable.
struct Tally {
    sent: u8,
    lost: u8,
}

impl Tally {
    fn new(from: &PortHealth, to: &PortHealth, test: u16) -> Self {
        let is_all_sent = from.sent == Probes { test, count: Probes::BURST };
        match to.heard {
            // Gaps in their numbers tell lost frames from those that are still on their way.
            heard if heard.test == test => Self { sent: heard.count, lost: to.missed },
            _ if is_all_sent && to.damaged > 0 => Self { sent: Probes::BURST, lost: Probes::BURST },
            _ => Self { sent: 0, lost: 0 },
        }
    }
}

impl Comparison<'_> {
    /// `reports` has an entry for each board, and was read after the cable test of that number.
    pub(super) fn troubles(&self, reports: &[Option<Report>], test: u16) -> Vec<Difference> {
        let mut differences = Vec::new();
        for (index, report) in reports.iter().enumerate() {
            let Some(report) = report else { continue };
            differences.extend(self.of_reset(index, report.node.reset));
            let cables = report.ports.iter();
            differences.extend(cables.filter_map(|port| self.of_cable(index, port, reports, test)));
        }
        differences
    }

    fn of_reset(&self, index: usize, cause: ResetCause) -> Option<Difference> {
        let cause = match cause {
            ResetCause::Normal => return None,
            ResetCause::Watchdog => "its watchdog, because its firmware hung",
            ResetCause::Panic => "a panic",
            ResetCause::StackOverflow => "a stack overflow",
            _ => "a processor fault",
        };
        let what = format!("was last reset by {cause}");
        Some(about_node(&self.board_name(index), DifferenceKind::Reset, &what))
    }

    fn of_cable(
        &self,
        index: usize,
        near: &PortHealth,
        reports: &[Option<Report>],
        test: u16,
    ) -> Option<Difference> {
        let ports = &self.survey.boards[index].ports;
        let heard = ports.iter().find(|report| report.port == near.port)?.heard?;
        let here = End { node: self.placement.node_of(index)?, port: near.port };
        // The lesser end speaks for the cable.
        let there = self.sender(&heard).filter(|&there| here < there)?;
        let far_ports = &reports[self.survey.index_of(heard.serial)?].as_ref()?.ports;
        let far = far_ports.iter().find(|port| port.port == heard.port)?;
        let [out, back] = [Tally::new(near, far, test), Tally::new(far, near, test)];
        (out.lost.saturating_add(back.lost) >= LOSSY_FRAMES).then(|| Difference {
            node: self.table.network().name(here.node).to_owned(),
            port: Some(here.port),
            kind: DifferenceKind::LossyCable,
            message: format!(
                "{} has a cable to {} that loses frames: {} of {} test frames out, {} of {} back",
                self.end_name(here),
                self.end_name(there),
                out.lost,
                out.sent,
                back.lost,
                back.sent
            ),
        })
    }
}
