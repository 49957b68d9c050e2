//! `MAT`

use girl_compiler::diagnostic::Result;
use girl_compiler::syntax::Name;

use super::{Line, assign};
use crate::script::array::Array;
use crate::script::datum::Datum;
use crate::script::expression::{Expression, Operator, float};
use crate::script::fault::Fault;
use crate::script::program::{Action, Control};
use crate::script::{Machine, ScriptStore};

type Outcome<T> = std::result::Result<T, Fault>;

/// What follows `MAT A =`.
enum Formula {
    Copy(Name),
    /// `+` or `-`
    Cellwise(Name, Operator, Name),
    Product(Name, Name),
    Scaled(Expression, Name),
    /// The values off and on the diagonal, and the bounds if they are new.
    Constant([i64; 2], Option<Vec<Expression>>),
    Transpose(Name),
    Inverse(Name),
}

fn array(line: &mut Line<'_, '_>) -> Result<Name> {
    let name = line.words.name()?;
    line.links.declared.used.push(name.clone());
    Ok(name)
}

pub fn read<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    if line.words.eat_keyword("READ").is_some() {
        let names = line.list(array)?;
        return Ok(Box::new(move |machine| {
            for name in &names {
                let mut array = machine.array(name)?.clone();
                array.cells = machine.read_data(array.cells.len())?;
                machine.set_array(name, array);
            }
            Ok(Control::Next)
        }));
    }
    if line.words.eat_keyword("PRINT").is_some() {
        let names = line.list(array)?;
        return Ok(Box::new(move |machine| {
            for name in &names {
                let array = machine.array(name)?.clone();
                for row in array.cells.chunks(array.columns.unwrap_or(array.rows)) {
                    let shown: Vec<String> = row
                        .iter()
                        .map(|it| it.shown(&machine.graph))
                        .collect::<Outcome<_>>()?;
                    writeln!(machine.out, "{}", shown.join(" "))?;
                }
            }
            Ok(Control::Next)
        }));
    }
    let name = assign::declare(line)?;
    line.words.expect("=")?;
    let formula = Formula::read(line)?;
    Ok(Box::new(move |machine| {
        let array = formula.evaluate(&name, machine)?;
        machine.set_array(&name, array);
        Ok(Control::Next)
    }))
}

impl Formula {
    fn read(line: &mut Line<'_, '_>) -> Result<Self> {
        for (keyword, values) in [("ZER", [0, 0]), ("CON", [1, 1]), ("IDN", [0, 1])] {
            if line.words.eat_keyword(keyword).is_some() {
                let bounds = (!line.words.is_at_end()).then(|| assign::bounds(line));
                return Ok(Self::Constant(values, bounds.transpose()?));
            }
        }
        for (keyword, make) in [
            ("TRN", Self::Transpose as fn(_) -> _),
            ("INV", Self::Inverse),
        ] {
            if line.words.eat_keyword(keyword).is_some() {
                line.words.expect("(")?;
                let name = array(line)?;
                return line.words.expect(")").map(|_| make(name));
            }
        }
        if line.words.eat("(").is_some() {
            let factor = line.expression()?;
            line.words.expect(")")?;
            line.words.expect("*")?;
            return Ok(Self::Scaled(factor, array(line)?));
        }
        let left = array(line)?;
        Ok(if line.words.eat("+").is_some() {
            Self::Cellwise(left, Operator::Add, array(line)?)
        } else if line.words.eat("-").is_some() {
            Self::Cellwise(left, Operator::Subtract, array(line)?)
        } else if line.words.eat("*").is_some() {
            Self::Product(left, array(line)?)
        } else {
            Self::Copy(left)
        })
    }

