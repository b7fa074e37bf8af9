//! What each operation reads, writes and may do. The passes, the verifier and the lowering ask here.

use crate::{Effect, Eof, Offset, Op, Operand, Term, Var};

/// How an operation uses a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    /// Replaces it, whatever it was.
    Write,
    /// Reads it and may change it.
    Update,
}

/// What an operation does beside using its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behaviour {
    /// Nothing, so it can go if its result is not used.
    Pure,
    /// Something that the program can notice, but after which memory is not looked at.
    SideEffect,
    /// It may fail or take a side exit, so memory must be as the program would have it.
    MayExit,
    /// It moves the pointer by a constant.
    Moves(i32),
    /// Offsets afterwards bear no known relation to offsets before. It may exit too.
    LosesPointer,
    /// It opens or closes a loop or an if.
    Structured,
    /// It is control flow that does not nest.
    Unstructured,
}

impl Op {
    #[inline]
    pub fn behaviour(self) -> Behaviour {
        match self {
            Self::Set { .. } | Self::Add { .. } | Self::Coerce { .. } => Behaviour::Pure,
            Self::Effect { effect: Effect::Print | Effect::ReadLine, .. } => Behaviour::MayExit,
            Self::Effect { .. } | Self::Mark => Behaviour::SideEffect,
            Self::Load { .. } | Self::Store { .. } | Self::Require { .. } => Behaviour::MayExit,
            Self::Guard(_) | Self::ExpectInt { .. } => Behaviour::MayExit,
            Self::Move(by) => Behaviour::Moves(by),
            Self::Decay { .. } | Self::MoveByRegister { .. } | Self::Step { .. } | Self::Turn(_) => {
                Behaviour::LosesPointer
            }
            Self::Scan { .. } | Self::Seek { .. } | Self::Rewind(_) => Behaviour::LosesPointer,
            Self::Bind(_) | Self::Travel { .. } => Behaviour::LosesPointer,
            Self::Loop { .. } | Self::End { .. } | Self::If { .. } | Self::EndIf => Behaviour::Structured,
            Self::Branch { .. } | Self::Jump { .. } | Self::Call { .. } => Behaviour::Unstructured,
            Self::Return | Self::Stop(_) | Self::Label => Behaviour::Unstructured,
        }
    }

    /// Shows `visit` each variable that the operation uses, reads first. It may give the variable
    /// another offset. An effect uses its cell's kind whether or not the layout has kinds.
    #[inline(always)]
    fn visit(&mut self, mut visit: impl FnMut(&mut Var, Access)) {
        use Access::{Read, Update, Write};
        let mut cell = |at: &mut Offset, value: Option<Access>, kind: Option<Access>| {
            for (mut var, access) in [(Var::Cell(*at), value), (Var::Kind(*at), kind)] {
                if let Some(access) = access {
                    visit(&mut var, access);
                    *at = var.offset().unwrap_or(*at);
                }
            }
        };
        match self {
            Self::Set { to, term, .. } => {
                term.vars_mut().for_each(|var| visit(var, Read));
                visit(to, Write);
            }
            Self::Add { to, term, .. } => {
                term.vars_mut().for_each(|var| visit(var, Read));
                visit(to, Update);
            }
            Self::Coerce { at, .. } => cell(at, Some(Update), Some(Update)),
            Self::Load { to, index } => {
                visit(index, Read);
                visit(to, Write);
            }
            Self::Store { index, from } => [index, from].into_iter().for_each(|var| visit(var, Read)),
            Self::Require { operand, .. } => operand.var_mut().into_iter().for_each(|var| visit(var, Read)),
            Self::Effect { at, effect } => cell(at, effect.value_access(), effect.kind_access()),
            Self::MoveByRegister { .. } => visit(&mut Var::Register, Read),
            Self::Loop { at, .. } | Self::End { at, .. } | Self::Scan { at, .. } | Self::Seek { at, .. } => {
                cell(at, Some(Read), None)
            }
            Self::If { condition, .. } => visit(condition, Read),
            Self::Branch { left, right, .. } => {
                [left].into_iter().chain(right.var_mut()).for_each(|var| visit(var, Read))
            }
            Self::ExpectInt { at } => cell(at, None, Some(Read)),
            // These find their cells through the checked memory.
            Self::Decay { .. } | Self::Step { .. } | Self::Turn(_) => {}
            Self::Move(_) | Self::Mark | Self::Rewind(_) | Self::Guard(_) | Self::Bind(_) | Self::Travel { .. } => {}
            Self::Jump { .. } | Self::Call { .. } | Self::Return | Self::Stop(_) | Self::Label | Self::EndIf => {}
        }
    }

