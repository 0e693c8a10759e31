//! A [`Trace`](super::Trace) as a node passes it on, with the list of nodes left as it came.

use super::codec::{Put, Reader, Writer};
use super::{Cause, Trace};

pub(crate) struct Stretch<'a> {
    id: u32,
    skip: u32,
    passed: u32,
    lost: Option<Cause>,
    /// How many nodes are recorded, this one included.
    count: usize,
    earlier_nodes: &'a [u8],
    this_node: Option<u32>,
}

impl<'a> Stretch<'a> {
    /// Reads a trace, and adds `node` to it.
    pub(crate) fn through(payload: &'a [u8], node: u32) -> Option<Self> {
        let mut from = Reader::new(payload);
        let (id, skip, passed): (u32, u32, u32) = (from.take(), from.take(), from.take());
        // Only the reply has a drop reason.
        let _: Option<u32> = from.take();
        let count: usize = from.take();
        let earlier_nodes = from.rest().filter(|_| count <= Trace::NODES)?;
        (0..count).for_each(|_| _ = from.take::<u32>());
        // When the stretch is full, the host sees from `passed` that there is more.
        let this_node = (passed >= skip && count < Trace::NODES).then_some(node);
        let (passed, count) = (passed.saturating_add(1), count + usize::from(this_node.is_some()));
        from.is_done().then_some(Self {
            id,
            skip,
            passed,
            lost: None,
            count,
            earlier_nodes,
            this_node,
        })
    }

    /// Notes why it ends here, unless that is because it has arrived.
    pub(crate) fn end(&mut self, lost: Option<Cause>) {
        self.lost = lost;
        if lost == Some(Cause::Oversized) {
            // The reply would not fit either. The host asks again, for a shorter stretch.
            (self.count, self.earlier_nodes, self.this_node) = (0, &[], None);
        }
    }
}

impl Put for Stretch<'_> {
    fn put(&self, out: &mut Writer<'_>) {
        out.put(&self.id).put(&self.skip).put(&self.passed).put(&self.lost).put(&self.count);
        out.raw(self.earlier_nodes);
        if let Some(node) = &self.this_node {
            out.put(node);
        }
    }
}
