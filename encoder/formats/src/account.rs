//! How a file was read, so that a person can see at a glance whether that is what they meant.

use crate::error::quoted_list;

/// Where the ends, ports and costs came from, and what was not used.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Account {
    /// Such as `ends in "from" and "to"; ports numbered by hoplabel; distance in hops`.
    pub read: String,
    /// The columns, attributes and rows that were left out, or nothing if all were used.
    pub left_out: String,
}

/// What a reader notes for the [`Account`] as it goes. Each place is a phrase such as `in column 3`.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    pub ends: Option<String>,
    pub ports: Option<String>,
    pub cost: Option<String>,
    /// Each a heading in quotes, or `column 3`.
    pub unread_columns: Vec<String>,
    pub unread_attributes: Vec<String>,
}

impl Notes {
    /// Keeps the first few, which is enough to recognise a file by.
    pub(crate) fn unread_attribute(&mut self, key: &str) {
        const KEPT: usize = 16;
        let keys = &mut self.unread_attributes;
        if keys.len() < KEPT && !keys.iter().any(|known| known == key) {
            keys.push(key.to_owned());
        }
    }

    /// `rows` says which rows were left out, and why.
    pub(crate) fn finish(self, has_ports: bool, rows: Vec<String>) -> Account {
        let ends = self.ends.unwrap_or_else(|| "as the format gives them".to_owned());
        let ports = match self.ports {
            _ if !has_ports => "numbered from 0 by the neighbours' names".to_owned(),
            place => place.unwrap_or_else(|| "as the file gives them".to_owned()),
        };
        let distance = self.cost.map_or("distance in hops".to_owned(), |at| format!("cost {at}"));
        let columns = (!self.unread_columns.is_empty()).then(|| self.unread_columns.join(", "));
        let attributes = Some(self.unread_attributes).filter(|keys| !keys.is_empty());
        let left_out = columns
            .into_iter()
            .chain(attributes.map(|keys| format!("the link attributes {}", quoted_list(keys))))
            .chain(rows);
        Account {
            read: format!("ends {ends}; ports {ports}; {distance}"),
            left_out: left_out.collect::<Vec<_>>().join("; "),
        }
    }
}
