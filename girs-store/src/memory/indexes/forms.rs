//! Which index answers each associative form. Every answer is in the order of [`Triple`].

use super::SHORT;
use crate::memory::Memory;
use crate::{Form, Key, Node, Part, Triple, Value};

/// To estimate a source's triples, this many of its lists are measured.
const SAMPLED_LISTS: usize = 64;

/// An answer that is being gathered.
struct Page<'a> {
    /// Only triples above this one belong to it.
    after: Option<Triple>,
    limit: usize,
    found: &'a mut Vec<Triple>,
}

impl Page<'_> {
    fn has_room(&self) -> bool {
        self.found.len() < self.limit
    }

    /// Adds rising `triples` until it is full. They may start at or just before `after`.
    #[inline]
    fn extend(&mut self, triples: impl Iterator<Item = Triple>) {
        let later = triples.skip_while(|&triple| Some(triple) <= self.after);
        self.found.extend(later.take(self.limit - self.found.len()));
    }
}

impl Memory {
    #[inline(always)]
    pub(in crate::memory) fn read_form(
        &self,
        form: Form,
        after: Option<Triple>,
        limit: usize,
        found: &mut Vec<Triple>,
    ) {
        found.clear();
        if let (Some(source), Some(link), None, 1..) = (form.source, form.link, after, limit) {
            let key = Key::new(source, link);
            let list = self.table.get(key);
            if list.is_item() {
                let sink = self.symbols.decode(list);
                if form.sink.is_none_or(|wanted| wanted == sink) {
                    found.push(Triple::new(key, sink));
                }
                return;
            } else if list.is_none() {
                return;
            }
        }
        self.read_several(
            form,
            &mut Page {
                after,
                limit,
                found,
            },
        );
    }

    fn read_several(&self, form: Form, page: &mut Page<'_>) {
        let first_source = page.after.map(|after| after.source);
        match (form.source, form.link, form.sink) {
            (Some(source), Some(link), sink) => self.read_list(Key::new(source, link), sink, page),
            (None, Some(link), Some(sink)) => {
                let sources = self.sources_of(link, sink).iter_from(first_source);
                page.extend(sources.map(|source| Triple { source, link, sink }));
            }
            (source, None, Some(sink)) => {
                let first_key = source.map(|source| Key {
                    source,
                    ..Key::NONE
                });
                let first_key = first_key.max(page.after.map(Triple::key));
                let keys = self.keys_by_sink().row(sink).iter_from(first_key);
                let keys = keys.take_while(|key| source.is_none_or(|it| it == key.source));
                page.extend(keys.map(|key| Triple::new(key, sink)));
            }
            (None, Some(link), None) => {
                let sources = self.all_sources(link).iter_from(first_source);
                self.read_lists(sources.map(|source| Key::new(source, link)), page);
            }
            (Some(source), None, None) => self.read_lists(self.keys_of(source, page.after), page),
            (None, None, None) => {
                let sources = self.links_by_source().keys().iter_from(first_source);
                let after = page.after;
                self.read_lists(sources.flat_map(|it| self.keys_of(it, after)), page);
            }
        }
    }

    /// The keys of a source's lists, less those that come before the list of `after`.
    fn keys_of(&self, source: Node, after: Option<Triple>) -> impl Iterator<Item = Key> {
        let first_link = after.filter(|it| it.source == source).map(|it| it.link);
        let links = self.links_by_source().row(source).iter_from(first_link);
        links.map(move |link| Key::new(source, link))
    }

    fn read_lists(&self, mut keys: impl Iterator<Item = Key>, page: &mut Page<'_>) {
        while page.has_room()
            && let Some(key) = keys.next()
        {
            self.read_list(key, None, page);
        }
    }

    /// Adds the triples of one list, or only the one with the sink `wanted`.
    fn read_list(&self, key: Key, wanted: Option<Value>, page: &mut Page<'_>) {
        let (items, triple) = (self.items(key), |sink| Triple::new(key, sink));
        if items.len() <= SHORT {
            let (start, after) = (page.found.len(), page.after);
            let triples = items.filter(|&sink| wanted.is_none_or(|it| it == sink));
            (page.found).extend(triples.map(triple).filter(|&it| Some(it) > after));
            if !page.found[start..].is_sorted_by(|a, b| a.sink < b.sink) {
                let mut sorted = page.found.split_off(start);
                sorted.sort_unstable_by_key(|triple| triple.sink);
                sorted.dedup();
                page.found.extend(sorted);
            }
            return page.found.truncate(page.limit);
        }
        let (nodes, literals) = self.sinks_of(key.source, key.link);
        let passed = page.after.filter(|it| it.key() == key).map(|it| it.sink);
        // Nodes come before every literal.
        let least = wanted.max(passed);
        let least_node = least.map_or(Some(None), |it| it.as_node().map(Some));
        let nodes = least_node.into_iter().flat_map(|it| nodes.iter_from(it));
        let sinks = nodes.map(Value::from).chain(literals.iter_from(least));
        let sinks = sinks.take_while(|&sink| wanted.is_none_or(|it| it == sink));
        page.extend(sinks.map(triple));
    }

    pub(in crate::memory) fn estimate_form(&self, form: Form) -> usize {
        match (form.source, form.link, form.sink) {
            (Some(source), Some(link), None) => self.view(Key::new(source, link)).len(),
            (Some(_), _, Some(_)) => 1,
            (Some(source), None, None) => {
                let lists = self.links_by_source().row(source).len();
                let sample = self.keys_of(source, None).take(SAMPLED_LISTS);
                let triples: usize = sample.map(|key| self.view(key).len()).sum();
                triples * lists / lists.clamp(1, SAMPLED_LISTS)
            }
            (None, Some(link), Some(sink)) => self.sources_of(link, sink).len(),
            (None, None, Some(sink)) => self.keys_by_sink().row(sink).len(),
            (None, Some(link), None) => self.catalog().links.get(&link).map_or(0, |it| it.triples),
            (None, None, None) => self.triples,
        }
    }

    pub(in crate::memory) fn count_values(&self, link: Option<Node>, part: Part) -> usize {
        let links = &self.catalog().links;
        match (part, link) {
            (Part::Source, Some(link)) => self.all_sources(link).len(),
            (Part::Source, None) => self.links_by_source().key_count(),
            (Part::Link, Some(link)) => usize::from(links.contains_key(&link)),
            (Part::Link, None) => links.len(),
            (Part::Sink, Some(link)) => self.by_sink(link).map_or(0, |it| it.sink_count()),
            (Part::Sink, None) => self.keys_by_sink().sink_count(),
        }
    }
}
