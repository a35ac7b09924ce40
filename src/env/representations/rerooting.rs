//! Baker's rerooting, or shallow binding: one mutable table, and a tree of records that can undo its changes.
//!
//! The table holds the version of the environment that was used last. To use another, the records between the
//! two are undone and redone.
//!
//! ```text
//! call ───▶ (y was unbound) ──┐          the table, while the call runs:
//!                             ▼          { f: …, x: 1, y: 2 }
//! closure ───────────▶ (x was unbound)
//! ```
//!
//! Copy 1, add 1, lookup 1, restrict m, for the version that was used last. Using another first costs one step
//! for each binding between the two.
//!
//! Baker reverses the links on the path to the current version. Here a frame always points to its parent, and
//! the path is marked instead. So a version owns only its ancestors, and a closure that is bound in a later
//! version makes no cycle of reference counts.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};
use std::{iter, mem, ptr};

use smallvec::SmallVec;

use crate::env::Growth::Constant;
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::chain::unseen;
use crate::env::parts::hasher::NameHash;
use crate::env::parts::key::{Hashing, Key, Keyed, forward_env};
use crate::env::parts::table::{Table, table_of};
use crate::env::{BOUND, Costs, Env, Info, Name, Representation, Tracer, Var, point};

/// An empty environment gets its store when it is first copied, so that the calls of all the closures that
/// capture it use one table.
pub(crate) struct Shallow<V, K: Key, H: Hashing>(OnceCell<Version<V, K, H>>);

impl<V: Clone, K: Key, H: Hashing> Env<V> for Shallow<V, K, H> {
    #[inline(always)]
    fn empty() -> Self {
        Self(OnceCell::new())
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        self.bind(iter::once((var.name, value)));
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        let store = self.0.get()?.current().borrow();
        store.cells[store.cell(var.name)?.0].clone()
    }

    #[inline(never)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let store = if keep.is_empty() {
            Some(self.version().parts().0).filter(|store| store.borrow().base_is_empty).cloned()
        } else {
            Some(Store::shared(keep, keep.iter().map(|var| self.lookup(*var).expect(BOUND))))
        };
        store.map_or_else(Self::empty, |store| Self(Version::Base(store).into()))
    }

    // For speed, and for a garbage collector.

    #[inline(always)]
    fn add_frame(&mut self, vars: &[Var], values: &[V]) {
        if !vars.is_empty() {
            self.bind(Self::bindings(vars, values));
        }
    }

    #[inline(never)]
    fn extended(&self, vars: &[Var], values: &[V]) -> Self {
        if vars.is_empty() {
            self.copy()
        } else {
            Self(self.version().child(Self::bindings(vars, values)).into())
        }
    }

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&V)) {
        if let Some(version) = self.0.get() {
            version.current().borrow().cells.iter().flatten().for_each(f);
        }
    }

    /// The values of the base and of the entered frames are in the cells, or hidden by a later entered frame.
    #[inline(never)]
    fn trace(&self, tracer: &mut impl Tracer<V>) {
        let Some((store, newest)) = self.0.get().map(Version::parts) else { return };
        let mut next = newest;
        point(tracer, self, newest.map(Rc::as_ref));
        while let Some(frame) = next.filter(|frame| !frame.entered.get()) {
            if !unseen(frame, tracer) {
                return;
            }
            frame.show(tracer);
            next = frame.parent.as_ref();
        }
        // Many environments can reach the store through one frame, which counts as one owner.
        let unshared = newest.is_none() && Rc::strong_count(store) == 1;
        if unshared || tracer.first_visit(Rc::as_ptr(store).cast()) {
            match newest {
                Some(frame) => point(tracer, &**frame, Some(&**store)),
                None => point(tracer, self, Some(&**store)),
            }
            let store = store.borrow();
            store.cells.iter().flatten().for_each(|value| tracer.visit(value));
            point(tracer, &*store, store.names.values().next());
            let current = store.current.as_ref().and_then(Weak::upgrade);
            point(tracer, &*store, current.as_deref());
            Frame::lineage(current.as_ref()).for_each(|frame| frame.show(tracer));
        }
    }
}

/// What the versions that stem from one `empty` or one `restrict` share.
struct Store<V, K: Key, H: Hashing> {
    /// An unbound name keeps its cell.
    names: Table<CellId, K, H>,
    /// The values of the current version.
    cells: SmallVec<[Option<V>; 4]>,
    /// `None` is the base: the bindings that were made before anything shared the store.
    current: Option<Weak<Frame<V, K, H>>>,
    base_is_empty: bool,
}

