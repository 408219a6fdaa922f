//! The builder through which a language emits its nodes.
//!
//! Plain instructions come from [`Emitter::ins`]. Control flow, state, calls and I/O go through the methods in this
//! module's files, which keep track of what must happen around them.

mod calls;
mod control;
mod dispatch;
mod io;
mod peephole;
mod region;
mod slots;

pub use calls::Site;
pub use control::SlowPath;
pub use region::emit_region;
pub use slots::{Census, Slot};

use super::{Effort, NodeId, Symbol, Tier, Unit};
use cranelift_codegen::ir::{self, Block, InstBuilder, MemFlagsData, Type, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder};
use std::collections::BTreeMap;
use std::ops::Range;

pub struct Emitter<'a> {
    builder: FunctionBuilder<'a>,
    unit: &'a Unit<'a>,
    tier: Tier,
    isa: &'a dyn TargetIsa,
    /// The region's arguments: the runtime's context, and the memory in which frame slots live.
    context: Value,
    frame: Value,

    /// The region's nodes, and the block at which each starts.
    nodes: Range<usize>,
    node_blocks: Vec<Block>,
    /// Blocks that many places go to, filled in when the region is complete.
    endings: BTreeMap<Ending, Block>,

    slots: slots::Slots,
    imports: BTreeMap<Symbol, ir::FuncRef>,
    constants: Constants,
    /// Constant output that is not yet emitted, in the hope of more to join it.
    pending_output: Vec<u8>,

    effort: Effort,
    /// Whether the code being emitted is on a slow path.
    is_cold: bool,
}

/// A way out of a region.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    /// Go to this node of another region, or of another tier.
    Neighbour(NodeId),
    /// Fault with this message, at the site that is the block's parameter.
    Fault(String),
    OutOfFuel,
    /// Go to the node that is the block's parameter.
    Leave,
    /// A call has stopped the run, at the site that is the block's parameter.
    StoppedAt,
    /// Return to the driver for the last time.
    Finished,
}

#[derive(Default)]
struct Constants {
    bytes: Vec<u8>,
    offsets: BTreeMap<Vec<u8>, usize>,
    symbol: Option<ir::GlobalValue>,
}

impl<'a> Emitter<'a> {
    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }

    pub fn isa(&self) -> &dyn TargetIsa {
        self.isa
    }

    /// A 64-bit constant.
    pub fn word(&mut self, value: i64) -> Value {
        self.ins().iconst(types::I64, value)
    }

    /// A constant of any integer type, from the low bits of `value`.
    pub fn integer(&mut self, ty: Type, value: i64) -> Value {
        self.ins().iconst(ty, value & (u64::MAX >> (64 - ty.bits())) as i64)
    }

    pub fn load(&mut self, ty: Type, address: Value, offset: i32) -> Value {
        self.ins().load(ty, MemFlagsData::new().with_notrap(), address, offset)
    }

    pub fn store(&mut self, value: Value, address: Value, offset: i32) {
        self.ins().store(MemFlagsData::new().with_notrap(), value, address, offset);
    }

    /// The address and length of a read-only copy of `bytes`.
    pub fn constant_bytes(&mut self, bytes: &[u8]) -> [Value; 2] {
        let constants = &mut self.constants;
        let offset = *constants.offsets.entry(bytes.to_vec()).or_insert_with(|| {
            let offset = constants.bytes.len().next_multiple_of(8);
            constants.bytes.resize(offset, 0);
            constants.bytes.extend(bytes);
            offset
        });
        let symbol = *constants.symbol.get_or_insert_with(|| Symbol::Constants.import_data(self.builder.func));
        let start = self.ins().symbol_value(types::I64, symbol);
        [self.ins().iadd_imm_s(start, offset as i64), self.word(bytes.len() as i64)]
    }
}
