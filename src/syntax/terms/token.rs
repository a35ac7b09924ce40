//! The words and signs of a term, however they were typed, or pasted from slides or from LaTeX.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Lambda,
    /// A dot or an arrow, which ends the variables of a λ.
    Dot,
    /// `·`, which is a dot after those variables and a product elsewhere.
    RaisedDot,
    Colon,
    Comma,
    Open,
    Close,
    /// By its name in Scheme.
    Operator(&'static str),
    /// `:=` and the like.
    Defines,
    /// A variable or a keyword. Which it is depends on what is bound there.
    Word(String),
    Digits,
    Boolean(bool),
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub at: Range<usize>,
}

impl Token {
    pub(super) fn word(&self) -> Option<&str> {
        if let Kind::Word(word) = &self.kind { Some(word) } else { None }
    }

    /// A plain dot is the only spelling of one byte.
    pub(super) fn is_arrow(&self) -> bool {
        self.kind == Kind::Dot && self.at.len() > 1
    }
}

const LAMBDAS: &str = "λΛƛ𝛌𝜆𝝀𝝺𝞴";

/// Each meaning with its spellings. A spelling comes before those that it starts with. `None` is blank space.
const SIGNS: [(Option<Kind>, &str); 19] = [
    (None, "\\left \\right \\quad \\, \\; \\: \\! ~ $ \u{200b} \u{2060} \u{feff}"),
    (Some(Kind::Dot), "-> --> => . ． → ⟶ ⇒ ↦ \\to \\mapsto \\rightarrow \\Rightarrow"),
    (Some(Kind::RaisedDot), "· ⋅ ∙ • \\cdot"),
    (Some(Kind::Defines), ":= ≔ ≡ ≝ ≜ \\equiv"),
    (Some(Kind::Colon), ":"),
    (Some(Kind::Comma), ","),
    (Some(Kind::Open), "( [ { （"),
    (Some(Kind::Close), ") ] } ）"),
    (Some(Kind::Operator("+")), "+ ＋"),
    (Some(Kind::Operator("-")), "- − – — ‐ ‑"),
    (Some(Kind::Operator("*")), "* × ∗ \\times"),
    (Some(Kind::Operator("<=")), "<= ≤ \\leq \\le"),
    (Some(Kind::Operator(">=")), ">= ≥ \\geq \\ge"),
    (Some(Kind::Operator("<")), "<"),
    (Some(Kind::Operator(">")), ">"),
    (Some(Kind::Operator("=")), "== ="),
    (Some(Kind::Boolean(true)), "#true #t"),
    (Some(Kind::Boolean(false)), "#false #f"),
    (Some(Kind::Lambda), "\\\\lambda \\lambda \\\\ \\ ^"),
];

pub(super) fn tokens(text: &str) -> Vec<Token> {
    let (mut found, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let (kind, length) = first(&text[start..]);
        found.extend(kind.map(|kind| Token { kind, at: start..start + length }));
        start += length;
    }
    // LaTeX writes a space as `\ `, so that is a λ only where variables and a dot follow.
    let is_space = |at: usize| {
        text[found[at].at.start..].starts_with("\\ ") && after_variables(&found[at + 1..]).is_none()
    };
    (0..found.len()).filter(|at| !is_space(*at)).map(|at| found[at].clone()).collect()
}

/// The token that `text` starts with, and its length.
fn first(text: &str) -> (Option<Kind>, usize) {
    let length_of = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    let is_there = |spelling: &&str| {
        // `\top.top` binds a variable, and does not start with LaTeX's `\to`.
        let is_command = spelling.starts_with('\\') && spelling.ends_with(char::is_alphabetic);
        text.strip_prefix(spelling).is_some_and(|rest| !is_command || !rest.starts_with(char::is_alphabetic))
    };
    match text.chars().next().unwrap_or_default() {
        c if c.is_whitespace() => (None, c.len_utf8()),
        ';' => (None, length_of(|c| c != '\n')),
        c if LAMBDAS.contains(c) => (Some(Kind::Lambda), c.len_utf8()),
        c if c.is_ascii_digit() => (Some(Kind::Digits), length_of(|c| c.is_ascii_digit())),
        c if c.is_alphabetic() || c == '_' => {
            let length = length_of(|c| !LAMBDAS.contains(c) && (c.is_alphanumeric() || "_'′’?".contains(c)));
            (Some(Kind::Word(text[..length].chars().map(upright).collect())), length)
        }
        c => (SIGNS.iter())
            .find_map(|(kind, spellings)| Some((kind.clone(), spellings.split(' ').find(is_there)?.len())))
            .unwrap_or((Some(Kind::Unknown), c.len_utf8())),
    }
}

/// Text pasted from a formula has italic letters of its own, which people then mix with typed ones.
fn upright(c: char) -> char {
    let from = |italic: char, plain: u8| char::from(plain + (u32::from(c) - u32::from(italic)) as u8);
    match c {
        '𝐴'..='𝑍' => from('𝐴', b'A'),
        '𝑎'..='𝑧' => from('𝑎', b'a'),
        'ℎ' => 'h',
        '’' => '\'',
        _ => c,
    }
}

/// If `tokens` start with the variables of a λ and what ends them, gives those variables and the number of tokens.
/// It takes `x y.`, `(x, y).`, `x ->`, Python's `x:`, and `x:T.`, whose type is left out.
pub(super) fn after_variables(tokens: &[Token]) -> Option<(Vec<&Token>, usize)> {
    let (mut variables, mut depth, mut colon, mut typed_at) = (Vec::new(), 0, None, None);
    for (at, token) in tokens.iter().enumerate() {
        match &token.kind {
            Kind::Word(_) if typed_at.is_some() => {}
            // This is the body of Scheme's `(lambda (x) a->b)`.
            Kind::Word(_) if depth == 0 && at > 0 && tokens[at - 1].kind == Kind::Close => break,
            Kind::Word(_) => variables.push(token),
            Kind::Open => depth += 1,
            Kind::Close if depth > 0 => {
                depth -= 1;
                typed_at = typed_at.filter(|level| *level <= depth);
            }
            Kind::Comma => typed_at = None,
            Kind::Colon if typed_at.is_none() => {
                typed_at = Some(depth);
                colon = colon.or((depth == 0).then_some((variables.len(), at + 1)));
            }
            Kind::Dot if typed_at.is_some() && token.is_arrow() => {}
            Kind::Dot | Kind::RaisedDot if depth == 0 => {
                return (!variables.is_empty()).then_some((variables, at + 1));
            }
            _ => break,
        }
    }
    let (count, length) = colon.filter(|(count, _)| *count > 0)?;
    variables.truncate(count);
    Some((variables, length))
}
