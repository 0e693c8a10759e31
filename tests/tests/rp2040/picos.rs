//! Picos under rp2040js, as a host's line. `tests/rp2040/network.js` has the commands.

use std::cell::{Cell, RefCell};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use hoplabel::Network;
use hoplabel::nodes::{Error, Host, Line};
use serde_json::{Value, json};

/// How long the host waits for bytes at a time.
const MOMENT: Duration = Duration::from_millis(1);
/// Long enough for every node to have heard that its neighbours hear it.
const SETTLING: Duration = Duration::from_millis(2500);

pub struct Picos {
    process: RefCell<(Child, BufReader<ChildStdout>)>,
    now: Cell<Duration>,
}

impl Picos {
    /// A Pico for each node, not yet started, with the network's cables and a host at `attached`.
    pub fn new(network: &Network, attached: &str) -> Self {
        let picos = Self::loose(network.nodes().map(|node| network.name(node)), attached);
        for cable in network.cables() {
            let [a, b] = cable.ends;
            picos.tell(json!([
                "cable",
                network.name(a.node),
                a.port,
                network.name(b.node),
                b.port
            ]));
        }
        picos
    }

    /// Picos without cables.
    pub fn loose<'a>(names: impl IntoIterator<Item = &'a str>, attached: &str) -> Self {
        let folder = xtask::setup::rp2040js().unwrap();
        let mut node = Command::new("node");
        node.arg(folder.join("network.js")).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = node.spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap());
        let picos = Self { process: RefCell::new((child, answers)), now: Cell::default() };
        for name in names {
            picos.tell(json!(["add", name]));
        }
        picos.tell(json!(["attach", attached]));
        picos
    }

    pub fn tell(&self, command: Value) -> Value {
        let (child, answers) = &mut *self.process.borrow_mut();
        child.stdin.as_mut().unwrap().write_all(format!("{command}\n").as_bytes()).unwrap();
        let mut answer = String::new();
        answers.read_line(&mut answer).unwrap();
        serde_json::from_str(&answer).unwrap_or_else(|_| panic!("the emulator fails at {command}"))
    }

    /// Drags each Pico's file in `folder` onto it, and lets them all start.
    pub fn flash(&self, folder: &Path) {
        self.tell(json!(["flash", folder]));
        self.run(SETTLING);
    }

    pub fn cut_power(&self) {
        self.tell(json!(["cutPower"]));
        self.run(SETTLING);
    }

    /// Lets time pass, and gives what has come for the host.
    pub fn run(&self, time: Duration) -> Vec<u8> {
        self.now.set(self.now.get() + time);
        serde_json::from_value(self.tell(json!(["run", time.as_micros()]))).unwrap()
    }

    pub fn host(&self) -> Host<&Self> {
        Host::new(self, Duration::from_secs(1))
    }
}

impl Line for &Picos {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.tell(json!(["send", bytes]));
        Ok(())
    }

    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        Ok(self.run(MOMENT))
    }

    fn elapsed(&self) -> Duration {
        self.now.get()
    }
}

impl Drop for Picos {
    fn drop(&mut self) {
        let (child, _) = self.process.get_mut();
        _ = child.kill();
        _ = child.wait();
    }
}
