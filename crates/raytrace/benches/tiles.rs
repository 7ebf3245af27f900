//! The time to prepare a floor of many coplanar tiles, which should grow as n log n.
//!
//! `cargo bench -p feixe-raytrace --bench tiles`

use std::time::Instant;

use raytrace::{Material, Medium, Point, Scene, Surface};

fn square(material: usize, [x, y]: [f64; 2], side_m: f64) -> Surface {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    Surface::new("", material, corners.map(|[i, j]| Point::new(x + i * side_m, y + j * side_m, 0.0)).to_vec())
}

fn main() {
    let materials =
        vec![Material::slab("stone", Medium::constant(5.0, 0.05), 0.2), Material::perfect_conductor("steel")];
    println!("{:<12}{:>8}{:>10}{:>10}{:>18}", "layout", "tiles", "mirrors", "seconds", "ns / (n log2 n)");
    for (layout, side_m, kinds) in
        [("joined", 1.0, 1), ("apart", 0.9, 1), ("chequered", 1.0, 2), ("on a floor", 0.9, 1)]
    {
        for rows in [112, 224, 448_usize] {
            let tile = |k: usize| square((k % rows + k / rows) % kinds, [(k % rows) as f64, (k / rows) as f64], side_m);
            let floor = (layout == "on a floor").then(|| square(1, [0.0; 2], rows as f64));
            let surfaces: Vec<Surface> = (0..rows * rows).map(tile).chain(floor).collect();
            let start = Instant::now();
            let mirrors = Scene::new(surfaces, materials.clone()).expect("the tiles are valid").mirror_count();
            let (seconds, count) = (start.elapsed().as_secs_f64(), (rows * rows) as f64);
            println!(
                "{layout:<12}{count:>8}{mirrors:>10}{seconds:>10.2}{:>18.0}",
                1e9 * seconds / (count * count.log2())
            );
        }
    }
}
