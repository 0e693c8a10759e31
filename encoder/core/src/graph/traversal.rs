//! Breadth-first traversal of any kind of graph.

/// Spreads from the nodes in `order`, and appends each node that it discovers, nearest first.
///
/// For each node in turn, `discover` is offered all its `arcs`. It gives an arc's head the first
/// time that it accepts it, and else `None`. The marks for that are the caller's, who has a
/// distance or a parent to store anyway. `order` is also the queue, so nothing else is allocated.
#[inline]
pub fn breadth_first<Node: Copy, Arcs: IntoIterator>(
    order: &mut Vec<Node>,
    mut arcs: impl FnMut(Node) -> Arcs,
    mut discover: impl FnMut(Node, Arcs::Item) -> Option<Node>,
) {
    let mut next = 0;
    while let Some(&node) = order.get(next) {
        next += 1;
        for arc in arcs(node) {
            if let Some(head) = discover(node, arc) {
                order.push(head);
            }
        }
    }
}
