//! The surfaces that a mesh has become, and an account of them.

use std::fmt;

use raytrace::Surface;

/// What a mesh is to a wave.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Model {
    /// Each surface, without a name, and the number of its label. One that is `centred` is the middle of a thin solid.
    pub surfaces: Vec<(Surface, usize)>,
    /// What was made of the faces.
    pub account: Account,
}

/// What was made of the faces of a mesh. It displays as a sentence.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Account {
    /// The flat faces that reflect exact paths.
    pub mirrors: usize,
    /// The triangles that were too small or too curved for that.
    pub detail: usize,
    /// The least and the greatest thickness of the solid walls, if there are any.
    pub walls_m: Option<[f64; 2]>,
    /// The thin solids that became one sheet each.
    pub plates: usize,
    /// The depth of each closed body that was too thick to be solid, and too thin to be a room.
    pub hollow_m: Vec<f64>,
    /// The greatest RMS distance by which faces were moved onto their mirror.
    pub flattened_m: f64,
}

impl Account {
    /// Whether each face is simply a sheet, as it was drawn.
    pub fn is_plain(&self) -> bool {
        self.detail + self.plates + self.hollow_m.len() == 0 && self.walls_m.is_none() && self.flattened_m < 5e-4
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count: usize, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
        write!(f, "{}", counted(self.mirrors, "flat face", "flat faces"))?;
        if self.flattened_m >= 5e-4 {
            write!(f, ", smoothed by up to {:.1} mm RMS", self.flattened_m * 1e3)?;
        }
        match self.walls_m.map(|range| range.map(|metres| (metres * 1e3).round())) {
            Some([least, most]) if least == most => write!(f, "; solid walls of {least} mm")?,
            Some([least, most]) => write!(f, "; solid walls of {least} to {most} mm")?,
            None => {}
        }
        if self.plates > 0 {
            write!(f, "; {} as one sheet", counted(self.plates, "thin solid", "thin solids, each"))?;
        }
        if let Some(least_m) = self.hollow_m.iter().copied().reduce(f64::min) {
            let bodies = counted(self.hollow_m.len(), "closed body", "closed bodies");
            write!(f, "; {bodies} of {:.0} mm or more as hollow (see `max_thickness`)", least_m * 1e3)?;
        }
        if self.detail > 0 {
            write!(
                f,
                "; {} that only the rays reflect from",
                counted(self.detail, "small or curved triangle", "small or curved triangles")
            )?;
        }
        Ok(())
    }
}
