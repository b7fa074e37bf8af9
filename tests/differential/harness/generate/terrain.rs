//! The memory that a sketch is for, and the cells and headings that are chosen in it.

use std::ops::{Add, Neg, Sub};

use super::dice::Dice;

pub const MAX_AXES: usize = 8;

/// A distance along each axis.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Spot(pub [i32; MAX_AXES]);

impl Spot {
    pub fn along(axis: usize, distance: i32) -> Self {
        Self(std::array::from_fn(|index| if index == axis { distance } else { 0 }))
    }

    pub fn flat(along: i32, across: i32) -> Self {
        Self::along(0, along) + Self::along(1, across)
    }

    /// The moves of one cell that it takes.
    pub fn length(self) -> u64 {
        self.0.iter().map(|distance| u64::from(distance.unsigned_abs())).sum()
    }
}

impl Add for Spot {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|axis| self.0[axis] + other.0[axis]))
    }
}

impl Neg for Spot {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.map(Neg::neg))
    }
}

impl Sub for Spot {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

#[derive(Clone, Copy)]
pub struct Terrain {
    /// Cells do not wrap soon, so a counter must be positive and count down.
    pub wide_cells: bool,
    pub axes: usize,
    /// No coordinate goes below 0.
    pub walls: bool,
    /// Distances at which an implementation may change its way of working: along one axis, and another.
    pub far: &'static [(i32, i32)],
    /// The largest amounts that are worth spelling out.
    pub large: &'static [i32],
    /// The groups of hot loops that suit the language.
    pub shapes: &'static [&'static [&'static str]],
}

impl Terrain {
    /// The cells that idioms work on: scattered, or close together but for the odd far one.
    pub fn cells(self, dice: &mut Dice) -> Vec<Spot> {
        let count = dice.pick(&[6, 8, 12]);
        if dice.one_in(if self.axes > 1 { 2 } else { 8 }) {
            return self.scattered_cells(dice, count);
        }
        let width = if self.axes > 1 { dice.pick(&[count, 3, 2]) } else { count };
        let first = dice.pick(&[0, 0, -2]);
        let mut cells: Vec<Spot> = (0..count).map(|index| Spot::flat(first + index % width, index / width)).collect();
        if dice.one_in(8) {
            cells.push(self.far_spot(dice));
        }
        cells
    }

    fn scattered_cells(self, dice: &mut Dice, count: i32) -> Vec<Spot> {
        let reach = (dice.pick(&[4, 4, 20, 70, 300]) / self.axes as i32).max(1);
        let lowest = if dice.one_in(if self.walls { 6 } else { 2 }) { -reach } else { 0 };
        let mut cells = Vec::new();
        for _ in 0..count {
            let cell = self.spot(|| dice.range(lowest..=reach));
            cells.extend((!cells.contains(&cell)).then_some(cell));
        }
        cells
    }

    pub fn spot(self, mut distance: impl FnMut() -> i32) -> Spot {
        Spot(std::array::from_fn(|axis| if axis < self.axes { distance() } else { 0 }))
    }

    pub fn far_spot(self, dice: &mut Dice) -> Spot {
        let (along, across) = dice.pick(self.far);
        let across = if self.axes > 1 { across * self.sign(dice) } else { 0 };
        Spot::along(0, along * self.sign(dice)) + Spot::along(1 + dice.below((self.axes - 1).max(1)), across)
    }

    /// A stride along one axis, or on any slope.
    pub fn heading(self, dice: &mut Dice, axis: usize) -> Spot {
        let stride = self.sign(dice)
            * match dice.below(4) {
                0 | 1 => 1,
                2 => dice.range(2..=4),
                _ if dice.one_in(6) => dice.pick(&[32, 63, 64, 65, 128]),
                _ => dice.range(2..=20),
            };
        let is_sloped = self.axes > 1 && dice.one_in(3);
        let mut heading = self.spot(|| if is_sloped { dice.pick(&[1, 0, 1, 2, 3, 7]) * self.sign(dice) } else { 0 });
        heading.0[axis] = stride;
        heading
    }

    /// Where there are walls, most walks lead away from them.
    fn sign(self, dice: &mut Dice) -> i32 {
        if self.walls && !dice.one_in(2) { 1 } else { dice.sign() }
    }
}
