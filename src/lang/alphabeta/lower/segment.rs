//! A decoded segment as IR. A term becomes instructions when it is first needed, and each cell is
//! loaded before any is stored.

use super::{data, slot};
use crate::clif::{AliasClass, Location};
use crate::codegen::{Emitter, Site};
use crate::lang::alphabeta::decode::{Effect, Segment, Source, Term};
use crate::lang::alphabeta::liveness::Registers;
use crate::lang::alphabeta::parse::{Condition, Register};
use alphac_runtime::abi::Function;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Type, Value};
use smallvec::SmallVec;

pub struct Terms<'a> {
    segment: &'a Segment,
    cell_type: Type,
    /// The address of cell 0 of the segment.
    base: Option<Value>,
    known: SmallVec<[(Term, Type, Value); 16]>,
}

impl<'a> Terms<'a> {
    pub fn new(segment: &'a Segment, cell_type: Type) -> Self {
        Terms { segment, cell_type, base: None, known: SmallVec::new() }
    }

    fn location(&mut self, cell: i32, e: &mut Emitter) -> Location {
        let ty = self.cell_type;
        let base = match self.base {
            Some(base) => base,
            None if self.segment.is_relative => {
                let pointer = self.value(Term::of(Source::Register(Register::Pointer)), I32, e);
                let index = e.ins().sextend(I64, pointer);
                e.cell((e.frame(), 0), index, ty).base
            }
            None => e.frame(),
        };
        self.base = Some(base);
        Location {
            class: AliasClass::Array,
            base,
            offset: cell.wrapping_mul(ty.bytes() as i32),
            ty,
        }
    }

    /// `term` as a `ty`: all of it, or its low byte.
    fn value(&mut self, term: Term, ty: Type, e: &mut Emitter) -> Value {
        let term =
            if ty == I8 { Term::of(term.source).plus(term.byte_offset().into()) } else { term };
        if let Some(&(.., value)) = self.known.iter().find(|it| (it.0, it.1) == (term, ty)) {
            return value;
        }
        let Term { source, wrap, plus } = term;
        let own_type = match source {
            Source::Cell(_) => self.cell_type,
            Source::Result(index)
                if matches!(self.segment.effects[index].0, Effect::Scale { .. }) =>
            {
                self.cell_type
            }
            _ => I32,
        };
        let value = match (source, wrap) {
            (Source::Zero, _) => e.integer(ty, plus.into()),
            _ if plus != 0 => {
                let rest = self.value(Term { plus: 0, ..term }, ty, e);
                let amount = e.integer(ty, plus.into());
                e.ins().iadd(rest, amount)
            }
            (_, Some(wrap)) => {
                let sum = self.value(Term::of(source).plus(wrap.into()), own_type, e);
                if own_type == I8 {
                    e.ins().uextend(I32, sum)
                } else {
                    e.ins().band_imm_u(sum, 255)
                }
            }
            _ if ty != own_type => {
                let whole = self.value(term, own_type, e);
                e.ins().ireduce(ty, whole)
            }
            (Source::Register(register), _) => e.get(slot(register)),
            (Source::Cell(cell), _) => {
                let location = self.location(cell, e);
                e.load(location)
            }
            (Source::Result(_), _) => unreachable!("its effect has been emitted"),
        };
        self.known.push((term, ty, value));
        value
    }

    fn word(&mut self, term: Term, e: &mut Emitter) -> Value {
        let value = self.value(term, I32, e);
        e.ins().sextend(I64, value)
    }

    pub fn emit_effects(&mut self, e: &mut Emitter) {
        for (index, &(effect, span)) in self.segment.effects.iter().enumerate() {
            e.begin(span);
            let result = match effect {
                Effect::Check(cell) => {
                    let from = if self.segment.is_relative {
                        Source::Register(Register::Pointer)
                    } else {
                        Source::Zero
                    };
                    data::check(self.value(Term::of(from).plus(cell), I32, e), Site::Here, e);
                    continue;
                }
                Effect::WriteByte(term) | Effect::WriteNumber(term) => {
                    let is_byte = matches!(effect, Effect::WriteByte(_));
                    let word = self.word(term, e);
                    e.run(
                        if is_byte { Function::WriteByte } else { Function::WriteDecimal },
                        &[word],
                    );
                    continue;
                }
                Effect::Compute(operation, terms) => data::compute(
                    operation,
                    terms.map(|term| self.value(term, I32, e)),
                    Site::Here,
                    e,
                ),
                Effect::Read(at_end) => {
                    let at_end = self.word(at_end, e);
                    let read = e.call(Function::ReadByte, &[at_end]);
                    e.ins().ireduce(I32, read)
                }
                Effect::Scale { cell, counter, factor } => {
                    let ty = self.cell_type;
                    let [cell, counter] =
                        [cell, counter].map(|it| self.value(Term::of(Source::Cell(it)), ty, e));
                    match crate::clif::wrap(ty, factor.into()) {
                        1 => e.ins().iadd(cell, counter),
                        -1 => e.ins().isub(cell, counter),
                        factor => {
                            let product = e.ins().imul_imm_s(counter, factor);
                            e.ins().iadd(cell, product)
                        }
                    }
                }
            };
            self.known.push((Term::of(Source::Result(index)), e.type_of(result), result));
        }
    }

    /// Whether `condition` holds at the segment's end. This must come before the stores.
    pub fn test(&mut self, condition: Condition, e: &mut Emitter) -> Value {
        let (comparison, [left, right]) =
            (data::comparison(condition), self.segment.compared(condition));
        let is_byte = |term: Term| match term.as_constant() {
            Some(value) => u8::try_from(value).is_ok(),
            None => term.wrap.is_some() && term.plus == 0,
        };
        let is_narrow = self.cell_type == I8 && is_byte(left) && is_byte(right);
        let ty = if is_narrow && matches!(comparison, IntCC::Equal | IntCC::NotEqual) {
            I8
        } else {
            I32
        };
        let [left, right] = [left, right].map(|term| self.value(term, ty, e));
        e.ins().icmp(comparison, left, right)
    }

    /// Stores the cells, the pointer, and the other registers that are `live`.
    pub fn emit_stores(&mut self, live: Registers, e: &mut Emitter) {
        let mut registers = SmallVec::<[_; 4]>::new();
        for (register, (term, changed)) in Register::ALL.into_iter().zip(self.segment.registers) {
            if let Some(span) = changed
                && term != Term::of(Source::Register(register))
                && (register == Register::Pointer || live.contains(register))
            {
                e.begin(span);
                registers.push((slot(register), self.value(term, I32, e)));
            }
        }
        let mut cells = SmallVec::<[_; 8]>::new();
        for &(cell, term, span) in &self.segment.cells {
            e.begin(span);
            cells.push((self.location(cell, e), self.value(term, self.cell_type, e)));
        }
        cells.into_iter().for_each(|(cell, value)| e.store(cell, value));
        registers.into_iter().for_each(|(register, value)| e.set(register, value));
    }
}
