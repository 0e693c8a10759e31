//! Exact recognition of median graphs, from their squares.
//!
//! A bipartite graph is median exactly if, seen from any one root:
//!
//! 1. any two predecessors of a node have a common predecessor;
//! 2. no two nodes have three common neighbours;
//! 3. any three squares at a node that share edges pairwise lie on a cube.
//!
//! Each square is found once, from its bottom, and levels are checked from the root outward. A node
//! is scanned only when all below it is known to be median, so it has at most log₂ n predecessors
//! and no input can make the scans long.
//!
//! A corner of condition 3 goes by how many of its three edges lead down. With none or one, the
//! cubes are counted. With two or three, the cube follows from the checks on the levels below.

use std::cmp::Reverse;
use std::ops::Range;

use super::layers::Layers;
use super::obstacle::{Flaw, Obstacle};
use super::witness;
use crate::graph::{Graph, group_by_key};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cubes {
    Allowed,
    Refused,
}

pub(super) fn check(graph: &Graph, layers: &Layers, cubes: Cubes) -> Result<(), Obstacle> {
    if layers.edge_count() < layers.node_count() {
        return Ok(()); // A tree.
    }
    let rises = Rises::of(layers);
    let mut census = Census::new(graph, layers, &rises);
    let (mut below, mut level) = (0..0, 0..0);
    for above in layers.levels().chain(std::iter::once(0..0)) {
        above.clone().try_for_each(|top| census.check_top(top, cubes))?;
        level.clone().try_for_each(|bottom| census.count_squares(bottom))?;
        below.try_for_each(|bottom| census.check_cubes_above(bottom))?;
        (below, level) = (level, above);
    }
    Ok(())
}

/// An edge, seen from its lower end.
#[derive(Clone, Copy, Default)]
struct Rise {
    edge: u32,
    upper: u32,
}

/// The edges up from each place.
struct Rises {
    starts: Vec<u32>,
    rises: Vec<Rise>,
}

impl Rises {
    fn of(layers: &Layers) -> Self {
        let rises = (0..layers.node_count()).flat_map(|upper| {
            let rise = move |edge| Rise { edge: edge as u32, upper: upper as u32 };
            layers.edges_down(upper).map(move |edge| (layers.lower(edge), rise(edge)))
        });
        let (starts, mut rises) = group_by_key(layers.node_count(), rises);
        // Edges that may lie on many squares come first, which keeps the search for triangles short.
        for place in 0..layers.node_count() {
            let own = &mut rises[span(&starts, place)];
            if own.len() > 2 {
                own.sort_by_key(|rise| Reverse(span(&starts, rise.upper as usize).len()));
            }
        }
        Self { starts, rises }
    }

    fn from(&self, place: usize) -> &[Rise] {
        &self.rises[span(&self.starts, place)]
    }
}

fn span(starts: &[u32], index: usize) -> Range<usize> {
    starts[index] as usize..starts[index + 1] as usize
}

/// A square on the current bottom.
#[derive(Clone, Copy)]
struct Square {
    /// Its lower edges, as indexes into the bottom's rises, in rising order.
    sides: [usize; 2],
    /// The edges that lead on from those to the top.
    roof: [u32; 2],
    top: usize,
}

/// How a node was reached in two steps from a bottom.
#[derive(Clone, Copy, Default)]
struct Reach {
    /// The number of the scan that reached it.
    scan: u32,
    side: u32,
    edge: u32,
    twice: bool,
}

struct Census<'a> {
    graph: &'a Graph,
    layers: &'a Layers,
    rises: &'a Rises,
    /// For each place, the squares found of which it is the top.
    squares_below: Vec<u32>,
    /// For each edge, a bit for each edge down from its lower end with which it spans a square.
    spans_down: Vec<u32>,
    /// For each place, three times the corners that rise from it, less the cubes' upper faces found.
    faces_owed: Vec<i64>,
    reaches: Vec<Reach>,
    scan: u32,
    /// The squares of the last scan, by their second side.
    squares: Vec<Square>,
    /// For each side, where the squares that have it second start.
    square_starts: Vec<u32>,
    /// For each side, the last square seen that has it first.
    last_square: Vec<Option<Square>>,
}

impl<'a> Census<'a> {
    fn new(graph: &'a Graph, layers: &'a Layers, rises: &'a Rises) -> Self {
        let nodes = layers.node_count();
        Self {
            graph,
            layers,
            rises,
            squares_below: vec![0; nodes],
            spans_down: vec![0; layers.edge_count()],
            faces_owed: vec![0; nodes],
            reaches: vec![Reach::default(); nodes],
            scan: 0,
            squares: Vec::new(),
            square_starts: Vec::new(),
            last_square: Vec::new(),
        }
    }

