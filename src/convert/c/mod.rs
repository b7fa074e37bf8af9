//! RowLang and Brainfuck as a standalone C program.
//!
//! The output is a small runtime, then the program's *pieces*, then `main`. A piece is the code
//! between two labels or branches, which only a loop too long for one unit has. `main` holds those,
//! and calls the long pieces as functions, so that a C compiler never meets a huge function of code.
//!
//! Nothing from the source reaches the output but numbers and escaped bytes.

mod piece;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::io::{self, Write};

use esojit_ir::limits::TAPE_MARGIN;
use esojit_ir::{Effect, Inst, Layout, Op, Pc, Plan, Program};

use self::piece::Piece;
use crate::source::Source;

/// A piece of at most this many lines stands in `main` itself.
const SHORT_PIECE: usize = 8;

/// Writes a program whose layout is a tape.
pub(crate) fn to_c(source: &Source, program: &Program, optimise: bool, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut io::BufWriter::new(out);
    write_runtime(program, out)?;
    let chunks = program.chunks();
    let is_small = chunks.len() == 1;
    let (piece, end) = (Piece::new(source, program), program.end());
    let mut writer = Writer { out, piece, end, main: Vec::new(), parts: 0, is_small };
    if is_bounded(program) {
        writer.take_program(program)?;
    } else {
        let plan = Plan { optimise, ..Plan::default() };
        for chunk in chunks {
            esojit_ir::optimise(program, chunk, &plan).insts().iter().try_for_each(|&inst| writer.take(inst))?;
        }
    }
    writer.finish()
}

/// Optimised code meets the end of a bounded tape by handing over to the stepper, which finds the
/// exact command. C has no stepper, so there it follows the program command by command.
fn is_bounded(program: &Program) -> bool {
    matches!(program.layout(), Layout::Tape { size: Some(_), .. })
}

fn write_runtime(program: &Program, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "/* Written by esojit. Build it on a POSIX system with: cc -O2 FILE.c */\n")?;
    writeln!(out, "{}", include_str!("runtime/common.c"))?;
    writeln!(
        out,
        "typedef uint{}_t cell;\n#define MAX_CELLS (MAX_MEMORY / (long long)sizeof(cell))\n",
        program.layout().width().bits()
    )?;
    if let Layout::Tape { size: Some(size), .. } = program.layout() {
        writeln!(out, "#define TAPE_SIZE {}LL\n", size.min(i64::MAX as u64 - 1))?;
        writeln!(out, "{}", include_str!("runtime/bounded_tape.c"))?;
    } else {
        writeln!(out, "#define MARGIN {TAPE_MARGIN}LL\n")?;
        writeln!(out, "{}", include_str!("runtime/endless_tape.c"))?;
    }
    if program.ops().iter().any(|op| matches!(op, Op::Effect { effect: Effect::ReadByte { .. }, .. })) {
        writeln!(out, "{}", include_str!("runtime/input.c"))?;
    }
    if program.ops().iter().any(|op| matches!(op, Op::Effect { effect: Effect::Pause { .. }, .. })) {
        writeln!(out, "{}", include_str!("runtime/rest.c"))?;
    }
    Ok(())
}

/// A statement of `main`.
enum Statement {
    Text(String),
    Label(Pc),
    Goto { condition: Option<String>, target: Pc },
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    piece: Piece<'a>,
    main: Vec<Statement>,
    parts: usize,
    end: Pc,
    /// The whole program fits in `main`.
    is_small: bool,
}

impl Writer<'_> {
    /// Takes the operations as the front end made them, cut where a unit would have a label.
    fn take_program(&mut self, program: &Program) -> io::Result<()> {
        let targets = program.ops().iter().filter_map(|op| op.target());
        let labels: HashSet<Pc> = targets.chain(program.chunks().iter().map(|chunk| chunk.start)).collect();
        for (origin, &op) in (0..).zip(program.ops()) {
            if labels.contains(&origin) {
                self.take(Inst { op: Op::Label, origin, shift: 0 })?;
            }
            self.take(Inst { op, origin, shift: 0 })?;
        }
        Ok(())
    }

    fn take(&mut self, inst: Inst) -> io::Result<()> {
        let statement = match inst.op {
            Op::Label => Statement::Label(inst.origin),
            Op::Jump { target } => Statement::Goto { condition: None, target },
            Op::Branch { left, test, right, target } => {
                self.piece.prepare(inst);
                let condition = self.piece.comparison(left, test, right);
                Statement::Goto { condition: Some(condition), target }
            }
            _ => {
                self.piece.push(inst);
                return Ok(());
            }
        };
        let ends_program = inst.op.target() == Some(self.end) || inst.origin == self.end;
        if !ends_program {
            self.piece.pay_far_move();
        }
        self.end_piece()?;
        if let Statement::Label(label) = statement {
            self.main.pop_if(|last| matches!(last, Statement::Goto { condition: None, target } if *target == label));
        }
        self.main.push(statement);
        Ok(())
    }

    fn end_piece(&mut self) -> io::Result<()> {
        let code = self.piece.take_code();
        if self.is_small || code.lines().count() <= SHORT_PIECE {
            self.main.extend((!code.is_empty()).then_some(Statement::Text(code)));
            return Ok(());
        }
        self.parts += 1;
        self.main.push(Statement::Text(format!("    p = part_{}(p);\n", self.parts)));
        writeln!(
            self.out,
            "cursor part_{}(cursor p) {{\n{}{code}    return p;\n}}\n",
            self.parts,
            self.piece.temporaries()
        )
    }

    fn finish(mut self) -> io::Result<()> {
        self.take(Inst { op: Op::Label, origin: self.end, shift: 0 })?;
        let target_of = |statement: &Statement| match statement {
            Statement::Goto { target, .. } => Some(*target),
            _ => None,
        };
        let targets: HashSet<Pc> = self.main.iter().filter_map(target_of).collect();
        let out = self.out;
        writeln!(out, "int main(void) {{\n    cursor p = start();\n{}", self.piece.temporaries().trim_end())?;
        writeln!(out, "    if (isatty(1)) setvbuf(stdout, NULL, _IONBF, 0);\n")?;
        for statement in &self.main {
            match statement {
                Statement::Text(code) => out.write_all(code.as_bytes())?,
                Statement::Label(label) if targets.contains(label) => writeln!(out, "at_{label}:")?,
                Statement::Label(_) => {}
                Statement::Goto { condition: None, target } => writeln!(out, "    goto at_{target};")?,
                Statement::Goto { condition: Some(test), target } => {
                    writeln!(out, "    if ({test}) goto at_{target};")?
                }
            }
        }
        writeln!(out, "\n    (void)p;\n    deliver();\n    return 0;\n}}")?;
        out.flush()
    }
}