    fn evaluate(&self, target: &Name, machine: &mut Machine<impl ScriptStore>) -> Outcome<Array> {
        match self {
            Self::Copy(name) => machine.array(name).cloned(),
            Self::Cellwise(left, operator, right) => {
                let (left, right) = (machine.array(left)?, machine.array(right)?);
                if (left.rows, left.width()) != (right.rows, right.width()) {
                    return Err(misfit(left, right));
                }
                tabulate(left.rows, left.columns, |row, column| {
                    operator.apply(
                        cell(left, row, column),
                        cell(right, row, column),
                        &machine.graph,
                    )
                })
            }
            Self::Product(left, right) => {
                product(machine.array(left)?, machine.array(right)?, machine)
            }
            Self::Scaled(factor, name) => {
                let (factor, array) = (factor.evaluate(machine)?, machine.array(name)?);
                tabulate(array.rows, array.columns, |row, column| {
                    Operator::Multiply.apply(&factor, cell(array, row, column), &machine.graph)
                })
            }
            Self::Constant(values, bounds) => {
                let shape = match bounds {
                    Some(bounds) => {
                        let bounds = Expression::evaluate_all(bounds, machine)?;
                        &Array::with_bounds(&bounds, &machine.graph)?
                    }
                    None => machine.array(target)?,
                };
                if values[0] != values[1] {
                    check_square(shape)?;
                }
                tabulate(shape.rows, shape.columns, |row, column| {
                    Ok(values[usize::from(row == column)].into())
                })
            }
            Self::Transpose(name) => {
                let array = machine.array(name)?;
                tabulate(array.width(), Some(array.rows), |row, column| {
                    Ok(cell(array, column, row).clone())
                })
            }
            Self::Inverse(name) => inverse(machine.array(name)?, machine),
        }
    }
}

fn cell(array: &Array, row: usize, column: usize) -> &Datum {
    &array.cells[row * array.width() + column]
}

fn tabulate(
    rows: usize,
    columns: Option<usize>,
    value: impl Fn(usize, usize) -> Outcome<Datum>,
) -> Outcome<Array> {
    let mut array = Array::zeros(rows, columns)?;
    let width = array.width();
    for (at, cell) in array.cells.iter_mut().enumerate() {
        *cell = value(at / width, at % width)?;
    }
    Ok(array)
}

fn misfit(left: &Array, right: &Array) -> Fault {
    Fault::new(format!(
        "arrays of {} and {} do not fit together",
        left.bounds(),
        right.bounds()
    ))
}

fn check_square(array: &Array) -> Outcome<()> {
    if array.rows != array.width() {
        return Err(Fault::new(format!(
            "an array of {} is not square",
            array.bounds()
        )));
    }
    Ok(())
}

fn product(left: &Array, right: &Array, machine: &Machine<impl ScriptStore>) -> Outcome<Array> {
    if left.width() != right.rows {
        return Err(misfit(left, right));
    }
    let graph = &machine.graph;
    tabulate(left.rows, right.columns, |row, column| {
        machine.check_interrupt()?;
        (0..right.rows).try_fold(0.into(), |sum, k| {
            let term =
                Operator::Multiply.apply(cell(left, row, k), cell(right, k, column), graph)?;
            Operator::Add.apply(&sum, &term, graph)
        })
    })
}

/// Gauss-Jordan elimination. Each row is first scaled to a largest cell near 1, so that one threshold suits all pivots.
fn inverse(array: &Array, machine: &Machine<impl ScriptStore>) -> Outcome<Array> {
    check_square(array)?;
    let (size, singular) = (array.rows, || Fault::new("this array has no inverse"));
    let mut rows = Vec::new();
    for (at, cells) in array.cells.chunks(size).enumerate() {
        let row = cells.iter().map(|cell| float(cell, &machine.graph));
        let mut row = row.collect::<Outcome<Vec<f64>>>()?;
        let largest = row
            .iter()
            .fold(f64::MIN_POSITIVE, |most, it| it.abs().max(most));
        // By a power of two, which rounds nothing.
        let scale = largest.log2().ceil().exp2();
        row.extend((0..size).map(|column| f64::from(column == at)));
        rows.push(row.into_iter().map(|it| it / scale).collect::<Vec<f64>>());
    }
    for column in 0..size {
        machine.check_interrupt()?;
        let best =
            (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, best.unwrap_or(column));
        let pivot = rows[column][column];
        if pivot.abs() <= size as f64 * f64::EPSILON {
            return Err(singular());
        }
        let unit: Vec<f64> = rows[column].iter().map(|it| it / pivot).collect();
        for row in &mut rows {
            let factor = row[column];
            (row.iter_mut().zip(&unit)).for_each(|(it, unit)| *it -= factor * unit);
        }
        rows[column] = unit;
    }
    tabulate(size, array.columns, |row, column| {
        Datum::float(rows[row][size + column])
    })
}
