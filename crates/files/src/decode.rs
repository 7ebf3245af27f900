//! Text in whatever encoding it was saved.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A code page is judged from so many bytes, starting at the first that is not ASCII.
const SAMPLE_BYTES: usize = 100_000;

/// Text with `\n` line ends and no byte-order mark, NUL or DOS end-of-file mark.
///
/// The encoding is UTF-8, UTF-16 or UTF-32, marked or not, and otherwise the likeliest code page.
pub fn decode(bytes: Vec<u8>) -> String {
    tidy(to_text(bytes).0)
}

/// Like [`decode`], for a file that holds someone's names. If its code page is a guess, the note tells them so.
pub fn decode_with_note(bytes: Vec<u8>, path: &Path) -> (String, Option<String>) {
    let (text, guess) = to_text(bytes);
    let note = guess.map(|encoding| {
        let (file, encoding) = (path.display(), encoding.name());
        format!("{file}: it is not UTF-8 and is read as {encoding}; if names look wrong, save it as UTF-8")
    });
    (tidy(text), note)
}

/// The text, and the code page if it took one.
fn to_text(bytes: Vec<u8>) -> (String, Option<&'static Encoding>) {
    if let Some(text) = from_wide(&bytes) {
        return (text, None);
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => {
            let (bytes, encoding) = (error.as_bytes(), code_page(error.as_bytes()));
            let text =
                if encoding == WINDOWS_1252 { from_western(bytes) } else { encoding.decode(bytes).0.into_owned() };
            (text, Some(encoding))
        }
    }
}

/// The text, if it is UTF-32 or UTF-16.
fn from_wide(bytes: &[u8]) -> Option<String> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some(from_utf32(bytes, u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => Some(from_utf32(bytes, u32::from_be_bytes)),
        _ => {
            let encoding = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes))?;
            (encoding != UTF_8).then(|| encoding.decode(bytes).0.into_owned())
        }
    }
}

/// A lone ° or µ, or a stray byte amid UTF-8, is too little to judge by. Other scripts come in whole words.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(8);
    let sample = &bytes[start..bytes.len().min(start + SAMPLE_BYTES)];
    let not_ascii = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let not_utf8: usize = sample.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if 4 * not_utf8 < not_ascii || !sample.windows(3).any(|run| run.iter().filter(|byte| !byte.is_ascii()).count() > 1)
    {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// In UTF-16 every other byte of mostly Latin text is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let mostly_zero =
        |at: usize| 2 * pairs.clone().filter(|pair| pair[at] == 0 && pair[1 - at] != 0).count() > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(at, _)| mostly_zero(at)).map(|(_, encoding)| encoding)
}

fn from_utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> String {
    bytes.as_chunks().0.iter().map(|&unit| char::from_u32(code(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// What an old editor added must not garble the UTF-8 around it.
fn from_western(bytes: &[u8]) -> String {
    let every_byte: Vec<u8> = (0..=u8::MAX).collect();
    let letters: Vec<char> = WINDOWS_1252.decode_without_bom_handling(&every_byte).0.chars().collect();
    let mut text = String::with_capacity(bytes.len());
    for part in bytes.utf8_chunks() {
        text.push_str(part.valid());
        text.extend(part.invalid().iter().map(|&byte| letters[usize::from(byte)]));
    }
    text
}

fn tidy(mut text: String) -> String {
    for stray in ['\0', '\u{1a}', '\u{feff}'] {
        if text.contains(stray) {
            text.retain(|c| c != stray);
        }
    }
    // "\r\r\n" comes of converting the line ends twice.
    for line_end in ["\r\r\n", "\r\n", "\r"] {
        if text.contains(line_end) {
            text = text.replace(line_end, "\n");
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "Phase (°)\n1.5\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{TEXT}");
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            b"Phase (\xb0)\r1.5\0\0\r\n\x1a".to_vec(),
        ] {
            assert_eq!(decode(bytes), TEXT);
        }
    }

    #[test]
    fn code_pages_are_told_apart_and_noted() {
        for (encoding, name) in [
            (WINDOWS_1252, "Estação, 20 dBµV, 5 °C"),
            (WINDOWS_1252, "Größe"),
            (encoding_rs::WINDOWS_1250, "Łódź, część główna"),
            (encoding_rs::WINDOWS_1251, "Коридор"),
            (encoding_rs::SHIFT_JIS, "会議室のドア"),
            (encoding_rs::GBK, "三楼会议室"),
            (encoding_rs::EUC_KR, "삼층 회의실"),
        ] {
            let text = format!("name = \"{name}\"\n");
            let bytes = encoding.encode(&text).0.into_owned();
            let [(guessed, note), plain] =
                [bytes, text.clone().into()].map(|bytes| decode_with_note(bytes, Path::new("a")));
            assert!(note.unwrap().contains(encoding.name()), "{name}");
            assert_eq!((guessed, plain), (text.clone(), (text, None)));
        }
    }

    #[test]
    fn a_stray_byte_spoils_no_other_letter() {
        assert_eq!(decode(["Estação ".as_bytes(), b"\xb0"].concat()), "Estação °");
    }
}
