//! What a user can choose about an emulated network.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use hoplabel_encoder::{Network, NodeId};

/// How an emulated network differs from its table file, and how it is run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EmulatorOptions {
    /// Cable the nodes like this instead. Its nodes that the table file lacks are blank.
    pub wiring: Option<Network>,
    /// Nodes that start with the key alone.
    pub blank: Vec<NodeId>,
    /// Under QEMU, load the images that [`provision`](crate::provision) wrote into this folder.
    pub images: Option<PathBuf>,
    /// The longest wait for the nodes to start, or to notice a change.
    pub timeout: Duration,
    /// Once this is raised, whatever is under way ends with
    /// [`Error::Interrupted`](crate::Error::Interrupted).
    pub interrupted: Arc<AtomicBool>,
    /// For native nodes, the speed of the cables and the hosts' lines, at ten bits a byte. Without
    /// one, bytes take no time.
    pub baud: Option<u32>,
    /// For native nodes, the share of bytes that are damaged on cables, from 0 to 1.
    pub noise: f64,
    /// Decides which bytes are damaged, and when each node's clock steps.
    pub seed: u64,
    /// How long a native node is deaf and mute when it erases flash.
    pub erase: Duration,
    /// Give native nodes the STM32F405's frames, queues and room for a record. With a baud rate
    /// they get those anyway, if the records and addresses fit.
    pub small_buffers: bool,
}

impl Default for EmulatorOptions {
    fn default() -> Self {
        Self {
            wiring: None,
            blank: Vec::new(),
            images: None,
            timeout: Duration::from_secs(120),
            interrupted: Arc::default(),
            baud: None,
            noise: 0.0,
            seed: 0,
            erase: Duration::ZERO,
            small_buffers: false,
        }
    }
}
