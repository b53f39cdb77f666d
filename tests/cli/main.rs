//! Tests of the command line, which run the real program. One module a topic.

mod helpers;

mod architecture;
mod bound;
mod calibration;
mod cases;
mod check;
mod clock;
mod commands;
mod demand;
mod dispatch;
mod engine;
mod extends;
mod figures;
mod fleet;
mod identity;
mod limits;
mod manual;
mod map_files;
mod maps;
mod matsim;
mod measures;
mod network_files;
mod output;
mod radio;
mod release;
mod replay;
mod resume;
mod settings;
mod strategy_settings;
mod streets;
mod studies;
mod sweeps;
mod travel_times;
mod trip_files;
mod verdict;
