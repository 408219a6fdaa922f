//! The tape commands that ask for their arguments: `I i r m c d`.

use crate::exact::{Int, MAX_BITS, parse_digits, significant_digits};
use crate::stop::quoted;
use crate::{Context, Stop, float};
use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;
use dashu_int::{IBig, UBig};

/// The sign and digits of `word`, if it is an integer.
fn split_integer(word: &[u8]) -> Option<(bool, &[u8])> {
    let digits = word.strip_prefix(b"-").or(word.strip_prefix(b"+")).unwrap_or(word);
    (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then(|| (word[0] == b'-', digits))
}

fn unexpected(word: &[u8], wanted: &str) -> Stop {
    Stop::fault(format!("expected {wanted} in the input, found {}", quoted(word)))
}

impl Context<'_> {
    /// Reads a word and gives it to `understand`. `watch` may give up on a word that goes on and
    /// on.
    fn ask<T>(
        &mut self,
        question: &str,
        watch: impl FnMut(&[u8]) -> Result<(), Stop>,
        understand: impl FnOnce(&[u8]) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if self.streams.host.wants_prompts() {
            self.flush()?;
            self.streams.host.prompt(question);
        }
        if let Some(word) = self.streams.take_buffered_word() {
            return understand(word);
        }
        let mut word = Vec::new();
        let answer =
            self.streams.read_unmarked_word(&mut word, &mut self.memory, watch).and_then(|()| {
                match word.as_slice() {
                    [] => Err(Stop::fault("the input ended where a word was expected")),
                    word => understand(word),
                }
            });
        self.memory.release(word.capacity());
        answer
    }

    fn ask_big(&mut self, question: &str) -> Result<IBig, Stop> {
        let mut next_look = MAX_BITS / 3;
        let stop_endless_digits = |start: &[u8]| {
            if start.len() >= next_look {
                next_look *= 2;
                split_integer(start)
                    .map(|(_, digits)| significant_digits(digits, 10))
                    .transpose()?;
            }
            Ok(())
        };
        self.ask(question, stop_endless_digits, |word| {
            let (negative, digits) =
                split_integer(word).ok_or_else(|| unexpected(word, "an integer"))?;
            Ok(parse_digits(negative, digits, 10)?)
        })
    }

    /// The usual answer, if it is waiting and needs no prompt: a small integer without a sign.
    #[inline]
    fn take_small(&mut self) -> Option<i64> {
        if self.streams.host.wants_prompts() { None } else { self.streams.take_buffered_digits() }
    }

    /// Reads an integer.
    pub fn ask_integer(&mut self) -> Result<Int, Stop> {
        if let Some(small) = self.take_small().and_then(Int::small) {
            return Ok(small);
        }
        let value = self.ask_big("Integer: ")?;
        self.intern(value)
    }

    /// Reads a range and draws a number from it.
    pub fn ask_random(&mut self) -> Result<Int, Stop> {
        let least = self.take_small();
        let most = least.and_then(|_| self.take_small());
        if let (Some(least), Some(most)) = (least, most)
            && least < most
        {
            let drawn = least + self.random_word_up_to(most.abs_diff(least)) as i64;
            return Ok(Int::small(drawn).expect("it has at most 18 digits"));
        }
        let least = least.map_or_else(|| self.ask_big("Min: "), |small| Ok(small.into()))?;
        let most = most.map_or_else(|| self.ask_big("Max: "), |small| Ok(small.into()))?;
        let width = UBig::try_from(most - &least)
            .map_err(|_| Stop::fault("the minimum is above the maximum"))?;
        let drawn = self.random_up_to(&width);
        self.intern(least + drawn)
    }

    /// Reads a choice of function, and returns what it makes of `cell`.
    pub fn ask_function(&mut self, cell: Int, saved: Int) -> Result<Int, Stop> {
        let one_byte = |word: &[u8]| Ok(<[u8; 1]>::try_from(word).ok());
        match self.ask("1 for power, 2 for square root: ", |_| Ok(()), one_byte)? {
            Some([b'1']) => self.power(cell, saved),
            Some([b'2']) => self.square_root(cell),
            _ => Ok(cell),
        }
    }

    /// Reads a cell number on a tape of `length` cells, and returns the cell's index.
    pub fn ask_cell(&mut self, length: usize) -> Result<usize, Stop> {
        let number = self.ask_big("Cell number: ")?;
        let number = usize::try_from(number).ok().filter(|number| (1..=length).contains(number));
        let number =
            number.ok_or_else(|| Stop::fault(format!("the cell number is outside 1..{length}")))?;
        Ok(number - 1)
    }

    /// Reads a count and makes the tape that many zeros.
    pub fn ask_length(&mut self) -> Result<(), Stop> {
        let count = self.ask_big("Number of cells: ")?;
        if count < IBig::ONE {
            return Err(Stop::fault("the tape needs at least one cell"));
        }
        Ok(self.cells.reset(usize::try_from(count).unwrap_or(usize::MAX), &mut self.memory)?)
    }

    /// Reads the seconds that [`Context::pause`] waits from now on.
    pub fn ask_delay(&mut self) -> Result<(), Stop> {
        let decimal =
            |word: &[u8]| float::parse(word).ok_or_else(|| unexpected(word, "a number of seconds"));
        let seconds = self.ask("Delay in seconds: ", |_| Ok(()), decimal)?;
        if seconds < 0.0 || !seconds.is_finite() {
            return Err(Stop::fault("the delay is negative or not finite"));
        }
        self.delay = Duration::try_from_secs_f64(seconds.abs()).unwrap_or(Duration::MAX);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::test_host::with_context;
    use alloc::format;

    #[test]
    fn an_answer_in_the_buffer_is_read_like_any_other() {
        let input = b"0 007\t999999999999999999\n1000000000000000000 +5 -5 12x 3";
        with_context(input, |context| {
            for expected in [0, 7, 999_999_999_999_999_999, 1_000_000_000_000_000_000, 5, -5] {
                assert_eq!(context.ask_integer().unwrap().to_word(), expected);
            }
            assert!(context.ask_integer().is_err());
        });
    }

    #[test]
    fn a_range_gives_the_same_draws_with_signs_and_without() {
        let draws = |sign: &str| {
            let ranges = format!("{sign}1 {sign}1000 {sign}7 7 3 {sign}4 ").repeat(20);
            let mut drawn = [0; 60];
            with_context(ranges.as_bytes(), |context| {
                drawn.fill_with(|| context.ask_random().unwrap().to_word());
            });
            drawn
        };
        assert_eq!(draws(""), draws("+"));
        assert!(draws("").chunks(3).all(|three| matches!(three, [1..=1000, 7, 3 | 4])));
    }
}
