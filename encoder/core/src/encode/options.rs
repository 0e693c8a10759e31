//! What the caller asks of the labels.

use crate::{Cuts, Scheme};

/// What the labels must be like. The default is `auto`, which picks for the node.
///
/// # Examples
///
/// ```
/// use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
///
/// let mut options = EncodeOptions::default();
/// options.constant_time = true;
/// options.max_label_bytes = Some(64);
/// let table = encode(generate::network("grid", "10x10", 0)?, &options, &Silent)?.table;
/// assert!(table.is_constant_time() && table.max_label_bytes() <= 64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EncodeOptions {
    /// The scheme to use, or `None` to let [`prefer`](Self::prefer) decide.
    pub scheme: Option<Scheme>,
    /// Allow only labels whose queries take [constant time](crate::Table::is_constant_time).
    pub constant_time: bool,
    /// Allow only schemes whose largest label has at most this many bytes.
    pub max_label_bytes: Option<usize>,
    /// What decides among the schemes that are allowed.
    pub prefer: Prefer,
    /// Allow only labels that such a node can hold.
    pub capacity: Option<Capacity>,
    /// Also build the schemes that cannot win, to report their figures. It changes no label.
    pub explain: bool,
    /// Which cuts the `separator` scheme may take. Other schemes ignore it.
    pub cuts: Cuts,
}

impl EncodeOptions {
    /// The largest label that is worth a constant-time query, unless
    /// [`max_label_bytes`](Self::max_label_bytes) says otherwise.
    pub const DEFAULT_LABEL_BUDGET: usize = 2560;

    /// The largest label that [`Prefer::Fast`] spends on a constant-time query.
    pub fn label_budget(&self) -> usize {
        self.max_label_bytes.unwrap_or(Self::DEFAULT_LABEL_BUDGET)
    }

    /// The largest label that is allowed at all.
    pub(super) fn label_limit(&self) -> Option<usize> {
        let storage = self.capacity.as_ref().map(|capacity| capacity.storage_bytes);
        self.max_label_bytes.into_iter().chain(storage).min()
    }

    /// Why the scheme is out whatever the network, if it is.
    pub(super) fn bars(&self, scheme: Scheme) -> Option<&'static str> {
        if self.constant_time && !scheme.is_constant_time() {
            Some("its queries do not take constant time")
        } else if self.capacity.as_ref().is_some_and(|node| !node.schemes.contains(&scheme)) {
            Some("the firmware was built without it")
        } else {
            None
        }
    }
}

/// What decides among the schemes that are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prefer {
    /// Constant-time queries and short addresses, wherever the labels fit their
    /// [budget](EncodeOptions::label_budget).
    #[default]
    Fast,
    /// The fewest bytes of label and address, whatever a query costs.
    Small,
}

/// What a node's firmware can decode and store.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Capacity {
    /// The schemes that its decoder has.
    pub schemes: Vec<Scheme>,
    /// The longest address that its frames carry.
    pub address_bytes: usize,
    /// The room for its label and the [`stored_addresses`](Self::stored_addresses).
    pub storage_bytes: usize,
    /// How many addresses it stores beside its label.
    pub stored_addresses: usize,
}

impl Capacity {
    /// A node that stores only its label.
    pub fn new(schemes: Vec<Scheme>, address_bytes: usize, storage_bytes: usize) -> Self {
        Self { schemes, address_bytes, storage_bytes, stored_addresses: 0 }
    }

    /// The room for a label where addresses are this long.
    pub(super) fn label_room(&self, address_bytes: usize) -> usize {
        self.storage_bytes.saturating_sub(self.stored_addresses.saturating_mul(address_bytes))
    }
}
