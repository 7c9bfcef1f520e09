/// Keeps a search near the best design so far. In a wide box of many inputs the corners never stop looking promising, and
/// would take the calls that the optimum needs (Eriksson et al. 2019).
module RobustBO.Auto.TrustRegion

/// How far a search may go from the centre, as a share of each variable's range.
[<Literal>]
let private Radius = 0.15

/// A run's calls can cover a box of up to this many inputs.
[<Literal>]
let private Coverable = 8

/// The calls for each term of a model's trend that are made all over the box first.
[<Literal>]
let private Scouting = 3

/// The centre may miss its limits by this many standard deviations of z. Steps aim at the limits, so half of them end beyond.
[<Literal>]
let private Miss = 0.5

/// A box is taken as wider than the designs that make sense if the simulator fails in part of it, or an input spans decades.
let private isDue (models: Models) (latent: Latent) : bool =
    let region = models.Regions[latent.Series.Simulator]

    region.Lows.Length > Coverable
    && latent.Series.Calls.Length >= Scouting * (region.Lows.Length + 1)
    && (Crash.isFailures latent.Series || Region.spansDecades region)

/// The best of some designs at the models' means, judged on samples that suit the lead.
let private best (models: Models) (lead: float[]) (designs: float[][]) : float[] =
    let local = Descent.local models 0.0 (Descent.Draws / 2) lead

    designs
    |> Array.minBy (fun x ->
        match local.Limits |> Array.sumBy (fun limit -> max 0.0 (QuantileEstimator.value limit x)) with
        | violation when violation <= Miss -> 0, QuantileEstimator.value local.Objective x
        | violation -> 1, (if System.Double.IsNaN violation then infinity else violation))

/// The box about a design. A discrete variable can always reach its next values.
let about (problem: Problem) (x: float[]) : Box =
    let reach (i: int) (value: float) =
        let below = problem.Levels[i] |> Array.tryFindBack (fun level -> level < value - 1e-9) |> Option.defaultValue value
        let above = problem.Levels[i] |> Array.tryFind (fun level -> level > value + 1e-9) |> Option.defaultValue value
        max 0.0 (min below (value - Radius)), min 1.0 (max above (value + Radius))

    x |> Array.mapi reach |> Array.unzip

/// The box about the best design that has had a call; None where the whole box is searched.
let find (models: Models) (calls: Call[]) (lead: float[]) : Box option =
    if Settings.has Part.TrustRegion models.Settings && Array.exists (isDue models) models.Latents then
        match Call.visited Subset.Most calls with
        | [||] -> None
        | designs -> Some(best models lead designs |> about models.Problem)
    else
        None
