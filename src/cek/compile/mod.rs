//! From the resolved core language to [`code`](super::code).
//!
//! Every binding and every occurrence of a variable survives, so the environment sees the program as written.
//! Operands are evaluated from left to right.

mod atoms;
mod branch;
mod link;
mod operand;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use self::link::{Step, Use};
use self::operand::Operand;
use super::code::{Atom, Code};
use super::site::Global;
use crate::runtime::{RAISE, REWIND, Runtime, Value};
use crate::syntax::core::{self, ExprKind};
use crate::syntax::datum::Datum;
use crate::syntax::{Resolved, Span, Storage, Variable, nested};

type Core = core::Expr<Variable>;

/// Puts the code in `arena` and the quoted data in the heap.
pub(super) fn compile<'c>(program: &Resolved, runtime: &mut Runtime, arena: &'c Bump) -> Code<'c> {
    let globals: &[Global] = arena.alloc_slice_fill_default(program.context.globals.len());
    let mut compiler = Compiler {
        program,
        runtime,
        arena,
        globals,
        constants: FxHashMap::default(),
        block: Block::default(),
    };
    let steps = compiler.activation(|compiler| {
        program.prelude.iter().for_each(|form| compiler.lower(form, Use::Discard));
        compiler.sequence(&program.body, Use::Return);
    });
    let prelude = |name: &str| {
        let context = &program.context;
        let found = context
            .globals
            .iter()
            .position(|info| info.in_prelude && context.symbols.name(info.name) == name);
        &globals[found.expect("the library's roots are always reached")]
    };
    let constants = arena.alloc_slice_fill_iter(compiler.constants.into_values());
    Code {
        entry: link::body(arena, steps),
        globals,
        constants,
        raise: prelude(RAISE),
        rewind: prelude(REWIND),
        by_need: program.context.by_need,
    }
}

struct Compiler<'a, 'c> {
    program: &'a Resolved,
    runtime: &'a mut Runtime,
    arena: &'c Bump,
    globals: &'c [Global],
    constants: FxHashMap<*const Datum, Value>,
    block: Block<'c>,
}

/// Straight-line code under construction.
#[derive(Default)]
struct Block<'c> {
    steps: Vec<Step<'c>>,
    /// How many values a frame pushed here would hold.
    held: usize,
}

/// The operands of one form: some held by steps already emitted, the rest to evaluate in place.
struct Operands<'c> {
    held: usize,
    rest: Vec<Operand<'c>>,
}

