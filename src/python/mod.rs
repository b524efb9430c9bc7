//! The native module `tauseq._core`. It is private: the Python package owns defaults, docstrings and messages.
//!
//! Four functions turn input into [`Labelled`] sequences, whose methods run the rest of the pipeline.

mod alignment;
mod array;
mod bitset_input;
mod callbacks;
mod codes;
mod consensus;
mod errors;
mod items;
mod labelled;
mod masked;
mod native;
mod number_hashes;
mod objects;
mod one_call;
mod pair;
mod ranks;
mod survey;
mod text;
mod watch;

use pyo3::prelude::*;

// Lists are read through borrowed references, which only the GIL keeps alive.
#[pymodule(name = "_core", gil_used = true)]
mod core {
    #[pymodule_export]
    use super::alignment::{Swaps, find_moves};
    #[pymodule_export]
    use super::errors::{Failure, Fault};
    #[pymodule_export]
    use super::one_call::{compare, few_inversions, label_numbers, native_rank_counts, paired_rows};
    #[pymodule_export]
    use super::ranks::{
        RankCounts, paired_ranks, positions, rank_correlations, rank_distances, rank_significances, top_k_distance,
    };
    use super::*;
    #[pymodule_export]
    use super::{
        consensus::ConsensusDraft, consensus::ConsensusProof, labelled::Labelled, masked::compare_masked,
        native::label, native::label_rows, number_hashes::with_hash_among, objects::label_objects, survey::Survey,
        text::label_text,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MAX_LENGTH: usize = crate::base::error::MAX_LENGTH;

    #[pymodule_export]
    const MOST_ITEMS: usize = crate::questions::consensus::solver::MOST_ITEMS;

    #[pymodule_init]
    fn initialize(module: &Bound<PyModule>) -> PyResult<()> {
        use numpy::{IntoPyArray, PyArrayMethods};
        // NumPy's API is looked up on first use, by Python code that `callbacks` could not guard.
        module.py().import("numpy")?;
        vec![0u8].into_pyarray(module.py()).try_readonly()?;
        module.py().import("atexit")?.call_method1("register", (wrap_pyfunction!(watch::end_polls, module)?,))?;
        module.delattr("__all__") // Nothing here is for export.
    }

    #[pyfunction]
    fn kernel() -> &'static str {
        crate::kernel()
    }

    #[pyfunction]
    fn all_cores() -> usize {
        crate::base::job::threads(0)
    }
}
