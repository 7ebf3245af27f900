//! Arrays, from the scenario to the report, and the exports.

mod exports;
mod measured;
mod simulated;

use channel::{Complex64, Response, power_to_db};
use feixe::Scenario;

const SQUARE: &str = "array = [{ count = 4, step = [0.08, 0, 0] }, { count = 4, step = [0, 0.08, 0] }]";

/// A room of 7 by 5 metres on a coarse band. `top` are further keys and tables, and the ends' keys follow theirs.
fn room(top: &str, transmitter: &str, receiver: &str) -> String {
    format!(
        "rooms = [{{ size = [7, 5, 2.8] }}]\nband = {{ points = 201 }}\n\
         transmitters = [{{ name = 'tx', position = [1.3, 1.2, 1.9], antenna = 'half_wave_dipole', {transmitter} }}]\n\
         receivers = [{{ name = 'a', position = [4.9, 3.1, 1.1], antenna = 'half_wave_dipole', {receiver} }}]\n{top}\n"
    )
    .replace(",  }", " }")
}

fn parse(text: &str) -> Scenario {
    Scenario::parse(text, "room.toml").unwrap_or_else(|error| panic!("{error}"))
}

/// The power of the differences over that of the second of each pair.
fn error_db(pairs: impl IntoIterator<Item = (Complex64, Complex64)>) -> f64 {
    let sums = pairs.into_iter().fold([0.0; 2], |[off, all], (a, b)| [off + (a - b).norm_sqr(), all + b.norm_sqr()]);
    power_to_db(sums[0] / sums[1])
}

fn values(responses: &[Response]) -> impl Iterator<Item = Complex64> {
    responses.iter().flat_map(|response| response.values().iter().copied())
}
