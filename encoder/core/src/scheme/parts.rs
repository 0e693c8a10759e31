//! What a scheme writes: for each node, its address fields and its local part.

use rayon::prelude::*;

use crate::NodeId;
use crate::bits::BitWriter;

/// Nodes that one thread writes into one allocation.
const CHUNK_NODES: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Parts {
    chunks: Vec<Chunk>,
}

#[derive(Clone, Debug, Default)]
struct Chunk {
    bytes: Vec<u8>,
    /// For each node, where its address ends and where its local part ends.
    ends: Vec<[usize; 2]>,
}

impl Parts {
    /// Calls `write(node, address, local)` for each node, on all cores, with empty writers.
    pub fn write(
        nodes: usize,
        write: impl Fn(NodeId, &mut BitWriter, &mut BitWriter) + Sync,
    ) -> Self {
        Self::write_with(nodes, || (), |(), node, address, local| write(node, address, local))
    }

    /// Like [`write`](Self::write), with scratch memory that is kept from node to node.
    pub fn write_with<S>(
        nodes: usize,
        scratch: impl Fn() -> S + Sync + Send,
        write: impl Fn(&mut S, NodeId, &mut BitWriter, &mut BitWriter) + Sync,
    ) -> Self {
        let write_chunk = |scratch: &mut S, index: usize| {
            let (mut chunk, mut address, mut local) = <(Chunk, BitWriter, BitWriter)>::default();
            for node in index * CHUNK_NODES..nodes.min((index + 1) * CHUNK_NODES) {
                write(scratch, NodeId::new(node), &mut address, &mut local);
                let ends = [&mut address, &mut local].map(|part| {
                    part.write_to(&mut chunk.bytes);
                    part.clear();
                    chunk.bytes.len()
                });
                chunk.ends.push(ends);
            }
            chunk.bytes.shrink_to_fit();
            chunk
        };
        let chunks = match nodes.div_ceil(CHUNK_NODES) {
            // Waking the thread pool would take longer than a small component does.
            1 => vec![write_chunk(&mut scratch(), 0)],
            count => (0..count).into_par_iter().map_init(scratch, write_chunk).collect(),
        };
        Self { chunks }
    }

    /// The node's address fields and its local part, each padded with zeros to a whole byte.
    pub fn get(&self, node: NodeId) -> (&[u8], &[u8]) {
        let (chunk, index) = (&self.chunks[node.index() / CHUNK_NODES], node.index() % CHUNK_NODES);
        let start = index.checked_sub(1).map_or(0, |before| chunk.ends[before][1]);
        let [address_end, end] = chunk.ends[index];
        (&chunk.bytes[start..address_end], &chunk.bytes[address_end..end])
    }

    /// The bytes of all nodes together.
    pub fn total_bytes(&self) -> u64 {
        self.chunks.iter().map(|chunk| chunk.bytes.len() as u64).sum()
    }
}
