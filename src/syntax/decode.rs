//! From bytes to text.

/// What to say of a byte that is no part of a character.
pub(crate) const NOT_UTF8: &str = "a byte here is not valid UTF-8: save the file as UTF-8";

/// Reads UTF-8, or UTF-16 by its byte-order mark, and drops the mark. A bad byte becomes U+FFFD.
pub(crate) fn decode(bytes: &[u8]) -> String {
    decode_checked(bytes).0
}

/// Also tells whether there was a bad byte. If not, a U+FFFD is a character like any other.
pub(crate) fn decode_checked(bytes: &[u8]) -> (String, bool) {
    let (text, _, has_bad_bytes) = encoding_rs::UTF_8.decode(bytes);
    (text.into_owned(), has_bad_bytes)
}
