//! The programs that the benchmark runs. Each is generated, so that it can be scaled.
//!
//! A `long` workload scales its source and runs each part a few times, which weighs on parsing and
//! compiling. The others scale their trip counts, which weighs on the code that comes out.

use esojit::{CellBits, Language, Loops, ParseOptions};

use crate::shapes::{lattice_hop, scattered, spiral, trail};

pub struct Workload {
    pub name: &'static str,
    pub language: Language,
    /// The source at a scale from 1 to 10.
    pub source: fn(usize) -> String,
    pub options: fn(&mut ParseOptions),
    /// Where an endless program is stopped, in bytes of output for each unit of scale.
    pub max_output: Option<u64>,
}

const fn workload(name: &'static str, language: Language, source: fn(usize) -> String) -> Workload {
    Workload { name, language, source, options: |options| options.entropy = false, max_output: None }
}

pub const ALL: &[Workload] = &[
    workload("rowlang/shuttle", Language::RowLang, |scale| spell(&shuttle(scale), ROWLANG)),
    workload("rowlang/long", Language::RowLang, |scale| spell(&products(scale), ROWLANG)),
    workload("brainfuck/shuttle", Language::Brainfuck, shuttle),
    Workload {
        options: |options| options.cell_bits = CellBits::Sixteen,
        ..workload("brainfuck/shuttle16", Language::Brainfuck, shuttle)
    },
    Workload {
        options: |options| options.cell_bits = CellBits::ThirtyTwo,
        ..workload("rowlang/digits32", Language::RowLang, digits)
    },
    Workload {
        options: |options| options.cell_bits = CellBits::SixtyFour,
        ..workload("rowlang/digits64", Language::RowLang, digits)
    },
    workload("ringcode/shuttle", Language::RingCode, |scale| spell(&shuttle(scale), RINGCODE_ROW)),
    workload("ringcode/column", Language::RingCode, |scale| spell(&shuttle(scale), RINGCODE_COLUMN)),
    workload("ringcode/diagonal", Language::RingCode, diagonal),
    workload("ringcode/slope", Language::RingCode, |scale| grid(trail(scale, 500, [">>>vv", "^^<<<"], "+"))),
    workload("ringcode/stairs", Language::RingCode, |scale| grid(trail(scale, 500, [">^", "v<"], ">+<"))),
    workload("ringcode/spiral", Language::RingCode, |scale| grid(spiral(scale))),
    workload("ringcode/scattered", Language::RingCode, |scale| {
        let way = |along: &str, across: &str| along.repeat(40) + &across.repeat(25);
        grid(scattered(scale, [&way(">", "v"), &way("<", "^")]))
    }),
    workload("ringcode/chars", Language::RingCode, |scale| grid(trail(scale, 500, [">>", "<<"], "+>c+<"))),
    workload("ringcode/long", Language::RingCode, |scale| spell(&products(scale), RINGCODE_ROW)),
    workload("idtm/shuttle", Language::Idtm, |scale| spell(&shuttle(scale), IDTM)),
    workload("idtm/stairs", Language::Idtm, |scale| lattice(trail(scale, 500, [">^>v", "^<v<"], ">+<"))),
    workload("idtm/rising", Language::Idtm, |scale| lattice(trail(scale, 200, [">^", "v<"], "+"))),
    workload("idtm/wall", Language::Idtm, |scale| lattice(trail(scale, 500, [">", "<"], "^<v+"))),
    workload("idtm/scattered", Language::Idtm, |scale| {
        let [hop, back] = lattice_hop(&[9, 0, 20, 3, 0, 14]);
        lattice(scattered(scale, [&hop, &back]))
    }),
    workload("idtm/chars", Language::Idtm, |scale| lattice(trail(scale, 500, [">>", "<<"], "+>c<"))),
    workload("idtm/long", Language::Idtm, |scale| spell(&products(scale), IDTM)),
    Workload { options: |_| {}, ..workload("idtm/melting", Language::Idtm, melting) },
    Workload {
        options: |options| options.loops = Loops::Nearest,
        max_output: Some(100_000),
        // Read literally, the last `]` goes back to the inner `[`, whatever the body has decayed into.
        ..workload("idtm/entropy", Language::Idtm, |_| lattice("+[[>c.<+^]-v>+.c<+]".into()))
    },
    workload("ringy/steady", Language::RinGy, steady),
    workload("ringy/rewriting", Language::RinGy, rewriting),
    workload("ringy/growing", Language::RinGy, growing),
    workload("ringy/inserting", Language::RinGy, inserting),
    workload("ringy/walking", Language::RinGy, walking),
    workload("ringy/circling", Language::RinGy, circling),
    workload("ringy/labels", Language::RinGy, labels),
    workload("ringy/long", Language::RinGy, |scale| "_'a+.:x.x>".repeat(10_000 * scale) + "q"),
    workload("linguarcana/calls", Language::Linguarcana, calls),
    workload("linguarcana/long", Language::Linguarcana, |scale| month("Martio", &VERSE.repeat(5000 * scale))),
];

/// A language's words for `> < + - . [ ]` and, if it has them, for a sketch's `^ v c`.
type Spelling = &'static [&'static str];

const ROWLANG: Spelling = &["P", "R", "S", "B", ".", "[", "]"];
const RINGCODE_ROW: Spelling = &["DR_ ", "DL_ ", "DR. ", "DR/ ", "DRC^\n", "DR[ ", "DR] ", "DRC_ ", "DLC_ ", "DR... "];
const RINGCODE_COLUMN: Spelling = &["DLC_ ", "DRC_ ", "DR. ", "DR/ ", "DRC^\n", "DR[ ", "DR] "];
const IDTM: Spelling = &["DR.. ", "DR_ ", "DR: ", "DR// ", "DR[[\n", "DR[ ", "DR] ", "DR^ ", "DR... ", "DR. "];

