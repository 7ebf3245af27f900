//! Which of a file's traces and sweeps the user means.

use std::collections::HashSet;

use channel::Complex64;

use super::{tidy::Run, trace::Trace};
use crate::{
    Options,
    error::{Fault, fault, option, some_of},
    heading::{Label, Ports, Quantity, Subject},
    level::LevelUnit,
    warning::{Warnings, warning},
};

/// How like the channel a trace is, by what the file says of it and by its numbers. The likeliest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    S21,
    Level,
    OverDelay,
    AuxiliaryS21,
    /// The heading says nothing, but the numbers could be levels.
    Unheaded,
    Constant,
    Reflection,
    /// Neither the heading nor the numbers say what it is.
    Obscure,
    Auxiliary,
    Placeholder,
}

/// The trace that the `parameter` option names. Several are sweeps of the same thing.
pub(super) fn traces<'a>(
    all: &'a [Trace],
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Vec<&'a Trace>, Fault> {
    let wanted = options.parameter.as_deref().map(str::trim);
    let candidates = match wanted {
        Some(wanted) => named(all, wanted)?,
        None => all.iter().collect(),
    };
    let trace = candidates.iter().copied().min_by_key(|trace| rank(trace));
    let trace = trace.ok_or_else(|| fault!("the file holds no trace; export it again"))?;
    let (name, parameter) = (files::excerpt(shown(trace)), option("parameter"));
    let is_s21 = likeness(trace) == Likeness::S21;
    let is_rival = |other: &&Trace| {
        let is_filler = matches!(likeness(other), Likeness::Placeholder | Likeness::Constant);
        other.name == trace.name || !(is_filler || is_s21 && other.label.ports != trace.label.ports)
    };
    let rivals = candidates.iter().copied().filter(is_rival);
    if rivals.clone().any(|other| other.name != trace.name) {
        let names = names(rivals);
        warning!(warnings, Choice, "the file holds the traces {names}, and {name} was read; choose with {parameter}");
    }
    if let Some(slot) = trace.slot.filter(|&slot| Some(slot) != trace.label.ports) {
        warning!(warnings, Assumption, "the file's comments say that the trace in the place of {slot} is {name}");
    }
    let remedy = format!("measure it, or choose another trace with {parameter}");
    if let Some(filler) = placeholder(trace) {
        warning!(
            warnings,
            Placeholder,
            "{name} is {filler} at every frequency, a placeholder for an unmeasured trace; {remedy}"
        );
    } else if is_copy_of_s11(trace, all) {
        warning!(warnings, Placeholder, "{name} is a copy of S11, so it was probably not measured; {remedy}");
    }
    if wanted.is_none() && trace.label.ports.is_some_and(Ports::is_reflection) {
        warning!(
            warnings,
            Reflection,
            "{name} is a reflection, not the path between two antennas; for a channel, save S21"
        );
    }
    Ok(all.iter().filter(|other| other.name == trace.name).collect())
}

/// The sweep that the options pick, or all of them if they are to be averaged.
pub(super) fn runs<'a>(
    mut all: Vec<Run<'a>>,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Vec<Run<'a>>, Fault> {
    let (count, sweep) = (all.len(), option("sweep"));
    match options.sweep {
        Some(number) if number > count => Err(fault!("there is no sweep {number}; set {sweep} to at most {count}")),
        Some(number) => Ok(vec![all.swap_remove(number - 1)]),
        None if count == 1 || options.average.is_some() => Ok(all),
        None => {
            all.truncate(1);
            let (name, average) = (files::excerpt(all[0].name), option("average"));
            warning!(
                warnings,
                Choice,
                "the file holds {count} sweeps of {name}, and the first was read; choose with {sweep}, or take all with {average}"
            );
            Ok(all)
        }
    }
}

/// The traces that answer to a name, by the closest test that any passes.
fn named<'a>(all: &'a [Trace], wanted: &str) -> Result<Vec<&'a Trace>, Fault> {
    let plain = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let (ports, text, label) = (Ports::named(wanted), plain(wanted), Label::new(wanted));
    let numbered = text.parse::<usize>().ok().and_then(|number| distinct(all.iter()).nth(number.checked_sub(1)?));
    let is_named = |trace: &Trace| plain(&trace.name) == text || plain(&trace.label.text) == text;
    let tests: [&dyn Fn(&Trace) -> bool; 7] = [
        &|trace| ports.is_some() && trace.label.ports == ports,
        &|trace| ports.is_some() && trace.slot == ports,
        &|trace| trace.label.text == wanted && !wanted.is_empty(),
        &|trace| is_named(trace) && !text.is_empty(),
        &|trace| label.ports.is_some() && (trace.label.ports, &trace.label.name) == (label.ports, &label.name),
        &|trace| ports.is_none() && trace.name.split([' ', '.']).any(|word| plain(word) == text && word.len() > 1),
        &|trace| numbered.is_some_and(|numbered| numbered.name == trace.name),
    ];
    let mut matches = tests.iter().map(|test| all.iter().filter(|trace| test(trace)).collect::<Vec<_>>());
    if let Some(found) = matches.find(|found| !found.is_empty()) {
        return Ok(found);
    }
    let (wanted, parameter, names) = (files::excerpt(wanted), option("parameter"), names(all.iter()));
    if ports.is_none() || all.iter().any(|trace| trace.label.ports.is_some()) {
        return Err(fault!("there is no trace `{wanted}`; set {parameter} to one of {names}"));
    }
    // A campaign's S21 also stands for the one trace of a file that names no S-parameter.
    let best = all.iter().map(likeness).min();
    if distinct(all.iter().filter(|trace| Some(likeness(trace)) == best && trace.samples.is_ok())).count() > 1 {
        return Err(fault!("the file does not say which of its traces is {wanted}; set {parameter} to one of {names}"));
    }
    Ok(all.iter().collect())
}

