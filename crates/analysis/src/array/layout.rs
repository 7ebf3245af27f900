//! An array's shape, and what that lets it tell apart.

use std::f64::consts::{PI, TAU};

use channel::{Band, Frequency, SPEED_OF_LIGHT_M_S};
use nalgebra::{Matrix3, Vector3};
use serde::Serialize;

pub(super) type Vector = Vector3<f64>;

/// An array thinner than this many wavelengths along an axis measures nothing along it.
const THINNEST: f64 = 0.05;
/// Directions are sought at least this finely, in direction cosines.
const COARSEST_STEP: f64 = 0.3;
/// Within 5° an axis counts as upright.
const UPRIGHT: f64 = 0.996;

/// How many dimensions an array's elements span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ArrayShape {
    /// It measures only the angle from its axis.
    Line,
    /// It cannot tell its two sides apart.
    Plane,
    /// It tells every direction.
    Volume,
}

/// Where an array's elements are, and what follows from that on a band.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ArrayLayout {
    /// The mean of the elements' positions, where delays and directions hold.
    pub centre_m: [f64; 3],
    /// Line, plane or volume.
    pub shape: ArrayShape,
    /// The half-power width of a beam at broadside and the band's centre, along the longest axis.
    pub beamwidth_deg: f64,
    /// The frequency above which neighbours are over half a wavelength apart, if the band reaches it.
    pub grating_above_hz: Option<f64>,
    /// What the shape and the spacing leave open, in words.
    pub ambiguities: Vec<String>,
    /// From the centre, within the axes that count.
    #[serde(skip)]
    pub(super) offsets: Vec<Vector>,
    /// From the longest. The first that does not count points to the side on which directions are given.
    #[serde(skip)]
    axes: [Vector; 3],
    /// The half-power width in direction cosines along each axis that counts.
    #[serde(skip)]
    widths: Vec<f64>,
    #[serde(skip)]
    pub(super) radius_m: f64,
}

impl ArrayLayout {
    /// `None` if the elements are too close together to tell any direction. Where two sides look alike,
    /// directions are given on that of the point `facing`, or above a level array.
    pub(super) fn new(positions_m: &[[f64; 3]], band: Band, facing_m: [f64; 3]) -> Option<Self> {
        let (count, wavelength_m) = (positions_m.len() as f64, band.centre().wavelength_m());
        let centre = positions_m.iter().map(|&it| Vector::from(it)).sum::<Vector>() / count;
        let offsets: Vec<Vector> = positions_m.iter().map(|&it| Vector::from(it) - centre).collect();
        let principal = (offsets.iter().map(|it| it * it.transpose()).sum::<Matrix3<f64>>() / count).symmetric_eigen();
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| principal.eigenvalues[b].total_cmp(&principal.eigenvalues[a]));
        // The length of an evenly filled aperture with the same second moment.
        let lengths_m = order.map(|axis| (12.0 * principal.eigenvalues[axis].max(0.0)).sqrt());
        let counted = lengths_m.iter().take_while(|&&length_m| length_m > THINNEST * wavelength_m);
        let widths: Vec<f64> = counted.map(|length_m| 0.886 * wavelength_m / length_m).collect();
        let shape = [ArrayShape::Line, ArrayShape::Plane, ArrayShape::Volume][widths.len().checked_sub(1)?];

