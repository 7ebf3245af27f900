//! A heading, understood.

use super::{
    evidence::{Evidence, quantity_in},
    ports::Ports,
    quantity::{Quantity, Size, Subject},
    vocabulary::{self, Sense, Unit},
    words,
};

/// A column's heading, understood.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label {
    /// The heading as it was written.
    pub(crate) text: String,
    /// Its words that name the trace, such as `trc1`, in lower case.
    pub(crate) name: String,
    pub(crate) ports: Option<Ports>,
    pub(crate) quantity: Quantity,
    pub(crate) size: Option<Size>,
    pub(crate) subject: Option<Subject>,
    /// Whether it is a curve beside the measurement, such as a calibration or the noise floor.
    pub(crate) is_auxiliary: bool,
    /// Whether the quantity rests on a unit or a letter alone, with no word for it.
    pub(crate) is_terse: bool,
    /// Whether it has a factor or a unit that is not worked out, as `x10^6 Hz` and `Np` are.
    pub(crate) is_scaled: bool,
    /// The volts in its unit, if that is a voltage.
    pub(crate) volts: Option<f64>,
}

impl Label {
    pub(crate) fn new(text: &str) -> Self {
        let start = words::narrow(&text[..text.floor_char_boundary(200)]);
        let (ports, rest) = match Ports::find_all(&start).next() {
            Some((ports, place)) => (Some(ports), format!("{} {}", &start[..place.start], &start[place.end..])),
            None => (None, start.clone()),
        };
        let evidence = Evidence::new(&rest, ports.is_some());
        let (quantity, said_by) = evidence.quantity();
        let implied = [(Sense::Reflection, Ports::S11), (Sense::Transmission, Ports::S21)];
        Self {
            text: text.trim().to_owned(),
            name: evidence.name(quantity, said_by),
            ports: ports.or(implied.into_iter().find(|&(sense, _)| evidence.has(sense)).map(|(_, ports)| ports)),
            quantity,
            size: evidence.size(),
            subject: evidence.subject(),
            is_auxiliary: evidence.is_auxiliary(),
            is_terse: said_by.is_none(),
            is_scaled: evidence.is_scaled(quantity),
            volts: evidence.volts(),
        }
    }

    /// A column as the `columns` option describes it, unless that leaves its meaning open.
    pub(crate) fn role(text: &str) -> Option<Self> {
        let label = match text.to_ascii_lowercase().as_str() {
            "-" => Self::new("skip"),
            "s" => Self::new("delay (s)"),
            "power" => Self::new("linear power"),
            _ => Self::new(text),
        };
        let quantity = if let Quantity::Time(unit) = label.quantity { Quantity::Delay(unit) } else { label.quantity };
        let is_open = label.is_scaled || matches!(quantity, Quantity::Unknown | Quantity::Magnitude | Quantity::Phase);
        (!is_open).then(|| Self { text: text.to_owned(), quantity, is_terse: false, ..label })
    }

    /// The label of a column that is headed by a number, such as a position or an angle.
    pub(crate) fn numbered(text: &str) -> Self {
        Self { text: text.to_owned(), name: text.to_lowercase(), is_terse: true, ..Self::default() }
    }

    /// The quantity of a word that is only a unit.
    pub(crate) fn unit(word: &str) -> Option<Quantity> {
        let word = word.trim_matches(['[', ']', '(', ')', ' ']);
        if word.is_empty() || word.len() > 12 {
            return None;
        }
        let word = if word == "°" { "deg".to_owned() } else { words::plain(word) };
        let unit = match vocabulary::sense(&word) {
            Some(Sense::Unit(unit)) if !word.contains("log") => unit,
            _ => vocabulary::letter_unit(&word)?,
        };
        (!matches!(unit, Unit::Foreign | Unit::Linear)).then(|| quantity_in(unit))
    }

    /// Whether a word is only a unit, of any quantity.
    pub(crate) fn is_any_unit(word: &str) -> bool {
        let is_unit = |word: &str| {
            matches!(vocabulary::sense(word), Some(Sense::Unit(_))) || vocabulary::letter_unit(word).is_some()
        };
        word.len() <= 12 && matches!(&words::of(word)[..], [only] if is_unit(&only.text))
    }

