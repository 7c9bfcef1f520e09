/// P(Y ≤ 0 in every component) for a normal vector Y.
module RobustBO.Numerics.Orthant

open System

/// A component this many standard deviations from zero is settled: it is on the other side twice in a hundred million.
[<Literal>]
let Settled = 5.5

/// The absolute error allowed with three doubtful components.
let private trivariateTolerance: float = 1e-6

/// How many standard deviations a mean lies below zero. With no variance, a mean of exactly zero is satisfied.
let inline margin (mean: float) (variance: float) : float =
    if variance > 0.0 then -mean / sqrt variance
    elif mean <= 0.0 then infinity
    else -infinity

/// The covariance is read through a function of two indices, and may be singular. The tolerance holds above three dimensions.
let within (tolerance: float) (mean: float[]) (covariance: int -> int -> float) : float =
    let margins = mean |> Array.mapi (fun i value -> margin value (covariance i i))
    let doubtful = ResizeArray<int>()
    let mutable failed = false

    for i in 0 .. margins.Length - 1 do
        failed <- failed || margins[i] < -Settled

        if margins[i] < Settled then
            doubtful.Add i

    if doubtful.Count > 3 then
        // Dropping a component costs at most its own chance of failing; a tenth of the tolerance is spent on that.
        doubtful.Sort(fun i j -> compare (margins[i], i) (margins[j], j))
        let mutable dropped = Normal.cdf -margins[doubtful[doubtful.Count - 1]]

        while doubtful.Count > 3 && dropped < 0.1 * tolerance * Normal.cdf -margins[doubtful[0]] do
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
    | 3 -> Trivariate.cdf trivariateTolerance (limit 0, limit 1, limit 2) (rho 0 1, rho 0 2, rho 1 2)
    | count -> Multivariate.cdf tolerance (Array.init count limit) rho

/// For probabilities that are averaged over many samples, where the errors of single ones mostly cancel.
let probability (mean: float[]) (covariance: int -> int -> float) : float = within 1e-2 mean covariance
