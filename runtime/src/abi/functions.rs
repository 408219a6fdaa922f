//! Every function that compiled code can call, each described once.

use super::convention::{Effect, Passed, Returned, Signature, Site, Slice};
#[cfg(target_pointer_width = "64")]
use super::convention::{take, words};
use crate::exact::{Int, Operator};
use crate::float::{self, Number, Unary, Wide};
use crate::platform::called_by_compiled_code;
use crate::strings::{Keep, Tail, Variable, VariableId};
use crate::{Context, Limit, Stop};
use alloc::string::String;

type Fallible<T = ()> = Result<T, Stop>;

/// Defines each function for the linker, and derives its entry in [`Function`] from the same line.
/// The list in brackets is its [`Effect`]s.
macro_rules! functions {
    ($(
        $(#[$doc:meta])*
        $name:ident($context:pat_param $(, $argument:ident: $type:ty)*) -> $result:ty,
        [$($effect:ident),*] = $body:expr;
    )*) => {
        /// A function that compiled code can call.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
                        result: <$result as Returned>::Value::WORDS,
                        can_stop: <$result as Returned>::CAN_STOP,
                        effects: &[$(Effect::$effect),*],
                    },)*
                }
            }

            /// Calls it from code that is not compiled, which has the integers in the list `roots`.
            ///
            /// # Safety
            ///
            /// `arguments` must point to the words that compiled code would pass, and `roots` to a
            /// count and then that many words.
            #[cfg(target_pointer_width = "64")]
            #[inline(never)]
            pub unsafe fn call(
                self,
                context: &mut Context,
                mut arguments: *const i64,
                roots: *const Int,
            ) -> Result<[i64; 2], Stop> {
                context.mailbox.spilled = roots;
                let result = match self {
                    $(Function::$name => {
                        // SAFETY: the caller vouches for them.
                        $(let $argument: $type = unsafe { take(&mut arguments) };)*
                        let $context = &mut *context;
                        let result: $result = $body;
                        result.into_result().map(words)
                    })*
                };
                context.mailbox.spilled = core::ptr::null();
                result
            }

            /// Its address in this process.
            pub fn address(self) -> *const u8 {
                match self {
                    $(Function::$name => {
                        called_by_compiled_code! {
                            // SAFETY: no other crate uses this prefix, and the `links` key allows
                            // one copy of this one.
                            #[unsafe(export_name = concat!("alphac_", stringify!($name)))]
                            fn entry(
                                context: &mut Context $(, $argument: $type)*
                            ) -> <$result as Returned>::Value {
                                let $context = &mut *context;
                                let result: $result = $body;
                                if [$(Effect::$effect),*].contains(&Effect::Collects) {
                                    context.mailbox.spilled = core::ptr::null();
                                }
                                // SAFETY: the arguments are plain words, and the body is over.
                                unsafe { result.deliver(context) }
                            }
                        }
                        entry as *const u8
                    })*
                }
            }
        }
    };
}

impl Function {
    /// Whether it makes one word of two, and the same one each time.
    pub fn is_operator(self) -> bool {
        let Signature { arguments, result, effects, .. } = self.signature();
        let is_functional =
            effects.iter().all(|effect| matches!(effect, Effect::Collects | Effect::Faults));
        let operands =
            &arguments[..arguments.len() - usize::from(effects.contains(&Effect::Faults))];
        is_functional && matches!((operands, result), ([[_], [_]], [_]))
    }

    /// Whether it does nothing but compute its result.
    pub fn is_pure(self) -> bool {
        self.signature().effects.is_empty() && !self.signature().can_stop
    }
}

