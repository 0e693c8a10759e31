//! Plain pruned landmark labeling (Akiba, Iwata and Yoshida, 2013), as a yardstick: distances only,
//! one thread, landmarks by falling degree with random ties.

use hoplabel_tests::oracle::Oracle;

/// A 32-bit landmark and a 16-bit distance.
pub const ENTRY_BYTES: usize = 6;

const FAR: u32 = u32::MAX / 2;

/// For each node, its landmarks by rank and their distances.
pub struct Landmarks(Vec<Vec<(u32, u32)>>);

impl Landmarks {
    pub fn build(graph: &Oracle<'_>, nodes: usize) -> Self {
        let mut order: Vec<usize> = (0..nodes).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut order);
        order.sort_by_key(|&node| std::cmp::Reverse(graph.neighbours(node).len()));

        let mut labels: Vec<Vec<(u32, u32)>> = vec![Vec::new(); nodes];
        let (mut from_root, mut hops, mut queue) = (vec![FAR; nodes], vec![FAR; nodes], Vec::new());
        for (rank, root) in (0..).zip(order) {
            labels[root]
                .iter()
                .for_each(|&(landmark, distance)| from_root[landmark as usize] = distance);
            hops[root] = 0;
            queue.push(root);
            let mut next = 0;
            while let Some(&node) = queue.get(next) {
                next += 1;
                let covers = |&(landmark, rest): &(u32, u32)| {
                    from_root[landmark as usize] + rest <= hops[node]
                };
                if labels[node].iter().any(covers) {
                    continue;
                }
                labels[node].push((rank, hops[node]));
                for &neighbour in graph.neighbours(node) {
                    if hops[neighbour as usize] == FAR {
                        hops[neighbour as usize] = hops[node] + 1;
                        queue.push(neighbour as usize);
                    }
                }
            }
            queue.drain(..).for_each(|node| hops[node] = FAR);
            labels[root].iter().for_each(|&(landmark, _)| from_root[landmark as usize] = FAR);
        }
        Self(labels)
    }

    pub fn most_entries(&self) -> usize {
        self.0.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn distance(&self, from: usize, to: usize) -> Option<u64> {
        let (mut left, mut right, mut least) = (&self.0[from][..], &self.0[to][..], FAR);
        while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
            if a.0 == b.0 {
                least = least.min(a.1 + b.1);
            }
            if a.0 <= b.0 {
                left = left_rest;
            }
            if b.0 <= a.0 {
                right = right_rest;
            }
        }
        (least < FAR).then_some(least.into())
    }
}
