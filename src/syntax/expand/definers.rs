//! `define-values` and `define-record-type`, rewritten into plain definitions.

use rustc_hash::FxHashSet;

use super::Expander;
use super::keyword::Form;
use crate::error::Result;
use crate::syntax::Span;
use crate::syntax::datum::{Datum, Number};
use crate::syntax::tree::{Node, Syntax};

impl<'a> Expander<'a> {
    /// The standard `head` applied to `operands`.
    fn form(&mut self, head: &str, operands: &[Syntax<'a>], span: Span) -> Syntax<'a> {
        let items = [&[self.standard(head, span)], operands].concat();
        self.list(&items, span)
    }

    fn literal(&mut self, datum: Datum, span: Span) -> Syntax<'a> {
        Syntax { node: Node::Literal(self.literals.add(datum)), span }
    }

    fn index(&mut self, index: usize, span: Span) -> Syntax<'a> {
        self.literal(Datum::Number(Number::Int(index as i64)), span)
    }

    /// `(define (name parameter …) (primitive operand …))`
    fn wrapper(&mut self, header: &[Syntax<'a>], primitive: &str, operands: &[Syntax<'a>]) -> Syntax<'a> {
        let span = header[0].span;
        let parts = [self.list(header, span), self.form(primitive, operands, span)];
        self.form("define", &parts, span)
    }

    pub(super) fn define_values(
        &mut self,
        Form { keyword, operands, span }: Form<'a>,
    ) -> Result<Vec<Syntax<'a>>> {
        let [formals, value] = operands else { return Err(self.malformed(keyword, span)) };
        let (required, rest) = formals.parts();
        let names = [required, rest.as_slice()].concat();
        let all = self.standard("defined-values", span);
        let packed = self.form("vector", &names, span);
        let consumer = self.form("lambda", &[*formals, packed], span);
        let received = self.form("%apply-values", &[consumer, *value], span);
        let mut forms = vec![self.form("define", &[all, received], span)];
        for (i, name) in names.into_iter().enumerate() {
            let index = self.index(i, span);
            let value = self.form("vector-ref", &[all, index], span);
            forms.push(self.form("define", &[name, value], span));
        }
        Ok(forms)
    }

    pub(super) fn define_record_type(
        &mut self,
        Form { keyword, operands, span }: Form<'a>,
    ) -> Result<Vec<Syntax<'a>>> {
        let [name, constructor, predicate, specs @ ..] = operands else {
            return Err(self.malformed(keyword, span));
        };
        let specs = specs.iter().map(|spec| match spec.node {
            Node::Id(_) => Ok(std::slice::from_ref(spec)),
            Node::List(names @ ([_] | [_, _] | [_, _, _]), None)
                if names.iter().all(|name| name.id().is_some()) =>
            {
                Ok(names)
            }
            _ => Err(self.malformed(keyword, spec.span)),
        });
        let specs = specs.collect::<Result<Vec<_>>>()?;
        let fields: Vec<Syntax> = specs.iter().map(|spec| spec[0]).collect();
        let mut seen = FxHashSet::default();
        if let Some(again) = fields.iter().find(|field| !seen.insert(field.id())) {
            return Err(self.error(again.span, "the record type has this field twice"));
        }
        self.identifier(name).map_err(|_| self.malformed(keyword, name.span))?;

        // The procedures use a hidden variable, since a constructor may have the type's name.
        let [kind, record, value] = ["record-type", "record", "value"].map(|name| self.standard(name, span));
        let quoted = self.form("quote", &[*name], span);
        let descriptor = self.form("%make-record-type", &[quoted], span);
        let mut forms =
            vec![self.form("define", &[kind, descriptor], span), self.form("define", &[*name, kind], span)];
        forms.extend(self.constructor(constructor, kind, &fields)?);
        if predicate.id().is_some() {
            forms.push(self.wrapper(&[*predicate, record], "%record?", &[record, kind]));
        }
        for (i, spec) in specs.into_iter().enumerate() {
            let index = self.index(i, span);
            if let Some(accessor) = spec.get(1) {
                let who = self.form("quote", &[*accessor], span);
                forms.push(self.wrapper(&[*accessor, record], "%record-ref", &[record, kind, index, who]));
            }
            if let Some(modifier) = spec.get(2) {
                let who = self.form("quote", &[*modifier], span);
                forms.push(self.wrapper(
                    &[*modifier, record, value],
                    "%record-set!",
                    &[record, kind, index, who, value],
                ));
            }
        }
        Ok(forms)
    }

    /// A bare name takes every field, and `#f` asks for no constructor.
    fn constructor(
        &mut self,
        spec: &Syntax<'a>,
        kind: Syntax<'a>,
        fields: &[Syntax<'a>],
    ) -> Result<Option<Syntax<'a>>> {
        let header = match spec.node {
            Node::Id(_) => [&[*spec], fields].concat(),
            Node::List(header @ [_, ..], None) => header.to_vec(),
            _ => return Ok(None),
        };
        self.spend(header.len() * fields.len(), spec.span)?;
        let among = |name: &Syntax, names: &[Syntax]| names.iter().any(|other| other.id() == name.id());
        if let Some(stranger) = header[1..].iter().find(|parameter| !among(parameter, fields)) {
            return Err(self.error(stranger.span, "the record type has no such field"));
        }
        let unset = self.literal(Datum::Boolean(false), spec.span);
        let values = fields.iter().map(|field| if among(field, &header[1..]) { *field } else { unset });
        Ok(Some(self.wrapper(&header, "%record", &[kind].into_iter().chain(values).collect::<Vec<_>>())))
    }
}
