//! The coefficients of a wall at many frequencies at once.
//!
//! This is the physics of [`crate::Material::coefficients`] in a form with one division for each
//! polarisation: it carries the two tangential fields from the far face to the near one.

use std::f64::consts::TAU;

use pulp::Simd;

use super::{
    lanes::{Apart, Complex, Real},
    segment::LayerNodes,
};
use crate::{Side, field::Wall};

/// For TE and TM, at the `vector`th run of a segment's nodes. A transmission runs from face to face.
pub(super) struct Coefficients<'a, S: Simd> {
    pub(super) simd: S,
    pub(super) cycles_per_m: &'a [f64],
    pub(super) vector: usize,
    pub(super) layers: &'a [LayerNodes],
    pub(super) wall: &'a Wall,
}

impl<S: Simd> Apart for Coefficients<'_, S> {
    type Output = [Complex<S>; 2];

    #[inline(always)]
    fn run(self) -> Self::Output {
        let Self { simd, cycles_per_m, vector, layers, wall } = self;
        let cycles_per_m = Real::load(simd, cycles_per_m, vector);
        let (one, cos) = (Complex::splat(simd, 1.0.into()), Real::splat(simd, wall.cos_incidence));
        if layers.is_empty() {
            return [one.constant(-1.0), one];
        }
        let mut stacks = [Stack { along: one, across: one * cos, passed: one }; 2];
        for step in 0..layers.len() {
            let layer = &layers[if wall.side == Side::Front { layers.len() - 1 - step } else { step }];
            let permittivity = Complex::load(simd, &layer.permittivity, vector);
            let index = Complex { re: cos.mul_add(cos, permittivity.re - 1.0), im: permittivity.im }.sqrt();
            let cycles = cycles_per_m * -layer.thickness_m;
            let crossing = (cycles * index.re).turns() * (cycles * index.im * -TAU).exp();
            let immittances = [index, index * Complex::load(simd, &layer.inverse_permittivity, vector)];
            for (stack, immittance) in stacks.iter_mut().zip(immittances) {
                *stack = if step > 1 { stack.rescaled() } else { *stack }.behind(immittance, crossing);
            }
        }
        let mut coefficients = [one; 2];
        for (coefficient, stack) in coefficients.iter_mut().zip(&stacks) {
            let along = stack.along * cos;
            let leaving = if wall.reflects { along - stack.across } else { stack.passed * (cos + cos) };
            *coefficient = leaving / (along + stack.across);
        }
        coefficients
    }
}

/// The tangential fields at a face, and the wave that leaves the far face, up to a common factor.
#[derive(Clone, Copy)]
struct Stack<S: Simd> {
    along: Complex<S>,
    across: Complex<S>,
    passed: Complex<S>,
}

impl<S: Simd> Stack<S> {
    /// With one more layer in front, which multiplies a wave that crosses it by `crossing`.
    #[inline(always)]
    fn behind(self, immittance: Complex<S>, crossing: Complex<S>) -> Self {
        let along = self.along * immittance;
        let (forward, echo) = (along + self.across, (along - self.across) * (crossing * crossing));
        Self {
            along: forward + echo,
            across: (forward - echo) * immittance,
            passed: self.passed * immittance * (crossing + crossing),
        }
    }

    /// Keeps many layers from overflowing.
    #[inline(always)]
    fn rescaled(self) -> Self {
        let factor = self.along.re.constant(1.0) / (self.along.norm_sqr() + self.across.norm_sqr()).sqrt();
        Self { along: self.along * factor, across: self.across * factor, passed: self.passed * factor }
    }
}
