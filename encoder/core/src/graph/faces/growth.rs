//! Irregular (p,q)-graphs for tests, grown face by face so that they meet the definition.

use crate::rng::Rng;
use crate::testing::Shape;

/// The least sides of a face and the least links of an inner node, for the three families.
pub const TYPES: [(usize, usize); 3] = [(4, 4), (3, 6), (6, 3)];

/// A plane graph, and the nodes of each of its inner faces in order.
pub struct Patch {
    pub shape: Shape,
    pub faces: Vec<Vec<usize>>,
    /// The nodes on the outer face.
    pub rim: Vec<usize>,
}

/// How one disc grows. Each chance is in percent.
struct Habit {
    /// That a face gets one more side.
    larger_face: usize,
    /// That a node with enough links stays on the rim, to get more.
    extra_link: usize,
    /// That growth goes on at the oldest node of the rim, which keeps a disc round.
    round: usize,
    /// The links that node 0 needs before it leaves the rim.
    hub_degree: usize,
}

impl Patch {
    /// One disc of at least `nodes` nodes. A random habit makes it flat or curved, round or ragged.
    pub fn disc((p, q): (usize, usize), nodes: usize, rng: &mut Rng) -> Self {
        let habit = Habit {
            larger_face: rng.pick(&[0, 3, 10, 30, 70]),
            extra_link: rng.pick(&[0, 0, 5, 30]),
            round: rng.pick(&[0, 70, 100]),
            hub_degree: rng.pick(&[q, q, q, 30]),
        };
        let mut shape = Shape::new(p, (0..p).map(|node| (node, (node + 1) % p)).collect());
        let (mut rim, mut degrees): (Vec<_>, _) = ((0..p).collect(), vec![2; p]);
        let mut faces = vec![rim.clone()];
        while shape.nodes < nodes {
            let oldest = (0..rim.len()).min_by_key(|&at| rim[at]).unwrap();
            let start = if rng.below(100) < habit.round { oldest } else { rng.below(rim.len()) };
            rim.rotate_left(start);

            // The new face covers `rim[..=last]`, and the nodes between those ends become inner.
            let mut last = 1;
            let mut encloses = |node: usize| {
                degrees[node] >= if node == 0 { habit.hub_degree } else { q }
                    && rng.below(100) >= habit.extra_link
            };
            while last + 2 < rim.len() && encloses(rim[last]) {
                last += 1;
            }
            while last + 2 < rim.len() && encloses(rim[0]) {
                rim.rotate_right(1);
                last += 1;
            }
            let mut sides = p;
            while rng.below(100) < habit.larger_face {
                sides += 1;
            }
            let added = shape.nodes..shape.nodes + sides.saturating_sub(last + 1);
            let path: Vec<_> =
                [rim[0]].into_iter().chain(added.clone()).chain([rim[last]]).collect();
            shape.nodes = added.end;
            degrees.resize(shape.nodes, 0);
            for ends in path.windows(2) {
                shape.edges.push((ends[0], ends[1]));
                ends.iter().for_each(|&node| degrees[node] += 1);
            }
            faces.push(rim[..=last].iter().copied().chain(added.clone().rev()).collect());
            rim.splice(1..last, added);
        }
        Self { shape, faces, rim }
    }

    /// Discs and bridges of at least `nodes` nodes in all, glued at random nodes of their rims.
    pub fn glued(kind: (usize, usize), nodes: usize, rng: &mut Rng) -> Self {
        let mut whole = Self::disc(kind, nodes / (1 + rng.below(4)), rng);
        let mut joint = 0;
        while whole.shape.nodes < nodes {
            let part = match rng.below(4) {
                0 => Self::disc(kind, rng.below(nodes - whole.shape.nodes), rng),
                _ => Self { shape: Shape::new(2, vec![(0, 1)]), faces: vec![], rim: vec![0, 1] },
            };
            if whole.rim.iter().all(|&node| node != joint) || rng.below(2) == 0 {
                joint = rng.pick(&whole.rim);
            }
            whole.attach(joint, &part, rng.pick(&part.rim));
        }
        whole
    }

    /// Adds `part`, whose node `shared` becomes this patch's node `joint`.
    fn attach(&mut self, joint: usize, part: &Self, shared: usize) {
        let first = self.shape.nodes;
        let moved =
            |node| if node == shared { joint } else { first + node - usize::from(node > shared) };
        self.shape.nodes += part.shape.nodes - 1;
        self.shape.edges.extend(part.shape.edges.iter().map(|&(a, b)| (moved(a), moved(b))));
        self.faces.extend(part.faces.iter().map(|face| face.iter().copied().map(moved).collect()));
        self.rim.extend(part.rim.iter().copied().map(moved));
    }
}
