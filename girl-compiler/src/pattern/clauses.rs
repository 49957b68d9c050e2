//! A pattern's clauses, the check that every variable gets bound, and their code.

use std::collections::BTreeSet;

use super::{Instruction, MAX_CLAUSES};
use crate::diagnostic::{Diagnostic, Result, Span};

type Slots = BTreeSet<usize>;

pub(crate) enum Clause {
    /// One instruction. It either binds all of its slots or needs them all.
    Plain {
        name: &'static str,
        slots: Vec<usize>,
        operands: Vec<usize>,
        binds: bool,
    },
    Not(Vec<Clause>),
    Or(Vec<Vec<Clause>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Part of each row.
    Row,
    /// Written only inside a NOT, where it may be a slip for `?`.
    Negated,
    /// No part of the row, and known to be so.
    Local,
}

pub(crate) struct Variable {
    /// As it is written. Empty for a constant and for what stands between two steps.
    pub name: String,
    pub span: Span,
    pub role: Role,
}

impl Clause {
    pub fn binding(name: &'static str, slots: &[usize], operands: &[usize]) -> Self {
        Self::Plain {
            name,
            slots: slots.to_vec(),
            operands: operands.to_vec(),
            binds: true,
        }
    }

    pub fn needing(name: &'static str, slots: &[usize], operands: &[usize]) -> Self {
        Self::Plain {
            name,
            slots: slots.to_vec(),
            operands: operands.to_vec(),
            binds: false,
        }
    }

    fn binds(&self) -> Slots {
        match self {
            Self::Plain {
                slots, binds: true, ..
            } => slots.iter().copied().collect(),
            Self::Plain { .. } | Self::Not(_) => Slots::new(),
            Self::Or(branches) => {
                let each = branches.iter().map(|branch| bound_by(branch));
                each.reduce(|common, more| &common & &more)
                    .unwrap_or_default()
            }
        }
    }

    /// Each slot as often as it is written, and if not `everywhere`, only outside a NOT.
    fn mentions(&self, everywhere: bool) -> Vec<usize> {
        let mut found = Vec::new();
        self.add_mentions(everywhere, &mut found);
        found
    }

    fn add_mentions(&self, everywhere: bool, found: &mut Vec<usize>) {
        let inner = |clause: &Self| clause.add_mentions(everywhere, found);
        match self {
            Self::Plain { slots, .. } => found.extend(slots),
            Self::Not(body) => body.iter().filter(|_| everywhere).for_each(inner),
            Self::Or(branches) => branches.iter().flatten().for_each(inner),
        }
    }

    /// If it is an OR, the slots that one of its sides has only inside a NOT.
    fn only_negated_on_a_side(&self) -> Slots {
        let Self::Or(sides) = self else {
            return Slots::new();
        };
        let of = |side: &[Self], everywhere| {
            Slots::from_iter(side.iter().flat_map(|it| it.mentions(everywhere)))
        };
        sides
            .iter()
            .flat_map(|side| &of(side, true) - &of(side, false))
            .collect()
    }

    /// What must be bound before it runs, where the clauses around it bind `available`.
    fn needs(&self, available: &Slots) -> Slots {
        let (binds, is_plain) = (self.binds(), matches!(self, Self::Plain { .. }));
        let is_needed =
            |slot: &usize| !binds.contains(slot) && (is_plain || available.contains(slot));
        self.mentions(true).into_iter().filter(is_needed).collect()
    }
}

pub(crate) fn bound_by(clauses: &[Clause]) -> Slots {
    clauses.iter().flat_map(Clause::binds).collect()
}

/// The variables of one pattern, by slot.
#[derive(Default)]
pub(crate) struct Variables(pub Vec<Variable>);

impl Variables {
    pub fn add(&mut self, name: &str, span: Span, role: Role) -> usize {
        self.0.push(Variable {
            name: name.to_owned(),
            span,
            role,
        });
        self.0.len() - 1
    }

    pub fn anonymous(&mut self, span: Span) -> usize {
        self.add("", span, Role::Local)
    }

    pub fn unbound(&self, slot: usize) -> Diagnostic {
        let Variable { name, span, .. } = &self.0[slot];
        Diagnostic::new(*span, format!("nothing binds `{name}`"))
            .help("put it in a triple: a test and a NOT bind nothing, and an OR binds what each of its sides does")
    }

