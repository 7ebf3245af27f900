//! The kernel that sums paths' amplitudes at the nodes of one segment.

use channel::Complex64;
use pulp::{Simd, WithSimd};

use super::{
    chebyshev::{NODES, Samples},
    lanes::{Apart, Complex, Real},
    segment::{ALIGN, Segment},
    stack::Coefficients,
    transition::transition,
};
use crate::{
    Material,
    field::{Chain, Link, Term, Turn, Wall},
};

/// The fields of the transmitter and the receiver on a chain's axes.
pub(super) enum Ends {
    Constant([[Complex64; 2]; 2]),
    AtNodes(Box<[[Samples; 2]; 2]>),
}

/// The sum of some paths over the wavelength, without the phase of the length `reference_m`.
pub(super) struct Amplitudes<'a> {
    pub(super) materials: &'a [Material],
    pub(super) segment: &'a Segment,
    pub(super) chains: &'a [Chain],
    pub(super) ends: &'a [Ends],
    pub(super) reference_m: f64,
    /// Takes the sum of each path's squared amplitudes, with these weights for the nodes.
    pub(super) powers: &'a mut [f64],
    pub(super) weights: [f64; NODES],
}

impl WithSimd for Amplitudes<'_> {
    type Output = Samples;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Samples {
        let mut sums = Samples::default();
        for ((chain, ends), power) in self.chains.iter().zip(self.ends).zip(self.powers) {
            let mut weighted = Real::splat(simd, 0.0);
            for vector in 0..self.segment.samples.len().min(NODES).div_ceil(Real::<S>::LANES) {
                let nodes = Nodes { simd, vector, materials: self.materials, segment: self.segment };
                let phase = (nodes.cycles_per_m() * (self.reference_m - chain.air_m)).turns();
                let amplitude = nodes.through(chain, ends) * Real::splat(simd, chain.scale);
                let sum = amplitude.mul_add(phase, nodes.load(&sums));
                sum.re.store(&mut sums.re, vector);
                sum.im.store(&mut sums.im, vector);
                weighted = amplitude.norm_sqr().mul_add(nodes.real(&self.weights), weighted);
            }
            let mut lanes = [0.0; ALIGN];
            weighted.store(&mut lanes, 0);
            *power = lanes.iter().sum();
        }
        sums
    }
}

type Field<S> = [Complex<S>; 2];

/// One vector's worth of a segment's nodes.
#[derive(Clone, Copy)]
struct Nodes<'a, S> {
    simd: S,
    vector: usize,
    materials: &'a [Material],
    segment: &'a Segment,
}

impl<S: Simd> Nodes<'_, S> {
    #[inline(always)]
    fn load(self, samples: &Samples) -> Complex<S> {
        Complex::load(self.simd, samples, self.vector)
    }

    #[inline(always)]
    fn real(self, values: &[f64; NODES]) -> Real<S> {
        Real::load(self.simd, values, self.vector)
    }

    #[inline(always)]
    fn cycles_per_m(self) -> Real<S> {
        self.real(&self.segment.cycles_per_m)
    }

    #[inline(always)]
    fn antenna(self, ends: &Ends, end: usize) -> Field<S> {
        match ends {
            Ends::Constant(all) => [Complex::splat(self.simd, all[end][0]), Complex::splat(self.simd, all[end][1])],
            Ends::AtNodes(all) => [self.load(&all[end][0]), self.load(&all[end][1])],
        }
    }

    #[inline(always)]
    fn through(self, chain: &Chain, ends: &Ends) -> Complex<S> {
        let mut field = self.antenna(ends, 0);
        for link in &chain.links {
            field = match link {
                Link::Wall(wall) => self.at_wall(field, wall),
                Link::Edge(turn, terms) => AtEdge(self, &self.turned(field, turn), terms).apart(self.simd),
            };
        }
        let receiver = self.antenna(ends, 1);
        field[0].mul_add(receiver[0], field[1] * receiver[1])
    }

    #[inline(always)]
    fn turned(self, [a, b]: Field<S>, turn: &Turn) -> Field<S> {
        let (cos, sin) = (Real::splat(self.simd, turn.cos), Real::splat(self.simd, turn.sin));
        [
            Complex { re: b.re.mul_add(sin, a.re * cos), im: b.im.mul_add(sin, a.im * cos) },
            Complex { re: a.re.mul_sub_from(sin, b.re * cos), im: a.im.mul_sub_from(sin, b.im * cos) },
        ]
    }

    #[inline(always)]
    fn at_edge(self, incident: Field<S>, terms: &[Term]) -> Field<S> {
        let mut sum = [incident[0].constant(0.0); 2];
        for term in terms {
            let shape = transition(self.real(&self.segment.root_wavenumber) * term.width);
            for walk in &term.walks {
                let mut factor = shape * Real::splat(self.simd, term.weight * walk.scale);
                if walk.saved_m != 0.0 {
                    factor = factor * (self.cycles_per_m() * walk.saved_m).turns();
                }
                let mut field = incident;
                for wall in &walk.walls {
                    field = self.at_wall(field, wall);
                }
                field = self.turned(field, &walk.turn);
                sum = [field[0].mul_add(factor, sum[0]), field[1].mul_add(factor, sum[1])];
            }
        }
        sum
    }

    #[inline(always)]
    fn at_wall(self, field: Field<S>, wall: &Wall) -> Field<S> {
        let layers = self.segment.layers(wall.stack, &self.materials[wall.stack]);
        let (simd, cycles_per_m, vector) = (self.simd, &self.segment.cycles_per_m, self.vector);
        let [for_te, for_tm] = Coefficients { simd, cycles_per_m, vector, layers, wall }.apart(simd);
        let [te, tm] = self.turned(field, &wall.turn);
        [te * for_te, tm * for_tm]
    }
}

/// What an edge makes of a field on its own axes.
struct AtEdge<'a, S: Simd>(Nodes<'a, S>, &'a Field<S>, &'a [Term]);

impl<S: Simd> Apart for AtEdge<'_, S> {
    type Output = Field<S>;

    #[inline(always)]
    fn run(self) -> Field<S> {
        self.0.at_edge(*self.1, self.2)
    }
}
