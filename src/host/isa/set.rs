//! The choice among the instruction sets, at run time.

use std::sync::LazyLock;

#[cfg(avx512)]
use super::avx512;
#[cfg(target_arch = "aarch64")]
use super::neon;
use super::portable::Portable;
#[cfg(target_arch = "x86_64")]
use super::{avx2, gfni};

/// One of the instruction sets that there are kernels for.
#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Gfni(gfni::Gfni),
    #[cfg(avx512)]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::Neon),
}

/// Evaluates `$body` with `$isa` bound to the instruction set, so that it is compiled once for each. GFNI changes
/// only `Isa::apply`, so a kernel is compiled for it only if it says `scaling`; and for AVX-512, whose vectors are
/// longer, only if it says `widest`.
macro_rules! with_isa {
    ($set:expr, $isa:ident => $body:expr) => {
        with_isa!($set, $isa => $body, gfni => gfni.avx2(), avx512 => avx512.gfni().avx2())
    };
    ($set:expr, scaling $isa:ident => $body:expr) => {
        with_isa!($set, $isa => $body, gfni => gfni, avx512 => avx512.gfni())
    };
    ($set:expr, widest $isa:ident => $body:expr) => {
        with_isa!($set, $isa => $body, gfni => gfni, avx512 => avx512)
    };
    ($set:expr, $isa:ident => $body:expr, $gfni:ident => $for_gfni:expr, $avx512:ident => $for_avx512:expr) => {
        match $set {
            $crate::host::InstructionSet::Portable($isa) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::host::InstructionSet::Avx2($isa) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::host::InstructionSet::Gfni($gfni) => {
                let $isa = $for_gfni;
                $body
            }
            #[cfg(avx512)]
            $crate::host::InstructionSet::Avx512($avx512) => {
                let $isa = $for_avx512;
                $body
            }
            #[cfg(target_arch = "aarch64")]
            $crate::host::InstructionSet::Neon($isa) => $body,
        }
    };
}
pub(crate) use with_isa;

/// The same with the widest [`Tiles`](super::Tiles), for a `$body` that gives an option. Plain Rust gives none.
macro_rules! with_tiles {
    ($set:expr, $isa:ident => $body:expr) => {
        match $set {
            $crate::host::InstructionSet::Portable(_) => None,
            #[cfg(target_arch = "x86_64")]
            $crate::host::InstructionSet::Avx2($isa) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::host::InstructionSet::Gfni($isa) => $body,
            #[cfg(avx512)]
            $crate::host::InstructionSet::Avx512($isa) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::host::InstructionSet::Neon($isa) => $body,
        }
    };
}
pub(crate) use with_tiles;

impl InstructionSet {
    /// All that this processor has, the fastest last.
    pub fn available() -> Vec<Self> {
        let sets = [
            Some(Self::Portable(Portable)),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            gfni::Gfni::detect().map(Self::Gfni),
            #[cfg(avx512)]
            avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            Some(Self::Neon(neon::Neon)),
        ];
        sets.into_iter().flatten().collect()
    }

    /// The fastest, unless `FECCTL_SIMD` names another that this processor has; `off` is the portable one.
    pub fn chosen() -> Self {
        static CHOSEN: LazyLock<InstructionSet> = LazyLock::new(|| {
            let asked = std::env::var("FECCTL_SIMD").unwrap_or_default().to_lowercase();
            let asked = if matches!(&*asked, "off" | "0") { "portable" } else { &asked };
            let sets = InstructionSet::available();
            *sets.iter().find(|set| set.name() == asked).unwrap_or(&sets[sets.len() - 1])
        });
        *CHOSEN
    }

    /// For the kernels that only AVX2 has.
    #[cfg(target_arch = "x86_64")]
    pub fn avx2(self) -> Option<avx2::Avx2> {
        match self {
            Self::Portable(_) => None,
            Self::Avx2(avx2) => Some(avx2),
            Self::Gfni(gfni) => Some(gfni.avx2()),
            #[cfg(avx512)]
            Self::Avx512(avx512) => Some(avx512.gfni().avx2()),
        }
    }

    /// For the kernels that only AVX-512 has.
    #[cfg(avx512)]
    pub fn avx512(self) -> Option<avx512::Avx512> {
        if let Self::Avx512(avx512) = self { Some(avx512) } else { None }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Gfni(_) => "gfni",
            #[cfg(avx512)]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
        }
    }
}
