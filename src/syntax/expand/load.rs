//! `load`, which is carried out while the program is expanded, so that the loaded macros are in scope after it.

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::expression::procedure;
use super::scope::Binding;
use super::{Expander, Expr, at, call, sequence};
use crate::error::Result;
use crate::syntax::core::{Clause, ExprKind, GlobalId};
use crate::syntax::datum::Datum;
use crate::syntax::tree::{Node, Syntax};
use crate::syntax::{Source, Span};

pub(crate) const COMPUTED_PATH: &str = "a computed path is not supported: write (load \"file\") with a literal string, since files are read before the program runs";

/// A few files that each load the next twice would otherwise fill the memory.
const MAX_LOADS: usize = 10_000;

/// The literal path in a `load`.
struct Request {
    path: Rc<str>,
    span: Span,
}

#[derive(Default)]
pub(super) struct Loads {
    /// The files being expanded, outermost first, each with its canonical path.
    open: Vec<(String, Option<PathBuf>)>,
    /// Those met inside expressions, each with the procedure that is to stand for its file.
    deferred: Vec<(GlobalId, Request)>,
    count: usize,
}

impl<'a> Expander<'a> {
    pub(super) fn file(&mut self, source: Source) -> Result<()> {
        self.loads.open.push((source.name.clone(), fs::canonicalize(&source.name).ok()));
        let expanded = self
            .read(source, false)
            .and_then(|forms| forms.into_iter().try_for_each(|form| self.whole_form(form)));
        self.loads.open.pop();
        expanded
    }

    /// Whether `operator` is the standard `load`.
    pub(super) fn is_load(&mut self, operator: &Syntax) -> Result<bool> {
        let Some(id) = operator.id() else { return Ok(false) };
        let Binding::Global(global) = self.lookup(id)? else { return Ok(false) };
        let global = &self.global_uses[global.0 as usize];
        Ok(!global.changed
            && matches!(global.standard, Some(Binding::Primitive(name)) if self.context.symbols.name(name) == "load"))
    }

    /// A second operand names an environment, and there is only one.
    fn request(&self, operands: &[Syntax]) -> Option<Request> {
        let ([first] | [first, _]) = operands else { return None };
        let Node::Literal(literal) = first.node else { return None };
        let Datum::String(path) = &**self.literals.get(literal) else { return None };
        Some(Request { path: path.clone(), span: first.span })
    }

    pub(super) fn load_at_top_level(&mut self, operands: &[Syntax], span: Span) -> Result<()> {
        let request =
            self.request(operands).ok_or_else(|| self.error(span, format!("load: {COMPUTED_PATH}")))?;
        let source = self.find(&request).map_err(|cause| self.error(request.span, cause))?;
        self.deeper(span, |expander| expander.file(source))
    }

    /// A call of a procedure that runs the file. The file must not see the variables that are in scope here, so it
    /// is left to [`Self::define_loaders`].
    pub(super) fn load_in_expression(&mut self, operands: &[Syntax], span: Span) -> Option<Expr> {
        let (name, namespace) = (self.context.symbols.intern("load"), self.scopes.here.namespace);
        let request = self.request(operands).filter(|_| self.claim_syntax(name, namespace))?;
        let loader = self.new_global(name, namespace, None);
        self.loads.deferred.push((loader, request));
        Some(call(span, at(span, ExprKind::Global(loader)), Vec::new()))
    }

    /// Such a `load` may never run, as in a file's `(define (reload) …)`, so any fault waits until it does.
    pub(super) fn define_loaders(&mut self) -> Result<()> {
        for (loader, request) in std::mem::take(&mut self.loads.deferred) {
            let span = request.span;
            let body = match self.find(&request).and_then(|source| self.file_apart(source, span)) {
                Ok(forms) => sequence(span, forms),
                Err(cause) => {
                    let error = self.standard("error", span);
                    let cause = at(span, ExprKind::Quote(Rc::new(Datum::String(cause.into()))));
                    call(span, self.expression(&error)?, vec![cause])
                }
            };
            let value = procedure(span, vec![Clause { params: Vec::new(), variadic: false, body }]);
            self.body.push(at(span, ExprKind::Define(loader, Box::new(value))));
        }
        Ok(())
    }

    fn file_apart(&mut self, source: Source, span: Span) -> std::result::Result<Vec<Expr>, String> {
        let (body, extents, here) = (std::mem::take(&mut self.body), self.extents.len(), self.scopes.here);
        let expanded = self.deeper(span, |expander| expander.file(source));
        self.extents.truncate(extents);
        self.loads.deferred.clear();
        self.scopes.here = here;
        let forms = std::mem::replace(&mut self.body, body);
        expanded.map(|()| forms).map_err(|error| format!("load: {}", self.blame_operator(error)))
    }

    fn find(&mut self, Request { path, span }: &Request) -> std::result::Result<Source, String> {
        let loader = &self.context.sources.locate(*span).0.name;
        let beside = |file: &String| Path::new(file).parent().unwrap_or(Path::new("")).to_owned();
        // The last are where the author's current folder will have been.
        let outer = self.loads.open.iter().map(|(file, _)| beside(file));
        let mut folders = [beside(loader), PathBuf::new()].into_iter().chain(outer);
        let found = folders.find_map(|folder| {
            [folder.join(&**path), folder.join(format!("{path}.scm"))].into_iter().find(|file| file.is_file())
        });
        let file = found.ok_or_else(|| {
            format!("cannot load {path}: no such file beside {loader} or in the current folder")
        })?;
        let real = fs::canonicalize(&file).ok();
        if let Some(first) = self.loads.open.iter().position(|(_, open)| real.is_some() && *open == real) {
            let names: Vec<&str> = self.loads.open[first..].iter().map(|(name, _)| name.as_str()).collect();
            return Err(format!("a cycle of loads: {} → {}", names.join(" → "), names[0]));
        }
        self.loads.count += 1;
        if self.loads.count > MAX_LOADS {
            return Err(format!("the program is over the limit of {MAX_LOADS} loads"));
        }
        Source::read(&file).map_err(|cause| cause.to_string())
    }
}