fn likeness(trace: &Trace) -> Likeness {
    let Trace { label, samples, .. } = trace;
    let is_over_delay = samples.as_ref().is_ok_and(|samples| samples.axis.domain.is_over_delay())
        || matches!(label.subject, Some(Subject::Impulse | Subject::Profile));
    let is_unheaded = label.quantity == Quantity::Unknown && label.ports.is_none() && label.subject.is_none();
    match label.ports {
        Some(Ports::S21) if label.is_auxiliary => Likeness::AuxiliaryS21,
        None if label.is_auxiliary && label.subject == Some(Subject::Transfer) => Likeness::AuxiliaryS21,
        Some(Ports::S21) if !is_over_delay => Likeness::S21,
        _ if placeholder(trace).is_some() => Likeness::Placeholder,
        Some(ports) if ports.is_reflection() => Likeness::Reflection,
        _ if label.is_auxiliary => Likeness::Auxiliary,
        _ if constant(trace).is_some() => Likeness::Constant,
        _ if is_unheaded && samples.is_err() => Likeness::Obscure,
        _ if is_unheaded => Likeness::Unheaded,
        _ if is_over_delay => Likeness::OverDelay,
        _ => Likeness::Level,
    }
}

/// Among traces that are alike, the one that says most of the channel and has the plainest name. Then the first.
fn rank(trace: &Trace) -> impl Ord + use<> {
    let label = &trace.label;
    let is_channel = label.ports.is_some() || label.subject.is_some();
    let has_phase = trace.samples.as_ref().is_ok_and(|samples| samples.has_phase);
    let is_qualified = label.name.contains(char::is_alphabetic);
    // Such as a generator's level or an amplifier's gain beside what was received.
    let gains = trace.samples.as_ref().is_ok_and(|samples| {
        let is_stated = matches!(label.quantity, Quantity::Decibels(LevelUnit::RATIO | LevelUnit::DBM));
        is_stated && !samples.axis.domain.is_over_delay() && samples.values.iter().all(|value| value.norm_sqr() > 1.0)
    });
    let is_open = label.quantity == Quantity::Unknown;
    let is_strange = label.is_terse && is_qualified;
    (likeness(trace), !is_channel, gains, is_open, trace.samples.is_err(), !has_phase, is_strange, is_qualified)
}

fn distinct<'a>(traces: impl Iterator<Item = &'a Trace>) -> impl Iterator<Item = &'a Trace> {
    let mut seen = HashSet::new();
    traces.filter(move |trace| seen.insert(&trace.name))
}

/// A heading says more than the number that stands for a trace with no name.
fn shown(trace: &Trace) -> &str {
    let Trace { name, label, .. } = trace;
    if label.name.is_empty() && label.ports.is_none() && !label.text.is_empty() { &label.text } else { name }
}

fn names<'a>(traces: impl Iterator<Item = &'a Trace>) -> String {
    some_of(distinct(traces).map(shown))
}

fn constant(trace: &Trace) -> Option<Complex64> {
    let (&first, others) = trace.samples.as_ref().ok()?.values.split_first()?;
    (!others.is_empty() && others.iter().all(|&value| value == first)).then_some(first)
}

/// What an instrument filled an unmeasured trace with.
fn placeholder(trace: &Trace) -> Option<String> {
    let value = constant(trace)?;
    if value == Complex64::ZERO {
        return Some("zero".to_owned());
    }
    let level_db = channel::amplitude_to_db(value.norm());
    (value == Complex64::ONE || level_db < -199.9).then(|| format!("{level_db:.0} dB"))
}

fn is_copy_of_s11(trace: &Trace, all: &[Trace]) -> bool {
    let is_transmission = trace.label.ports.is_some_and(|ports| !ports.is_reflection());
    let reflections = all.iter().filter(|other| other.label.ports == Some(Ports::S11));
    let mut reflections = reflections.flat_map(|other| &other.samples);
    is_transmission && trace.samples.as_ref().is_ok_and(|ours| reflections.any(|theirs| theirs.values == ours.values))
}