        let (mut axes, front) =
            (order.map(|axis| principal.eigenvectors.column(axis).into_owned()), Vector::from(facing_m) - centre);
        if shape == ArrayShape::Line {
            let level = Vector::z().cross(&axes[0]).try_normalize(0.05);
            axes[1] = level.or((front - axes[0] * axes[0].dot(&front)).try_normalize(1e-9)).unwrap_or(axes[1]);
            axes[2] = axes[0].cross(&axes[1]);
        }
        if let Some(side) = axes.get_mut(widths.len()) {
            *side *= if side.z.abs() > UPRIGHT { side.z } else { side.dot(&front) }.signum();
        }
        let mut layout = Self {
            centre_m: centre.into(),
            shape,
            beamwidth_deg: 2.0 * (widths[0] / 2.0).min(1.0).asin().to_degrees(),
            grating_above_hz: None,
            ambiguities: Vec::new(),
            radius_m: offsets.iter().map(Vector::norm).fold(0.0, f64::max),
            offsets: Vec::new(),
            axes,
            widths,
        };
        layout.offsets = offsets.iter().map(|offset| layout.seen(offset)).collect();
        let spacing_m = layout.spacing_m();
        layout.grating_above_hz = Some(SPEED_OF_LIGHT_M_S / (2.0 * spacing_m)).filter(|&hz| hz < band.stop().hz());
        layout.ambiguities = layout.of_shape().into_iter().chain(layout.of_spacing(spacing_m, band)).collect();
        Some(layout)
    }

    /// How far apart two unit directions look to the array, in beamwidths. Those that it confuses are 0 apart.
    pub fn separation(&self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let apart = Vector::from(a) - Vector::from(b);
        self.axes.iter().zip(&self.widths).map(|(axis, width)| (axis.dot(&apart) / width).powi(2)).sum::<f64>().sqrt()
    }

    /// The unit directions that look like this one. Of a line's whole cone, they are the two that rise as steeply as
    /// `rise`, the sine of the elevation; an upright line has none.
    pub fn lookalikes(&self, direction: [f64; 3], rise: f64) -> Vec<[f64; 3]> {
        let mut seen = self.seen(&direction.into());
        if self.shape == ArrayShape::Line {
            if self.is_upright_line() {
                return Vec::new();
            }
            let most = (1.0 - seen.norm_squared()).max(0.0).sqrt();
            seen += self.axes[2] * ((rise - seen.z) / self.axes[2].z).clamp(-most, most);
        }
        let near = self.completed(&seen);
        let far = (self.shape != ArrayShape::Volume).then(|| 2.0 * seen - near);
        [near].into_iter().chain(far).map(Into::into).collect()
    }

    pub(super) fn is_upright_line(&self) -> bool {
        self.shape == ArrayShape::Line && self.axes[0].z.abs() > UPRIGHT
    }

    /// The part of a vector along the axes that count.
    pub(super) fn seen(&self, vector: &Vector) -> Vector {
        self.axes[..self.widths.len()].iter().map(|axis| axis * axis.dot(vector)).sum()
    }

    /// The unit direction on the chosen side of which this part is seen.
    pub(super) fn completed(&self, seen: &Vector) -> Vector {
        let side = self.axes.get(self.widths.len()).copied().unwrap_or_default();
        (seen + side * (1.0 - seen.norm_squared()).max(0.0).sqrt()).normalize()
    }

    /// The two ways in which what is seen of a direction can change. A line's second is zero.
    pub(super) fn tangents(&self, seen: &Vector) -> [Vector; 2] {
        match self.shape {
            ArrayShape::Line => [self.axes[0], Vector::zeros()],
            ArrayShape::Plane => [self.axes[0], self.axes[1]],
            ArrayShape::Volume => {
                let first = seen.cross(&if seen.x.abs() < 0.9 { Vector::x() } else { Vector::y() }).normalize();
                [first, seen.cross(&first)]
            }
        }
    }

    /// The nearest that can be seen of a direction. A little beyond endfire is allowed, or a fit would stall there.
    pub(super) fn possible(&self, seen: Vector) -> Vector {
        if self.shape == ArrayShape::Volume { seen.normalize() } else { seen.cap_magnitude(1.05) }
    }

    /// The step in direction cosines at which a beam loses under 1 dB between two directions.
    pub(super) fn step(&self, axis: usize) -> f64 {
        self.widths.get(axis).map_or(f64::INFINITY, |width| (width / 2.0).min(COARSEST_STEP))
    }

    /// About how many directions [`Self::directions`] gives.
    pub(super) fn direction_count(&self) -> f64 {
        match self.shape {
            ArrayShape::Line => 2.0 / self.step(0),
            ArrayShape::Plane => PI / (self.step(0) * self.step(1)),
            ArrayShape::Volume => 2.0 * TAU / self.step(0).powi(2),
        }
    }

    /// What is seen of enough directions to miss no echo.
    pub(super) fn directions(&self) -> Vec<Vector> {
        if self.shape == ArrayShape::Volume {
            let count = self.direction_count().ceil();
            let on_spiral = |index: usize| {
                let (z, turn) = (1.0 - (2 * index + 1) as f64 / count, index as f64 * PI * (3.0 - 5f64.sqrt()));
                Vector::new(turn.cos(), turn.sin(), 0.0) * (1.0 - z * z).sqrt() + Vector::z() * z
            };
            return (0..count as usize).map(on_spiral).collect();
        }
        let along = |axis: usize| {
            let steps = self.step(axis).recip().ceil();
            (-steps as i32..=steps as i32).map(move |step| self.axes[axis] * (f64::from(step) / steps.max(1.0)))
        };
        let grid = along(0).flat_map(|first| along(1).map(move |second| first + second));
        grid.filter(|seen| seen.norm() <= 1.0 + self.step(0) / 2.0).map(|seen| seen.cap_magnitude(1.0)).collect()
    }

    /// The longest step that it takes to reach every element from its neighbours.
    fn spacing_m(&self) -> f64 {
        let mut apart: Vec<(Vector, f64)> = self.offsets.iter().map(|&offset| (offset, f64::INFINITY)).collect();
        let (mut latest, mut longest_m) = (apart.swap_remove(0).0, 0.0f64);
        loop {
            apart.iter_mut().for_each(|(offset, gap_m)| *gap_m = gap_m.min((*offset - latest).norm()));
            let Some(nearest) = (0..apart.len()).min_by(|&a, &b| apart[a].1.total_cmp(&apart[b].1)) else {
                return longest_m;
            };
            let (offset, gap_m) = apart.swap_remove(nearest);
            (latest, longest_m) = (offset, longest_m.max(gap_m));
        }
    }

    fn of_shape(&self) -> Option<String> {
        let side = self.axes.get(self.widths.len())?;
        let azimuth_deg = side.y.atan2(side.x).to_degrees().round() + 0.0;
        Some(match self.shape {
            ArrayShape::Line if self.is_upright_line() => "An upright line tells elevation and no azimuth.".to_owned(),
            ArrayShape::Line => format!(
                "A line tells only the angle from its axis, so an echo may come from anywhere on a cone. \
                 Each is given on the side of azimuth {azimuth_deg}°, as level as the cone allows."
            ),
            _ if side.z > UPRIGHT => "A level array cannot tell above from below, and tells low elevations poorly. \
                                      Each echo is given from above."
                .to_owned(),
            _ => format!(
                "A flat array cannot tell front from back. Each echo is given on the side of azimuth {azimuth_deg}°."
            ),
        })
    }

    fn of_spacing(&self, spacing_m: f64, band: Band) -> Option<String> {
        let above = Frequency::from_hz((self.grating_above_hz? / 1e6).round().max(1.0) * 1e6);
        // A grating lobe moves with frequency, by more than its own width if the band is wide enough.
        let smear = band.span_hz() / band.centre().hz() * band.centre().wavelength_m() / spacing_m / self.widths[0];
        let effect = match smear > 1.0 {
            true => "The width of the band smears the grating lobes, so they are weaker than the true direction",
            false => "An echo may be given at a grating lobe, far from its true direction; space the elements closer",
        };
        Some(format!("Neighbours are {:.1} mm apart, over half a wavelength above {above}. {effect}.", spacing_m * 1e3))
    }
}
