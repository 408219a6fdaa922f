//! From the bytes of a file to the text that a language sees.

use crate::diagnostic::{Problem, Span};
use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};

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
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    match decode_strictly(encoding, &bytes[mark_length..]) {
        (_, false) if encoding == UTF_8 => decode_strictly(WINDOWS_1252, bytes),
        decoded => decoded,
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
fn decode_strictly(encoding: &'static Encoding, bytes: &[u8]) -> (String, bool) {
    // The decoder first asks the processor for its features, which is slow in a virtual machine.
    if encoding == UTF_8
        && let Ok(text) = str::from_utf8(bytes)
    {
        return (text.into(), true);
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(
        decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0),
    );
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    (text, result == DecoderResult::InputEmpty)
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