/// Frames refer to cells directly, so a change of version hashes nothing.
#[derive(Clone, Copy)]
struct CellId(usize);

/// A cell, and the value to exchange with it.
type Swap<V> = (CellId, Option<V>);

type Link<'a, V, K, H> = Option<&'a Rc<Frame<V, K, H>>>;

type Shared<V, K, H> = Rc<RefCell<Store<V, K, H>>>;

struct Frame<V, K: Key, H: Hashing> {
    store: Shared<V, K, H>,
    parent: Option<Rc<Self>>,
    /// Whether it is the current version or an ancestor of it.
    entered: Cell<bool>,
    /// Its own bindings, or while it is entered, those that they hide.
    swaps: RefCell<SmallVec<[Swap<V>; 4]>>,
}

#[derive(Clone)]
enum Version<V, K: Key, H: Hashing> {
    Base(Shared<V, K, H>),
    Frame(Rc<Frame<V, K, H>>),
}

impl<V, K: Key, H: Hashing> Store<V, K, H> {
    /// With `vars`, which have distinct names, as its base.
    #[inline(always)]
    fn shared(vars: &[Var], values: impl Iterator<Item = V>) -> Shared<V, K, H> {
        let (names, cells) = (table_of(vars, (0..).map(CellId)), values.map(Some).collect());
        Rc::new(RefCell::new(Self { names, cells, current: None, base_is_empty: vars.is_empty() }))
    }

    #[inline(always)]
    fn cell(&self, name: Name) -> Option<CellId> {
        K::find(name, |probe| self.names.get(probe).copied())
    }

    #[inline(never)]
    fn add_cell(&mut self, name: Name) -> CellId {
        let cell = CellId(self.cells.len());
        self.cells.push(None);
        self.names.insert(K::of(name), cell);
        cell
    }

    /// Returns the cell and what it held.
    #[inline(always)]
    fn set(&mut self, name: Name, value: V) -> Swap<V> {
        let cell = self.cell(name).unwrap_or_else(|| self.add_cell(name));
        (cell, self.cells[cell.0].replace(value))
    }

    #[inline(always)]
    fn swap(&mut self, (cell, value): &mut Swap<V>) {
        mem::swap(&mut self.cells[cell.0], value);
    }

    #[inline(always)]
    fn leave(&mut self, frame: &Frame<V, K, H>) {
        frame.swaps.borrow_mut().iter_mut().rev().for_each(|binding| self.swap(binding));
        frame.entered.set(false);
    }

    /// Leaves frames as far as the common ancestor, and enters those from there to `target`.
    #[inline(never)]
    fn reroot(&mut self, target: Link<'_, V, K, H>) {
        let mut path = SmallVec::<[_; 8]>::new();
        let common = Frame::lineage(target).find(|frame| {
            frame.entered.get() || {
                path.push(*frame);
                false
            }
        });
        let current = self.current.take().and_then(|current| current.upgrade());
        for frame in Frame::lineage(current.as_ref()) {
            if common.is_some_and(|common| ptr::eq(common, frame)) {
                break;
            }
            self.leave(frame);
        }
        for frame in path.iter().rev() {
            frame.swaps.borrow_mut().iter_mut().for_each(|binding| self.swap(binding));
            frame.entered.set(true);
        }
        self.current = target.map(Rc::downgrade);
    }
}

impl<V, K: Key, H: Hashing> Frame<V, K, H> {
    /// `frame` and its ancestors.
    #[inline(always)]
    fn lineage(frame: Option<&Rc<Self>>) -> impl Iterator<Item = &Self> {
        iter::successors(frame.map(Rc::as_ref), |frame| frame.parent.as_deref())
    }

    /// Undoes a dead frame, as a return does, and gives up its parent. It has no children, so if it is entered
    /// it is current. The values are dropped outside the borrow, since they may hold environments.
    #[inline(always)]
    fn retire(&mut self) -> Option<Rc<Self>> {
        if self.entered.get() {
            let mut store = self.store.borrow_mut();
            store.leave(self);
            store.current = self.parent.as_ref().map(Rc::downgrade);
        }
        self.swaps.get_mut().clear();
        self.parent.take()
    }

    #[inline(always)]
    fn show(&self, tracer: &mut impl Tracer<V>) {
        self.swaps.borrow().iter().flat_map(|(_, value)| value).for_each(|value| tracer.visit(value));
        point(tracer, self, self.swaps.borrow().first());
        point(tracer, self, Some(&*self.store));
        point(tracer, self, self.parent.as_deref());
    }
}

