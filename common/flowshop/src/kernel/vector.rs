//! The vectors that kernels are written over, and the choice among them at run time.

use std::fmt;

use fearless_simd::{Level, Simd, SimdBase, SimdIntElement};

/// The most lanes of any vector: 512 bits of 16.
pub(crate) const MAX_LANES: usize = 32;

/// Machines are transposed this many at a time.
pub(super) const BAND: usize = 8;

/// The integer in a lane.
pub(crate) trait Lane: SimdIntElement + Into<u64> + Send + Sync + 'static {
    const MAX: u64;

    /// Twice as wide, up to 64 bits.
    type Sum: Copy + Default + Into<u64>;

    /// The low bits of a value.
    fn truncate(value: u64) -> Self;

    /// It wraps, since lanes that are not in use hold anything.
    fn add_product(sum: Self::Sum, a: Self, b: Self) -> Self::Sum;
}

macro_rules! impl_lane {
    ($($lane:ty: $sum:ty),*) => {$(
        impl Lane for $lane {
            const MAX: u64 = <$lane>::MAX as u64;

            type Sum = $sum;

            #[inline(always)]
            fn truncate(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn add_product(sum: $sum, a: Self, b: Self) -> $sum {
                sum.wrapping_add(<$sum>::from(a).wrapping_mul(b.into()))
            }
        }
    )*};
}
impl_lane!(u16: u32, u32: u64, u64: u64);

/// Runs a block with the instruction set enabled. Only code that is inlined into it is compiled for
/// that set, which is why everything on the way is `inline(always)`.
macro_rules! vectorized {
    ($simd:expr, $block:block) => {
        $simd.vectorize(
            #[inline(always)]
            || $block,
        )
    };
}
pub(super) use vectorized;

/// The native vector of lanes `L` on instruction set `S`.
pub(crate) type Vector<S, L> = <L as SimdIntElement>::Native<S>;

#[inline(always)]
pub(super) fn splat<S: Simd, L: Lane>(simd: S, value: usize) -> Vector<S, L> {
    Vector::<S, L>::splat(simd, L::truncate(value as u64))
}

#[inline(always)]
pub(super) fn by_lane<S: Simd, L: Lane>(simd: S, value: impl Fn(usize) -> u64) -> Vector<S, L> {
    let mut vector = splat::<S, L>(simd, 0);
    for lane in 0..Vector::<S, L>::LEN {
        vector[lane] = L::truncate(value(lane));
    }
    vector
}

/// Turns a band of machines for each lane into a vector for each machine.
#[inline(always)]
pub(super) fn transpose<S: Simd, L: Lane>(simd: S, bands: &[[L; BAND]]) -> [Vector<S, L>; BAND] {
    let (lanes, mut vectors) = (Vector::<S, L>::LEN, [splat::<S, L>(simd, 0); BAND]);
    for (vector, times) in vectors.iter_mut().zip(bands[..lanes].as_flattened().chunks_exact(lanes))
    {
        *vector = Vector::<S, L>::from_slice(simd, times);
    }
    // Parting even from odd elements moves one bit of the machine number from the bottom of an
    // element's place to the top. Three times turn (lane, machine) into (machine, lane).
    for _ in 0..BAND.ilog2() {
        let before = vectors;
        for pair in 0..BAND / 2 {
            (vectors[pair], vectors[BAND / 2 + pair]) =
                before[2 * pair].deinterleave(before[2 * pair + 1]);
        }
    }
    vectors
}

/// Something that is built once per instruction set and lane type.
pub(crate) trait Vectorised {
    type Output;

    fn build<S: Simd, L: Lane>(self, simd: S) -> Self::Output;
}

/// Vector instructions that this CPU has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    level: Level,
    name: &'static str,
    bits: u32,
}

impl InstructionSet {
    /// The fastest one.
    pub fn best() -> Self {
        Self::available()[0]
    }

    /// All of them, fastest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let levels = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            (best.as_avx512().map(Level::Avx512), "avx512", 512),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            (best.as_avx2().map(Level::Avx2), "avx2", 256),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            (best.as_sse4_2().map(Level::Sse4_2), "sse4.2", 128),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            (best.as_sse2().map(Level::Sse2), "sse2", 128),
            #[cfg(target_arch = "aarch64")]
            (best.as_neon().map(Level::Neon), "neon", 128),
            (best.is_fallback().then_some(best), "scalar", 128),
        ];
        let found =
            |(level, name, bits): (Option<Level>, _, _)| Some(Self { level: level?, name, bits });
        levels.into_iter().filter_map(found).collect()
    }

    /// How many lanes of this many bits a vector has.
    pub fn lanes(self, lane_bits: u32) -> u32 {
        self.bits / lane_bits
    }

    pub(crate) fn level(self) -> Level {
        self.level
    }

    pub(crate) fn build<V: Vectorised>(self, lane_bits: u32, vectorised: V) -> V::Output {
        fearless_simd::dispatch!(self.level, simd => match lane_bits {
            16 => vectorised.build::<_, u16>(simd),
            32 => vectorised.build::<_, u32>(simd),
            _ => vectorised.build::<_, u64>(simd),
        })
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

#[cfg(all(test, target_arch = "aarch64"))]
mod tests {
    #[test]
    fn neon_is_among_the_paths_that_are_tested() {
        assert_eq!(super::InstructionSet::best().to_string(), "neon");
    }
}
