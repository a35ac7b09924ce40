//! Text for a terminal, some of which comes from users.

use textwrap::{Options, WordSplitter};
use unicode_width::UnicodeWidthStr;

/// Replaces what a terminal would obey instead of showing, and what would make XML ill-formed.
pub(crate) fn clean(text: &str) -> String {
    text.replace(
        |c: char| {
            c.is_control()
                || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
        },
        "\u{fffd}",
    )
}

/// In columns, of which a Chinese character takes two.
pub(crate) fn width(text: &str) -> usize {
    text.width()
}

/// At most `most` columns. The middle goes, since names that differ tend to do so at their ends.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    if width(text) <= most {
        return text.to_owned();
    }
    let cuts = || text.char_indices().map(|(place, _)| text.split_at(place));
    let heads = cuts().map(|(head, _)| head).take_while(|head| 2 * width(head) < most);
    let head = heads.last().unwrap_or_default();
    let tails = cuts().rev().map(|(_, tail)| tail).take_while(|tail| width(head) + width(tail) < most);
    format!("{head}…{}", tails.last().unwrap_or_default())
}

/// A paragraph in lines of `columns`, with the later ones indented to the end of `prefix`.
pub(crate) fn wrap(prefix: &str, text: &str, columns: usize) -> Vec<String> {
    let indent = " ".repeat(width(prefix));
    // A name such as `chained-hash` must stay in one piece, to be copied.
    let options = Options::new(columns)
        .initial_indent(prefix)
        .subsequent_indent(&indent)
        .word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(&clean(text), options).iter().map(|line| line.trim_end().to_owned()).collect()
}

/// With commas between the thousands.
pub(crate) fn count(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", self::count(count / 1000), count % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_characters_take_two_columns() {
        assert_eq!([shorten("環境の比較です.scm", 12), shorten("abcdefgh", 5)], ["環境…す.scm", "ab…gh"]);
        assert_eq!(wrap("> ", "環境 比較 a-b\u{1b}", 8), ["> 環境", "  比較", "  a-b\u{fffd}"]);
    }
}
