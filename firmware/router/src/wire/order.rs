//! The update commands that make up an update, and their signatures.

use core::fmt;

use serde::{Deserialize, Serialize};

use super::Fault;

/// A network's secret.
#[derive(Clone)]
pub struct Key(pub [u8; Key::BYTES]);

impl Key {
    /// The length of a key.
    pub const BYTES: usize = 32;
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}

#[cfg(feature = "update")]
mod signing {
    use hmac::{Hmac, KeyInit, Mac};
    use sha2::Sha256;

    use crate::wire::{Identity, Key, Serial};

    impl Key {
        /// Signs an encoded [`Order`](super::Order) for the one board that has this serial number
        /// and holds this identity now.
        pub fn sign(&self, serial: Serial, holds: Option<Identity>, order: &[u8]) -> [u8; 16] {
            let mac = self.mac(serial, holds, order).finalize().into_bytes();
            core::array::from_fn(|index| mac[index])
        }

        /// Checks a signature, in constant time.
        pub(crate) fn signed(
            &self,
            serial: Serial,
            holds: Option<Identity>,
            order: &[u8],
            signature: &[u8; 16],
        ) -> bool {
            self.mac(serial, holds, order).verify_truncated_left(signature).is_ok()
        }

        fn mac(&self, serial: Serial, holds: Option<Identity>, order: &[u8]) -> Hmac<Sha256> {
            // HMAC pads a short key with zeros itself; doing it here leaves no error to handle.
            let mut padded = [0; 64];
            padded[..Self::BYTES].copy_from_slice(&self.0);
            let mut mac = Hmac::<Sha256>::new(&padded.into());
            mac.update(b"hoplabel update 1");
            mac.update(&serial.0);
            let (table, node) = holds.map_or(([0; 4], u32::MAX), |held| (held.table.0, held.node));
            mac.update(&table);
            mac.update(&node.to_le_bytes());
            mac.update(order);
            mac
        }
    }
}

/// An update command: one step toward a new record. Repeating a step changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Order<'a> {
    /// The new record's generation, which must be above that of the record in use.
    pub generation: u32,
    /// The new record's CRC.
    pub checksum: u32,
    /// What to do.
    #[serde(borrow)]
    pub step: Step<'a>,
}

/// Which record an update brings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Revision {
    /// Its generation.
    pub generation: u32,
    /// Its CRC.
    pub checksum: u32,
}

/// What an [`Order`] asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step<'a> {
    /// Erase the spare slot.
    Begin {
        /// The new record's length.
        length: u32,
    },
    /// Write the next bytes of the record. After the last, the node checks that it can use it.
    Part {
        /// Where in the record they go.
        offset: u32,
        /// Whole [units](super::slot::UNIT); the last is padded with erased bytes.
        #[serde(with = "serde_bytes")]
        bytes: &'a [u8],
    },
    /// Mark the spare slot, and route by its record.
    Switch,
}

/// Why a node did not carry out an [`Order`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Refusal {
    /// Its firmware leaves updates out.
    Unsupported,
    /// It has no key.
    NoKey,
    /// The update command was not signed for this node with its key.
    Signature,
    /// The generation is not above its own, or above that of another update that it has begun.
    Stale,
    /// The update command does not follow from the ones before it.
    Sequence,
    /// Its flash failed.
    Flash,
    /// It could not route by the new record.
    Unusable(Fault),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unsupported => "its firmware was built without updates",
            Self::NoKey => "it has no key",
            Self::Signature => "it has another key",
            Self::Stale => "it already holds a record of that generation or a later one, or has begun to take one",
            Self::Sequence => "it has missed a step, or has restarted",
            Self::Flash => "its flash cannot be written",
            Self::Unusable(fault) => return fault.fmt(f),
        })
    }
}

impl core::error::Error for Refusal {}
