//! `scenario-policies`, linked for RAM at address 0.
#![no_std]
#![no_main]

#[path = "../scenario/policies_entry.rs"]
mod entry;
