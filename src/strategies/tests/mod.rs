mod dispatch;
mod examples;
mod interface;
mod properties;
mod protocols;
