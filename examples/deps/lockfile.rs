//! Reads the packages of a `Cargo.lock`.

use toml::{Table, Value};

/// One `[[package]]`.
pub struct Package {
    /// The crate's name.
    pub name: String,
    /// Its name and version, and its source if that is needed to tell it from another.
    pub label: String,
    /// Whether it has no source, and so is in the workspace or on a path.
    pub is_local: bool,
    /// The labels of its dependencies.
    pub dependencies: Vec<String>,
}

/// The packages, in the file's order.
pub fn read(text: &str) -> Result<Vec<Package>, String> {
    let file: Table = text.parse().map_err(|error| format!("{error}"))?;
    let entries = file
        .get("package")
        .and_then(Value::as_array)
        .ok_or("it has no [[package]]")?;
    let identities = entries.iter().enumerate().map(|(at, entry)| {
        let field = |key| entry.get(key).and_then(Value::as_str);
        let required = field("name")
            .zip(field("version"))
            .ok_or(format!("package {} lacks a name or version", at + 1));
        required.map(|(name, version)| (name, version, field("source")))
    });
    let identities: Vec<(&str, &str, Option<&str>)> = identities.collect::<Result<_, _>>()?;

    let label = |&(name, version, source): &(&str, &str, Option<&str>)| {
        let alike = identities
            .iter()
            .filter(|it| (it.0, it.1) == (name, version));
        match source {
            Some(source) if alike.count() > 1 => format!("{name} {version} ({source})"),
            _ => format!("{name} {version}"),
        }
    };
    // A dependency is `name`, `name version` or `name version (source)`: as much as it takes to be unique.
    let find = |wanted: &str| {
        let mut words = wanted.split(' ').map(|word| word.trim_matches(['(', ')']));
        let (name, version, source) = (words.next(), words.next(), words.next());
        let fitting = identities.iter().filter(|it| {
            name == Some(it.0)
                && version.is_none_or(|version| version == it.1)
                && source.is_none_or(|source| it.2.is_some_and(|full| full.starts_with(source)))
        });
        fitting.min_by_key(|it| it.2.is_some()).map(label)
    };
    let package = |(entry, &(name, version, source)): (&Value, &(&str, &str, Option<&str>))| {
        let wanted = entry
            .get("dependencies")
            .and_then(Value::as_array)
            .into_iter()
            .flatten();
        let labels = wanted.map(|it| {
            it.as_str()
                .and_then(find)
                .ok_or(format!("{name} needs {it}, which is not listed"))
        });
        Ok(Package {
            name: name.to_owned(),
            label: label(&(name, version, source)),
            is_local: source.is_none(),
            dependencies: labels.collect::<Result<_, String>>()?,
        })
    };
    entries.iter().zip(&identities).map(package).collect()
}
