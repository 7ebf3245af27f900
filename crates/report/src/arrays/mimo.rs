//! The figures of MIMO links.

use analysis::{Mimo, SpatialCorrelation};
use raytrace::Point;
use scenario::Terminal;

use crate::{
    cells,
    figure::{Axis, Figure, Mark, Marks},
    overview::{Source, cumulative},
    plan::Site,
    table::Table,
};

/// Pairs of elements are averaged in so many steps of their distance.
const STEPS: f64 = 60.0;

/// The links between two devices, from one or two sources.
pub(super) struct Matrix {
    name: String,
    /// Those of the transmitting and of the receiving elements.
    positions: [Vec<Point>; 2],
    sides: Vec<(Source, Mimo)>,
}

impl Matrix {
    pub(super) fn new<'a>(
        [from, to]: [&str; 2],
        [transmitters, receivers]: [&[String]; 2],
        site: &Site,
        sides: impl IntoIterator<Item = (Source, &'a Option<Mimo>)>,
    ) -> Self {
        // The names are in the order of the terminals.
        let positions = |names: &[String], terminals: &[Terminal]| {
            let mut terminals = terminals.iter();
            names.iter().filter_map(|name| Some(terminals.find(|it| it.name == *name)?.position)).collect()
        };
        Self {
            name: files::printable(&format!("{from} → {to}")).into_owned(),
            positions: [
                positions(transmitters, &site.scenario.transmitters),
                positions(receivers, &site.scenario.receivers),
            ],
            sides: sides.into_iter().filter_map(|(source, mimo)| Some((source, mimo.clone()?))).collect(),
        }
    }

    pub(super) fn figures(&self, index: usize) -> impl Iterator<Item = Figure> {
        [self.correlation(index, 1), self.correlation(index, 0), self.singular_values(index)].into_iter().flatten()
    }

    fn correlation(&self, index: usize, end: usize) -> Option<Figure> {
        let (positions, word) = (&self.positions[end], ["transmitting", "receiving"][end]);
        let of_end = |mimo: &Mimo| [&mimo.transmit_correlation, &mimo.receive_correlation][end].clone();
        of_end(&self.sides.first()?.1).filter(|correlation| correlation.elements() == positions.len())?;
        let pairs =
            (0..positions.len()).flat_map(|a| (0..a).map(move |b| ((positions[a] - positions[b]).norm(), a, b)));
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let step_m = pairs.last()?.0 / STEPS;
        let x = Axis::around("Distance between the elements", "m", [0.0, step_m * STEPS]);
        let title = format!("Correlation of the {word} elements, {}", self.name);
        let mut figure = Figure::new(
            format!("array_{}_{word}_correlation", index + 1),
            title,
            x,
            Axis::exact("Correlation", "", [0.0, 1.03]),
        );
        for (source, mimo) in &self.sides {
            let correlation: SpatialCorrelation = of_end(mimo)?;
            let mean = |pairs: &[(f64, usize, usize)]| {
                let sum = pairs
                    .iter()
                    .fold([0.0; 2], |[m, sum], &(apart_m, a, b)| [m + apart_m, sum + correlation.get(a, b).norm()]);
                Mark::new(sum.map(|sum| sum / pairs.len() as f64), "")
            };
            let groups = pairs.chunk_by(|a, b| (a.0 / step_m + 0.123).floor() == (b.0 / step_m + 0.123).floor());
            figure.add(source.name, source.dot(3.4), Marks::Points(groups.map(mean).collect()));
        }
        Some(figure.captioned(
            "The magnitude of the complex correlation over the band, as a mean over the pairs that are so far apart.",
        ))
    }

    fn singular_values(&self, index: usize) -> Option<Figure> {
        let count = Some(self.sides.first()?.1.singular_values_db.len()).filter(|&count| count > 1)?;
        let levels = self.sides.iter().flat_map(|(_, mimo)| mimo.singular_values_db.iter().flatten().copied());
        let x = Axis::exact("Number, from the largest", "", [0.0, count.max(5) as f64 + 1.0]);
        let title = format!("Singular values, {}", self.name);
        let mut figure = Figure::new(
            format!("array_{}_singular_values", index + 1),
            title,
            x,
            Axis::around("Mean square", "dB", levels),
        );
        for (source, mimo) in &self.sides {
            let marks = (1..)
                .zip(&mimo.singular_values_db)
                .filter_map(|(number, db)| Some(Mark::new([f64::from(number), (*db)?], "")));
            figure.add(source.name, source.dot(4.0), Marks::Points(marks.collect()));
        }
        Some(figure.captioned("Of the matrix scaled to a mean |H|² of one."))
    }
}

pub(super) fn table(matrices: &[Matrix]) -> Option<Table> {
    let snr_db = matrices.iter().find_map(|matrix| matrix.sides.first())?.1.snr_db;
    let note = format!(
        "At a mean signal-to-noise ratio of {snr_db} dB, with equal power on every transmitting element. Nine frequencies \
         in ten reach the outage capacity. A correlation is the mean between two elements."
    );
    let table = Table::new("arrays", "MIMO").noted(note).text("Devices").text("Side").text("Matrix");
    let table = table.number("Capacity", "bit/s/Hz").number("Outage capacity", "bit/s/Hz");
    let mut table = table.number("Transmit correlation", "").number("Receive correlation", "");
    for Matrix { name, positions, sides } in matrices {
        for (source, mimo) in sides {
            let means = [&mimo.transmit_correlation, &mimo.receive_correlation]
                .map(|it| it.as_ref().map(SpatialCorrelation::mean));
            let numbers = [Some(mimo.capacity_bit_s_hz), Some(mimo.outage_capacity_bit_s_hz)].into_iter().chain(means);
            let start = [
                name.clone(),
                source.name.to_owned(),
                format!("{}\u{a0}×\u{a0}{}", positions[1].len(), positions[0].len()),
            ];
            table.row(start.into_iter().chain(numbers.map(|number| cells::fixed(number, 2))));
        }
    }
    Some(table)
}

/// The distribution of the capacity over a campaign's arrays.
pub(super) fn capacities(matrices: &[Matrix]) -> Option<Figure> {
    let of = |source: Source| {
        let own = matrices.iter().flat_map(|matrix| &matrix.sides).filter(|(own, _)| own.name == source.name);
        (source, own.map(|(_, mimo)| mimo.capacity_bit_s_hz).collect::<Vec<_>>())
    };
    let samples = [Source::MEASURED, Source::SIMULATED].map(of).to_vec();
    cumulative(
        "distribution_capacity",
        "Capacity",
        "Arrays",
        |values| Axis::around("Capacity", "bit/s/Hz", values.iter().copied()),
        samples,
    )
}
