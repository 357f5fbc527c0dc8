//! The sparse matrix of the simplex.
//!
//! A row reads `scale · basic = Σ coefficient · var` over nonbasic variables. Its numbers are
//! integers with no common factor and `scale` is positive, so a row operation needs one running gcd
//! in place of one for each entry, and none at all while the scale is 1.
//!
//! Rows and columns are unordered, and each entry knows its position in the other.

use bough_num::Rational;

use super::Var;

const NONE: u32 = u32::MAX;

pub(super) struct Entry {
    pub(super) coefficient: Rational,
    pub(super) var: Var,
    in_column: u32,
}

/// The equation `scale · basic = Σ coefficient · var`.
pub struct Row {
    pub(super) basic: Var,
    pub(super) scale: Rational,
    pub(super) entries: Vec<Entry>,
    /// How many pivots have rewritten this row since it was built or last pivoted on.
    pub(super) rewrites: u32,
}

impl Row {
    /// The positive integer that multiplies the basic variable.
    pub fn scale(&self) -> &Rational {
        &self.scale
    }

    /// The nonbasic variables with their integer coefficients.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Var, &Rational)> {
        self.entries.iter().map(|entry| (entry.var, &entry.coefficient))
    }

    fn empty(basic: Var) -> Self {
        Self { basic, scale: Rational::ONE, entries: Vec::new(), rewrites: 0 }
    }

    fn cancel_common_factor(&mut self) {
        let mut common = self.scale.clone();
        for entry in &self.entries {
            if common.is_one() {
                return;
            }
            common = common.gcd(&entry.coefficient);
        }
        if !common.is_one() {
            self.scale = self.scale.div_euclid(&common);
            for entry in &mut self.entries {
                entry.coefficient = entry.coefficient.div_euclid(&common);
            }
        }
    }
}

/// The place of an entry.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) row: u32,
    pub(super) position: u32,
}

#[derive(Default)]
pub(super) struct Tableau {
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<Vec<Cell>>,
    row_index: Vec<u32>,
    unused_rows: Vec<u32>,
    /// Each variable's position in the row being worked with; `NONE` between operations.
    positions: Vec<u32>,
    /// For each entry of the pivot row, the last row found to share its variable.
    shared_with: Vec<u32>,
    pub(super) ticks: u64,
}

impl Tableau {
    pub(super) fn resize(&mut self, variables: usize) {
        self.columns.resize_with(variables, Vec::new);
        self.row_index.resize(variables, NONE);
        self.positions.resize(variables, NONE);
    }

    #[inline]
    pub(super) fn row_index(&self, basic: Var) -> Option<u32> {
        Some(self.row_index[basic.index()]).filter(|&row| row != NONE)
    }

    #[inline]
    pub(super) fn row_of(&self, basic: Var) -> Option<&Row> {
        self.rows.get(self.row_index[basic.index()] as usize)
    }

    pub(super) fn shortest_row_using(&self, var: Var) -> Option<Cell> {
        let cells = self.columns[var.index()].iter().copied();
        cells.min_by_key(|cell| self.rows[cell.row as usize].entries.len())
    }

    /// Adds the row for `basic = form`, replacing the basic variables in `form` by their rows.
    pub(super) fn add_row(&mut self, basic: Var, form: &[(Var, Rational)]) -> u32 {
        let index = self.unused_rows.pop().unwrap_or_else(|| {
            self.rows.push(Row::empty(basic));
            self.rows.len() as u32 - 1
        });
        let mut entries = std::mem::take(&mut self.rows[index as usize].entries);
        let mut scale = Rational::ONE;
        for row in form.iter().filter_map(|(var, _)| self.row_of(*var)) {
            if !row.scale.is_one() {
                scale = scale.lcm(&row.scale);
            }
        }
        let mut add = |var: Var, a: &Rational, b: &Rational| match self.positions[var.index()] {
            NONE => {
                self.positions[var.index()] = entries.len() as u32;
                entries.push(Entry { coefficient: a * b, var, in_column: NONE });
            }
            at => entries[at as usize].coefficient.add_product(a, b),
        };
        for (var, coefficient) in form {
            let Some(row) = self.rows.get(self.row_index[var.index()] as usize) else {
                add(*var, coefficient, &scale);
                continue;
            };
            let factor = coefficient * (&scale / &row.scale);
            row.entries.iter().for_each(|entry| add(entry.var, &factor, &entry.coefficient));
            self.ticks += row.entries.len() as u64;
        }
        entries.retain(|entry| {
            self.positions[entry.var.index()] = NONE;
            !entry.coefficient.is_zero()
        });
        for (position, entry) in entries.iter_mut().enumerate() {
            let column = &mut self.columns[entry.var.index()];
            entry.in_column = column.len() as u32;
            column.push(Cell { row: index, position: position as u32 });
        }
        let mut row = Row { basic, scale, entries, rewrites: 0 };
        row.cancel_common_factor();
        self.rows[index as usize] = row;
        self.row_index[basic.index()] = index;
        index
    }

    /// Deletes the row of `basic`, if it has one.
    pub(super) fn remove_row_of(&mut self, basic: Var) {
        let Some(index) = self.row_index(basic) else { return };
        let mut entries = std::mem::take(&mut self.rows[index as usize].entries);
        entries.drain(..).for_each(|entry| self.unlink(&entry));
        self.rows[index as usize].entries = entries;
        self.row_index[basic.index()] = NONE;
        self.unused_rows.push(index);
    }