    /// Condition 1: there must be a square for each two predecessors.
    fn check_top(&self, top: usize, cubes: Cubes) -> Result<(), Obstacle> {
        let count = self.layers.edges_down(top).len() as u64;
        if u64::from(self.squares_below[top]) < count * count.saturating_sub(1) / 2 {
            return Err(witness::hole(self.layers, top));
        }
        if count > 2 && cubes == Cubes::Refused {
            return Err(witness::cube(self.layers, top));
        }
        Ok(())
    }

    /// Conditions 2 and 3 for the squares on `bottom`, but for the cubes that rise from it.
    fn count_squares(&mut self, bottom: usize) -> Result<(), Obstacle> {
        let (layers, sides) = (self.layers, self.rises.from(bottom));
        if sides.len() < 2 {
            return Ok(());
        }
        let mut corners = 0;
        self.find_squares(bottom)?;
        self.find_corners(bottom, |_| corners += 1)?;
        self.faces_owed[bottom] += 3 * corners;
        for square in &self.squares {
            let sides = square.sides.map(|side| sides[side]);
            self.squares_below[square.top] += 1;
            for (side, roof) in sides.into_iter().zip(square.roof) {
                let rank = side.edge as usize - layers.father_edge(side.upper as usize);
                self.spans_down[roof as usize] |= 1 << rank;
            }
            // An edge down that spans a square with both sides makes a corner with them. Its cube
            // has this square as an upper face, and gives the top one more predecessor.
            let [first, second] = sides.map(|side| self.spans_down[side.edge as usize]);
            let mut ranks = first & second;
            if ranks.count_ones() as usize + 2 > layers.edges_down(square.top).len() {
                let sides = sides.map(|side| side.upper as usize);
                return Err(witness::corner_below(self.graph, layers, bottom, sides, square.top));
            }
            while ranks != 0 {
                let edge = layers.father_edge(bottom) + ranks.trailing_zeros() as usize;
                self.faces_owed[layers.lower(edge)] -= 1;
                ranks &= ranks - 1;
            }
        }
        Ok(())
    }

    /// Condition 3 for the corners that rise from `bottom`, once the next level is counted.
    fn check_cubes_above(&mut self, bottom: usize) -> Result<(), Obstacle> {
        if self.faces_owed[bottom] <= 0 {
            return Ok(());
        }
        let (graph, layers, mut open) = (self.graph, self.layers, None);
        self.find_squares(bottom)?;
        self.find_corners(bottom, |tops| {
            open = open.take().or_else(|| witness::open_corner(graph, layers, bottom, tops));
        })?;
        Err(open.expect("a complete cube gives three upper faces"))
    }

    fn find_squares(&mut self, bottom: usize) -> Result<(), Obstacle> {
        let sides = self.rises.from(bottom);
        self.scan += 1;
        self.squares.clear();
        self.square_starts.clear();
        self.square_starts.push(0);
        for (side, middle) in sides.iter().enumerate() {
            for &Rise { edge, upper } in self.rises.from(middle.upper as usize) {
                let top = upper as usize;
                let reach = &mut self.reaches[top];
                if reach.scan != self.scan {
                    *reach = Reach { scan: self.scan, side: side as u32, edge, twice: false };
                } else if reach.twice {
                    return Err(witness::three_between(self.layers, bottom, top));
                } else {
                    reach.twice = true;
                    let (sides, roof) = ([reach.side as usize, side], [reach.edge, edge]);
                    self.squares.push(Square { sides, roof, top });
                }
            }
            self.square_starts.push(self.squares.len() as u32);
        }
        Ok(())
    }

    /// Gives the tops of each three squares of the last scan that share edges pairwise.
    fn find_corners(
        &mut self,
        bottom: usize,
        mut found: impl FnMut([usize; 3]),
    ) -> Result<(), Obstacle> {
        if self.squares.len() < 2 {
            return Ok(());
        }
        let sides = self.rises.from(bottom);
        self.last_square.clear();
        self.last_square.resize(sides.len(), None);
        for last in 0..sides.len() {
            let squares_on = |side| &self.squares[span(&self.square_starts, side)];
            let with_last = |square: &Square| square.sides[1] == last;
            for square in squares_on(last) {
                if let Some(twin) = self.last_square[square.sides[0]].filter(with_last) {
                    let [a, b] = square.sides.map(|side| sides[side].upper as usize);
                    let places = [a, b, bottom, twin.top, square.top];
                    return Err(self.layers.obstacle(Flaw::ThreeSharedNeighbours, places));
                }
                self.last_square[square.sides[0]] = Some(*square);
            }
            for square in squares_on(last) {
                for second in squares_on(square.sides[0]) {
                    if let Some(third) = self.last_square[second.sides[0]].filter(with_last) {
                        found([square.top, second.top, third.top]);
                    }
                }
            }
        }
        Ok(())
    }
}
