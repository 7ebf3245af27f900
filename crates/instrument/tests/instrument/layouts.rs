//! One sweep, written in thousands of plausible layouts, gives its values or a question, and never other values.

use channel::{Complex64, db_to_amplitude};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg64;

use crate::support::Bench;

/// The words for the frequency, the level, a loss, the phase, the real part and the imaginary part. The last three
/// languages are ones that the reader knows little or nothing of.
const LANGUAGES: [[&str; 6]; 14] = [
    ["Frequency", "Magnitude", "Path loss", "Phase", "Real", "Imaginary"],
    ["freq", "mag", "pathloss", "phase", "re", "im"],
    ["f", "amplitude", "PL", "angle", "real", "imag"],
    ["Freq", "Gain", "Attenuation", "Arg", "I", "Q"],
    ["Stimulus", "Level", "Insertion loss", "Ang", "Real part", "Imaginary part"],
    ["Frequência", "Módulo", "Perda", "Fase", "Real", "Imaginária"],
    ["Frecuencia", "Amplitud", "Pérdidas", "Fase", "Parte real", "Parte imaginaria"],
    ["Fréquence", "Niveau", "Affaiblissement", "Phase", "Partie réelle", "Partie imaginaire"],
    ["Frequenz", "Betrag", "Pfaddämpfung", "Phasenwinkel", "Realteil", "Imaginärteil"],
    ["Частота", "Амплитуда", "Потери", "Фаза", "Действительная", "Мнимая"],
    ["频率", "幅度", "路径损耗", "相位", "实部", "虚部"],
    ["Taajuus", "Taso", "Häviö", "Vaihe", "Reaali", "Imaginaari"],
    ["Συχνότητα", "Πλάτος", "Απώλεια", "Φάση", "Πραγματικό", "Φανταστικό"],
    ["Tíðni", "Styrkur", "Deyfing", "Fasi", "Raunhluti", "Þverhluti"],
];

struct Column {
    name: String,
    unit: &'static str,
    cells: Vec<String>,
}

