//! Starting QEMU processes, and making sure that none outlives the emulator.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use command_fds::CommandFdExt;
use hoplabel_router::wire::Serial;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tempfile::{NamedTempFile, TempPath};

use super::build::{Build, Load};
use super::listener::Listener;
use crate::Error;

const QEMU: &str = "qemu-system-arm";

/// One QEMU. Dropping it ends it.
pub(super) struct Process {
    child: Child,
    pub uarts: Vec<Uart>,
    pub log: ChildStdout,
    /// The part of a log frame that has come so far.
    pub log_frame: Vec<u8>,
    /// Stands in for the host port, on a node without one.
    pub listener: Option<Listener>,
    /// What it loads. They may hold the key, and are removed as soon as the node runs.
    files: Vec<TempPath>,
}

pub(super) struct Uart {
    pub socket: UnixStream,
    /// What is still to be written to it.
    pub backlog: Vec<u8>,
}

impl Process {
    /// Notes that the firmware has written something, which it does once its UARTs are on.
    pub fn heard_from(&mut self) {
        self.files.clear();
    }

    pub fn is_listening(&self) -> bool {
        self.files.is_empty()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub(super) struct Launcher {
    /// A shell that leads a new process group, in which it has only the QEMUs for company. It ends
    /// the group when its input closes, which happens however this process dies.
    guard: Child,
    /// Collects what the QEMUs write to standard error.
    complaints: File,
}

impl Launcher {
    pub fn new() -> Result<Self, Error> {
        // Each node takes seven descriptors. If the limit stays, a launch says so.
        let limit = getrlimit(Resource::Nofile);
        _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });

        let complaints = tempfile::tempfile().map_err(Error::io("a temporary file"))?;
        let mut guard = Command::new("/bin/sh");
        guard.args(["-c", "read _; kill -s KILL 0"]).process_group(0);
        guard.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self { guard: guard.spawn().map_err(Error::io("/bin/sh"))?, complaints })
    }

    pub fn launch(&self, build: &Build, load: &Load, serial: Serial) -> Result<Process, Error> {
        let mut command = Command::new(QEMU);
        command.args(["-M", &build.machine, "-nodefaults", "-display", "none"]);
        command.args(["-semihosting-config", "enable=on,target=native"]);

        let mut files = vec![temporary(&serial.0)?];
        command.arg("-device").arg(loader(&files[0], Some(build.serial_address)));
        match load {
            Load::Nothing => {}
            Load::Hex(text) => {
                files.push(temporary(text)?);
                command.arg("-device").arg(loader(&files[1], None));
            }
            Load::File(path) => match path.extension().and_then(|extension| extension.to_str()) {
                Some("hex") => _ = command.arg("-device").arg(loader(path, None)),
                Some("bin") => {
                    _ = command.arg("-device").arg(loader(path, Some(build.region_address)))
                }
                _ => return Err(Error::file(path, "QEMU loads only hex, bin and elf images")),
            },
        }
        command.arg("-kernel").arg(&build.path);

        self.spawn(command, build, files).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::Tool(format!(
                "{QEMU} is not on the PATH; install it, or use the native emulator"
            )),
            _ => Error::io(QEMU)(error),
        })
    }

    fn spawn(
        &self,
        mut command: Command,
        build: &Build,
        files: Vec<TempPath>,
    ) -> io::Result<Process> {
        let (mut uarts, mut far_ends) = (Vec::new(), Vec::new());
        for index in 0..build.abilities.ports as usize + usize::from(build.host_uart().is_some()) {
            let (socket, far_end) = UnixStream::pair()?;
            socket.set_nonblocking(true)?;
            command
                .args(["-chardev", &format!("socket,id=uart{index},fd={}", far_end.as_raw_fd())]);
            command.args(["-serial", &format!("chardev:uart{index}")]);
            uarts.push(Uart { socket, backlog: Vec::new() });
            far_ends.push(OwnedFd::from(far_end));
        }
        command.preserved_fds(far_ends).process_group(self.guard.id() as i32);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(self.complaints.try_clone()?);
        let mut child = command.spawn()?;
        let log = child.stdout.take().expect("it is piped");
        let listener = build.host_uart().is_none().then(Listener::default);
        Ok(Process { child, uarts, log, log_frame: Vec::new(), listener, files })
    }

    /// Why a QEMU has ended by itself.
    pub fn obituary(&self, node: &str, process: &mut Process) -> Error {
        let status = process
            .child
            .wait()
            .map_or_else(|error| error.to_string(), |status| status.to_string());
        let (mut file, mut complaints) = (&self.complaints, String::new());
        _ = file.rewind().and_then(|()| file.take(4096).read_to_string(&mut complaints));
        let complaint = complaints.lines().next().unwrap_or("the firmware has stopped");
        Error::Tool(format!("the QEMU of node {node:?} has ended ({status}): {complaint}"))
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        // This closes the guard's input first.
        _ = self.guard.wait();
    }
}

fn temporary(bytes: &[u8]) -> Result<TempPath, Error> {
    let file = NamedTempFile::with_prefix("hoplabel-");
    file.and_then(|mut file| file.write_all(bytes).map(|()| file.into_temp_path()))
        .map_err(Error::io("a temporary file"))
}

/// The device that loads a file: raw at an address, or else where the file itself says.
fn loader(path: &Path, raw_at: Option<u32>) -> OsString {
    let mut option = b"loader,file=".to_vec();
    for &byte in path.as_os_str().as_bytes() {
        // A single comma would end the path.
        option.extend(std::iter::repeat_n(byte, if byte == b',' { 2 } else { 1 }));
    }
    option.extend(
        raw_at.iter().flat_map(|address| format!(",addr={address:#x},force-raw=on").into_bytes()),
    );
    OsString::from_vec(option)
}
