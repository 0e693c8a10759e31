use crate::graph::faces::growth::Patch;
use crate::rng::Rng;
use crate::testing::{self, Dress, Shape};
use crate::{EncodeError, EncodeOptions, NodeId, Refusal, Scheme, Silent, Table};

const FAMILIES: [(&str, &[&str]); 14] = [
    ("path", &["2", "3", "70"]),
    ("ring", &["3", "4", "5", "6", "7", "300"]),
    ("mesh", &["2x2", "5x7", "2x3x4", "3x3x3x2"]),
    ("hypercube", &["3", "4", "6"]),
    ("cylinder", &["3x2", "3x5", "4x3", "5x2", "6x3x2"]),
    ("torus", &["3x3", "3x4", "4x4", "5x6", "3x3x3", "3x4x5"]),
    ("star", &["3", "30", "300"]),
    ("tree", &["9", "40", "200"]),
    ("tree-product", &["6x7", "4x5x3", "2x2x2x8"]),
    ("polyomino", &["30", "200"]),
    ("median", &["20", "50", "250"]),
    ("hex", &["1x2", "3x3", "6x7"]),
    ("triangles", &["2x2", "2x9", "5x6", "12x11"]),
    ("tiling", &["6x3x50", "6x3x200", "3x6x30", "3x6x200", "4x5x150", "4x30x150"]),
];

fn shapes(seed: u64) -> impl Iterator<Item = Shape> {
    let sizes =
        FAMILIES.iter().flat_map(|&(kind, sizes)| sizes.iter().map(move |size| (kind, size)));
    sizes.map(move |(kind, size)| testing::shape(kind, size, seed))
}

fn encode(shape: &Shape, dress: Dress) -> Table {
    testing::encode(dress.network(shape), Scheme::Product).unwrap()
}

fn refusal(shape: &Shape) -> Refusal {
    assert!(!super::applies(&testing::graph(shape)));
    match testing::encode(Dress::PLAIN.network(shape), Scheme::Product) {
        Err(EncodeError::Refused(mut refusals)) => refusals.remove(0),
        _ => panic!("{shape:?} is not refused"),
    }
}

/// A ragged patch, grown by laying a face on any run of the rim that keeps it flat. The rim's nodes
/// may have any degree, so the patch need not fit in the plane without overlap.
fn flat_patch((corners, degree): (usize, usize), faces: usize, rng: &mut Rng) -> Patch {
    let mut shape = testing::shape("ring", &corners.to_string(), 0);
    let (mut rim, mut degrees): (Vec<usize>, _) = ((0..corners).collect(), vec![2; corners]);
    for _ in 0..faces {
        let turn = rng.below(rim.len());
        rim.rotate_left(turn);
        let shared = 1 + rim[1..].iter().take_while(|&&node| degrees[node] == degree).count();
        if shared >= corners.min(rim.len() - 1) {
            continue;
        }
        let added = shape.nodes..shape.nodes + corners - 1 - shared;
        let way: Vec<usize> =
            [rim[0]].into_iter().chain(added.clone()).chain([rim[shared]]).collect();
        shape.nodes = added.end;
        degrees.resize(added.end, 0);
        for pair in way.windows(2) {
            shape.edges.push((pair[0], pair[1]));
            pair.iter().for_each(|&node| degrees[node] += 1);
        }
        rim.splice(1..shared, added);
    }
    Patch { shape, rim, faces: Vec::new() }
}

/// Patches that share nodes of their rims, or are joined there by bridges.
fn glued_patches(kind: (usize, usize), pieces: usize, rng: &mut Rng) -> Shape {
    let (mut whole, mut joints) = (Shape::new(1, Vec::new()), vec![0]);
    for _ in 0..pieces {
        let Patch { shape, rim, .. } = match rng.below(3) {
            0 if pieces > 1 => {
                Patch { shape: testing::shape("path", "2", 0), rim: vec![0, 1], faces: Vec::new() }
            }
            _ => flat_patch(kind, rng.below(80 / pieces), rng),
        };
        let (joint, shift) = (rng.pick(&joints), whole.nodes);
        let moved =
            |node| if node == rim[0] { joint } else { shift + node - usize::from(node > rim[0]) };
        whole.edges.extend(shape.edges.iter().map(|&(a, b)| (moved(a), moved(b))));
        whole.nodes += shape.nodes - 1;
        joints.extend(rim.iter().map(|&node| moved(node)));
    }
    whole
}

/// A mesh less a few corners that two coordinates define: a median graph, but no whole product.
fn staircase(side: usize, dimension: usize, rng: &mut Rng) -> Shape {
    let mut mesh = testing::shape("mesh", &vec![side.to_string(); dimension].join("x"), 0);
    for _ in 0..3 {
        let corner = [(); 2].map(|()| (side.pow(rng.below(dimension) as u32), rng.below(side - 1)));
        let is_kept = |node| corner.iter().any(|&(stride, limit)| node / stride % side <= limit);
        mesh.edges.retain(|&(_, upper)| is_kept(upper));
    }
    mesh
}

