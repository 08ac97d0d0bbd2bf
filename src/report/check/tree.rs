//! An example over trees as an outline: a line for each node, with the variables that it is or belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::page::{Ink, Page, width_of};
use super::table::Row;
use crate::solve::tree_value::Node;
use crate::solve::value::Value;

/// The most nodes that are shown.
const MOST_NODES: usize = 300;

/// The paths of one universe's nodes, which sort in pre-order, each with the rows that hold it.
type Outline<'a> = BTreeMap<&'a [bool], Vec<&'a Row<'a>>>;

/// Draws the example's nodes, and any others that a row names.
pub fn write(page: &mut Page, rows: &[Row], nodes: &[Node]) -> io::Result<()> {
    let members = rows.iter().flat_map(|row| {
        let nodes = match row.value {
            Value::Node(node) => std::slice::from_ref(node),
            Value::Nodes(nodes) => nodes,
            _ => &[],
        };
        nodes.iter().map(move |node| (node, Some(row)))
    });
    let mut universes: Vec<(&Node, Outline)> = Vec::new();
    for (node, row) in nodes.iter().map(|node| (node, None)).chain(members) {
        let at = universes.iter().position(|(first, _)| first.universe() == node.universe()).unwrap_or_else(|| {
            universes.push((node, Outline::new()));
            universes.len() - 1
        });
        let (outline, path) = (&mut universes[at].1, node.path());
        outline.entry(path).or_default().extend(row);
        for above in (0..path.len()).rev().map(|depth| &path[..depth]) {
            if outline.contains_key(above) {
                break;
            }
            outline.insert(above, Vec::new());
        }
    }
    universes.iter().try_for_each(|(node, outline)| write_universe(page, node.universe(), outline))
}

fn write_universe(page: &mut Page, universe: &str, outline: &Outline) -> io::Result<()> {
    page.end_line()?;
    let root = if universe.starts_with('<') { "root".to_owned() } else { format!("root({universe})") };
    let forks: BTreeSet<_> = outline.keys().filter_map(|path| path.strip_suffix(&[true])).collect();
    // Branches past half of the page's width are cut off on the left, and the node's depth says where it is.
    let deepest = page.width / 6;
    let branch = |path: &[bool]| {
        let Some(&last) = path.last() else { return root.clone() };
        let has_sibling_below = |depth: usize| !path[depth] && forks.contains(&path[..depth]);
        let first = path.len().saturating_sub(deepest);
        let bars: String =
            (first..path.len() - 1).map(|depth| if has_sibling_below(depth) { "│  " } else { "   " }).collect();
        let depth = if first > 0 { format!(" (depth {})", path.len()) } else { String::new() };
        format!(
            "{bars}{}─{}{depth}",
            if has_sibling_below(path.len() - 1) { '├' } else { '└' },
            [".0", ".1"][usize::from(last)]
        )
    };
    let lines: Vec<_> = outline.iter().take(MOST_NODES).map(|(path, rows)| (branch(path), rows)).collect();
    let margin = lines.iter().map(|line| width_of(&line.0)).max().unwrap_or(0) + 4;
    for (branch, rows) in lines {
        page.put(Ink::PLAIN, &format!("  {branch}"))?;
        let mut column = 2 + width_of(&branch);
        for (index, row) in rows.iter().enumerate() {
            let is_node = matches!(row.value, Value::Node(_));
            let name = format!("{}{}", if is_node { "◀ " } else { "" }, row.name);
            if index > 0 && column + 2 + width_of(&name) > page.width {
                page.end_line()?;
                column = 0;
            }
            let gap = margin.saturating_sub(column).max(2);
            page.put(Ink::PLAIN, &" ".repeat(gap))?;
            page.put(if is_node || row.is_witness { Ink::MARK } else { Ink::PLAIN }, &name)?;
            column += gap + width_of(&name);
        }
        page.end_line()?;
    }
    match outline.len().saturating_sub(MOST_NODES) {
        0 => Ok(()),
        more => page.paragraph([2, 2], &[(Ink::FAINT, &format!("… and {more} more nodes"))]),
    }
}
