//! Vectors, cells, and the operations that say which cells there are.

use smallvec::SmallVec;

use super::{Cursor, Parsed, Parser};
use crate::{Addressing, Binding, Displacement, Guard, Layout, Leg, Offset, Op, Span};

impl Parser<'_> {
    fn vector(&self, line: &mut Cursor<'_>) -> Parsed<Displacement> {
        let mut vector = Displacement::default();
        let leg = |line: &mut Cursor<'_>| Ok((dimension(line)?, line.expect(":").and_then(|()| line.number())?));
        let legs = match self.listing.layout {
            Layout::Lattice { .. } if line.is_at("d") => line.list(leg)?,
            Layout::Grid { .. } => vec![(0, line.number()?), (1, if line.eat(",") { line.number()? } else { 0 })],
            _ => vec![(0, line.number()?)],
        };
        if !legs.is_sorted_by(|first, second| first.0 < second.0) {
            return line.error("the dimensions of a vector must ascend");
        }
        legs.into_iter().for_each(|(axis, by)| vector.advance(axis, by));
        Ok(vector)
    }

    /// A vector along one axis.
    pub(super) fn leg<T: TryFrom<i64>>(&self, line: &mut Cursor<'_>) -> Parsed<(Option<u8>, T)> {
        let start = *line;
        let (axis, by) = match *self.vector(line)?.legs {
            [] => (None, 0),
            [Leg { axis: axis @ (0 | 1), by }] => (Some(axis as u8), by),
            _ => return start.error("expected a distance along one axis"),
        };
        Ok((axis, by.try_into().or_else(|_| start.error("this distance is out of range"))?))
    }

    /// A vector along the axis on which cells lie side by side.
    pub(super) fn distance<T: TryFrom<i64>>(&self, line: &mut Cursor<'_>) -> Parsed<T> {
        let (start, (axis, by)) = (*line, self.leg(line)?);
        let is_along = axis.is_none_or(|axis| axis == self.listing.addressing().axis().unwrap_or(0));
        if is_along { Ok(by) } else { start.error("this leaves the axis that the layout line names") }
    }

    pub(super) fn cell(&self, line: &mut Cursor<'_>) -> Parsed<Offset> {
        if !self.listing.addressing().is_hashed() {
            return line.between("[", |line| self.distance(line), "]");
        }
        let start = *line;
        self.bound(&line.between("[", |line| self.vector(line), "]")?.legs, start)
    }

    /// The place of a cell in the latest binding.
    fn bound(&self, legs: &[Leg], start: Cursor<'_>) -> Parsed<Offset> {
        let cells = self.listing.addressing().bindings().last().map_or(&[][..], |binding| &binding.cells);
        let index = if legs.is_empty() { Some(0) } else { cells.iter().position(|cell| *cell.legs == *legs) };
        let index = index.and_then(|index| index.try_into().ok());
        index.map_or_else(|| start.error("the latest `bind` does not name this cell"), Ok)
    }

    pub(super) fn guard(&self, line: &mut Cursor<'_>) -> Parsed<Op> {
        let (check_left, check_right) =
            line.one_of([("both ends", (true, true)), ("low end", (true, false)), ("high end", (false, true))])?;
        let mut span = Span::HERE;
        if !self.listing.layout.is_endless_tape() {
            span.left = line.between("of [", |line| self.distance(line), "]")?;
            span.right = line.between("..=[", |line| self.distance(line), "]")?;
        }
        Ok(Op::Guard(Guard { span, check_left, check_right }))
    }

    pub(super) fn bind(&mut self, line: &mut Cursor<'_>) -> Parsed<Op> {
        let (start, mut binding) = (*line, Binding::default());
        if !line.eat("nothing") {
            binding.cells = line.list(|line| line.between("[", |line| self.vector(line), "]"))?;
        }
        binding.keeps_first = !binding.cells.first().is_some_and(Displacement::is_zero);
        binding.cells.splice(..0, binding.keeps_first.then(Displacement::default));
        if line.eat("where") {
            let least = |line: &mut Cursor<'_>| {
                Ok(Leg { axis: dimension(line)?, by: line.expect(">=").and_then(|()| line.number::<u32>())?.into() })
            };
            binding.clearance = SmallVec::from_vec(line.list(least)?);
        }
        if line.is_at("within") {
            binding.dimensions = Span { left: line.between("within", dimension, "..=")?, right: dimension(line)? };
        }
        let Some(Addressing::Hashed { bindings, .. }) = &mut self.listing.addressing else { return not_hashed(start) };
        bindings.push(binding);
        Ok(Op::Bind(bindings.len() as u32 - 1))
    }

    pub(super) fn travel(&mut self, line: &mut Cursor<'_>) -> Parsed<Op> {
        let (start, mut by) = (*line, self.vector(line)?);
        if line.eat("and turn") {
            by.turn = line.number()?;
        }
        let to = if line.eat("unbound") { Ok(0) } else { self.bound(&by.legs, start) };
        let Some(Addressing::Hashed { displacements, .. }) = &mut self.listing.addressing else {
            return not_hashed(start);
        };
        displacements.push(by);
        Ok(Op::Travel { by: displacements.len() as u32 - 1, to: to? })
    }
}

fn dimension(line: &mut Cursor<'_>) -> Parsed<i32> {
    line.expect("d")?;
    if line.is_at_number() { line.number() } else { Ok(0) }
}

fn not_hashed(start: Cursor<'_>) -> Parsed<Op> {
    start.error("this needs a layout line that ends in `hashed`")
}
