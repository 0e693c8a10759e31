//! Points and boxes in the plane, with `y` downward as in SVG.
//!
//! Drawing uses only arithmetic and square roots, which give the same bits on every machine. So a
//! turn is a product with a unit vector, never a sine.

use std::iter::{Sum, successors};
use std::ops::{Add, Mul, Sub};

use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const RIGHT: Self = Self::new(1.0, 0.0);

    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    /// The unit vector in this direction, or any for a vector without one.
    pub fn unit(self) -> Self {
        if self.length() > 0.0 { self * (1.0 / self.length()) } else { Self::RIGHT }
    }

    /// Turned by the angle of `by`, and scaled by its length.
    pub fn turned(self, by: Self) -> Self {
        Self::new(self.x * by.x - self.y * by.y, self.x * by.y + self.y * by.x)
    }

    /// Unit vectors a golden angle apart, so that any first few are spread evenly.
    pub fn directions() -> impl Iterator<Item = Self> {
        const GOLDEN_TURN: Point = Point::new(-0.737_368_878_078_319_7, 0.675_490_294_261_523_8);
        successors(Some(Self::new(0.0, -1.0)), |last| Some(last.turned(GOLDEN_TURN)))
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl Sum for Point {
    fn sum<I: Iterator<Item = Self>>(points: I) -> Self {
        points.fold(Self::default(), Add::add)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn centred(centre: Point, width: f64, height: f64) -> Self {
        let half = Point::new(width, height) * 0.5;
        Self { min: centre - half, max: centre + half }
    }

    /// The smallest box that holds the points, or the origin if there are none.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or_default();
        points.fold(Self { min: first, max: first }, |Self { min, max }, Point { x, y }| Self {
            min: Point::new(min.x.min(x), min.y.min(y)),
            max: Point::new(max.x.max(x), max.y.max(y)),
        })
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn longer_side(self) -> f64 {
        self.size().x.max(self.size().y)
    }

    pub fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    pub fn overlaps(self, other: Self) -> bool {
        (self.min.x < other.max.x && other.min.x < self.max.x)
            && (self.min.y < other.max.y && other.min.y < self.max.y)
    }
}

/// The boxes placed so far, filed by the square cells that they touch.
pub(super) struct Occupancy {
    cell: f64,
    boxes: HashMap<(i64, i64), Vec<Rect>>,
}

impl Occupancy {
    /// `cell` should be about the size of a box.
    pub fn new(cell: f64) -> Self {
        Self { cell, boxes: HashMap::new() }
    }

    pub fn is_free(&self, rect: Rect) -> bool {
        let mut near = self.cells(rect).filter_map(|cell| self.boxes.get(&cell)).flatten();
        !near.any(|&other| other.overlaps(rect))
    }

    pub fn take(&mut self, rect: Rect) {
        self.cells(rect).for_each(|cell| self.boxes.entry(cell).or_default().push(rect));
    }

    fn cells(&self, Rect { min, max }: Rect) -> impl Iterator<Item = (i64, i64)> + use<> {
        let [left, right, top, bottom] =
            [min.x, max.x, min.y, max.y].map(|at| (at / self.cell).floor() as i64);
        (left..=right).flat_map(move |x| (top..=bottom).map(move |y| (x, y)))
    }
}
