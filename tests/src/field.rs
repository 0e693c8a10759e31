//! Networks on cables of a real speed, for the tests and the benchmark.

use std::time::Duration;

use hoplabel::nodes::{
    Emulator, EmulatorOptions, Error, Host, HostPort, Key, Line, Provisioning, check, discover,
};
use hoplabel::{EncodeOptions, NodeId, Silent, Table};
use hoplabel_router::wire::{Frame, Kind, Notice, TableId};

/// The key of these networks.
pub const KEY: Key = Key([3; 32]);
/// The command's default time-out.
pub const TIMEOUT: Duration = Duration::from_secs(5);

/// Nodes with the STM32F405's buffers at 115,200 baud, which stall for 500 ms when they erase.
pub fn options() -> EmulatorOptions {
    let mut options = EmulatorOptions::default();
    options.baud = Some(115_200);
    options.erase = Duration::from_millis(500);
    options
}

/// A network with [`options`] that is up.
pub fn network(table: &Table, options: EmulatorOptions) -> Result<Emulator<'_>, Error> {
    let mut emulator = Emulator::native(&Provisioning::new(table).with_key(KEY), options)?;
    emulator.run_for(Duration::from_secs(1))?;
    Ok(emulator)
}

/// The bytes that make a node send a packet.
pub fn packet(table: &Table, to: NodeId, kind: Kind, payload: &[u8]) -> Vec<u8> {
    let frame = Frame {
        table: TableId((table.fingerprint() as u32).to_le_bytes()),
        destination: table.address(to).as_bytes(),
        hop_limit: u32::MAX,
        ..Frame::local(kind, payload)
    };
    frame.encode(&mut vec![0; frame.encoded_bound()]).expect("it has room").to_vec()
}

/// Packets that one node sends at a steady rate. Like a program on the node, the sender stands
/// still while its node erases.
pub struct Stream {
    from: NodeId,
    packet: Vec<u8>,
    interval: Duration,
    due: Duration,
    is_paused: bool,
    unread: Vec<u8>,
    /// How many have been sent.
    pub sent: usize,
    /// How many echo replies have come back.
    pub replies: usize,
}

impl Stream {
    /// Sends `packet` from the host port of `from`.
    pub fn new(from: NodeId, packet: Vec<u8>, interval: Duration) -> Self {
        let (due, unread) = (Duration::ZERO, Vec::new());
        Self { from, packet, interval, due, is_paused: false, unread, sent: 0, replies: 0 }
    }

    fn listen(&mut self, emulator: &mut Emulator<'_>) {
        self.unread.extend(emulator.take_host_output(self.from));
        let whole = self.unread.iter().rposition(|&byte| byte == 0).unwrap_or(0);
        let mut bytes: Vec<u8> = self.unread.drain(..whole).collect();
        for frame in bytes.split_mut(|&byte| byte == 0).flat_map(Frame::decode) {
            match (frame.kind, postcard::from_bytes(frame.payload)) {
                (Kind::EchoReply, _) => self.replies += 1,
                (Kind::Notice, Ok(Notice::Pause(_))) => self.is_paused = true,
                (Kind::Notice, Ok(Notice::Resume)) => self.is_paused = false,
                _ => {}
            }
        }
    }

    /// Sends the packet if it is due.
    pub fn step(&mut self, emulator: &mut Emulator<'_>) {
        self.listen(emulator);
        let now = emulator.elapsed();
        if now >= self.due && !self.is_paused {
            emulator.inject(self.from, &self.packet);
            self.due = self.due.max(now.saturating_sub(self.interval)) + self.interval;
            self.sent += 1;
        }
    }

    /// Waits for the replies that are still on their way.
    pub fn finish(&mut self, emulator: &mut Emulator<'_>) -> Result<(), Error> {
        emulator.run_for(TIMEOUT)?;
        self.listen(emulator);
        Ok(())
    }
}

/// A host's line into a network that carries streams meanwhile.
pub struct BusyLine<'s, 'e, 'a> {
    /// The line.
    pub port: HostPort<'e, 'a>,
    /// The streams.
    pub streams: &'s mut [Stream],
}

impl Line for BusyLine<'_, '_, '_> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.port.send(bytes)
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        self.streams.iter_mut().for_each(|stream| stream.step(self.port.emulator()));
        self.port.receive()
    }

    fn elapsed(&self) -> Duration {
        self.port.elapsed()
    }

    fn baud(&self) -> u32 {
        self.port.baud()
    }
}

/// The same with the key alone on every node.
pub fn blank_network(wiring: &Table, mut options: EmulatorOptions) -> Result<Emulator<'_>, Error> {
    options.blank = wiring.network().nodes().collect();
    network(wiring, options)
}

/// Does what `hoplabel commission` does, and gives the table file and how many nodes it loaded.
pub fn commission(host: &mut Host<impl Line>) -> anyhow::Result<(Table, usize)> {
    let found = discover(host, &Silent)?;
    let (network, mut options) = (found.network()?, EncodeOptions::default());
    options.capacity = Some(found.capacity(&network));
    let table = hoplabel::encode(network, &options, &Silent)?.table;
    let loaded = found.commission(host, &table, &KEY, &Default::default(), &Silent)?;
    let differences = check(host, &table, &Silent)?.differences;
    anyhow::ensure!(differences.is_empty(), "{differences:?}");
    Ok((table, loaded.switched))
}
