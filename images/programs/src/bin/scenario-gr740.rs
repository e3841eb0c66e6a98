//! `scenario`, linked for RAM at address 0.
#![no_std]
#![no_main]

#[path = "../scenario/flight_entry.rs"]
mod entry;
