/// P(Y ≤ 0 in every component) for a normal vector Y.
module RobustBO.Numerics.Orthant

open System

/// Absolute errors allowed.
[<NoComparison>]
type Accuracy =
    {
        /// Up to three doubtful components.
        Exact: float
        /// Above three.
        Estimated: float
        /// A component this many standard deviations from zero is settled.
        Settled: float
    }

let precise: Accuracy = { Exact = 1e-13; Estimated = 5e-4; Settled = 8.0 }

/// For probabilities that are averaged over many samples.
let quick: Accuracy = { Exact = 1e-6; Estimated = 1e-2; Settled = 5.5 }

/// How many standard deviations a mean lies below zero. With no variance, a mean of exactly zero is satisfied.
let inline margin (mean: float) (variance: float) : float =
    if variance > 0.0 then -mean / sqrt variance
    elif mean <= 0.0 then infinity
    else -infinity

/// The covariance is read through a function of two indices, and may be singular.
let probability (accuracy: Accuracy) (mean: float[]) (covariance: int -> int -> float) : float =
    let margins = mean |> Array.mapi (fun i value -> margin value (covariance i i))
    let doubtful = ResizeArray<int>()
    let mutable failed = false

    for i in 0 .. margins.Length - 1 do
        failed <- failed || margins[i] < -accuracy.Settled

        if margins[i] < accuracy.Settled then
            doubtful.Add i

    if doubtful.Count > 3 then
        // Dropping a component costs at most its own chance of failing; a tenth of the tolerance is spent on that.
        doubtful.Sort(fun i j -> compare (margins[i], i) (margins[j], j))
        let mutable dropped = Normal.cdf -margins[doubtful[doubtful.Count - 1]]

        while doubtful.Count > 3 && dropped < 0.1 * accuracy.Estimated * Normal.cdf -margins[doubtful[0]] do
            doubtful.RemoveAt(doubtful.Count - 1)
            dropped <- dropped + Normal.cdf -margins[doubtful[doubtful.Count - 1]]

    let limit (k: int) = margins[doubtful[k]]

    let rho (a: int) (b: int) =
        let i, j = doubtful[a], doubtful[b]
        Math.Clamp(covariance i j / sqrt (covariance i i * covariance j j), -1.0, 1.0)

    match doubtful.Count with
    | _ when failed -> 0.0
    | 0 -> 1.0
    | 1 -> Normal.cdf (limit 0)
    | 2 -> Bivariate.cdf (limit 0) (limit 1) (rho 0 1)
    | 3 -> Trivariate.cdf accuracy.Exact (limit 0, limit 1, limit 2) (rho 0 1, rho 0 2, rho 1 2)
    | count -> Multivariate.cdf accuracy.Estimated (Array.init count limit) rho
