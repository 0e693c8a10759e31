use super::*;
use crate::Scheme;
use crate::testing::{self, Dress, Shape};

#[test]
fn any_network_matches_graph_search() {
    let kinds =
        [("holes", "12x9"), ("regular", "80"), ("planar", "90"), ("torus", "9x7"), ("tree", "70")];
    for seed in 0..90 {
        let (kind, size) = kinds[seed % 5];
        let shape = testing::shape(kind, size, seed as u64);
        let dress = Dress { max_cost: [1, 3, 1 << 26][seed % 3], ..Dress::wild(seed as u64) };
        let table = testing::encode(dress.network(&shape), Scheme::Separator).unwrap();
        testing::assert_exact(&table);
        testing::assert_robust(&table, seed as u64);
    }
}
