//! A network with a label for each node.

mod file;

use hoplabel_decoder::{Address, Error, Label, Route};
use rayon::prelude::*;

use crate::network::End;
use crate::query_cost::{self, Outline};
use crate::{Network, NodeId, Scheme};
pub use file::TableError;

/// A network and its labels, as [`encode`](crate::encode) makes them and a table file stores them.
///
/// # Examples
///
/// ```
/// use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
///
/// let network = generate::network("ring", "6", 0)?;
/// let (from, via, to) = (network.find("0")?, network.find("5")?, network.find("4")?);
/// let table = encode(network, &EncodeOptions::default(), &Silent)?.table;
/// assert_eq!(table.route(from, to)?.distance(), Some(2));
/// assert_eq!(table.path(from, to)?, Some(vec![from, via, to]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    network: Network,
    /// The labels, back to back, perhaps after other bytes of the file that they were read from.
    labels: Vec<u8>,
    /// Where each label starts, and where the last one ends.
    starts: Vec<usize>,
    link_count: usize,
    component_count: usize,
    fingerprint: u128,
    max_label_bytes: usize,
    max_address_bytes: usize,
}

impl Table {
    /// Checks that each node has a label that the decoder accepts, and that they belong together.
    pub(crate) fn new(
        network: Network,
        labels: Vec<u8>,
        starts: Vec<usize>,
        (link_count, component_count): (usize, usize),
        fingerprint: u128,
    ) -> Result<Self, &'static str> {
        if starts.len() != network.node_count() + 1 || starts.last() != Some(&labels.len()) {
            return Err("the labels do not match the nodes");
        }
        let (mut max_label_bytes, mut max_address_bytes, mut first) = (0, 0, None);
        for range in starts.windows(2) {
            let bytes = labels.get(range[0]..range[1]).ok_or("a label is missing")?;
            let label = Label::new(bytes).map_err(|_| "the decoder does not accept a label")?;
            let kind = (label.scheme(), label.tag());
            if *first.get_or_insert(kind) != kind {
                return Err("the labels are of different networks");
            }
            max_label_bytes = max_label_bytes.max(bytes.len());
            max_address_bytes = max_address_bytes.max(label.address().as_bytes().len());
        }
        Ok(Self {
            network,
            labels,
            starts,
            link_count,
            component_count,
            fingerprint,
            max_label_bytes,
            max_address_bytes,
        })
    }

    /// The network that was labelled.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The scheme of all labels.
    pub fn scheme(&self) -> Scheme {
        self.label(NodeId(0)).scheme()
    }

    /// How many pairs of different nodes a cable joins.
    pub fn link_count(&self) -> usize {
        self.link_count
    }

    /// How many connected components the network has.
    pub fn component_count(&self) -> usize {
        self.component_count
    }

    /// A hash of the names, cables and labels. Unlike the 16-bit tag, which is derived from it, it
    /// tells any two tables apart. It is no cryptographic hash.
    pub fn fingerprint(&self) -> u128 {
        self.fingerprint
    }

    /// The length of the longest label.
    pub fn max_label_bytes(&self) -> usize {
        self.max_label_bytes
    }

    /// The length of the longest address.
    pub fn max_address_bytes(&self) -> usize {
        self.max_address_bytes
    }

    /// An estimate of the Cortex-M4 instructions in the worst query, from the fields of every
    /// label. It errs on the high side, and for `separator` and `voronoi` it is rough.
    pub fn query_instructions(&self) -> u32 {
        let outline = |node| {
            let label = self.label(NodeId::new(node));
            let (has_port_list, local) = hoplabel_decoder::layout::local_part(&label);
            Outline {
                scheme: label.scheme(),
                address_bytes: label.address().as_bytes().len(),
                has_component: self.component_count > 1,
                has_port_list,
                local,
            }
        };
        query_cost::worst((0..self.network.node_count()).into_par_iter().map(outline))
    }

    /// Whether queries take constant time: the scheme's work does not grow with the network, and
    /// no label's degree or dimension takes it past
    /// [`CONSTANT_TIME_INSTRUCTIONS`](crate::limits::CONSTANT_TIME_INSTRUCTIONS).
    pub fn is_constant_time(&self) -> bool {
        query_cost::is_constant_time(self.scheme(), self.query_instructions())
    }

    /// The bytes that the node stores.
    pub fn label_bytes(&self, node: NodeId) -> &[u8] {
        &self.labels[self.starts[node]..self.starts[node.index() + 1]]
    }

    /// The node's label, as its firmware sees it.
    pub fn label(&self, node: NodeId) -> Label<'_> {
        Label::new(self.label_bytes(node)).expect("a table holds only labels that were accepted")
    }

    /// The address by which packets reach the node.
    pub fn address(&self, node: NodeId) -> Address<'_> {
        self.label(node).address()
    }

    /// What `from`'s label says about `to`'s address.
    pub fn route(&self, from: NodeId, to: NodeId) -> Result<Route, Error> {
        self.label(from).route(self.address(to))
    }

    /// The nodes that a packet visits, from `from` to `to`, found hop by hop from the labels; or
    /// `None` if the two are in different components.
    ///
    /// # Errors
    ///
    /// [`Error::Malformed`] also stands for labels that lead into an empty port or in a circle.
    pub fn path(&self, from: NodeId, to: NodeId) -> Result<Option<Vec<NodeId>>, Error> {
        let (mut path, mut node) = (vec![from], from);
        while path.len() <= self.network.node_count() {
            match self.route(node, to)? {
                Route::Here if node == to => return Ok(Some(path)),
                Route::Unreachable if node == from => return Ok(None),
                Route::Via { port, .. } => {
                    node = self.network.port(End { node, port }).ok_or(Error::Malformed)?.peer.node;
                    path.push(node);
                }
                _ => break,
            }
        }
        Err(Error::Malformed)
    }
}
