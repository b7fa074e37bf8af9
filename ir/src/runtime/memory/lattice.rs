//! The cells of a lattice that lie outside the window.
//!
//! A cell is filed under a fingerprint of its coordinates: the sum of a keyed 128-bit hash of each
//! non-zero one. So a step costs the same in the hundred-thousandth dimension as in the first, and
//! a cell's size does not depend on where it is. The key is random, so no program can aim for a
//! collision, and the chance of one among a billion cells is below 10^-20.

use std::hash::{BuildHasher, RandomState};

use rustc_hash::FxHashMap;

use crate::{Cell, Fault};

/// How many coordinates a position shows.
const SHOWN: usize = 16;

type Fingerprint = u128;

/// A position as far as it is shown: its first coordinates, and whether any later one is non-zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    leading: Box<[i64]>,
    has_more: bool,
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let coordinates: Vec<String> = self.leading.iter().map(i64::to_string).collect();
        write!(f, "({}{})", coordinates.join(", "), if self.has_more { ", …" } else { "" })
    }
}

/// Its methods take a coordinate along the current dimension.
#[derive(Clone, Debug)]
pub(super) struct Lattice {
    cells: FxHashMap<Fingerprint, Cell>,
    positions: Option<FxHashMap<Fingerprint, Position>>,
    /// The pointer's coordinates, with 0 for the current dimension.
    coordinates: Vec<i64>,
    /// How many of those past the shown ones are non-zero.
    hidden: usize,
    dimension: usize,
    /// The fingerprint of `coordinates`.
    line: Fingerprint,
    key: RandomState,
}

impl Lattice {
    pub(super) fn new(remember_positions: bool) -> Self {
        let (cells, positions) = (FxHashMap::default(), remember_positions.then(FxHashMap::default));
        Self { cells, positions, coordinates: vec![0], hidden: 0, dimension: 0, line: 0, key: RandomState::new() }
    }

    /// The cells stored, with one more for each further dimension reached.
    pub(super) fn size(&self) -> usize {
        self.cells.len() + self.coordinates.len() - 1
    }

    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    fn share(&self, coordinate: i64) -> Fingerprint {
        self.share_in(self.dimension, coordinate)
    }

    fn share_in(&self, dimension: usize, coordinate: i64) -> Fingerprint {
        let half = |which: usize| u128::from(self.key.hash_one((2 * dimension + which, coordinate)));
        if coordinate == 0 { 0 } else { half(0) << 64 | half(1) }
    }

    fn fingerprint(&self, coordinate: i64) -> Fingerprint {
        self.line.wrapping_add(self.share(coordinate))
    }

    pub(super) fn get(&self, coordinate: i64) -> Option<Cell> {
        self.cells.get(&self.fingerprint(coordinate)).copied()
    }

    pub(super) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(super) fn coordinates(&self, coordinate: i64) -> Vec<i64> {
        let mut coordinates = self.coordinates.clone();
        coordinates[self.dimension] = coordinate;
        coordinates
    }

    /// The stored cell at any point, and the point's coordinate if it is on the pointer's line.
    pub(super) fn look_up(&self, point: &[i64]) -> (Option<Cell>, Option<i64>) {
        let shares = point.iter().enumerate().map(|(dimension, &coordinate)| self.share_in(dimension, coordinate));
        let (fingerprint, along) = (shares.fold(0, u128::wrapping_add), *point.get(self.dimension).unwrap_or(&0));
        (self.cells.get(&fingerprint).copied(), (fingerprint == self.fingerprint(along)).then_some(along))
    }

    pub(super) fn put(&mut self, coordinate: i64, cell: Cell) -> Result<(), Fault> {
        let fingerprint = self.fingerprint(coordinate);
        self.cells.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
        self.cells.insert(fingerprint, cell);
        let position = self.positions.is_some().then(|| self.position(coordinate));
        if let Some((positions, position)) = self.positions.as_mut().zip(position) {
            positions.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
            positions.insert(fingerprint, position);
        }
        Ok(())
    }

    pub(super) fn take(&mut self, coordinate: i64) -> Option<Cell> {
        let fingerprint = self.fingerprint(coordinate);
        if let Some(positions) = &mut self.positions {
            positions.remove(&fingerprint);
        }
        self.cells.remove(&fingerprint)
    }

    pub(super) fn can_turn(&self, backwards: bool) -> bool {
        !backwards || self.dimension > 0
    }

    /// Leaves the current dimension at `coordinate`, and returns the coordinate in the new one.
    pub(super) fn turn(&mut self, backwards: bool, coordinate: i64) -> Result<i64, Fault> {
        let next = if backwards { self.dimension - 1 } else { self.dimension + 1 };
        if next == self.coordinates.len() {
            self.coordinates.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
            self.coordinates.push(0);
        }
        self.line = self.fingerprint(coordinate);
        self.coordinates[self.dimension] = coordinate;
        self.hidden += usize::from(self.is_hidden(coordinate));
        self.dimension = next;
        let coordinate = std::mem::take(&mut self.coordinates[next]);
        self.hidden -= usize::from(self.is_hidden(coordinate));
        self.line = self.line.wrapping_sub(self.share(coordinate));
        Ok(coordinate)
    }

    fn is_hidden(&self, coordinate: i64) -> bool {
        self.dimension >= SHOWN && coordinate != 0
    }

    pub(super) fn position(&self, coordinate: i64) -> Position {
        let mut leading: Vec<i64> = self.coordinates.iter().copied().take(SHOWN).collect();
        if let Some(current) = leading.get_mut(self.dimension) {
            *current = coordinate;
        }
        let has_more = self.hidden > 0 || self.is_hidden(coordinate);
        while !has_more && leading.len() > 1 && leading.last() == Some(&0) {
            leading.pop();
        }
        Position { leading: leading.into(), has_more }
    }

    /// The stored cells whose positions were remembered.
    pub(super) fn written(&self) -> impl Iterator<Item = (Position, Cell)> + '_ {
        self.positions.iter().flatten().map(|(fingerprint, position)| (position.clone(), self.cells[fingerprint]))
    }
}