    /// Checks that rows, columns and the index of rows agree, and returns how many entries there are.
    pub(super) fn check_invariants(&self, variables: usize) -> usize {
        assert!(
            self.columns.len() == variables && self.row_index.len() == variables,
            "the tableau has a column for each variable"
        );
        assert!(self.positions.iter().all(|&at| at == NONE), "no row is being worked with");
        let (mut rows, mut entries) = (0, 0);
        let mut last_row_of = vec![NONE; variables];
        for basic in (0..variables as u32).map(Var) {
            let Some(index) = self.row_index(basic) else { continue };
            let row = &self.rows[index as usize];
            assert_eq!(row.basic, basic, "a row knows its basic variable");
            assert!(self.columns[basic.index()].is_empty(), "a basic variable is in no other row");
            for (position, entry) in (0..).zip(&row.entries) {
                let column = self.columns.get(entry.var.index());
                let column = column.expect("a row has no variable of a popped scope");
                let cell = column.get(entry.in_column as usize);
                assert!(
                    cell.is_some_and(|cell| (cell.row, cell.position) == (index, position)),
                    "an entry is in its column"
                );
                let last_row = std::mem::replace(&mut last_row_of[entry.var.index()], index);
                assert_ne!(last_row, index, "a row has a variable once");
            }
            rows += 1;
            entries += row.entries.len();
        }
        let cells: usize = self.columns.iter().map(Vec::len).sum();
        assert_eq!(cells, entries, "a column has nothing but entries");
        assert_eq!(rows + self.unused_rows.len(), self.rows.len(), "a row is in use or unused");
        entries
    }

    /// Takes `entry` out of its column. Only other rows are touched.
    #[inline]
    fn unlink(&mut self, entry: &Entry) {
        let column = &mut self.columns[entry.var.index()];
        column.swap_remove(entry.in_column as usize);
        if let Some(cell) = column.get(entry.in_column as usize) {
            self.rows[cell.row as usize].entries[cell.position as usize].in_column =
                entry.in_column;
        }
    }

    /// Takes an entry out of a row. The entry's own column is left as it is.
    #[inline]
    fn take_entry(&mut self, entries: &mut Vec<Entry>, position: usize) -> Entry {
        let entry = entries.swap_remove(position);
        if let Some(moved) = entries.get(position) {
            self.columns[moved.var.index()][moved.in_column as usize].position = position as u32;
        }
        entry
    }

    /// Makes the variable at `cell` basic in that row, and eliminates it from the other rows.
    pub(super) fn pivot(&mut self, cell: Cell) {
        let row = &mut self.rows[cell.row as usize];
        let (leaving, scale) = (row.basic, std::mem::take(&mut row.scale));
        let mut entries = std::mem::take(&mut row.entries);
        let in_column = self.columns[leaving.index()].len() as u32;
        self.columns[leaving.index()].push(cell);
        let replacement = Entry { coefficient: -scale, var: leaving, in_column };
        let entering = std::mem::replace(&mut entries[cell.position as usize], replacement);
        let (scale, negate) = (entering.coefficient.abs(), entering.coefficient.is_positive());
        for (position, entry) in entries.iter_mut().enumerate() {
            if negate {
                entry.coefficient = -std::mem::take(&mut entry.coefficient);
            }
            self.positions[entry.var.index()] = position as u32;
        }
        self.row_index[leaving.index()] = NONE;
        self.row_index[entering.var.index()] = cell.row;
        self.shared_with.clear();
        self.shared_with.resize(entries.len(), NONE);
        let source: Vec<_> = entries.iter().map(|e| (e.var, e.coefficient.clone())).collect();
        self.rows[cell.row as usize] =
            Row { basic: entering.var, scale: scale.clone(), entries, rewrites: 0 };

        let mut column = std::mem::take(&mut self.columns[entering.var.index()]);
        for target in column.drain(..).filter(|target| target.row != cell.row) {
            self.eliminate(target, &scale, &source);
        }
        self.columns[entering.var.index()] = column;
        source.iter().for_each(|(var, _)| self.positions[var.index()] = NONE);
    }

    /// Replaces the variable at `target` by `source / scale`. `positions` indexes `source`.
    fn eliminate(&mut self, target: Cell, scale: &Rational, source: &[(Var, Rational)]) {
        let index = target.row as usize;
        let mut entries = std::mem::take(&mut self.rows[index].entries);
        let mut factor = self.take_entry(&mut entries, target.position as usize).coefficient;
        if !scale.is_one() {
            let common = scale.gcd(&factor);
            let multiplier = scale.div_euclid(&common);
            factor = factor.div_euclid(&common);
            if !multiplier.is_one() {
                entries.iter_mut().for_each(|entry| entry.coefficient *= &multiplier);
                self.rows[index].scale *= multiplier;
            }
        }
        let weight = if factor.is_small() { 1 } else { factor.bit_length() / 8 };
        self.ticks += ((entries.len() + source.len()) * weight) as u64;
        let mut position = 0;
        while let Some(entry) = entries.get_mut(position) {
            let shared = self.positions[entry.var.index()];
            if shared != NONE {
                self.shared_with[shared as usize] = target.row;
                entry.coefficient.add_product(&factor, &source[shared as usize].1);
                if entry.coefficient.is_zero() {
                    let cancelled = self.take_entry(&mut entries, position);
                    self.unlink(&cancelled);
                    continue;
                }
            }
            position += 1;
        }
        for ((var, coefficient), &sharer) in source.iter().zip(&self.shared_with) {
            if sharer != target.row {
                let column = &mut self.columns[var.index()];
                let in_column = column.len() as u32;
                column.push(Cell { row: target.row, position: entries.len() as u32 });
                entries.push(Entry { coefficient: &factor * coefficient, var: *var, in_column });
            }
        }
        let row = &mut self.rows[index];
        row.entries = entries;
        row.rewrites = row.rewrites.saturating_add(1);
        row.cancel_common_factor();
    }
}
