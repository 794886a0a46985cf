//! A mixed integer program as plain data, so that HiGHS and the exported files get the same one.

pub(crate) struct Column {
    pub name: String,
    pub lower: i64,
    pub upper: i64,
    pub integer: bool,
    /// The value in the warm start.
    pub initial: i64,
}

#[derive(Clone, Copy)]
pub(crate) enum Relation {
    AtMost,
    Equal,
    AtLeast,
}

pub(crate) struct Row {
    pub name: String,
    pub terms: Vec<(usize, i64)>,
    pub relation: Relation,
    pub constant: i64,
}

/// A sum of columns, each with its factor, and a constant.
#[derive(Clone, Default)]
pub(crate) struct Sum {
    pub terms: Vec<(usize, i64)>,
    pub constant: i64,
}

impl Sum {
    /// Adds `factor` times a column, or times 1 if there is none.
    pub fn add(&mut self, column: Option<usize>, factor: u64) {
        match column {
            Some(column) => self.terms.push((column, factor as i64)),
            None => self.constant += factor as i64,
        }
    }
}

/// The first column.
pub(crate) const HEIGHT: usize = 0;

#[derive(Default)]
pub(crate) struct Program {
    /// The column that is minimised. It is an integer, which lets HiGHS round its bounds up.
    pub objective: usize,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub warm_start: bool,
}

impl Program {
    pub fn integer(&mut self, name: String, range: std::ops::RangeInclusive<u64>, initial: u64) -> usize {
        self.columns.push(Column {
            name,
            lower: *range.start() as i64,
            upper: *range.end() as i64,
            integer: true,
            initial: initial as i64,
        });
        self.columns.len() - 1
    }

    pub fn binary(&mut self, name: String, initial: bool) -> usize {
        self.integer(name, 0..=1, initial.into())
    }

    /// A binary that stays 0 unless `is_allowed`. HiGHS drops those at once.
    pub fn binary_if(&mut self, is_allowed: bool, name: String, initial: bool) -> usize {
        self.integer(name, 0..=is_allowed.into(), initial.into())
    }

    pub fn continuous(&mut self, name: String, upper: u64, initial: u64) -> usize {
        let column = self.integer(name, 0..=upper, initial);
        self.columns[column].integer = false;
        column
    }

    pub fn row(
        &mut self,
        name: String,
        terms: impl IntoIterator<Item = (usize, i64)>,
        relation: Relation,
        constant: i64,
    ) {
        self.rows.push(Row { name, terms: terms.into_iter().collect(), relation, constant });
    }
}
