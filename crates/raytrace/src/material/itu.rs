//! The building materials of Recommendation ITU-R P.2040.

use std::ops::RangeInclusive;

use channel::{Band, Frequency};

use super::Medium;

/// A row of the recommendation's table of materials.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Itu {
    name: &'static str,
    medium: Medium,
    range_ghz: [f64; 2],
}

const fn row(name: &'static str, [a, b, c, d]: [f64; 4], range_ghz: [f64; 2]) -> Itu {
    let medium = Medium { permittivity: a, permittivity_exponent: b, conductivity_s_m: c, conductivity_exponent: d };
    Itu { name, medium, range_ghz }
}

/// A band that ends here or below keeps each material's first row.
const FIRST_ROWS_END_HZ: f64 = 100e9;

/// The further rows, as Sionna RT 2.2 and DiffeRT 0.12 both give them. Of two that overlap, the narrower comes first.
const ABOVE_100_GHZ: &[Itu] = &[
    row("concrete", [5.17, 0.0, 0.0145, 1.09], [110.0, 330.0]),
    row("brick", [4.15, 0.0, 0.0006, 1.5712], [110.0, 330.0]),
    row("plasterboard", [2.56, 0.0, 0.0001, 1.7799], [110.0, 330.0]),
    row("plasterboard", [2.65, 0.0, 0.0002, 1.598], [100.0, 400.0]),
    row("wood", [1.82, 0.0, 0.004, 1.0761], [110.0, 330.0]),
    row("wood", [2.1183, 0.0, 0.0055, 1.1113], [100.0, 400.0]),
    row("glass", [5.79, 0.0, 0.0004, 1.658], [220.0, 450.0]),
    row("glass", [6.5767, 0.0, 0.0012, 1.4697], [100.0, 400.0]),
    row("ceiling_board", [1.52, 0.0, 0.0029, 1.029], [220.0, 450.0]),
    row("ceiling_board", [1.2567, 0.0, 0.00013, 1.454], [100.0, 400.0]),
    row("chipboard", [2.16, 0.0, 0.0023, 1.359], [100.0, 200.0]),
    row("plywood", [1.94, 0.0, 0.0067, 0.9982], [110.0, 330.0]),
    row("plywood", [2.17, 0.0, 0.0063, 1.045], [100.0, 400.0]),
    row("marble", [7.94, 0.0, 0.0001, 1.733], [110.0, 330.0]),
    row("marble", [8.62, 0.0, 0.0027, 1.15], [100.0, 400.0]),
    row("floorboard", [5.27, 0.0, 2.22e-17, 7.3413], [220.0, 300.0]),
    row("floorboard", [5.27, 0.0, 0.0003, 2.0298], [300.0, 400.0]),
    row("floorboard", [5.27, 0.0, 49.8726, 0.0], [400.0, 450.0]),
    row("floorboard", [3.1575, 0.0, 0.001675, 1.32775], [100.0, 400.0]),
];

