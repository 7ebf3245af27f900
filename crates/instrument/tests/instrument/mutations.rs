//! No change to a file makes its reader panic: in the binary formats, in the XML of workbooks, and in the logs.

use std::{io::Read, path::PathBuf};

use instrument::Options;
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64;

use crate::support::{Fixture, archive};

/// What a length, a count or an address may be changed to.
const WORDS: [u64; 9] = [0, 1, 2, 0x7f, 0xff, 0xffff, 0x7fff_ffff, 1 << 40, u64::MAX];
const TOKENS: [&str; 14] =
    ["0", "-1", "4294967295", "99999999999999999999", "1e308", "nan", "ZZZZZZZZ1", "<", "\"", "&", "\n", " ", "(", "é"];

/// Most changes keep the length, so that the addresses in a binary file still lead somewhere.
fn mutate(bytes: &mut Vec<u8>, is_text: bool, random: &mut Pcg64) {
    let filled: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at] != 0).collect();
    let Some(&at) = filled.choose(random) else { return };
    let token = TOKENS.choose(random).unwrap().bytes();
    match (is_text, random.random_range(0..4)) {
        (true, 0) => drop(bytes.drain(at..bytes.len().min(at + random.random_range(1..40)))),
        (true, 1) => drop(bytes.splice(at..at, token)),
        (true, _) => {
            let start = at + bytes[at..].iter().position(u8::is_ascii_digit).unwrap_or(0);
            let length = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            bytes.splice(start..start + length, token);
        }
        (false, 0) => bytes[at] ^= 1 << random.random_range(0..8),
        (false, 1) => bytes[at] = random.random(),
        (false, _) => {
            let (word, size) = (WORDS.choose(random).unwrap().to_le_bytes(), 1 << random.random_range(0..4));
            bytes[at - at % size..].iter_mut().zip(&word[..size]).for_each(|(byte, new)| *byte = *new);
        }
    }
}

/// An archive's check sums would refuse any change from outside, so its parts are changed inside.
fn mutated(fixture: &Fixture, random: &mut Pcg64) -> Vec<u8> {
    let change = |bytes: &mut Vec<u8>, random: &mut Pcg64| {
        let is_text = str::from_utf8(bytes).is_ok();
        (0..random.random_range(1..4)).for_each(|_| mutate(bytes, is_text, random));
    };
    let Ok(mut zip) = zip::ZipArchive::new(std::io::Cursor::new(&fixture.bytes)) else {
        let mut bytes = fixture.bytes.clone();
        change(&mut bytes, random);
        return bytes;
    };
    let count = zip.len();
    let read = |index: usize| {
        let (mut part, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        (part.name().to_owned(), bytes)
    };
    let mut parts: Vec<_> = (0..count).map(read).collect();
    parts.retain(|(name, _)| !["theme", "styles", "docProps", "meta"].iter().any(|unread| name.contains(unread)));
    let chosen = random.random_range(0..parts.len());
    change(&mut parts[chosen].1, random);
    archive(&parts.iter().map(|(name, bytes)| (&**name, &**bytes)).collect::<Vec<_>>())
}

/// Records against delay, which no saved file holds.
fn records() -> [Fixture; 4] {
    let record = |heading: &str, rows: u32, cells: fn(f64) -> String| {
        let row = |k: u32| format!("{},{}\n", f64::from(k) - 4.0, cells(f64::from(k)));
        let text = format!("# bandwidth: 400 MHz\ndelay_ns,{heading}\n") + &(0..rows).map(row).collect::<String>();
        Fixture { name: format!("impulse {heading} {rows}"), bytes: text.into(), flags: "" }
    };
    let parts = |k: f64| format!("{:.2e},{:.2e}", k.cos() * 0.8f64.powf(k), k.sin() * 0.8f64.powf(k));
    [
        record("re,im", 24, parts),
        record("re,im", 5, parts),
        record("voltage (V)", 24, |k| format!("{:.2e}", k.cos() * 0.8f64.powf(k))),
        record("pdp (dB)", 24, |k| (-40.0 - k).to_string()),
    ]
}

/// Set `FEIXE_FUZZ_CASES` for more cases of each file, and `FEIXE_FUZZ_FILES` to the first letters of others' names.
#[test]
fn every_reader_survives_changes_to_its_fields() {
    let cases = std::env::var("FEIXE_FUZZ_CASES").map_or(150, |cases| cases.parse().unwrap());
    let kinds = std::env::var("FEIXE_FUZZ_FILES");
    let kinds = kinds.as_deref().unwrap_or("matlab numpy hdf5 workbook octave mdif hackrf rtl impulse").split(' ');
    let mut panics = Vec::new();
    for fixture in
        Fixture::all().iter().chain(&records()).filter(|it| kinds.clone().any(|kind| it.name.starts_with(kind)))
    {
        let mut refused = 0;
        for case in 0..cases {
            let mut options = Options::default();
            options.held.insert("a", mutated(fixture, &mut Pcg64::seed_from_u64(case)));
            match std::panic::catch_unwind(|| instrument::load(&[PathBuf::from("a")], &options, None)) {
                Ok(Ok(read)) => assert!(read.responses()[0].mean_power().is_finite(), "{} {case}", fixture.name),
                Ok(Err(_)) => refused += 1,
                Err(_) => panics.push(format!("{} {case}", fixture.name)),
            }
        }
        assert!(refused > 0, "the changes do not reach the reader of {}", fixture.name);
    }
    assert!(panics.is_empty(), "{panics:?}");
}
