//! H(f) and the metrics of a scenario's links.

use std::{ops::Deref, sync::Arc};

use analysis::{Analyzer, ChannelMatrix, DelayProfile, Settings};
use campaign::{Diffuse, LinkDetail, ModelError, Progress, SimulateOptions, SimulatedLink};
use channel::Response;

use crate::{Error, Report, Result, Scenario, TracedPath, paths};

/// The most values of H(f) that a [`Simulation`] holds, which take 4 GB.
const MAX_SAMPLES: usize = 250_000_000;

/// H(f) and the metrics of a scenario's links. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Simulation(Arc<Results>);

#[derive(Debug)]
struct Results {
    scenario: Scenario,
    options: SimulateOptions,
    data: campaign::Simulation,
    responses: Vec<Response>,
    tails: Vec<Option<Diffuse>>,
}

/// One link of a [`Simulation`]. It dereferences to its names and metrics.
#[derive(Clone, Debug)]
pub struct Link {
    results: Arc<Results>,
    index: usize,
}

/// Traces a scenario's links, and computes their H(f) and metrics.
pub fn simulate(scenario: &Scenario) -> Result<Simulation> {
    simulate_with(scenario, &SimulateOptions::default(), &Progress::default())
}

/// Like [`simulate`], with options, and with a record that another thread may watch or cancel.
pub fn simulate_with(scenario: &Scenario, options: &SimulateOptions, progress: &Progress) -> Result<Simulation> {
    let options = completed(scenario, options)?;
    let (links, points) = (options.links.as_ref().map_or(0, Vec::len), scenario.band.points());
    if links.saturating_mul(points) > MAX_SAMPLES {
        return Err(scenario.unsuitable(format!(
            "{links} links at {points} frequencies are more than the {MAX_SAMPLES:e} values that are kept in memory; \
             take fewer receivers at a time, or lower `points` in [band]"
        )));
    }
    let keep = |link: &LinkDetail| Ok::<_, Error>((link.prediction.response.clone(), link.prediction.diffuse.clone()));
    let (data, kept) = simulate_each(scenario, &options, progress, keep)?;
    let (responses, tails) = kept.into_iter().unzip();
    Ok(Simulation(Arc::new(Results { scenario: scenario.clone(), options, data, responses, tails })))
}

/// Like [`simulate_with`] for a campaign of any size: `inspect` sees each link's paths and H(f), in parallel, and only
/// the metrics and what it returns are kept.
pub fn simulate_each<T: Send, E: From<Error> + From<ModelError> + Send>(
    scenario: &Scenario,
    options: &SimulateOptions,
    progress: &Progress,
    inspect: impl Fn(&LinkDetail) -> Result<T, E> + Sync,
) -> Result<(campaign::Simulation, Vec<T>), E> {
    let options = completed(scenario, options)?;
    progress.cancellable(|| campaign::simulate_each(scenario, &options, progress, inspect)).map_err(Error::from)?
}

/// Simulates a scenario and reports on it.
pub fn report(scenario: &Scenario, options: &SimulateOptions, progress: &Progress) -> Result<Report> {
    let mut options = completed(scenario, options)?;
    options.scanned_arrays = options.scanned_arrays.max(::report::Report::SHOWN_ARRAYS);
    let layout = progress.cancellable(|| ::report::Report::simulate(scenario, &options, progress))??;
    Ok(Report::new(layout, scenario.inputs()))
}

/// The Hann-windowed power delay profile of any response.
pub fn profile(response: &Response) -> DelayProfile {
    Analyzer::new(response.band(), &Settings::default()).profile(response)
}

/// `options` with the scenario's links and kept paths, unless they have their own.
fn completed(scenario: &Scenario, options: &SimulateOptions) -> Result<SimulateOptions> {
    if scenario.receivers.is_empty() {
        return Err(scenario.unsuitable("there is no receiver; add [[receivers]], or cover the floor with `feixe map`"));
    }
    scenario.check_carrier(options.carrier)?;
    let mut options = options.clone();
    options.links.get_or_insert_with(|| scenario.links());
    options.traces = options.traces.or_else(|| scenario.traces.clone());
    Ok(options)
}

impl Simulation {
    /// The link between the antennas of these names.
    pub fn link(&self, transmitter: &str, receiver: &str) -> Result<Link> {
        let from = || self.links.iter().enumerate().filter(|(_, link)| link.transmitter == transmitter);
        if let Some((index, _)) = from().find(|(_, link)| link.receiver == receiver) {
            return Ok(Link { results: Arc::clone(&self.0), index });
        }
        Err(if from().next().is_some() {
            Error::unknown_name("simulation", "receiver", receiver, from().map(|(_, link)| &link.receiver))
        } else {
            let runs = self.links.chunk_by(|a, b| a.transmitter == b.transmitter);
            Error::unknown_name("simulation", "transmitter", transmitter, runs.map(|run| &run[0].transmitter))
        })
    }

    /// The matrix H(f) between two devices, of which one at least is an array. Its figures are among the `arrays`.
    pub fn matrix(&self, transmitter: &str, receiver: &str) -> Result<ChannelMatrix<'_>> {
        let array = self.arrays.iter().find(|array| array.transmitter == transmitter && array.receiver == receiver);
        let matrix = array.and_then(|array| {
            ChannelMatrix::new(
                array.transmitters.len(),
                array.links.iter().map(|&link| &self.0.responses[link]).collect(),
            )
        });
        matrix.ok_or_else(|| {
            let pair = |from: &str, to: &str| format!("`{}` to `{}`", files::excerpt(from), files::excerpt(to));
            let remedy =
                self.arrays.first().map_or("give a transmitter or a receiver an `array`".to_owned(), |array| {
                    format!("name the devices, such as {}", pair(&array.transmitter, &array.receiver))
                });
            self.0.scenario.unsuitable(format!("there is no matrix from {}; {remedy}", pair(transmitter, receiver)))
        })
    }

    /// Every link, by transmitter and then by receiver.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Link> {
        (0..self.links.len()).map(|index| Link { results: Arc::clone(&self.0), index })
    }

    /// H(f) of every link, in the same order.
    pub fn responses(&self) -> &[Response] {
        &self.0.responses
    }

    /// The results as a page. It sums the kept paths again, to say which wall made each echo.
    pub fn report(&self) -> Result<Report> {
        report(&self.0.scenario, &self.0.options, &Progress::default())
    }
}

impl Deref for Simulation {
    type Target = campaign::Simulation;

    fn deref(&self) -> &Self::Target {
        &self.0.data
    }
}

impl Link {
    /// H(f).
    pub fn response(&self) -> Response {
        self.results.responses[self.index].clone()
    }

    /// The Hann-windowed power delay profile.
    pub fn profile(&self) -> DelayProfile {
        profile(&self.results.responses[self.index])
    }

    /// What the rays add to the exact paths on average, if anything. H(f) holds one realisation of it.
    pub fn tail(&self) -> Option<&Diffuse> {
        self.results.tails[self.index].as_ref()
    }

    /// Its exact [`paths`](fn@paths), with their amplitudes at the job's carrier or the band's centre.
    pub fn paths(&self) -> Result<Vec<TracedPath>> {
        paths(&self.results.scenario, &self.transmitter, &self.receiver, self.results.options.carrier)
    }
}

impl Deref for Link {
    type Target = SimulatedLink;

    fn deref(&self) -> &SimulatedLink {
        &self.results.data.links[self.index]
    }
}