impl Itu {
    /// Every material of the table, by its row for the lowest frequencies.
    pub const ALL: &'static [Itu] = &[
        row("vacuum", [1.0, 0.0, 0.0, 0.0], [0.0, f64::INFINITY]),
        row("concrete", [5.24, 0.0, 0.0462, 0.7822], [1.0, 100.0]),
        row("brick", [3.91, 0.0, 0.0238, 0.16], [1.0, 40.0]),
        row("plasterboard", [2.73, 0.0, 0.0085, 0.9395], [1.0, 100.0]),
        row("wood", [1.99, 0.0, 0.0047, 1.0718], [0.001, 100.0]),
        row("glass", [6.31, 0.0, 0.0036, 1.3394], [0.1, 100.0]),
        row("ceiling_board", [1.48, 0.0, 0.0011, 1.075], [1.0, 100.0]),
        row("chipboard", [2.58, 0.0, 0.0217, 0.78], [1.0, 100.0]),
        row("plywood", [2.71, 0.0, 0.33, 0.0], [1.0, 40.0]),
        row("marble", [7.074, 0.0, 0.0055, 0.9262], [1.0, 60.0]),
        row("vinyl_tile", [3.62, 0.0, 0.0051, 0.8422], [1.0, 40.0]),
        row("carpet_tile", [2.08, 0.0, 0.0009, 0.82], [1.0, 40.0]),
        row("asphalt_concrete", [4.83, 0.0, 0.0108, 1.3969], [1.0, 40.0]),
        row("metal", [1.0, 0.0, 1e7, 0.0], [1.0, 100.0]),
        row("floorboard", [3.66, 0.0, 0.0044, 1.3515], [50.0, 100.0]),
        row("very_dry_ground", [3.0, 0.0, 0.00015, 2.52], [1.0, 10.0]),
        row("medium_dry_ground", [15.0, -0.1, 0.035, 1.63], [1.0, 10.0]),
        row("wet_ground", [30.0, -0.4, 0.15, 1.3], [1.0, 10.0]),
        row("clear_acrylic", [2.58, 0.0, 0.0001, 1.6524], [110.0, 330.0]),
    ];

    /// The material of this name, such as `"concrete"`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|itu| itu.name == name)
    }

    /// The row that has exactly these properties.
    pub fn of(medium: Medium) -> Option<Self> {
        Self::ALL.iter().chain(ABOVE_100_GHZ).copied().find(|itu| itu.medium == medium)
    }

    /// This material's row for a band: the first that holds it, or else the one that is extrapolated least.
    pub fn for_band(&self, band: Band) -> Self {
        let further = if band.stop().hz() > FIRST_ROWS_END_HZ { ABOVE_100_GHZ } else { &[] };
        let rows = Self::ALL.iter().chain(further).filter(|row| row.name == self.name);
        *rows.min_by(|a, b| a.extrapolation(band).total_cmp(&b.extrapolation(band))).unwrap_or(self)
    }

    /// The factor of frequency by which a band reaches beyond this row's range: 1 if it does not.
    pub fn extrapolation(&self, band: Band) -> f64 {
        let (low, high) = self.range().into_inner();
        (low.hz() / band.start().hz()).max(band.stop().hz() / high.hz()).max(1.0)
    }

    /// The name that scenarios use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The electrical properties.
    pub fn medium(&self) -> Medium {
        self.medium
    }

    /// The frequencies for which the recommendation gives these values.
    pub fn range(&self) -> RangeInclusive<Frequency> {
        let [low, high] = self.range_ghz.map(|ghz| Frequency::from_hz(ghz * 1e9));
        low..=high
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn band(ghz: [f64; 2]) -> Band {
        let [start, stop] = ghz.map(|ghz| Frequency::from_hz(ghz * 1e9));
        Band::new(start, stop, 2).unwrap()
    }

    #[test]
    fn a_band_gets_the_row_that_holds_it_or_else_the_nearest() {
        for (name, band_ghz, range_ghz) in [
            ("glass", [90.0, 100.0], [0.1, 100.0]),
            ("glass", [110.0, 170.0], [100.0, 400.0]),
            ("glass", [280.0, 320.0], [220.0, 450.0]),
            ("glass", [500.0, 600.0], [220.0, 450.0]),
            ("concrete", [75.0, 110.0], [1.0, 100.0]),
            ("concrete", [105.0, 140.0], [110.0, 330.0]),
            ("brick", [90.0, 100.0], [1.0, 40.0]),
            ("floorboard", [280.0, 320.0], [100.0, 400.0]),
            ("metal", [280.0, 320.0], [1.0, 100.0]),
        ] {
            let row = Itu::named(name).unwrap().for_band(band(band_ghz));
            assert_eq!((row.name, row.range_ghz), (name, range_ghz), "{band_ghz:?}");
        }
    }

    #[test]
    fn every_row_is_used_for_its_own_range_and_known_by_its_values() {
        for row in Itu::ALL[1..].iter().chain(ABOVE_100_GHZ) {
            assert_eq!(Itu::named(row.name).unwrap().for_band(band(row.range_ghz)), *row);
            assert_eq!(Itu::of(row.medium), Some(*row));
        }
    }
}