#[test]
fn every_family_matches_graph_search_on_all_pairs() {
    for seed in 0..6 {
        for shape in shapes(seed) {
            assert!(super::applies(&testing::graph(&shape)));
            let table = encode(&shape, if seed == 0 { Dress::PLAIN } else { Dress::wild(seed) });
            testing::assert_exact(&table);
            testing::assert_robust(&table, seed);
        }
    }
}

#[test]
fn ragged_and_glued_shapes_match_graph_search_on_all_pairs() {
    let mut rng = Rng::new(1);
    for seed in 0..120 {
        let pieces = rng.pick(&[1, 1, 3, 20]);
        let (side, dimension) = rng.pick(&[(6, 3), (3, 5), (2, 8)]);
        let shapes = [
            glued_patches((3, 6), pieces, &mut rng),
            glued_patches((6, 3), pieces, &mut rng),
            staircase(side, dimension, &mut rng),
        ];
        for shape in shapes {
            let table = encode(&shape, Dress::wild(seed));
            testing::assert_exact(&table);
            testing::assert_robust(&table, seed);
        }
    }
}

#[test]
fn near_misses_are_refused_or_exact() {
    let (mut rng, mut outcomes) = (Rng::new(2), [0, 0]);
    for seed in 0..150 {
        let tilings = [(3, 6), (6, 3)]
            .map(|kind| [glued_patches(kind, 4, &mut rng), Patch::glued(kind, 40, &mut rng).shape]);
        for shape in
            shapes(seed).chain(tilings.into_iter().flatten()).filter(|shape| shape.nodes <= 100)
        {
            let network = Dress::wild(seed).network(&testing::near_miss(&shape, &mut rng));
            let result = testing::encode(network, Scheme::Product);
            outcomes[usize::from(result.is_ok())] += 1;
            match result {
                Ok(table) => testing::assert_exact(&table),
                Err(EncodeError::Refused(refusals)) => assert!(!refusals[0].witness.is_empty()),
                Err(error) => panic!("{error}"),
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 1000), "{outcomes:?}");
}

#[test]
fn a_twisted_torus_is_refused() {
    for twist in [|x| (x + 1) % 6, |x| 5 - x] {
        let mut shape = testing::shape("cylinder", "6x5", 0);
        shape.edges.extend((0..6).map(|x| (24 + x, twist(x))));
        assert!(refusal(&shape).reason.contains("no ring, torus"), "{}", refusal(&shape));
    }
}

#[test]
fn a_refusal_names_the_cause() {
    let cases = [
        ("holes", "9x9", "a hole"),
        ("tiling", "3x7x40", "7 faces surround a node, not 6"),
        ("tiling", "6x4x60", "4 faces surround a node, not 3"),
        ("tiling", "5x4x40", "odd length"),
    ];
    for (kind, size, cause) in cases {
        let refusal = refusal(&testing::shape(kind, size, 0));
        assert!(refusal.reason.contains(cause), "{refusal}");
    }
}

#[test]
fn large_networks_meet_their_sizes_and_are_exact() {
    let cases = [
        ("grid", "316x316", [5, 32]),
        ("mesh", "22x22x22", [5, 36]),
        ("torus", "100x100", [5, 32]),
        ("torus", "5x5x5x5x5x5x5", [5, 32]),
        ("ring", "70000", [5, 16]),
        ("hypercube", "10", [5, 64]),
        ("tiling", "6x3x10000", [24, 112]),
        ("tiling", "3x6x10000", [24, 112]),
        ("tree", "10000", [12, 56]),
    ];
    for (kind, size, budget) in cases {
        let table = encode(&testing::shape(kind, size, 0), Dress::PLAIN);
        let largest =
            |bytes: &dyn Fn(NodeId) -> usize| table.network().nodes().map(bytes).max().unwrap();
        let address = largest(&|node| table.address(node).as_bytes().len());
        let label = largest(&|node| table.label_bytes(node).len());
        assert!(address <= budget[0] && label <= budget[1], "{kind} {size}: {address} / {label}");
        let nodes = table.network().nodes();
        testing::assert_exact_toward(&table, nodes.clone().step_by(nodes.len() / 7));
    }
}

#[test]
fn auto_takes_product_for_a_grid_and_median_for_a_hub() {
    let auto = |kind, size| {
        let network = Dress::PLAIN.network(&testing::shape(kind, size, 0));
        crate::encode(network, &EncodeOptions::default(), &Silent).unwrap()
    };
    let grid = auto("grid", "40x40");
    assert_eq!(grid.table.scheme(), Scheme::Product);
    assert_eq!(grid.passed_over[0].to_string(), "median: it costs a node more");
    assert_eq!(auto("star", "65535").table.scheme(), Scheme::Median);
}
