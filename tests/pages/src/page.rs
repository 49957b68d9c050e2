//! A Markdown page as its code blocks, tables, links and anchors.

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

/// One Markdown file.
#[derive(Default)]
pub struct Page {
    /// Its path from the root of the checkout.
    pub path: String,
    /// Its code blocks. One of kind `output` is part of the block before it.
    pub blocks: Vec<Block>,
    /// Its tables, as rows of cells without their markup. The first row is the header.
    pub tables: Vec<Vec<Vec<String>>>,
    /// Where its links and images lead.
    pub links: Vec<String>,
    /// The anchors that GitHub gives its headings.
    pub anchors: Vec<String>,
}

/// A code block.
#[derive(Default)]
pub struct Block {
    /// The page and the line, for messages.
    pub place: String,
    /// The first word after the fence.
    pub kind: String,
    /// The second word: the name of the file that the block shows.
    pub file: Option<String>,
    /// Its lines.
    pub code: String,
    /// What the page says that it prints.
    pub output: Option<String>,
}

/// The root of the checkout.
pub fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The README, and every page of `docs/`.
pub fn pages() -> Vec<Page> {
    let mut paths: Vec<String> = fs::read_dir(checkout().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()))
        .filter(|path| path.ends_with(".md"))
        .chain(["README.md".to_owned()])
        .collect();
    paths.sort();
    let read = |path: &String| Page::new(path, &fs::read_to_string(checkout().join(path)).unwrap());
    paths.iter().map(read).collect()
}

impl Page {
    /// Reads `markdown` as the page at `path`.
    pub fn new(path: &str, markdown: &str) -> Self {
        let mut page = Self {
            path: path.to_owned(),
            ..Self::default()
        };
        let (mut block, mut text) = (Block::default(), String::new());
        for (event, span) in Parser::new_ext(markdown, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Text(piece) | Event::Code(piece) => text += &piece,
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.into_string());
                }
                Event::Start(Tag::Heading { .. } | Tag::TableCell) => text.clear(),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::Start(Tag::Table(_)) => page.tables.push(Vec::new()),
                Event::Start(Tag::TableHead | Tag::TableRow) => page.table().push(Vec::new()),
                Event::End(TagEnd::TableCell) => {
                    page.table().last_mut().unwrap().push(text.clone());
                }
                Event::Start(Tag::CodeBlock(fence)) => {
                    text.clear();
                    let line = markdown[..span.start].matches('\n').count() + 1;
                    block.place = format!("{path}:{line}");
                    if let CodeBlockKind::Fenced(words) = fence {
                        let mut words = words.split_whitespace().map(str::to_owned);
                        (block.kind, block.file) = (words.next().unwrap_or_default(), words.next());
                    }
                }
                Event::End(TagEnd::CodeBlock) => page.add(Block {
                    code: text.clone(),
                    ..std::mem::take(&mut block)
                }),
                _ => {}
            }
        }
        page
    }

    /// Its blocks of one kind.
    pub fn blocks_of<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Block> {
        self.blocks.iter().filter(move |block| block.kind == kind)
    }

    /// Its whole Rust programs: those whose output it shows.
    pub fn programs(&self) -> impl Iterator<Item = &Block> {
        self.blocks_of("rust")
            .filter(|block| block.output.is_some())
    }

    fn table(&mut self) -> &mut Vec<Vec<String>> {
        self.tables.last_mut().unwrap()
    }

    fn add(&mut self, block: Block) {
        match self.blocks.last_mut() {
            Some(last) if block.kind == "output" && last.output.is_none() => {
                last.output = Some(block.code);
            }
            _ => self.blocks.push(block),
        }
    }
}

fn anchor(heading: &str) -> String {
    let kept = |letter: &char| letter.is_alphanumeric() || matches!(letter, '-' | '_');
    let dashed = heading.to_lowercase().replace(' ', "-");
    dashed.chars().filter(kept).collect()
}
