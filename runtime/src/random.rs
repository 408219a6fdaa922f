//! Random numbers that depend on the seed alone, not on the engine or the machine.

use crate::Context;
use alloc::vec::Vec;
use core::iter::repeat_with;
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

impl Context<'_> {
    fn generator(&mut self) -> &mut Xoshiro256PlusPlus {
        self.generator.get_or_insert_with(|| {
            let seed = self.settings.seed.unwrap_or_else(|| self.streams.host.entropy());
            Xoshiro256PlusPlus::seed_from_u64(seed)
        })
    }

    /// A uniform number from 0 up to, but not including, 1: the top 53 bits of the next word.
    #[inline]
    pub fn random_fraction(&mut self) -> f64 {
        (self.generator().next_u64() >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64
            / (1u64 << f64::MANTISSA_DIGITS) as f64
    }

    /// [`Context::random_up_to`], for a `most` that is not 0.
    #[inline]
    pub(crate) fn random_word_up_to(&mut self, most: u64) -> u64 {
        let generator = self.generator();
        let mut draws = repeat_with(|| generator.next_u64() & u64::MAX >> most.leading_zeros());
        draws.find(|&drawn| drawn <= most).unwrap_or(0)
    }

    /// A uniform integer in `0..=most`: draws as many bits as `most` has until they are not above
    /// it.
    pub(crate) fn random_up_to(&mut self, most: &UBig) -> UBig {
        if let Ok(most @ 1..) = u64::try_from(most) {
            return self.random_word_up_to(most).into();
        }
        let generator = self.generator();
        let bits = most.bit_len();
        loop {
            let mut bytes = Vec::new();
            for _ in 0..bits.div_ceil(64) {
                bytes.extend(generator.next_u64().to_le_bytes());
            }
            let mut drawn = UBig::from_le_bytes(&bytes);
            drawn.clear_high_bits(bits);
            if drawn <= *most {
                return drawn;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::test_host::with_context;

    #[test]
    fn every_value_is_about_equally_likely() {
        with_context(b"", |context| {
            let mut counts = [0; 6];
            for _ in 0..6000 {
                counts[usize::try_from(context.random_up_to(&5u8.into())).unwrap()] += 1;
            }
            assert!(counts.iter().all(|count| (900..1100).contains(count)), "{counts:?}");
        });
    }
}