    /// Calls `each` with every variable that it uses. If it loses the pointer, it uses them before that.
    #[inline(always)]
    pub fn for_each_access(mut self, mut each: impl FnMut(Var, Access)) {
        self.visit(|var, access| each(*var, access));
    }

    #[inline(always)]
    pub fn for_each_read(self, mut each: impl FnMut(Var)) {
        self.for_each_access(|var, access| {
            if access != Access::Write {
                each(var)
            }
        });
    }

    #[inline(always)]
    pub fn for_each_write(self, mut each: impl FnMut(Var)) {
        self.for_each_access(|var, access| {
            if access != Access::Read {
                each(var)
            }
        });
    }

    /// Whether some use of a variable satisfies `test`.
    #[inline(always)]
    pub fn any_access(self, mut test: impl FnMut(Var, Access) -> bool) -> bool {
        let mut found = false;
        self.for_each_access(|var, access| found = found || test(var, access));
        found
    }

    #[inline]
    pub fn writes(self, var: Var) -> bool {
        self.any_access(|used, access| used == var && access != Access::Read)
    }

    /// The same operation on the cells that `rename` gives.
    #[inline(always)]
    pub(crate) fn renamed(mut self, mut rename: impl FnMut(Offset) -> Offset) -> Self {
        self.visit(|var, _| {
            if let Var::Cell(at) | Var::Kind(at) = var {
                *at = rename(*at);
            }
        });
        self
    }

    #[inline]
    pub fn loses_pointer(self) -> bool {
        self.behaviour() == Behaviour::LosesPointer
    }

    #[inline]
    pub fn is_unstructured(self) -> bool {
        self.behaviour() == Behaviour::Unstructured
    }
}

impl Effect {
    pub fn value_access(self) -> Option<Access> {
        match self {
            Self::WriteByte { .. } | Self::Print => Some(Access::Read),
            Self::ReadByte { times: 0, .. } | Self::ReadByte { eof: Eof::Keep, .. } => Some(Access::Update),
            Self::ReadByte { .. } | Self::ReadLine | Self::Draw { .. } => Some(Access::Write),
            Self::SkipDraw | Self::Pause { .. } | Self::WriteText { .. } => None,
        }
    }

    pub fn kind_access(self) -> Option<Access> {
        match self {
            Self::Print => Some(Access::Read),
            Self::ReadLine => Some(Access::Write),
            Self::WriteByte { .. } | Self::ReadByte { .. } | Self::Draw { .. } => None,
            Self::SkipDraw | Self::Pause { .. } | Self::WriteText { .. } => None,
        }
    }
}

impl Term {
    #[inline(always)]
    fn vars_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        let (first, second) = match self {
            Self::One => (None, None),
            Self::Var(var) => (Some(var), None),
            Self::Binary(_, left, right) => (Some(left), right.var_mut()),
        };
        first.into_iter().chain(second)
    }

    #[inline]
    pub fn reads(mut self, var: Var) -> bool {
        self.vars_mut().any(|read| *read == var)
    }
}

impl Operand {
    #[inline(always)]
    fn var_mut(&mut self) -> Option<&mut Var> {
        if let Self::Var(var) = self { Some(var) } else { None }
    }
}
