//! Chooses the instruction set.

use std::sync::LazyLock;

use fearless_simd::Level;

/// The best that the processor has, capped by `FENCEPOST_SIMD`.
pub(super) fn level() -> Level {
    static LEVEL: LazyLock<Level> =
        LazyLock::new(|| capped(&std::env::var("FENCEPOST_SIMD").unwrap_or_default()));
    *LEVEL
}

pub(super) fn capped(cap: &str) -> Level {
    let best = Level::new();
    match cap.to_ascii_lowercase().as_str() {
        "baseline" => Level::baseline(),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "avx2" => best.as_avx2().map_or(best, Level::Avx2),
        _ => best,
    }
}
