//! From a trace to the calls that an interpreter would make on one recipe.
//!
//! A trace has no syntax tree, but a resolver needs one. So scopes that lie in like scopes and come to have the same
//! names are taken to be one scope of the program's text, which is called a shape here.

use rustc_hash::{FxHashMap, FxHashSet};

use super::design::{Design, Rule};
use super::program::{Answer, Kind, Program, Register, Site, Step};
use crate::env::Name;
use crate::env::parts::naming::Spellings;
use crate::trace::{Nesting, Node, NodeId, Operation, TOP};

/// Numbers the sites of kind [`Kind::Scope`] from 1. The top level is 0.
type ShapeId = u32;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    parent: ShapeId,
    is_function: bool,
    parameters: Vec<Name>,
    definitions: Vec<Name>,
    free: Vec<Name>,
}

/// A node while it is in use.
#[derive(Clone, Copy, Default)]
struct Live {
    register: Register,
    shape: ShapeId,
    /// Under `flat`, a closure that is searched directly, as a thunk is, needs a call to search in.
    opened: Option<Register>,
    /// The last position at which anything made inside it so far is used.
    inner_until: usize,
}

struct Translator<'n> {
    nodes: &'n [Node],
    design: Design,
    program: Program,
    site_numbers: FxHashMap<Site, u32>,
    shapes: FxHashMap<Shape, ShapeId>,
    live: Vec<Live>,
    free: Vec<Register>,
    /// The number that each variable holds.
    values: FxHashMap<(NodeId, Name), Answer>,
    bindings: i32,
    renamed: FxHashMap<(NodeId, Name), Name>,
    /// For each closure, the scopes of its calls as one.
    calls: FxHashMap<NodeId, Node>,
}

/// For a file that has no `assign`, an assignment becomes a read, which makes the same search.
pub(super) fn translate(nesting: &Nesting, design: Design, rule: Rule, has_assign: bool) -> Program {
    let (mut spellings, nodes) = (nesting.spellings.to_vec(), &nesting.nodes[..]);
    let (owners, mut passed) = search(nesting);
    if design == Design::Flat {
        // With a name of its own a variable hides no other, so it runs as it would after `declare_hiding`.
        passed.extend(
            (1..nodes.len()).flat_map(|node| nodes[node].definitions.iter().map(move |name| (node, *name))),
        );
    }
    let renamed =
        if rule == Rule::AsWritten { rename(nodes, passed, &mut spellings) } else { FxHashMap::default() };
    let mut translator = Translator {
        nodes,
        design,
        program: Program {
            sites: Vec::new(),
            steps: Vec::new(),
            registers: 1,
            spellings: Spellings::new(spellings),
        },
        site_numbers: FxHashMap::default(),
        shapes: FxHashMap::default(),
        live: vec![Live::default(); nodes.len()],
        free: Vec::new(),
        values: FxHashMap::default(),
        bindings: 0,
        renamed,
        calls: FxHashMap::default(),
    };
    if design == Design::Flat {
        translator.merge_calls(&nesting.operations);
    }
    let [last_use, last_inner_use] = last_uses(nesting, design);
    for ((position, operation), owner) in nesting.operations.iter().enumerate().zip(owners) {
        let (Operation::Make(node)
        | Operation::Define(node, _)
        | Operation::Get(node, _)
        | Operation::Assign(node, _)) = *operation;
        let parent = nodes[node].parent;
        match *operation {
            Operation::Make(_) => {
                let is_busy = translator.live[parent].inner_until > position;
                translator.make(node, is_busy);
                let until = &mut translator.live[parent].inner_until;
                *until = last_inner_use[node].max(*until);
            }
            Operation::Define(_, name) => {
                let name = translator.spelled(Some(node), name);
                // Where something inside the scope must see the name, an author binds it first and assigns it later.
                // That costs about what `define` does.
                let may_extend = rule == Rule::AsWritten && translator.live[node].inner_until < position;
                let kind = if design == Design::List && may_extend { Kind::Extend } else { Kind::Define };
                translator.emit_on(node, kind, name);
                translator.bind(Some(node), name);
            }
            Operation::Assign(_, name) if has_assign => {
                let name = translator.spelled(owner, name);
                translator.emit_on(node, Kind::Assign, name);
                translator.bind(owner, name);
            }
            Operation::Get(_, name) | Operation::Assign(_, name) => {
                let name = translator.spelled(owner, name);
                let expected = owner.map_or(Answer::NOTHING, |owner| translator.values[&(owner, name)]);
                translator.emit_on(node, Kind::Get, name).expected = expected;
            }
        }
        for done in [parent, node].into_iter().filter(|node| *node != TOP && last_use[*node] == position) {
            let Live { register, opened, .. } = translator.live[done];
            translator.free.extend(opened.into_iter().chain([register]));
        }
    }
    translator.program
}

fn outwards(nodes: &[Node], node: NodeId) -> impl Iterator<Item = NodeId> {
    std::iter::successors(Some(node), |node| (*node != TOP).then(|| nodes[*node].parent))
}