/// A loop, since the derived drop would call itself for each frame, and a long chain would overflow the stack.
impl<V, K: Key, H: Hashing> Drop for Frame<V, K, H> {
    #[inline(never)]
    fn drop(&mut self) {
        let mut parent = self.retire();
        while let Some(frame) = parent.as_mut().filter(|frame| Rc::strong_count(frame) == 1) {
            // The store's weak pointer is the only other one.
            if frame.entered.get() {
                frame.store.borrow_mut().current = None;
            }
            parent = Rc::get_mut(frame).expect("nothing else points to a dead frame").retire();
        }
    }
}

impl<V, K: Key, H: Hashing> Version<V, K, H> {
    #[inline(always)]
    fn parts(&self) -> (&Shared<V, K, H>, Link<'_, V, K, H>) {
        match self {
            Self::Base(store) => (store, None),
            Self::Frame(frame) => (&frame.store, Some(frame)),
        }
    }

    /// The store, once it holds this version.
    #[inline(always)]
    fn current(&self) -> &Shared<V, K, H> {
        let (store, frame) = self.parts();
        if store.borrow().current.as_ref().map(Weak::as_ptr) != frame.map(Rc::as_ptr) {
            store.borrow_mut().reroot(frame);
        }
        store
    }

    /// A new frame of `bindings`, which becomes current.
    #[inline(always)]
    fn child(&self, bindings: impl ExactSizeIterator<Item = (Name, V)>) -> Self {
        let frame = Rc::new(Frame {
            store: self.current().clone(),
            parent: self.parts().1.cloned(),
            entered: Cell::new(true),
            swaps: RefCell::new(SmallVec::with_capacity(bindings.len())),
        });
        frame.store.borrow_mut().current = Some(Rc::downgrade(&frame));
        Self::bind(&frame, bindings);
        Self::Frame(frame)
    }

    /// Adds to the current frame.
    #[inline(always)]
    fn bind(frame: &Frame<V, K, H>, bindings: impl Iterator<Item = (Name, V)>) {
        let (mut store, mut swaps) = (frame.store.borrow_mut(), frame.swaps.borrow_mut());
        for (name, value) in bindings {
            swaps.push(store.set(name, value));
        }
    }
}

impl<V: Clone, K: Key, H: Hashing> Shallow<V, K, H> {
    #[inline(always)]
    fn version(&self) -> &Version<V, K, H> {
        self.0.get_or_init(|| Version::Base(Store::shared(&[], iter::empty())))
    }

    #[inline(always)]
    fn bindings(vars: &[Var], values: &[V]) -> impl ExactSizeIterator<Item = (Name, V)> {
        vars.iter().zip(values).map(|(var, value)| (var.name, value.clone()))
    }

    #[inline(never)]
    fn bind(&mut self, bindings: impl ExactSizeIterator<Item = (Name, V)>) {
        match self.version() {
            // Nothing else shares the table, so nothing will need these bindings undone.
            Version::Base(store) if Rc::strong_count(store) == 1 => {
                let mut store = store.borrow_mut();
                store.names.reserve(bindings.len());
                store.cells.reserve(bindings.len());
                bindings.for_each(|(name, value)| drop(store.set(name, value)));
                store.base_is_empty = false;
            }
            version @ Version::Frame(frame) if Rc::strong_count(frame) == 1 => {
                version.current();
                Version::bind(frame, bindings);
            }
            version => self.0 = version.child(bindings).into(),
        }
    }
}

impl<V: Clone, K: Key, H: Hashing> Clone for Shallow<V, K, H> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.version().clone().into())
    }
}

/// One version of a table that its copies share.
#[derive(Clone)]
pub struct RerootingEnv<V>(Shallow<V, Name, NameHash>);

forward_env!(RerootingEnv);

/// The representation whose environment is [`RerootingEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Rerooting;

impl Representation for Rerooting {
    type Env<V: Clone + 'static> = RerootingEnv<V>;

    const INFO: Info = Info::new(
        "rerooting",
        "one mutable table and a tree of undo records (Baker)",
        Costs::new(Constant, Constant, Constant, Constant),
    ).with_facts(Facts { structure: "one table of the running code's variables, with a log of changes that leads to the others", difficulty: Difficulty::Subtle, type_name: "RerootingEnv", nearest_recipe: Design::List, colour: 0x663300 });
}

impl Keyed for Rerooting {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Shallow<V, K, H>;
}
