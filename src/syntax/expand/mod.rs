//! The hygienic expander, by renaming (Clinger and Rees).

mod binding_forms;
mod body;
mod conditionals;
mod definers;
mod expression;
mod extensions;
mod keyword;
mod library;
mod link;
mod load;
mod pattern;
mod prelude;
mod quasiquote;
mod reentry;
mod rules;
mod scope;
mod template;
mod unbound;

use std::ops::Range;
use std::rc::Rc;

use bumpalo::Bump;

use self::extensions::Claims;
pub(crate) use self::library::FEATURES;
use self::library::Libraries;
use self::link::GlobalUse;
pub(crate) use self::load::COMPUTED_PATH;
use self::load::Loads;
use self::prelude::Prelude;
use self::reentry::Letrecs;
use self::rules::Macro;
use self::scope::Scopes;
use super::core::{self, Context, ExprKind, GlobalId, LocalId, Program};
use super::literals::Literals;
use super::reader::Reader;
use super::terms::{ACCEPTED, STANDARD_NAMES, TermReader, is_term};
use super::tree::{Id, Node, Syntax};
use super::{Dialect, Library, Source, Span, nested};
use crate::error::{Error, Result};

/// Forms inside forms, after macros have had their say.
const MAX_DEPTH: usize = 50_000;

/// Nodes that macros match or build and forms that are expanded, beyond an allowance for the source's size.
const MAX_WORK: usize = 20_000_000;

/// What expanding one form counts for, since it takes more memory than a node.
const FORM_WORK: usize = 8;

type Expr = core::Expr<LocalId>;

struct Expander<'a> {
    arena: &'a Bump,
    library: Library,
    dialect: Dialect,
    context: Context,
    literals: Literals,
    scopes: Scopes,
    macros: Vec<Rc<Macro<'a>>>,
    prelude: Prelude<'a>,
    /// One for each of `context.globals`.
    global_uses: Vec<GlobalUse>,
    libraries: Libraries,
    /// For each included file, by its first offset, how many `include`s led to it.
    inclusions: Vec<(u32, usize)>,
    loads: Loads,
    claims: Claims,
    letrecs: Letrecs,
    /// The global operators of the calls that an error has come out of, innermost first.
    failed_calls: Vec<GlobalId>,
    body: Vec<Expr>,
    /// The part of `body` that each form of a file became, in the order in which they were begun.
    extents: Vec<Range<usize>>,
    depth: usize,
    work_left: usize,
}

/// Reads and expands `sources`, in order, as one program.
pub(crate) fn expand(sources: &[Source], library: Library, dialect: Dialect) -> Result<Program> {
    extensions::settle(|claims| attempt(sources, library, dialect, claims))
}

fn attempt(
    sources: &[Source],
    library: Library,
    dialect: Dialect,
    claims: Claims,
) -> (Result<Program>, Claims) {
    let arena = Bump::new();
    let mut expander = Expander {
        arena: &arena,
        library,
        dialect,
        context: Context::default(),
        literals: Literals::default(),
        scopes: Scopes::new(),
        macros: Vec::new(),
        prelude: Prelude::default(),
        global_uses: Vec::new(),
        libraries: Libraries::beside(sources),
        inclusions: Vec::new(),
        loads: Loads::default(),
        claims,
        letrecs: Letrecs::default(),
        failed_calls: Vec::new(),
        body: Vec::new(),
        extents: Vec::new(),
        depth: 0,
        work_left: MAX_WORK,
    };
    let expanded = (expander.index_prelude())
        .and_then(|()| sources.iter().try_for_each(|source| expander.file(source.clone())))
        .map_err(|error| expander.blame_operator(error));
    let claims = std::mem::take(&mut expander.claims);
    (expanded.and_then(|()| expander.link()), claims)
}

impl<'a> Expander<'a> {
    fn read(&mut self, source: Source, fold_case: bool) -> Result<Vec<Syntax<'a>>> {
        self.work_left += source.text.len() * 4 * FORM_WORK;
        let is_term = self.dialect == Dialect::Textbook && self.depth == 0 && is_term(&source.text);
        let standard = is_term.then(|| STANDARD_NAMES.map(|name| self.standard(name, Span::default()).node));
        let is_primitive = self.library.is_primitive;
        self.context.is_term |= is_term;
        let (Context { sources, symbols, .. }, arena, literals) =
            (&mut self.context, self.arena, &mut self.literals);
        let base = sources.add(source)?;
        let Source { text, has_bad_bytes, .. } = sources.locate(Span { start: base, end: base }).0;
        let forms = if let Some(standard) = standard {
            TermReader { text, base, arena, symbols, literals, standard, is_primitive }
                .whole()
                .map(|term| vec![term])
        } else {
            let mut reader = Reader::new(text, base, fold_case, arena, symbols, literals);
            reader.has_bad_bytes = *has_bad_bytes;
            std::iter::from_fn(|| reader.next().transpose()).collect()
        };
        forms.map_err(|fault| {
            let span = Span { start: base + fault.at.start as u32, end: base + fault.at.end as u32 };
            let error = sources.error(span, &fault.message);
            if is_term { Error::input(format!("{error}\n\n{ACCEPTED}")) } else { error }
        })
    }

    fn error(&self, span: Span, message: impl AsRef<str>) -> Error {
        self.context.sources.error(span, message.as_ref())
    }

    fn name(&self, id: Id) -> &str {
        self.context.symbols.name(id.symbol)
    }

    /// Whether `syntax` is an identifier with this spelling, whatever it is bound to.
    fn spelled(&self, syntax: &Syntax, name: &str) -> bool {
        syntax.id().is_some_and(|id| self.name(id) == name)
    }

    fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| self.out_of_work(span))?;
        Ok(())
    }

    fn out_of_work(&self, span: Span) -> Error {
        self.runaway(span, &format!("{MAX_WORK} steps"))
    }

    fn runaway(&self, span: Span, limit: &str) -> Error {
        self.error(
            span,
            format!("macro expansion is over the limit of {limit}: does a macro recur without end?"),
        )
    }

    /// Runs `work` one level further into the program.
    fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(self.runaway(span, &format!("{MAX_DEPTH} levels")));
        }
        self.depth += 1;
        let result = nested(|| work(self));
        self.depth -= 1;
        result
    }

    fn list(&self, items: &[Syntax<'a>], span: Span) -> Syntax<'a> {
        Syntax { node: Node::List(self.arena.alloc_slice_copy(items), None), span }
    }
}

fn at(span: Span, kind: ExprKind<LocalId>) -> Expr {
    Expr { kind, span }
}

fn branch(span: Span, test: Expr, yes: Expr, no: Expr) -> Expr {
    at(span, ExprKind::If(Box::new(test), Box::new(yes), Box::new(no)))
}

fn call(span: Span, operator: Expr, operands: Vec<Expr>) -> Expr {
    at(span, ExprKind::App(Box::new(operator), operands))
}

fn sequence(span: Span, mut exprs: Vec<Expr>) -> Expr {
    match exprs.len() {
        0 => at(span, ExprKind::Unspecified),
        1 => exprs.remove(0),
        _ => at(span, ExprKind::Begin(exprs)),
    }
}
