//! The CRC-32 of frames, records and key blocks.

use crc::{CRC_32_ISO_HDLC, Crc};

pub(super) const CRC_BYTES: usize = 4;

#[cfg(feature = "compact")]
pub(crate) fn crc(bytes: &[u8]) -> u32 {
    static CRC: Crc<u32, crc::NoTable> = Crc::<u32, crc::NoTable>::new(&CRC_32_ISO_HDLC);
    CRC.checksum(bytes)
}

/// The crate's own loop loads single bytes, which takes nearly twice the instructions.
#[cfg(not(feature = "compact"))]
#[inline(never)]
pub(crate) fn crc(bytes: &[u8]) -> u32 {
    static TABLE: [u32; 256] = Crc::<u32>::new(&CRC_32_ISO_HDLC).table()[0];
    let step = |crc: u32| TABLE[usize::from(crc.to_le_bytes()[0])] ^ crc >> 8;
    let (words, rest) = bytes.as_chunks();
    let mut crc = u32::MAX;
    for &word in words {
        crc = step(step(step(step(crc ^ u32::from_le_bytes(word)))));
    }
    for &byte in rest {
        crc = step(crc ^ u32::from(byte));
    }
    !crc
}

/// What precedes the CRC that `bytes` end with, if that CRC is right.
pub(super) fn without_crc(bytes: &[u8]) -> Option<&[u8]> {
    let (body, expected) = bytes.split_last_chunk()?;
    (crc(body) == u32::from_le_bytes(*expected)).then_some(body)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_crate_at_every_length() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 0..200 {
            let bytes: Vec<u8> = (0..length).map(|_| rng.u8(..)).collect();
            assert_eq!(crc(&bytes), Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(&bytes));
        }
    }
}
