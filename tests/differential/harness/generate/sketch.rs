//! Programs with a pointer and nested loops, before they are spelled in a language.

use super::super::case::Case;
use super::dice::Dice;
use super::idioms::{ENDLESS, GROUPS, STRAIGHT};
use super::terrain::{Spot, Terrain};

#[derive(Clone, Copy)]
pub enum Step {
    Move(Spot),
    /// Changes the dimension, where there are any.
    Turn(i32),
    /// Runs into a wall, where there are any, and ends where it began.
    Bump,
    Add(i32),
    Clear,
    Input,
    Output,
    Open,
    Close,
    /// Something that only this language has.
    Special,
}

const NAMED_CELLS: usize = 6;
const MAX_IDIOM_DEPTH: usize = 3;
/// A count is spelt out in most languages.
const MAX_TRIP_COUNT: u64 = 20_000;

/// Sketches a program of about `steps` steps at most, as pieces, any of which may be left out.
pub fn sketch(dice: &mut Dice, terrain: Terrain, steps: u64) -> Vec<Vec<Step>> {
    let (cells, at) = (terrain.cells(dice), Spot::default());
    let mut pen = Pen { dice, terrain, cells, at, spared: Vec::new(), depth: 0, hot: Vec::new(), steps: Vec::new() };
    let mut pieces = vec![pen.piece(Pen::fill)];
    if steps > Case::STEPS || pen.dice.one_in(if terrain.axes > 1 { 2 } else { 4 }) {
        let count = pen.dice.range(1..=3);
        for _ in 0..count {
            pieces.push(pen.piece(|pen| pen.shape(steps / 6 / count as u64)));
            pieces.extend(pen.dice.one_in(3).then(|| pen.piece(Pen::any_idiom)));
        }
        return pieces;
    }
    for _ in 0..pen.dice.range(1..=6) {
        pieces.push(match pen.dice.below(60) {
            59 => pen.piece(Pen::long_loop),
            58 => pen.piece(Pen::deep_loops),
            54.. => pen.piece(Pen::scribble),
            50.. => pen.piece(Pen::move_house),
            42.. => pen.piece(|pen| pen.idiom("A0*[?A-]")),
            _ => pen.piece(Pen::any_idiom),
        });
    }
    if pen.dice.one_in(3) {
        let endless = pen.dice.pick(ENDLESS);
        pieces.push(pen.piece(|pen| pen.idiom(endless)));
    }
    pieces
}

/// The choices made for one use of an idiom.
struct Casting {
    cells: Vec<Spot>,
    heading: Spot,
    across: Spot,
    far: Spot,
    large: i32,
    repeats: i32,
}

struct Pen<'dice, 'bytes> {
    dice: &'dice mut Dice<'bytes>,
    terrain: Terrain,
    cells: Vec<Spot>,
    /// The cell last gone to. Strides do not count, so unbalanced ones shift all the cells.
    at: Spot,
    /// The counters of the loops that are open.
    spared: Vec<Spot>,
    depth: usize,
    /// The steps that will set the counters of hot loops, once those are drawn.
    hot: Vec<usize>,
    steps: Vec<Step>,
}

impl Pen<'_, '_> {
    fn piece(&mut self, draw: impl FnOnce(&mut Self)) -> Vec<Step> {
        draw(self);
        self.go(Spot::default());
        std::mem::take(&mut self.steps)
    }

    fn go(&mut self, cell: Spot) {
        self.steps.push(Step::Move(cell - self.at));
        self.at = cell;
    }

    /// Makes some cells unknown, so that the optimiser cannot just compute the whole program.
    fn fill(&mut self) {
        for cell in self.cells.clone() {
            if self.dice.one_in(3) {
                self.go(cell);
                self.steps.push(Step::Input);
            }
        }
    }

    fn move_house(&mut self) {
        let way = self.dice.pick(&[">", "x"]);
        self.idiom(way);
    }

    /// A loop of more operations than are compiled together.
    fn long_loop(&mut self) {
        let filler = self.dice.pick(&["b+c+", "b+c+[-d+c]", "b+[c+b[-]]"]);
        let length = self.dice.pick(&[2900, 5900, 6000, 6100, 12500]) / filler.len();
        self.idiom(&format!("A[-]+++[?{}?A-]", filler.repeat(length)));
    }

