//! A serial port or pseudo-terminal as a host's line.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use serialport::{ClearBuffer, SerialPort, SerialPortBuilder};

use super::Line;
use crate::Error;

/// How long one read waits. A host paces its requests between reads, so it is short.
const MOMENT: Duration = Duration::from_millis(5);
/// How long a write may be held up before the device is given up.
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);
/// What a device that has no speed of its own is taken to run at.
const USUAL_BAUD: u32 = 115_200;

/// A serial device, at 8N1 without flow control.
pub struct SerialLine {
    device: String,
    port: Box<dyn SerialPort>,
    baud: u32,
    opened: Instant,
}

impl SerialLine {
    /// Opens the device, asserts DTR, and discards what was waiting. A `baud` of 0 leaves the
    /// device's speed as it is, except on Windows, where it is an error.
    ///
    /// The device is locked against other hosts until this is dropped or the process ends.
    pub fn open(device: &str, baud: u32) -> Result<Self, Error> {
        let (port, baud) = open_alone(device, baud)
            .and_then(|(port, baud)| Ok(port.clear(ClearBuffer::Input).map(|()| (port, baud))?))
            .map_err(Error::io(format_args!("cannot open {device} as a serial port")))?;
        let baud = if baud == 0 { USUAL_BAUD } else { baud };
        Ok(Self { device: device.to_owned(), port, baud, opened: Instant::now() })
    }

    /// Reads and writes share one time-out. Setting it is a system call on Windows, so that is done
    /// only when the direction changes.
    fn wait_at_most(&mut self, timeout: Duration) -> Result<(), Error> {
        if self.port.timeout() != timeout {
            self.port.set_timeout(timeout).map_err(Error::io(&self.device))?;
        }
        Ok(())
    }
}

fn settings(device: &str, baud: u32) -> SerialPortBuilder {
    // Some USB adapters are mute without DTR. A pseudo-terminal has none, which serialport ignores.
    serialport::new(device, baud).dtr_on_open(true).timeout(MOMENT)
}

/// Opens and locks the device, and gives its speed too.
#[cfg(unix)]
fn open_alone(device: &str, baud: u32) -> io::Result<(Box<dyn SerialPort>, u32)> {
    use rustix::fs::{Mode, OFlags};
    use rustix::termios;

    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let terminal = rustix::fs::open(device, flags, Mode::empty())?;
    // serialport always sets a speed, and 0 would hang the line up.
    let baud = if baud == 0 { termios::tcgetattr(&terminal)?.output_speed() } else { baud };
    // macOS refuses to set a pseudo-terminal's speed, and there 0 keeps serialport from trying.
    let is_speedless = cfg!(target_os = "macos")
        && std::fs::canonicalize(device)?.to_string_lossy().starts_with("/dev/ttys");

    let port = settings(device, if is_speedless { 0 } else { baud }).exclusive(true).open();
    let port = port.map_err(|error| match error.kind() {
        // The device has just been opened, so this is how serialport says that it is locked.
        serialport::ErrorKind::NoDevice => {
            io::Error::new(io::ErrorKind::ResourceBusy, "another program is using it")
        }
        _ => error.into(),
    })?;
    // serialport has taken an `flock`, which ends with this process. It has also put the terminal
    // in exclusive mode, which would outlive a host that is killed, and lock out the next one.
    termios::ioctl_tiocnxcl(&terminal)?;
    Ok((port, baud))
}

/// Opens the device, which Windows gives to one program at a time, and gives its speed too.
#[cfg(not(unix))]
fn open_alone(device: &str, baud: u32) -> io::Result<(Box<dyn SerialPort>, u32)> {
    if baud == 0 {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it needs a baud rate above 0"));
    }
    let port = settings(device, baud).open().map_err(|error| match error.kind() {
        serialport::ErrorKind::NoDevice => {
            io::Error::other(format!("it is missing, or another program is using it: {error}"))
        }
        _ => error.into(),
    })?;
    Ok((port, baud))
}

impl Line for SerialLine {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.wait_at_most(WRITE_TIMEOUT)?;
        self.port.write_all(bytes).map_err(Error::io(&self.device))
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        self.wait_at_most(MOMENT)?;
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

    fn baud(&self) -> u32 {
        self.baud
    }
}
