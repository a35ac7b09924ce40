//! The forms that the expander knows by itself.

use super::Expander;
use crate::error::Error;
use crate::syntax::Span;
use crate::syntax::tree::Syntax;

macro_rules! keywords {
    ($($variant:ident $name:literal $usage:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Keyword { $($variant),* }

        impl Keyword {
            pub(super) const NAMES: &[&str] = &[$($name),*];

            pub(super) fn named(name: &str) -> Option<Self> {
                match name {
                    "λ" => Some(Self::Lambda),
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// Its name, and what follows that.
            pub(super) fn usage(self) -> (&'static str, &'static str) {
                match self { $(Self::$variant => ($name, $usage)),* }
            }
        }
    };
}

keywords! {
    And "and" "test …",
    Begin "begin" "form …",
    Case "case" "key ((datum …) expression …) … (else expression …)",
    CaseLambda "case-lambda" "(parameters body …) …",
    Cond "cond" "(test expression …) … (else expression …)",
    CondExpand "cond-expand" "(requirement form …) …",
    Define "define" "name value) or (define (name parameter …) body …",
    DefineLibrary "define-library" "(name …) declaration …",
    DefineRecordType "define-record-type" "name (constructor field …) predicate (field accessor [modifier]) …",
    DefineSyntax "define-syntax" "name (syntax-rules …)",
    DefineValues "define-values" "(name …) value",
    Do "do" "((name init [step]) …) (test result …) command …",
    If "if" "test consequent [alternative]",
    Import "import" "import-set …",
    Include "include" "\"file\" …",
    IncludeCi "include-ci" "\"file\" …",
    Lambda "lambda" "(parameter …) body …",
    Let "let" "[name] ((name value) …) body …",
    LetStar "let*" "((name value) …) body …",
    LetStarValues "let*-values" "(((name …) value) …) body …",
    LetSyntax "let-syntax" "((name (syntax-rules …)) …) body …",
    LetValues "let-values" "(((name …) value) …) body …",
    Letrec "letrec" "((name value) …) body …",
    LetrecStar "letrec*" "((name value) …) body …",
    LetrecSyntax "letrec-syntax" "((name (syntax-rules …)) …) body …",
    Or "or" "test …",
    Prim "prim" "operator operand …",
    Quasiquote "quasiquote" "template",
    Quote "quote" "datum",
    Set "set!" "name value",
    SyntaxError "syntax-error" "\"message\" argument …",
    SyntaxRules "syntax-rules" "[ellipsis] (literal …) (pattern template) …",
    Unless "unless" "test expression …",
    When "when" "test expression …",
}

/// A use of a keyword.
#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    pub keyword: Keyword,
    pub operands: &'a [Syntax<'a>],
    pub span: Span,
}

impl Expander<'_> {
    /// `span` is the part of the form that is wrong.
    pub(super) fn malformed(&self, keyword: Keyword, span: Span) -> Error {
        let (name, usage) = keyword.usage();
        self.error(span, format!("malformed `{name}`: expected ({name} {usage})"))
    }
}