    fn deep_loops(&mut self) {
        let (open, close) = self.dice.pick(&[("[", "]"), ("[b+a", "]"), ("[>[-]+", "<-]")]);
        let depth = self.dice.pick(&[20, 70, 300, 1100, 3100]);
        self.idiom(&format!("a[-]+{}?a[-]{}", open.repeat(depth), close.repeat(depth)));
    }

    /// Code of no known kind.
    fn scribble(&mut self) {
        let words = ["+", "-", ">", "<", "b", "c", "#", ".", ",", "!", "[-]", "[>]", "[-<+>]"];
        let [before, outer, inner, after] = [(); 4].map(|()| self.dice.many(0..=5, |dice| dice.pick(&words)).concat());
        self.idiom(&format!("a={before}a[-{outer}[{inner}]{after}a]"));
    }

    fn any_idiom(&mut self) {
        let group = if self.depth < MAX_IDIOM_DEPTH { self.dice.pick(GROUPS) } else { STRAIGHT };
        let idiom = self.choose(group);
        self.idiom(&idiom);
    }

    /// Hot loops that take about `steps` steps together.
    fn shape(&mut self, steps: u64) {
        let group = self.dice.pick(self.terrain.shapes);
        let shape = self.choose(group);
        let casting = Casting { repeats: self.dice.pick(&[3, 9, 17, 40, 70, 200]), ..self.cast() };
        self.perform(&shape, &casting);
        let share = steps / self.hot.len().max(1) as u64;
        for index in self.hot.drain(..) {
            let mut count = share / iteration_cost(&self.steps[index..], casting.repeats);
            if shape.contains("a0%") {
                // A counter that is carried along costs its own value on each iteration.
                count = count.isqrt() * 2;
            }
            let max = if self.terrain.wide_cells { MAX_TRIP_COUNT } else { u8::MAX.into() };
            self.steps[index] = Step::Add(count.clamp(2, max) as i32);
        }
    }

    fn choose(&mut self, group: &[&str]) -> String {
        let mut idiom = self.dice.pick(group).to_owned();
        if self.dice.one_in(6) {
            // A near miss: one symbol too many.
            let index = self.dice.below(idiom.len() + 1);
            idiom.insert(index, self.dice.character("+-#.,0!abc><"));
        }
        idiom
    }

    fn idiom(&mut self, idiom: &str) {
        let casting = self.cast();
        self.perform(idiom, &casting);
    }

    fn perform(&mut self, idiom: &str, casting: &Casting) {
        let spared_before = self.spared.len();
        self.depth += 1;
        self.expand(idiom, casting);
        self.depth -= 1;
        self.spared.truncate(spared_before);
    }

    fn cast(&mut self) -> Casting {
        let mut free: Vec<Spot> = self.cells.iter().copied().filter(|cell| !self.spared.contains(cell)).collect();
        free.extend((free.len()..NAMED_CELLS).map(|index| Spot::along(0, 12 + index as i32)));
        let cells = (0..NAMED_CELLS).map(|_| free.remove(self.dice.below(free.len()))).collect();
        let (terrain, dice) = (self.terrain, &mut *self.dice);
        let (axis, turn) = (dice.below(terrain.axes), 1 + dice.below((terrain.axes - 1).max(1)));
        let (heading, across) = (terrain.heading(dice, axis), terrain.heading(dice, (axis + turn) % terrain.axes));
        let (far, large) = (terrain.far_spot(dice), dice.pick(terrain.large));
        Casting { cells, heading, across, far, large, repeats: dice.range(1..=10) }
    }

    fn expand(&mut self, mut idiom: &str, casting: &Casting) {
        while let Some(symbol) = idiom.chars().next() {
            idiom = &idiom[1..];
            if let '(' | '{' = symbol {
                let (group, rest) = idiom.split_once([')', '}']).expect("groups are closed");
                let repeats = if symbol == '{' { casting.repeats } else { self.dice.range(1..=14) };
                (0..repeats).for_each(|_| self.expand(group, casting));
                idiom = rest;
            } else {
                self.symbol(symbol, casting);
            }
        }
    }

