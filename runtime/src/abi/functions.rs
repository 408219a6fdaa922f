//! Every function that compiled code can call, each described once.

use super::convention::{Passed, Returned, Signature, Slice};
use crate::exact::{Int, Operator};
use crate::float::{self, Number, Wide};
use crate::strings::{Variable, VariableId};
use crate::{Context, Limit, Stop};
use alloc::string::String;

type Fallible<T = ()> = Result<T, Stop>;

/// Defines each function with C linkage, and derives its entry in [`Function`] from the same line.
macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident($context:pat_param $(, $argument:ident: $type:ty)*) -> $result:ty = $body:expr;)*) => {
        /// A function that compiled code can call.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Function {
            $($(#[$doc])* $name,)*
        }

        impl Function {
            /// Every function, in the order of their discriminants.
            pub const ALL: &[Function] = &[$(Function::$name),*];

            /// Its name in the static library.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Function::$name => concat!("alphac_", stringify!($name)),)*
                }
            }

            /// How to call it.
            pub fn signature(self) -> Signature {
                match self {
                    $(Function::$name => Signature {
                        arguments: &[$(<$type as Passed>::WORDS),*],
                        result: <$result as Returned>::RESULT,
                        can_stop: <$result as Returned>::CAN_STOP,
                    },)*
                }
            }

            /// Its address in this process.
            pub fn address(self) -> *const u8 {
                match self {
                    $(Function::$name => {
                        // SAFETY: no other crate uses this prefix, and the `links` key allows one copy of this one.
                        #[unsafe(export_name = concat!("alphac_", stringify!($name)))]
                        extern "C" fn entry(context: &mut Context $(, $argument: $type)*) -> bool {
                            let $context = &mut *context;
                            let result: $result = $body;
                            result.deliver(context)
                        }
                        entry as *const u8
                    })*
                }
            }
        }
    };
}

