//! What is known of memory at a point: the values last stored or loaded, and what is left of a
//! snapshot.

use crate::clif::{
    Access, AliasClass, AliasClasses, Base, Expr, Inspect, Intrinsic, Location, WIDE, wrap,
};
use alphac_runtime::exact::Int;
use alphac_runtime::float::Wide;
use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::{Function, Inst, Value};

/// Each is looked at for every access, and holds a register if it is used.
const MAX_KNOWN: usize = 40;

#[derive(Clone, Default)]
pub struct Memory {
    known: Vec<(Location, Value)>,
    /// The bytes of a snapshot, and the locations that were stored to since.
    snapshot: Option<(Value, Vec<Location>)>,
}

impl Memory {
    /// What holds after each of `ways`.
    pub fn common<'a>(mut ways: impl Iterator<Item = &'a Memory>) -> Memory {
        let mut memory = ways.next().cloned().unwrap_or_default();
        for other in ways {
            memory.known.retain(|entry| other.known.contains(entry));
            memory.snapshot.take_if(|snapshot| other.snapshot.as_ref() != Some(snapshot));
        }
        memory
    }

    pub fn value(&self, location: Location) -> Option<Value> {
        self.known.iter().rev().find(|(other, _)| *other == location).map(|&(_, value)| value)
    }

    /// The constant that the snapshot has at `location`, if that still stands.
    pub fn initial(&self, function: &Function, location: Location) -> Option<Expr> {
        let (bytes, stored) = self.snapshot.as_ref()?;
        if location.base != function.base(Base::Frame)
            || stored.iter().any(|other| other.may_alias(location))
        {
            return None;
        }
        let mut bits = [0; 16];
        let held = function.bytes(*bytes).iter().skip(location.offset.try_into().ok()?);
        for (byte, held) in bits.iter_mut().zip(held).take(location.ty.bytes() as usize) {
            *byte = *held;
        }
        let bits = u128::from_le_bytes(bits);
        if location.ty == WIDE {
            return Some(Expr::Wide(Wide([bits as u64, (bits >> 64) as u64])));
        }
        if location.ty.is_float() {
            return Some(Expr::Float(Ieee64::with_bits(bits as u64)));
        }
        // A large word may be the handle of a big integer, which must stay where the collector can
        // see it.
        let value = wrap(location.ty, bits as i64);
        Int::small(value).map(|_| Expr::Integer(value))
    }

    pub fn note(&mut self, Access { location, value, is_store, .. }: Access) {
        if is_store {
            self.known.retain(|(other, _)| !other.may_alias(location));
            if let Some((_, stored)) = &mut self.snapshot
                && !stored.contains(&location)
            {
                stored.push(location);
            }
            self.snapshot.take_if(|(_, stored)| stored.len() > MAX_KNOWN);
        }
        if self.known.len() == MAX_KNOWN {
            self.known.drain(..MAX_KNOWN / 4);
        }
        self.known.push((location, value));
    }

    pub fn keep_only_constants(&mut self, function: &Function) {
        self.known.retain(|&(_, value)| function.constant(value).is_some());
    }

    /// Moves past an instruction that is no access.
    pub fn pass(&mut self, function: &Function, inst: Inst) {
        let (_, written) = function.touches(inst);
        if written == AliasClasses::NONE {
            return;
        }
        self.known.retain(|(location, _)| !written.contains(location.class));
        if function.intrinsic(inst) == Some(Intrinsic::Snapshot) {
            self.snapshot = Some((function.argument(inst, 0), Vec::new()));
        } else if written.contains(AliasClass::Variables) || written.contains(AliasClass::Array) {
            self.snapshot = None;
        }
    }
}
