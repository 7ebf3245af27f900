//! Binary numbers.

/// How one number is stored.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    kind: Kind,
    pub(super) size: usize,
    is_big_endian: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Float,
    Signed,
    Unsigned,
}

impl Encoding {
    pub(super) fn new(kind: Kind, size: usize, is_big_endian: bool) -> Option<Self> {
        let sizes: &[usize] = if kind == Kind::Float { &[4, 8] } else { &[1, 2, 4, 8] };
        sizes.contains(&size).then_some(Self { kind, size, is_big_endian })
    }

    /// The number at the start of `bytes`. Whatever is not finite is a missing one.
    pub(super) fn number(self, bytes: &[u8]) -> f64 {
        let (bytes, push) = (bytes[..self.size].iter(), |bits: u64, &byte: &u8| bits << 8 | u64::from(byte));
        let bits = if self.is_big_endian { bytes.fold(0, push) } else { bytes.rev().fold(0, push) };
        let unused = 64 - 8 * self.size;
        let number = match self.kind {
            Kind::Float if self.size == 4 => f64::from(f32::from_bits(bits as u32)),
            Kind::Float => f64::from_bits(bits),
            Kind::Signed => ((bits << unused).cast_signed() >> unused) as f64,
            Kind::Unsigned => bits as f64,
        };
        if number.is_finite() { number } else { f64::NAN }
    }
}

/// The number of elements in an array of this shape.
pub(super) fn count(shape: &[usize]) -> usize {
    shape.iter().fold(1, |count, &length| length.saturating_mul(count))
}

/// The beginning of some Latin text, with any number of bytes to a letter.
pub(super) fn text(bytes: &[u8]) -> String {
    bytes.iter().take(256).filter(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect()
}