    /// This label inside something that has a name too: a structure, a sheet or a heading over several columns.
    pub(crate) fn within(mut self, outer: &Self) -> Self {
        self.name = format!("{} {}", outer.name, self.name).trim().to_owned();
        self.ports = self.ports.or(outer.ports);
        self.subject = self.subject.or(outer.subject);
        self.is_auxiliary |= outer.is_auxiliary;
        self
    }

    /// Whether this says which parameter a whole table holds, as `S21 Log Mag` and `Measurement: S21` do.
    pub(crate) fn is_title(&self) -> bool {
        const STEMS: [&str; 12] =
            ["meas", "param", "trace", "trc", "type", "format", "file", "channel", "transmi", "reflect", "s", "vna"];
        let is_formal =
            |word: &str| STEMS.iter().any(|stem| word == *stem || (stem.len() > 1 && word.starts_with(stem)));
        self.ports.is_some() && self.name.split(' ').all(|word| is_formal(word) || !word.contains(char::is_alphabetic))
    }

    /// Whether this heads remarks, which most rows leave out.
    pub(crate) fn is_remark(&self) -> bool {
        self.name.split(' ').any(|word| vocabulary::sense(word) == Some(Sense::Remark))
    }

    /// Whether this heads frequencies or delays, and is not a setting such as "Frequency Offset".
    pub(crate) fn is_axis(&self) -> bool {
        let is_plain = !self.name.contains(char::is_alphabetic);
        match self.quantity {
            Quantity::Frequency(unit) => is_plain || unit.is_some(),
            Quantity::Delay(unit) | Quantity::Time(unit) => is_plain || unit.is_some(),
            Quantity::Offset(unit) => unit.is_some(),
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Quantity::*, *};
    use crate::{FrequencyUnit, level::LevelUnit};

    #[test]
    fn headings_of_many_makers_and_people_are_understood() {
        let (s21, db) = (Some(Ports::S21), Decibels(LevelUnit::RATIO));
        let level = |unit| Decibels(LevelUnit::named(unit).unwrap());
        for (text, name, ports, quantity) in [
            ("Freq. [MHz]", "", None, Frequency(Some(FrequencyUnit::MHz))),
            ("f/GHz", "", None, Frequency(Some(FrequencyUnit::GHz))),
            ("FREQ2.GHZ", "2", None, Frequency(Some(FrequencyUnit::GHz))),
            ("Частота, МГц", "", None, Frequency(Some(FrequencyUnit::MHz))),
            ("offset_mhz", "", None, Offset(Some(FrequencyUnit::MHz))),
            ("delay_ns", "", None, Delay(Some(1e-9))),
            ("re:Trc1_S21", "trc1", s21, Real),
            ("imTrc1_S21", "trc1", s21, Imaginary),
            ("ImS21", "", s21, Imaginary),
            ("S21 Log Mag(dB)", "", s21, db),
            ("dB(S(2,1))", "", s21, db),
            ("dB(St(2,1)) []", "", s21, db),
            ("dB(S(Port2,Port1)) []", "", s21, db),
            ("dB(S(2:1,1:1)) []", "", s21, db),
            ("PSD (linear)", "", None, Power(LevelUnit::RATIO, 1.0)),
            ("s21_2_db", "2", s21, db),
            ("S21 V-V (dB)", "v v", s21, db),
            ("Frequency response (dB)", "response", None, db),
            ("level_v_dbuv", "v", None, level("dBuV")),
            ("rxPowerdBm", "rx", None, level("dBm")),
            ("Level (dBµV/m)", "", None, level("dBuV/m")),
            ("S21 Phase(°)", "", s21, Degrees),
            ("PhaseRad", "", None, Radians),
            ("pathloss_db", "", None, Loss),
            ("Pfaddämpfung [dB]", "", None, Loss),
            ("Return loss (dB)", "return", Some(Ports::S11), Loss),
            ("Amplitude Min(mW)", "min", None, Power(LevelUnit::DBM, 1.0)),
            ("Power (linear)", "", None, Power(LevelUnit::RATIO, 1.0)),
            ("|S21|^2", "", s21, Power(LevelUnit::RATIO, 1.0)),
            ("|H(f)|", "h", None, Magnitude),
            ("H(f)", "h", None, Unknown),
            ("Temperature (°C)", "temperature", None, Other),
            ("Azimuth (deg)", "", None, Other),
            ("Lens21", "lens21", None, Unknown),
        ] {
            let label = Label::new(text);
            assert_eq!((label.name.as_str(), label.ports, label.quantity), (name, ports, quantity), "{text}");
        }
    }
}
