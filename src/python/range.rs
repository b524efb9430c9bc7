//! Reading a `range`, whose numbers are worked out as they are needed.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyRange;

use crate::base::cpu::Kernel;
use crate::pipeline::label::numbers::keys::{Domain, Keys, Number};

/// A Python `range` whose numbers all fit an `i64`.
#[derive(Clone, Copy)]
pub(super) struct Range {
    start: i64,
    step: i64,
    length: usize,
}

impl Range {
    /// Returns `None` unless `object` is a `range` whose ends and step fit 64 bits. This runs no Python code.
    pub fn new(object: &Bound<PyAny>) -> Option<Self> {
        let range = object.cast_exact::<PyRange>().ok()?;
        let py = object.py();
        let field = |name| range.getattr(name).ok()?.extract::<i64>().ok();
        // Every number lies between the two ends, so it fits if they do. `stop` is read only to check that.
        field(intern!(py, "stop"))?;
        let start = field(intern!(py, "start"))?;
        let step = field(intern!(py, "step"))?;
        let length = range.len().ok()?;
        Some(Self { start, step, length })
    }
}

impl Keys for Range {
    fn len(&self) -> usize {
        self.length
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, _: Kernel) -> bool {
        // A product or a sum on the way may overflow, but the number itself does not.
        let offset = self.step.wrapping_mul(start as i64);
        let mut number = self.start.wrapping_add(offset);
        let mut all_fit = true;
        for slot in keys {
            let (key, fits) = number.key(domain);
            *slot = key;
            all_fit &= fits;
            number = number.wrapping_add(self.step);
        }
        all_fit
    }
}
