//! Forms and their quantifiers, as clauses for the matching engine.

use super::paths::{Lowerer, check_last, is_primary, unfinished};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::parse::tree::{Rule, Tree};
use crate::pattern::clauses::{Clause, Role, Variables, bound_by};
use crate::syntax::{Name, Operand};

/// What one search knows so far.
#[derive(Default)]
pub(super) struct Form {
    variables: Variables,
    /// The free identifiers in scope.
    scope: Vec<usize>,
    /// The instructions that give its operands.
    given: Vec<(&'static str, usize)>,
    /// The operands of the `IN`s around the clauses being lowered.
    limits: Vec<usize>,
    /// Each `'N`, with the slot that it names.
    named: Vec<(Name, usize)>,
    /// Where each path starts.
    starts: Vec<usize>,
    /// Slots that `=` has shown to be others.
    merged: Vec<(usize, usize)>,
    count: Option<usize>,
}

impl Form {
    pub fn slot(&self, name: &str) -> Option<usize> {
        (self.scope.iter().copied()).find(|&slot| self.variables.0[slot].name == name)
    }

    fn resolved(&self, slot: usize) -> usize {
        (self.merged.iter()).fold(
            slot,
            |slot, &(from, to)| if slot == from { to } else { slot },
        )
    }

    fn resolve(&self, clauses: &mut [Clause]) {
        for clause in clauses {
            match clause {
                Clause::Plain { name, slots, .. } => {
                    // A variable can be among a constant's values, but cannot become the constant.
                    if *name == "value" && self.resolved(slots[0]) != slots[0] {
                        *name = "in";
                    }
                    slots
                        .iter_mut()
                        .for_each(|slot| *slot = self.resolved(*slot));
                }
                Clause::Not(body) => self.resolve(body),
                Clause::Or(branches) => branches.iter_mut().for_each(|branch| self.resolve(branch)),
            }
        }
    }
}

/// Where a form stands, which decides what becomes of its free identifiers and names.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// Under nothing but AND and EXIST: they are those of the matches.
    Outer,
    /// Under NOT, OR or ALL: they stay inside.
    Inner,
    /// In the test of a statement's one ALL, whose names are taken from its range.
    Tested,
}

#[derive(Clone, Copy)]
struct Step {
    slot: usize,
    /// The source and link of the triple that the slot is the sink of.
    list: Option<[usize; 2]>,
    /// `+`, `=` or `#`, until its operand comes.
    pending: Option<Rule>,
}

