//! Random commands on random DAGs, beside the report's definitions worked out by brute force.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::taxl::{self, Range};
use crate::{Graph, Layout, Value};

type Set = BTreeSet<usize>;

/// A node is its place in the order of creation. One with no labels has been erased.
#[derive(Clone, Debug, Default, PartialEq)]
struct Model {
    labels: Vec<Vec<String>>,
    /// Father, then son.
    arcs: BTreeSet<(usize, usize)>,
}

fn word(random: &mut Rng) -> &'static str {
    ["a", "b", "c", "d", "A", "1", "2", "3"][random.usize(..8)]
}

impl Model {
    fn sons(&self, node: usize) -> impl Iterator<Item = usize> {
        self.arcs.range((node, 0)..(node + 1, 0)).map(|arc| arc.1)
    }

    fn beneath(&self, top: usize, barrier: &Set) -> Set {
        let (mut found, mut stack) = (Set::new(), vec![top]);
        while let Some(node) = stack.pop() {
            stack.extend(
                self.sons(node)
                    .filter(|son| found.insert(*son) && !barrier.contains(son)),
            );
        }
        found
    }

    fn term(&self, random: &mut Rng) -> (String, Set) {
        let words: Vec<&str> = (0..1 + random.usize(..5) / 4)
            .map(|_| word(random))
            .collect();
        let just = random.usize(..10) == 0;
        let has = |labels: &Vec<String>| match just {
            true => labels.join(" ").eq_ignore_ascii_case(&words.join(" ")),
            false => {
                (words.iter()).all(|word| labels.iter().any(|it| it.eq_ignore_ascii_case(word)))
            }
        };
        let nodes = (0..self.labels.len()).filter(|&node| has(&self.labels[node]));
        let just = if just { "just " } else { "" };
        (format!("{just}{}", words.join(" ")), nodes.collect())
    }

    fn chain(&self, random: &mut Rng) -> (String, Set, Set) {
        let (mut text, mut nodes) = self.term(random);
        let mut barrier = Set::new();
        if random.usize(..4) == 0 {
            let term;
            (term, barrier) = self.term(random);
            text += &format!(
                " {} {term}",
                ["below", "above", "not below"][random.usize(..3)]
            );
        }
        for _ in 0..random.usize(..3) {
            let ((term, inner), within) = (self.term(random), random.usize(..3) > 0);
            let beneath: Set = nodes
                .iter()
                .flat_map(|&top| self.beneath(top, &barrier))
                .collect();
            nodes = inner
                .into_iter()
                .filter(|node| beneath.contains(node) == within)
                .collect();
            text = format!("{term} {}within {text}", if within { "" } else { "not " });
        }
        (text, nodes, barrier)
    }

    fn condition(&self, random: &mut Rng, nodes: &Set) -> (String, Set) {
        let (mut text, sought, barrier) = self.chain(random);
        let plain = text
            .find(" within")
            .filter(|&at| !text[..at].ends_with("not"));
        let denied = plain.filter(|_| random.bool());
        if let Some(at) = denied {
            text.insert_str(at, " is not");
        }
        let (kind, relation) = (random.usize(..3), random.usize(..4));
        let bound = random.usize(..4.max(if kind == 1 { sought.len() / 2 } else { 0 }));
        let holds = |n: usize| [n < bound, n == bound, n >= bound, n != bound][relation];
        let meets = |&node: &usize| {
            let found = &self.beneath(node, &barrier) & &sought;
            let number = |&node: &usize| self.labels[node].iter().find_map(|it| it.parse().ok());
            denied.is_none()
                == match kind {
                    0 => !found.is_empty(),
                    1 => holds(found.len()),
                    _ => found.iter().filter_map(number).any(holds),
                }
        };
        let test = format!("{text} {} {bound}", ["<", "=", ">=", "<>"][relation]);
        let text = [text, format!("count {test}"), test][kind].clone();
        (text, nodes.iter().copied().filter(meets).collect())
    }

