//! The sphere of directions in cells of equal area: bands of elevation, cut by azimuth.

use std::f64::consts::TAU;

use crate::Vector;

/// An odd number, so that one band lies about the horizon.
const BANDS: usize = 9;
const SECTORS: usize = 16;
pub(super) const CELLS: usize = BANDS * SECTORS;

/// The cell of a unit vector.
#[inline]
pub(super) fn cell(direction: &Vector) -> u8 {
    let band = (((direction.z + 1.0) * (BANDS as f64 / 2.0)) as usize).min(BANDS - 1);
    // Sixteen sectors take only comparisons, with tan 22.5° between the axes and the diagonals.
    let (x, y) = (direction.x.abs(), direction.y.abs());
    let tangent = std::f64::consts::SQRT_2 - 1.0;
    let within = usize::from(y > x * tangent) + usize::from(y > x) + usize::from(y * tangent > x);
    let sector = match (direction.x >= 0.0, direction.y >= 0.0) {
        (true, true) => within,
        (false, true) => 7 - within,
        (false, false) => 8 + within,
        (true, false) => 15 - within,
    };
    (band * SECTORS + sector) as u8
}

/// The unit vector so far up and round a cell, each from 0 to 1.
pub(super) fn within(cell: usize, [up, round]: [f64; 2]) -> Vector {
    let z = ((cell / SECTORS) as f64 + up) * 2.0 / BANDS as f64 - 1.0;
    let (sin, cos) = (TAU * ((cell % SECTORS) as f64 + round) / SECTORS as f64).sin_cos();
    let across = (1.0 - z * z).sqrt();
    Vector::new(across * cos, across * sin, z)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_direction_within_a_cell_falls_into_it() {
        for index in 0..CELLS {
            for place in [[0.01, 0.01], [0.5, 0.99], [0.99, 0.5]] {
                assert_eq!(usize::from(cell(&within(index, place))), index);
            }
        }
    }
}
