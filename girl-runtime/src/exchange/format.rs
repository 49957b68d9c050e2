use std::path::Path;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A table with commas between its cells; on import, also semicolons, tabs or bars.
    Csv,
    /// A table with tabs between its cells.
    Tsv,
    /// RDF, one triple a line.
    NTriples,
    /// RDF with prefixes and abbreviations.
    Turtle,
    /// Graphviz's language. For export only.
    Dot,
    /// A script that rebuilds the graph whole. For export only: `girl run` reads it.
    Girl,
}

impl Format {
    /// The format that a file's extension stands for, in any letter case.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?.to_str()?;
        Some(match extension.to_ascii_lowercase().as_str() {
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "nt" => Self::NTriples,
            "ttl" => Self::Turtle,
            "dot" | "gv" => Self::Dot,
            "girl" => Self::Girl,
            _ => return None,
        })
    }
}
