//! The `curved` scheme, which labels nothing yet.

use super::{Job, Parts, Unfit};
use crate::graph::Graph;

pub(super) fn encode(_graph: &Graph, _job: &Job<'_>) -> Result<Parts, Unfit> {
    Err(Unfit::because("this encoder does not have it"))
}
