//! Holding the emulated clock back to the one on the wall.

use std::fs::File;
use std::time::{Duration, Instant};

use crate::Error;
use crate::emulator::wait;

/// The most that is made up for after a hold-up, so that time never races for long.
const MAX_LAG: Duration = Duration::from_millis(100);

/// A moment on both clocks.
pub(super) struct Wall {
    real: Instant,
    emulated: Duration,
}

impl Wall {
    pub fn starting_at(emulated: Duration) -> Self {
        Self { real: Instant::now(), emulated }
    }

    /// Sleeps until `due` or until a terminal can be read, and gives the emulated time by then.
    pub fn wait(&mut self, due: Duration, terminals: &[&File]) -> Result<Duration, Error> {
        wait::for_input(terminals, due.saturating_sub(self.now()))?;
        if self.now() > due + MAX_LAG {
            *self = Self::starting_at(due);
        }
        Ok(self.now())
    }

    fn now(&self) -> Duration {
        self.emulated + self.real.elapsed()
    }
}
