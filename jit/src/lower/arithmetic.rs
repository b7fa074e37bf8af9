//! Sums, products and quotients. Cranelift's optimiser is off, so strength is reduced here.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Type, Value};
use esojit_ir::{Kind, Offset, Operand, Operator, Term, Test, Var};

use super::Lowering;

impl Lowering<'_> {
    /// `to = factor * term`, or with `adds`, `to += factor * term`.
    pub(super) fn assign(&mut self, index: usize, to: Var, adds: bool, factor: i64, term: Term) {
        let subtracts = adds && factor < 0 && term != Term::One;
        let factor = if subtracts { factor.wrapping_neg() } else { factor };
        let amount = if term == Term::One {
            self.constant(factor)
        } else {
            let term = self.term(term);
            self.scale(term, factor)
        };
        let value = match adds.then(|| self.load(to)) {
            None => amount,
            Some(old) if subtracts => self.builder.ins().isub(old, amount),
            Some(old) => {
                let sum = self.builder.ins().iadd(old, amount);
                if term == Term::One {
                    self.note_arithmetic(old, true, factor, sum);
                }
                sum
            }
        };
        self.store(index, to, value);
    }

    pub(super) fn coerce(&mut self, index: usize, at: Offset, kind: Kind) {
        let (value, is_char, zero) = (self.load(Var::Cell(at)), self.load(Var::Kind(at)), self.constant(0));
        let (if_char, if_int) = if kind == Kind::Char { (value, zero) } else { (zero, value) };
        let (value, kind) = (self.builder.ins().select(is_char, if_char, if_int), self.constant(kind as i64));
        self.store(index, Var::Kind(at), kind);
        self.store(index, Var::Cell(at), value);
    }

    fn term(&mut self, term: Term) -> Value {
        let value = match term {
            _ if let Some((_, value)) = self.cache.term.filter(|cached| cached.0 == term) => value,
            Term::One => return self.constant(1),
            Term::Var(var) => return self.load(var),
            Term::Binary(operator, left, right) => {
                let left = self.load(left);
                self.binary(operator, left, right)
            }
        };
        self.cache.term = Some((term, value));
        value
    }

    pub(super) fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Var(var) => self.load(var),
            Operand::Const(value) => self.constant(value.into()),
        }
    }

    pub(super) fn scale(&mut self, value: Value, factor: i64) -> Value {
        if factor == 1 {
            return value;
        }
        let product = self.multiply(value, factor);
        self.note_arithmetic(value, false, factor, product);
        product
    }

    fn multiply(&mut self, value: Value, factor: i64) -> Value {
        match factor {
            -1 => self.builder.ins().ineg(value),
            2 => self.builder.ins().iadd(value, value),
            4.. if factor.count_ones() == 1 && factor.ilog2() < self.word.bits() => {
                self.builder.ins().ishl_imm_u(value, i64::from(factor.ilog2()))
            }
            3 | 5 | 9 => {
                let rest = self.multiply(value, factor - 1);
                self.builder.ins().iadd(value, rest)
            }
            _ => {
                let wide = self.convert(value, self.register_type());
                let product = self.builder.ins().imul_imm_s(wide, factor);
                self.convert(product, self.word)
            }
        }
    }

    /// On x86-64 a narrower multiplication or division is tied to certain registers.
    fn register_type(&self) -> Type {
        if self.word == I64 { I64 } else { I32 }
    }

    pub(super) fn convert(&mut self, value: Value, to: Type) -> Value {
        match self.builder.func.dfg.value_type(value).bits().cmp(&to.bits()) {
            std::cmp::Ordering::Less => self.builder.ins().uextend(to, value),
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.builder.ins().ireduce(to, value),
        }
    }

    pub(super) fn compare(&mut self, test: Test, left: Value, right: Operand) -> Value {
        let condition = match test {
            Test::Equal => IntCC::Equal,
            Test::NotEqual => IntCC::NotEqual,
            Test::Below => IntCC::UnsignedLessThan,
            Test::NotBelow => IntCC::UnsignedGreaterThanOrEqual,
        };
        let right = self.operand(right);
        self.builder.ins().icmp(condition, left, right)
    }

    fn binary(&mut self, operator: Operator, left: Value, right: Operand) -> Value {
        let result = match (operator, right) {
            (Operator::Multiply, Operand::Const(factor)) => self.scale(left, factor.into()),
            (Operator::Minimum, Operand::Const(1)) => self.compare(Test::NotEqual, left, Operand::Const(0)),
            (Operator::Compare(test), _) => self.compare(test, left, right),
            (Operator::Divide | Operator::Remainder, Operand::Const(divisor @ 1..))
                if self.word != I8 || divisor < 256 =>
            {
                self.divide_by_constant(operator == Operator::Divide, left, divisor as u64)
            }
            (Operator::Multiply | Operator::Divide | Operator::Remainder, _) => {
                let (right, wide) = (self.operand(right), self.register_type());
                let (left, mut right) = (self.convert(left, wide), self.convert(right, wide));
                if operator != Operator::Multiply {
                    let one = self.builder.ins().iconst(wide, 1);
                    right = self.builder.ins().umax(right, one);
                }
                match operator {
                    Operator::Divide => self.builder.ins().udiv(left, right),
                    Operator::Remainder => self.builder.ins().urem(left, right),
                    _ => self.builder.ins().imul(left, right),
                }
            }
            (Operator::Minimum, _) => {
                let right = self.operand(right);
                self.builder.ins().umin(left, right)
            }
            (Operator::Distance, _) => {
                let (is_below, right) = (self.compare(Test::Below, left, right), self.operand(right));
                let (up, down) = (self.builder.ins().isub(right, left), self.builder.ins().isub(left, right));
                self.builder.ins().select(is_below, up, down)
            }
            (Operator::When, _) => {
                let right = self.operand(right);
                // Where the condition is zero, it is the result too.
                self.builder.ins().select(left, right, left)
            }
        };
        self.convert(result, self.word)
    }

    /// The quotient, or else the remainder, by multiplying with a reciprocal.
    fn divide_by_constant(&mut self, wants_quotient: bool, value: Value, divisor: u64) -> Value {
        match (divisor.is_power_of_two(), wants_quotient) {
            (true, true) => return self.builder.ins().ushr_imm_u(value, i64::from(divisor.ilog2())),
            (true, false) => return self.builder.ins().band_imm_u(value, divisor as i64 - 1),
            _ if self.word == I64 => return self.divide_64_bits(wants_quotient, value, divisor),
            _ => {}
        }
        // With the reciprocal rounded up to 64 bits, a 32-bit number's quotient is the high half of their product.
        let reciprocal = self.builder.ins().iconst(I64, (u64::MAX / divisor + 1) as i64);
        if !wants_quotient {
            return self.remainder(value, divisor, reciprocal);
        }
        let value = self.widen(value);
        self.builder.ins().umulhi(value, reciprocal)
    }

    /// Granlund and Montgomery's method, with a reciprocal of 65 bits whose top one is added apart.
    fn divide_64_bits(&mut self, wants_quotient: bool, value: Value, divisor: u64) -> Value {
        let shift = divisor.ilog2();
        let reciprocal = ((u128::from((2 << shift) - divisor) << 64) / u128::from(divisor) + 1) as i64;
        let reciprocal = self.builder.ins().iconst(I64, reciprocal);
        let high = self.builder.ins().umulhi(value, reciprocal);
        let rest = self.builder.ins().isub(value, high);
        let half_rest = self.builder.ins().ushr_imm_u(rest, 1);
        let sum = self.builder.ins().iadd(half_rest, high);
        let quotient = self.builder.ins().ushr_imm_u(sum, i64::from(shift));
        if wants_quotient {
            return quotient;
        }
        let whole = self.scale(quotient, divisor as i64);
        self.builder.ins().isub(value, whole)
    }
}