functions! {
    /// Stops with a fault.
    Fault(_, message: Slice<u8>) -> Fallible = Err(Stop::fault(String::from_utf8_lossy(&message).into_owned()));
    /// Stops at the fuel limit.
    OutOfFuel(_) -> Fallible = Err(Limit::Fuel.into());
    /// Stops at the integer size limit.
    TooBig(_) -> Fallible<Int> = Err(Limit::IntegerSize.into());
    /// See [`Context::begin_state`].
    BeginState(c) -> Fallible = c.begin_state();

    /// Reads a byte, or returns `at_end`.
    ReadByte(c, at_end: i64) -> Fallible<i64> = c.read_byte().map(|byte| byte.map_or(at_end, i64::from));
    /// See [`Context::read_character`].
    ReadCharacter(c) -> Fallible<i64> = c.read_character().map(i64::from);
    /// Writes the low byte of `value`.
    WriteByte(c, value: i64) -> Fallible = c.write(&[value as u8]);
    /// See [`Context::write`].
    WriteBytes(c, bytes: Slice<u8>) -> Fallible = c.write(&bytes);
    /// See [`Context::write_character`].
    WriteCharacter(c, code_point: i64) -> Fallible = c.write_character(code_point);
    /// See [`Context::write_decimal`].
    WriteDecimal(c, value: i64) -> Fallible = c.write_decimal(value);

    /// Adds exact integers.
    Add(c, left: Int, right: Int) -> Fallible<Int> = c.calculate(Operator::Add, left, right);
    /// Subtracts exact integers.
    Subtract(c, left: Int, right: Int) -> Fallible<Int> = c.calculate(Operator::Subtract, left, right);
    /// Multiplies exact integers.
    Multiply(c, left: Int, right: Int) -> Fallible<Int> = c.calculate(Operator::Multiply, left, right);
    /// Divides exact integers, rounding down.
    Divide(c, left: Int, right: Int) -> Fallible<Int> = c.calculate(Operator::Divide, left, right);
    /// See [`Context::big_numeral`].
    BigNumeral(c, bytes: Slice<u8>) -> Fallible<Int> = c.big_numeral(&bytes);
    /// See [`Context::saturate`].
    Saturate(c, value: Int) -> i64 = c.saturate(value);
    /// See [`Context::write_exact`].
    WriteExact(c, value: Int) -> Fallible = c.write_exact(value);
    /// See [`Context::write_cells`].
    WriteCells(c) -> Fallible = c.write_cells();

    /// See [`Context::push`].
    Push(c, value: Int) -> Fallible = c.push(value);
    /// See [`Context::pop`].
    Pop(c) -> () = _ = c.pop();
    /// See [`Context::push_input`].
    PushInput(c) -> Fallible = c.push_input();
    /// See [`Context::write_front`].
    WriteFront(c) -> Fallible = c.write_front();
    /// Adds at the front of the queue.
    AddFront(c) -> Fallible = c.combine(Operator::Add);
    /// Subtracts at the front of the queue.
    SubtractFront(c) -> Fallible = c.combine(Operator::Subtract);
    /// Multiplies at the front of the queue.
    MultiplyFront(c) -> Fallible = c.combine(Operator::Multiply);
    /// See [`Context::negate`].
    NegateFront(c) -> Fallible = c.negate();

    /// See [`Context::open_tape`].
    OpenTape(c) -> Fallible = c.open_tape();
    /// See [`Context::print_glyph`].
    PrintGlyph(c, value: Int) -> Fallible = c.print_glyph(value);
    /// See [`Context::print_number`].
    PrintNumber(c, value: Int) -> Fallible = c.print_number(value);
    /// See [`Context::clear_text`].
    ClearText(c) -> () = c.clear_text();
    /// See [`Context::write_text`].
    WriteText(c) -> Fallible = c.write_text();
    /// See [`Context::pause`].
    Pause(c) -> Fallible = c.pause();
    /// See [`Context::ask_integer`].
    AskInteger(c) -> Fallible<Int> = c.ask_integer();
    /// See [`Context::ask_random`].
    AskRandom(c) -> Fallible<Int> = c.ask_random();
    /// See [`Context::ask_function`].
    AskFunction(c, cell: Int, saved: Int) -> Fallible<Int> = c.ask_function(cell, saved);
    /// See [`Context::ask_cell`].
    AskCell(c) -> Fallible = c.ask_cell();
    /// See [`Context::ask_length`].
    AskLength(c) -> Fallible = c.ask_length();
    /// See [`Context::ask_delay`].
    AskDelay(c) -> Fallible = c.ask_delay();

    /// See [`Context::set_string`].
    SetString(c, variable: VariableId, bytes: Slice<u8>) -> Fallible = c.set_string(variable, &bytes);
    /// See [`Context::copy_string`].
    CopyString(c, to: VariableId, from: VariableId) -> Fallible = c.copy_string(to, from);
    /// See [`Context::read_line`].
    ReadLine(c, variable: VariableId) -> Fallible = c.read_line(variable);
    /// See [`Context::read_word`].
    ReadWord(c, variable: VariableId) -> Fallible = c.read_word(variable);
    /// See [`Context::write_string`].
    WriteString(c, variable: VariableId) -> Fallible = c.write_string(variable);
    /// Orders the strings of two variables: -1, 0 or 1.
    OrderStrings(c, left: VariableId, right: VariableId) -> i64 = c.string(left).cmp(c.string(right)) as i64;
    /// Orders the string of a variable and a literal: -1, 0 or 1.
    OrderLiteral(c, left: VariableId, right: Slice<u8>) -> i64 = c.string(left).cmp(&right) as i64;

    /// C's `fmod`.
    Remainder(_, left: f64, right: f64) -> f64 = left.apply(float::Operator::Remainder, right);
    /// C's `pow`.
    Power(_, left: f64, right: f64) -> f64 = left.apply(float::Operator::Power, right);
    /// See [`Context::write_float`].
    WriteFloat(c, value: f64) -> Fallible = c.write_float(value);
    /// See [`Number::exit_status`].
    ExitStatus(_, value: f64) -> Fallible<i64> = value.exit_status().map(i64::from);
    /// Lists the variables that are set.
    ListVariables(c, names: Slice<u8>, variables: Slice<Variable>) -> Fallible =
        c.list_variables(&names, &variables, |c, [bits, _]| c.write_float(f64::from_bits(bits)));

    /// [`Number::apply`] on 80-bit numbers.
    WideApply(_, operator: float::Operator, left: Wide, right: Wide) -> Wide = left.apply(operator, right);
    /// [`Number::comparable`] of an 80-bit number.
    WideComparable(_, value: Wide) -> f64 = value.comparable();
    /// Writes an 80-bit number.
    WideWrite(c, value: Wide) -> Fallible = c.write(value.formatted().as_bytes());
    /// [`Number::exit_status`] of an 80-bit number.
    WideExitStatus(_, value: Wide) -> Fallible<i64> = value.exit_status().map(i64::from);
    /// Lists the variables that are set, whose numbers have 80 bits.
    WideListVariables(c, names: Slice<u8>, variables: Slice<Variable>) -> Fallible =
        c.list_variables(&names, &variables, |c, bits| c.write(Wide(bits).formatted().as_bytes()));
}
