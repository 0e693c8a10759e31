//! The attributes of a link, under the names that the graph formats have in common.

use std::borrow::Cow;

use crate::error::Result;
use crate::headings::{has_port_word, names_two_ports};
use crate::limits;
use crate::listing::{Link, Listing};
use crate::roles::Role;
use crate::units;
use crate::vocabulary::{self, Status};
use crate::warnings::Tidied;

/// What the attributes of a link say of its ports, its cost and its use.
#[derive(Debug, Clone, Default)]
pub(crate) struct LinkFields<'a> {
    pub ports: [Cow<'a, str>; 2],
    pub id: Cow<'a, str>,
    cost: Cow<'a, str>,
    unit: Cow<'a, str>,
    /// The cost's key matched in letter case too, so one that matches less does not replace it.
    exact_cost: bool,
    idle: Option<Tidied>,
}

impl<'a> LinkFields<'a> {
    pub(crate) fn set(
        &mut self,
        key: &str,
        value: Cow<'a, str>,
        line: u32,
        listing: &mut Listing,
    ) -> Result<()> {
        let role = listing.role_of(key);
        let is_unread_port = match role {
            Role::UnreadPort => !value.is_empty(),
            Role::OfAnEnd => has_port_word(&value),
            Role::Other => key == "label" && names_two_ports(&value),
            _ => false,
        };
        if is_unread_port {
            listing.unread_port.get_or_insert_with(|| (key.to_owned(), line));
        }
        let field = match role {
            Role::Cost { is_exact: false } if self.exact_cost => return Ok(()),
            Role::Cost { is_exact } => {
                self.exact_cost = is_exact;
                &mut self.cost
            }
            Role::Port(end) => &mut self.ports[end],
            Role::Unit if units::is_known(&value) => &mut self.unit,
            Role::Status => {
                if let Status::Idle(why) = vocabulary::status(&value) {
                    self.idle = Some(why);
                }
                return Ok(());
            }
            Role::Type if vocabulary::is_without_data(&value) => {
                self.idle = Some(Tidied::NoData);
                return Ok(());
            }
            _ => return Ok(()),
        };
        limits::check_length(&value, line)?;
        *field = value;
        Ok(())
    }

    /// Takes from `other` what is missing here.
    pub(crate) fn fill_from(&mut self, other: Self) {
        let own = self.ports.iter_mut().chain([&mut self.cost, &mut self.unit]);
        for (own, other) in own.zip(other.ports.into_iter().chain([other.cost, other.unit])) {
            if own.is_empty() {
                *own = other;
            }
        }
        self.idle = self.idle.or(other.idle);
    }

    pub(crate) fn link<'s>(&'s self, nodes: [&'s str; 2], line: u32) -> Link<'s> {
        let Self { cost, unit, id, idle, .. } = self;
        let ports = [self.ports[0].trim(), self.ports[1].trim()];
        Link { nodes, ports, cost, unit, id, idle: *idle, line }
    }
}
