mod dispatch;
mod examples;
mod fast_paths;
mod interface;
mod properties;
mod protocols;
