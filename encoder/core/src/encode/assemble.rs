//! Wraps a scheme's bits into whole labels: header, tag, component and port list.

use hoplabel_decoder::FORMAT_VERSION;
use hoplabel_decoder::layout::address::TAG_BYTES;
use hoplabel_decoder::layout::bits::WORD_BYTES;
use hoplabel_decoder::layout::header::*;
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use super::{EncodeError, Prepared};
use crate::bits::width_of;
use crate::graph::Graph;
use crate::limits::{MAX_ADDRESS_BYTES, MAX_LABEL_BYTES};
use crate::query_cost::{self, Outline};
use crate::scheme::{Ceiling, Job, Parts, Unfit};
use crate::{Mismatch, Network, NodeId, Scheme, Silent, Table};

/// Smaller components are done so fast that reports on them would only slow the work.
const REPORTED_NODES: usize = 1000;

const SHORT_HEADER_BYTES: usize = 2;
const LONG_HEADER_BYTES: usize = 4;

/// What one scheme's labels cost a node, at worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// The length of the longest address.
    pub address_bytes: usize,
    /// The length of the longest label.
    pub label_bytes: usize,
    /// The [estimate](Table::query_instructions) for the worst query.
    pub instructions: u32,
    /// Whether queries take [constant time](Table::is_constant_time).
    pub constant_time: bool,
}

/// One scheme's bits for all components, and the figures of the labels that they would make.
pub(crate) struct Draft {
    pub(super) scheme: Scheme,
    parts: Vec<Parts>,
    pub(super) figures: Figures,
    total_bytes: usize,
}

impl Draft {
    /// Labels each component with `encode`, which writes `scheme`'s format.
    pub fn new(
        prepared: &Prepared,
        scheme: Scheme,
        job: &Job<'_>,
        encode: impl Fn(&Graph, &Job<'_>) -> Result<Parts, Unfit>,
    ) -> Result<Self, Unfit> {
        let (mut parts, mut bytes) = (Vec::new(), 0);
        for component in 0..prepared.components.count() {
            let members = prepared.components.members(component);
            let progress = if members.len() < REPORTED_NODES { &Silent } else { job.progress };
            let subgraph = prepared.components.subgraph(&prepared.graph, component);
            let labelled = encode(&subgraph, &Job { progress, ..*job }).map_err(|mut unfit| {
                if let Unfit::Refused { witness, .. } = &mut unfit {
                    witness.iter_mut().for_each(|node| *node = members[*node]);
                }
                unfit
            })?;
            bytes += labelled.total_bytes();
            if bytes > MAX_LABEL_BYTES {
                let limit = MAX_LABEL_BYTES >> 20;
                return Err(Unfit::because(format!("its labels pass the limit of {limit} MiB")));
            }
            parts.push(labelled);
        }
        Self::measure(scheme, parts, prepared)
    }

    fn measure(scheme: Scheme, parts: Vec<Parts>, prepared: &Prepared) -> Result<Self, Unfit> {
        let (mut label_bytes, mut address_bytes, mut total_bytes) = (0, 0, 0);
        for node in prepared.graph.nodes() {
            let pieces = Pieces::of(node, &parts, prepared);
            if pieces.address_bytes() > MAX_ADDRESS_BYTES {
                let reason = format!("an address passes the limit of {MAX_ADDRESS_BYTES} bytes");
                return Err(Unfit::shown_by(reason, [node]));
            }
            address_bytes = address_bytes.max(pieces.address_bytes());
            label_bytes = label_bytes.max(pieces.label_bytes());
            total_bytes += pieces.label_bytes();
        }
        let outline = |node| Pieces::of(NodeId::new(node), &parts, prepared).outline(scheme);
        let instructions =
            query_cost::worst((0..prepared.graph.node_count()).into_par_iter().map(outline));
        let constant_time = query_cost::is_constant_time(scheme, instructions);
        let figures = Figures { address_bytes, label_bytes, instructions, constant_time };
        Ok(Self { scheme, parts, figures, total_bytes })
    }

    /// A price as a scheme counts it: without the bytes that are added to every scheme's labels.
    pub(super) fn ceiling(price: usize, address_weight: usize, prepared: &Prepared) -> Ceiling {
        let address_opening = TAG_BYTES + component_bytes(prepared);
        let added = SHORT_HEADER_BYTES + (1 + address_weight) * address_opening;
        Ceiling { price: price - added, address_weight }
    }

    pub fn into_table(self, network: Network, prepared: &Prepared) -> Result<Table, EncodeError> {
        let mut labels = Vec::with_capacity(self.total_bytes);
        let mut starts = Vec::with_capacity(network.node_count() + 1);
        for node in network.nodes() {
            starts.push(labels.len());
            Pieces::of(node, &self.parts, prepared).write(self.scheme, &mut labels);
        }
        drop(self.parts);

        let fingerprint = fingerprint(&network, &labels);
        // Neither erased nor zeroed memory may pass for an address.
        let tag = 1 + (fingerprint % u128::from(u16::MAX - 1)) as u16;
        for &start in &starts {
            let is_long = u32::from(labels[start]) & LONG_FORM != 0;
            let address = start + if is_long { LONG_HEADER_BYTES } else { SHORT_HEADER_BYTES };
            labels[address..][..TAG_BYTES].copy_from_slice(&tag.to_le_bytes());
        }
        starts.push(labels.len());

        let counts = (prepared.graph.edge_count(), prepared.components.count());
        Table::new(network, labels, starts, counts, fingerprint)
            .map_err(|cause| EncodeError::SelfCheck(Mismatch::new(cause.to_owned())))
    }
}

/// A hash of all that routing depends on. The labels' tags are still zero.
fn fingerprint(network: &Network, labels: &[u8]) -> u128 {
    let mut hash = Xxh3::new();
    hash.update(labels);
    for name in network.names.iter() {
        hash.update(name.as_bytes());
        hash.update(&[0xFF]);
    }
    for cable in network.cables() {
        let [a, b] = cable.ends.map(|end| u128::from(end.node.0) << 16 | u128::from(end.port));
        hash.update(&(a << 80 | b << 32 | u128::from(cable.cost)).to_le_bytes());
    }
    hash.update(&network.cost_scale().map_or(0, |scale| scale.exponent()).to_le_bytes());
    hash.digest128()
}

fn component_bytes(prepared: &Prepared) -> usize {
    width_of(prepared.components.count() as u64 - 1).div_ceil(8) as usize
}

/// All that goes into one label.
struct Pieces<'a> {
    component: usize,
    component_bytes: usize,
    fields: &'a [u8],
    ports: &'a [u16],
    local: &'a [u8],
}

