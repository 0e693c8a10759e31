//! All figures of one scheme on one network.

use anyhow::{Context, Result};
use hoplabel::{EncodeOptions, Network, Scheme, Silent, Table, generate};
use hoplabel_tests::cases::{self, Case};
use hoplabel_tests::probe::{Core, Probe, link_without_panics};
use nix::sys::resource::UsageWho;
use serde::{Deserialize, Serialize};

use crate::clock;

/// The emulated cores answer two samples of this many times this many pairs.
pub const SAMPLE_SIDE: usize = 48;

/// Where a network comes from.
#[derive(Clone, Debug, clap::Args)]
pub struct Origin {
    /// A kind of `hoplabel generate`, or a topology file
    pub kind: String,
    /// The size, for a kind
    pub size: Option<String>,
    /// Give each cable a seeded cost from 1 to this
    #[arg(long)]
    pub max_cost: Option<u32>,
}

impl Origin {
    pub fn name(&self) -> String {
        let name = match &self.size {
            Some(size) => format!("{} {size}", self.kind),
            None => self.kind.rsplit('/').next().unwrap_or_default().to_owned(),
        };
        match self.max_cost {
            Some(most) => format!("{name}, costs to {most}"),
            None => name,
        }
    }

    pub fn network(&self) -> Result<Network> {
        let network = match &self.size {
            Some(size) => generate::network(&self.kind, size, 0)?,
            None => hoplabel_tests::read_topology(self.kind.as_ref())?,
        };
        Ok(match self.max_cost {
            Some(most) => hoplabel_tests::with_costs(&network, most),
            None => network,
        })
    }
}

/// Which network to measure, and how.
#[derive(Clone, Debug, clap::Args)]
pub struct Subject {
    #[command(flatten)]
    pub origin: Origin,
    /// The scheme, or auto
    #[arg(long, default_value = "auto")]
    pub scheme: String,
    /// Leave out the emulated cores
    #[arg(long)]
    pub host_only: bool,
    /// Build the firmware with this scheme alone
    #[arg(long)]
    pub alone: bool,
}

impl Subject {
    pub fn options(&self) -> Result<EncodeOptions> {
        let mut options = EncodeOptions::default();
        if self.scheme != "auto" {
            let scheme = Scheme::ALL.iter().find(|scheme| scheme.name() == self.scheme);
            options.scheme = Some(*scheme.context("no scheme has that name")?);
        }
        Ok(options)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Row {
    pub network: String,
    pub scheme: Scheme,
    pub nodes: usize,
    pub address_bytes: Spread,
    pub label_bytes: Spread,
    /// Elapsed time on all cores, with the self-check.
    pub encode_searches: f64,
    /// The same in processor time.
    pub encode_cpu_searches: f64,
    pub search_seconds: f64,
    pub peak_megabytes: f64,
    pub m4: Option<Instructions>,
    pub m0: Option<Instructions>,
    /// On the Cortex-M4, if the scheme was built alone.
    pub flash_bytes: Option<u64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Spread {
    pub largest: usize,
    pub mean: f64,
}

impl Spread {
    pub fn of(values: impl ExactSizeIterator<Item = usize> + Clone) -> Self {
        let mean = values.clone().sum::<usize>() as f64 / values.len() as f64;
        Self { largest: values.max().unwrap_or(0), mean }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Instructions {
    pub worst: u64,
    pub mean: f64,
    pub worst_with_header: u64,
    pub stack_bytes: u64,
    pub stack_bytes_with_header: u64,
}

impl Instructions {
    /// The mean is of the first batch, and the rest of both.
    pub fn count(core: Core, only: Option<Scheme>, batches: &[Vec<Case>; 2]) -> Result<Self> {
        let costs = Probe::build(core, only)?.run(batches)?;
        let (uniform, hard) = (costs[0], costs[1]);
        Ok(Self {
            worst: uniform.worst.max(hard.worst),
            mean: uniform.mean,
            worst_with_header: uniform.worst_with_header.max(hard.worst_with_header),
            stack_bytes: uniform.stack.max(hard.stack),
            stack_bytes_with_header: uniform.stack_with_header.max(hard.stack_with_header),
        })
    }
}

/// Peak memory is the whole process's, so each row needs a process of its own.
pub fn measure(subject: &Subject) -> Result<Row> {
    let (network, options) = (subject.origin.network()?, subject.options()?);
    let encode = |network| hoplabel::encode(network, &options, &Silent);
    let (encoded, time) = clock::median(|| network.clone(), encode);
    let peak_megabytes = clock::peak_megabytes(UsageWho::RUSAGE_SELF);
    let table: Table = encoded?.table;
    let search_seconds = clock::search_seconds(&network);

    let batches = (!subject.host_only).then(|| cases::samples(&table, SAMPLE_SIDE));
    let only = subject.alone.then_some(table.scheme());
    let on =
        |core| batches.as_ref().map(|batches| Instructions::count(core, only, batches)).transpose();
    Ok(Row {
        network: subject.origin.name(),
        scheme: table.scheme(),
        nodes: network.node_count(),
        address_bytes: Spread::of(network.nodes().map(|node| table.address(node).as_bytes().len())),
        label_bytes: Spread::of(network.nodes().map(|node| table.label_bytes(node).len())),
        encode_searches: time.wall / search_seconds,
        encode_cpu_searches: time.cpu / search_seconds,
        search_seconds,
        peak_megabytes,
        m4: on(Core::M4)?,
        m0: on(Core::M0)?,
        flash_bytes: only.map(|_| link_without_panics(Core::M4, only, &[])).transpose()?,
    })
}
