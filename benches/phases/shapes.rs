//! Loops that use a second dimension, as sketches: Brainfuck with `^` and `v` for RingCode's rows or IDTM's
//! dimensions, and `c` for a char. Each takes some ten million steps for each unit of scale.

/// Runs `body` from cell 2 `hundreds` hundred times, and then `report`.
fn repeated(hundreds: usize, body: &str, report: &str) -> String {
    format!("{}[>{}[>{body}<-]<-]>>{report}", "+".repeat(hundreds), "+".repeat(100))
}

/// Marks a path of `length` steps from cell 2. Each iteration does `work` on the way out, and scans back.
pub fn trail(scale: usize, length: usize, [step, back]: [&str; 2], work: &str) -> String {
    let lay = format!(">>{}[{back}]<<", format!("{step}+").repeat(length));
    lay + &repeated(10_000 * scale / length, &format!("{step}[{work}{step}]{back}[{back}]"), &format!("{step}."))
}

/// A square spiral with a gap between its arms, followed outwards by turning wherever an arm ends.
pub fn spiral(scale: usize) -> String {
    const TURNS: usize = 12;
    let arms =
        |turn: usize| [("+>", 2), ("+^", 2), ("+<", 4), ("+v", 4)].map(|(arm, more)| arm.repeat(4 * turn + more));
    let centre = ">".repeat(2 * TURNS + 2);
    let home = format!("<<{}", "^".repeat(2 * TURNS));
    let lay = format!(">>{centre}{}+{home}<<", (0..TURNS).flat_map(arms).collect::<String>());
    lay + &repeated(25 * scale, &format!("{centre}[[+>]<[+^]v[+<]>[+v]^>]<{home}"), &format!("{centre}."))
}

/// A counter of three bits and the count of its overflows, each `hop` from the last, with a flag beside each.
pub fn scattered(scale: usize, [hop, back]: [&str; 2]) -> String {
    // A bit that was set is cleared, and carries.
    let toggle = |carry: String| format!(">+<[->-<{hop}{carry}{back}]>[-<+>]<");
    let count = (0..3).fold("+".to_owned(), |carry, _| toggle(carry));
    repeated(1000 * scale, &count, &format!("{}.", hop.repeat(3)))
}

/// Moves by these distances in IDTM's dimensions 0, 1 and so on, and back.
pub fn lattice_hop(distances: &[usize]) -> [String; 2] {
    let way = |step: &str| distances.iter().map(|&count| step.repeat(count)).collect::<Vec<_>>().join("^");
    [">", "<"].map(|step| way(step) + &"v".repeat(distances.len() - 1))
}
