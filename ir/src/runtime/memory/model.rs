//! Random work on each memory, through its checked methods and its frames, beside a map of the same cells.

use std::collections::BTreeMap;

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::table::BYTES_PER_CELL;
use super::*;
use crate::runtime::slow_path::{read_cell, write_cell};
use crate::{Displacement, Kind, Width};

const DIMENSIONS: usize = 4;

type Point = [i64; DIMENSIONS];

struct Model {
    memory: Memory,
    layout: Layout,
    max_bytes: usize,
    cells: BTreeMap<Point, Cell>,
    point: Point,
    dimension: usize,
    reached: usize,
    entropy: SplitMix64,
    /// How often a frame was used, and the limit met.
    tally: [usize; 2],
    dense_uses: usize,
}

impl Model {
    fn draw(&mut self, low: i64, high: i64) -> i64 {
        low + (self.entropy.next_u64() % (high - low + 1) as u64) as i64
    }

    fn is_lattice(&self) -> bool {
        matches!(self.layout, Layout::Lattice { .. })
    }

    fn any_axis(&mut self) -> u8 {
        u8::from(matches!(self.layout, Layout::Grid { .. }) && self.draw(0, 3) == 0)
    }

    fn moved(&self, axis: u8, by: i64) -> Point {
        let (mut point, wall) = (self.point, if self.is_lattice() { 0 } else { i64::MIN });
        let coordinate = &mut point[self.dimension + usize::from(axis)];
        *coordinate = (*coordinate + by).max(wall);
        point
    }

    /// Returns the cell that was at `point`, and its replacement.
    fn replace(&mut self, point: Point) -> (Cell, Cell) {
        let value = self.draw(-200, 200) * self.draw(0, 2);
        let mut new = Cell::int(self.layout.width().wrap(value) as i64);
        if self.layout.has_kinds() && value % 3 == 1 {
            new.kind = Kind::Char;
        }
        let old = if self.layout.is_empty(new) { self.cells.remove(&point) } else { self.cells.insert(point, new) };
        (old.unwrap_or_default(), new)
    }

    fn is_full(&self) -> bool {
        self.cells.len() + self.reached >= self.max_bytes / BYTES_PER_CELL
    }

    /// The rule that the manual gives for `--max-memory`.
    fn allows_current(&self) -> bool {
        let (at, most) = (self.point[0], (self.max_bytes / self.layout.cell_bytes()) as i64);
        let ends = [self.cells.keys().next(), self.cells.keys().next_back()].map(|end| end.map_or(0, |end| end[0]));
        match self.layout {
            Layout::Tape { size: Some(size), .. } => (0..most.min(size as i64)).contains(&at),
            Layout::Tape { .. } => ends[1].max(at).max(0) - ends[0].min(at).min(0) < most,
            _ => self.cells.contains_key(&self.point) || !self.is_full(),
        }
    }

    fn update(&mut self) {
        if self.allows_current() {
            let (old, new) = self.replace(self.point);
            assert_eq!(self.memory.update(0, |_| new).unwrap(), old);
        } else {
            assert!(self.memory.update(0, |_| Cell::int(1)).is_err());
            self.tally[1] += 1;
        }
    }

    fn advance(&mut self, axis: u8, by: i64) {
        self.point = self.moved(axis, by);
        self.memory.advance(axis, by as i32);
    }

    fn turn(&mut self) {
        let by = self.draw(-1, i64::from(self.dimension + 1 < DIMENSIONS));
        let dimension = self.dimension.saturating_add_signed(by as isize);
        let is_allowed = dimension <= self.reached || !self.is_full();
        assert_eq!(self.memory.turn(by as i32).is_ok(), is_allowed);
        if is_allowed {
            (self.dimension, self.reached) = (dimension, self.reached.max(dimension));
        }
    }

    /// # Safety
    /// A frame must have given `address` for `point`.
    unsafe fn update_at(&mut self, address: *mut u8, point: Point) {
        let (old, new) = self.replace(point);
        // SAFETY: it has.
        unsafe {
            assert_eq!(read_cell(address, self.layout), old);
            write_cell(address, self.layout, new);
        }
        self.tally[0] += 1;
    }

