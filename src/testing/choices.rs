//! The bytes from which a test's case is made: seeded ones, or a fuzzer's.

/// Each choice takes a byte. A lower byte makes an earlier choice, and once they run out every
/// choice is the first. So with the simplest choices first, a case shrinks as its bytes do.
pub struct Choices<'a>(std::slice::Iter<'a, u8>);

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Choices(bytes.iter())
    }

    fn byte(&mut self) -> usize {
        self.0.next().map_or(0, |&byte| byte.into())
    }

    pub fn below(&mut self, bound: usize) -> usize {
        let high = self.byte();
        let low = if bound > 256 { self.byte() } else { 0 };
        ((high << 8 | low) * bound) >> 16
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of the words of `words`.
    pub fn word<'w>(&mut self, words: &'w str) -> &'w str {
        let words: Vec<_> = words.split(' ').collect();
        self.pick(&words)
    }

    /// Up to `most` items.
    pub fn some<T>(&mut self, most: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.below(most + 1)).map(|_| item(self)).collect()
    }

    /// From one to `most` of `items`, perhaps with repeats. A program that keeps to a few features
    /// combines them far more often than one that has all (Groce et al.'s swarm testing).
    pub fn few<T: Clone>(&mut self, most: usize, items: &[T]) -> Vec<T> {
        (0..=self.below(most)).map(|_| self.pick(items)).collect()
    }

    /// A little input: small counts, the ends of a byte's range, and pieces of UTF-8.
    pub fn bytes(&mut self) -> Vec<u8> {
        self.some(16, |choices| choices.pick(b"\x01\x02\x03\0\x05\n\x1f a\x7f\x80\xac\xc3\xe2\xff"))
    }

    /// An integer at or beside a power of two where some representation ends.
    pub fn boundary(&mut self) -> i128 {
        let bits = self.pick(&[8, 16, 31, 31, 32, 50, 51, 52, 53, 53, 60, 61, 61, 62, 63, 63, 64]);
        ((1 << bits) + self.pick(&[0, -1, 1, -2, 2, -3, -7])) * self.pick(&[1, 1, -1])
    }

    /// An integer that is most often small. Some have a square that is just past a boundary.
    pub fn integer(&mut self) -> i128 {
        match self.below(8) {
            0..=3 => self.pick(&[1, 2, 3, 0, 5, 7, 10, -1, -3]),
            4 => self.pick(&[4, 16, 60, 100, 255, 1000, 12_345, 1_000_003, -2, -10, -256]),
            5 => self.pick(&[46_341, 94_906_267, 1_103_515_245, 1_518_500_250, 3_037_000_500]),
            _ => self.boundary(),
        }
    }
}
