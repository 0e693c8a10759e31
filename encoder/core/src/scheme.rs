//! The list of schemes, and what each of them is given and gives back.
//!
//! A scheme is one function. It gets a connected graph in which no distance is above `u32::MAX`,
//! and writes two strings of bits for each node, or says why it will not.

pub(crate) mod curved;
mod dispatch;
pub(crate) mod interval;
mod job;
mod median;
mod parts;
pub(crate) mod product;
mod separator;
pub(crate) mod table;
mod tree;
pub(crate) mod voronoi;

pub(crate) use dispatch::encode;
pub(crate) use job::{Ceiling, Job, Unfit};
pub(crate) use parts::Parts;
pub use separator::Cuts;
