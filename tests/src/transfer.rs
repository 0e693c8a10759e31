//! Data from a host at one end of a path to a host at the other, in emulated time.

use std::cell::RefCell;
use std::time::Duration;

use anyhow::{Result, ensure};
use hoplabel::nodes::{Emulator, Endpoint, Error, Host, Line, Outcome};
use hoplabel::{NodeId, Table};

use crate::field::TIMEOUT;

const MOMENT: Duration = Duration::from_millis(1);
/// After this long without a packet, no more will come.
const SILENCE: Duration = Duration::from_secs(60);

/// One of several lines into one emulator.
pub struct SharedLine<'e, 'a>(pub &'e RefCell<Emulator<'a>>, pub NodeId);

impl Line for SharedLine<'_, '_> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.borrow_mut().inject(self.1, bytes);
        Ok(())
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        let mut emulator = self.0.borrow_mut();
        emulator.run_for(MOMENT)?;
        Ok(emulator.take_host_output(self.1))
    }

    fn elapsed(&self) -> Duration {
        self.0.borrow().elapsed()
    }
}

/// A host at that node.
pub fn endpoint<'e, 'a>(
    emulator: &'e RefCell<Emulator<'a>>,
    table: &'a Table,
    node: NodeId,
) -> Result<Endpoint<'a, SharedLine<'e, 'a>>> {
    emulator.borrow_mut().take_host_output(node);
    Ok(Endpoint::open(Host::new(SharedLine(emulator, node), TIMEOUT), table)?)
}

/// What a transfer achieved.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    /// How many messages arrived.
    pub arrived: usize,
    /// Bytes of payload in each second, from the first that was sent to the last that arrived.
    pub bytes_per_second: f64,
}

/// Sends `count` numbered payloads of `bytes` from the table file's first node to its last.
///
/// # Errors
///
/// If one arrives twice or out of order, or a confirmed one is given up.
pub fn transfer<'a>(
    emulator: Emulator<'a>,
    table: &'a Table,
    count: u32,
    bytes: usize,
    is_confirmed: bool,
) -> Result<Transfer> {
    let (emulator, to) = (RefCell::new(emulator), NodeId::new(table.network().node_count() - 1));
    let (mut near, mut far) =
        (endpoint(&emulator, table, NodeId::new(0))?, endpoint(&emulator, table, to)?);
    far.listen()?;
    let now = || emulator.borrow().elapsed();
    let (begun, mut last, mut next, mut arrived) = (now(), now(), 0_u32, Vec::new());
    while arrived.len() < count as usize && now() - last < SILENCE {
        while next < count {
            let payload: Vec<u8> = next.to_le_bytes().into_iter().cycle().take(bytes).collect();
            let is_taken = if is_confirmed {
                near.send_confirmed(to, &payload)?.is_some()
            } else {
                near.send(to, &payload)?
            };
            if !is_taken {
                break;
            }
            next += 1;
        }
        near.step(|_| true)?;
        far.step(|packet| {
            arrived.extend(packet.payload.first_chunk().copied().map(u32::from_le_bytes));
            last = now();
            true
        })?;
        while let Some((id, outcome)) = near.outcome() {
            ensure!(outcome == Outcome::Arrived, "{id:?}: {outcome:?}");
        }
    }
    ensure!(arrived.is_sorted_by(|a, b| a < b), "one came twice, or out of order");
    let bytes_per_second = (arrived.len() * bytes) as f64 / (last - begun).as_secs_f64();
    Ok(Transfer { arrived: arrived.len(), bytes_per_second })
}
