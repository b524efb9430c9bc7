//! The kinds of question that can be asked. Each runs the stages of the pipeline in its own way.

pub(crate) mod batch;
pub(crate) mod consensus;
pub(crate) mod pair;
pub(crate) mod ranks;
pub(crate) mod rows;
mod runs;
pub(crate) mod sortedness;
pub(crate) mod texts;
