//! The faces of a tiling, found from its bare graph.
//!
//! Embedding the graph first would not do: embeddings are not unique, and most of them put parts of
//! a tiling inside its own faces. [`trace`] finds each face as a shortest cycle instead.

#[cfg(test)]
pub(crate) mod growth;
#[cfg(test)]
mod tests;
mod trace;

use std::iter::successors;
use std::ops::Range;

use super::{ArcId, Graph};
use crate::NodeId;
pub(crate) use trace::{Face, Flaw};

/// The inner faces of a plane graph without holes: discs and bridges, glued at nodes like a tree.
///
/// The faces of a disc all run the same way round, so an arc is on at most one face, and the
/// reverse arc is on the face across their edge.
#[derive(Clone, Debug)]
pub(crate) struct Faces {
    /// The arcs of each face in turn.
    arcs: Vec<ArcId>,
    starts: Vec<u32>,
    /// For each arc on a face: that face, and the arc's index in it.
    places: Vec<Option<(Face, u32)>>,
    reverse: Vec<ArcId>,
    inner: Vec<bool>,
}

impl Faces {
    /// The faces of a connected graph without costs, in O(m log degree) time on any input.
    ///
    /// If the graph has an embedding as a (4,4)-, (3,6)- or (6,3)-graph, these are the inner faces
    /// of that embedding. Any other graph gives a flaw, or the inner faces of some plane embedding,
    /// so the caller checks the sizes and degrees that it needs.
    pub fn find(graph: &Graph) -> Result<Self, Flaw> {
        let reverse = graph.reverse_arcs();
        let trace::Cycles { arcs, starts, of_edge } = trace::cycles(graph, &reverse)?;
        let places = vec![None; graph.arc_count()];
        let mut faces = Self { arcs, starts, places, reverse, inner: Vec::new() };
        faces.orient(&of_edge);
        let inner = graph.nodes().map(|node| faces.surround(graph, node));
        faces.inner = inner.collect::<Result<_, _>>()?;
        Ok(faces)
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The arcs of each face, in the order of the faces' numbers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[ArcId]> + Clone {
        (0..self.count()).map(|face| self.sides(Face::new(face)))
    }

    /// The arcs of a face, each starting where the one before it ends.
    #[inline]
    pub fn sides(&self, face: Face) -> &[ArcId] {
        &self.arcs[self.range(face)]
    }

    /// The face that `arc` is on, or `None` if the outside is there.
    #[inline]
    pub fn face_of(&self, arc: ArcId) -> Option<Face> {
        self.places[arc].map(|(face, _)| face)
    }

    /// The [`sides`](Self::sides) of the face that `arc` is on, and its index among them.
    #[inline]
    pub fn locate(&self, arc: ArcId) -> Option<(&[ArcId], usize)> {
        self.places[arc].map(|(face, index)| (self.sides(face), index as usize))
    }

    /// The arc of the same edge in the other direction.
    #[inline]
    pub fn reverse(&self, arc: ArcId) -> ArcId {
        self.reverse[arc]
    }

    /// The other arc that leaves the tail of `arc` along its face.
    #[inline]
    pub fn next_around(&self, arc: ArcId) -> Option<ArcId> {
        let (sides, index) = self.locate(arc)?;
        Some(self.reverse[sides[index.checked_sub(1).unwrap_or(sides.len() - 1)]])
    }

    /// Whether faces lie all around the node.
    pub fn is_inner(&self, node: NodeId) -> bool {
        self.inner[node]
    }

    #[inline]
    fn range(&self, face: Face) -> Range<usize> {
        self.starts[face] as usize..self.starts[face.index() + 1] as usize
    }

    /// Turns each face to run against its neighbours along the edges that they share.
    ///
    /// Each traced cycle has an edge that no earlier one has. The faces therefore collapse to a
    /// tree, every surface among them is a disc, and no two neighbours can disagree.
    fn orient(&mut self, of_edge: &[[Option<Face>; 2]]) {
        let mut seen = vec![false; self.count()];
        let mut stack = Vec::new();
        for first in (0..self.count()).map(Face::new) {
            if !std::mem::replace(&mut seen[first], true) {
                stack.push(first);
            }
            while let Some(face) = stack.pop() {
                let range = self.range(face);
                let sides = &mut self.arcs[range];
                if sides.iter().any(|&arc| self.places[arc].is_some()) {
                    sides.reverse();
                    sides.iter_mut().for_each(|arc| *arc = self.reverse[*arc]);
                }
                for (&arc, index) in sides.iter().zip(0..) {
                    self.places[arc] = Some((face, index));
                    let beside = of_edge[arc.min(self.reverse[arc])].into_iter().flatten();
                    stack.extend(beside.filter(|&face| !std::mem::replace(&mut seen[face], true)));
                }
            }
        }
    }

    /// Whether the faces at `node` form one ring, or else open fans.
    fn surround(&self, graph: &Graph, node: NodeId) -> Result<bool, Flaw> {
        let around = |first| {
            successors(Some(first), move |&arc| self.next_around(arc).filter(|&arc| arc != first))
        };
        let fan_starts = graph.arcs(node).filter(|&arc| self.face_of(self.reverse[arc]).is_none());
        let fans = fan_starts.flat_map(around);
        if fans.clone().count() == graph.degree(node) {
            return Ok(false);
        }
        // There is a ring. An arc is off it if it is in a fan, or in one of several rings.
        let stray = fans.clone().next().or_else(|| {
            let first = graph.arcs(node).next()?;
            (around(first).count() < graph.degree(node)).then_some(first)
        });
        match stray {
            None => Ok(true),
            Some(arc) => Err(Flaw {
                reason: "a node has a full ring of faces, and a link that is not in that ring",
                witness: vec![node, graph.head(arc)],
            }),
        }
    }
}
