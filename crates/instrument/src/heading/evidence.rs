//! Weighs a heading's words against each other.
//!
//! A heading names a quantity, a unit and a subject, any of which may be missing. A unit outweighs a word
//! that does not suit it, a unit in brackets outweighs one outside, and a lone letter counts only where
//! nothing else speaks.

use super::{
    quantity::{Quantity, Size, Subject},
    vocabulary::{self, Sense, Unit},
    words::{self, Word},
};
use crate::level::LevelUnit;

/// What a unit says by itself.
pub(super) fn quantity_in(unit: Unit) -> Quantity {
    match unit {
        Unit::Hertz(unit) => Quantity::Frequency(Some(unit)),
        Unit::Seconds(seconds) => Quantity::Time(Some(seconds)),
        Unit::Decibels(unit) => Quantity::Decibels(unit),
        Unit::Linear => Quantity::Amplitude(LevelUnit::RATIO, 1.0),
        Unit::Volts(volts) => Quantity::Amplitude(LevelUnit::DBV, volts),
        Unit::Milliwatts(milliwatts) => Quantity::Power(LevelUnit::DBM, milliwatts),
        Unit::Degrees => Quantity::Degrees,
        Unit::Radians => Quantity::Radians,
        Unit::Foreign => Quantity::Other,
    }
}

/// A heading's words, each with its senses.
pub(super) struct Evidence {
    words: Vec<(Word, Vec<Sense>)>,
    has_ports: bool,
    has_bars: bool,
    /// Whether it begins with a minus, as `-S21 (dB)` does.
    is_negated: bool,
}

impl Evidence {
    pub(super) fn new(text: &str, has_ports: bool) -> Self {
        let senses = |word: &Word| match vocabulary::sense(words::stem(&word.text)) {
            Some(sense) => vec![sense],
            None => vocabulary::stems(&word.text).collect(),
        };
        let words = words::of(text).into_iter().map(|word| (senses(&word), word)).map(|(senses, word)| (word, senses));
        let (has_bars, is_negated) = (text.matches('|').count() == 2, has_ports && text.starts_with(['-', '−']));
        let mut evidence = Self { words: words.collect(), has_ports, has_bars, is_negated };
        evidence.settle_units();
        evidence
    }

    /// Takes a letter for a unit where it can be nothing else, and leaves the `3 GHz` of `Level at 3 GHz` to the name.
    fn settle_units(&mut self) {
        let is_alone = self.words.len() == 1 && !self.has_ports;
        let is_timed = self.has(Sense::Delay) || self.has(Sense::Time) || self.has_word("t");
        let suited = [("v", self.has(Sense::Voltage) || is_alone), ("w", self.has(Sense::Power) || is_alone)];
        let mut follows_number = false;
        for (word, senses) in &mut self.words {
            let is_suited = suited.contains(&(&word.text, true)) || (word.text == "s" && is_timed);
            if let Some(unit) = vocabulary::letter_unit(&word.text).filter(|_| word.is_set_off || is_suited) {
                senses.push(Sense::Unit(unit));
            }
            if follows_number && !word.is_set_off {
                senses.retain(|sense| !matches!(sense, Sense::Unit(Unit::Hertz(_) | Unit::Seconds(_) | Unit::Foreign)));
            }
            follows_number = word.text.bytes().all(|byte| byte.is_ascii_digit());
        }
    }

    pub(super) fn has(&self, sense: Sense) -> bool {
        self.words.iter().any(|(_, senses)| senses.contains(&sense))
    }

    fn has_word(&self, text: &str) -> bool {
        self.words.iter().any(|(word, _)| words::stem(&word.text) == text)
    }

    /// The most telling unit.
    fn unit(&self) -> Option<Unit> {
        let weakness = |&(word, unit): &(&Word, Unit)| {
            let kind = match unit {
                Unit::Degrees | Unit::Radians if self.has(Sense::Phase) => 0,
                Unit::Decibels(unit) if unit != LevelUnit::RATIO => 1,
                Unit::Decibels(_) if !word.text.contains("log") => 2,
                Unit::Volts(_) | Unit::Milliwatts(_) => 3,
                Unit::Linear => 4,
                Unit::Decibels(_) => 5,
                Unit::Hertz(_) | Unit::Seconds(_) | Unit::Degrees | Unit::Radians => 6,
                Unit::Foreign => 7,
            };
            (word.text.len() == 1 || unit == Unit::Foreign, kind > 2 && !word.is_set_off, kind)
        };
        let units = self.words.iter().flat_map(|(word, senses)| senses.iter().map(move |sense| (word, sense)));
        let units =
            units.filter_map(|(word, sense)| if let Sense::Unit(unit) = sense { Some((word, *unit)) } else { None });
        units.min_by_key(weakness).map(|(_, unit)| unit)
    }

