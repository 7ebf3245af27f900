//! One compared link.

use analysis::{Figures, Metric, Pair, Tap};
use campaign::{ComparedLink, Comparison, Origin};

use crate::{
    LinkPage, cells,
    kinds::{file_stem, link_name, paths_and_tail},
    link::{Budget, Cause, Side, Whereabouts, locus},
    overview::Source,
    plan::Site,
    table::{Table, capitalised, typeset},
};

/// The measured side, then the simulated.
pub(super) type Sources = [Source; 2];

pub(super) struct PageMaker<'a> {
    pub(super) comparison: &'a Comparison,
    pub(super) site: Option<&'a Site<'a>>,
    pub(super) sources: Sources,
    pub(super) budget: Budget,
}

impl PageMaker<'_> {
    pub(super) fn page(&self, index: usize) -> LinkPage {
        let link = &self.comparison.links[index];
        let stem =
            if link.link.is_some() { format!("{}_{}", link.transmitter, link.receiver) } else { file_stem(&link.file) };
        let mut page = LinkPage::named(&name(link), &stem);
        page.summary = summary(link);
        page.warnings = link.warnings.iter().map(|warning| warning.message.clone()).collect();
        page.table = self.table(link);

        let reflectors = self.comparison.summary.reflectors.iter();
        let reflectors = reflectors.filter(|found| found.echoes.iter().any(|echo| echo.link == index));
        let whereabouts = self.site.zip(link.link).map(|(site, ends)| Whereabouts {
            site,
            link: ends,
            paths: &link.paths,
            path_count: link.path_count,
            reflectors: reflectors.map(|found| [found.position_m[0], found.position_m[1]]).collect(),
        });
        if let Some(whereabouts) = whereabouts.as_ref().filter(|_| !link.has_sweep) {
            return page.with_paths(whereabouts, self.budget);
        }
        // Without phase, the profile's delays are not those of the room.
        let diffuse = link.diffuse.as_ref().filter(|_| !link.simulated.metrics.estimated);
        let simulated = Side { diffuse, ..Side::new(self.sources[1], &link.simulated) };
        let sides = [Side::new(self.sources[0], &link.measured), simulated];
        let cause = |side: usize, tap: &Tap| match &whereabouts {
            None => Cause::default(),
            Some(whereabouts) if side == 0 => self.measured_cause(link, whereabouts, tap),
            Some(_) => simulated_cause(link, &sides[1], tap),
        };
        page.with_channels(&sides, self.comparison.settings.threshold_db(), whereabouts.as_ref(), self.budget, cause)
    }

    fn measured_cause(
        &self,
        link: &ComparedLink,
        &Whereabouts { site, link: ends, .. }: &Whereabouts,
        tap: &Tap,
    ) -> Cause {
        let is_this = |delay_s: f64| delay_s == tap.delay_s;
        let Some(explained) = link.explanation.taps.iter().find(|tap| is_this(tap.delay_s)) else {
            return Cause::default();
        };
        let remark = match (explained.origin, explained.late_s, explained.excess_db) {
            (Origin::Paths, Some(late_s), Some(excess_db)) => typeset(&format!(
                "{} ns and {} dB from the model",
                cells::signed(late_s * 1e9, 1),
                cells::signed(excess_db, 1)
            )),
            (Origin::Unexplained, ..) => "not in the model".to_owned(),
            _ => "in the model's tail".to_owned(),
        };
        let (offset_s, _) = link.offset(self.comparison.summary.offset.as_ref());
        let flight_s = tap.delay_s - offset_s - site.scenario.system.delay_s;
        let is_unexplained = link.explanation.unexplained().any(|tap| is_this(tap.delay_s));
        let locus = locus(site, ends, flight_s).filter(|_| is_unexplained);
        Cause { paths: explained.paths.clone(), remark, locus, is_unexplained }
    }

    fn table(&self, link: &ComparedLink) -> Table {
        let [measured, simulated] = self.sources.map(|source| capitalised(source.name));
        let mut table = Table::new("metrics", "").text("Metric").text("Unit");
        let agreement = &link.agreement;
        let bases = [("profile", &agreement.profile), ("fair", &agreement.fair), ("plain", &agreement.plain)];
        let bases = if link.has_sweep { &bases[..] } else { &[("", &agreement.profile)] };
        for (basis, _) in bases {
            table = table.number(&measured, basis).number(&simulated, basis).number("Difference", basis);
        }
        if link.has_sweep {
            table = table.number("Difference", "classic");
        }
        if link.profile_position_range.is_some() {
            table = table.number("Simulated, over positions", "5% to 95%");
        }
        let cells_of = |metric, pair: Option<Pair>| {
            let [measured, simulated] = [pair.and_then(|it| it.measured), pair.and_then(|it| it.simulated)];
            let difference = cells::difference(metric, pair.and_then(|it| it.difference));
            [cells::metric(metric, measured), cells::metric(metric, simulated), difference]
        };
        for (metric, _) in agreement.profile.iter().filter(|&(metric, _)| link.has_sweep || metric == Metric::Power) {
            let of = |(_, basis): &(&str, &Figures<Pair>)| cells_of(metric, basis.get(metric));
            let [.., classic] = cells_of(metric, agreement.classic.get(metric));
            let range = link.profile_position_range.as_ref().and_then(|range| range.get(metric));
            let range =
                range.map(|range| [range.low, range.high].map(|end| cells::metric(metric, Some(end))).join(" to "));
            let start = [capitalised(metric), metric.unit().to_owned()].into_iter().chain(bases.iter().flat_map(of));
            let range = range.unwrap_or_else(|| cells::UNDEFINED.to_owned());
            table.row(start.chain(link.has_sweep.then_some(classic)).chain([range]));
        }
        if link.has_sweep {
            let decay = cells_of(Metric::MeanDelay, Some(agreement.decay_time_s));
            let rest = std::iter::repeat(cells::UNDEFINED.to_owned());
            table.row(["Decay time", "ns"].map(str::to_owned).into_iter().chain(decay).chain(rest));
        }
        table
    }
}

