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
    pub(super) wavelength_m: f64,
}

impl Resolution {
    /// For waves of about this length.
    pub fn at(wavelength_m: f64) -> Self {
        // A sixteenth is half of Rayleigh's limit for a smooth surface. The least allows for rounded coordinates,
        // and the most keeps the parts of a building apart.
        let flatness_m = (wavelength_m / 16.0).clamp(2.5e-4, 0.025);
        Self { flatness_m, detail_m: wavelength_m.min(0.5), wavelength_m }
    }

    /// Whether a flat solid is one sheet along its middle. Its width is four times its area over its perimeter.
    pub fn is_plate(&self, thickness_m: f64, width_m: f64, is_opaque: bool) -> bool {
        // Two metal rims diffract too strongly, one after the other, until they are several wavelengths apart. The
        // middle of anything thicker would leave gaps to its neighbours.
        let limit_m = if is_opaque { (4.0 * self.wavelength_m).min(0.1) } else { (self.wavelength_m / 4.0).min(0.06) };
        thickness_m <= (limit_m + 1e-6).min(width_m / 6.0)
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
    pub(super) material: usize,
    /// Whether nothing passes through it.
    pub(super) is_opaque: bool,
    /// A body up to this deep is solid. At zero, each face is a whole wall.
    pub(super) max_thickness_m: f64,
    /// The same for two faces that nothing joins, which may as well be two walls.
    pub(super) max_apart_m: f64,
    /// Such faces that are closer than this are one wall that was drawn twice.
    pub(super) min_apart_m: f64,
}

impl Substance {
    /// For the material with this index, which is `thickness_m` thick unless it is drawn otherwise.
    pub fn new(material: usize, is_opaque: bool, thickness_m: f64) -> Self {
        // A cupboard of boards is deeper than the least, and a corridor wider than the most.
        let max_thickness_m = (8.0 * thickness_m).clamp(0.3, 0.8);
        let (min_apart_m, max_apart_m) = ((thickness_m / 8.0).min(0.02), (4.0 * thickness_m).min(0.5));
        Self { material, is_opaque, max_thickness_m, max_apart_m, min_apart_m }
    }

    /// The same, where any two faces up to this far apart are one wall.
    #[must_use]
    pub fn solid_up_to(self, max_thickness_m: f64) -> Self {
        Self { max_thickness_m, max_apart_m: max_thickness_m, ..self }
    }
}