functions! {
    /// Stops with a fault.
    Fault(_, message: Slice<u8>, site: Site) -> Fallible, [Faults] =
        {
        // SAFETY: alphac wrote it from a string. A check would be a tenth of a small executable.
        let message = unsafe { str::from_utf8_unchecked(&message) };
        site.blame(Err(Stop::fault(String::from(message))))
    };
    /// Stops at the fuel limit.
    OutOfFuel(_) -> Fallible, [] = Err(Limit::Fuel.into());
    /// Stops at the integer size limit.
    TooBig(_) -> Fallible<Int>, [] = Err(Limit::IntegerSize.into());
    /// See [`Context::begin_state`].
    BeginState(c) -> Fallible, [Streams] = c.begin_state();

    /// Reads a byte, or returns `at_end`.
    ReadByte(c, at_end: i64) -> Fallible<i64>, [Streams] =
        c.read_byte().map(|byte| byte.map_or(at_end, i64::from));
    /// See [`Context::read_character`].
    ReadCharacter(c) -> Fallible<i64>, [Streams] = c.read_character().map(i64::from);
    /// Writes the low byte of `value`.
    WriteByte(c, value: i64) -> Fallible, [Streams] = c.write(&[value as u8]);
    /// See [`Context::write`].
    WriteBytes(c, bytes: Slice<u8>) -> Fallible, [Streams] = c.write(&bytes);
    /// See [`Context::write_character`].
    WriteCharacter(c, code_point: i64, site: Site) -> Fallible, [Streams, Faults] =
        site.blame(c.write_character(code_point));
    /// See [`Context::write_decimal`].
    WriteDecimal(c, value: i64) -> Fallible, [Streams] = c.write_decimal(value);
    /// See [`Context::list_nonzero`].
    ListNonzero(c, name: Slice<u8>, cells: Slice<u8>, width: i64) -> Fallible, [Streams, Frame] =
        c.list_nonzero(&name, &cells, width as usize);
    /// Raises to a power that is not negative, modulo 2^64.
    WrappingPower(_, base: i64, exponent: i64) -> i64, [] = base.wrapping_pow(exponent as u32);

    /// The product, or the nearest word to it.
    SaturatingMultiply(_, left: i64, right: i64) -> i64, [] = left.saturating_mul(right);

    /// Adds exact integers.
    Add(c, left: Int, right: Int) -> Fallible<Int>, [Collects] =
        c.calculate_in_place(Operator::Add, left, right);
    /// Subtracts exact integers.
    Subtract(c, left: Int, right: Int) -> Fallible<Int>, [Collects] =
        c.calculate_in_place(Operator::Subtract, left, right);
    /// Multiplies exact integers.
    Multiply(c, left: Int, right: Int) -> Fallible<Int>, [Collects] =
        c.calculate_in_place(Operator::Multiply, left, right);
    /// Divides exact integers, rounding down.
    Divide(c, left: Int, right: Int, site: Site) -> Fallible<Int>, [Collects, Faults] =
        site.blame(c.calculate_in_place(Operator::Divide, left, right));
    /// See [`Context::big_numeral`].
    BigNumeral(c, bytes: Slice<u8>) -> Fallible<Int>, [Collects] = c.big_numeral(&bytes);
    /// See [`Context::saturate`].
    Saturate(c, value: Int) -> i64, [] = c.saturate(value);
    /// See [`Context::write_exact`].
    WriteExact(c, value: Int) -> Fallible, [Streams] = c.write_exact(value);
    /// See [`Context::write_cells`].
    WriteCells(c) -> Fallible, [Streams, Cells] = c.write_cells();

    /// See [`Context::push`].
    Push(c, value: Int) -> Fallible, [Cells] = c.push(value);
    /// See [`Context::pop`].
    Pop(c) -> (), [Cells] = _ = c.pop();
    /// See [`Context::write_front`].
    WriteFront(c, site: Site) -> Fallible, [Streams, Cells, Faults] = site.blame(c.write_front());
    /// Adds at the front of the queue.
    AddFront(c) -> Fallible, [Cells, Collects] = c.combine(Operator::Add);
    /// Subtracts at the front of the queue.
    SubtractFront(c) -> Fallible, [Cells, Collects] = c.combine(Operator::Subtract);
    /// Multiplies at the front of the queue.
    MultiplyFront(c) -> Fallible, [Cells, Collects] = c.combine(Operator::Multiply);
    /// See [`Context::negate`].
    NegateFront(c) -> Fallible, [Cells] = c.negate();

    /// See [`Context::open_tape`].
    OpenTape(c) -> Fallible, [Cells] = c.open_tape();
    /// See [`Context::write_glyph`].
    WriteGlyph(c, value: Int) -> Fallible, [Streams] = c.write_glyph(value);
    /// See [`Context::print_glyph`].
    PrintGlyph(c, value: Int) -> Fallible, [Streams, Hidden] = c.print_glyph(value);
    /// See [`Context::print_number`].
    PrintNumber(c, value: Int) -> Fallible, [Streams, Hidden] = c.print_number(value);
    /// See [`Context::clear_text`].
    ClearText(c) -> (), [Hidden] = c.clear_text();
    /// See [`Context::write_text`].
    WriteText(c) -> Fallible, [Streams, Hidden] = c.write_text();
    /// See [`Context::pause_times`].
    Pause(c, count: i64) -> Fallible, [Streams, Hidden] = c.pause_times(count);
    /// See [`Context::ask_integer`].
    AskInteger(c, site: Site) -> Fallible<Int>, [Streams, Collects, Faults] =
        site.blame(c.ask_integer());
    /// See [`Context::ask_random`].
    AskRandom(c, site: Site) -> Fallible<Int>, [Streams, Hidden, Collects, Faults] =
        site.blame(c.ask_random());
    /// See [`Context::ask_function`].
    AskFunction(c, cell: Int, saved: Int, site: Site) -> Fallible<Int>,
        [Streams, Collects, Faults] = site.blame(c.ask_function(cell, saved));
    /// See [`Context::ask_cell`].
    AskCell(c, length: i64, site: Site) -> Fallible<i64>, [Streams, Faults] =
        site.blame(c.ask_cell(length as usize).map(|index| index as i64));
    /// See [`Context::ask_length`].
    AskLength(c, site: Site) -> Fallible<i64>, [Streams, Cells, Faults] =
        site.blame(c.ask_length().map(|()| c.cells().len() as i64));
    /// [`Context::ask_delay`], and then whether there is one.
    AskDelay(c, site: Site) -> Fallible<i64>, [Streams, Hidden, Faults] =
        site.blame(c.ask_delay().map(|()| i64::from(c.has_delay())));

    /// Makes a string these bytes.
    SetString(c, to: VariableId, bytes: Slice<u8>) -> Fallible, [Hidden] =
        c.put_bytes(to, Keep::Nothing, &bytes);
    /// Makes a string a copy of another.
    CopyString(c, to: VariableId, from: VariableId) -> Fallible, [Hidden] =
        c.put_string(to, Keep::Nothing, from);
    /// Makes a string the text of a float.
    SetFloat(c, to: VariableId, value: f64) -> Fallible, [Hidden] =
        c.put_float(to, Keep::Nothing, value);
    /// Adds bytes to a string.
    AppendBytes(c, to: VariableId, bytes: Slice<u8>) -> Fallible, [Hidden] =
        c.put_bytes(to, Keep::All, &bytes);
    /// Adds a string to another.
    AppendString(c, to: VariableId, from: VariableId) -> Fallible, [Hidden] =
        c.put_string(to, Keep::All, from);
    /// Adds the text of a float to a string.
    AppendFloat(c, to: VariableId, value: f64) -> Fallible, [Hidden] =
        c.put_float(to, Keep::All, value);
    /// See [`Context::leading_number`].
    LeadingNumber(c, variable: VariableId, site: Site) -> Fallible<f64>, [Hidden, Faults] =
        site.blame(c.leading_number(variable));
    /// See [`Context::append_to_file`].
    AppendToFile(c, name: VariableId, text: VariableId, site: Site) -> Fallible, [Hidden, Faults] =
        site.blame(c.append_to_file(name, text));
    /// See [`Context::read_line`].
    ReadLine(c, variable: VariableId) -> Fallible, [Streams, Hidden] = c.read_line(variable);
    /// See [`Context::read_word`].
    ReadWord(c, variable: VariableId) -> Fallible, [Streams, Hidden] = c.read_word(variable);
    /// A float that is a whole number below 10, or else 10.
    Digit(_, value: f64) -> i64, [] =
        float::as_whole(value).filter(|whole| (0..10).contains(whole)).unwrap_or(10);
    /// Adds a [`Tail`] to its string.
    FlushTail(c, variable: VariableId, bytes: i64, size: i64) -> Fallible, [Hidden] =
        c.flush_tail(variable, Tail { bytes, size });
    /// Writes a string that ends in a [`Tail`].
    WriteString(c, variable: VariableId, bytes: i64, size: i64) -> Fallible, [Streams, Hidden] =
        c.write_with_tail(variable, Tail { bytes, size });
    /// Orders the strings of two variables: -1, 0 or 1.
    OrderStrings(c, left: VariableId, right: VariableId) -> i64, [Hidden] =
        c.string(left).cmp(c.string(right)) as i64;
    /// Orders the string of a variable and a literal: -1, 0 or 1.
    OrderLiteral(c, left: VariableId, right: Slice<u8>) -> i64, [Hidden] =
        c.string(left).cmp(&right) as i64;

    /// C's `fmod`.
    Remainder(_, left: f64, right: f64) -> f64, [] = left.apply(float::Operator::Remainder, right);
    /// C's `pow`.
    Power(_, left: f64, right: f64) -> f64, [] = left.apply(float::Operator::Power, right);
    /// C's `sin`.
    Sine(_, value: f64) -> f64, [] = Unary::Sine.apply(value);
    /// C's `cos`.
    Cosine(_, value: f64) -> f64, [] = Unary::Cosine.apply(value);
    /// C's `tan`.
    Tangent(_, value: f64) -> f64, [] = Unary::Tangent.apply(value);
    /// C's `round`.
    Round(_, value: f64) -> f64, [] = Unary::Round.apply(value);
    /// See [`Context::random_fraction`].
    RandomFraction(c) -> f64, [Hidden] = c.random_fraction();
    /// See [`Context::write_float`].
    WriteFloat(c, value: f64) -> Fallible, [Streams] = c.write_float(value);
    /// See [`Number::exit_status`].
    ExitStatus(_, value: f64, site: Site) -> Fallible<i64>, [Faults] =
        site.blame(value.exit_status().map(i64::from));
    /// Lists the variables that are set.
    ListVariables(c, names: Slice<u8>, variables: Slice<Variable>) -> Fallible,
        [Streams, Frame, Hidden] =
        c.list_variables(&names, &variables, |c, [bits, _]| c.write_float(f64::from_bits(bits)));

    /// Adds 80-bit numbers.
    WideAdd(_, left: Wide, right: Wide) -> Wide, [] = left.apply(float::Operator::Add, right);
    /// Subtracts 80-bit numbers.
    WideSubtract(_, left: Wide, right: Wide) -> Wide, [] =
        left.apply(float::Operator::Subtract, right);
    /// Multiplies 80-bit numbers.
    WideMultiply(_, left: Wide, right: Wide) -> Wide, [] =
        left.apply(float::Operator::Multiply, right);
    /// Divides 80-bit numbers.
    WideDivide(_, left: Wide, right: Wide) -> Wide, [] = left.apply(float::Operator::Divide, right);
    /// C's `fmod` of 80-bit numbers.
    WideRemainder(_, left: Wide, right: Wide) -> Wide, [] =
        left.apply(float::Operator::Remainder, right);
    /// C's `pow` of 80-bit numbers.
    WidePower(_, left: Wide, right: Wide) -> Wide, [] = left.apply(float::Operator::Power, right);
    /// [`Number::comparable`] of an 80-bit number.
    WideComparable(_, value: Wide) -> i64, [] = value.comparable() as i64;
    /// An integer below 2^53 in size as an 80-bit number.
    WideFromInteger(_, value: i64) -> Wide, [] = Wide::from_double(value as f64);
    /// Writes an 80-bit number.
    WideWrite(c, value: Wide) -> Fallible, [Streams] = c.write(value.formatted().as_bytes());
    /// [`Number::exit_status`] of an 80-bit number.
    WideExitStatus(_, value: Wide, site: Site) -> Fallible<i64>, [Faults] =
        site.blame(value.exit_status().map(i64::from));
    /// Lists the variables that are set, whose numbers have 80 bits.
    WideListVariables(c, names: Slice<u8>, variables: Slice<Variable>) -> Fallible,
        [Streams, Frame, Hidden] =
        c.list_variables(&names, &variables, |c, bits| c.write(Wide(bits).formatted().as_bytes()));
}