    /// Checks the clauses of the pattern at `span`, and gives their code.
    pub fn code(&self, clauses: &[Clause], span: Span) -> Result<Vec<Instruction>> {
        fn size(clauses: &[Clause]) -> usize {
            let one = |clause: &Clause| match clause {
                // Each attribute counts as a clause.
                Clause::Plain {
                    name: "edge",
                    slots,
                    ..
                } => slots.len() / 2,
                Clause::Plain { name, .. } => usize::from(*name != "value"),
                Clause::Not(body) => size(body),
                Clause::Or(branches) => branches.iter().map(|branch| size(branch)).sum(),
            };
            clauses.iter().map(one).sum()
        }
        if size(clauses) > MAX_CLAUSES {
            return Err(Diagnostic::new(
                span,
                format!("this pattern has more than {MAX_CLAUSES} clauses"),
            ));
        }
        let mut writer = Writer {
            variables: self,
            mentions: vec![0; self.0.len()],
            code: Vec::new(),
        };
        for slot in clauses.iter().flat_map(|clause| clause.mentions(true)) {
            writer.mentions[slot] += 1;
        }
        writer.clauses(clauses, Slots::new())?;
        Ok(writer.code)
    }
}

struct Writer<'a> {
    variables: &'a Variables,
    /// How often each slot is written in the whole pattern.
    mentions: Vec<usize>,
    code: Vec<Instruction>,
}

impl Writer<'_> {
    fn clauses(&mut self, clauses: &[Clause], outside: Slots) -> Result<()> {
        let available = &outside | &bound_by(clauses);
        let needs: Vec<Slots> = clauses
            .iter()
            .map(|clause| clause.needs(&available))
            .collect();
        self.check_order(clauses, &needs, outside)?;
        for (clause, needs) in clauses.iter().zip(needs) {
            self.check_locals(clause, &available)?;
            match clause {
                Clause::Plain {
                    name,
                    slots,
                    operands,
                    ..
                } => self.code.push((name, [&slots[..], operands].concat())),
                Clause::Not(body) => {
                    self.code.push(("(", Vec::new()));
                    self.clauses(body, needs.clone())?;
                    self.code.push(("not", Vec::from_iter(needs)));
                }
                Clause::Or(branches) => {
                    for (position, branch) in branches.iter().enumerate() {
                        self.code
                            .push((if position == 0 { "(" } else { "or" }, Vec::new()));
                        self.clauses(branch, needs.clone())?;
                    }
                    let slots = [needs.len()].into_iter().chain(needs).chain(clause.binds());
                    self.code.push(("any", slots.collect()));
                }
            }
        }
        Ok(())
    }

    /// There must be an order in which each clause finds what it needs.
    fn check_order(&self, clauses: &[Clause], needs: &[Slots], mut bound: Slots) -> Result<()> {
        let mut waiting: Vec<_> = clauses.iter().zip(needs).collect();
        while let Some(&(_, needs)) = waiting.first() {
            let before = waiting.len();
            waiting.retain(|(clause, needs)| {
                let is_ready = needs.is_subset(&bound);
                if is_ready {
                    bound.extend(clause.binds());
                }
                !is_ready
            });
            if let Some(&slot) = needs
                .difference(&bound)
                .next()
                .filter(|_| waiting.len() == before)
            {
                return Err(self.variables.unbound(slot));
            }
        }
        Ok(())
    }

    /// A variable that only a NOT or one side of an OR has must be meant to stay there.
    fn check_locals(&self, clause: &Clause, available: &Slots) -> Result<()> {
        let mut inside = clause.mentions(true);
        inside.sort_unstable();
        let times = |slot: usize| {
            inside.partition_point(|&it| it <= slot) - inside.partition_point(|&it| it < slot)
        };
        let only_negated = clause.only_negated_on_a_side();
        let is_not = matches!(clause, Clause::Not(_));
        for slot in clause
            .mentions(is_not)
            .into_iter()
            .filter(|slot| !available.contains(slot))
        {
            let Variable { name, span, role } = &self.variables.0[slot];
            if is_not && *role == Role::Negated && times(slot) == 1 {
                return Err(self
                    .variables
                    .unbound(slot)
                    .help("a NOT binds nothing; write `?` for anything"));
            }
            let is_shared = || times(slot) < self.mentions[slot] || only_negated.contains(&slot);
            if !is_not && (*role == Role::Row || is_shared()) {
                let message = format!("`{name}` is not bound on every side of its OR");
                return Err(
                    Diagnostic::new(*span, message).help("both sides must bind the same variables")
                );
            }
        }
        Ok(())
    }
}
