//! Programs with a pointer and nested loops, before they are spelled in a language.

use super::dice::Dice;
use super::idioms::{ENDLESS, GROUPS, STRAIGHT};

/// A distance along the main axis of the memory, and across it.
pub type Spot = (i32, i32);

#[derive(Clone, Copy)]
pub enum Step {
    Move(Spot),
    Add(i32),
    Clear,
    Input,
    Output,
    Open,
    Close,
    /// Something that only this language has.
    Special,
}

/// The memory that a sketch is for.
#[derive(Clone, Copy)]
pub struct Terrain {
    /// Cells do not wrap soon, so a counter must be positive and count down.
    pub wide_cells: bool,
    pub two_axes: bool,
    /// Distances at which an implementation may change its way of working.
    pub far: &'static [Spot],
}

const NAMED_CELLS: usize = 6;
const DEEPEST_IDIOM: usize = 3;

/// Sketches a program as pieces, any of which may be left out.
pub fn sketch(dice: &mut Dice, terrain: Terrain) -> Vec<Vec<Step>> {
    let cells = choose_cells(dice, terrain);
    let mut pen = Pen { dice, terrain, cells, at: (0, 0), spared: Vec::new(), depth: 0, steps: Vec::new() };
    let mut pieces = vec![pen.piece(Pen::fill)];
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

/// The cells that idioms work on: close together, but for the odd far one.
fn choose_cells(dice: &mut Dice, terrain: Terrain) -> Vec<Spot> {
    let count = dice.pick(&[6, 8, 12]);
    let width = if terrain.two_axes { dice.pick(&[count, 3, 2]) } else { count };
    let first = dice.pick(&[0, 0, -2]);
    let mut cells: Vec<Spot> = (0..count).map(|index| (first + index % width, index / width)).collect();
    if dice.one_in(8) {
        cells.push(far_spot(dice, terrain));
    }
    cells
}

fn far_spot(dice: &mut Dice, terrain: Terrain) -> Spot {
    let (along, across) = dice.pick(terrain.far);
    (along * dice.sign(), if terrain.two_axes { across * dice.sign() } else { 0 })
}

/// The choices made for one use of an idiom.
struct Casting {
    cells: Vec<Spot>,
    heading: Spot,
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
    steps: Vec<Step>,
}

impl Pen<'_, '_> {
    fn piece(&mut self, draw: impl FnOnce(&mut Self)) -> Vec<Step> {
        draw(self);
        self.go((0, 0));
        std::mem::take(&mut self.steps)
    }

    fn go(&mut self, cell: Spot) {
        self.steps.push(Step::Move((cell.0 - self.at.0, cell.1 - self.at.1)));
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
        let spot = if self.dice.one_in(2) { far_spot(self.dice, self.terrain) } else { self.heading() };
        self.steps.push(Step::Move(spot));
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
        let group = if self.depth < DEEPEST_IDIOM { self.dice.pick(GROUPS) } else { STRAIGHT };
        let mut idiom = self.dice.pick(group).to_owned();
        if self.dice.one_in(6) {
            // A near miss: one symbol too many.
            let index = self.dice.below(idiom.len() + 1);
            idiom.insert(index, self.dice.character("+-#.,0!abc><"));
        }
        self.idiom(&idiom);
    }

    fn idiom(&mut self, idiom: &str) {
        let casting = self.cast();
        let spared_before = self.spared.len();
        self.depth += 1;
        self.expand(idiom, &casting);
        self.depth -= 1;
        self.spared.truncate(spared_before);
    }

    fn cast(&mut self) -> Casting {
        let mut free: Vec<Spot> = self.cells.iter().copied().filter(|cell| !self.spared.contains(cell)).collect();
        free.extend((free.len()..NAMED_CELLS).map(|index| (12 + index as i32, 0)));
        let cells = (0..NAMED_CELLS).map(|_| free.remove(self.dice.below(free.len()))).collect();
        Casting { cells, heading: self.heading(), repeats: self.dice.range(1..=10) }
    }

    fn heading(&mut self) -> Spot {
        let stride = self.dice.sign()
            * match self.dice.below(4) {
                0 | 1 => 1,
                2 => self.dice.range(2..=4),
                _ if self.dice.one_in(6) => self.dice.pick(&[32, 63, 64, 65, 128]),
                _ => self.dice.range(2..=20),
            };
        match self.dice.below(if self.terrain.two_axes { 4 } else { 1 }) {
            0 | 1 => (stride, 0),
            2 => (0, stride),
            _ => (self.dice.sign(), stride),
        }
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
            '<' => Step::Move((-casting.heading.0, -casting.heading.1)),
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
