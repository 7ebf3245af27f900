//! The sections on arrays: where their echoes come from, and what they are worth to a MIMO link.

mod angles;
mod mimo;

use campaign::{ComparedArray, End, Reflector, Scan, SimulatedArray};

use self::{angles::View, mimo::Matrix};
use crate::{
    Report,
    cells::{self, count},
    overview::Source,
    page::Block,
    plan::Site,
    table::Table,
};

impl Report {
    /// A report shows the echoes of at most so many arrays.
    pub const SHOWN_ARRAYS: usize = 4;

    pub(crate) fn add_simulated_arrays(&mut self, arrays: &[SimulatedArray], site: &Site) {
        let mut blocks = Vec::new();
        let scans =
            arrays.iter().take(Self::SHOWN_ARRAYS).flat_map(|array| array.scans.iter().map(move |scan| (array, scan)));
        for (index, (array, scan)) in scans.enumerate() {
            let view = View::new(
                index,
                title([&array.transmitter, &array.receiver], scan),
                site,
                &[(Source::SIMULATED, scan, 0.0)],
            );
            blocks.push(Block::Grid(view.maps(&[]).into_iter().chain([view.rays(&[], &[])]).collect()));
        }
        self.section("Where the echoes come from", blocks);
        let matrix = |array: &'_ SimulatedArray| {
            Matrix::new(
                [&array.transmitter, &array.receiver],
                [&array.transmitters, &array.receivers],
                site,
                [(Source::SIMULATED, &array.mimo)],
            )
        };
        self.add_matrices(arrays.iter().map(matrix).collect());
    }

    pub(crate) fn add_compared_arrays(&mut self, arrays: &[ComparedArray], reflectors: &[Reflector], site: &Site) {
        let mut blocks = Vec::new();
        let scans =
            arrays.iter().take(Self::SHOWN_ARRAYS).flat_map(|array| array.scans.iter().map(move |scan| (array, scan)));
        for (index, (array, scan)) in scans.enumerate() {
            let title = title([&array.transmitter, &array.receiver], &scan.measured);
            let sides = [(Source::MEASURED, &scan.measured, scan.offset_s), (Source::SIMULATED, &scan.simulated, 0.0)];
            let (view, unexplained) =
                (View::new(index, title, site, &sides), Vec::from_iter(scan.unexplained().map(|it| it.echo)));
            let rays = view.rays(&unexplained, reflectors);
            blocks.push(Block::Grid(view.maps(&unexplained).into_iter().chain([rays, view.spectrum()]).collect()));
        }
        if !blocks.is_empty() {
            blocks.push(Block::Table(echo_table(arrays)));
        }
        self.section("Where the echoes come from", blocks);
        let matrix = |array: &'_ ComparedArray| {
            let sides = [(Source::MEASURED, &array.measured), (Source::SIMULATED, &array.simulated)];
            Matrix::new([&array.transmitter, &array.receiver], [&array.transmitters, &array.receivers], site, sides)
        };
        self.add_matrices(arrays.iter().map(matrix).collect());
    }

    fn add_matrices(&mut self, matrices: Vec<Matrix>) {
        if matrices.len() > Self::SHOWN_ARRAYS {
            let all = count(matrices.len(), "array");
            self.verdict.push(format!("Of {all}, the first {} have figures of their own.", Self::SHOWN_ARRAYS));
        }
        let own =
            matrices.iter().take(Self::SHOWN_ARRAYS).enumerate().flat_map(|(index, matrix)| matrix.figures(index));
        let figures = Block::Grid(mimo::capacities(&matrices).into_iter().chain(own).collect());
        self.section("Arrays", mimo::table(&matrices).map(Block::Table).into_iter().chain([figures]));
    }
}

fn title([from, to]: [&str; 2], scan: &Scan) -> String {
    match scan.end {
        End::Receiver => format!("Arrivals at {to} from {}", scan.other),
        End::Transmitter => format!("Departures from {from} to {}", scan.other),
    }
}

/// Only the stronger echoes of each array are listed.
const LISTED_ECHOES: usize = 12;

fn echo_table(arrays: &[ComparedArray]) -> Table {
    let note = format!(
        "The {LISTED_ECHOES} strongest measured echoes of each array, matched by delay and direction, and all strong ones that only one side has."
    );
    let table = Table::new("echoes", "Echoes").noted(note).text("Array").number("Delay", "ns").number("Power", "dB");
    let table = table.number("Azimuth", "°").number("Elevation", "°").number("Late", "ns").number("Aside", "°");
    let mut table = table.number("Over the other side", "dB").text("What it is");
    for array in arrays.iter().take(Report::SHOWN_ARRAYS) {
        for scan in &array.scans {
            let rank = |db: f64| scan.matches.iter().filter(|other| other.power_db > db).count();
            let is_odd = |delay_s| scan.unexplained().any(|other| other.echo.delay_s == delay_s);
            let listed = scan.matches.iter().filter(|it| rank(it.power_db) < LISTED_ECHOES || is_odd(it.echo.delay_s));
            for (it, is_measured) in listed.map(|it| (it, true)).chain(scan.unmeasured.iter().map(|it| (it, false))) {
                let what = match (it.routes.first(), it.origin) {
                    (Some(route), _) if is_measured => route.clone(),
                    (Some(route), _) => format!("{route}; predicted but not measured"),
                    (None, campaign::Origin::Tail) => "in the model's tail".to_owned(),
                    (None, _) => "not in the model".to_owned(),
                };
                table.row([
                    if scan.measured.end == End::Receiver { &array.receiver } else { &array.transmitter }.clone(),
                    cells::nanoseconds(it.echo.delay_s),
                    cells::db(it.power_db),
                    cells::fixed(it.echo.azimuth_deg, 0),
                    cells::fixed(it.echo.elevation_deg, 0),
                    cells::signed(it.late_s.map(|late_s| late_s * 1e9), 1),
                    cells::fixed(it.aside_deg, 0),
                    cells::signed(it.excess_db, 0),
                    what,
                ]);
            }
        }
    }
    table
}
