//! Beams that stop at a cutoff lose no path above it.

use raytrace::{Antenna, CutoffTracer, Limits, Path, Pattern, Synthesizer, Tracer, Vector};

use crate::rooms::{Dice, band, diffracting};

#[test]
fn a_cutoff_keeps_just_the_paths_that_pruning_a_whole_trace_keeps() {
    let (mut traced, mut spared) = (0, 0);
    for seed in 0..12 {
        let mut dice = Dice::new(seed);
        let (scene, from) = (dice.room(seed as usize % 2).scene(), dice.terminal());
        let horn = Antenna::new(Pattern::directional(Some(12.0), None, None).unwrap(), Vector::z());
        let antennas = [dice.terminal().antenna(), horn.facing(dice.terminal().axis), Antenna::default()];
        let receivers: Vec<_> =
            antennas.iter().map(|antenna| (dice.terminal().position, antenna)).take(1 + seed as usize % 3).collect();
        let mut limits = diffracting(11, seed as usize % 2);
        (limits.max_diffracted_interactions, limits.max_reflections) = (3, 7);
        let (transmitter, cutoff_db) = (from.antenna(), dice.between(5.0, 45.0));

        let synthesizer = Synthesizer::new(&scene, band(101));
        let pruned = |index: usize, mut paths: Vec<Path>| {
            let before = paths.len();
            synthesizer.prune(&mut paths, &transmitter, receivers[index].1, cutoff_db);
            (before, paths.iter().map(Path::length_m).collect::<Vec<_>>())
        };
        let to: Vec<_> = receivers.iter().map(|&(position, _)| position).collect();
        let whole = Tracer::new(&scene, limits).unwrap().map_links(from.position, &to, pruned).unwrap();
        let cutoff = CutoffTracer::new(&scene, band(101), limits, cutoff_db).unwrap();
        let strong = cutoff.map_links((from.position, &transmitter), &receivers, pruned).unwrap();
        for ((all, expected), (some, kept)) in whole.into_iter().zip(strong) {
            assert_eq!(kept, expected, "seed {seed}");
            (traced, spared) = (traced + all, spared + all - some);
        }
    }
    assert!(spared > traced / 4, "{spared} of {traced} paths were spared");
}

#[test]
fn a_shallow_trace_or_one_without_a_cutoff_is_left_to_the_tracer() {
    let scene = Dice::new(0).room(0).scene();
    assert!(CutoffTracer::new(&scene, band(101), Limits::specular(6), 30.0).is_none());
    assert!(CutoffTracer::new(&scene, band(101), Limits::specular(20), f64::INFINITY).is_none());
}
