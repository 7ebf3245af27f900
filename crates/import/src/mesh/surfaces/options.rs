//! What decides how the faces of a mesh are taken.

/// The lengths below which a wave does not see a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// Faces whose RMS distance from one plane is at most this are one mirror.
    pub flatness_m: f64,
    /// A mirror has at least the area of a square of this side, and a quarter of it as its width. At zero, every
    /// face is a mirror, however small or curved.
    pub detail_m: f64,
    /// A flat solid up to this thickness is one sheet along its middle.
    pub plate_m: f64,
}

impl Resolution {
    /// For waves of about this length.
    pub fn at(wavelength_m: f64) -> Self {
        // A sixteenth is half of Rayleigh's limit for a smooth surface. The least allows for rounded coordinates,
        // and the most keeps the parts of a building apart.
        let flatness_m = (wavelength_m / 16.0).clamp(2.5e-4, 0.025);
        Self { flatness_m, detail_m: wavelength_m.min(0.5), plate_m: (wavelength_m / 4.0).min(0.1) }
    }

    /// Cracks up to this width are closed. It allows for coordinates that are rounded to millimetres.
    pub(super) fn crack_m(&self) -> f64 {
        (4.0 * self.flatness_m).clamp(1e-5, 1.5e-3)
    }

    /// How far any one vertex may be from its mirror.
    pub(super) fn stray_m(&self) -> f64 {
        (3.5 * self.flatness_m).max(1e-5)
    }
}

/// What the faces of one label are made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Substance {
    /// The index that their surfaces get as their material.
    pub material: usize,
    /// Whether nothing passes through it.
    pub is_opaque: bool,
    /// Two faces up to this far apart are one wall. At zero, each face is a whole wall.
    pub max_thickness_m: f64,
}
