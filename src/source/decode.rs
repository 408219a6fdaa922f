//! From the bytes of a file to the text that a language sees.

use crate::diagnostic::{Problem, Span};

pub struct Decoded {
    /// With LF line ends and no shebang, as far as it can be read.
    pub text: String,
    pub has_shebang: bool,
    /// The first place in the text from which the file's own bytes are counted differently.
    pub recoded_at: Option<usize>,
    /// The reason to refuse it.
    pub problem: Option<Problem>,
}

/// The text of `bytes` as an editor shows it: with LF line ends, and with any shebang.
#[cfg(feature = "playground")]
pub fn text_of(bytes: &[u8]) -> String {
    with_line_feeds(characters(bytes).0)
}

/// The text of `bytes` as far as it can be read, and whether that is all of it.
fn characters(bytes: &[u8]) -> (String, bool) {
    match bytes {
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        _ => match str::from_utf8(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)) {
            Ok(text) => (text.into(), true),
            Err(_) => (bytes.iter().map(|&byte| from_windows_1252(byte)).collect(), true),
        },
    }
}

fn with_line_feeds(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let (text, is_whole) = characters(bytes);

    // A lone CR becomes one LF, so it moves no offset. A CRLF does, as does any recoded byte.
    let recoded = text.bytes().zip(bytes).position(|(decoded, &own)| decoded != own);
    let recoded = recoded.map(|offset| text.floor_char_boundary(offset));
    let mut recoded_at = recoded.into_iter().chain(text.find("\r\n")).min();
    let mut text = with_line_feeds(text);

    let first_line = text.split_inclusive('\n').next().unwrap_or_default();
    let has_shebang = (first_line.starts_with("#!/") || first_line.starts_with("#! /"))
        && first_line.contains("alphac");
    if has_shebang {
        recoded_at = recoded_at.map(|offset| offset.saturating_sub(first_line.len()));
        text.drain(..first_line.len());
    }

    let problem = if let Some(offset) = text.find('\0') {
        let message = "the source contains a NUL character";
        let hint =
            "this may be UTF-16 without a byte-order mark, or a binary file; save it as UTF-8";
        Some(Problem::new(Span::at(offset), message).with_hint(hint))
    } else if !is_whole {
        let message = "the source is malformed UTF-16 from here on";
        Some(Problem::new(Span::at(text.len()), message).with_hint("save it again, as UTF-8"))
    } else {
        None
    };
    Decoded { text, has_shebang, recoded_at, problem }
}

/// The text up to the first malformed sequence, and whether that is all of it.
fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let (pairs, _) = bytes.as_chunks();
    let decoded = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    let text: String = decoded.map_while(Result::ok).collect();
    let is_whole = 2 * text.encode_utf16().count() == bytes.len();
    (text, is_whole)
}

/// `encoding_rs` would bring the tables of every other encoding into the playground.
fn from_windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let replaced = byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into()));
    replaced.unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_saved_form_gives_the_same_text() {
        let forms: [&[u8]; 5] = [
            "é€\n\nx".as_bytes(),
            "\u{feff}é€\r\n\rx".as_bytes(),
            b"\xe9\x80\r\rx",
            b"\xff\xfe\xe9\0\xac\x20\r\0\n\0\n\0x\0",
            b"\xfe\xff\0\xe9\x20\xac\0\n\0\n\0x",
        ];
        for bytes in forms {
            let Decoded { text, problem, .. } = decode(bytes);
            assert_eq!((text, problem), ("é€\n\nx".into(), None));
        }
    }

    #[test]
    fn only_a_shebang_that_names_alphac_is_dropped() {
        let files = [
            "#!/usr/bin/env alphac\r\nab",
            "\u{feff}#! /bin/alphac",
            "#!/bin/sh\nalphac",
            "#!alphac\nab",
        ];
        assert_eq!(files.map(|file| decode(file.as_bytes()).text), ["ab", "", files[2], files[3]]);
    }

    #[test]
    fn recoding_starts_where_the_counts_of_bytes_part() {
        let files: [&[u8]; 4] = [b"a\rb\xc3\xa9", b"a\rb\r\n", b"ab\xc3\r\n", b"\xef\xbb\xbfa"];
        assert_eq!(files.map(|file| decode(file).recoded_at), [None, Some(3), Some(2), Some(0)]);
    }

    #[test]
    fn nul_and_malformed_utf16_are_refused_where_they_stand() {
        for bytes in [&b"a\0b\0"[..], b"\xff\xfea\0\0\xd8b\0", b"\xff\xfea\0b"] {
            assert_eq!(decode(bytes).problem.unwrap().span.start, 1);
        }
    }
}
