//! Libraries, import sets, `include` and `cond-expand`.
//!
//! Every standard name is in scope everywhere, so importing a standard library matters only if it renames.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::Expander;
use super::body::Scan;
use super::keyword::{Form, Keyword};
use super::scope::{Binding, Place};
use crate::error::Result;
use crate::syntax::datum::{Datum, Number};
use crate::syntax::tree::{Node, Syntax};
use crate::syntax::{Source, Span, Symbol};

pub(crate) const FEATURES: [&str; 6] =
    ["r7rs", "exact-closed", "ieee-float", "full-unicode", "ratios", "envbench"];

const STANDARD_LIBRARIES: [&str; 12] = [
    "base",
    "case-lambda",
    "char",
    "cxr",
    "file",
    "inexact",
    "lazy",
    "process-context",
    "r5rs",
    "read",
    "time",
    "write",
];

/// May be imported, but `cond-expand` does not find them.
const LEFT_OUT_LIBRARIES: [&str; 4] = ["complex", "eval", "load", "repl"];

/// SRFIs that R7RS took in whole.
const INCLUDED_SRFIS: [&str; 9] = ["0", "6", "9", "11", "16", "23", "30", "39", "87"];

const AUXILIARY_KEYWORDS: [&str; 6] = ["else", "=>", "...", "_", "unquote", "unquote-splicing"];

const MAX_INCLUDE_DEPTH: usize = 50;

#[derive(Clone, Copy)]
enum Export {
    Standard(Symbol),
    Bound(Binding),
}

type Exports = Vec<(Symbol, Export)>;

/// The program's own libraries, by their names' words.
pub(super) struct Libraries {
    defined: FxHashMap<String, Exports>,
    /// Those whose files are being expanded.
    loading: Vec<String>,
    /// Where to look for such files.
    folders: Vec<PathBuf>,
}

impl Libraries {
    pub(super) fn beside(sources: &[Source]) -> Self {
        let folders = sources.iter().filter_map(|source| Path::new(&source.name).parent());
        let folders = folders.chain([Path::new("")]).map(Path::to_owned).collect();
        Self { defined: FxHashMap::default(), loading: Vec::new(), folders }
    }

    fn file(&self, library: &str) -> Option<PathBuf> {
        self.folders.iter().map(|folder| folder.join(file_name(library))).find(|path| path.is_file())
    }
}

fn file_name(library: &str) -> String {
    format!("{}.sld", library.replace(' ', "/"))
}

/// R7RS-large gives some SRFIs a second name.
fn extension_file(library: &str) -> &str {
    match library {
        "scheme list" => "srfi 1",
        "scheme bitwise" | "srfi 60" => "srfi 151",
        _ => library,
    }
}

/// R6RS's libraries and Chez Scheme's stand for the names that we have. `cond-expand` does not find them.
fn is_r6rs(library: &str) -> bool {
    matches!(library.split(' ').next(), Some("rnrs" | "chezscheme")) || library == "scheme"
}

fn is_standard(library: &str, among: &[&str]) -> bool {
    library.strip_prefix("scheme ").is_some_and(|name| among.contains(&name))
        || library.strip_prefix("srfi ").is_some_and(|number| INCLUDED_SRFIS.contains(&number))
}

