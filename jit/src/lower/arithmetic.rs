//! Sums, products and quotients. Cranelift's optimiser is off, so strength is reduced here.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use esojit_ir::{Offset, Operand, Operator, Term};

use super::Lowering;

impl Lowering<'_> {
    /// `[at] = factor * term`, or with `adds`, `[at] += factor * term`.
    pub(super) fn assign(&mut self, index: usize, at: Offset, adds: bool, factor: i32, term: Term) {
        let subtracts = adds && factor < 0 && term != Term::One;
        let factor = if subtracts { -i64::from(factor) } else { factor.into() };
        let amount = if term == Term::One {
            self.constant(factor)
        } else {
            let term = self.term(term);
            self.scale(term, factor)
        };
        let value = match adds.then(|| self.load(at)) {
            None => amount,
            Some(old) if subtracts => self.builder.ins().isub(old, amount),
            Some(old) => self.builder.ins().iadd(old, amount),
        };
        self.store(index, at, value);
    }

    fn term(&mut self, term: Term) -> Value {
        let value = match term {
            _ if let Some((_, value)) = self.cache.term.filter(|cached| cached.0 == term) => value,
            Term::One => return self.constant(1),
            Term::Cell(a) => return self.load(a),
            Term::Product(a, b) => {
                let (a, b) = (self.load(a), self.load(b));
                self.multiply(a, b)
            }
            Term::Capped(a, 1) => {
                let word = self.load(a);
                let is_non_zero = self.builder.ins().icmp_imm_u(IntCC::NotEqual, word, 0);
                if self.word == I64 { self.builder.ins().uextend(I64, is_non_zero) } else { is_non_zero }
            }
            Term::Capped(a, cap) => {
                let (word, cap) = (self.load(a), self.constant(cap.into()));
                self.builder.ins().umin(word, cap)
            }
            Term::When(a, b) => {
                let (condition, word) = (self.load(a), self.load(b));
                // Where the condition is zero, it is the result too.
                self.builder.ins().select(condition, word, condition)
            }
        };
        self.cache.term = Some((term, value));
        value
    }

    fn scale(&mut self, value: Value, factor: i64) -> Value {
        match factor {
            1 => value,
            -1 => self.builder.ins().ineg(value),
            2 => self.builder.ins().iadd(value, value),
            4.. if factor.count_ones() == 1 && self.layout.wrap(factor) == factor => {
                self.builder.ins().ishl_imm_u(value, i64::from(factor.ilog2()))
            }
            3 | 5 | 9 => {
                let rest = self.scale(value, factor - 1);
                self.builder.ins().iadd(value, rest)
            }
            _ if self.word == I64 => self.builder.ins().imul_imm_s(value, factor),
            _ => {
                let wide = self.builder.ins().uextend(I32, value);
                let product = self.builder.ins().imul_imm_s(wide, factor);
                self.builder.ins().ireduce(self.word, product)
            }
        }
    }

    fn multiply(&mut self, a: Value, b: Value) -> Value {
        if self.word == I64 {
            return self.builder.ins().imul(a, b);
        }
        // On x86-64 a byte multiplication is tied to one register.
        let (a, b) = (self.builder.ins().uextend(I32, a), self.builder.ins().uextend(I32, b));
        let product = self.builder.ins().imul(a, b);
        self.builder.ins().ireduce(self.word, product)
    }

    /// An operand as 64 bits.
    pub(super) fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Constant(value) => self.builder.ins().iconst(I64, i64::from(value)),
            Operand::Cell(at) => {
                let word = self.load(at);
                self.widen(word)
            }
            Operand::Register => self.register(),
        }
    }

    pub(super) fn apply(&mut self, index: usize, at: Offset, operator: Operator, operand: Operand) {
        let left = self.operand(Operand::Cell(at));
        let result = match (operator, operand) {
            (Operator::Divide | Operator::Remainder, Operand::Constant(divisor @ 2..)) => {
                self.divide_by_constant(operator, left, divisor as u64)
            }
            _ => {
                let right = self.operand(operand);
                self.operate(operator, left, right)
            }
        };
        let word = if self.word == I64 { result } else { self.builder.ins().ireduce(self.word, result) };
        self.store(index, at, word);
    }

    fn operate(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        match operator {
            Operator::Add => self.builder.ins().iadd(left, right),
            Operator::Multiply => self.builder.ins().imul(left, right),
            Operator::Minimum => {
                let (left, right) = (self.low_half(left), self.low_half(right));
                self.builder.ins().umin(left, right)
            }
            Operator::Distance => {
                let (left, right) = (self.low_half(left), self.low_half(right));
                let difference = self.builder.ins().isub(left, right);
                self.builder.ins().iabs(difference)
            }
            Operator::Divide | Operator::Remainder => {
                let (left, right) = (self.builder.ins().ireduce(I32, left), self.builder.ins().ireduce(I32, right));
                let one = self.builder.ins().iconst(I32, 1);
                let divisor = self.builder.ins().umax(right, one);
                let ins = self.builder.ins();
                let result =
                    if operator == Operator::Divide { ins.udiv(left, divisor) } else { ins.urem(left, divisor) };
                self.builder.ins().uextend(I64, result)
            }
        }
    }

    /// With a reciprocal rounded up to 64 bits, a 32-bit number's quotient is the high half of their
    /// product, and the low half is the fraction that is left, precise enough to give the remainder.
    pub(super) fn divide_by_constant(&mut self, operator: Operator, value: Value, divisor: u64) -> Value {
        let value = self.low_half(value);
        let reciprocal = self.builder.ins().iconst(I64, (u64::MAX / divisor + 1) as i64);
        if operator == Operator::Divide {
            return self.builder.ins().umulhi(value, reciprocal);
        }
        let (fraction, divisor) =
            (self.builder.ins().imul(value, reciprocal), self.builder.ins().iconst(I64, divisor as i64));
        self.builder.ins().umulhi(fraction, divisor)
    }

    fn low_half(&mut self, value: Value) -> Value {
        let low = self.builder.ins().ireduce(I32, value);
        self.builder.ins().uextend(I64, low)
    }
}
