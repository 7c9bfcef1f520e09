/// The improvement I = max(best − Z, 0) of a normal Z.
module RobustBO.Core.Improvement

open System
open RobustBO.Numerics

/// log EI, where EI = δ·Φ(δ/σ) + σ·φ(δ/σ) and δ = best − mean.
let logExpected (best: float) (z: Belief) : float =
    log z.Sd + Normal.logPartialMean ((best - z.Mean) / z.Sd)

/// S_f: the variance of I that is expected to remain after an observation explains that much of Z's variance.
/// It is E[I²] − E[I₁·I₂], where the two copies of Z share the explained part, and so has a closed form.
let expectedVariance (best: float) (z: Belief) (explained: float) : float =
    let rho = Math.Clamp(explained / (z.Sd * z.Sd), 0.0, 1.0)
    // Beyond these limits the terms cancel. Above, I is linear in Z; below, S_f is under 1e-10 of the variance.
    let t = Math.Clamp((best - z.Mean) / z.Sd, -6.0, 8.0)
    let square = (t * t + 1.0) * Normal.cdf t + t * Normal.density t

    let product =
        (t * t + rho) * Bivariate.cdf t t rho
        + 2.0 * t * Normal.density t * Normal.cdf (t * sqrt ((1.0 - rho) / (1.0 + rho)))
        + sqrt (1.0 - rho * rho) * exp (-t * t / (1.0 + rho)) / (2.0 * Math.PI)

    z.Sd * z.Sd * max (square - product) (1e-12 * square)