fn spell(sketch: &str, words: Spelling) -> String {
    sketch.chars().filter_map(|command| "><+-.[]^vc".find(command)).map(|index| words[index]).collect()
}

fn grid(sketch: String) -> String {
    spell(&sketch, RINGCODE_ROW)
}

fn lattice(sketch: String) -> String {
    spell(&sketch, IDTM)
}

fn add(amount: usize) -> String {
    "+".repeat(amount)
}

/// Carries a row of 40 cells one step right and back again, 50,000 times for each unit of scale.
fn shuttle(scale: usize) -> String {
    let row: String = (0..40).map(|cell| format!(">{}", add(1 + cell % 5))).collect();
    let body = ">[>]<[[->+<]<]>>[[-<+>]>]<<[<]";
    let (outer, hundred) = (add(5 * scale), add(100));
    format!(">>>{row}[<]<<<{outer}[>{hundred}[>{hundred}[>{body}<-]<-]<-]>>>>[.>]")
}

/// Thousands of small loop nests, no two neighbours alike, each leaving a mark for a scan to find.
fn products(scale: usize) -> String {
    let product = |index: usize| format!("{}[>{}[>+<-]<-]>>.[<<+>>-]<<[>]", add(1 + index % 7), add(1 + index % 11));
    (0..2000 * scale).map(product).collect()
}

/// Sums the decimal digits of the multiples of a large number. Only closed forms can finish it.
fn digits(scale: usize) -> String {
    let divide = "PS10R[BPB[PSP2]P[S[BRSP]PSP2]R5]";
    // Cell 1 is the multiple, 2 the sum, and 3 what is left to divide.
    let next_digit = format!("{divide}P[B]P[BR3SP3]P[BR3SP3]R3");
    format!("S{}[BPS1000000007[BP2SPSR3]P3[BR3SP3]R[{next_digit}]R3]P2.", 50_000 * scale)
}

/// Carries a count along a diagonal of the grid, and leaves a mark on each cell.
fn diagonal(scale: usize) -> String {
    let (on, back) = ("DR_ DLC_", "DL_ DRC_");
    let walk = format!("{} DR[ DR/ DR[ DR/ {on} DR. {back} DR] DR. {on} DR]\n", "DR. ".repeat(100));
    walk.repeat(100 * scale) + back + " DRC^"
}

/// Loops that run until their bodies decay into something that ends them.
fn melting(scale: usize) -> String {
    "DR: DR[ DR: DR.. DR: DR_ DR]\n".repeat(2000 * scale)
}

/// A RinGy count, which is also its loop's label. It is odd, so that no even sum catches the jump.
fn count(at_least: usize) -> char {
    char::from_u32(at_least as u32 | 1).expect("counts stay clear of the surrogates")
}

/// Two counted loops that add to two cells.
fn steady(scale: usize) -> String {
    let (outer, inner) = (count(200 * scale), count(10_000));
    format!("____'{outer}>'{inner}>++>----<<-:{inner}<-:{outer}>>,>,q")
}

/// A loop that turns its own cell 10 from `+` to `-` and back on alternate iterations.
fn rewriting(scale: usize) -> String {
    let (trips, there, back) = (count(100_000 * scale), ">".repeat(9), "<".repeat(9));
    format!("___'{trips}>>+<:x+{there}'-{back}:yx-{there}'+{back}:y<-:{trips}>>,q")
}

/// A loop that inserts a cell on every iteration, and must search past them all.
fn growing(scale: usize) -> String {
    let trips = count(100_000 * scale);
    format!("_'{trips}>_+<-:{trips}>,q")
}

/// An outer loop that inserts a cell, round a steady one.
fn inserting(scale: usize) -> String {
    let (outer, inner) = (count(200 * scale), count(10_000));
    format!("___'{outer}_>>'{inner}>++<-:{inner}<-:{outer}>>,q")
}

/// A pointer that walks to the end of an array, adding to each element, and back.
fn walking(scale: usize) -> String {
    let (array, trips) = ("_'b".repeat(2000), count(500 * scale));
    format!("_{array}__'{trips}>>:<あ><++>:あ<:<い><--<:い<-:{trips}>>,q")
}

/// A pointer that goes round the whole ring, over the code, to find the one zero.
fn circling(scale: usize) -> String {
    let (trips, tail) = (count(500 * scale), "+".repeat(2000));
    format!("__>'{trips}:<あ><>:あ>-:{trips},q{tail}")
}

/// A loop that inserts a cell on every iteration, round a hundred loops that each search past them all.
fn labels(scale: usize) -> String {
    let inner: String = (0x4e00..0x4e64).filter_map(char::from_u32).map(|it| format!("++:<{it}><-:{it}")).collect();
    let trips = count(2000 * scale);
    format!("__'{trips}_>>{inner}<-:{trips},q")
}

const VERSE: &str = "Incedo XI legionibus\nHic est\nRetrocedo III miliariis\nIncedo illo numero legionibus\n";

fn month(name: &str, lines: &str) -> String {
    format!("Mense {name}\n{lines}{}", if name == "Martio" { "Ipse dixit\nMemento mori\n" } else { "" })
}

/// Three levels of wide calls: a million verses for each unit of scale.
fn calls(scale: usize) -> String {
    let calling = |callee: &str, times| format!("Supertempore {callee}\nIncedo II miliariis\n").repeat(times);
    month("Martio", &calling("Aprili", 25 * scale))
        + &month("Aprili", &calling("Maio", 200))
        + &month("Maio", &calling("Iunio", 200))
        + &month("Iunio", VERSE)
}
