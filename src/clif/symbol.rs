//! The things outside a function that its IR can name.

use super::WIDE;
use alphac_runtime::abi::{Function, Word};
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{
    self, AbiParam, FuncRef, Inst, InstBuilder, Type, UserExternalName, Value,
};
use cranelift_codegen::isa::CallConv;
use std::fmt;

/// An operation that stays one call until the optimiser's last step expands it.
///
/// One that stops the run does not return. A *site* is the word for a source position, and *bytes*
/// are the number of an entry in the function's constant pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Intrinsic {
    /// `(condition, site, bytes)`: faults with that message if the condition is 1. It is a truth
    /// value, and so are its operands if it is a `band`.
    FaultIf,
    /// `(count)`: pays for that many jumps.
    SpendFuel,
    /// `(bytes)`: writes them.
    WriteConstant,
    /// `(bytes) -> address`
    AddressOf,
    /// `(bytes)`: does nothing, but promises that the frame holds them here, and zeros after them.
    Snapshot,
    /// A runtime function without the context.
    Runtime(Function),
}

/// A name in a function. The back end binds all but intrinsics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Intrinsic(Intrinsic),
    /// This entry of the constant pool, as read-only bytes.
    Constants(u32),
    /// This one of the function's tables: read-only bytes that are too many to copy about.
    Table(u32),
    /// This entry of the constant pool, as machine code that takes an address and preserves every
    /// register.
    Kernel(u32),
    Runtime(Function),
    /// The [`trampoline`](super::trampoline), on its way to this function.
    Trampoline(Function),
}

pub fn word_type(word: Word) -> Type {
    match word {
        Word::Integer => I64,
        Word::Float => F64,
        Word::Wide => WIDE,
    }
}

pub(super) fn argument_words(function: Function) -> impl Iterator<Item = Word> {
    function.signature().arguments.iter().copied().flatten().copied()
}

/// What each register holds in which `words` are passed.
pub(super) fn register_types(words: impl Iterator<Item = Word>) -> Vec<Type> {
    let mut types = Vec::new();
    for word in words {
        match word {
            Word::Wide => types.extend([I64; 2]),
            _ => types.push(word_type(word)),
        }
    }
    types
}

/// The signature of a runtime function that takes `arguments` after the context.
pub(super) fn runtime_signature(
    arguments: &[Type],
    results: &[Type],
    call_conv: CallConv,
) -> ir::Signature {
    let params = [I64].iter().chain(arguments).map(|&ty| AbiParam::new(ty)).collect();
    let returns = results.iter().map(|&ty| AbiParam::new(ty)).collect();
    ir::Signature { params, returns, call_conv }
}

pub(super) fn trampoline_signature() -> ir::Signature {
    ir::Signature { params: vec![AbiParam::new(I64)], ..ir::Signature::new(CallConv::PreserveAll) }
}

impl Intrinsic {
    /// Those that are no runtime function.
    pub const OWN: [Intrinsic; 5] = [
        Intrinsic::FaultIf,
        Intrinsic::SpendFuel,
        Intrinsic::WriteConstant,
        Intrinsic::AddressOf,
        Intrinsic::Snapshot,
    ];

    /// Whether it does nothing but compute its results.
    pub fn is_pure(self) -> bool {
        match self {
            Intrinsic::Runtime(function) => function.is_pure(),
            own => own == Intrinsic::AddressOf,
        }
    }

    /// Whether it is pure, and always expands to a few instructions with no call.
    pub fn is_inline(self) -> bool {
        matches!(self, Intrinsic::Runtime(Function::WideComparable | Function::WideFromInteger))
    }

    pub fn insert(self, arguments: &[Value], at: &mut FuncCursor) -> Inst {
        let callee = Symbol::Intrinsic(self).import(at.func, true);
        at.ins().call(callee, arguments)
    }

    fn types(self) -> (Vec<Type>, Vec<Type>) {
        match self {
            Intrinsic::FaultIf => (vec![I8, I64, I64], vec![]),
            Intrinsic::SpendFuel | Intrinsic::WriteConstant | Intrinsic::Snapshot => {
                (vec![I64], vec![])
            }
            Intrinsic::AddressOf => (vec![I64], vec![I64]),
            Intrinsic::Runtime(function) => {
                let results = function.signature().result.iter().copied().map(word_type);
                (argument_words(function).map(word_type).collect(), results.collect())
            }
        }
    }
}

