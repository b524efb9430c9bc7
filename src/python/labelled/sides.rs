//! Two sequences that are labelled already, as the dispatcher reads them.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::pair::sides::{NoNumbers, Sides};

pub(super) struct LabelledSides {
    pub lengths: [usize; 2],
    /// The labels of both sequences, end to end.
    pub labels: Labels,
}

impl Sides for LabelledSides {
    type Numbers = NoNumbers;

    fn lengths(&self) -> [usize; 2] {
        self.lengths
    }

    fn label(self, _: Algorithm, _: Job) -> Result<Option<Labels>> {
        Ok(Some(self.labels))
    }
}
