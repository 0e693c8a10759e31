//! The status LED.

use embedded_hal::digital::OutputPin;

/// How long it is on, and then off, on a node without a usable record.
const QUICK_BLINK_MS: u32 = 128;
/// The same while a planned cable is down.
const SLOW_BLINK_MS: u32 = 1024;

pub(super) struct Light<Pin> {
    pin: Option<Pin>,
    /// When a host asked the node to identify itself, until that is over.
    #[cfg(feature = "wiring")]
    asked_at: Option<u32>,
}

impl<Pin: OutputPin> Light<Pin> {
    pub(super) fn new(pin: Option<Pin>) -> Self {
        Self {
            pin,
            #[cfg(feature = "wiring")]
            asked_at: None,
        }
    }

    pub(super) fn show(&mut self, now_ms: u32, has_record: bool, cables_up: bool) {
        let is_on = match has_record {
            true => cables_up || (now_ms / SLOW_BLINK_MS).is_multiple_of(2),
            false => (now_ms / QUICK_BLINK_MS).is_multiple_of(2),
        };
        #[cfg(feature = "wiring")]
        let is_on = self.identifying(now_ms).unwrap_or(is_on);
        if let Some(pin) = &mut self.pin {
            // If the status LED fails, there is no way to report it.
            let _ = pin.set_state(is_on.into());
        }
    }
}

#[cfg(feature = "wiring")]
impl<Pin> Light<Pin> {
    pub(super) fn exists(&self) -> bool {
        self.pin.is_some()
    }

    pub(super) fn identify(&mut self, now_ms: u32) {
        #[cfg(feature = "defmt")]
        defmt::info!("identifying itself");
        self.asked_at = Some(now_ms);
    }

    /// Two flashes and a pause, which nothing else shows.
    fn identifying(&mut self, now_ms: u32) -> Option<bool> {
        self.asked_at
            .take_if(|&mut at| now_ms.wrapping_sub(at) >= crate::wire::Question::IDENTIFY_MS);
        Some(matches!(now_ms.wrapping_sub(self.asked_at?) / QUICK_BLINK_MS % 8, 0 | 2))
    }
}