impl<'c> Compiler<'_, 'c> {
    /// Emits the steps that put the value of `expr` to `usage`.
    fn lower(&mut self, expr: &Core, usage: Use) {
        nested(|| match &expr.kind {
            ExprKind::Begin(exprs) => self.sequence(exprs, usage),
            ExprKind::If(test, yes, no) if usage != Use::Hold => {
                let (test, yes, no) = self.condition(test, yes, no);
                let [yes, no] = [yes, no].map(|arm| self.branch(|compiler| compiler.lower(arm, usage)).0);
                self.emit(Step::If(test, yes, no));
            }
            ExprKind::Or(first, second) if usage != Use::Hold => {
                let first = self.operand(first);
                let second = self.branch(|compiler| compiler.lower(second, usage)).0;
                self.or_else(first, second, usage);
            }
            ExprKind::Let(bindings, body) => {
                let operands = self.operands(bindings.iter().map(|(_, init)| init)).rest;
                let variables: Vec<Variable> = bindings.iter().map(|(variable, _)| *variable).collect();
                let cells = self.cells(&variables);
                self.bind(&variables, cells, &operands, body, usage);
            }
            ExprKind::Letrec(variables, body) => {
                self.bind(
                    variables,
                    &[],
                    &vec![Operand::leaf(Atom::EmptyCell); variables.len()],
                    body,
                    usage,
                );
            }
            ExprKind::App(operator, operands) if self.primitive(operator, operands.len()).is_none() => {
                self.call(operator, operands, expr.span, usage);
            }
            _ => {
                let operand = self.operand(expr);
                self.emit(Step::Value(operand, usage));
            }
        });
    }

    fn emit(&mut self, step: Step<'c>) {
        self.block.steps.push(step);
    }

    fn sequence(&mut self, exprs: &[Core], usage: Use) {
        match exprs.split_last() {
            Some((last, effects)) => {
                effects.iter().for_each(|expr| self.lower(expr, Use::Discard));
                self.lower(last, usage);
            }
            None => self.emit(Step::Value(Operand::constant(Value::UNSPECIFIED), usage)),
        }
    }

    /// The steps that `work` emits, kept apart.
    fn branch<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (Vec<Step<'c>>, T) {
        let outer = std::mem::take(&mut self.block.steps);
        let result = work(self);
        (std::mem::replace(&mut self.block.steps, outer), result)
    }

    /// The steps of a body, which starts with nothing held.
    fn activation(&mut self, work: impl FnOnce(&mut Self)) -> Vec<Step<'c>> {
        let outer = std::mem::take(&mut self.block);
        work(self);
        std::mem::replace(&mut self.block, outer).steps
    }

    /// The test of an `if` and its arms, swapped instead of calling `not`.
    fn condition<'e>(
        &mut self,
        test: &Core,
        yes: &'e Core,
        no: &'e Core,
    ) -> (Operand<'c>, &'e Core, &'e Core) {
        match &test.kind {
            ExprKind::App(operator, operands)
                if matches!(self.primitive(operator, operands.len()), Some(("not", _))) =>
            {
                (self.operand(&operands[0]), no, yes)
            }
            _ => (self.operand(test), yes, no),
        }
    }

    fn or_else(&mut self, first: Operand<'c>, second: Vec<Step<'c>>, usage: Use) {
        self.emit(match usage {
            Use::Discard => Step::If(first, Vec::new(), second),
            Use::Hold | Use::Return => Step::Or(first, usage, second),
        });
    }

    fn cells(&self, variables: &[Variable]) -> &'c [usize] {
        let cells: Vec<usize> =
            (0..variables.len()).filter(|i| variables[*i].storage == Storage::Cell).collect();
        self.arena.alloc_slice_copy(&cells)
    }

    fn bind(
        &mut self,
        variables: &[Variable],
        cells: &'c [usize],
        operands: &[Operand<'c>],
        body: &Core,
        usage: Use,
    ) {
        let body = self.activation(|compiler| compiler.lower(body, Use::Return));
        let scope = link::scope(self.arena, variables, cells, body);
        self.emit(Step::Let { operands: self.atoms(operands), scope, usage, held: self.block.held });
    }

    fn call(&mut self, operator: &Core, operands: &[Core], span: Span, usage: Use) {
        let (operator, rest) = if matches!(operator.kind, ExprKind::Global(_) | ExprKind::Primitive(_)) {
            // Scheme leaves the order open, and fetching these late saves holding them.
            let rest = self.operands(operands).rest;
            (Some(self.operand(operator)), rest)
        } else {
            let Operands { held, mut rest } = self.operands([operator].into_iter().chain(operands));
            ((held == 0).then(|| rest.remove(0)), rest)
        };
        self.emit(Step::Call {
            uses_env: operator.iter().chain(&rest).any(|operand| operand.uses_env),
            operator: operator.map(|operand| operand.atom),
            operands: self.atoms(&rest),
            argument_count: operands.len(),
            usage,
            held: self.block.held,
            span,
        });
    }

    /// An operand must be held if a later one takes steps.
    fn operands<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Core>) -> Operands<'c> {
        let mut operands = Operands { held: 0, rest: Vec::new() };
        let held = self.block.held;
        for expr in exprs {
            let start = self.block.steps.len();
            let operand = self.operand(expr);
            if self.block.steps.len() > start {
                operands.held += operands.rest.len();
                operands.rest.clear();
            }
            self.emit(Step::Value(operand, Use::Hold));
            self.block.held += 1;
            operands.rest.push(operand);
        }
        self.block.steps.truncate(self.block.steps.len() - operands.rest.len());
        self.block.held = held;
        operands
    }

    fn atoms(&self, operands: &[Operand<'c>]) -> &'c [Atom<'c>] {
        self.arena.alloc_slice_fill_iter(operands.iter().map(|operand| operand.atom))
    }
}
