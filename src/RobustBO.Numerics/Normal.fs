/// The standard normal law.
module RobustBO.Numerics.Normal

open System
open MathNet.Numerics

let private rootTwo: float = sqrt 2.0
let private rootTwoPi: float = sqrt (2.0 * Math.PI)

/// φ(t).
let density (t: float) : float = exp (-0.5 * t * t) / rootTwoPi

/// Φ(t), accurate in relative terms in the lower tail. It is exactly 1 above 8.3.
let cdf (t: float) : float =
    if t > 8.3 then 1.0 else 0.5 * SpecialFunctions.Erfc(-t / rootTwo)

/// Φ⁻¹(p); −∞ at 0 and +∞ at 1.
let quantile (p: float) : float = -rootTwo * SpecialFunctions.ErfcInv(2.0 * p)

/// log Φ(t), finite for every finite t.
let logCdf (t: float) : float =
    if t > -30.0 then
        log (cdf t)
    else
        let r = 1.0 / (t * t)
        -0.5 * t * t - log (-t * rootTwoPi) + log (1.0 - r * (1.0 - 3.0 * r * (1.0 - 5.0 * r)))

/// log E[max(t − N, 0)] = log(t·Φ(t) + φ(t)). Far below zero the two terms cancel, and an asymptotic series takes over.
let logPartialMean (t: float) : float =
    if t > -25.0 then
        log (t * cdf t + density t)
    else
        let r = 1.0 / (t * t)
        -0.5 * t * t + log (r / rootTwoPi) + log (1.0 - 3.0 * r * (1.0 - 5.0 * r * (1.0 - 7.0 * r)))