impl Lowerer<'_> {
    fn form(&mut self) -> &mut Form {
        self.forms
            .last_mut()
            .expect("a form is open while it is lowered")
    }

    /// A pattern: the triples that a form without free identifiers passes.
    pub fn trace(&mut self, angle: &Tree) -> Result<usize> {
        self.forms.push(Form::default());
        let clauses = self.angle(angle, Standing::Outer)?;
        let form = self.close(&clauses, angle.span)?;
        let starts: Vec<usize> = form
            .starts
            .iter()
            .map(|&slot| form.resolved(slot))
            .collect();
        let pattern = self.fill("trace", &starts);
        self.name_values(&form)?;
        Ok(pattern)
    }

    pub fn search(&mut self, search: &Tree) -> Result<()> {
        let stages: Vec<&Tree> = search
            .parts
            .iter()
            .filter(|it| it.rule == Rule::either)
            .collect();
        let lone_all = match stages[..] {
            [stage] => Some(innermost(stage)).filter(|it| it.rule == Rule::all),
            _ => None,
        };
        self.forms.push(Form::default());
        let mut clauses = Vec::new();
        for stage in stages {
            clauses.extend(self.logic(
                stage,
                if lone_all.is_some() {
                    Standing::Tested
                } else {
                    Standing::Outer
                },
            )?);
        }
        let mut form = self.close(&clauses, search.span)?;
        self.code.push((
            "search",
            [&[form.count.unwrap_or(0)], &form.scope[..]].concat(),
        ));
        if let Some(all) = lone_all {
            self.forms.push(Form::default());
            let (mut range, condition) = self.quantified(all, Standing::Outer)?;
            range.extend(condition);
            form = self.close(&range, search.span)?;
            self.code.push(("range", form.scope.clone()));
        }
        self.name_values(&form)?;
        let mut instances = None;
        for naming in search.parts.iter().filter(|it| it.rule == Rule::naming) {
            let instances = *instances.get_or_insert_with(|| self.fill("instances", &form.scope));
            self.assign(&naming.name(), instances)?;
        }
        let count = self.fill("count", &[]);
        self.set_value(count);
        if let Some(transformation) = search.parts.last().filter(|it| it.rule == Rule::paths) {
            let names = form
                .scope
                .iter()
                .map(|&slot| form.variables.0[slot].name.clone());
            self.matched = names.zip(self.names.len() + 1..).collect();
            self.code
                .push(("each", self.matched.iter().map(|it| it.1).collect()));
            self.paths(transformation)?;
        }
        Ok(())
    }

    /// Checks the innermost form, and writes its code.
    fn close(&mut self, clauses: &[Clause], span: Span) -> Result<Form> {
        let form = self.forms.pop().unwrap_or_default();
        let code = form.variables.code(clauses, span)?;
        self.code.extend(
            form.given
                .iter()
                .map(|&(name, register)| (name, vec![register])),
        );
        self.code
            .push(("form", vec![code.len(), form.variables.0.len()]));
        self.code.extend(code);
        Ok(form)
    }

    fn name_values(&mut self, form: &Form) -> Result<()> {
        for (name, slot) in &form.named {
            let values = self.fill("values", &[form.resolved(*slot)]);
            self.assign(name, values)?;
        }
        Ok(())
    }

    fn logic(&mut self, tree: &Tree, standing: Standing) -> Result<Vec<Clause>> {
        let (tree, scope) = (innermost(tree), self.form().scope.len());
        let inner = if standing == Standing::Tested {
            standing
        } else {
            Standing::Inner
        };
        let clauses = match tree.rule {
            Rule::angle => self.angle(tree, standing)?,
            Rule::none => vec![Clause::Not(self.logic(&tree.parts[0], inner)?)],
            Rule::exist => self.quantified(tree, standing)?.0,
            Rule::all => {
                let (mut range, condition) = self.quantified(tree, inner)?;
                range.push(Clause::Not(condition));
                self.form().scope.truncate(scope);
                vec![Clause::Not(range)]
            }
            Rule::either => {
                let branches = tree.parts.iter().map(|branch| self.logic(branch, inner));
                vec![Clause::Or(branches.collect::<Result<_>>()?)]
            }
            _ => {
                let mut clauses = Vec::new();
                for unit in &tree.parts {
                    clauses.extend(self.logic(unit, standing)?);
                }
                clauses
            }
        };
        if standing != Standing::Outer {
            self.form().scope.truncate(scope);
        }
        Ok(clauses)
    }

    /// The clauses that bind a quantifier's identifiers, and for ALL those of its condition.
    fn quantified(
        &mut self,
        tree: &Tree,
        standing: Standing,
    ) -> Result<(Vec<Clause>, Vec<Clause>)> {
        let part = |rule| tree.parts.iter().find(|part| part.rule == rule);
        if let Some(count) = part(Rule::integer) {
            self.set_count(count, standing)?;
        }
        let limit = part(Rule::scope)
            .map(|scope| self.give("give@", &scope.parts[..1]))
            .transpose()?;
        self.form().limits.extend(limit);
        let mut slots = Vec::new();
        for name in part(Rule::free)
            .iter()
            .flat_map(|free| &free.parts)
            .map(Tree::name)
        {
            let form = self.form();
            if form.slot(&name.text).is_some() {
                return Err(Diagnostic::new(
                    name.span,
                    format!("`{}` is free already", name.text),
                ));
            }
            let role = if standing == Standing::Outer {
                Role::Row
            } else {
                Role::Local
            };
            slots.push(form.variables.add(&name.text, name.span, role));
            form.scope.extend(slots.last());
        }
        let mut bodies: Vec<&Tree> = tree
            .parts
            .iter()
            .filter(|it| it.rule == Rule::either)
            .collect();
        let condition = bodies.pop_if(|_| tree.rule == Rule::all);
        let mut range = bodies
            .first()
            .map_or(Ok(Vec::new()), |body| self.logic(body, standing))?;
        // What the condition quantifies is its own affair.
        let (scope, rows) = (self.form().scope.len(), self.form().variables.0.len());
        let condition = condition.map_or(Ok(Vec::new()), |body| self.logic(body, standing))?;
        let (bound, form) = (bound_by(&range), self.form());
        form.scope.truncate(scope);
        form.variables.0[rows..]
            .iter_mut()
            .for_each(|it| it.role = Role::Local);
        for slot in slots {
            let mut anything = || form.variables.anonymous(tree.span);
            range.push(match (bound.contains(&slot), limit) {
                (true, None) => continue,
                (true, Some(limit)) => Clause::needing("listed", &[slot], &[limit]),
                (false, Some(limit)) => Clause::binding("in", &[slot], &[limit]),
                (false, None) if bodies.is_empty() => {
                    let ends = [
                        [slot, anything(), anything()],
                        [anything(), anything(), slot],
                    ];
                    Clause::Or(
                        ends.iter()
                            .map(|it| vec![Clause::binding("triple", it, &[])])
                            .collect(),
                    )
                }
                (false, None) => return Err(form.variables.unbound(slot)),
            });
        }
        form.limits
            .truncate(form.limits.len() - usize::from(limit.is_some()));
        Ok((range, condition))
    }

    fn set_count(&mut self, tree: &Tree, standing: Standing) -> Result<()> {
        let count = match tree.operand() {
            Some(&Operand::Int(count @ 1..)) => usize::try_from(count).unwrap_or(usize::MAX),
            _ => return Err(tree.error("a count is at least 1", "for no match, write `NOT EXIST`")),
        };
        if standing != Standing::Outer
            || !self.form().scope.is_empty()
            || self.form().count.replace(count).is_some()
        {
            return Err(tree.error("only a statement's first EXIST has a count", "leave it out"));
        }
        Ok(())
    }

    /// Evaluates a path before the search, and gives its number among the form's operands.
    fn give(&mut self, instruction: &'static str, path: &[Tree]) -> Result<usize> {
        let register = self.path(path)?;
        let given = &mut self.form().given;
        given.push((instruction, register));
        Ok(given.len() - 1)
    }

    fn angle(&mut self, angle: &Tree, standing: Standing) -> Result<Vec<Clause>> {
        let mut clauses = Vec::new();
        for path in &angle.parts {
            self.form_path(&path.parts, standing, &mut clauses)?;
        }
        self.form().resolve(&mut clauses);
        Ok(clauses)
    }

    fn has_free(&mut self, tree: &Tree) -> bool {
        let form = self.form();
        tree.all().any(
            |it| matches!(it.operand(), Some(Operand::Variable(name)) if form.slot(name).is_some()),
        )
    }

    /// Gives the slot at the path's end.
    fn form_path(
        &mut self,
        parts: &[Tree],
        standing: Standing,
        clauses: &mut Vec<Clause>,
    ) -> Result<usize> {
        let is_matched = |piece: &Tree| {
            matches!(
                piece.rule,
                Rule::plus | Rule::equal | Rule::not_equal | Rule::naming | Rule::branches
            )
        };
        let known = if self.has_free(&parts[0]) {
            1
        } else {
            parts.iter().position(is_matched).unwrap_or(parts.len())
        };
        let slot = self.place(&parts[..known], standing, clauses)?;
        self.form().starts.push(slot);
        self.form_pieces(
            Step {
                slot,
                list: None,
                pending: None,
            },
            &parts[known..],
            standing,
            clauses,
        )
    }

    /// The slot of a free identifier, of a bracket that has one, or of a path that has none.
    fn place(
        &mut self,
        path: &[Tree],
        standing: Standing,
        clauses: &mut Vec<Clause>,
    ) -> Result<usize> {
        let first = &path[0];
        if let Some(Operand::Variable(name)) = first.operand()
            && let Some(slot) = self.form().slot(name)
        {
            return Ok(slot);
        }
        if first.rule == Rule::bracket && self.has_free(first) {
            return self.form_path(&first.parts[0].parts, standing, clauses);
        }
        let (operand, slot) = (
            self.give("give", path)?,
            self.form().variables.anonymous(first.span),
        );
        clauses.push(Clause::binding("value", &[slot], &[operand]));
        Ok(slot)
    }

    fn form_pieces(
        &mut self,
        mut step: Step,
        pieces: &[Tree],
        standing: Standing,
        clauses: &mut Vec<Clause>,
    ) -> Result<usize> {
        for (position, piece) in pieces.iter().enumerate() {
            match (step.pending, piece.rule, step.list) {
                (_, Rule::branches, _) => {
                    check_last(&pieces[position..])?;
                    return (piece.parts.iter()).try_fold(0, |_, branch| {
                        self.form_pieces(step, &branch.parts, standing, clauses)
                    });
                }
                (Some(operation), ..) if is_primary(piece) => {
                    step = self.form_step(step, operation, piece, standing, clauses)?
                }
                (Some(_), ..) => return Err(Diagnostic::new(piece.span, "expected a value")),
                (None, Rule::plus | Rule::equal | Rule::not_equal, _) => {
                    step.pending = Some(piece.rule)
                }
                (None, Rule::nth, Some([source, link])) => {
                    let index = self.give("give", &piece.parts)?;
                    clauses.push(Clause::needing("nth", &[source, link, step.slot], &[index]));
                    step.list = None;
                }
                (None, Rule::naming, _) => match standing {
                    Standing::Outer => self.form().named.push((piece.name(), step.slot)),
                    Standing::Tested => {}
                    Standing::Inner => {
                        return Err(piece.error(
                            "nothing can be named under NOT, OR or an inner ALL",
                            "name it in a form outside them",
                        ));
                    }
                },
                _ => {
                    let help = "a form has `+Y`, `+Y.I`, `=`, `#` and `'N`; put anything else in `[` and `]`, without free identifiers";
                    return Err(piece.error("this cannot be matched", help));
                }
            }
        }
        match (step.pending, pieces.last()) {
            (Some(_), Some(last)) => Err(unfinished(last)),
            _ => Ok(step.slot),
        }
    }

    fn form_step(
        &mut self,
        step: Step,
        operation: Rule,
        piece: &Tree,
        standing: Standing,
        clauses: &mut Vec<Clause>,
    ) -> Result<Step> {
        let operand = std::slice::from_ref(piece);
        if operation != Rule::plus && !self.has_free(piece) {
            let among = Clause::binding("in", &[step.slot], &[self.give("give", operand)?]);
            clauses.push(if operation == Rule::equal {
                among
            } else {
                Clause::Not(vec![among])
            });
            return Ok(Step {
                pending: None,
                ..step
            });
        }
        let (other, form) = (self.place(operand, standing, clauses)?, self.form());
        let slots = [step.slot, other].map(|slot| form.resolved(slot));
        let anonymous = slots
            .iter()
            .position(|&slot| form.variables.0[slot].name.is_empty());
        match (operation, anonymous) {
            (Rule::plus, _) => {
                let triple = [step.slot, other, form.variables.anonymous(piece.span)];
                clauses.push(Clause::binding("triple", &triple, &[]));
                clauses.extend(
                    form.limits
                        .iter()
                        .map(|&limit| Clause::binding("within", &triple, &[limit])),
                );
                return Ok(Step {
                    slot: triple[2],
                    list: Some([step.slot, other]),
                    pending: None,
                });
            }
            (Rule::equal, Some(side)) => form.merged.push((slots[side], slots[1 - side])),
            (Rule::equal, None) => clauses.push(Clause::needing("=", &slots, &[])),
            _ => clauses.push(Clause::needing("#", &slots, &[])),
        }
        Ok(Step {
            pending: None,
            ..step
        })
    }
}

/// Past every AND and OR that joins only one thing.
fn innermost(mut tree: &Tree) -> &Tree {
    while let (Rule::either | Rule::both, [only]) = (tree.rule, &tree.parts[..]) {
        tree = only;
    }
    tree
}