    pub(super) fn size(&self) -> Option<Size> {
        let is_amplitude = self.has(Sense::Magnitude) || self.has(Sense::Voltage);
        if self.has(Sense::Squared) || self.has(Sense::Power) || (self.has(Sense::Profile) && !is_amplitude) {
            Some(Size::Power)
        } else if is_amplitude || self.has_bars {
            Some(Size::Amplitude)
        } else if self.has(Sense::Gain) {
            Some(Size::Gain)
        } else {
            self.has(Sense::Level).then_some(Size::Level)
        }
    }

    pub(super) fn subject(&self) -> Option<Subject> {
        if self.has(Sense::Profile) {
            Some(Subject::Profile)
        } else if self.has(Sense::Impulse) || self.has_word("pulse") || self.is_curve_over_time() {
            Some(Subject::Impulse)
        } else {
            (self.has(Sense::Transfer) || self.has(Sense::Through)).then_some(Subject::Transfer)
        }
    }

    /// As `h(t)` and `S21 time domain` are, and `S21 time gated` is not.
    fn is_curve_over_time(&self) -> bool {
        let is_plain = self.words.iter().all(|(word, senses)| !senses.is_empty() || word.text == "domain");
        (self.has_word("h") && self.has_word("t"))
            || (is_plain && self.has(Sense::Time) && (self.has_ports || self.has(Sense::Transfer)))
    }

    /// `log10` is no factor in `20 log10 |H|`, but a phase's lag has the other sign.
    pub(super) fn is_scaled(&self, quantity: Quantity) -> bool {
        let is_level = self.has_word("db") || self.words.iter().any(|(word, _)| ["20", "10"].contains(&&*word.text));
        self.has(Sense::Scale)
            || (self.has(Sense::Logarithm) && !is_level)
            || (quantity.is_angle() && self.has(Sense::Delay))
    }

    pub(super) fn volts(&self) -> Option<f64> {
        if let Some(Unit::Volts(volts)) = self.unit() { Some(volts) } else { None }
    }

    /// `Tx power` is the generator's, but `tx1_rx2` is a link.
    pub(super) fn is_auxiliary(&self) -> bool {
        let is_link = |word: &Word| {
            word.text.starts_with("tx")
                && (self.has_word("rx") || self.size() != Some(Size::Power) && self.size() != Some(Size::Level))
        };
        self.has(Sense::Through)
            || (self.has_word("antenna") && self.has(Sense::Gain))
            || self.words.iter().any(|(word, senses)| senses.contains(&Sense::Auxiliary) && !is_link(word))
    }

