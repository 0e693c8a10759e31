//! DIMACS graphs: `p sp NODES ARCS`, then `a FROM TO COST` lines; also `p edge` with `e` lines, and
//! PACE's `p tw` with bare pairs.

use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::listing::{Link, Listing};
use crate::node_fields::NodeFields;

pub(crate) fn is_dimacs(text: &str) -> bool {
    statements(text).next().and_then(|(first, _)| Problem::parse(first)).is_some()
}

pub(crate) fn read(text: &str, listing: &mut Listing) -> Result<()> {
    let mut statements = statements(text);
    let (first, first_line) =
        statements.next().ok_or_else(|| Error::new("the file has only comments"))?;
    let problem = Problem::parse(first).ok_or_else(|| {
        Error::at(first_line, format!("expected p sp NODES ARCS, found {}", quoted(first)))
    })?;
    limits::check_node_count(problem.nodes, first_line)?;
    limits::check_cable_count(problem.links, first_line)?;

    let mut links = 0;
    for (statement, line) in statements {
        let mut words = statement.split_whitespace().peekable();
        if words.next_if(|&kind| matches!(kind, "n" | "v")).is_some() {
            continue;
        }
        words.next_if(|&kind| matches!(kind, "a" | "e"));
        let mut node = || problem.node(words.next().unwrap_or(""), line);
        let nodes = [node()?, node()?];
        let cost = words.next().unwrap_or("");
        if listing.options.cost.is_some() && words.next().is_some() {
            return Err(Error::at(line, "this arc has several numbers that could be its cost"));
        }
        listing.link(&Link { nodes, cost, line, ..Link::default() })?;
        links += 1;
    }
    // Files of undirected edges differ in whether they list, and count, both directions.
    let either_way =
        problem.undirected && (2 * links == problem.links || links == 2 * problem.links);
    if links != problem.links && !either_way {
        let cause = format!(
            "this line promises {} links, but the file has {links}; is it cut off?",
            problem.links
        );
        return Err(Error::at(first_line, cause));
    }
    (1..=problem.nodes)
        .try_for_each(|node| listing.declare(&node.to_string(), &NodeFields::default(), first_line))
}

/// The lines that are not comments, with their numbers.
fn statements(text: &str) -> impl Iterator<Item = (&str, u32)> {
    let lines = text.lines().map(str::trim).zip(1..);
    lines.filter(|(line, _)| !line.is_empty() && !line.starts_with(['c', '#', '%']))
}

struct Problem {
    nodes: usize,
    links: usize,
    undirected: bool,
}

impl Problem {
    fn parse(line: &str) -> Option<Self> {
        let words: Vec<_> = line.split_whitespace().take(5).collect();
        let ["p", kind, nodes, links] = words[..] else { return None };
        let count = |text: &str| {
            text.bytes()
                .all(|byte| byte.is_ascii_digit())
                .then(|| text.parse().unwrap_or(usize::MAX))
        };
        let undirected = matches!(kind, "edge" | "edges" | "col");
        Some(Self { nodes: count(nodes)?, links: count(links)?, undirected })
    }

    /// The name of the node that `word` numbers; empty if `word` is.
    fn node<'a>(&self, word: &'a str, line: u32) -> Result<&'a str> {
        if word.is_empty() || word.parse().is_ok_and(|node| (1..=self.nodes).contains(&node)) {
            return Ok(word.trim_start_matches(['+', '0']));
        }
        let cause =
            format!("{} is not a node: they are numbered 1 to {}", quoted(word), self.nodes);
        Err(Error::at(line, cause))
    }
}
