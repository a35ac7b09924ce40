//! Text as people save it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or Windows-1252, and drops a byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> String {
    encoding(bytes).decode(bytes).0.into_owned()
}

/// Also turns CRLF and CR into LF.
pub(super) fn decode_program(bytes: &[u8]) -> String {
    let text = decode(bytes);
    // DOS editors end a file with ^Z.
    let text = text.strip_suffix('\x1a').unwrap_or(&text);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// The encoding to assume if there is no byte-order mark.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    unmarked_utf16(bytes).unwrap_or_else(|| if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 })
}

/// Tells UTF-16 that has no byte-order mark by the zero that it pairs with each ASCII character.
pub(crate) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if Encoding::for_bom(bytes).is_some() {
        return None;
    }
    let start = &bytes[..bytes.len().min(512)];
    let mostly_zero =
        |offset: usize| start.iter().skip(offset).step_by(2).filter(|b| **b == 0).count() * 4 > start.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}
