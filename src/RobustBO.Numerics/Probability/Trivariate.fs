/// The trivariate normal distribution function, by Plackett's identity along the path of Genz (2004).
module RobustBO.Numerics.Trivariate

open System
open MathNet.Numerics.Integration

let private legendre: GaussLegendreRule = GaussLegendreRule(0.0, 1.0, 6)

/// Halves an interval until the halves agree with the whole.
let private adaptive (tolerance: float) (integrand: float -> float) : float =
    let panel (from: float) (width: float) =
        let mutable sum = 0.0

        for i in 0 .. legendre.Order - 1 do
            sum <- sum + legendre.GetWeight i * integrand (from + width * legendre.GetAbscissa i)

        width * sum

    let rec refine (from: float) (width: float) (whole: float) =
        let half = 0.5 * width
        let left, right = panel from half, panel (from + half) half

        if width < 1e-9 || not (abs (left + right - whole) > 0.1 * tolerance) then
            left + right
        else
            refine from half left + refine (from + half) half right

    refine 0.0 1.0 (panel 0.0 1.0)

/// 2π·∂P/∂(asin r), where r links a and b: their density times the conditional probability of c.
let private slope (a: float) (b: float) (c: float) (r: float) (rac: float) (rbc: float) : float =
    let cosine2 = (1.0 - r) * (1.0 + r)
    let determinant = cosine2 * (cosine2 - (rac - rbc) * (rac - rbc) - 2.0 * rac * rbc * (1.0 - r))
    let gap = c * cosine2 + a * (r * rbc - rac) + b * (r * rac - rbc)

    let conditional =
        if determinant > 0.0 then Normal.cdf (gap / sqrt determinant)
        elif gap > 0.0 then 1.0
        else 0.0

    exp (-0.5 * ((a - r * b) * (a - r * b) / cosine2 + b * b)) * conditional

/// P(X1 ≤ h1, X2 ≤ h2, X3 ≤ h3) for standard normals, to that absolute tolerance. The correlations may be singular.
let rec cdf (tolerance: float) (h1: float, h2: float, h3: float) (r12: float, r13: float, r23: float) : float =
    if abs r12 > abs r23 && abs r12 >= abs r13 then
        cdf tolerance (h3, h1, h2) (r13, r23, r12)
    elif abs r13 > abs r23 then
        cdf tolerance (h2, h1, h3) (r12, r23, r13)
    elif r23 >= 1.0 - 1e-15 then
        Bivariate.cdf h1 (min h2 h3) r12
    elif r23 <= -1.0 + 1e-15 then
        max 0.0 (Bivariate.cdf h1 h2 r12 - Bivariate.cdf h1 -h3 r12)
    else
        // The strongest correlation stays; the other two grow from zero.
        let angle12, angle13 = asin r12, asin r13

        let integrand (t: float) =
            let s12, s13 = sin (angle12 * t), sin (angle13 * t)
            angle12 * slope h1 h2 h3 s12 s13 r23 + angle13 * slope h1 h3 h2 s13 s12 r23

        let start = Normal.cdf h1 * Bivariate.cdf h2 h3 r23
        Math.Clamp(start + adaptive tolerance integrand / (2.0 * Math.PI), 0.0, 1.0)
