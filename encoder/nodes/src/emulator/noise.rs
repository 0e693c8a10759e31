//! Damage to the bytes on a cable.

use hoplabel_encoder::rng::Rng;

use crate::{Error, ModelError};

/// The share of bytes that are damaged.
#[derive(Clone, Copy, Default)]
pub(super) struct Noise(f64);

impl Noise {
    pub fn new(rate: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&rate) {
            return Err(ModelError::NoiseRate(rate).into());
        }
        Ok(Self(rate))
    }

    pub fn is_audible(self) -> bool {
        self.0 > 0.0
    }

    /// Turns its share of the bytes into other bytes.
    pub fn damage(self, bytes: &mut [u8], rng: &mut Rng) {
        if !self.is_audible() {
            return;
        }
        let threshold = (self.0 * u64::MAX as f64) as u64;
        for byte in bytes {
            if rng.next_u64() <= threshold {
                *byte ^= 1 + rng.below(u8::MAX.into()) as u8;
            }
        }
    }
}
