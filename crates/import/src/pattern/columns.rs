//! A pattern as a table with named columns: over the sphere, or as two cuts.

use std::{borrow::Cow, collections::BTreeMap};

use channel::{Complex64, Frequency, db_to_amplitude};
use files::{Row, Table};
use raytrace::FarField;

use super::{
    cuts::{self, Cut},
    size::{MAX_SAMPLES, Size, too_large},
    sphere::{self, Sample},
};
use crate::fault::Fault;

/// The level that stands for an exact null.
const NULL_DBI: f64 = -100.0;

/// The columns of a table, found by their names without case, spaces or punctuation.
struct Columns<'a> {
    table: Table<'a>,
    names: Vec<String>,
}

/// Where the field's part along θ or φ is.
#[derive(Clone, Copy)]
enum Part {
    /// Real and imaginary, on any scale.
    Cartesian([usize; 2]),
    /// The partial gain in dBi, and the phase in degrees.
    Polar([usize; 2]),
}

/// Where a row's direction and field are.
struct SphereLayout {
    /// The column, and what gives θ from it: a sign and an offset.
    theta: (usize, f64, f64),
    phi: Option<usize>,
    gain: Option<usize>,
    parts: Option<[Part; 2]>,
}

pub(super) fn read(text: &str) -> Result<Vec<FarField>, Fault> {
    let is_angle = |cell: &Cow<str>| ["theta", "elevation", "angle"].contains(&plain(cell).trim_end_matches("deg"));
    let table = Table::find(text, |cells| cells.len() >= 2 && cells.iter().any(is_angle)).ok_or_else(|| {
        let formats = "a Planet .msi file, an HFSS .ffd file, CST's text export, or columns headed such as `theta_deg,phi_deg,gain_dbi`";
        Fault::at(1, format!("this is not an antenna pattern; give {formats}"))
    })?;
    let columns = Columns { names: table.header().cells().iter().map(|cell| plain(cell)).collect(), table };
    let mut size = Size::default();
    if let Some(angle) = columns.find(&["angledeg", "angle"]) {
        let places = columns.all([["horizontaldbi"], ["verticaldbi"]]);
        let [horizontal, vertical] = places.ok_or_else(|| columns.lacks("`horizontal_dbi` and `vertical_dbi`"))?;
        let point = |row: &Row| {
            Ok([columns.number(row, angle)?, columns.level(row, horizontal)?, columns.level(row, vertical)?])
        };
        let field = |(frequency, line, points): (Frequency, usize, Vec<[f64; 3]>)| {
            let cut = |index: usize| Cut::new(points.iter().map(|point| (point[0], point[index])), line);
            cuts::combine(frequency, &[cut(1)?, cut(2)?], 0.0, &mut size, line)
        };
        return columns.by_frequency(point)?.into_iter().map(field).collect();
    }
    let layout = SphereLayout::of(&columns)?;
    let field = |(frequency, line, samples): (Frequency, usize, Vec<Sample>)| {
        size.add(samples.len(), line)?;
        let field = sphere::assemble(frequency, &samples, layout.parts.is_some(), line)?;
        let has_no_scale = layout.gain.is_none() && matches!(layout.parts, Some([Part::Cartesian(_), _]));
        Ok(if has_no_scale { field.lossless() } else { field })
    };
    columns.by_frequency(|row| layout.sample(&columns, row))?.into_iter().map(field).collect()
}

fn plain(name: &str) -> String {
    let name = name.to_lowercase().replace('θ', "theta").replace('φ', "phi").replace('°', "deg");
    name.replace(|c: char| !c.is_alphanumeric(), "")
}

