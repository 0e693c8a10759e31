//! What a UART's status register says of the byte that it has received.
//!
//! QEMU never flags an error, so this is kept free of the hardware and tested on the host.

const PARITY_ERROR: u16 = 1 << 0;
const FRAMING_ERROR: u16 = 1 << 1;
const NOISE: u16 = 1 << 2;
const OVERRUN: u16 = 1 << 3;
const RECEIVED: u16 = 1 << 5;

/// The value of a status register.
#[derive(Clone, Copy)]
pub(crate) struct Status(pub u16);

impl Status {
    /// Whether the data register must be read. That clears the flags, and an overrun keeps the
    /// interrupt raised until then, even with no byte waiting.
    pub fn needs_read(self) -> bool {
        self.has(RECEIVED | OVERRUN)
    }

    /// Whether there is a byte worth keeping. A noisy one is most likely right, which the frame's
    /// CRC decides. An overrun loses the bytes after this one.
    pub fn has_byte(self) -> bool {
        self.has(RECEIVED) && !self.has(PARITY_ERROR | FRAMING_ERROR)
    }

    pub fn is_damaged(self) -> bool {
        self.has(PARITY_ERROR | FRAMING_ERROR | NOISE)
    }

    pub fn has_overrun(self) -> bool {
        self.has(OVERRUN)
    }

    fn has(self, flags: u16) -> bool {
        self.0 & flags != 0
    }
}
