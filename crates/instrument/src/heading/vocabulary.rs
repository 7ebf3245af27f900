//! The words of headings, in lower case and without accents.

use std::{collections::HashMap, sync::LazyLock};

use crate::{frequency_unit::FrequencyUnit, level::LevelUnit};

/// What one word suggests. A heading's meaning comes from all of its words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sense {
    Frequency,
    Offset,
    Delay,
    Time,
    Real,
    Imaginary,
    Phase,
    /// A phase, or a direction.
    Angle,
    Magnitude,
    Voltage,
    Gain,
    Level,
    Power,
    Loss,
    Squared,
    Transfer,
    Transmission,
    Reflection,
    Impulse,
    Profile,
    /// A curve that goes with a measurement, such as its noise floor.
    Auxiliary,
    /// The channel before its correction, or else the system alone.
    Through,
    /// A circumstance, which is the column's subject unless another word gives it one.
    Circumstance,
    Remark,
    Group,
    /// A factor or a unit that is not worked out.
    Scale,
    Logarithm,
    /// Something that never gives the response.
    Unusable,
    Filler,
    Unit(Unit),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    Hertz(FrequencyUnit),
    Seconds(f64),
    Decibels(LevelUnit),
    Linear,
    Volts(f64),
    Milliwatts(f64),
    Degrees,
    Radians,
    /// That of a length, a temperature and so on.
    Foreign,
}

/// A word with `*` before it also counts inside a longer one, as in compounds and in scripts without spaces.
const WORDS: &[(Sense, &str)] = &[
    (
        Sense::Frequency,
        "freq freqs frq frec frek stimulus *frequen *frecuen *frekven *czestotliw *частот taajuus frekans \
         *频率 *頻率 *周波数 *주파수",
    ),
    (Sense::Offset, "offset offsets baseband detuning"),
    (
        Sense::Delay,
        "delay delays tau τ lag toa atraso retardo retard ritardo *verzogerung *laufzeit opoznienie *задержк \
         *时延 *延迟 *遅延",
    ),
    (Sense::Time, "time times tempo tiempo temps zeit czas tijd время *时间 *時間"),
    (
        Sense::Real,
        "re real reel reell reelle reale realteil reaali ℜ rzeczywista inphase *действ *веществ *实部 *実部 *실수",
    ),
    (Sense::Imaginary, "im img imag *imagin *immagin ℑ urojona quadrature *мним *虚部 *허수"),
    (
        Sense::Phase,
        "phase phases phas pha ph phs phi φ arg argument fase faza faze fas faz *phasen dephasage фаза *相位 *位相 *위상",
    ),
    (Sense::Angle, "ang angle angles angulo angolo winkel угол"),
    (
        Sense::Magnitude,
        "mag magn magnitude magnitudes magnitud amp ampl *amplitud ampiezza abs modulus module modulo modul betrag \
         envelope *амплитуд модуль *幅度 *幅值 *振幅 *진폭",
    ),
    (Sense::Voltage, "voltage tensao tension tensione *spannung"),
    (Sense::Gain, "gain ganho ganancia guadagno gewinn *verstarkung wzmocnienie *усилени *增益 *利得 *이득"),
    (Sense::Level, "level levels lvl rssi rss rsl nivel niveau livello *pegel poziom уровень *电平 *レベル *레벨"),
    (
        Sense::Power,
        "power pwr pow prx psd energy intensity potencia potenza puissance *leistung moc vermogen *мощност *功率 *電力 \
         *전력",
    ),
    (
        Sense::Loss,
        "*loss pl il att atten *attenua *atenua *perda *perdida *perdita perte pertes *affaibliss *dampfung \
         *daempfung *verlust *demping *verlies *tlumienie strata straty ztraty utlum isolation redaman *dampning *vaimennus kayip kaybi \
         *потер *затухан *ослаблен *损耗 *衰减 *損耗 *損失 *減衰 *손실 *감쇠",
    ),
    (Sense::Squared, "squared square sq sqr"),
    (Sense::Transfer, "h ctf cfr tf frf csi transfer response resposta respuesta reponse *ubertragung"),
    (Sense::Transmission, "transmission insertion transmissao transmision trasmissione *einfuge *插入"),
    (Sense::Reflection, "reflection refl return rl reflexion reflexao riflessione retorno *ruckfluss *回波"),
    (Sense::Impulse, "cir cirs ir ht td *impuls"),
    (Sense::Profile, "pdp pdps apdp profile"),
    (
        Sense::Auxiliary,
        "cal calib calibration ref reference referencia referenz b2b cable cables cabo kabel \
         noise floor ruido bruit *rausch rumore background ambient snr sinr tx ptx source generator input std stdev \
         stddev sd sigma variance deviation error err uncertainty limit mask threshold margin mem memory sim \
         simulated simulation model theory theoretical fit fitted predicted expected fspl friis free correction \
         attenuator window pulse pt pin eirp erp transmit *sendeleistung *sendepegel lna amplifier smoothed",
    ),
    (Sense::Through, "raw uncal uncalibrated uncorrected thru through transmitted transmitida transmitido emise"),
    (
        Sense::Circumstance,
        "index idx indice pnt point points no nr num number row id run sweep repeat sample samples bin tap count \
         position pos distance dist distancia abstand range height altura temperature temp temperatura temperatur \
         humidity azimuth az azimute azimut elevation el tilt rotation heading turntable lat latitude lon longitude \
         date antenna orientation direction bearing aoa aod doa rbw vbw ifbw bw bandwidth span wavelength unnamed",
    ),
    (
        Sense::Remark,
        "note notes nota notas *comment *coment *kommentar remark remarks *remarque *bemerkung *observac obs status \
         *примечан *备注 *備考",
    ),
    (Sense::Group, "group grp groupe grupo *gruppe"),
    (Sense::Scale, "scaled neper nepers mrad cycles turns pi π thz omega ω angular"),
    (Sense::Logarithm, "log10 ln"),
    (Sense::Unusable, "skip ignore swr vswr ohm ohms impedance timestamp"),
    (Sense::Filler, "formatted data in of part parte partie unwrapped wrapped value values complex em en de"),
    (Sense::Unit(Unit::Decibels(LevelUnit::RATIO)), "log logm mlog decibel decibels дб"),
    (Sense::Unit(Unit::Decibels(LevelUnit::DBM)), "дбм"),
    (Sense::Unit(Unit::Linear), "lin linear lineal lineaire lineare mlin"),
    (Sense::Unit(Unit::Degrees), "deg degs degree degrees degre degres grau graus grad grado grados gradi град 度"),
    (Sense::Unit(Unit::Radians), "rad rads radian radians radianos radianes radiant рад"),
    (Sense::Unit(Unit::Volts(1.0)), "volt volts"),
    (Sense::Unit(Unit::Volts(1e-3)), "mv"),
    (Sense::Unit(Unit::Volts(1e-6)), "uv"),
    (Sense::Unit(Unit::Milliwatts(1e3)), "watt watts"),
    (Sense::Unit(Unit::Milliwatts(1.0)), "mw"),
    (Sense::Unit(Unit::Milliwatts(1e-3)), "uw"),
    (Sense::Unit(Unit::Milliwatts(1e-6)), "nw"),
    (Sense::Unit(Unit::Milliwatts(1e-9)), "pw"),
    (Sense::Unit(Unit::Hertz(FrequencyUnit::Hz)), "hz hertz гц"),
    (Sense::Unit(Unit::Hertz(FrequencyUnit::KHz)), "khz кгц"),
    (Sense::Unit(Unit::Hertz(FrequencyUnit::MHz)), "mhz мгц"),
    (Sense::Unit(Unit::Hertz(FrequencyUnit::GHz)), "ghz ггц"),
    (Sense::Unit(Unit::Seconds(1.0)), "sec secs seconds"),
    (Sense::Unit(Unit::Seconds(1e-3)), "ms msec"),
    (Sense::Unit(Unit::Seconds(1e-6)), "us usec мкс"),
    (Sense::Unit(Unit::Seconds(1e-9)), "ns nsec nanoseconds нс"),
    (Sense::Unit(Unit::Seconds(1e-12)), "ps psec"),
    (Sense::Unit(Unit::Foreign), "cm mm km ft metres meters celsius percent dbi"),
];

