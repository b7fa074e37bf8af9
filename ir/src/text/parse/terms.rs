//! Variables and arithmetic.

use super::{Cursor, Parsed, Parser};
use crate::{Operand, Operator, Term, Test, Var};

impl Parser<'_> {
    pub(super) fn var(&self, line: &mut Cursor<'_>) -> Parsed<Var> {
        if line.is_at("[") {
            let at = self.cell(line)?;
            Ok(if line.eat(".kind") { Var::Kind(at) } else { Var::Cell(at) })
        } else if line.eat("register") {
            Ok(Var::Register)
        } else if line.eat("t") {
            line.number().map(Var::Temp)
        } else {
            line.error("expected a cell, a temporary or `register`")
        }
    }

    pub(super) fn operand(&self, line: &mut Cursor<'_>) -> Parsed<Operand> {
        if line.is_at_number() { line.number().map(Operand::Const) } else { self.var(line).map(Operand::Var) }
    }

    /// A factor and a term, of which either may be left out.
    pub(super) fn product(&self, line: &mut Cursor<'_>) -> Parsed<(i64, Term)> {
        if !line.is_at_number() {
            return Ok((1, self.term(line)?));
        }
        let factor = line.number::<u64>().map(u64::cast_signed).or_else(|_| line.number())?;
        Ok((factor, if line.eat("*") { self.term(line)? } else { Term::One }))
    }

    fn term(&self, line: &mut Cursor<'_>) -> Parsed<Term> {
        let binary = |operator, line: &mut Cursor<'_>, between, close| {
            let left = self.var(line)?;
            line.between(between, |line| self.operand(line), close).map(|right| Term::Binary(operator, left, right))
        };
        if line.eat("min(") {
            return binary(Operator::Minimum, line, ",", ")");
        }
        if line.eat("|") {
            return binary(Operator::Distance, line, "-", "|");
        }
        let is_bracketed = line.eat("(");
        let left = self.var(line)?;
        let operators = [("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)];
        let operator = match line.any_of(operators) {
            Some(operator) => operator,
            None if !is_bracketed => return Ok(Term::Var(left)),
            None if line.eat("?") => Operator::When,
            None => Operator::Compare(test(line)?),
        };
        let right = self.operand(line)?;
        if is_bracketed {
            line.expect(if operator == Operator::When { ": 0)" } else { ")" })?;
        }
        Ok(Term::Binary(operator, left, right))
    }
}

pub(super) fn test(line: &mut Cursor<'_>) -> Parsed<Test> {
    line.one_of([Test::Equal, Test::NotEqual, Test::Below, Test::NotBelow].map(|test| (test.symbol(), test)))
}
