//! Indented outlines, written and read.

use ahash::AHashMap;

use super::error::{Error, Result};
use super::file::{Editor, File};
use super::label::{self, Label};
use super::set::NodeSet;
use crate::{Node, Store};

const REPEAT: &str = "<occurs above>";
/// Deeper lines state their level and are indented no further, so that a chain's outline stays linear.
const DEEPEST_INDENT: usize = 64;
const LEVEL: &str = "<level ";
const TAB: usize = 4;
/// In bytes. Each word of a line becomes a label.
const LONGEST_LINE: usize = 1 << 20;

impl<S: Store> File<'_, S> {
    pub fn outline(&self, nodes: &[Node], only: bool) -> Result<String> {
        let (mut text, mut written) = (String::new(), NodeSet::default());
        let mut stack: Vec<(Node, usize)> = nodes.iter().rev().map(|&node| (node, 0)).collect();
        while let Some((node, level)) = stack.pop() {
            text += &"  ".repeat(level.min(DEEPEST_INDENT));
            if level > DEEPEST_INDENT {
                text += &format!("{LEVEL}{level}> ");
            }
            text += &self.title(node)?;
            if !written.insert(node) {
                text.extend([" ", REPEAT]);
            } else if !only {
                let sons = self.nodes(node, self.links.son)?;
                stack.extend(sons.into_iter().rev().map(|son| (son, level + 1)));
            }
            text.push('\n');
        }
        Ok(text)
    }
}

/// The lines that are nodes, and the arcs as places among them: son, then father.
#[derive(Default)]
pub struct Plan<'a> {
    titles: Vec<&'a str>,
    arcs: Vec<(usize, usize)>,
}

/// A line is beneath the nearest earlier one of less depth. Headings come before all other lines.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Depth {
    Heading(usize),
    Column(usize),
}

fn depth_and_title(line: &str) -> (Depth, &str) {
    let text = line.trim_start();
    let mut column = line[..line.len() - text.len()]
        .chars()
        .fold(0, |at, blank| {
            at + if blank == '\t' { TAB - at % TAB } else { 1 }
        });
    let (mark, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    if column == 0 && !rest.is_empty() && mark.bytes().all(|byte| byte == b'#') {
        return (Depth::Heading(mark.len()), rest.trim());
    }
    let stated = text.strip_prefix(LEVEL).and_then(|it| it.split_once("> "));
    if let Some((level, rest)) = stated
        && let Ok(level) = level.parse::<usize>()
    {
        column = level.saturating_mul(2);
        return (Depth::Column(column), rest.trim());
    }
    let is_count = |digits: &str| {
        (1..=3).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let is_bullet = ["-", "*", "+", "•", "◦", "▪", "–"].contains(&mark)
        || (!rest.is_empty() && mark.strip_suffix(['.', ')']).is_some_and(is_count));
    (
        Depth::Column(column),
        if is_bullet { rest } else { text }.trim(),
    )
}

pub fn read(outline: &str) -> Result<Plan<'_>> {
    let mut plan = Plan::default();
    // None for a title that two nodes have.
    let mut places = AHashMap::<&str, Option<usize>>::new();
    // The lines that the next one may be beneath; none for a repeat. Their places rise.
    let mut open: Vec<(Depth, Option<usize>)> = Vec::new();
    let mut arcs = ahash::AHashSet::new();
    let lines = outline.trim_start_matches('\u{feff}').lines();
    for (line, text) in (1..).zip(lines.flat_map(|line| line.split('\r'))) {
        let refuse = |message| Error::Outline { line, message };
        if text.len() > LONGEST_LINE {
            return Err(refuse("the line is longer than 1 MiB"));
        }
        let (depth, title) = depth_and_title(text);
        if title.is_empty() {
            continue;
        }
        while open.last().is_some_and(|&(above, _)| above >= depth) {
            open.pop();
        }
        let father = open.last().map(|&(_, place)| {
            place.ok_or_else(|| refuse("nothing can be beneath a line that ends in <occurs above>"))
        });
        let father = father.transpose()?;
        let place = if let Some(title) = title.strip_suffix(REPEAT) {
            let place = places.get(title.trim_end()).copied();
            let place = place.ok_or_else(|| refuse("no earlier line has these labels"))?;
            let place = place.ok_or_else(|| refuse("several earlier lines have these labels"))?;
            if open
                .binary_search_by_key(&Some(place), |line| line.1)
                .is_ok()
            {
                return Err(refuse("this would put a node within itself"));
            }
            open.push((depth, None));
            place
        } else {
            let place = plan.titles.len();
            plan.titles.push(title);
            (places.entry(title).and_modify(|it| *it = None)).or_insert(Some(place));
            open.push((depth, Some(place)));
            place
        };
        let arc = father.map(|father| (place, father));
        plan.arcs.extend(arc.filter(|&arc| arcs.insert(arc)));
    }
    Ok(plan)
}

impl<S: Store> Editor<'_, S> {
    pub fn plant(&mut self, plan: &Plan<'_>) -> Result<usize> {
        let mut nodes = Vec::with_capacity(plan.titles.len());
        for title in &plan.titles {
            nodes.push(self.create(&label::split(title).collect::<Vec<Label>>())?);
        }
        for &(son, father) in &plan.arcs {
            self.join(nodes[son], nodes[father])?;
        }
        Ok(nodes.len())
    }
}
