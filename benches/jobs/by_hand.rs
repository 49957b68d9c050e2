//! The strongest peer: a hashbrown map of names with foldhash, a `Vec` for each node, and loops with stamped arrays.

#[derive(Default)]
pub struct Names(hashbrown::HashMap<String, u32, foldhash::fast::RandomState>);

impl Names {
    /// The number of `name`. `add` is called if it is new.
    #[inline]
    pub fn number(&mut self, name: &str, add: impl FnOnce()) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry_ref(name).or_insert_with(|| {
            add();
            next
        })
    }
}

pub type Lists = Vec<Vec<u32>>;

pub fn load(pairs: &[(&str, &str)]) -> (Names, Lists) {
    let (mut names, mut lists) = (Names::default(), Lists::new());
    for &(source, sink) in pairs {
        let source = names.number(source, || lists.push(Vec::new()));
        let sink = names.number(sink, || lists.push(Vec::new()));
        lists[source as usize].push(sink);
    }
    (names, lists)
}

pub fn reversed(lists: &Lists) -> Lists {
    let mut sources = vec![Vec::new(); lists.len()];
    for (sinks, source) in lists.iter().zip(0..) {
        sinks
            .iter()
            .for_each(|&sink| sources[sink as usize].push(source));
    }
    sources
}

/// Each node's number with its list.
fn each(lists: &Lists) -> impl Iterator<Item = (u32, &Vec<u32>)> {
    (0..).zip(lists)
}

fn stamp(stamps: &mut [u32], nodes: &[u32], stamp: u32) {
    nodes.iter().for_each(|&node| stamps[node as usize] = stamp);
}

fn stamped(stamps: &[u32], nodes: &[u32], stamp: u32) -> usize {
    nodes
        .iter()
        .filter(|&&node| stamps[node as usize] == stamp)
        .count()
}

/// `?a to ?b, ?b to ?c, ?a to ?c`
pub fn triangles(lists: &Lists) -> usize {
    let (mut stamps, mut count) = (vec![u32::MAX; lists.len()], 0);
    for (a, sinks) in each(lists) {
        stamp(&mut stamps, sinks, a);
        for &b in sinks {
            count += stamped(&stamps, &lists[b as usize], a);
        }
    }
    count
}

/// `?a to ?_b, ?_b to ?c`
pub fn two_step_pairs(lists: &Lists) -> usize {
    let (mut stamps, mut count) = (vec![u32::MAX; lists.len()], 0);
    for (a, sinks) in each(lists) {
        for &b in sinks {
            for &c in &lists[b as usize] {
                count += usize::from(std::mem::replace(&mut stamps[c as usize], a) != a);
            }
        }
    }
    count
}

/// `?a to ?b, ?a to ?c, ?a to ?d, ?b to ?c, ?b to ?d, ?c to ?d`
pub fn four_cliques(lists: &Lists) -> usize {
    let [mut of_a, mut of_both] = [(); 2].map(|()| vec![u32::MAX; lists.len()]);
    let (mut count, mut edge, mut shared) = (0, 0, Vec::new());
    for (a, sinks) in each(lists) {
        stamp(&mut of_a, sinks, a);
        for &b in sinks {
            shared.clear();
            shared.extend(lists[b as usize].iter().filter(|&&c| of_a[c as usize] == a));
            edge += 1;
            stamp(&mut of_both, &shared, edge);
            for &c in &shared {
                count += stamped(&of_both, &lists[c as usize], edge);
            }
        }
    }
    count
}

/// `?a to ?b, ?b to ?c, ?c to ?d, ?d to ?a`
pub fn four_cycles(lists: &Lists) -> usize {
    let (mut stamps, mut count, sources) = (vec![u32::MAX; lists.len()], 0, reversed(lists));
    for (a, sinks) in each(lists) {
        stamp(&mut stamps, &sources[a as usize], a);
        for &c in sinks.iter().flat_map(|&b| &lists[b as usize]) {
            count += stamped(&stamps, &lists[c as usize], a);
        }
    }
    count
}

/// [`triangles`] for a graph with a hub, where that would take quadratic time: it searches the longer sorted list
/// for each node of the shorter.
pub fn triangles_by_search(lists: &Lists) -> usize {
    let mut sorted = lists.clone();
    sorted.iter_mut().for_each(|list| list.sort_unstable());
    let shared = |one: &Vec<u32>, other: &Vec<u32>| {
        let (short, long) = if one.len() < other.len() {
            (one, other)
        } else {
            (other, one)
        };
        short
            .iter()
            .filter(|node| long.binary_search(node).is_ok())
            .count()
    };
    let of = |sinks: &Vec<u32>| {
        sinks
            .iter()
            .map(|&b| shared(sinks, &sorted[b as usize]))
            .sum::<usize>()
    };
    sorted.iter().map(of).sum()
}
