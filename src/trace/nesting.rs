//! A trace as a tree-walker has it: scopes inside scopes, which are entered, defined in, searched and assigned.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::event::{Event, Trace};
use super::excerpt::Written;
use crate::env::Name;
use crate::syntax::Globals;

/// A trace may print one `add` for each parameter, so those that follow a `scope` at once are taken for parameters.
/// But a longer run of them is a body that starts with definitions.
const MOST_PARAMETER_LINES: usize = 8;

/// An index into [`Nesting::nodes`]. A node comes after its parent.
pub(crate) type NodeId = usize;

/// The top level, which holds the globals and is its own parent.
pub(crate) const TOP: NodeId = 0;

/// One scope or one closure of the run.
#[derive(Clone, Default)]
pub(crate) struct Node {
    pub parent: NodeId,
    /// A closure has its free variables here, and binds nothing.
    pub free: Option<Rc<[Name]>>,
    pub parameters: Vec<Name>,
    /// The other names that it comes to have.
    pub definitions: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    /// Enters the scope, or makes the closure.
    Make(NodeId),
    Define(NodeId, Name),
    Get(NodeId, Name),
    Assign(NodeId, Name),
}

pub(crate) struct Nesting {
    pub nodes: Vec<Node>,
    pub operations: Vec<Operation>,
    /// By [`Name`].
    pub spellings: Rc<[Box<str>]>,
}

impl Nesting {
    pub(crate) fn of(Written { trace, globals, has_mutable_scopes }: &Written) -> Self {
        let mut nesting =
            Self { nodes: vec![Node::default()], operations: Vec::new(), spellings: trace.spellings.clone() };
        // The node of each environment, and whether an `add` changes that node or starts another.
        let mut envs = vec![(TOP, false); trace.ids.count as usize];
        let (mut bound, mut parameter_lines, mut outermost) =
            (FxHashSet::default(), 0, outermost(trace).into_iter());
        for event in &trace.events {
            let (made, used) = event.envs();
            let (node, is_open) = used.map_or((TOP, false), |env| envs[env.index()]);
            let inner = Node { parent: node, ..Node::default() };
            let env = match *event {
                Event::New(_) if !has_mutable_scopes => (TOP, false),
                Event::New(_) if outermost.next() == Some(true) && *globals == Globals::Table => (TOP, true),
                Event::New(_) | Event::Scope { .. } => {
                    parameter_lines = 0;
                    (nesting.make(inner), true)
                }
                Event::Capture { free, .. } => {
                    (nesting.make(Node { free: Some(trace.lists[free].clone()), ..inner }), false)
                }
                Event::Add(env, names) if !is_open => {
                    envs[env.index()] =
                        (nesting.make(Node { parameters: trace.lists[names].to_vec(), ..inner }), false);
                    continue;
                }
                Event::Add(_, names) => {
                    parameter_lines += 1;
                    for name in trace.lists[names].iter().copied() {
                        let is_fresh = nesting.operations.last() == Some(&Operation::Make(node));
                        match bound.insert((node, name)) {
                            true if is_fresh && parameter_lines <= MOST_PARAMETER_LINES => {
                                nesting.nodes[node].parameters.push(name)
                            }
                            is_new => {
                                nesting.nodes[node].definitions.extend(is_new.then_some(name));
                                nesting.operations.push(Operation::Define(node, name));
                            }
                        }
                    }
                    continue;
                }
                Event::Lookup(_, name) | Event::Assign(_, name) => {
                    let operation =
                        if let Event::Lookup(..) = event { Operation::Get } else { Operation::Assign };
                    nesting.operations.push(operation(node, name));
                    continue;
                }
                Event::Copy { .. } | Event::Drop(_) => (node, false),
            };
            made.into_iter().for_each(|made| envs[made.index()] = env);
        }
        nesting
    }

    fn make(&mut self, node: Node) -> NodeId {
        self.operations.push(Operation::Make(self.nodes.len()));
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}

/// For each `new`, whether it has scopes inside it.
fn outermost(trace: &Trace) -> Vec<bool> {
    let (mut roots, mut root_of) = (Vec::new(), vec![0; trace.ids.count as usize]);
    for event in &trace.events {
        match event.envs() {
            (Some(made), None) => {
                root_of[made.index()] = roots.len();
                roots.push(false);
            }
            (Some(made), Some(used)) => {
                root_of[made.index()] = root_of[used.index()];
                roots[root_of[made.index()]] |= matches!(event, Event::Scope { .. });
            }
            (None, _) => {}
        }
    }
    roots
}
