//! A folder for one test's files.

use std::fs;

use crate::{Ran, girl};

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: &str) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn files(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }

    /// Runs `girl` with these words, where `@` stands for the folder.
    pub fn girl(&self, words: &str, input: &str) -> Ran {
        let words: Vec<_> = words
            .split(' ')
            .map(|word| word.replace('@', &self.path("")))
            .collect();
        girl(&words.iter().map(String::as_str).collect::<Vec<_>>(), input)
    }
}