    fn range(&self, random: &mut Rng) -> (String, Set) {
        let (text, nodes, _) = self.chain(random);
        let shape = random.usize(..5);
        let mut condition = || self.condition(random, &nodes);
        match shape {
            0 | 1 => (text, nodes),
            2 | 3 => {
                let (a, met) = condition();
                (format!("{text} wherever {a}"), met)
            }
            _ => {
                let ((a, x), (b, y), (c, z)) = (condition(), condition(), condition());
                (
                    format!("{text} wherever {a} or {b} AND {c}"),
                    &x | &(&y & &z),
                )
            }
        }
    }

    fn sever(&mut self, nodes: &Set, from: Option<&Set>) {
        let beneath = |&top: &usize| self.beneath(top, &Set::new());
        let inside = from.map(|from| from | &from.iter().flat_map(beneath).collect());
        let is_inside = |father| inside.as_ref().is_none_or(|it| it.contains(&father));
        self.arcs
            .retain(|&(father, son)| !(nodes.contains(&son) && is_inside(father)));
    }

    /// What can no longer be reached from a root that stays is gone.
    fn delete(&mut self, nodes: &Set, from: Option<&Set>) {
        let sons: Set = self.arcs.iter().map(|arc| arc.1).collect();
        let stays =
            |node: &usize| !sons.contains(node) && (from.is_some() || !nodes.contains(node));
        let mut alive: Set = (0..self.labels.len()).filter(stays).collect();
        self.sever(nodes, from);
        for root in alive.clone() {
            alive.extend(self.beneath(root, &Set::new()));
        }
        self.arcs.retain(|(father, _)| alive.contains(father));
        for node in (0..self.labels.len()).filter(|node| !alive.contains(node)) {
            self.labels[node].clear();
        }
    }

    fn copy(&mut self, roots: &Set, only: bool, to: Option<&Set>) {
        let old = self.clone();
        for father in to.map_or(vec![None], |to| to.iter().copied().map(Some).collect()) {
            for &root in roots {
                let (first, mut nodes) = (self.labels.len(), vec![root]);
                nodes.extend(old.beneath(root, &Set::new()).into_iter().filter(|_| !only));
                let copy = |node| Some(first + nodes.iter().position(|&it| it == node)?);
                self.labels
                    .extend(nodes.iter().map(|&node| old.labels[node].clone()));
                self.arcs
                    .extend(old.arcs.iter().filter_map(|&(a, b)| copy(a).zip(copy(b))));
                self.arcs.extend(father.map(|father| (father, first)));
            }
        }
    }

    /// What stays the same however the copies are numbered: each node's labels, fathers, size and subtree.
    fn shape(&self) -> Vec<String> {
        let title = |node: usize| self.labels[node].join(" ");
        let titles = |nodes: Set| {
            let mut titles: Vec<String> = nodes.into_iter().map(title).collect();
            titles.sort();
            titles
        };
        let of = |node| {
            let fathers = self
                .arcs
                .iter()
                .filter(|arc| arc.1 == node)
                .map(|arc| arc.0);
            let parts = [
                fathers.collect(),
                self.sons(node).collect(),
                self.beneath(node, &Set::new()),
            ];
            format!("{} {:?}", title(node), parts.map(titles))
        };
        let mut shape: Vec<String> = (0..self.labels.len()).map(of).collect();
        shape.sort();
        shape
    }
}

fn nodes(g: &Graph) -> Vec<Value> {
    g.nodes().filter(|&node| g.name(node).is_none()).collect()
}

/// The model of what the triples say, which must be the same in both directions.
fn observed(g: &Graph) -> Model {
    let nodes = nodes(g);
    let arcs = |link: &str| -> Vec<(usize, usize)> {
        let place = |node| nodes.binary_search(&node).unwrap();
        let triples = g.triples().filter(|triple| Some(triple.1) == g.node(link));
        triples.map(|(a, _, b)| (place(a), place(b))).collect()
    };
    let (mut down, mut up) = (arcs("taxl:son"), arcs("taxl:father"));
    up = up.into_iter().map(|(son, father)| (father, son)).collect();
    down.sort();
    up.sort();
    assert!(down == up && down.is_sorted_by(|a, b| a < b));
    Model {
        labels: nodes
            .iter()
            .map(|&node| taxl::labels(g, node).unwrap())
            .collect(),
        arcs: down.into_iter().collect(),
    }
}

