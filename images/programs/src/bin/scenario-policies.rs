//! The scenario runner with the policy that the table asks for. It is the same kernel, but its
//! choices are made at run time, which costs a few cycles in each call.
#![no_std]
#![no_main]

#[path = "../scenario/policies_entry.rs"]
mod entry;
