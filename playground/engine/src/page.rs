//! What WebAssembly lacks, and the page supplies.

// SAFETY: `src/engine/wasm.ts` gives both functions these types, and neither touches memory.
#[cfg_attr(target_family = "wasm", link(wasm_import_module = "page"))]
unsafe extern "C" {
    /// The time since some fixed moment.
    pub safe fn milliseconds() -> f64;

    /// A number from 0 up to 1.
    pub safe fn random() -> f64;
}
