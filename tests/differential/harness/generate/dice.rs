//! Choices drawn from a string of bytes. Zeros, and the end of the bytes, give the simplest choice.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;

pub struct Dice<'bytes>(Unstructured<'bytes>);

impl<'bytes> Dice<'bytes> {
    pub fn new(bytes: &'bytes [u8]) -> Self {
        Self(Unstructured::new(bytes))
    }

    pub fn range(&mut self, range: RangeInclusive<i32>) -> i32 {
        self.0.int_in_range(range).expect("bytes that run out read as zeros")
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.range(0..=count as i32 - 1) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn character(&mut self, choices: &str) -> char {
        self.pick(&choices.chars().collect::<Vec<_>>())
    }

    pub fn sign(&mut self) -> i32 {
        self.pick(&[1, -1])
    }

    pub fn seed(&mut self) -> u64 {
        self.0.arbitrary().expect("bytes that run out read as zeros")
    }

    /// Makes between `count.start()` and `count.end()` things.
    pub fn many<T>(&mut self, count: RangeInclusive<i32>, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.range(count)).map(|_| make(self)).collect()
    }
}
