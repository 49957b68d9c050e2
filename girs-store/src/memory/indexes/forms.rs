//! Which index answers each associative form.

use super::order::Lead;
use super::{Memory, triple};
use crate::{Form, Key, Node, Part, Triple};

/// A list up to this long is read from the table, which needs no index.
const SHORT: usize = 32;

/// The order in which the triples of `form` are one range.
#[inline]
fn lead(form: Form) -> Lead {
    match form {
        Form { sink: None, .. }
        | Form {
            source: Some(_),
            link: Some(_),
            ..
        } => Lead::Source,
        _ => Lead::Sink,
    }
}

impl Memory {
    /// A node that was never made is in no triple, and may be too wide for an index.
    #[inline]
    fn could_match(&self, form: Form) -> bool {
        let highest = form.source.max(form.link);
        highest.is_none_or(|node| node.number() as usize <= self.symbols.nodes.count())
    }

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
                    found.push(triple(key, sink));
                }
                return;
            } else if list.is_none() {
                return;
            }
        }
        self.read_several(form, after, limit, found);
    }

    fn read_several(
        &self,
        form: Form,
        after: Option<Triple>,
        limit: usize,
        found: &mut Vec<Triple>,
    ) {
        if let (Some(source), Some(link)) = (form.source, form.link) {
            let key = Key::new(source, link);
            let items = self.items(key);
            if items.len() <= SHORT {
                let wanted = items.filter(|&sink| {
                    form.sink.is_none_or(|wanted| wanted == sink)
                        && after.is_none_or(|after| after.sink < sink)
                });
                found.extend(wanted.map(|sink| triple(key, sink)));
                if !found.is_sorted_by(|a, b| a.sink < b.sink) {
                    found.sort_unstable_by_key(|triple| triple.sink);
                    found.dedup();
                }
                return found.truncate(limit);
            }
        }
        if self.could_match(form)
            && let Some(order) = self.order(form.link, lead(form))
        {
            order.read(form, after, limit, found);
        }
    }

    pub(in crate::memory) fn estimate_form(&self, form: Form) -> usize {
        let in_order = |lead| (self.order(form.link, lead)).map_or(0, |order| order.count(form));
        match (form.source, form.link, form.sink) {
            _ if !self.could_match(form) => 0,
            (Some(source), Some(link), None) => self.view(Key::new(source, link)).len(),
            (Some(_), _, Some(_)) => 1,
            (Some(_), None, None) => in_order(Lead::Source),
            (None, _, Some(_)) => in_order(Lead::Sink),
            (None, Some(link), None) => (self.census().links.get(&link)).map_or(0, |it| it.triples),
            (None, None, None) => self.triples,
        }
    }

    pub(in crate::memory) fn count_values(&self, link: Option<Node>, part: Part) -> usize {
        let leads = |lead| self.order(link, lead).map_or(0, |order| order.leads());
        let links = &self.census().links;
        match (part, link) {
            (Part::Source, Some(link)) => links.get(&link).map_or(0, |known| known.lists),
            (Part::Source, None) => leads(Lead::Source),
            (Part::Link, Some(link)) => usize::from(links.contains_key(&link)),
            (Part::Link, None) => links.len(),
            (Part::Sink, _) => leads(Lead::Sink),
        }
    }
}
