/// The bivariate normal distribution function, by the formulas of Drezner and Wesolowsky (1990) as refined by Genz (2004).
module RobustBO.Numerics.Bivariate

open System
open MathNet.Numerics.Integration

let private rule (order: int) : float[] * float[] =
    let legendre = GaussLegendreRule(0.0, 1.0, order)
    legendre.Abscissas, legendre.Weights

let private rules: (float[] * float[])[] = Array.map rule [| 6; 12; 20 |]

/// Gauss–Legendre quadrature over (0, 1), with more nodes for a stronger correlation.
let inline private integrate (rho: float) ([<InlineIfLambda>] integrand: float -> float) : float =
    let nodes, weights =
        rules[if abs rho < 0.3 then 0
              elif abs rho < 0.75 then 1
              else 2]

    let mutable sum = 0.0

    for i in 0 .. nodes.Length - 1 do
        sum <- sum + weights[i] * integrand nodes[i]

    sum

/// Integrates the density over the correlation, from 0 up to rho.
let private fromIndependence (h: float) (k: float) (rho: float) : float =
    let angle = asin rho

    let density (t: float) =
        let s = sin (angle * t)
        exp ((s * h * k - 0.5 * (h * h + k * k)) / (1.0 - s * s))

    Normal.cdf h * Normal.cdf k + angle * integrate rho density / (2.0 * Math.PI)

/// Φ(min(h, k)) − P for rho near 1. The integrand's singular part is a series with a closed integral.
let private shortOfComonotone (h: float) (k: float) (rho: float) : float =
    let a2, b2, hk = (1.0 - rho) * (1.0 + rho), (h - k) * (h - k), h * k
    let a, b = sqrt a2, sqrt b2
    let c, d = (4.0 - hk) / 8.0, (12.0 - hk) / 16.0
    let series = 1.0 - d * b2 / 5.0

    let singular =
        a * exp (-0.5 * (b2 / a2 + hk)) * (1.0 - c * (b2 - a2) * series / 3.0 + c * d * a2 * a2 / 5.0)
        - exp (-0.5 * hk + Normal.logCdf (-b / a)) * sqrt (2.0 * Math.PI) * b * (1.0 - c * b2 * series / 3.0)

    let smooth (t: float) =
        let x2 = a2 * t * t
        let r = sqrt (1.0 - x2)
        exp (-0.5 * b2 / x2 - hk / (1.0 + r)) / r - exp (-0.5 * (b2 / x2 + hk)) * (1.0 + c * x2 * (1.0 + d * x2))

    (singular + a * integrate rho smooth) / (2.0 * Math.PI)

/// P(X ≤ h, Y ≤ k) for standard normals of correlation rho, to about 1e-15. The limits must be finite.
let cdf (h: float) (k: float) (rho: float) : float =
    let nearlyComonotone (k: float) =
        Normal.cdf (min h k) - (if abs rho >= 1.0 then 0.0 else shortOfComonotone h k (abs rho))

    let probability =
        if rho = 0.0 then Normal.cdf h * Normal.cdf k
        elif abs rho < 0.925 then fromIndependence h k rho
        elif rho > 0.0 then nearlyComonotone k
        else Normal.cdf h - nearlyComonotone -k

    Math.Clamp(probability, 0.0, 1.0)
