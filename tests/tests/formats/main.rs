//! Reading topology files, from small ones written for these tests.

mod by_hand;
mod cable_lists;
mod command;
mod costs;
mod dot;
mod encodings;
mod graphs;
mod json;
mod limits;
mod ports;
mod properties;
mod weights;
mod workbooks;

use hoplabel::read::{Error, Options, Source, Topology};
use hoplabel::{Network, advice};

/// A file without a telling name, and the options to read it with.
struct File {
    bytes: Vec<u8>,
    options: Options,
}

fn file(bytes: impl AsRef<[u8]>) -> File {
    File { bytes: bytes.as_ref().to_vec(), options: Options::default() }
}

impl File {
    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    fn cost(self, field: &str) -> Self {
        self.with(|options| options.cost = Some(field.to_owned()))
    }

    fn try_read(&self) -> Result<Topology, Error> {
        Source::from_reader("net", &self.bytes[..])?.topology(&self.options)
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).chars().take(2000).collect()
    }

    #[track_caller]
    fn read(&self) -> Topology {
        match self.try_read() {
            Ok(topology) => topology,
            Err(error) => panic!("{error}\n{}", self.text()),
        }
    }

    /// Asserts that the network is `expected`, in the notation of [`links`].
    #[track_caller]
    fn gives(self, expected: &str) -> Self {
        assert_eq!(links(&self.read().network), expected, "{}", self.text());
        self
    }

    /// Asserts that the network is `expected`, in the notation of [`cables`].
    #[track_caller]
    fn gives_ports(self, expected: &str) -> Self {
        assert_eq!(cables(&self.read().network), expected, "{}", self.text());
        self
    }

    #[track_caller]
    fn warns(self, words: &str) -> Self {
        let warnings: Vec<_> =
            self.read().detailed_warnings.iter().map(advice::with_flags).collect();
        assert!(warnings.iter().any(|it| it.contains(words)), "{warnings:?}\n{}", self.text());
        self
    }

    #[track_caller]
    fn quietly(self) -> Self {
        assert_eq!(self.read().warnings, [""; 0], "{}", self.text());
        self
    }

    /// Asserts a refusal at `line`, or at none if that is 0, with `words` in it.
    #[track_caller]
    fn refused(self, line: u32, words: &str) -> Self {
        let error = match self.try_read() {
            Ok(topology) => panic!("read as {}\n{}", cables(&topology.network), self.text()),
            Err(error) => error,
        };
        let message = format!("{error}{}", advice::for_error(&error));
        assert!(message.contains(words), "{message}\n{}", self.text());
        assert_eq!(error.line().unwrap_or(0), line, "{error}\n{}", self.text());
        self
    }
}

/// `a-b=2.5 b-c=1 d`: each cable with its cost if there are costs, then the nodes without one.
fn links(network: &Network) -> String {
    describe(network, |end| network.name(end.node).to_owned())
}

/// As [`links`], with ports: `a:0-b:2(uart2)`.
fn cables(network: &Network) -> String {
    describe(network, |end| {
        let name = network.port_name(end).map(|name| format!("({name})")).unwrap_or_default();
        format!("{}:{}{name}", network.name(end.node), end.port)
    })
}

fn describe(network: &Network, show: impl Fn(hoplabel::network::End) -> String) -> String {
    let cables = network.cables().iter().map(|cable| {
        let cost =
            network.cost_scale().map(|scale| format!("={}", scale.unscale(cable.cost.into())));
        cable.ends.map(&show).join("-") + &cost.unwrap_or_default()
    });
    let isolated = network.nodes().filter(|&node| network.ports(node).len() == 0);
    cables.chain(isolated.map(|node| network.name(node).to_owned())).collect::<Vec<_>>().join(" ")
}

/// The position of the node that has this name or display label.
fn place(network: &Network, node: &str) -> Option<(f32, f32)> {
    network.position(network.find(node).unwrap()).map(|at| (at.x, at.y))
}