    /// The quantity, and the sense of the word that gave it.
    pub(super) fn quantity(&self) -> (Quantity, Option<Sense>) {
        let (unit, size) = (self.unit(), self.size());
        let first_of = |senses: &[Sense]| senses.iter().copied().find(|&sense| self.has(sense));
        let is_loss = self.has(Sense::Loss) && !self.has(Sense::Gain) || self.has_word("rl") || self.is_negated;
        let part = first_of(&[Sense::Real, Sense::Imaginary]);
        let is_curve = size.is_some() || is_loss || self.has_ports || self.subject().is_some();
        let angle = first_of(&[Sense::Phase]).or(first_of(&[Sense::Angle]).filter(|_| size.is_none() && !is_loss));
        // `Position 2` heads what was measured there.
        let is_counted = unit.is_none() && self.words.iter().any(|(word, _)| word.text.ends_with(char::is_numeric));
        let is_circumstance = (self.has(Sense::Remark) || (self.has(Sense::Circumstance) && !is_counted)) && !is_curve;
        let is_group_delay = self.has(Sense::Group) && (self.has(Sense::Delay) || self.has(Sense::Time));
        let of_size = size.map(|_| Sense::Magnitude);
        match (unit, part, angle) {
            _ if self.has(Sense::Unusable) || is_group_delay => (Quantity::Other, Some(Sense::Unusable)),
            (Some(Unit::Decibels(_)), ..) if is_loss => (Quantity::Loss, Some(Sense::Loss)),
            (Some(Unit::Decibels(unit)), ..) => (Quantity::Decibels(unit), of_size),
            (Some(Unit::Foreign), ..) => (Quantity::Other, None),
            (Some(unit @ (Unit::Degrees | Unit::Radians)), Some(Sense::Imaginary), _) => (quantity_in(unit), part),
            (_, Some(Sense::Real), _) => (Quantity::Real, part),
            (_, Some(_), _) => (Quantity::Imaginary, part),
            (_, _, Some(Sense::Angle)) if is_circumstance => (Quantity::Other, angle),
            (Some(unit @ (Unit::Degrees | Unit::Radians)), _, Some(_)) => (quantity_in(unit), angle),
            (Some(Unit::Seconds(_)), _, Some(_)) => (Quantity::Other, angle),
            (_, _, Some(_)) => (Quantity::Phase, angle),
            // A linear loss may be of voltage or of power, and either way up.
            (Some(Unit::Linear), ..) if is_loss => (Quantity::Unknown, None),
            _ if is_loss => (Quantity::Loss, Some(Sense::Loss)),
            (Some(Unit::Volts(_)), ..) if self.has_word("i") => (Quantity::Real, None),
            (Some(Unit::Volts(_)), ..) if self.has_word("q") => (Quantity::Imaginary, None),
            (Some(Unit::Linear), ..) if size == Some(Size::Power) => (Quantity::Power(LevelUnit::RATIO, 1.0), of_size),
            (Some(unit @ (Unit::Linear | Unit::Volts(_) | Unit::Milliwatts(_))), ..) => (quantity_in(unit), of_size),
            _ if self.has(Sense::Squared) => (Quantity::Power(LevelUnit::RATIO, 1.0), of_size),
            _ if size.is_some() => (Quantity::Magnitude, of_size),
            _ => self.without_size(unit, is_curve, is_circumstance),
        }
    }

    fn without_size(&self, unit: Option<Unit>, is_curve: bool, is_circumstance: bool) -> (Quantity, Option<Sense>) {
        let hertz = if let Some(Unit::Hertz(unit)) = unit { Some(unit) } else { None };
        let seconds = if let Some(Unit::Seconds(seconds)) = unit { Some(seconds) } else { None };
        // `Frequency (MHz)` is an axis whatever else it says, but `frequency response` and `sample time` are not.
        let names = |sense, has_unit: bool| self.has(sense) && (has_unit || !(is_curve || is_circumstance));
        match unit {
            _ if self.has(Sense::Offset) && (hertz.is_some() || self.has(Sense::Frequency)) => {
                (Quantity::Offset(hertz), Some(Sense::Offset))
            }
            _ if names(Sense::Frequency, hertz.is_some()) => (Quantity::Frequency(hertz), Some(Sense::Frequency)),
            _ if names(Sense::Delay, seconds.is_some()) => (Quantity::Delay(seconds), Some(Sense::Delay)),
            _ if names(Sense::Time, seconds.is_some()) => (Quantity::Time(seconds), Some(Sense::Time)),
            _ if is_circumstance => (Quantity::Other, Some(Sense::Circumstance)),
            Some(unit) => (quantity_in(unit), None),
            None if self.has_word("i") => (Quantity::Real, None),
            None if self.has_word("q") => (Quantity::Imaginary, None),
            None if self.has_word("f") && !is_curve => (Quantity::Frequency(None), None),
            None if self.has_word("t") && !is_curve => (Quantity::Time(None), None),
            None => (Quantity::Unknown, None),
        }
    }

    /// The words that tell this trace from another, rather than its quantity or unit.
    pub(super) fn name(&self, quantity: Quantity, said_by: Option<Sense>) -> String {
        use Sense::{Filler, Frequency, Gain, Level, Loss, Magnitude, Power, Squared, Voltage};
        let is_part = matches!(quantity, Quantity::Real | Quantity::Imaginary) && said_by.is_none();
        let is_spent = |sense: &Sense| {
            matches!(
                sense,
                Sense::Unit(_) | Filler | Frequency | Magnitude | Voltage | Gain | Level | Power | Loss | Squared
            ) || Some(*sense) == said_by
                || (*sense == Sense::Angle && quantity.is_angle())
        };
        let kept = self.words.iter().map(|(word, senses)| {
            let stem = words::stem(&word.text);
            let is_symbol = ["f", "t", "path"].contains(&stem) || (is_part && ["i", "q"].contains(&stem));
            if is_symbol || senses.iter().any(is_spent) { &word.text[stem.len()..] } else { &word.text }
        });
        kept.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }
}