fn random_dag(random: &mut Rng, size: usize) -> Graph {
    let mut g = Graph::with_layout([Layout::Packed, Layout::Unpacked][random.usize(..2)]);
    let mut create = || {
        let words: Vec<&str> = (0..random.usize(1..4)).map(|_| word(random)).collect();
        taxl::create(&mut g, &words.join(" ")).unwrap()
    };
    let mut nodes: Vec<Value> = (0..size).map(|_| create()).collect();
    random.shuffle(&mut nodes);
    let most_fathers = random.usize(1..4);
    for son in 1..size {
        for _ in 0..random.usize(..=4 * most_fathers).div_ceil(4) {
            taxl::put(&mut g, nodes[son], nodes[random.usize(son / 2..son)]).unwrap();
        }
    }
    g
}

#[test]
fn ranges_agree() {
    let (random, mut filled) = (&mut Rng::with_seed(1970), 0);
    for size in [3, 8, 15, 30].repeat(20).into_iter().chain([300; 3]) {
        let g = random_dag(random, size);
        let (model, nodes) = (observed(&g), nodes(&g));
        for _ in 0..30 {
            let (text, expected) = model.range(random);
            let expected: Vec<Value> = expected.into_iter().map(|at| nodes[at]).collect();
            let found = text.parse::<Range>().unwrap().nodes(&g).unwrap();
            assert_eq!(found, expected, "{text} in {model:?}");
            filled += usize::from(!found.is_empty());
        }
    }
    assert!(filled > 500, "{filled}");
}

#[test]
fn changes_agree() {
    let (random, mut changes) = (&mut Rng::with_seed(1971), [0; 4]);
    for _ in 0..1500 {
        let mut g = random_dag(random, 14);
        let mut model = observed(&g);
        let before = model.clone();
        let ((first, nodes, _), (second, others, _)) = (model.chain(random), model.chain(random));
        let (kind, only) = (random.usize(..4), random.usize(..3) == 0);
        let others = (kind == 3 || random.bool()).then_some(&others);
        let copy = if only { "COPY only" } else { "COPY" };
        let (verb, word) = [
            ("SEVER", "from"),
            ("DELETE", "from"),
            (copy, "to"),
            ("PUT", "into"),
        ][kind];
        let command = match others {
            Some(_) => format!("{verb} {first} {word} {second}"),
            None => format!("{verb} {first}"),
        };
        let mut is_legal = !nodes.is_empty() && others.is_none_or(|it| !it.is_empty());
        match kind {
            0 => model.sever(&nodes, others),
            1 => model.delete(&nodes, others),
            2 => model.copy(&nodes, only, others),
            // It would create the node.
            _ if nodes.is_empty() => continue,
            _ => {
                let fathers = others.into_iter().flatten();
                (model.arcs).extend(
                    fathers.flat_map(|&father| nodes.iter().map(move |&son| (father, son))),
                );
                is_legal &= nodes
                    .iter()
                    .all(|node| !model.beneath(*node, &Set::new()).contains(node));
            }
        }
        assert_eq!(
            taxl::run(&mut g, &command).is_ok(),
            is_legal,
            "{command} in {before:?}"
        );
        let expected = if is_legal { &model } else { &before };
        if kind == 2 {
            assert_eq!(
                observed(&g).shape(),
                expected.shape(),
                "{command} in {before:?}"
            );
        } else {
            assert_eq!(&observed(&g), expected, "{command} in {before:?}");
        }
        changes[kind] += usize::from(*expected != before);
    }
    assert!(changes.iter().all(|&count| count > 20), "{changes:?}");
}
