//! The native module `tauseq._core`. It is private: the Python package owns defaults, docstrings and messages.
//!
//! The module reads and converts, and has no algorithms. Native input is answered in one call, by [`pair`],
//! [`sortedness`], [`rows`] or [`plain_ranks`]. Other input becomes [`labelled`] sequences, whose methods run the rest
//! of the pipeline.
//!
//! Two shortcuts trust the GIL, and the build for free-threaded Python takes neither: [`items`] borrows the items of a
//! list that is not locked, and [`pins`] leaves short arrays unpinned. In that build, "holding the GIL" only means
//! being attached to Python.

mod aliases;
mod alignment;
mod array;
mod callbacks;
mod code_points;
mod codes;
mod consensus;
#[cfg(Py_GIL_DISABLED)]
mod copied_strings;
mod errors;
mod exiting;
mod items;
mod labelled;
mod labelling;
mod masked;
mod moves;
mod native;
mod number_hashes;
mod objects;
mod options;
mod orderings;
mod pair;
mod pins;
mod plain_ranks;
mod range;
mod rank_numbers;
mod rank_options;
mod ranks;
mod reading;
mod rows;
mod sides;
mod sortedness;
mod strings;
mod survey;
mod texts;
mod trace;
mod wanted;
mod watch;
mod words;

use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

#[pymodule(name = "_core", gil_used = false)]
mod core {
    #[pymodule_export]
    use super::errors::{Failure, Fault};
    #[pymodule_export]
    use super::labelling::{label, label_rows};
    #[pymodule_export]
    use super::moves::{Swaps, find_moves};
    #[pymodule_export]
    use super::native::{is_native, is_native_array};
    #[pymodule_export]
    use super::orderings::{positions, top_k_distance};
    #[pymodule_export]
    use super::ranks::{paired_ranks, rank_matrix, rolling_ranks};
    #[pymodule_export]
    use super::texts::{compare_texts, fates};
    use super::*;
    #[pymodule_export]
    use super::{
        consensus::ConsensusDraft, consensus::ConsensusProof, labelled::Labelled, masked::compare_masked,
        number_hashes::with_hash_among, objects::label_objects, pair::compare, rows::paired_rows,
        sortedness::inversions, strings::label_text, survey::Survey, trace::paths_taken, words::split_words,
    };
    #[pymodule_export]
    use super::{plain_ranks::plain_ranks, rank_numbers::as_numbers, rank_options::RankOptions};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MAX_LENGTH: usize = crate::base::error::MAX_LENGTH;

    #[pymodule_export]
    const MOST_ITEMS: usize = crate::questions::consensus::solver::MOST_ITEMS;

    #[pymodule_init]
    fn initialize(module: &Bound<PyModule>) -> PyResult<()> {
        let py = module.py();
        load_numpy_api(py)?;
        array::standard::import_type(py)?;
        native::make_constants(py)?;
        module.add("ALGORITHMS", PyTuple::new(py, options::ALGORITHM_CHOICES.names())?)?;
        module.add("UNMATCHED", PyTuple::new(py, options::UNMATCHED_CHOICES.names())?)?;
        let end_polls = wrap_pyfunction!(exiting::end_polls, module)?;
        py.import("atexit")?.call_method1("register", (end_polls,))?;
        if cfg!(Py_GIL_DISABLED) {
            crate::base::memory::let_the_allocator_keep_some();
        }
        // PyO3 lists every name in `__all__`, but none of them is public.
        module.delattr("__all__")
    }

    /// Returns the name of the kernel that counts inversions on this CPU.
    #[pyfunction]
    fn kernel() -> &'static str {
        crate::kernel()
    }

    /// Returns the number of cores that this process may use.
    #[pyfunction]
    fn all_cores() -> usize {
        crate::base::job::threads(0)
    }
}

/// Makes an array and borrows it, so that the `numpy` crate looks up NumPy's API at import. It would otherwise do so on
/// first use, by running Python code that [`callbacks`] could not guard.
fn load_numpy_api(py: Python) -> PyResult<()> {
    py.import("numpy")?;
    vec![0u8].into_pyarray(py).try_readonly()?;
    Ok(())
}
