//! Flat patches of hexagons or of triangles, without holes.
//!
//! Such a patch has edges in three directions, and the strips of faces along one direction are convex
//! cuts that do not cross each other. So they make a tree, and the distance between two nodes is the
//! number of strips between them, or half of that among triangles. Patches may meet at nodes or be
//! joined by bridges.

use super::colouring::Colouring;
use crate::graph::faces::Faces;
use crate::graph::{ArcId, Graph};
use crate::scheme::Unfit;

const DIRECTIONS: u8 = 3;

/// Colours each edge by its direction, in O(m log degree).
pub(super) fn colour(graph: &Graph) -> Result<Colouring, Unfit> {
    let faces = Faces::find(graph).map_err(|flaw| Unfit::shown_by(flaw.reason, flaw.witness))?;
    let is_triangles = faces.iter().next().is_some_and(|sides| sides.len() == 3);
    let (corners, degree) = if is_triangles { (3, 6) } else { (6, 3) };
    if let Some(sides) = faces.iter().find(|sides| sides.len() != corners) {
        let reason = "its faces are neither all triangles nor all hexagons, as this one shows";
        return Err(Unfit::shown_by(reason, sides.iter().map(|&arc| graph.head(arc))));
    }
    if let Some(node) =
        graph.nodes().find(|&node| faces.is_inner(node) && graph.degree(node) != degree)
    {
        let reason = format!(
            "it is not flat, as {} faces surround a node, not {degree}",
            graph.degree(node)
        );
        return Err(Unfit::shown_by(reason, [node]));
    }

    let directions = directions(graph, &faces);
    let arcs = graph.nodes().flat_map(|tail| graph.arcs(tail).map(move |arc| (tail, arc)));
    // A bridge may take any direction.
    let edges = arcs.map(|(tail, arc)| (tail, graph.head(arc), directions[arc].unwrap_or(0)));
    let edges = edges.filter(|(tail, head, _)| tail < head).collect();
    Ok(Colouring { edges, colours: DIRECTIONS, is_triangles })
}

/// The direction of each arc on a face. It turns by one from side to side, and passes from face to
/// face, which in a flat disc gives the same result by any way.
fn directions(graph: &Graph, faces: &Faces) -> Vec<Option<u8>> {
    let mut directions = vec![None; graph.arc_count()];
    let mut waiting: Vec<(ArcId, u8)> = Vec::new();
    for sides in faces.iter() {
        if directions[sides[0]].is_none() {
            waiting.push((sides[0], 0));
        }
        while let Some((arc, first)) = waiting.pop() {
            if let Some(known) = directions[arc] {
                assert_eq!(known, first, "directions agree around a flat node");
                continue;
            }
            directions[arc] = Some(first);
            let Some((sides, index)) = faces.locate(arc) else { continue };
            for (turns, &side) in (0..).zip(sides[index..].iter().chain(&sides[..index])) {
                let direction = (first + turns) % DIRECTIONS;
                directions[side] = Some(direction);
                waiting.push((faces.reverse(side), direction));
            }
        }
    }
    directions
}
