//! Insertion for a passenger who may walk, where the two stops are chosen with their places in the schedule.

mod choice;
mod gaps;
mod pruning;