    /// As direct code does: guards a span, uses its ends, and moves within it.
    fn use_span(&mut self) {
        let (axis, layout) = (self.any_axis(), self.layout);
        let is_endless = matches!(layout, Layout::Tape { size: None, .. });
        let span = Span { left: self.draw(-9, 0) as i32, right: self.draw(0, 9) as i32 };
        let (guarded, mut frame) = (if is_endless { Span::HERE } else { span }, self.memory.frame(Some(axis)));
        if !frame.holds(layout, guarded) {
            if self.memory.cover(&frame, axis, guarded, false).is_err() {
                return;
            }
            frame = self.memory.frame(Some(axis));
            assert!(frame.holds(layout, guarded));
        }
        for at in [span.left, span.right] {
            let address = frame.pointer.wrapping_offset(at as isize * layout.cell_bytes() as isize);
            // SAFETY: the guard has passed.
            unsafe { self.update_at(address, self.moved(axis, at.into())) };
        }
        let by = self.draw(span.left.into(), span.right.into());
        frame.advance(layout, by as i32);
        self.point = self.moved(axis, by);
        self.memory.follow(&frame, Some(axis));
    }

    /// As hashed code does: binds another cell, uses both, and travels there.
    fn use_binding(&mut self) {
        let (axis, by, mut other) = (self.any_axis(), self.draw(1, 3), Displacement::default());
        other.advance(axis.into(), by);
        let binding = Binding { cells: vec![Displacement::default(), other.clone()], ..Binding::default() };
        let mut frame = self.memory.frame(None);
        // SAFETY: each frame is the latest, and a step forwards meets no wall.
        unsafe {
            if frame.bind_from(0, &binding).is_none() {
                if self.memory.bind(&frame, &binding, false).is_err() {
                    return;
                }
                frame = self.memory.frame(None);
                frame.bind_from(0, &binding).unwrap();
            }
            for (index, point) in [self.point, self.moved(axis, by)].into_iter().enumerate() {
                self.update_at(*frame.pointer.cast::<*mut u8>().add(index), point);
            }
            frame.hashed.travel(&other);
        }
        self.point = self.moved(axis, by);
        self.memory.follow(&frame, None);
    }

    /// As dense code does: tests the bounds of a binding, finds its cells by arithmetic, and travels.
    fn use_dense_part(&mut self) {
        let ([x, y], mut other) = ([(); 2].map(|()| self.draw(-3, 3)), Displacement::default());
        [(0, x), (1, y)].into_iter().for_each(|(axis, by)| other.advance(axis, by));
        let binding = Binding { cells: vec![Displacement::default(), other], ..Binding::default() };
        let bytes = x * DenseFrame::ENTRY_BYTES;
        let holds = |dense: &DenseFrame| {
            (0..dense.pitch).contains(&(dense.column + bytes)) && (0..dense.rows).contains(&(dense.row + y))
        };
        let mut frame = self.memory.frame(None);
        if !holds(&self.memory.dense_frame(&frame)) {
            if self.memory.bind(&frame, &binding, true).is_err() || !self.memory.assumptions().is_dense {
                return;
            }
            frame = self.memory.frame(None);
        }
        let mut dense = self.memory.dense_frame(&frame);
        assert!(holds(&dense));
        for (bytes, x, y) in [(0, 0, 0), (bytes, x, y)] {
            (dense.column, dense.row) = (dense.column + bytes, dense.row + y);
            (self.point[0], self.point[1]) = (self.point[0] + x, self.point[1] + y);
            // SAFETY: the cell is within the frame's bounds.
            unsafe {
                let entry = dense.first.byte_offset((dense.row * dense.pitch + dense.column) as isize);
                assert_eq!((*entry).key, dense.key());
                self.update_at((&raw mut (*entry).words).cast(), self.point);
            }
        }
        frame.hashed.key = dense.key();
        self.memory.follow(&frame, None);
        self.dense_uses += 1;
    }