impl<'a> Expander<'a> {
    /// The forms that a `begin`, `include` or `cond-expand` stands for.
    pub(super) fn spliced(&mut self, form: Form<'a>) -> Result<Vec<Syntax<'a>>> {
        match form.keyword {
            Keyword::Include | Keyword::IncludeCi => self.include(form),
            Keyword::CondExpand => {
                for clause in form.operands {
                    let Some([requirement, forms @ ..]) = clause.list() else {
                        return Err(self.malformed(form.keyword, clause.span));
                    };
                    if self.is_met(requirement)? {
                        return Ok(forms.to_vec());
                    }
                }
                Ok(Vec::new())
            }
            _ => Ok(form.operands.to_vec()),
        }
    }

    fn include(&mut self, Form { keyword, operands, .. }: Form<'a>) -> Result<Vec<Syntax<'a>>> {
        let mut forms = Vec::new();
        for operand in operands {
            let Datum::String(name) = &self.datum(operand)? else {
                return Err(self.malformed(keyword, operand.span));
            };
            let (includer, offset) = self.context.sources.locate(operand.span);
            let start = operand.span.start - offset as u32;
            let depth =
                self.inclusions.iter().find(|(file, _)| *file == start).map_or(0, |(_, depth)| *depth) + 1;
            if depth > MAX_INCLUDE_DEPTH {
                return Err(self.error(
                    operand.span,
                    format!("`include` nests over {MAX_INCLUDE_DEPTH} files: is there a cycle?"),
                ));
            }
            let beside = Path::new(&includer.name).with_file_name(&**name);
            let path = if beside.exists() { &beside } else { Path::new(&**name) };
            let source = Source::read(path).map_err(|cause| self.error(operand.span, cause.to_string()))?;
            self.inclusions.push((self.context.sources.bytes() as u32, depth));
            forms.extend(self.read(source, keyword == Keyword::IncludeCi)?);
        }
        Ok(forms)
    }

    /// The spelling of a list's head, and the rest of it.
    fn headed_list(&self, syntax: &Syntax<'a>) -> (String, &'a [Syntax<'a>]) {
        match syntax.list() {
            Some([Syntax { node: Node::Id(head), .. }, rest @ ..]) => (self.name(*head).to_owned(), rest),
            _ => (String::new(), &[]),
        }
    }

    fn is_met(&mut self, requirement: &Syntax<'a>) -> Result<bool> {
        self.spend(1, requirement.span)?;
        if let Some(id) = requirement.id() {
            return Ok(self.name(id) == "else" || FEATURES.contains(&self.name(id)));
        }
        let (head, parts) = self.headed_list(requirement);
        if let ("library", [name]) = (head.as_str(), parts) {
            let name = self.library_name(name)?;
            return Ok(is_standard(&name, &STANDARD_LIBRARIES)
                || self.has_extension(&name)
                || self.libraries.defined.contains_key(&name)
                || self.libraries.file(&name).is_some());
        }
        let met: Vec<bool> =
            self.deeper(requirement.span, |inner| parts.iter().map(|part| inner.is_met(part)).collect())?;
        match (head.as_str(), met.as_slice()) {
            ("and", _) => Ok(!met.contains(&false)),
            ("or", _) => Ok(met.contains(&true)),
            ("not", [met]) => Ok(!met),
            _ => Err(self
                .error(requirement.span, "expected a feature, or a list headed by and, or, not or library")),
        }
    }

    fn library_name(&mut self, name: &Syntax) -> Result<String> {
        let Datum::List(parts, None) = &self.datum(name)? else {
            return Err(self.error(name.span, "expected a library name, such as (scheme base)"));
        };
        // R6RS lets a version follow, as in (rnrs base (6)).
        let is_version = |part: &&Datum| matches!(part, Datum::List(..)) && parts.len() > 1;
        let parts = &parts[..parts.len() - usize::from(parts.last().filter(is_version).is_some())];
        let words = parts.iter().map(|part| match part {
            Datum::Symbol(symbol) => Ok(self.context.symbols.name(*symbol).to_owned()),
            Datum::Number(Number::Int(n)) => Ok(n.to_string()),
            _ => Err(self.error(name.span, "a library name holds only identifiers and integers")),
        });
        Ok(words.collect::<Result<Vec<_>>>()?.join(" "))
    }

    pub(super) fn import(&mut self, sets: &[Syntax<'a>]) -> Result<()> {
        let namespace = self.scopes.here.namespace;
        for set in sets {
            for (name, export) in self.import_set(set)? {
                let binding = match export {
                    Export::Standard(original) if original == name => continue,
                    Export::Standard(original) => self.free(original, namespace)?,
                    Export::Bound(binding) => binding,
                };
                self.bind_import(name, binding);
            }
        }
        Ok(())
    }

    fn import_set(&mut self, set: &Syntax<'a>) -> Result<Exports> {
        let (head, parts) = self.headed_list(set);
        let (
            "only" | "except" | "prefix" | "rename",
            [inner @ Syntax { node: Node::List(..), .. }, names @ ..],
        ) = (head.as_str(), parts)
        else {
            return self.exports(set);
        };
        let mut exports = self.deeper(set.span, |expander| expander.import_set(inner))?;
        self.spend(exports.len() * 20, set.span)?;
        let position = |name: &Syntax| {
            let symbol = self.identifier(name)?.symbol;
            let found = exports.iter().position(|(exported, _)| *exported == symbol);
            found.ok_or_else(|| {
                self.error(name.span, format!("the import set has no `{}`", self.show(name, 0)))
            })
        };
        match (head.as_str(), names) {
            ("only" | "except", _) => {
                let named = names.iter().map(position).collect::<Result<Vec<_>>>()?;
                let kept = exports.iter().enumerate().filter(|(i, _)| named.contains(i) == (head == "only"));
                return Ok(kept.map(|(_, export)| *export).collect());
            }
            ("prefix", [prefix]) => {
                let prefix = self.name(self.identifier(prefix)?).to_owned();
                for (name, _) in &mut exports {
                    *name =
                        self.context.symbols.intern(&format!("{prefix}{}", self.context.symbols.name(*name)));
                }
            }
            _ => {
                let renaming = |pair: &Syntax| match pair.list() {
                    Some([from, to]) if head == "rename" => {
                        Ok((position(from)?, self.identifier(to)?.symbol))
                    }
                    _ => Err(self.malformed(Keyword::Import, pair.span)),
                };
                for (i, name) in names.iter().map(renaming).collect::<Result<Vec<_>>>()? {
                    exports[i].0 = name;
                }
            }
        }
        Ok(exports)
    }

    fn exports(&mut self, library: &Syntax) -> Result<Exports> {
        let name = self.library_name(library)?;
        if let Some(exports) = self.libraries.defined.get(&name) {
            return Ok(exports.clone());
        }
        // A program may bring its own copy of a SRFI.
        let is_extension =
            (self.has_extension(&name) || is_r6rs(&name)) && self.libraries.file(&name).is_none();
        if !is_standard(&name, &STANDARD_LIBRARIES)
            && !is_standard(&name, &LEFT_OUT_LIBRARIES)
            && !is_extension
        {
            return self.load_library(name, library.span);
        }
        let builtin =
            Keyword::NAMES.iter().copied().chain(AUXILIARY_KEYWORDS).chain((self.library.primitives)());
        let written = self.prelude.visible().filter(|(_, entry)| {
            entry.extension.is_none_or(|file| file == extension_file(&name) || is_r6rs(&name))
        });
        let names = builtin.chain(written.map(|(name, _)| name)).filter(|name| !name.starts_with('%'));
        Ok(names
            .map(|name| self.context.symbols.intern(name))
            .map(|name| (name, Export::Standard(name)))
            .collect())
    }

    fn has_extension(&self, library: &str) -> bool {
        self.library.extensions.iter().any(|(name, _)| *name == extension_file(library))
    }

    fn load_library(&mut self, name: String, span: Span) -> Result<Exports> {
        let Some(path) = self.libraries.file(&name) else {
            let advice = format!(
                "envbench has R7RS-small and SRFIs 1, 8, 69 and 151; define any other library first, or put it in {}",
                file_name(&name)
            );
            return Err(self.error(span, format!("unknown library ({name}): {advice}")));
        };
        if self.libraries.loading.contains(&name) {
            return Err(self.error(span, format!("the library ({name}) imports itself")));
        }
        let source = Source::read(&path).map_err(|cause| self.error(span, cause.to_string()))?;
        let outer = self.scopes.here;
        self.scopes.here = Place::top(self.scopes.new_namespace());
        self.libraries.loading.push(name.clone());
        self.read(source, false)?.into_iter().try_for_each(|form| self.top_level(form))?;
        self.libraries.loading.pop();
        self.scopes.here = outer;
        let exports = self.libraries.defined.get(&name).cloned();
        exports.ok_or_else(|| {
            self.error(span, format!("{} does not define the library ({name})", path.display()))
        })
    }

    pub(super) fn define_library(&mut self, form: Form<'a>) -> Result<()> {
        let [name, declarations @ ..] = form.operands else {
            return Err(self.malformed(form.keyword, form.span));
        };
        let (name, outer) = (self.library_name(name)?, self.scopes.here);
        self.scopes.here = Place::top(self.scopes.new_namespace());
        let (mut specs, mut scan) = (Vec::new(), Scan::default());
        self.declarations(declarations, &mut specs, &mut scan)?;
        self.emit(&mut scan)?;
        let exports = specs.iter().map(|spec| self.export(spec)).collect::<Result<_>>()?;
        self.libraries.defined.insert(name, exports);
        self.scopes.here = outer;
        Ok(())
    }

    fn declarations(
        &mut self,
        declarations: &[Syntax<'a>],
        exports: &mut Vec<Syntax<'a>>,
        scan: &mut Scan<'a>,
    ) -> Result<()> {
        for declaration in declarations {
            let ((head, operands), span) = (self.headed_list(declaration), declaration.span);
            self.spend(1, span)?;
            match head.as_str() {
                "export" => exports.extend(operands),
                "import" => self.import(operands)?,
                "begin" | "include" | "include-ci" => {
                    let keyword = Keyword::named(&head).unwrap_or(Keyword::Begin);
                    let forms = self.spliced(Form { keyword, operands, span })?;
                    self.scan_library(&forms, scan)?;
                }
                "cond-expand" | "include-library-declarations" => {
                    let keyword = Keyword::named(&head).unwrap_or(Keyword::Include);
                    let inner = self.spliced(Form { keyword, operands, span })?;
                    self.deeper(span, |expander| expander.declarations(&inner, exports, scan))?;
                }
                _ => {
                    return Err(self.error(
                        span,
                        "expected a declaration: export, import, begin, include or cond-expand",
                    ));
                }
            }
        }
        Ok(())
    }

    fn export(&mut self, spec: &Syntax<'a>) -> Result<(Symbol, Export)> {
        let (inside, outside) = match spec.list() {
            Some([rename, inside, outside]) if self.spelled(rename, "rename") => (inside, outside),
            _ => (spec, spec),
        };
        Ok((self.identifier(outside)?.symbol, Export::Bound(self.lookup(self.identifier(inside)?)?)))
    }
}
