//! Counts the distance runs that a choice of anchors leaves in a block, for 64 sources at once.
//!
//! A *step* leads from one member of the block to the next. A term *follows* a source over a step
//! if it changes by as much as the source's distance does. A run lasts for as long as some term has
//! followed it over every step, and then it *breaks*.

use super::sample::View;
use crate::NodeId;

/// With the term that is nothing, this many anchors make 31 terms, which five bits can name.
pub(super) const MAX_ANCHORS: usize = 15;

/// A bit for each source of a batch.
type Sources = u64;
/// The sources that an anchor's added term follows, and those that its subtracted term does.
type Followed = [Sources; 2];

pub(super) struct Batch {
    sources: Sources,
    /// For each candidate and then each step.
    candidates: Vec<Vec<Followed>>,
    /// For each step: for the term that is nothing, and then for each anchor so far.
    chosen: Vec<Vec<Followed>>,
}

impl Batch {
    /// All of `sources` in batches, with no anchor chosen yet.
    pub fn all(sources: &[View], candidates: &[View], members: &[NodeId]) -> Vec<Self> {
        let candidates: Vec<_> = candidates.iter().map(|view| Changes::of(view, members)).collect();
        let batch = |views: &[View]| {
            let sources: Vec<_> = views.iter().map(|view| Changes::of(view, members)).collect();
            Self::new(&sources, &candidates, members.len() - 1)
        };
        sources.chunks(Sources::BITS as usize).map(batch).collect()
    }

    fn new(sources: &[Changes], candidates: &[Changes], steps: usize) -> Self {
        let mut batch = Self {
            sources: Sources::MAX >> (Sources::BITS as usize - sources.len()),
            candidates: candidates.iter().map(|_| Vec::with_capacity(steps)).collect(),
            chosen: Vec::with_capacity(steps),
        };
        // That an anchor follows itself says nothing of the sources outside the sample.
        let others = |candidate: &Changes| {
            let own_bit = sources.iter().position(|changes| changes.source == candidate.source);
            !own_bit.map_or(0, |bit| 1 << bit)
        };
        let others: Vec<Sources> = candidates.iter().map(others).collect();
        for step in 0..steps {
            let mut by_change = [0; 1 << u8::BITS];
            for (bit, source) in sources.iter().enumerate() {
                by_change[usize::from(source.digests[step][0])] |= 1 << bit;
            }
            let followed = |digest: u8| by_change[usize::from(digest)];
            batch.chosen.push(vec![[followed(digest(0)), 0]]);
            for ((row, changes), others) in batch.candidates.iter_mut().zip(candidates).zip(&others)
            {
                row.push(changes.digests[step].map(|digest| followed(digest) & others));
            }
        }
        batch
    }

    pub fn breaks_without_anchors(&self) -> u32 {
        self.chosen.iter().map(|terms| (self.sources & !terms[0][0]).count_ones()).sum()
    }

    /// The breaks of all sources together, if `candidate` joins the anchors.
    pub fn breaks_with(&self, candidate: usize) -> u32 {
        // For each term, the sources whose current run it has followed so far.
        let [mut candidate_so_far, mut chosen_so_far @ ..] = [[0; 2]; 2 + MAX_ANCHORS];
        let (mut restarted, mut breaks) = (self.sources, 0);
        for (chosen, candidate) in self.chosen.iter().zip(&self.candidates[candidate]) {
            let mut lasting = [0; 2];
            let mut follow = |so_far: &mut Followed, here: &Followed| {
                for sign in 0..2 {
                    so_far[sign] = (so_far[sign] | restarted) & here[sign];
                    lasting[sign] |= so_far[sign];
                }
            };
            chosen_so_far.iter_mut().zip(chosen).for_each(|(so_far, here)| follow(so_far, here));
            follow(&mut candidate_so_far, candidate);
            restarted = self.sources & !(lasting[0] | lasting[1]);
            breaks += restarted.count_ones();
        }
        breaks
    }

    /// Makes `candidate` an anchor.
    pub fn adopt(&mut self, candidate: usize) {
        for (chosen, &followed) in self.chosen.iter_mut().zip(&self.candidates[candidate]) {
            chosen.push(followed);
        }
    }
}

/// How the distance from one source changes along a block.
struct Changes {
    source: NodeId,
    /// For each step, the digests of the change and of its negative.
    digests: Vec<[u8; 2]>,
}

impl Changes {
    fn of(view: &View, members: &[NodeId]) -> Self {
        let digests = members.array_windows().map(|&[from, to]| {
            let change = view.distances[to].wrapping_sub(view.distances[from]);
            [change, change.wrapping_neg()].map(digest)
        });
        Self { source: view.source, digests: digests.collect() }
    }
}

/// A byte for a change of distance. It is a hash, because costs are often round numbers, whose low
/// bytes are alike. Changes of a few hops never collide, and a collision only misjudges an anchor.
fn digest(change: u32) -> u8 {
    const GOLDEN_RATIO: u32 = 0x9E37_79B9;
    change.wrapping_mul(GOLDEN_RATIO).to_be_bytes()[0]
}