    /// Clears the cells, from one end or the other, until `kept` are left.
    fn clear(&mut self, kept: usize) {
        let from_left = self.draw(0, 1) == 0;
        while self.cells.len() > kept && !self.is_lattice() {
            let (point, old) = if from_left { self.cells.pop_first() } else { self.cells.pop_last() }.unwrap();
            let axes = if self.layout.is_sparse() { 2 } else { 1 };
            for (axis, coordinate) in point.into_iter().enumerate().take(axes) {
                self.advance(axis as u8, coordinate - self.point[axis]);
            }
            assert_eq!(self.memory.update(0, |_| Cell::default()).unwrap(), old);
        }
    }

    fn name(&self, point: Point) -> String {
        let shown = match self.layout {
            Layout::Grid { .. } => 2,
            Layout::Lattice { .. } => point.iter().rposition(|&coordinate| coordinate != 0).unwrap_or(0) + 1,
            _ => return point[0].to_string(),
        };
        format!("({})", point[..shown].iter().map(i64::to_string).collect::<Vec<_>>().join(", "))
    }

    fn work(&mut self, far: i64) {
        for _ in 0..1500 {
            let (axis, distance) = (self.any_axis(), if self.draw(0, 20) == 0 { far } else { 4 });
            match self.draw(0, 200) {
                0 => self.clear(self.cells.len() / 4),
                1..60 => self.update(),
                60..70 if self.is_lattice() => self.turn(),
                60..70 if self.layout.is_sparse() => self.use_dense_part(),
                70..80 if self.layout.is_sparse() => self.use_binding(),
                80..120 => self.use_span(),
                _ => {
                    let by = self.draw(-distance, distance);
                    self.advance(axis, by);
                }
            }
            let expected = self.cells.get(&self.point).copied().unwrap_or_default();
            assert_eq!((self.memory.current(), self.memory.cell_at(&self.point)), (expected, expected));
            assert_eq!((self.memory.position(), self.memory.dimension()), (self.name(self.point), self.dimension));
        }
        let expected: Vec<_> = self.cells.iter().map(|(&point, &cell)| (self.name(point), cell)).collect();
        assert_eq!(self.memory.written_cells().collect::<Vec<_>>(), expected);
    }
}

/// `far` is the longest move, chosen so that the least of the `limits` is met. Returns how often a dense part was used.
fn check(layout: Layout, limits: &[usize], far: i64) -> usize {
    let (mut tally, mut dense_uses) = ([0; 2], 0);
    for (seed, &max_bytes) in (0..6).zip(limits.iter().cycle()) {
        let mut model = Model {
            memory: Memory::new(layout, max_bytes, true),
            layout,
            max_bytes,
            cells: BTreeMap::new(),
            point: [0; _],
            dimension: 0,
            reached: 0,
            entropy: SplitMix64::seed_from_u64(seed),
            tally,
            dense_uses,
        };
        model.work(far);
        (tally, dense_uses) = (model.tally, model.dense_uses);
    }
    assert!(tally.iter().all(|&count| count > 50), "{layout:?} is hardly tested: {tally:?}");
    dense_uses
}

#[test]
fn tapes_agree_with_a_map() {
    for width in [Width::Bits8, Width::Bits32] {
        let limits = [2_000, 60_000, 1 << 24].map(|cells| cells * width.bytes());
        check(Layout::Tape { width, size: None }, &limits, 12_000);
        check(Layout::Tape { width, size: Some(100) }, &limits, 4);
    }
}

#[test]
fn grids_and_lattices_agree_with_a_map() {
    let limits = [30, 150, 1 << 20].map(|cells| cells * BYTES_PER_CELL);
    for kinds in [false, true] {
        check(Layout::Grid { kinds }, &limits, 3000);
        check(Layout::Lattice { kinds }, &limits, 3000);
    }
}

#[test]
fn dense_grids_agree_with_a_map() {
    let limits = [30, 20_000, 1 << 20].map(|cells| cells * BYTES_PER_CELL);
    for kinds in [false, true] {
        assert!(check(Layout::Grid { kinds }, &limits, 4) > 100);
    }
}
