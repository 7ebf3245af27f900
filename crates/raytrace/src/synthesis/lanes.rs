//! Real and complex arithmetic on as many frequencies at once as the processor takes.
//!
//! Everything is inlined, because only then is it compiled for the instruction set chosen at run
//! time. For the same reason the kernels use plain loops and no closures.

use std::{
    f64::consts::PI,
    ops::{Add, Div, Mul, Sub},
};

use channel::Complex64;
use pulp::{Simd, WithSimd};

use super::chebyshev::Samples;

/// Work that is compiled once, as a function of its own, for the instruction set that its operands carry.
pub(super) trait Apart: Sized {
    type Output;

    fn run(self) -> Self::Output;

    #[inline(never)]
    fn apart(self, simd: impl Simd) -> Self::Output {
        simd.vectorize(Kernel(self))
    }
}

struct Kernel<T>(T);

impl<T: Apart> WithSimd for Kernel<T> {
    type Output = T::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> T::Output {
        self.0.run()
    }
}

/// Applies one of the processor's operations to both vectors of each operand.
macro_rules! paired {
    ($operation:ident, $first:expr $(, $other:expr)*) => {{
        let Real { simd, pair } = $first;
        Real { simd, pair: [simd.$operation(pair[0] $(, $other.pair[0])*), simd.$operation(pair[1] $(, $other.pair[1])*)] }
    }};
}

/// Two vectors, since each step of a wall's coefficients waits for the last, and one would leave the processor half idle.
#[derive(Clone, Copy)]
pub(super) struct Real<S: Simd> {
    pub(super) simd: S,
    pair: [S::f64s; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Complex<S: Simd> {
    pub(super) re: Real<S>,
    pub(super) im: Real<S>,
}

/// 1 / k! for k from 0.
const INVERSE_FACTORIALS: [f64; 17] = {
    let mut inverses = [1.0; 17];
    let mut k = 1;
    while k < inverses.len() {
        inverses[k] = inverses[k - 1] / k as f64;
        k += 1;
    }
    inverses
};

impl<S: Simd> Real<S> {
    pub(super) const LANES: usize = 2 * S::F64_LANES;

    #[inline(always)]
    pub(super) fn splat(simd: S, value: f64) -> Self {
        Self { simd, pair: [simd.splat_f64s(value); 2] }
    }

    /// The `vector`th run of lanes in a slice.
    #[inline(always)]
    pub(super) fn load(simd: S, values: &[f64], vector: usize) -> Self {
        Self { simd, pair: S::as_simd_f64s(values).0.as_chunks().0[vector] }
    }

    #[inline(always)]
    pub(super) fn store(self, values: &mut [f64], vector: usize) {
        S::as_mut_simd_f64s(values).0.as_chunks_mut().0[vector] = self.pair;
    }

    #[inline(always)]
    pub(super) fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    /// `self * factor + addend`.
    #[inline(always)]
    pub(super) fn mul_add(self, factor: Self, addend: Self) -> Self {
        paired!(mul_add_e_f64s, self, factor, addend)
    }

    /// `minuend - self * factor`.
    #[inline(always)]
    pub(super) fn mul_sub_from(self, factor: Self, minuend: Self) -> Self {
        paired!(negate_mul_add_e_f64s, self, factor, minuend)
    }

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        paired!(sqrt_f64s, self)
    }

    /// For arguments up to 0, to 10⁻¹⁰. Below −64 it gives e⁻⁶⁴, a loss of 556 dB.
    #[inline(always)]
    pub(super) fn exp(self) -> Self {
        let small = paired!(max_f64s, self, self.constant(-64.0)) * (1.0 / 128.0);
        let mut power = self.constant(INVERSE_FACTORIALS[11]);
        for k in (0..11).rev() {
            power = power.mul_add(small, self.constant(INVERSE_FACTORIALS[k]));
        }
        for _ in 0..7 {
            power = power * power;
        }
        power
    }

    /// exp(j 2π x), to 10⁻¹⁰.
    #[inline(always)]
    pub(super) fn turns(self) -> Complex<S> {
        // Adding and taking away 1.5 × 2⁵² rounds to the nearest whole number.
        let rounder = self.constant(6_755_399_441_055_744.0);
        let half = (self - ((self + rounder) - rounder)) * PI;
        let square = half * half;
        let (mut cos, mut sin) = (self.constant(INVERSE_FACTORIALS[14]), self.constant(INVERSE_FACTORIALS[15]));
        for k in (0..7).rev() {
            cos = cos.mul_sub_from(square, self.constant(INVERSE_FACTORIALS[2 * k]));
            sin = sin.mul_sub_from(square, self.constant(INVERSE_FACTORIALS[2 * k + 1]));
        }
        let sin = sin * half;
        Complex { re: (sin + sin).mul_sub_from(sin, self.constant(1.0)), im: (sin + sin) * cos }
    }
}

macro_rules! real_operator {
    ($name:ident, $method:ident, $lanewise:ident) => {
        impl<S: Simd> $name for Real<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                paired!($lanewise, self, other)
            }
        }

        impl<S: Simd> $name<f64> for Real<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    };
}

real_operator!(Add, add, add_f64s);
real_operator!(Sub, sub, sub_f64s);
real_operator!(Mul, mul, mul_f64s);
real_operator!(Div, div, div_f64s);

impl<S: Simd> Complex<S> {
    #[inline(always)]
    pub(super) fn splat(simd: S, value: Complex64) -> Self {
        Self { re: Real::splat(simd, value.re), im: Real::splat(simd, value.im) }
    }

    #[inline(always)]
    pub(super) fn load(simd: S, samples: &Samples, vector: usize) -> Self {
        Self { re: Real::load(simd, &samples.re, vector), im: Real::load(simd, &samples.im, vector) }
    }

    #[inline(always)]
    pub(super) fn constant(self, value: f64) -> Self {
        Self { re: self.re.constant(value), im: self.re.constant(0.0) }
    }

    #[inline(always)]
    pub(super) fn norm_sqr(self) -> Real<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// `self * factor + addend`.
    #[inline(always)]
    pub(super) fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self {
            re: self.im.mul_sub_from(factor.im, self.re.mul_add(factor.re, addend.re)),
            im: self.im.mul_add(factor.re, self.re.mul_add(factor.im, addend.im)),
        }
    }

    /// The polynomial with these coefficients, from the constant up.
    #[inline(always)]
    pub(super) fn polynomial<const N: usize>(re: &[f64; N], im: &[f64; N], x: Real<S>) -> Self {
        let mut sum = Self { re: x.constant(re[N - 1]), im: x.constant(im[N - 1]) };
        for k in (0..N - 1).rev() {
            sum = Self { re: sum.re.mul_add(x, x.constant(re[k])), im: sum.im.mul_add(x, x.constant(im[k])) };
        }
        sum
    }

    /// For a positive real part.
    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        let re = ((self.norm_sqr().sqrt() + self.re) * 0.5).sqrt();
        Self { re, im: self.im / (re + re) }
    }
}

impl<S: Simd> Add for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Mul for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.im.mul_sub_from(other.im, self.re * other.re),
            im: self.im.mul_add(other.re, self.re * other.im),
        }
    }
}

impl<S: Simd> Mul<Real<S>> for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Real<S>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

impl<S: Simd> Div for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let re = self.im.mul_add(other.im, self.re * other.re);
        let im = self.re.mul_sub_from(other.im, self.im * other.re);
        Self { re, im } * (re.constant(1.0) / other.norm_sqr())
    }
}
