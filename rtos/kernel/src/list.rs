//! A doubly linked list through its own nodes.

use core::cell::Cell;
use core::ptr;

/// A node's place in one list. The head's `previous` is stale, which saves stores on the hot paths.
pub(crate) struct Links<T: 'static> {
    next: Cell<Option<&'static T>>,
    previous: Cell<Option<&'static T>>,
}

impl<T> Links<T> {
    pub const fn new() -> Self {
        Self { next: Cell::new(None), previous: Cell::new(None) }
    }
}

pub(crate) trait Node: Sized + 'static {
    fn links(&self) -> &Links<Self>;

    #[inline(always)]
    fn next(&self) -> Option<&'static Self> {
        self.links().next.get()
    }

    /// Stale for the first node of a list.
    #[inline(always)]
    fn previous(&self) -> Option<&'static Self> {
        self.links().previous.get()
    }
}

/// `tail` is stale while the list is empty.
pub(crate) struct List<T: 'static> {
    head: Cell<Option<&'static T>>,
    tail: Cell<Option<&'static T>>,
}

impl<T: Node> List<T> {
    pub const fn new() -> Self {
        Self { head: Cell::new(None), tail: Cell::new(None) }
    }

    #[inline(always)]
    pub fn first(&self) -> Option<&'static T> {
        self.head.get()
    }

    #[inline(always)]
    pub fn last(&self) -> Option<&'static T> {
        self.first().and(self.tail.get())
    }

    #[inline(always)]
    pub fn push_back(&self, node: &'static T) {
        self.insert_after(self.last(), node);
    }

    /// Inserts at the front if there is no `previous`.
    #[inline(always)]
    pub fn insert_after(&self, previous: Option<&'static T>, node: &'static T) {
        let next = match previous {
            Some(previous) => {
                node.links().previous.set(Some(previous));
                previous.links().next.replace(Some(node))
            }
            None => self.head.replace(Some(node)),
        };
        node.links().next.set(next);
        match next {
            Some(next) => next.links().previous.set(Some(node)),
            None => self.tail.set(Some(node)),
        }
    }

    #[inline(always)]
    pub fn pop_front(&self) -> Option<&'static T> {
        let first = self.first()?;
        self.remove_first(first);
        Some(first)
    }

    /// `first` must be the first node.
    #[inline(always)]
    pub fn remove_first(&self, first: &'static T) {
        self.head.set(first.next());
    }

    /// `node` must be in this list.
    #[inline(always)]
    pub fn remove(&self, node: &'static T) {
        let next = node.next();
        if self.first().is_some_and(|first| ptr::eq(first, node)) {
            self.head.set(next);
        } else if let Some(previous) = node.previous() {
            previous.links().next.set(next);
            match next {
                Some(next) => next.links().previous.set(Some(previous)),
                None => self.tail.set(Some(previous)),
            }
        }
    }
}
