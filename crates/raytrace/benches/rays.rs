//! The time to find the first surface on each of many rays, for `benches/rays.py`.
//!
//! It is given a folder with `polygons`, one to a line, and `rays`, six doubles each. It prints the best seconds, and
//! leaves `distances` there.

use std::{error::Error, fs, path::PathBuf, time::Instant};

use rayon::prelude::*;
use raytrace::{Material, Point, Scene, Surface, Vector};

fn main() -> Result<(), Box<dyn Error>> {
    let Some(folder) = std::env::args().skip(1).find(|word| !word.starts_with("--")).map(PathBuf::from) else {
        println!("run this through `python3 benches/speed.py rays`");
        return Ok(());
    };
    let mut surfaces = Vec::new();
    for line in fs::read_to_string(folder.join("polygons"))?.lines() {
        let numbers = line.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        surfaces.push(Surface::new("", 0, numbers.chunks_exact(3).map(Point::from_slice).collect()));
    }
    let scene = Scene::new(surfaces, vec![Material::perfect_conductor("")])?;
    let numbers: Vec<f64> =
        fs::read(folder.join("rays"))?.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let cast = |ray: &[f64]| scene.sight_m(Point::from_slice(&ray[..3]), Vector::from_column_slice(&ray[3..]));

    let (mut best_s, mut distances) = (f64::INFINITY, Vec::new());
    for _ in 0..6 {
        let start = Instant::now();
        numbers.par_chunks_exact(6).map(cast).collect_into_vec(&mut distances);
        best_s = best_s.min(start.elapsed().as_secs_f64());
    }
    fs::write(folder.join("distances"), distances.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>())?;
    println!("{best_s}");
    Ok(())
}