impl Columns<'_> {
    fn find(&self, names: &[impl AsRef<str>]) -> Option<usize> {
        self.names.iter().position(|name| names.iter().any(|wanted| wanted.as_ref() == name))
    }

    fn all<const N: usize>(&self, [first, second]: [[impl AsRef<str>; N]; 2]) -> Option<[usize; 2]> {
        Some([self.find(&first)?, self.find(&second)?])
    }

    fn lacks(&self, names: &str) -> Fault {
        Fault::at(self.table.header().line(), format!("the table needs the columns {names}; name its columns so"))
    }

    fn number(&self, row: &Row, column: usize) -> Result<f64, Fault> {
        let name = || files::excerpt(self.table.header().cell(column));
        self.table
            .number(row.cell(column))
            .map_err(|error| Fault::at(row.line(), format!("under `{}`, {error}", name())))
    }

    fn level(&self, row: &Row, column: usize) -> Result<f64, Fault> {
        if row.cell(column).eq_ignore_ascii_case("-inf") { Ok(NULL_DBI) } else { self.number(row, column) }
    }

    /// What `read` makes of each row, grouped by frequency, with each group's first line.
    fn by_frequency<T>(
        &self,
        read: impl Fn(&Row) -> Result<T, Fault>,
    ) -> Result<Vec<(Frequency, usize, Vec<T>)>, Fault> {
        let column = self.names.iter().position(|name| name.starts_with("freq"));
        let unit =
            column.map_or("hz", |column| self.names[column].trim_start_matches("frequency").trim_start_matches("freq"));
        let scale = format!("1 {unit}").parse::<Frequency>().ok().filter(|_| unit.ends_with("hz"));
        let scale =
            scale.ok_or_else(|| self.lacks("`frequency_hz`, `frequency_mhz` or `frequency_ghz`, with the unit"))?;
        let mut groups = BTreeMap::new();
        for (count, row) in self.table.rows().enumerate() {
            if count >= MAX_SAMPLES {
                return Err(too_large(row.line()));
            }
            if row.cells().len() > self.names.len() {
                return Err(Fault::at(
                    row.line(),
                    "the row has more cells than the heading; check its separators and decimal marks",
                ));
            }
            let hz = column.map_or(Ok(0.0), |column| self.number(&row, column))? * scale.hz();
            let group = groups.entry(hz.to_bits()).or_insert((Frequency::from_hz(hz), row.line(), Vec::new()));
            group.2.push(read(&row)?);
        }
        Ok(groups.into_values().collect())
    }
}

impl SphereLayout {
    fn of(columns: &Columns) -> Result<Self, Fault> {
        let theta = columns.find(&["thetadeg", "theta"]).map(|column| (column, 1.0, 0.0));
        let theta = theta.or(columns.find(&["elevationdeg", "elevation"]).map(|column| (column, -1.0, 90.0)));
        let cartesian = |part: &str| {
            let spellings = |piece: &str| [format!("e{part}{piece}"), format!("{piece}e{part}")];
            columns.all([spellings("re"), spellings("im")]).map(Part::Cartesian)
        };
        let polar = |part: &str| columns.all([[format!("e{part}dbi")], [format!("e{part}deg")]]).map(Part::Polar);
        let parts = cartesian("theta").zip(cartesian("phi")).or(polar("theta").zip(polar("phi"))).map(Into::into);
        let gain = columns.find(&["gaindbi", "gaintotaldbi", "realizedgaindbi", "directivitydbi"]);
        let has_some_part = columns.names.iter().any(|name| name.contains("etheta") || name.contains("ephi"));
        if parts.is_none() && (gain.is_none() || has_some_part) {
            return Err(columns.lacks(
                "`gain_dbi`, or `e_theta_re`, `e_theta_im`, `e_phi_re` and `e_phi_im`, or `e_theta_dbi`, `e_theta_deg`, \
                 `e_phi_dbi` and `e_phi_deg`",
            ));
        }
        let phi = columns.find(&["phideg", "phi", "azimuthdeg", "azimuth"]);
        if phi.is_none() && columns.names.iter().any(|name| name.starts_with("phi") || name.starts_with("az")) {
            return Err(columns.lacks("`theta_deg` and `phi_deg`, in degrees"));
        }
        Ok(Self { theta: theta.ok_or_else(|| columns.lacks("`theta_deg` and `phi_deg`"))?, phi, gain, parts })
    }

    fn sample(&self, columns: &Columns, row: &Row) -> Result<Sample, Fault> {
        let number = |column| columns.number(row, column);
        let amplitude = |column| columns.level(row, column).map(db_to_amplitude);
        let part = |part| match part {
            Part::Cartesian([re, im]) => Ok::<_, Fault>(Complex64::new(number(re)?, number(im)?)),
            Part::Polar([dbi, deg]) => Ok(Complex64::from_polar(amplitude(dbi)?, number(deg)?.to_radians())),
        };
        let mut parts = match self.parts {
            Some([theta, phi]) => [part(theta)?, part(phi)?],
            None => [Complex64::ONE, Complex64::ZERO],
        };
        let length = parts[0].norm().hypot(parts[1].norm());
        if let Some(gain) = self.gain.filter(|_| length > 0.0) {
            let scale = amplitude(gain)? / length;
            parts = parts.map(|part| part * scale);
        }
        let (theta, sign, offset) = self.theta;
        Ok(Sample { theta_deg: offset + sign * number(theta)?, phi_deg: self.phi.map_or(Ok(0.0), number)?, parts })
    }
}