    fn symbol(&mut self, symbol: char, casting: &Casting) {
        let step = match symbol {
            'a'..='f' | 'A'..='F' => {
                let cell = casting.cells[symbol.to_ascii_lowercase() as usize - 'a' as usize];
                self.spared.extend(symbol.is_uppercase().then_some(cell));
                return self.go(cell);
            }
            '?' => return (0..self.dice.range(1..=3)).for_each(|_| self.any_idiom()),
            '=' => return self.value(),
            '>' => Step::Move(casting.heading),
            '<' => Step::Move(-casting.heading),
            '^' => Step::Move(casting.across),
            'v' => Step::Move(-casting.across),
            'x' => Step::Move(casting.far),
            'y' => Step::Move(-casting.far),
            '/' => Step::Turn(1),
            '\\' => Step::Turn(-1),
            '|' => Step::Bump,
            '$' => Step::Add(casting.large),
            '&' => Step::Add(-casting.large),
            '%' => {
                self.hot.push(self.steps.len());
                Step::Add(0)
            }
            '+' => Step::Add(1),
            '-' => Step::Add(-1),
            '#' => Step::Add(self.amount()),
            '~' if self.dice.one_in(3) => Step::Add(self.odd_step()),
            '~' => Step::Add(-1),
            '*' if self.dice.one_in(2) => Step::Add(self.dice.range(30..=255)),
            '*' => Step::Add(self.dice.range(1..=18)),
            '0' if self.dice.one_in(12) => return self.value(),
            '0' => Step::Clear,
            '.' => Step::Output,
            ',' => Step::Input,
            '[' => Step::Open,
            ']' => Step::Close,
            '!' => Step::Special,
            _ => unreachable!("`{symbol}` is no part of an idiom"),
        };
        self.steps.push(step);
    }

    fn value(&mut self) {
        match self.dice.below(6) {
            0..=2 => self.steps.push(Step::Input),
            3 => self.steps.extend([Step::Clear, Step::Add(self.dice.range(0..=12))]),
            4 => {
                let amount = self.amount();
                self.steps.extend([Step::Clear, Step::Add(amount)]);
            }
            _ => {}
        }
    }

    fn amount(&mut self) -> i32 {
        match (self.dice.below(8), self.terrain.wide_cells) {
            (0..=4, _) | (5, true) => self.dice.range(1..=4),
            (5 | 6, _) => -self.dice.range(1..=4),
            (_, true) => self.dice.range(5..=40),
            (_, false) => self.dice.pick(&[7, 10, 16, 64, 65, 127, 128, 129, 255, 256, 257]) * self.dice.sign(),
        }
    }

    fn odd_step(&mut self) -> i32 {
        let steps: &[i32] =
            if self.terrain.wide_cells { &[-2, -3, 1, 0] } else { &[1, -3, 3, -2, 2, -5, 7, -4, -6, 127, 128, 0, 256] };
        self.dice.pick(steps)
    }
}

/// Roughly how many steps an iteration of the first loop takes, if each loop in it that travels has `repeats`.
fn iteration_cost(steps: &[Step], repeats: i32) -> u64 {
    // For each open loop, its cost and how far it has moved so far.
    let mut open: Vec<(u64, Spot)> = Vec::new();
    for &step in steps {
        let (cost, moved) = match step {
            Step::Open => {
                open.push((1, Spot::default()));
                continue;
            }
            Step::Close => match (open.pop().unwrap_or_default(), open.is_empty()) {
                ((cost, _), true) => return cost + 1,
                ((cost, moved), false) if moved.length() == 0 => (cost.saturating_mul(3), Spot::default()),
                ((cost, _), false) => (cost.saturating_mul(repeats as u64), Spot::default()),
            },
            Step::Move(by) => (by.length(), by),
            Step::Add(amount) => (amount.unsigned_abs().min(40).into(), Spot::default()),
            _ => (2, Spot::default()),
        };
        if let Some(innermost) = open.last_mut() {
            *innermost = (innermost.0.saturating_add(cost).min(u32::MAX.into()), innermost.1 + moved);
        }
    }
    1
}
