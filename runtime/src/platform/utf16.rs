//! Between a program's UTF-8 and the UTF-16 of Windows.

/// How many units are converted at a time.
const CHUNK: usize = 1024;

/// Gives `sink` the units of `unfinished`, up to its first 0, and then of `bytes`. What is not
/// UTF-8 becomes U+FFFD.
///
/// A program may write a character a byte at a time, so the start of one at the very end is
/// returned for the next call.
pub fn write<E>(
    mut unfinished: [u8; 4],
    bytes: &[u8],
    mut sink: impl FnMut(&[u16]) -> Result<(), E>,
) -> Result<[u8; 4], E> {
    let mut units = [0; CHUNK];
    let mut count = 0;
    let mut length = unfinished.iter().take_while(|&&byte| byte != 0).count();
    for &byte in bytes {
        unfinished[length] = byte;
        length += 1;
        while length > 0 {
            let (character, used) =
                match str::from_utf8(&unfinished[..length]).map_err(|error| error.error_len()) {
                    Ok(text) => (text.chars().next().expect("it is not empty"), length),
                    Err(Some(used)) => (char::REPLACEMENT_CHARACTER, used),
                    Err(None) => break,
                };
            unfinished.copy_within(used.., 0);
            length -= used;
            count += character.encode_utf16(&mut units[count..]).len();
            if count + 2 > CHUNK {
                sink(&units[..core::mem::take(&mut count)])?;
            }
        }
    }
    unfinished[length..].fill(0);
    sink(&units[..count]).map(|()| unfinished)
}

/// Fills `buffer`, of at least 6 bytes, from the units that `source` reads, and returns how many
/// bytes that makes.
///
/// A line ends in LF alone, as on any other terminal, and Ctrl-Z at the start of one ends the
/// input.
pub fn read<E>(
    buffer: &mut [u8],
    mut source: impl FnMut(&mut [u16]) -> Result<usize, E>,
) -> Result<usize, E> {
    const CONTROL_Z: u16 = 0x1a;
    // A unit makes at most three bytes. One more is read if the last is half a character, or half a
    // line's end.
    let mut units = [0; CHUNK + 1];
    let room = CHUNK.min(buffer.len() / 3 - 1);
    let mut count = source(&mut units[..room])?;
    if matches!(units[..count].last(), Some(0xd800..0xdc00 | 0x0d)) {
        count += source(&mut units[count..=count])?;
    }
    if units[0] == CONTROL_Z {
        return Ok(0);
    }
    let mut length = 0;
    for decoded in char::decode_utf16(units[..count].iter().copied()) {
        let character = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
        if character != '\r' {
            length += character.encode_utf8(&mut buffer[length..]).len();
        }
    }
    Ok(length)
}

/// Whether a pipe's name is that of a Cygwin or MSYS terminal, such as
/// `\msys-1888ae32e00d56aa-pty0-to-master`. Rust's `IsTerminal` has the same rule.
pub fn names_a_terminal(path: &[u16]) -> bool {
    let name = path.rsplit(|&unit| unit == u16::from(b'\\')).next().unwrap_or_default();
    let has_at = |at, text: &str| {
        name.iter().skip(at).take(text.len()).copied().eq(text.bytes().map(u16::from))
    };
    (has_at(0, "msys-") || has_at(0, "cygwin-")) && (0..name.len()).any(|at| has_at(at, "-pty"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::String;
    use alloc::vec::Vec;

    #[test]
    fn bytes_make_the_same_text_however_they_are_cut() {
        let bytes = [
            b"a\0\xe2\x82\xac\xff\xe2\x82b\xf0\x9f\xe2\x82\xac".as_slice(),
            "é😀".repeat(700).as_bytes(),
        ]
        .concat();
        for size in [1, 2, 3, 5, bytes.len()] {
            let mut seen = Vec::<u16>::new();
            let mut sink = |units: &[u16]| {
                seen.extend(units);
                Ok::<_, ()>(())
            };
            let left =
                bytes.chunks(size).try_fold([0; 4], |left, chunk| write(left, chunk, &mut sink));
            assert_eq!(
                (left, String::from_utf16(&seen).unwrap()),
                (Ok([0; 4]), String::from_utf8_lossy(&bytes).into())
            );
        }
    }

    #[test]
    fn only_the_pipes_of_cygwins_terminals_are_taken_for_them() {
        for (name, expected) in [
            (r"\msys-1888ae32e00d56aa-pty0-to-master", true),
            (r"\Device\NamedPipe\cygwin-e022582115c10879-pty4-from-master", true),
            (r"\msys-1888ae32e00d56aa-1234-pipe-0x1", false),
            (r"\my-pty", false),
            ("", false),
        ] {
            assert_eq!(names_a_terminal(&Vec::from_iter(name.encode_utf16())), expected, "{name}");
        }
    }

    #[test]
    fn a_typed_line_is_utf8_with_one_byte_at_its_end() {
        for (typed, size, expected) in
            [("é😀\r\n", 6, "é😀\n"), ("é😀\r\n", 99, "é😀\n"), ("\x1a\r\n", 99, "")]
        {
            let mut units = typed.encode_utf16();
            let mut buffer = [0; 99];
            let mut seen = Vec::new();
            let mut source = |room: &mut [u16]| {
                Ok::<_, ()>(room.iter_mut().zip(&mut units).map(|(to, unit)| *to = unit).count())
            };
            while let Ok(length @ 1..) = read(&mut buffer[..size], &mut source) {
                seen.extend_from_slice(&buffer[..length]);
            }
            assert_eq!(seen, expected.as_bytes());
        }
    }
}
