//! The boards that the router runs on.

use anyhow::{Context, Result};

use crate::cross::{CORTEX_M0, CORTEX_M4};

/// A board, each a crate in `firmware`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Board {
    /// QEMU runs it as `netduinoplus2`.
    Stm32f405,
    /// QEMU runs it as `stm32vldiscovery`.
    Stm32f100,
    /// The Raspberry Pi Pico.
    Rp2040,
}

impl Board {
    /// Every board.
    pub const ALL: [Self; 3] = [Self::Stm32f405, Self::Stm32f100, Self::Rp2040];

    pub(super) fn named(name: &str) -> Result<Self> {
        let known = Self::ALL.map(Self::name).join(", ");
        let board = Self::ALL.into_iter().find(|board| board.name() == name);
        board.with_context(|| format!("{name:?} is not a board; there are: {known}"))
    }

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Stm32f405 => "stm32f405",
            Self::Stm32f100 => "stm32f100",
            Self::Rp2040 => "rp2040",
        }
    }

    /// Its crate, in the repository.
    pub fn folder(self) -> String {
        format!("firmware/{}", self.name())
    }

    /// What it is compiled for.
    pub const fn target(self) -> &'static str {
        match self {
            Self::Stm32f405 => CORTEX_M4,
            Self::Stm32f100 | Self::Rp2040 => CORTEX_M0,
        }
    }

    /// The features of its crate that choose between the chip and QEMU, and the log.
    pub(super) const fn platform_features(
        self,
        hardware: bool,
        small: bool,
    ) -> &'static [&'static str] {
        match (self, hardware, small) {
            (Self::Stm32f405, true, _) => &["hardware"],
            (Self::Stm32f405, false, _) | (Self::Stm32f100, false, true) => &["qemu"],
            (Self::Stm32f100, false, false) => &["qemu", "semihosting"],
            (Self::Stm32f100, true, false) | (Self::Rp2040, _, false) => &["rtt"],
            (Self::Stm32f100, true, true) | (Self::Rp2040, _, true) => &[],
        }
    }
}