impl<'a> Pieces<'a> {
    fn of(node: NodeId, parts: &'a [Parts], prepared: &'a Prepared) -> Self {
        let component = prepared.components.number(node);
        let (fields, local) = parts[component].get(prepared.components.place(node));
        let ports = prepared.port_lists.of(node);
        Self { component, component_bytes: component_bytes(prepared), fields, ports, local }
    }

    fn address_bytes(&self) -> usize {
        self.component_bytes + WORD_BYTES.max(TAG_BYTES + self.fields.len())
    }

    fn port_bytes(&self) -> usize {
        self.ports.last().map_or(0, |&highest| if highest > 0xFF { 2 } else { 1 })
    }

    fn header_bytes(&self) -> usize {
        let is_plain = self.component_bytes == 0 && self.ports.is_empty();
        if is_plain && self.address_bytes() <= 0xFF {
            SHORT_HEADER_BYTES
        } else {
            LONG_HEADER_BYTES
        }
    }

    fn label_bytes(&self) -> usize {
        let list_bytes = (1 + self.ports.len()) * self.port_bytes();
        self.header_bytes() + self.address_bytes() + list_bytes + self.local.len()
    }

    fn outline(&self, scheme: Scheme) -> Outline<'a> {
        Outline {
            scheme,
            address_bytes: self.address_bytes(),
            has_component: self.component_bytes != 0,
            has_port_list: !self.ports.is_empty(),
            local: self.local,
        }
    }

    /// Appends the label, with a tag of zero.
    fn write(&self, scheme: Scheme, label: &mut Vec<u8>) {
        let header = scheme as u32
            | if self.header_bytes() == LONG_HEADER_BYTES { LONG_FORM } else { 0 }
            | u32::from(FORMAT_VERSION) << VERSION_AT
            | (self.address_bytes() as u32) << ADDRESS_BYTES_AT
            | (self.component_bytes as u32) << COMPONENT_BYTES_AT
            | (self.port_bytes() as u32) << PORT_BYTES_AT;
        label.extend(header.to_le_bytes().into_iter().take(self.header_bytes()));

        let address_end = label.len() + self.address_bytes();
        label.extend([0; TAG_BYTES]);
        label.extend(self.component.to_le_bytes().into_iter().take(self.component_bytes));
        label.extend_from_slice(self.fields);
        label.resize(address_end, 0);

        if let Some(last) = self.ports.len().checked_sub(1) {
            for entry in [last as u16].iter().chain(self.ports) {
                label.extend(entry.to_le_bytes().into_iter().take(self.port_bytes()));
            }
        }
        label.extend_from_slice(self.local);
    }
}
