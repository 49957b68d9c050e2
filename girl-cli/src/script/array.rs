//! Arrays of one or two dimensions, which count from 1.

use girl_runtime::{Graph, Store};

use super::datum::Datum;
use super::expression::{Operator, integer, is_true};
use super::fault::Fault;

const MAX_CELLS: usize = 10_000_000;

#[derive(Clone)]
pub struct Array {
    pub rows: usize,
    /// None for one dimension, which `MAT` takes as a column.
    pub columns: Option<usize>,
    /// A row at a time.
    pub cells: Vec<Datum>,
}

impl Array {
    pub fn zeros(rows: usize, columns: Option<usize>) -> Result<Self, Fault> {
        let cells = rows.saturating_mul(columns.unwrap_or(1));
        if !(1..=MAX_CELLS).contains(&cells) {
            return Err(Fault::new(format!(
                "an array has from 1 to {MAX_CELLS} cells"
            )));
        }
        let mut zeros = Vec::new();
        zeros
            .try_reserve_exact(cells)
            .map_err(|_| Fault::new("there is not enough memory for this array"))?;
        zeros.resize(cells, 0.into());
        Ok(Self {
            rows,
            columns,
            cells: zeros,
        })
    }

    pub fn with_bounds(bounds: &[Datum], graph: &Graph<impl Store>) -> Result<Self, Fault> {
        let size = |bound| Ok::<_, Fault>(usize::try_from(whole(bound, graph)?).unwrap_or(0));
        match bounds {
            [rows] => Self::zeros(size(rows)?, None),
            [rows, columns] => Self::zeros(size(rows)?, Some(size(columns)?)),
            _ => Err(Fault::new("an array has one dimension or two")),
        }
    }

    pub fn width(&self) -> usize {
        self.columns.unwrap_or(1)
    }

    /// As `DIM` has it.
    pub fn bounds(&self) -> String {
        match self.columns {
            Some(columns) => format!("({}, {columns})", self.rows),
            None => format!("({})", self.rows),
        }
    }

    /// Where the cell with these subscripts is.
    pub fn place(&self, subscripts: &[Datum], graph: &Graph<impl Store>) -> Result<usize, Fault> {
        let outside = || {
            let shown = Vec::from_iter(subscripts.iter().flat_map(|it| it.shown(graph)));
            Fault::new(format!(
                "an array of {} has no cell ({})",
                self.bounds(),
                shown.join(", ")
            ))
            .help("subscripts count from 1")
        };
        let offset = |subscript, bound| {
            let n = usize::try_from(whole(subscript, graph)?).ok();
            n.filter(|n| (1..=bound).contains(n))
                .map(|n| n - 1)
                .ok_or_else(outside)
        };
        match (subscripts, self.columns) {
            ([row], None) => offset(row, self.rows),
            ([row, column], Some(columns)) => {
                Ok(offset(row, self.rows)? * columns + offset(column, columns)?)
            }
            _ => Err(outside()),
        }
    }
}

/// An integer, or a float that equals one.
fn whole(datum: &Datum, graph: &Graph<impl Store>) -> Result<i64, Fault> {
    if let Some(float) = datum.value().and_then(|value| value.as_float())
        && is_true(
            &Operator::Equal.apply(datum, &(float as i64).into(), graph)?,
            graph,
        )?
    {
        return Ok(float as i64);
    }
    integer(datum, graph)
}
