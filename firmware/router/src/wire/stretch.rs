//! A [`Trace`](super::Trace) as a node passes it on, with the list of nodes left as it came.

use super::codec::{Put, Reader, Writer};
use super::{Cause, Trace};

pub(crate) struct Stretch<'a> {
    payload: &'a [u8],
    node: u32,
    lost: Option<Cause>,
}

impl<'a> Stretch<'a> {
    /// The trace in `payload` with `node` added.
    pub(crate) fn through(payload: &'a [u8], node: u32) -> Self {
        Self { payload, node, lost: None }
    }

    #[cfg_attr(feature = "compact", inline(never))]
    pub(crate) fn is_sound(&self) -> bool {
        self.copy_to(&mut Writer::new(&mut []))
    }

    /// Notes why it ends here, unless that is because it has arrived.
    pub(crate) fn end(&mut self, lost: Option<Cause>) {
        self.lost = lost;
    }

    /// Says whether the payload is sound.
    fn copy_to(&self, out: &mut Writer<'_>) -> bool {
        let mut from = Reader::new(self.payload);
        let (id, skip, passed): (u32, u32, u32) = (from.take(), from.take(), from.take());
        // Only the reply has a drop reason.
        let _: Option<u32> = from.take();
        let count: usize = from.take();
        let Some(earlier_nodes) = from.rest().filter(|_| count <= Trace::NODES) else {
            return false;
        };
        (0..count).for_each(|_| _ = from.take::<u32>());

        out.put(&id).put(&skip).put(&passed.saturating_add(1)).put(&self.lost);
        if self.lost == Some(Cause::Oversized) {
            // The reply would not fit either. The host asks again, for a shorter stretch.
            out.put(&0_u8);
        } else {
            // When the stretch is full, the host sees from `passed` that there is more.
            let is_recorded = passed >= skip && count < Trace::NODES;
            out.put(&(count + usize::from(is_recorded))).raw(earlier_nodes);
            if is_recorded {
                out.put(&self.node);
            }
        }
        from.is_done()
    }
}

impl Put for Stretch<'_> {
    fn put(&self, out: &mut Writer<'_>) {
        self.copy_to(out);
    }
}
