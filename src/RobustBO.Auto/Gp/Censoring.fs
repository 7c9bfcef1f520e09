/// Expectation propagation (Minka 2001) for values that say only "at least" or "at most": plateaus, passes and failures.
module RobustBO.Auto.Censoring

open RobustBO.Numerics

/// All sites move at once, and those at nearly one place would overshoot together if each took its whole step.
[<Literal>]
let private Damping = 0.6

/// Beyond this many standard deviations on the right side, a censored value says nothing more.
[<Literal>]
let private Idle = 5.0

/// Beyond this many on the wrong side, Φ would soon underflow.
[<Literal>]
let private Contrary = -25.0

/// Where the iteration starts: each censored value one unit into its side, and as uncertain.
let start (data: Data) : Sites =
    { Means = Array.map3 (fun value side mean -> value + side - mean) data.Values data.Sides (Process.priorMeans data data.Sites)
      Noises = Array.map abs data.Sides }

let isCensored (data: Data) : bool =
    data.Sides |> Array.exists (fun side -> side <> 0.0)

/// The law N(μ, v) of observation i given the others, and z, the standard deviations by which μ is on the right side.
let private cavity (gp: Process) (precisions: float[]) (i: int) : float * float * float =
    let mean = gp.Sites.Means[i] - gp.Weights[i] / precisions[i]

    let variance =
        max (1.0 / precisions[i] - gp.Sites.Noises[i]) (Process.rounding gp.Data gp.Shape + 1e-12 * gp.Sites.Noises[i])

    mean, variance, gp.Data.Sides[i] * (mean - gp.Data.Values[i]) / sqrt variance

/// With r = φ(z)/Φ(z), the site that gives the truncated cavity's moments has the mean μ ± √v/(z + r) and the
/// variance v/(r·(z + r)) − v. A cavity far on the wrong side is taken as nearer, so that no site ever lies on that side.
let update (gp: Process) : Sites =
    let precisions = Process.precisions gp
    let means, noises = Array.copy gp.Sites.Means, Array.copy gp.Sites.Noises

    for i in 0 .. means.Length - 1 do
        if gp.Data.Sides[i] <> 0.0 then
            let mean, variance, z = cavity gp precisions i
            let mean = mean + gp.Data.Sides[i] * sqrt variance * max 0.0 (Contrary - z)
            let z = System.Math.Clamp(z, Contrary, Idle)
            let r = Normal.density z / Normal.cdf z
            let fresh, kept = Damping / (variance / (r * (z + r)) - variance), (1.0 - Damping) / noises[i]
            means[i] <- (fresh * (mean + gp.Data.Sides[i] * sqrt variance / (z + r)) + kept * means[i]) / (fresh + kept)
            noises[i] <- 1.0 / (fresh + kept)

    { Means = means; Noises = noises }

/// What turns the sites' log-likelihood into the data's: Σ log Φ(z) − log N(site; μ, v + noise).
let correction (gp: Process) : float =
    let precisions = Process.precisions gp

    let term (i: int) =
        let _, _, z = cavity gp precisions i

        Normal.logCdf z
        + 0.5 * (gp.Weights[i] * gp.Weights[i] / precisions[i] + log (2.0 * System.Math.PI / precisions[i]))

    Array.init precisions.Length (fun i -> if gp.Data.Sides[i] = 0.0 then 0.0 else term i) |> Array.sum

/// Conditions on the data by that many sweeps from these sites.
let rec propagate (sweeps: int) (condition: Sites -> Process option) (sites: Sites) : Process option =
    match condition sites with
    | Some gp when sweeps > 0 && isCensored gp.Data -> propagate (sweeps - 1) condition (update gp)
    | result -> result
