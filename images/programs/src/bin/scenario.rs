//! The scenario runner, built for the flight policy.
#![no_std]
#![no_main]

#[path = "../scenario/flight_entry.rs"]
mod entry;
