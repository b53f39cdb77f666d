//! Tests of the command line, which run the real program. One module a topic.

mod helpers;

mod bound;
mod check;
mod commands;
mod demand;
mod engine;
mod figures;
mod maps;
mod replay;
mod resume;
mod settings;
mod sweeps;