/// For each operation, the scope in which it finds its name. Also the variables that a search passes before they are defined.
fn search(Nesting { nodes, operations, .. }: &Nesting) -> (Vec<Option<NodeId>>, FxHashSet<(NodeId, Name)>) {
    let (mut is_set, mut passed) = (FxHashMap::default(), FxHashSet::default());
    let owner = |operation: &Operation| {
        match *operation {
            Operation::Make(node) => {
                is_set.extend(nodes[node].definitions.iter().map(|name| ((node, *name), false)));
                is_set.extend(nodes[node].parameters.iter().map(|name| ((node, *name), true)));
            }
            Operation::Define(node, name) => drop(is_set.insert((node, name), true)),
            Operation::Get(node, name) | Operation::Assign(node, name) => {
                for scope in outwards(nodes, node) {
                    match is_set.get(&(scope, name)) {
                        Some(true) => return Some(scope),
                        Some(false) => drop(passed.insert((scope, name))),
                        None => {}
                    }
                }
            }
        }
        None
    };
    (operations.iter().map(owner).collect(), passed)
}

/// Where names mean what is written, a use that comes before a definition never sees that variable. Giving the variable
/// a name of its own has the same effect, however early a shape declares it.
fn rename(
    nodes: &[Node],
    passed: FxHashSet<(NodeId, Name)>,
    spellings: &mut Vec<Box<str>>,
) -> FxHashMap<(NodeId, Name), Name> {
    let mut depths = vec![0_usize; nodes.len()];
    (1..nodes.len()).for_each(|node| depths[node] = depths[nodes[node].parent] + 1);
    let mut names = FxHashMap::default();
    let rename = |(node, name): (NodeId, Name)| {
        let fresh = || {
            spellings.push(format!("{}\u{2}{}", spellings[name.0 as usize], depths[node]).into());
            Name(spellings.len() as u32 - 1)
        };
        ((node, name), *names.entry((depths[node], name)).or_insert_with(fresh))
    };
    passed.into_iter().map(rename).collect()
}

/// For each node, the position of the last operation on it, and of the last through which it uses its parent.
fn last_uses(Nesting { nodes, operations, .. }: &Nesting, design: Design) -> [Vec<usize>; 2] {
    let mut own = vec![0; nodes.len()];
    for (position, operation) in operations.iter().enumerate() {
        match *operation {
            Operation::Make(node) => (own[node], own[nodes[node].parent]) = (position, position),
            Operation::Define(node, _) | Operation::Get(node, _) | Operation::Assign(node, _) => {
                own[node] = position
            }
        }
    }
    let mut inner = own.clone();
    for (node, Node { parent, free, .. }) in nodes.iter().enumerate().skip(1).rev() {
        // Under `flat` a closure copies what it needs, and so is done with its parent as soon as it is made.
        if design == Design::Flat && free.is_some() {
            inner[node] = 0;
        }
        inner[*parent] = inner[node].max(inner[*parent]);
    }
    [own, inner]
}

