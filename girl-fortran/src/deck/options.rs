//! The options card of a GIRL deck.

/// What the card asks for.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub memory_size: u32,
    /// `*NN`: the unit that holds an old graph.
    pub old_graph: Option<u32>,
    /// `$N`.
    pub seq_size: Option<u32>,
    /// `/N`: the size that CONVERT gives the memory.
    pub new_size: Option<u32>,
    pub pack: bool,
    pub print: bool,
    pub comments: bool,
    pub no_save: bool,
}

impl Options {
    pub fn parse(line: &str) -> Result<Self, String> {
        let line: String = line
            .to_ascii_uppercase()
            .chars()
            .take(super::cards::LAST_COLUMN)
            .collect();
        let line = line.trim_start();
        let digits = line.bytes().take_while(u8::is_ascii_digit).count();
        let number = |text: &str, most: usize, what: &str| {
            let number = text.parse().ok().filter(|_| text.len() <= most);
            number.ok_or_else(|| format!("{what} is an integer of at most {most} digits"))
        };
        let memory_size = number(&line[..digits], 6, "the memory size")?;
        let mut options = Self {
            memory_size,
            ..Self::default()
        };
        let separates = |c: char| c == ',' || c.is_whitespace();
        for word in line[digits..]
            .split(separates)
            .filter(|word| !word.is_empty())
        {
            match (word, word.split_at_checked(1)) {
                ("PACK", _) => options.pack = true,
                ("PRINT", _) => options.print = true,
                ("COMMENTS", _) => options.comments = true,
                ("NOSAVE", _) => options.no_save = true,
                (_, Some(("*", unit))) => options.old_graph = Some(number(unit, 2, "the unit")?),
                (_, Some(("$", size))) => options.seq_size = Some(number(size, 6, "SEQ's size")?),
                (_, Some(("/", size))) => options.new_size = Some(number(size, 6, "the new size")?),
                _ => {
                    let known = "*NN, $N, /N, PACK, PRINT, COMMENTS and NOSAVE";
                    return Err(format!(
                        "`{word}` is not an option; the options are {known}"
                    ));
                }
            }
        }
        Ok(options)
    }
}
