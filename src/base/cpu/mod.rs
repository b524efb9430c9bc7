//! Finds out which instructions this CPU can run.
//!
//! A [`Kernel`] can only be made by probing the CPU, so holding one proves that its instructions are safe to run.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
pub(crate) mod lanes;
#[cfg(target_arch = "aarch64")]
pub(crate) mod neon;

use std::sync::OnceLock;

#[cfg(target_arch = "aarch64")]
use self::neon::Neon;
#[cfg(target_arch = "x86_64")]
use self::{avx2::Avx2, avx512::Avx512};

/// `TAUSEQ_KERNEL` takes one of these names, and rules out the kernels that stand before it.
const NAMES_FASTEST_FIRST: [&str; 4] = ["avx512", "avx2", "neon", "portable"];

/// A set of instructions, for which the counting and the other hot loops are compiled.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernel {
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
    Portable,
}

impl Kernel {
    /// Yields every kernel that this CPU can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kernels = [
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            Neon::detect().map(Self::Neon),
            Some(Self::Portable),
        ];
        kernels.into_iter().flatten()
    }

    /// Returns the fastest kernel that `TAUSEQ_KERNEL` allows. An unknown name there allows every kernel.
    pub fn best() -> Self {
        static BEST: OnceLock<Kernel> = OnceLock::new();
        *BEST.get_or_init(|| {
            let place_of = |name: &str| NAMES_FASTEST_FIRST.iter().position(|known| *known == name);
            let setting = std::env::var("TAUSEQ_KERNEL").unwrap_or_default();
            let first_allowed = place_of(&setting.trim().to_ascii_lowercase()).unwrap_or(0);
            let allowed = &NAMES_FASTEST_FIRST[first_allowed..];
            Self::available().find(|kernel| allowed.contains(&kernel.name())).unwrap_or(Self::Portable)
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Portable => "portable",
        }
    }

    /// Runs a plain loop compiled for this kernel's instructions. The closure must be `#[inline(always)]`, and so must
    /// whatever it calls. Code that is not inlined is compiled for the baseline CPU.
    #[inline(always)]
    pub fn vectorized<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(kernel) => kernel.vectorized(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(kernel) => kernel.vectorized(work),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => work(),
            Self::Portable => work(),
        }
    }
}