impl Translator<'_> {
    fn spelled(&self, owner: Option<NodeId>, name: Name) -> Name {
        owner.and_then(|owner| self.renamed.get(&(owner, name)).copied()).unwrap_or(name)
    }

    /// The name under which a closure captures a free variable.
    fn captured(&self, closure: NodeId, name: Name) -> Name {
        let is_owner = |node: &NodeId| {
            self.renamed.contains_key(&(*node, name)) || self.nodes[*node].parameters.contains(&name)
        };
        self.spelled(outwards(self.nodes, closure).find(is_owner), name)
    }

    fn definitions(&self, node: NodeId) -> Vec<Name> {
        self.nodes[node].definitions.iter().map(|name| self.spelled(Some(node), *name)).collect()
    }

    /// A closure has one function, which has the parameters of its calls and the definitions of them all.
    /// If it is also used in another way, as a thunk is, those names would hide what it captured. Its function then has
    /// none, and its calls are scopes inside that.
    fn merge_calls(&mut self, operations: &[Operation]) {
        let mut mixed = Vec::new();
        for operation in operations {
            match *operation {
                Operation::Make(node) if self.nodes[self.nodes[node].parent].free.is_some() => {
                    let (Node { parent, parameters, free, .. }, mut names) =
                        (&self.nodes[node], self.definitions(node));
                    let first = || Node { parameters: parameters.clone(), ..Node::default() };
                    let call = self.calls.entry(*parent).or_insert_with(first);
                    mixed.extend((free.is_some() || call.parameters != *parameters).then_some(*parent));
                    names.retain(|name| !call.definitions.contains(name));
                    call.definitions.extend(names);
                }
                Operation::Get(node, _) | Operation::Assign(node, _) if self.nodes[node].free.is_some() => {
                    mixed.push(node)
                }
                _ => {}
            }
        }
        mixed.iter().for_each(|closure| drop(self.calls.remove(closure)));
    }

    /// If the parent `is_busy`, an earlier scope inside it is still in use.
    fn make(&mut self, node: NodeId, is_busy: bool) {
        let (Node { parent, free, parameters, .. }, is_flat) =
            (&self.nodes[node], self.design == Design::Flat);
        let Live { register: closure, shape: around, .. } = self.live[*parent];
        let mut shape = Shape {
            parent: around,
            is_function: false,
            parameters: parameters.clone(),
            definitions: self.definitions(node),
            free: Vec::new(),
        };
        let (register, shape) = if let Some(free) = free {
            let Node { parameters, definitions, .. } = self.calls.get(&node).cloned().unwrap_or_default();
            let free = free.iter().filter(|_| is_flat).map(|name| self.captured(node, *name)).collect();
            let function = Shape { is_function: true, parameters, definitions, free, ..shape };
            let (from, shape) = (self.running(*parent), if is_flat { self.shape(function) } else { around });
            (self.emit_new(Kind::Close, shape, &[], from), shape)
        } else if self.calls.contains_key(parent) {
            (self.emit_new(Kind::Enter, around, parameters, closure), around)
        } else {
            // Two scopes that are in use at once cannot both be blocks in their parent's array.
            shape.is_function = is_flat && is_busy && *parent != TOP;
            let (mut from, is_function, shape) =
                (self.running(*parent), shape.is_function, self.shape(shape));
            if is_function {
                from = self.emit_new(Kind::Close, shape, &[], from);
                self.free.push(from);
            }
            (self.emit_new(Kind::Enter, shape, parameters, from), shape)
        };
        self.live[node] = Live { register, shape, ..Live::default() };
        parameters.iter().for_each(|name| self.bind(Some(node), *name));
    }

    /// The register of an environment in which `node` can be searched.
    fn running(&mut self, node: NodeId) -> Register {
        let Live { register, shape, opened, .. } = self.live[node];
        if self.design != Design::Flat || self.nodes[node].free.is_none() {
            return register;
        }
        let opened = opened.unwrap_or_else(|| self.emit_new(Kind::Enter, shape, &[], register));
        *self.live[node].opened.insert(opened)
    }

    fn shape(&mut self, shape: Shape) -> ShapeId {
        let next = self.shapes.len() as ShapeId + 1;
        *self.shapes.entry(shape).or_insert_with_key(
            |Shape { parent, is_function, parameters, definitions, free }| {
                let numbers = [*parent, (*is_function).into(), parameters.len() as u32].into_iter().collect();
                let names = parameters.iter().chain(definitions).copied().collect();
                self.program.sites.push(Site { kind: Kind::Scope, numbers, names });
                // A function captures all that its text mentions, even what this run never reads.
                let mention = |name: &Name| Site {
                    kind: Kind::Get,
                    numbers: [next][..].into(),
                    names: [*name][..].into(),
                };
                self.program.sites.extend(free.iter().map(mention));
                next
            },
        )
    }

    /// A step that binds takes the next number, even if it finds no variable to hold that.
    fn bind(&mut self, owner: Option<NodeId>, name: Name) {
        self.bindings += 1;
        self.values.extend(owner.map(|owner| ((owner, name), Answer(self.bindings))));
    }

    fn emit_on(&mut self, node: NodeId, kind: Kind, name: Name) -> &mut Step {
        let register = self.running(node);
        self.emit(kind, self.live[node].shape, &[name], register, register)
    }

    /// Adds a step that makes an environment, and returns its register.
    fn emit_new(&mut self, kind: Kind, shape: ShapeId, names: &[Name], from: Register) -> Register {
        let to = self.free.pop().unwrap_or(Register(self.program.registers));
        self.program.registers = self.program.registers.max(to.0 + 1);
        self.emit(kind, shape, names, to, from).to
    }

    fn emit(
        &mut self,
        kind: Kind,
        shape: ShapeId,
        names: &[Name],
        to: Register,
        from: Register,
    ) -> &mut Step {
        let site = Site { kind, numbers: [shape][..].into(), names: names.into() };
        let site = *self.site_numbers.entry(site).or_insert_with_key(|site| {
            self.program.sites.push(site.clone());
            self.program.sites.len() as u32 - 1
        });
        self.program.steps.push(Step { site, to, from, expected: Answer::NOTHING });
        self.program.steps.last_mut().expect("it was just pushed")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Globals;
    use crate::trace::{Input, load};

    fn kinds(design: Design, rule: Rule) -> Vec<Kind> {
        let text =
            "envtrace 3\nnew g\nadd g x\nscope s g\nadd s n\nlookup s x\nadd s x\nadd s x\nassign s n\n";
        let loaded = load(Input::new("t".into(), Box::new(text.as_bytes())), Globals::Table);
        let program = translate(&Nesting::of(&loaded.unwrap().written), design, rule, true);
        program.steps.iter().map(|step| program.sites[step.site as usize].kind).collect()
    }

    #[test]
    fn each_definition_and_assignment_is_the_call_that_an_author_would_make() {
        use Kind::{Assign, Define, Enter, Extend, Get};
        assert_eq!(kinds(Design::List, Rule::AsItRuns), [Define, Enter, Get, Define, Define, Assign]);
        assert_eq!(kinds(Design::List, Rule::AsWritten)[1..], [Enter, Get, Extend, Extend, Assign]);
    }
}
