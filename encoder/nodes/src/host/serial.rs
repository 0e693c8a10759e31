//! A serial port or pseudo-terminal as a host's line.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use serialport::{ClearBuffer, SerialPort};

use super::Line;
use crate::Error;

/// How long one read waits.
const MOMENT: Duration = Duration::from_millis(50);
/// How long a write may be held up before the device is given up.
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);

/// A serial device, at 8N1 without flow control.
pub struct SerialLine {
    device: String,
    port: Box<dyn SerialPort>,
    opened: Instant,
}

impl SerialLine {
    /// Opens the device, and discards what was waiting on it.
    pub fn open(device: &str, baud: u32) -> Result<Self, Error> {
        let builder = serialport::new(device, baud);
        // Exclusive mode would outlive a host that is killed, and lock out the next one.
        #[cfg(unix)]
        let builder = builder.exclusive(false);
        let port = builder.open().and_then(|port| port.clear(ClearBuffer::Input).map(|()| port));
        let port =
            port.map_err(Error::io(format_args!("cannot open {device} as a serial port")))?;
        Ok(Self { device: device.to_owned(), port, opened: Instant::now() })
    }
}

impl Line for SerialLine {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.port.set_timeout(WRITE_TIMEOUT).map_err(Error::io(&self.device))?;
        self.port.write_all(bytes).map_err(Error::io(&self.device))
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        self.port.set_timeout(MOMENT).map_err(Error::io(&self.device))?;
        let mut buffer = [0; 1024];
        let error = match self.port.read(&mut buffer) {
            Ok(0) => io::ErrorKind::UnexpectedEof.into(),
            Ok(length) => return Ok(buffer[..length].to_vec()),
            Err(error) => error,
        };
        match error.kind() {
            io::ErrorKind::TimedOut | io::ErrorKind::Interrupted => Ok(Vec::new()),
            _ => Err(Error::io(&self.device)(error)),
        }
    }

    fn elapsed(&self) -> Duration {
        self.opened.elapsed()
    }
}
