//! The inverse of a square matrix that changes by one row or one column at a time.
//!
//! Its rows belong to the matrix's columns, and its columns to the matrix's rows.

/// A factor this small changes nothing but the time.
const NEGLIGIBLE: f64 = 1e-13;

#[derive(Clone, Default)]
pub(super) struct Inverse {
    size: usize,
    /// The room for each row, which leaves some to grow.
    stride: usize,
    entries: Vec<f64>,
}

fn subtract(from: &mut [f64], factor: f64, row: &[f64]) {
    if factor.abs() > NEGLIGIBLE {
        for (entry, other) in from.iter_mut().zip(row) {
            *entry -= factor * other;
        }
    }
}

/// Four sums side by side, which the compiler turns into vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

impl Inverse {
    /// Gauss–Jordan elimination. `None` if no pivot of some column is above `tolerance`: the matrix is singular.
    pub fn of(mut matrix: Vec<Vec<f64>>, tolerance: f64) -> Option<Self> {
        let size = matrix.len();
        for (at, row) in matrix.iter_mut().enumerate() {
            row.resize(2 * size, 0.0);
            row[size + at] = 1.0;
        }
        for at in 0..size {
            let largest = (at..size).max_by(|&a, &b| matrix[a][at].abs().total_cmp(&matrix[b][at].abs()))?;
            matrix.swap(at, largest);
            let pivot = Some(matrix[at][at]).filter(|pivot| pivot.abs() > tolerance)?;
            let scaled: Vec<f64> = matrix[at].iter().map(|entry| entry / pivot).collect();
            for row in &mut matrix {
                let factor = row[at];
                subtract(&mut row[at..], factor, &scaled[at..]);
            }
            matrix[at] = scaled;
        }
        Some(Self { size, stride: size, entries: matrix.iter().flat_map(|row| &row[size..]).copied().collect() })
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn row(&self, at: usize) -> &[f64] {
        &self.entries[at * self.stride..][..self.size]
    }

    fn row_mut(&mut self, at: usize) -> &mut [f64] {
        &mut self.entries[at * self.stride..][..self.size]
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.size).map(|at| dot(self.row(at), vector)).collect()
    }

    /// Like [`times`](Self::times), for the vector that has these places and values.
    pub fn times_sparse(&self, vector: &[(usize, f64)]) -> Vec<f64> {
        let product = |row: &[f64]| vector.iter().map(|&(place, value)| row[place] * value).sum();
        (0..self.size).map(|at| product(self.row(at))).collect()
    }

    /// The sum of its rows, each times its factor.
    pub fn combined(&self, factors: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut sum = vec![0.0; self.size];
        for (at, factor) in factors.enumerate() {
            subtract(&mut sum, -factor, self.row(at));
        }
        sum
    }

    /// The matrix's column `at` becomes one whose product with this inverse is `image`.
    pub fn replace_column(&mut self, at: usize, image: &[f64]) {
        let scaled: Vec<f64> = self.row(at).iter().map(|entry| entry / image[at]).collect();
        for (other, &factor) in image.iter().enumerate() {
            subtract(self.row_mut(other), factor, &scaled);
        }
        self.row_mut(at).copy_from_slice(&scaled);
    }

    /// The matrix's row `at` becomes one whose product with this inverse is `image`.
    pub fn replace_row(&mut self, at: usize, image: &[f64]) {
        for other in 0..self.size {
            let row = self.row_mut(other);
            let factor = row[at] / image[at];
            subtract(row, factor, image);
            row[at] = factor;
        }
    }

    /// The matrix gains a last column and a last row, whose products with this inverse are given.
    /// `pivot` is their common entry, less the new row's product with `column_image`.
    pub fn grow(&mut self, column_image: &[f64], row_image: &[f64], pivot: f64) {
        let size = self.size;
        if size == self.stride {
            let stride = size + 4 + size / 4;
            let mut entries = vec![0.0; stride * stride];
            for at in 0..size {
                entries[at * stride..][..size].copy_from_slice(self.row(at));
            }
            *self = Self { size, stride, entries };
        }
        self.size += 1;
        let last: Vec<f64> = row_image.iter().map(|entry| -entry / pivot).chain([1.0 / pivot]).collect();
        for (at, &factor) in column_image.iter().enumerate() {
            let row = self.row_mut(at);
            row[size] = 0.0;
            subtract(row, factor, &last);
        }
        self.row_mut(size).copy_from_slice(&last);
    }

    /// The matrix loses a column and a row. Its last ones take their places.
    pub fn shrink(&mut self, column: usize, row: usize) {
        let leaving = self.row(column).to_vec();
        let last = self.size - 1;
        self.entries.copy_within(last * self.stride..last * self.stride + self.size, column * self.stride);
        for at in 0..last {
            let entries = self.row_mut(at);
            subtract(entries, entries[row] / leaving[row], &leaving);
            entries[row] = entries[last];
        }
        self.size = last;
    }

    pub fn set_row(&mut self, at: usize, row: &[f64]) {
        self.row_mut(at).copy_from_slice(row);
    }
}
