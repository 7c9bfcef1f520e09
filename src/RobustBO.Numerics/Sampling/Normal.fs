/// The standard normal law.
module RobustBO.Numerics.Normal

open System
open System.Numerics
open MathNet.Numerics

let private rootTwo: float = sqrt 2.0
let private rootTwoPi: float = sqrt (2.0 * Math.PI)

/// φ(t).
let density (t: float) : float = exp (-0.5 * t * t) / rootTwoPi

/// Φ(t), accurate in relative terms in the lower tail. It is exactly 1 above 8.3.
let cdf (t: float) : float =
    if t > 8.3 then 1.0 else 0.5 * SpecialFunctions.Erfc(-t / rootTwo)

/// Φ of a whole vector to 7.5e-8, by formula 26.2.17 of Abramowitz and Stegun: for ranking many candidates.
let inline roughCdf (t: Vector<float>) : Vector<float> =
    let one, size = Vector<float>.One, Vector.MinNative(Vector.Abs t, Vector<float> 30.0)
    let s = one / Lanes.fused size (Vector<float> 0.2316419) one

    let inline term (coefficient: float) (sum: Vector<float>) =
        Lanes.fused sum s (Vector<float> coefficient)

    let series = Vector<float> 1.330274429 |> term -1.821255978 |> term 1.781477937 |> term -0.356563782 |> term 0.319381530
    let tail = s * series * Vector<float> 0.3989422804014327 * Lanes.exp (size * size * Vector<float> -0.5)
    Vector.ConditionalSelect(Vector.LessThan(t, Vector<float>.Zero), tail, one - tail)

/// Φ⁻¹(p); −∞ at 0 and +∞ at 1.
let quantile (p: float) : float =
    -rootTwo * SpecialFunctions.ErfcInv(2.0 * p)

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
