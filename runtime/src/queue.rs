//! A queue of exact integers that remembers the last values popped and pushed: AlphaLang's machine.

use crate::exact::{Int, Operator};
use crate::{Context, Stop};

impl Context<'_> {
    /// The last value popped.
    pub fn popped(&self) -> Int {
        self.popped
    }

    /// The last value pushed.
    pub fn pushed(&self) -> Int {
        self.pushed
    }

    /// Replaces the last values popped and pushed.
    pub fn set_last(&mut self, values: [Int; 2]) {
        [self.popped, self.pushed] = values;
    }

    /// Adds `value` at the back. This never collects.
    #[inline]
    pub fn push(&mut self, value: Int) -> Result<(), Stop> {
        self.pushed = value;
        Ok(self.cells.push_back(value, &mut self.memory)?)
    }

    /// Takes the front value, if there is one.
    #[inline]
    pub fn pop(&mut self) -> Option<Int> {
        self.popped = self.cells.pop_front()?;
        Some(self.popped)
    }

    /// Empties the queue, or the tape, of values that are kept elsewhere from now on.
    pub fn forget_cells(&mut self) {
        self.cells.tail = self.cells.head;
    }

    /// Reads a character and pushes its code point.
    pub fn push_input(&mut self) -> Result<(), Stop> {
        let code_point = self.read_character()?;
        self.push(code_point.into())
    }

    /// Writes the front value as a character, if there is one.
    pub fn write_front(&mut self) -> Result<(), Stop> {
        let Some(&front) = self.cells().first() else { return Ok(()) };
        self.write_character(front.to_word())
    }

    /// Pops two values and pushes their result. With fewer than two, pops nothing and pushes 0.
    #[inline(always)]
    pub fn combine(&mut self, operator: Operator) -> Result<(), Stop> {
        let &[left, right, ..] = self.cells() else { return self.push(Int::ZERO) };
        self.pop();
        self.pop();
        let result = self.calculate(operator, left, right)?;
        self.push(result)
    }

    /// Pops a value and pushes whether it was 0. An empty queue counts as 0.
    pub fn negate(&mut self) -> Result<(), Stop> {
        let was_zero = self.pop().is_none_or(|front| front == Int::ZERO);
        self.push(was_zero.into())
    }
}

#[cfg(test)]
mod tests {
    use crate::exact::Int;
    use crate::test_host::with_context;

    #[test]
    fn order_survives_sliding_and_growing() {
        with_context(b"", |context| {
            for value in 0..50_000 {
                context.push(Int::from(2 * value)).unwrap();
                context.push(Int::from(2 * value + 1)).unwrap();
                assert_eq!(context.pop(), Some(Int::from(value)));
            }
            assert_eq!(context.cells().len(), 50_000);
        });
    }
}
