//! What `simulate` and `compare` say of arrays.

use analysis::{ArrayEcho, Mimo, SpatialCorrelation};
use campaign::{ComparedArray, ComparedScan, End, Scan, SimulatedArray};

use crate::{cells, table::Table};

/// So many singular values fit on a line.
const SHOWN_VALUES: usize = 4;

/// The paragraphs on simulated arrays, if there are any.
pub(crate) fn simulated(arrays: &[SimulatedArray], with_echoes: bool) -> Vec<String> {
    let rows = arrays.iter().map(|it| {
        let size = [it.receivers.len(), it.transmitters.len()];
        ([it.transmitter.as_str(), &it.receiver], None, size, it.mimo.as_ref())
    });
    let echoes = arrays.iter().filter(|_| with_echoes).flat_map(|array| {
        let list = |scan: &Scan| {
            format!("{}\n{}", heading([&array.transmitter, &array.receiver], scan), echo_table(&scan.echoes))
        };
        array.scans.iter().map(list)
    });
    mimo_table(rows.collect()).into_iter().chain(echoes).collect()
}

/// The paragraphs on measured arrays, if there are any. Unless it is to `explain`, only what disagrees is listed.
pub(crate) fn compared(arrays: &[ComparedArray], explain: bool) -> Vec<String> {
    let rows = arrays.iter().flat_map(|it| {
        let (names, size) = ([it.transmitter.as_str(), &it.receiver], [it.receivers.len(), it.transmitters.len()]);
        [("measured", &it.measured), ("simulated", &it.simulated)]
            .map(|(side, mimo)| (names, Some(side), size, mimo.as_ref()))
    });
    let echoes = arrays.iter().flat_map(|array| {
        let list = move |scan: &ComparedScan| {
            let measured: Vec<_> = if explain { scan.matches.iter().collect() } else { scan.unexplained().collect() };
            let mut lines: Vec<_> =
                measured.into_iter().chain(&scan.unmeasured).map(|it| files::printable(&it.text)).collect();
            if lines.is_empty() {
                lines.push("The strong echoes agree in delay and direction; --explain lists all.".into());
            }
            format!("{}\n  {}", heading([&array.transmitter, &array.receiver], &scan.measured), lines.join("\n  "))
        };
        array.scans.iter().map(list)
    });
    mimo_table(rows.collect()).into_iter().chain(echoes).collect()
}

/// The devices, the side, the size of the matrix and its figures.
type Row<'a> = ([&'a str; 2], Option<&'a str>, [usize; 2], Option<&'a Mimo>);

fn mimo_table(rows: Vec<Row>) -> Option<String> {
    let snr_db = rows.iter().find_map(|row| row.3)?.snr_db;
    let table = rows[0].1.iter().fold(Table::new().text("from").text("to"), |table, _| table.text("side"));
    let table = table.text("matrix").number("capacity", "bit/s/Hz").number("10% outage", "bit/s/Hz");
    let mut table = table.number("correlation", "out").number("correlation", "in").text("singular values, dB");
    for (names, side, [receivers, transmitters], mimo) in rows {
        let mut row: Vec<String> = names.into_iter().chain(side).map(str::to_owned).collect();
        row.push(format!("{receivers} x {transmitters}"));
        if let Some(mimo) = mimo {
            row.extend([mimo.capacity_bit_s_hz, mimo.outage_capacity_bit_s_hz].map(|it| cells::fixed(it, 2)));
            let correlations = [&mimo.transmit_correlation, &mimo.receive_correlation];
            row.extend(correlations.map(|it| cells::fixed(it.as_ref().map(SpatialCorrelation::mean), 2)));
            let values: Vec<_> = mimo.singular_values_db.iter().take(SHOWN_VALUES).map(|&db| cells::db(db)).collect();
            row.push(values.join(", ") + if mimo.singular_values_db.len() > SHOWN_VALUES { ", ..." } else { "" });
        }
        table.row(row);
    }
    Some(format!(
        "{table}\n\nCapacity: at a mean SNR of {snr_db} dB, with equal power on every element. \
         Correlation: the mean between two elements."
    ))
}

fn heading(names: [&String; 2], scan: &Scan) -> String {
    let [from, to] = names.map(|name| files::printable(name));
    let what = if scan.end == End::Receiver { "Arrivals" } else { "Departures" };
    let title = format!("{what} from {from} to {to}, with a beam {:.0}° wide", scan.layout.beamwidth_deg);
    [title].iter().chain(&scan.layout.ambiguities).cloned().collect::<Vec<_>>().join("\n")
}

fn echo_table(echoes: &[ArrayEcho]) -> Table {
    let table = Table::new().number("delay", "ns").number("gain", "dB").number("phase", "deg");
    let mut table = table.number("azimuth", "deg").number("elevation", "deg");
    for echo in echoes {
        let angles = [echo.phase_deg, echo.azimuth_deg, echo.elevation_deg].map(|degrees| cells::fixed(degrees, 1));
        table.row([cells::fixed(echo.delay_s * 1e9, 2), cells::db(echo.gain_db)].into_iter().chain(angles));
    }
    table
}
