//! Calls the encoder of a scheme.

use super::{Job, Parts, Unfit, curved, interval, median, product, separator, table, voronoi};
use crate::Scheme;
use crate::graph::Graph;

/// Labels one connected graph.
pub(crate) fn encode(scheme: Scheme, graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    match scheme {
        Scheme::Separator => separator::encode(graph, job),
        Scheme::Table => table::encode(graph, job),
        Scheme::Interval => interval::encode(graph, job),
        _ if graph.has_costs() => Err(Unfit::because("it counts hops, and this network has costs")),
        Scheme::Median => median::encode(graph, job),
        Scheme::Product => product::encode(graph, job),
        Scheme::Curved => curved::encode(graph, job),
        Scheme::Voronoi => voronoi::encode(graph, job),
        _ => Err(Unfit::because("this encoder does not have it")),
    }
}
