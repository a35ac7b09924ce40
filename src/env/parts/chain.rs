//! A shared linked list, which four representations are made of.

use std::rc::Rc;

use crate::env::{Tracer, point};

pub(crate) struct Chain<T>(Option<Rc<Link<T>>>);

pub(crate) struct Link<T> {
    pub item: T,
    pub next: Chain<T>,
}

impl<T> Chain<T> {
    pub(crate) const EMPTY: Self = Self(None);

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) {
        self.0 = Some(Rc::new(Link { item, next: Self(self.0.take()) }));
    }

    #[inline(always)]
    pub(crate) fn first(&self) -> Option<&Link<T>> {
        self.0.as_deref()
    }

    /// The newest item, if nothing else shares it.
    #[inline(always)]
    pub(crate) fn unshared_first(&mut self) -> Option<&mut T> {
        Some(&mut Rc::get_mut(self.0.as_mut()?)?.item)
    }

    /// Newest first.
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let link = rest.first()?;
            rest = &link.next;
            Some(&link.item)
        })
    }

    /// Calls `visit` on the items that `tracer` has not seen.
    pub(crate) fn trace<V, R: Tracer<V>>(&self, tracer: &mut R, visit: impl Fn(&T, &mut R)) {
        let mut rest = self;
        point(tracer, rest, rest.first());
        while let Some(link) = rest.0.as_ref().filter(|link| unseen(link, tracer)) {
            visit(&link.item, tracer);
            rest = &link.next;
            point(tracer, rest, rest.first());
        }
    }
}

/// Whether a collection meets `part` for the first time. A part with one owner is met only once, so
/// the collector need not remember it.
#[inline(always)]
pub(crate) fn unseen<T: ?Sized, V>(part: &Rc<T>, tracer: &mut impl Tracer<V>) -> bool {
    Rc::strong_count(part) == 1 || tracer.first_visit(Rc::as_ptr(part).cast())
}

impl<T> Clone for Chain<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A loop, since the derived drop would call itself for each link, and a long list would overflow the stack.
impl<T> Drop for Chain<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if std::mem::needs_drop::<T>() {
            while let Some(link) = self.0.as_mut().and_then(Rc::get_mut) {
                self.0 = link.next.0.take();
            }
        } else {
            // An item with no destructor can be left where it is, which lets this loop be shorter.
            let mut rest = self.0.take();
            while let Some(mut link) = rest.and_then(Rc::into_inner) {
                rest = link.next.0.take();
                std::mem::forget(link);
            }
        }
    }
}
