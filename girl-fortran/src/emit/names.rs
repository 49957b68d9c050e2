//! The deck's names, spelt as Rust likes them.

use std::collections::BTreeSet;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// The names that are taken in one scope.
#[derive(Clone, Debug, Default)]
pub struct Names(BTreeSet<String>);

impl Names {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn reserve(&mut self, name: &str) {
        self.0.insert(name.into());
    }

    /// A free name like `wanted`, which stays free.
    pub fn free(&self, wanted: &str) -> String {
        let words: Vec<_> = wanted.split('_').filter(|word| !word.is_empty()).collect();
        let stem = words.join("_").to_ascii_lowercase();
        let is_free = |name: &String| {
            !self.has(name)
                && !name.starts_with("next_label")
                && !KEYWORDS.split_whitespace().any(|it| it == name)
        };
        let safe = stem.replace("next_label", "next");
        let numbered = (2..).map(|number| format!("{safe}_{number}"));
        [stem.clone(), format!("{safe}_")]
            .into_iter()
            .chain(numbered)
            .find(is_free)
            .expect("numbers do not run out")
    }

    pub fn take(&mut self, wanted: &str) -> String {
        let name = self.free(wanted);
        self.reserve(&name);
        name
    }
}

/// Comment cards as Rust comments. An empty card becomes an empty line.
pub fn comment(text: &str) -> String {
    let blanks = text.bytes().take(5).take_while(|&c| c == b' ').count();
    let shown = |c: char| match c {
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => c.escape_unicode().to_string(),
        c if c.is_control() => c.escape_unicode().to_string(),
        c => c.into(),
    };
    match &text[blanks..] {
        "" => String::new(),
        text => format!("// {}", text.chars().map(shown).collect::<String>()),
    }
}
