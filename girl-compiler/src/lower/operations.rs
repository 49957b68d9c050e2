//! What each token does on a path: the rules of the language's operations.

use super::Lowering;
use super::path::{Indexing, Inserting, List, Phase, Seal, Stage, Test};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::steps::{Action, Flag, Insertion, Jump, Operation, Selection, Slot, Way};
use crate::syntax::{Name, Operand, Symbol, Target, Token, Transfer};

impl Lowering<'_> {
    pub(super) fn operator(&mut self, token: &Token) -> Result<()> {
        if token.symbol != Symbol::Quote {
            self.path.pair_open = false;
        }
        match token.symbol {
            Symbol::Quote if self.path.takes_tests() => self.path.test = Some(Test::Name),
            Symbol::Equal | Symbol::NotEqual if self.path.takes_tests() => {
                self.path.test = Some(Test::Compare {
                    equal: token.symbol == Symbol::Equal,
                });
            }
            Symbol::Stop if self.path.takes_tests() => self.stop(token.span),
            _ if self.path.test.is_some() => return Err(self.unexpected()),
            _ => {
                self.path.phase = self
                    .phase_after(&token.symbol)
                    .ok_or_else(|| self.unexpected())?
            }
        }
        Ok(())
    }

    fn phase_after(&self, symbol: &Symbol) -> Option<Phase> {
        let minus = *symbol == Symbol::Minus;
        Some(match (self.path.phase, symbol) {
            (Phase::Whole(list), Symbol::Plus | Symbol::Minus) => Phase::Signed { minus, list },
            (Phase::Whole(Some(list)), Symbol::Colon) => Phase::Seeking {
                list,
                inserting: false,
            },
            (Phase::Whole(Some(list)), Symbol::Point) => indexing(list, None, false),
            (
                Phase::Signed {
                    minus,
                    list: Some(list),
                },
                Symbol::Point,
            ) => indexing(list, None, minus),
            (Phase::Indexing(index), _) if !index.by_content => Phase::Indexing(match *symbol {
                Symbol::FromBottom(it) if index.from_bottom.is_none() => Indexing {
                    from_bottom: Some(it),
                    ..index
                },
                Symbol::Kind(kind) if index.kind.is_none() => Indexing {
                    kind: Some(kind),
                    ..index
                },
                Symbol::Colon => Indexing {
                    by_content: true,
                    ..index
                },
                _ => return None,
            }),
            (Phase::Inserting(it), _) => match (it.stage, symbol) {
                (Stage::Linked, Symbol::Colon) => Phase::Seeking {
                    list: it.list,
                    inserting: true,
                },
                (Stage::Linked | Stage::Sought, Symbol::Plus | Symbol::Minus) => {
                    Phase::Inserting(Inserting {
                        stage: Stage::Signed,
                        minus: minus.then_some(self.at),
                        ..it
                    })
                }
                (Stage::Linked | Stage::Sought | Stage::Signed, Symbol::Point) => {
                    indexing(it.list, Some(it), it.minus.is_some())
                }
                (Stage::AfterHead(head), Symbol::Semicolon) => Phase::Inserting(Inserting {
                    stage: Stage::BeforeCells(head),
                    ..it
                }),
                (stage, Symbol::Semicolon) if !stage.in_block() => Phase::Inserting(Inserting {
                    stage: Stage::BeforeHead,
                    ..it
                }),
                _ => return None,
            },
            _ => return None,
        })
    }

    pub(super) fn operand(&mut self, operand: Operand, span: Span) -> Result<()> {
        self.test_before_operand(span);
        let test = self.path.test;
        if let (Some(Test::Name), Operand::Variable(variable)) = (test, &operand) {
            let value = self.value_to_name(span);
            self.emit(
                Action::Name(
                    value,
                    Name {
                        text: variable.clone(),
                        span,
                    },
                ),
                span,
            );
            self.path.test = None;
            return Ok(());
        }
        self.check_operand(&operand, span)?;
        let ending = if operand.is_literal() {
            Phase::Sealed(Seal::Literal)
        } else {
            Phase::Whole(None)
        };
        let slot = self.emit(Action::Evaluate(operand), span);
        self.path.pair_open = false;
        if let Some(Test::Compare { equal }) = self.path.test.take() {
            self.path.flag = Flag::Of(self.emit(
                Action::Compare {
                    left: self.path.value,
                    right: slot,
                    equal,
                },
                span,
            ));
            return Ok(());
        }
        let linked = List {
            source: self.path.value,
            link: slot,
        };
        self.path.phase = match self.path.phase {
            Phase::Start | Phase::Sealed(_) => {
                self.path.value = slot;
                ending
            }
            Phase::Whole(_) => {
                self.test(linked, Operation::Retrieve, span);
                self.path.value = slot;
                inserting(linked, Stage::Linked, None)
            }
            Phase::Signed { minus, .. } => {
                self.operate(
                    linked,
                    if minus {
                        Operation::Delete
                    } else {
                        Operation::Retrieve
                    },
                    span,
                );
                Phase::Whole((!minus).then_some(linked))
            }
            Phase::Seeking {
                list,
                inserting: goes_on,
            } => {
                let sought = self.operate(list, Operation::Seek(slot), span);
                if goes_on {
                    // The guard is the test of this search.
                    self.path.untested = None;
                    inserting(list, Stage::Sought, Some(sought))
                } else {
                    Phase::Sealed(Seal::Position)
                }
            }
            Phase::Indexing(index) => self.index(index, slot, span),
            Phase::Inserting(it) => match it.stage {
                Stage::BeforeHead => Phase::Inserting(Inserting {
                    stage: Stage::AfterHead(slot),
                    ..it
                }),
                Stage::BeforeCells(head) => Phase::Inserting(Inserting {
                    stage: Stage::AfterCells(head, slot),
                    ..it
                }),
                _ => {
                    self.note_sink(it, slot);
                    let attributes = self.attributes(it)?;
                    self.sink(it, slot, attributes, span);
                    attributes.map_or(ending, |_| Phase::Sealed(Seal::Attributes))
                }
            },
        };
        Ok(())
    }

    /// Refuses an operand where none may stand, and a literal where it could only fail.
    fn check_operand(&self, operand: &Operand, span: Span) -> Result<()> {
        let counts = match (self.path.test, self.path.phase) {
            (Some(Test::Compare { .. }), _) => return Ok(()),
            (Some(Test::Name), _)
            | (
                _,
                Phase::Sealed(_)
                | Phase::Inserting(Inserting {
                    stage: Stage::AfterHead(_),
                    ..
                }),
            ) => {
                return Err(self.unexpected());
            }
            (_, Phase::Whole(_) | Phase::Signed { .. }) if operand.is_literal() => {
                return Err(Diagnostic::new(
                    span,
                    "expected a link, which is a node, and found a literal",
                )
                .help("numbers and texts can only be sinks; `DEFINE` a node for the link"));
            }
            (_, Phase::Indexing(index)) => !index.by_content,
            (_, Phase::Inserting(it)) => {
                matches!(it.stage, Stage::BeforeHead | Stage::BeforeCells(_))
            }
            _ => false,
        };
        if counts
            && matches!(
                operand,
                Operand::Float(_) | Operand::Text(_) | Operand::NewNode
            )
        {
            return Err(
                Diagnostic::new(span, "expected an integer, a variable or an expression")
                    .help("to address an item by its content, write `.:` before it"),
            );
        }
        Ok(())
    }

    fn index(&mut self, index: Indexing, target: Slot, span: Span) -> Phase {
        let Indexing {
            list,
            by_content,
            kind,
            destructive,
            ..
        } = index;
        let selection = Selection {
            target,
            by_content,
            from_bottom: index.from_bottom == Some(true),
            kind,
        };
        let selector = self.emit(Action::Select(selection), span);
        let Some(insertion) = index.insertion else {
            let operation = if destructive {
                Operation::DeleteItem
            } else {
                Operation::Item
            };
            self.operate(list, operation(selector), span);
            return Phase::Whole(None);
        };
        let (test, way) = if destructive {
            (Operation::Item(selector), Way::Over(selector))
        } else {
            (Operation::Reaches(selector), Way::At(selector))
        };
        self.test(list, test, span);
        Phase::Inserting(Inserting {
            stage: Stage::Indexed,
            way,
            minus: None,
            ..insertion
        })
    }

    fn sink(&mut self, insertion: Inserting, sink: Slot, attributes: Option<Slot>, span: Span) {
        let replaces = insertion
            .minus
            .is_some_and(|minus| self.cleared.insert(minus));
        let way = if replaces {
            Way::Replace
        } else {
            insertion.way
        };
        let block = if let Stage::AfterCells(head, cells) = insertion.stage {
            Some((head, cells))
        } else {
            None
        };
        self.operate(
            insertion.list,
            Operation::Insert(Insertion {
                way,
                guard: insertion.guard,
                block,
                sink,
                attributes,
            }),
            span,
        );
    }

    pub(super) fn transfer(&mut self, transfer: &Transfer) -> Result<()> {
        if !self.path.takes_tests() {
            return Err(self.unexpected());
        }
        if matches!(transfer.target, Target::Break | Target::Continue) {
            self.check_no_loop_label(transfer)?;
        }
        let on_success = transfer.double || self.path.pair_open;
        self.jump(transfer, on_success);
        self.path.pair_open = !on_success;
        if let Phase::Inserting(
            insertion @ Inserting {
                stage: Stage::Sought,
                ..
            },
        ) = &mut self.path.phase
        {
            insertion.guard = None;
        }
        Ok(())
    }

    pub(super) fn jump(&mut self, transfer: &Transfer, on_success: bool) {
        let value = if transfer.names.is_empty() {
            self.path.value
        } else {
            self.value_to_name(transfer.target_span)
        };
        let (names, target) = (transfer.names.clone(), transfer.target.clone());
        self.emit(
            Action::Jump(Jump {
                flag: self.path.flag,
                on_success,
                value,
                names,
                target,
            }),
            transfer.target_span,
        );
        if let Flag::Of(_) = self.path.flag {
            self.path.flag = Flag::Known(!on_success);
        }
        self.path.untested = None;
    }

    fn value_to_name(&mut self, span: Span) -> Slot {
        let value = self.path.value;
        let literal = matches!(
            self.steps[value.0].action,
            Action::Evaluate(Operand::Text(_))
        );
        if literal {
            self.emit(Action::Intern(value), span)
        } else {
            value
        }
    }

    /// An operation that sets the flag and leaves the value.
    fn test(&mut self, List { source, link }: List, operation: Operation, span: Span) -> Slot {
        let slot = self.emit(
            Action::Operate {
                source,
                link,
                operation,
            },
            span,
        );
        self.path.flag = Flag::Of(slot);
        slot
    }

    /// An operation that sets both flag and value.
    fn operate(&mut self, list: List, operation: Operation, span: Span) -> Slot {
        self.path.value = self.test(list, operation, span);
        self.note_operation(operation);
        self.path.value
    }
}

fn indexing(list: List, insertion: Option<Inserting>, destructive: bool) -> Phase {
    Phase::Indexing(Indexing {
        list,
        insertion,
        destructive,
        from_bottom: None,
        kind: None,
        by_content: false,
    })
}

fn inserting(list: List, stage: Stage, guard: Option<Slot>) -> Phase {
    Phase::Inserting(Inserting {
        list,
        stage,
        way: Way::Append,
        guard,
        minus: None,
    })
}