/// Draws one layout.
struct Author {
    random: Pcg64,
    points: usize,
    words: [&'static str; 6],
    has_decimal_commas: bool,
}

fn frequency_hz(k: usize) -> f64 {
    950e6 + 2.5e6 * k as f64
}

fn level_db(k: usize) -> f64 {
    -43.0 + 4.0 * (0.9 * k as f64).cos()
}

fn phase_deg(k: usize) -> f64 {
    170.0 - 47.0 * k as f64
}

impl Author {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())]
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    fn texts(&self, name: &str, cell: impl Fn(usize) -> String) -> Column {
        Column { name: name.to_owned(), unit: "", cells: (0..self.points).map(cell).collect() }
    }

    fn numbers(&mut self, name: &str, unit: &'static str, value: impl Fn(usize) -> f64) -> Column {
        let (style, mark) = (self.pick(&[0, 1, 2]), if self.has_decimal_commas { "," } else { "." });
        let text = |value: f64| match style {
            0 => format!("{value:.7e}"),
            1 => format!("{value:+.8E}"),
            _ => value.to_string(),
        };
        Column { unit, ..self.texts(name, |k| text(value(k)).replace('.', mark)) }
    }

    /// A unit is sometimes left out.
    fn unit(&mut self, units: &[&'static str]) -> &'static str {
        if self.chance(0.1) { "" } else { self.pick(units) }
    }

    fn axis(&mut self) -> Column {
        let (unit, hz) = self.pick(&[("Hz", 1.0), ("kHz", 1e3), ("MHz", 1e6), ("GHz", 1e9)]);
        let unit = self.unit(&[unit]);
        self.numbers(self.words[0], unit, |k| frequency_hz(k) / hz)
    }

    /// The columns of a trace in one `form`, `shift` from the true one in level and in phase.
    fn trace(&mut self, parameter: &str, form: u8, has_phase: bool, shift: f64) -> Vec<Column> {
        let [_, level, loss, phase, real, imaginary] = self.words;
        let is_suffix = self.chance(0.3);
        let named = |word: &str| if is_suffix { format!("{word} {parameter}") } else { format!("{parameter} {word}") };
        let (db, degrees) = (move |k| level_db(k) + shift, move |k| phase_deg(k) + shift);
        let value = |k| Complex64::from_polar(db_to_amplitude(db(k)), degrees(k).to_radians());
        let level = if !parameter.is_empty() && self.chance(0.4) { "" } else { level };
        let decibels = self.unit(&["dB", "dB", "DB", "db"]);
        let mut columns = match form {
            0 => {
                return vec![
                    self.numbers(&named(real), "", |k| value(k).re),
                    self.numbers(&named(imaginary), "", |k| value(k).im),
                ];
            }
            1 => {
                let (open, letter, close) = self.pick(&[("(", 'j', ")"), ("", 'i', ""), ("", 'j', "")]);
                let name = if parameter.is_empty() { "H" } else { parameter };
                return vec![
                    self.texts(name, |k| format!("{open}{:.7e}{:+.7e}{letter}{close}", value(k).re, value(k).im)),
                ];
            }
            2 if level != self.words[1] || !["Gain", "Level", "Niveau"].contains(&level) || has_phase => {
                let unit = self.unit(&["linear", "lin"]);
                vec![self.numbers(&named(level), unit, |k| value(k).norm())]
            }
            3 if parameter.is_empty() => vec![self.numbers(loss, decibels, |k| -db(k))],
            4 if parameter.is_empty() => {
                let (name, unit) = self.pick(&[("Power", "linear"), ("Rx power", "mW"), ("|H|^2", "")]);
                vec![self.numbers(name, unit, |k| value(k).norm_sqr())]
            }
            5 if parameter.is_empty() => vec![self.numbers(level, "dBm", db)],
            _ => vec![self.numbers(&named(level), decibels, db)],
        };
        if has_phase {
            let (in_degrees, turn) = (self.chance(0.6), self.pick(&[Some(180.0), Some(180.0), Some(0.0), None]));
            let unit = self.unit(if in_degrees { &["deg", "°", "degrees"] } else { &["rad", "radians"] });
            let wrapped = |k| turn.map_or(degrees(k), |turn| (degrees(k) + turn).rem_euclid(360.0) - turn);
            let name = if self.chance(0.3) { phase.to_owned() } else { named(phase) };
            columns.push(self.numbers(&name, unit, |k| if in_degrees { wrapped(k) } else { wrapped(k).to_radians() }));
        }
        columns
    }

    /// A column that is not the channel.
    fn extra(&mut self, kind: usize) -> Column {
        let wobble = |k: usize| (2.3 * k as f64).sin();
        match kind {
            0 => {
                let name = self.pick(&["Index", "Point", "n", "i", "No."]);
                self.texts(name, |k| (k + 1).to_string())
            }
            1 => self.texts("Time", |k| format!("10:15:{k:02}")),
            2 => self.texts("Note", |k| ["ok", "ok", "moved"][k % 3].to_owned()),
            3 => self.numbers("Temperature", "°C", |k| -5.0 + wobble(k)),
            4 => self.numbers("Distance", "m", |_| 7.5),
            5 => self.numbers("Tx power", "dBm", |_| -10.0),
            6 => self.numbers("Noise floor", "dBm", |k| -95.0 + wobble(k)),
            7 => self.numbers("RBW", "kHz", |_| 100.0),
            8 => self.numbers("Azimuth", "deg", |k| 15.0 * k as f64),
            9 => self.numbers("Group delay", "ns", |k| 50.0 + wobble(k)),
            10 => self.numbers("VSWR", "", |k| 1.5 + 0.1 * wobble(k)),
            11 => self.numbers("Elapsed time", "s", |k| 0.25 * k as f64),
            12 => self.numbers("Std", "dB", |k| 0.5 + 0.1 * wobble(k)),
            _ => self.numbers("Cable loss", "dB", |k| 3.0 + 0.01 * k as f64),
        }
    }

    /// The columns, and whether they give the phase.
    fn columns(&mut self) -> (Vec<Column>, bool) {
        let form = self.pick(&[0, 1, 2, 3, 4, 5, 6, 6, 6]);
        let parameter = self.pick(&["", "", "S21", "s21", "S(2,1)"]);
        let has_phase = form < 2 || self.chance(0.6);
        let mut groups = vec![self.trace(parameter, form, has_phase, 0.0)];
        for (other, shift) in [("S11", 30.0), ("S12", -7.0), ("S21 cal", 38.0)] {
            if !parameter.is_empty() && self.chance(0.3) {
                groups.push(self.trace(other, form, has_phase, shift));
            }
        }
        let mut kinds: Vec<usize> = (0..14).collect();
        kinds.shuffle(&mut self.random);
        for &kind in &kinds[..self.pick(&[0, 0, 1, 2, 4])] {
            groups.push(vec![self.extra(kind)]);
        }
        groups.shuffle(&mut self.random);
        let place = if self.chance(0.7) { 0 } else { self.random.random_range(0..=groups.len()) };
        groups.insert(place, vec![self.axis()]);
        (groups.into_iter().flatten().collect(), has_phase)
    }

    fn text(&mut self, mut columns: Vec<Column>, separator: &str) -> String {
        if separator.trim().len() == 1 && self.chance(0.2) {
            let row = self.random.random_range(0..self.points);
            columns.push(self.texts("Comment", |k| if k == row { "door 2 open".into() } else { String::new() }));
        }
        let (style, is_quoted) = (self.random.random_range(0..9), self.chance(0.15));
        let title = |Column { name, unit, .. }: &Column| {
            let name = name.trim();
            let capital = |word: &str| {
                word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>()
            };
            let title = match (style, *unit) {
                (5, _) => format!("{name} {unit}").trim().to_lowercase().replace(' ', "_").replace("°c", "celsius"),
                (6, _) => {
                    name.split(' ').map(capital).collect::<String>()
                        + &if unit.contains(char::is_uppercase) { unit.to_string() } else { capital(unit) }
                }
                (_, "") | (8, _) => name.to_owned(),
                (0 | 1, _) => format!("{name} ({unit})"),
                (2, _) => format!("{name}[{unit}]"),
                (3, _) => format!("{name} / {unit}"),
                (4, _) => format!("{name} {unit}"),
                _ => format!("{name} ({unit})").to_uppercase(),
            };
            if is_quoted || title.contains(separator.trim()) && !separator.trim().is_empty() {
                format!("\"{title}\"")
            } else {
                title
            }
        };
        let line = |cells: Vec<String>| cells.join(separator) + "\n";
        let mut text = self.pick(&["", "", "Room 2, second run\n", "# Taken on 2 May\n\n"]).to_owned();
        text += self.pick(&["", "", "", "# "]);
        text += &line(columns.iter().map(title).collect());
        if style == 8 {
            text += &line(
                columns.iter().map(|column| if column.unit.is_empty() { "-" } else { column.unit }.into()).collect(),
            );
        }
        let mut rows: Vec<usize> = (0..self.points).collect();
        if self.chance(0.1) {
            rows.reverse();
        }
        text + &rows
            .iter()
            .map(|&k| line(columns.iter().map(|column| column.cells[k].clone()).collect()))
            .collect::<String>()
    }
}

fn layout(seed: u64) -> (String, usize, bool) {
    let mut author =
        Author { random: Pcg64::seed_from_u64(seed), points: 0, words: LANGUAGES[0], has_decimal_commas: false };
    let separator = author.pick(&[",", ",", ", ", ";", "\t", " ", "   "]);
    let language = author.random.random_range(0..LANGUAGES.len());
    // Neither a word that is not known nor three numbers can show that a column is a phase.
    let points = author.pick(if language < LANGUAGES.len() - 3 { &[3, 12, 30] } else { &[12, 30] });
    (author.points, author.words) = (points, LANGUAGES[language]);
    author.has_decimal_commas = !separator.contains(',') && author.chance(0.3);
    let (columns, has_phase) = author.columns();
    (author.text(columns, separator), author.points, has_phase)
}

/// Set `FEIXE_LAYOUTS` for a longer run.
#[test]
fn every_layout_gives_the_sweep_or_a_question() {
    let cases = std::env::var("FEIXE_LAYOUTS").map_or(5000, |cases| cases.parse().unwrap());
    let (bench, mut wrong, mut questions) = (Bench::new(), Vec::new(), Vec::new());
    for seed in 0..cases {
        let (text, points, has_phase) = layout(seed);
        let shown =
            |outcome: String| format!("{seed}: {outcome}\n{}", text.lines().take(4).collect::<Vec<_>>().join("\n"));
        match bench.read("a.csv", &text, if seed % 3 == 0 { "--parameter S21" } else { "" }) {
            Ok(sweep) => {
                let is_right = |(k, (frequency, value)): (usize, (channel::Frequency, &Complex64))| {
                    let phase = if has_phase { phase_deg(k).to_radians() } else { 0.0 };
                    let expected = Complex64::from_polar(db_to_amplitude(level_db(k)), phase);
                    (frequency.hz() - frequency_hz(k)).abs() < 1.0 && (value / expected - 1.0).norm() < 1e-4
                };
                let are_right = sweep.frequencies().zip(sweep.values()).enumerate().all(is_right);
                if !(are_right && sweep.values().len() == points && sweep.has_phase() == has_phase) {
                    wrong.push(shown(sweep.columns().to_owned()));
                }
            }
            // A question names the option that answers it.
            Err(error) if error.message().contains("(--") => questions.push(shown(error.message().to_owned())),
            Err(error) => wrong.push(shown(error.message().to_owned())),
        }
    }
    println!(
        "{} questions in {cases} layouts, such as\n{}",
        questions.len(),
        questions[..questions.len().min(30)].join("\n\n")
    );
    assert!(wrong.is_empty(), "{} are wrong, such as\n{}", wrong.len(), wrong[..wrong.len().min(40)].join("\n\n"));
    assert!(questions.len() < cases as usize / 3, "a reader that always asks is never wrong");
}
