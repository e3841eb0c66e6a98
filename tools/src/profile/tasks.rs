//! Finding task switches without knowing the kernel.
//!
//! A return that does not end the running call goes on in some older frame. If that is on the
//! running stack, it was a `longjmp`. If it is on a stack that was set aside, it was a switch. If
//! it is nowhere, a new task has begun.

use std::collections::VecDeque;

use super::stack::{Place, Stack};
use super::tree::CallTree;

/// Beyond this many, the task that has waited longest is forgotten.
const MOST_WAITING: usize = 4096;
/// How many frames below its top a waiting task may go on.
const REACH: usize = 64;

/// How control came to a place that no plain return explains.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Return,
    Rett,
    /// A jump to the start of a function, on another stack.
    Start,
    /// Any other indirect jump, which may mean nothing.
    Jump,
}

/// The stacks that no processor runs on, oldest first, each with the `%sp` that it likely resumes at.
#[derive(Default)]
pub struct Waiting(VecDeque<(u32, Stack)>);

impl Waiting {
    /// Makes `running` the stack that `place` is on, at the right depth.
    pub fn follow(
        &mut self,
        running: &mut Stack,
        place: Place,
        arrival: Arrival,
        tree: &mut CallTree,
    ) {
        let is_rett = arrival == Arrival::Rett;
        if let Some(depth) = running.depth_at(place, is_rett, usize::MAX, tree) {
            return running.unwind(depth, place, tree);
        }
        let newest_first = || self.0.iter().enumerate().rev();
        let exact = |(index, (_, stack)): (usize, &(u32, Stack))| {
            Some((Some(index), stack.depth_at(place, is_rett, REACH, tree)?))
        };
        let near = || {
            let waiting = newest_first().map(|(index, (_, stack))| (Some(index), stack, REACH));
            let found = std::iter::once((None, &*running, usize::MAX)).chain(waiting).filter_map(
                |(index, stack, reach)| Some((index, stack.depth_near(place, reach, tree)?)),
            );
            found
                .min_by_key(|(_, (distance, _))| *distance)
                .map(|(index, (_, depth))| (index, depth))
        };
        let found = newest_first()
            .filter(|(_, (likely, _))| *likely == place.stack_pointer)
            .find_map(exact)
            .or_else(|| newest_first().find_map(exact))
            .or_else(|| Some((None, running.depth_after_return_to(place.pc)?)))
            .or_else(near);
        match found {
            Some((index, depth)) => {
                if let Some((_, resumed)) = index.and_then(|index| self.0.remove(index)) {
                    self.set_aside(std::mem::replace(running, resumed));
                }
                running.unwind(depth, place, tree);
            }
            None if arrival == Arrival::Jump => {}
            None => self.set_aside(std::mem::replace(running, Stack::starting_at(place, tree))),
        }
    }

    pub fn set_aside(&mut self, stack: Stack) {
        if self.0.len() == MOST_WAITING {
            self.0.pop_front();
        }
        self.0.push_back((stack.stack_pointer(), stack));
    }
}
