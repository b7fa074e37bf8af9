//! The integer type of each width.

use bytemuck::Pod;

pub(super) trait Word: Pod + Into<u64> {
    fn truncate(value: u64) -> Self;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            #[inline(always)]
            fn truncate(value: u64) -> Self {
                value as Self
            }
        }
    )*};
}

words!(u8, u16, u32, u64);
