use std::path::PathBuf;

use anyhow::Context;
use hoplabel::analyze::{Analysis, AnalyzeError, analyze};
use hoplabel::network::CostScale;
use hoplabel::read::Weights;
use hoplabel::{Network, NodeId, Scheme};
use serde_json::value::RawValue;

use crate::input::{ReadFlags, source_name};
use crate::output;
use crate::progress::Bar;

/// The most names in one line of the plain output.
const LISTED: usize = 6;

/// Find a topology's best node for a gateway, its path lengths, weak points and schemes
#[derive(clap::Args)]
pub struct Args {
    /// A cable list or another topology file, or - for standard input
    topology: PathBuf,
    /// NODE,WEIGHT lines, such as each node's traffic; a node that is left out weighs 0
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    nodes: usize,
    links: usize,
    components: usize,
    max_degree: usize,
    median_graph: bool,
    cube_free: bool,
    planar: bool,
    port_order_genus: usize,
    theta_classes: Option<usize>,
    median_set: Vec<&'a str>,
    /// Exact, which a float would not be.
    wiener_index: Box<RawValue>,
    mean_distance: Option<f64>,
    bridges: Vec<[&'a str; 2]>,
    cut_nodes: Vec<&'a str>,
    schemes: &'a [Scheme],
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        if self.weights.is_none() {
            self.read.warn_of_idle_decimal_mark();
        }
        let network = self.read.read(&self.topology)?;
        let weights = self.weights.map(|path| self.read.weights(&path, &network)).transpose()?;
        let values = weights.as_ref().map(|weights| &weights.values[..]);
        let analysis =
            analyze(&network, values, &Bar::new()).with_context(|| source_name(&self.topology))?;
        let report = Report::new(&network, weights.as_ref(), &analysis)?;
        if self.json {
            return output::print_json(&report);
        }
        let unit = if network.cost_scale().is_some() { "in cost" } else { "hops" };
        output::print(|out| {
            Ok(writeln!(out, "{}", report.plain(unit, analysis.largest_component.len()))?)
        })
    }
}

impl<'a> Report<'a> {
    fn new(
        network: &'a Network,
        weights: Option<&Weights>,
        analysis: &'a Analysis,
    ) -> anyhow::Result<Self> {
        let names = |nodes: &[NodeId]| nodes.iter().map(|&node| network.name(node)).collect();
        let cost_exponent = network.cost_scale().map_or(0, CostScale::exponent);
        let weight_exponent = weights.map_or(0, |weights| weights.scale.exponent());
        let exponent = i8::try_from(i32::from(cost_exponent) + 2 * i32::from(weight_exponent));
        let scale = CostScale::power_of_ten(exponent.map_err(|_| AnalyzeError::Overflow)?);

        let (mut weight_so_far, mut pair_weight) = (0.0, 0.0);
        for &node in &analysis.largest_component {
            let weight = weights.map_or(1, |weights| weights.values[node]) as f64;
            pair_weight += weight * weight_so_far;
            weight_so_far += weight;
        }
        let mean = analysis.wiener_index as f64 / pair_weight / 10f64.powi(cost_exponent.into());
        Ok(Self {
            nodes: network.node_count(),
            links: analysis.links,
            components: analysis.components,
            max_degree: analysis.max_degree,
            median_graph: analysis.theta_classes.is_some(),
            cube_free: analysis.cube_free,
            planar: analysis.planar,
            port_order_genus: analysis.port_order_genus,
            theta_classes: analysis.theta_classes,
            median_set: names(&analysis.median_set),
            wiener_index: RawValue::from_string(scale.unscale(analysis.wiener_index))?,
            mean_distance: mean.is_finite().then_some(mean),
            bridges: analysis
                .bridges
                .iter()
                .map(|&(a, b)| [network.name(a), network.name(b)])
                .collect(),
            cut_nodes: names(&analysis.cut_nodes),
            schemes: &analysis.schemes,
        })
    }

    fn plain(&self, unit: &str, largest: usize) -> String {
        let median = match (self.theta_classes, self.cube_free) {
            (Some(classes), true) => format!("a cube-free median graph of {classes} Θ-classes"),
            (Some(classes), false) => format!("a median graph of {classes} Θ-classes"),
            (None, _) => "not a median graph".to_owned(),
        };
        let planar = if self.planar { "planar" } else { "not planar" };
        let scope = match self.components {
            1 => String::new(),
            _ => format!(" (in the largest component, of {largest} nodes)"),
        };
        let mean = self.mean_distance.map_or("none".to_owned(), |mean| format!("{mean:.2} {unit}"));
        let quoted = |name: &&str| format!("{name:?}");
        let schemes: Vec<_> = self.schemes.iter().map(|scheme| scheme.name()).collect();
        [
            ("network", output::network_counts(self.nodes, self.links, self.components)),
            ("shape", format!("{planar}, {median}, largest degree {}", self.max_degree)),
            ("best gateway", list(&self.median_set, quoted) + &scope),
            ("mean path", format!("{mean}, from a Wiener index of {}", self.wiener_index)),
            ("bridges", list(&self.bridges, |[a, b]| format!("{a:?} to {b:?}"))),
            ("cut nodes", list(&self.cut_nodes, quoted)),
            ("schemes", schemes.join(", ")),
        ]
        .map(|(heading, text)| format!("{heading:14}{text}"))
        .join("\n")
    }
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let shown = items.iter().take(LISTED).map(show).collect::<Vec<_>>().join(", ");
    match items.len() {
        0 => "none".to_owned(),
        1..=LISTED => shown,
        count => format!("{shown} and {} more", count - LISTED),
    }
}