impl Symbol {
    pub fn name(self) -> UserExternalName {
        let (namespace, index) = match self {
            Symbol::Constants(entry) => (1, entry as usize),
            Symbol::Kernel(entry) => (6, entry as usize),
            Symbol::Table(index) => (7, index as usize),
            Symbol::Runtime(function) => (2, function as usize),
            Symbol::Trampoline(function) => (3, function as usize),
            Symbol::Intrinsic(Intrinsic::Runtime(function)) => (4, function as usize),
            Symbol::Intrinsic(own) => {
                (5, Intrinsic::OWN.iter().position(|&other| other == own).expect("it is listed"))
            }
        };
        UserExternalName::new(namespace, index as u32)
    }

    pub fn from_name(namespace: u32, index: u32) -> Symbol {
        let function = || Function::ALL[index as usize];
        match namespace {
            1 => Symbol::Constants(index),
            6 => Symbol::Kernel(index),
            7 => Symbol::Table(index),
            2 => Symbol::Runtime(function()),
            3 => Symbol::Trampoline(function()),
            4 => Symbol::Intrinsic(Intrinsic::Runtime(function())),
            _ => Symbol::Intrinsic(Intrinsic::OWN[index as usize]),
        }
    }

    pub fn of(function: &ir::Function, callee: FuncRef) -> Option<Symbol> {
        let ir::ExternalName::User(name) = function.dfg.ext_funcs[callee].name else { return None };
        let name = &function.params.user_named_funcs()[name];
        Some(Symbol::from_name(name.namespace, name.index))
    }

    pub fn of_data(function: &ir::Function, data: ir::GlobalValue) -> Option<Symbol> {
        let ir::ExternalName::User(name) = *function.global_values[data].symbol_name() else {
            return None;
        };
        let name = &function.params.user_named_funcs()[name];
        Some(Symbol::from_name(name.namespace, name.index))
    }

    /// The signature of anything but the constants.
    pub fn signature(self, call_conv: CallConv) -> ir::Signature {
        match self {
            Symbol::Runtime(function) => {
                let arguments = register_types(argument_words(function));
                let results = register_types(function.signature().result.iter().copied());
                runtime_signature(&arguments, &results, call_conv)
            }
            Symbol::Intrinsic(intrinsic) => {
                let [params, returns] = <[_; 2]>::from(intrinsic.types())
                    .map(|types| types.into_iter().map(AbiParam::new).collect());
                ir::Signature { params, returns, call_conv }
            }
            _ => trampoline_signature(),
        }
    }

    /// The reference by which `into` calls this. It `is_near` if a relative call is sure to reach
    /// it.
    pub fn import(self, into: &mut ir::Function, is_near: bool) -> FuncRef {
        if let Some(known) =
            into.dfg.ext_funcs.keys().find(|&callee| Symbol::of(into, callee) == Some(self))
        {
            return known;
        }
        let name = ir::ExternalName::user(into.declare_imported_user_function(self.name()));
        let signature = self.signature(into.signature.call_conv);
        let signature = into.import_signature(signature);
        into.import_function(ir::ExtFuncData {
            name,
            signature,
            colocated: is_near,
            patchable: false,
        })
    }

    pub fn import_data(self, into: &mut ir::Function) -> ir::GlobalValue {
        let name = ir::ExternalName::user(into.declare_imported_user_function(self.name()));
        into.create_global_value(ir::GlobalValueData::Symbol {
            name,
            offset: 0.into(),
            colocated: true,
            tls: false,
        })
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Symbol::Intrinsic(Intrinsic::Runtime(function)) => write!(f, "{function:?}"),
            Symbol::Intrinsic(own) => write!(f, "{own:?}"),
            Symbol::Constants(entry) => write!(f, "const{entry}"),
            Symbol::Table(index) => write!(f, "table{index}"),
            Symbol::Kernel(entry) => write!(f, "kernel_in_const{entry}"),
            Symbol::Runtime(function) => f.write_str(function.symbol()),
            Symbol::Trampoline(function) => write!(f, "trampoline_to_{function:?}"),
        }
    }
}
