//! The ends of the pipeline: each runs the stages for one kind of question.

pub(crate) mod batch;
pub(crate) mod consensus;
pub(crate) mod pair;
pub(crate) mod ranks;
pub(crate) mod sortedness;
pub(crate) mod texts;