fn simulated_cause(link: &ComparedLink, side: &Side, tap: &Tap) -> Cause {
    match link.explanation.unmeasured.iter().find(|echo| echo.delay_s == tap.delay_s) {
        Some(echo) => {
            Cause { paths: echo.paths.clone(), remark: "predicted but not measured".to_owned(), ..Cause::default() }
        }
        None => Cause::among(&link.paths, side, tap),
    }
}

fn summary(link: &ComparedLink) -> String {
    let place = link.distance_m.map(|distance_m| {
        let source = if link.has_sweep {
            format!("measured in {}", link.file)
        } else {
            "only a mean level was measured".to_owned()
        };
        format!(
            "{} m apart, {}; {source}.",
            cells::metres(distance_m),
            paths_and_tail(link.path_count, link.statistical_share)
        )
    });
    let noise = link
        .measured
        .metrics
        .noise
        .as_ref()
        .map(|noise| format!("Dynamic range {} dB.", cells::db(noise.dynamic_range_db)));
    let similarity = link.agreement.similarity.map(|share| format!("Similarity {}%.", cells::percent(share)));
    let noisy = link.agreement.too_noisy.then(|| "Too noisy to judge.".to_owned());
    let level = (!link.is_level_known).then(|| "Its level is unknown, and not judged.".to_owned());
    let timing = link.alignment_s.map(|lag_s| {
        let way = if lag_s > 0.0 { "earlier" } else { "later" };
        format!("Its timing is unknown, so it is drawn {} ns {way}, on the model.", cells::nanoseconds(lag_s.abs()))
    });
    [place, noise, similarity, noisy, level, timing].into_iter().flatten().collect::<Vec<_>>().join(" ")
}

pub(super) fn name(link: &ComparedLink) -> String {
    if link.link.is_some() { link_name(&link.transmitter, &link.receiver) } else { link.file.clone() }
}
