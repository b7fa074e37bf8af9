//! IDTM programs.

use super::super::case::Case;
use super::super::reference::tengwar::NAMES;
use super::dice::Dice;
use super::shapes::{DETOURS, LATTICE, PLANE, RECORDS, TRAILS, VARIABLES};
use super::sketch::{Step, sketch};
use super::tengwar::{TERRAIN, input, run, write};
use super::terrain::{MAX_AXES, Spot, Terrain};

const DECAYING: [&str; 10] = ["..", "_", "^", "...", ".", "/", ":", "//", "[[", "]]"];

pub fn pieces(dice: &mut Dice, case: &mut Case) -> Vec<String> {
    if dice.one_in(12) {
        return vec![meltdown(dice, case)];
    }
    let (axes, mixed, turns) = (dice.pick(&[1, 1, 2, 2, 3, MAX_AXES]), dice.one_in(3), dice.one_in(3));
    let (unicode, reads) = (dice.one_in(4), !dice.one_in(3));
    case.flags.no_entropy = !dice.one_in(6);
    case.flags.nearest_loops = dice.one_in(8);
    case.input = input(dice, mixed);
    let mut specials = vec![":", ""];
    specials.extend(if mixed { &[".", "/", ". . .", "/ /", ". :", "// /", ". /", "/ ."][..] } else { &[] });
    specials.extend(if turns { &["^", "...", "^ ...", "... ^", "^ .. ...", "^ _ ...", "_ .."][..] } else { &[] });

    let shapes = &[VARIABLES, VARIABLES, DETOURS, TRAILS, RECORDS, PLANE, PLANE, LATTICE, LATTICE];
    let terrain = Terrain { axes, walls: true, shapes, ..TERRAIN };
    let mut sketched = sketch(dice, terrain, case.steps);
    // Some programs start against the walls, and some well clear of them.
    let margin = dice.pick(&[0, 2, 30, 30, 300, 1100]);
    let start = terrain.spot(|| if dice.one_in(8) { 0 } else { margin.min(70) });
    sketched.insert(0, vec![Step::Move(start + Spot::along(0, (margin - 70).max(0)))]);

    let mut speller = Speller::new(dice, axes, specials, mixed, reads);
    let mut pieces = vec![write(&vec![(0, "^"); speller.base as usize], unicode)];
    for piece in sketched {
        piece.into_iter().for_each(|step| speller.step(dice, step));
        speller.turn_to(0);
        let letter = dice.below(NAMES.len());
        pieces.push(write(&speller.marks.drain(..).map(|marks| (letter, marks)).collect::<Vec<_>>(), unicode));
    }
    pieces
}

/// Under the literal reading of loops, nothing gets past a last `]`. Decay goes on until it has read all the
/// input, whose last line is an error.
fn meltdown(dice: &mut Dice, case: &mut Case) -> String {
    case.flags.nearest_loops = true;
    let lines = (case.steps / dice.pick(&[10_000, 1500, 400])).min(5000);
    let cycle = dice.many(1..=7, |dice| dice.pick(&["1\n", "0\n", "\n", "-3\n", "a\n", "¦\n"]));
    case.input = cycle.into_iter().cycle().take(lines as usize).flat_map(str::bytes).chain([0xFF]).collect();
    let mut marks = vec![":", "["];
    for _ in 0..dice.range(1..=4) {
        marks.extend(dice.many(0..=2, |dice| dice.pick(&["[", "]"])));
        let longest = dice.pick(&[3, 12, 90]);
        marks.extend(dice.many(1..=longest, |dice| dice.pick(&DECAYING)));
    }
    marks.extend(["[", ":", "]", ".", "]"]);
    write(&marks.into_iter().map(|marks| (0, marks)).collect::<Vec<_>>(), false)
}

/// Turns steps into marks. Dimensions are counted from that of a piece's start.
struct Speller {
    marks: Vec<&'static str>,
    /// The dimension that the first piece starts in.
    base: i32,
    /// Each axis with its dimension, in the order in which a move takes them.
    axes: Vec<(usize, i32)>,
    dimension: i32,
    /// The dimension at the beginning of each open loop.
    open: Vec<i32>,
    /// Whether a move leaves the dimension where it ends, rather than at 0.
    lingers: bool,
    specials: Vec<&'static str>,
    mixed: bool,
    reads: bool,
}

impl Speller {
    fn new(dice: &mut Dice, axes: usize, specials: Vec<&'static str>, mixed: bool, reads: bool) -> Self {
        let (base, spacing, lingers) = (dice.pick(&[0, 0, 0, 1, 9]), dice.pick(&[1, 1, 1, 2, 9]), dice.one_in(2));
        let mut order = Vec::new();
        (0..axes).for_each(|axis| order.insert(dice.below(axis + 1), (axis, axis as i32 * spacing)));
        Self { marks: Vec::new(), base, axes: order, dimension: 0, open: Vec::new(), lingers, specials, mixed, reads }
    }

    fn turn_to(&mut self, dimension: i32) {
        self.marks.extend(run(dimension - self.dimension, "^", "..."));
        self.dimension = dimension;
    }

    fn step(&mut self, dice: &mut Dice, step: Step) {
        match step {
            Step::Move(by) => self.walk(by),
            Step::Turn(by) => self.marks.extend(run(by, "^", "...")),
            Step::Bump => self.bump(dice),
            Step::Add(amount) => self.marks.extend(run(amount, ":", "//")),
            Step::Clear if self.mixed && !dice.one_in(4) => {
                self.marks.extend(dice.pick(&[&[".", ":", "//"][..], &[":", ".", "/"]]));
            }
            Step::Clear => self.marks.extend(["[", "//", "]"]),
            Step::Input if self.reads => self.marks.push("]]"),
            Step::Input => self.marks.extend(run(dice.range(0..=5), ":", "//")),
            Step::Output => self.marks.push("[["),
            Step::Open => {
                self.open.push(self.dimension);
                self.marks.push("[");
            }
            Step::Close => {
                let dimension = self.open.pop().expect("the loops of a sketch nest");
                self.turn_to(dimension);
                self.marks.push("]");
            }
            Step::Special => self.marks.extend(dice.pick(&self.specials).split(' ')),
        }
    }

    fn walk(&mut self, by: Spot) {
        for (axis, dimension) in self.axes.clone().into_iter().filter(|&(axis, _)| by.0[axis] != 0) {
            self.turn_to(dimension);
            self.marks.extend(run(by.0[axis], "..", "_"));
        }
        if !self.lingers {
            self.turn_to(0);
        }
    }

    /// Goes too far down and back up, or too far back in a dimension where the pointer is at the wall.
    fn bump(&mut self, dice: &mut Dice) {
        let (dimension, excess) = (self.dimension, dice.range(1..=3));
        if dice.one_in(2) {
            self.marks.extend(run(-(self.base + dimension + excess), "^", "..."));
            self.dimension = -self.base;
        } else {
            let out = dice.range(0..=2);
            self.turn_to(self.axes.iter().map(|axis| axis.1 + 1).max().unwrap_or(1));
            self.marks.extend(run(out, "..", "_").chain((out > 0).then_some(":")).chain(run(-out - excess, "..", "_")));
        }
        self.turn_to(dimension);
    }
}