struct Vocabulary {
    whole: HashMap<&'static str, Sense>,
    stems: Vec<(&'static str, Sense)>,
}

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let words = || WORDS.iter().flat_map(|&(sense, words)| words.split(' ').map(move |word| (word, sense)));
    Vocabulary {
        whole: words().map(|(word, sense)| (word.trim_start_matches('*'), sense)).collect(),
        stems: words().filter_map(|(word, sense)| Some((word.strip_prefix('*')?, sense))).collect(),
    }
});

/// The sense of exactly this word.
pub(super) fn sense(word: &str) -> Option<Sense> {
    let decibels = || word.starts_with("db").then(|| LevelUnit::named(word)).flatten();
    VOCABULARY.whole.get(word).copied().or_else(|| Some(Sense::Unit(Unit::Decibels(decibels()?))))
}

/// The senses of the stems inside a word.
pub(super) fn stems(word: &str) -> impl Iterator<Item = Sense> {
    VOCABULARY.stems.iter().filter(move |(stem, _)| word.contains(stem)).map(|&(_, sense)| sense)
}

/// The unit that one letter stands for, where it is known to be a unit.
pub(super) fn letter_unit(word: &str) -> Option<Unit> {
    match word {
        "v" => Some(Unit::Volts(1.0)),
        "w" => Some(Unit::Milliwatts(1e3)),
        "s" => Some(Unit::Seconds(1.0)),
        "m" | "k" | "c" => Some(Unit::Foreign),
        _ => None,
    }
}
