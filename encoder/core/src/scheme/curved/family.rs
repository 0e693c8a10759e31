//! Recognises the three families exactly.

use crate::graph::Graph;
use crate::graph::faces::Faces;
use crate::scheme::Unfit;

/// The faces of a (4,4)-, (3,6)- or (6,3)-graph. Any other graph is refused.
pub(super) fn recognise(graph: &Graph) -> Result<Faces, Unfit> {
    let faces = Faces::find(graph).map_err(|flaw| Unfit::shown_by(flaw.reason, flaw.witness))?;
    let smallest = faces.iter().min_by_key(|sides| sides.len());
    let inner = graph.nodes().filter(|&node| faces.is_inner(node));
    let Some((face, node)) = smallest.zip(inner.min_by_key(|&node| graph.degree(node))) else {
        return Ok(faces);
    };
    let (sides, links) = (face.len(), graph.degree(node));
    let needed = match sides {
        3 => 6,
        4 | 5 => 4,
        _ => 3,
    };
    if links >= needed {
        return Ok(faces);
    }
    if links < 3 {
        return Err(Unfit::shown_by("an inner node has only 2 links, as beside a hole", [node]));
    }
    let reason = format!(
        "an inner node has {links} links, and a face of {sides} sides calls for {needed}; the node \
         and that face are"
    );
    let corners = face.iter().map(|&arc| graph.head(arc));
    Err(Unfit::shown_by(reason, [node].into_iter().chain(corners)))
}
