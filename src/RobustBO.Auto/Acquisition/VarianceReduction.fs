/// What a call at one design is worth, in one currency for all simulators: the fall in the standard deviation of the objective
/// that can be reached there.
module RobustBO.Auto.VarianceReduction

open System
open RobustBO.Numerics

/// A value of z, and the objective that each latent's standard deviation there costs.
[<NoComparison>]
type CriticalSample = { Z: float[]; ByLatent: float[] }

/// The samples whose doubt is weighed for one simulator.
[<Literal>]
let private MostSamples = 40

/// A value counts as near its threshold within its own standard deviation and this share of its variation with z.
[<Literal>]
let private Bandwidth = 0.3

/// The objective's price for one unit of a limit's quantile: the Lagrange multiplier, were that limit alone to bind. It fades
/// where even three standard deviations leave the limit slack.
let private price (models: Models) (design: DesignPrediction) (limit: int) : float =
    let slack = min 0.0 (sinh (ExpectedImprovement.quantile models design limit 3.0))

    let normal =
        if slack < -3.0 then
            [||]
        else
            (snd (QuantileEstimator.at design.Local.Limits[limit] design.X)).Value

    (1e-9 + exp (-2.0 * slack * slack)) * design.Local.Steepness / (sqrt (Lanes.inner normal normal) + 1.0)

/// A quantity moves the failure probability by its density at the threshold, times the chance that the others hold there.
let private ofLimit (models: Models) (design: DesignPrediction) (limit: int) : CriticalSample[] =
    let tail, measure = design.Local.Tails[limit], design.Local.Limits[limit]
    let quantities, count = tail.Limit.Quantities, measure.Sample.Weights.Length
    let prediction = Prediction.make models quantities true (measure.At design.X)
    let level = sinh (ExpectedImprovement.quantile models design limit 0.0)

    let deviations =
        (quantities, tail.Scales)
        ||> Array.map2 (fun quantity scale ->
            Prediction.latentsOf models quantity
            |> Array.map (fun l ->
                l, Prediction.deviation prediction quantity l |> Array.map (fun d -> Math.Asinh(abs d / scale))))

    let values =
        (quantities, tail.Scales)
        ||> Array.map2 (fun q scale -> FailureRegion.largest [| scale |] [| Prediction.cautious prediction 0.0 q |])

    // The margin is set some standard deviations from the threshold, so the variance that weighs a sample is doubled.
    let logInfluences (j: int) =
        let widths =
            deviations
            |> Array.map (Array.fold (fun width (_, own: float[]) -> Double.Hypot(width, sqrt 2.0 * sinh own[j])) Bandwidth)

        let margins = widths |> Array.mapi (fun q width -> Math.Clamp((level - values[q][j]) / width, -1e3, 1e3))
        let holds = if margins.Length = 1 then [| 0.0 |] else Array.map Normal.logCdf margins
        let all = Array.sum holds + log measure.Sample.Weights[j]
        margins |> Array.mapi (fun q margin -> all - holds[q] - 0.5 * margin * margin - log (Math.Asinh widths[q]))

    let logs = Array.init count logInfluences
    let most = logs |> Array.map Array.max |> Array.max
    let influences = logs |> Array.map (Array.map (fun value -> exp (value - most)))
    let unit = price models design limit / Array.sumBy Array.sum influences

    Array.init count (fun j ->
        let byLatent = Array.zeroCreate models.Latents.Length

        for q in 0 .. quantities.Length - 1 do
            for l, own in deviations[q] do
                byLatent[l] <- byLatent[l] + unit * influences[j][q] * own[j]

        { Z = Sample.point measure.Sample j; ByLatent = byLatent })

let criticalSamples (models: Models) (design: DesignPrediction) : CriticalSample[] =
    Array.init design.Local.Tails.Length id
    |> Array.filter (fun limit ->
        design.Local.Tails[limit].Limit.Quantities
        |> Array.exists (Prediction.latentsOf models >> Array.isEmpty >> not))
    |> Array.collect (ofLimit models design)

/// The latents of the formulas' outputs that a simulator's calls tell of.
let private latentsOf (models: Models) (simulator: int) : int[] =
    let isTold (latent: Latent) =
        latent.Series.Simulator = Problem.finest models.Problem simulator && (Fidelity.source simulator latent).IsSome

    Array.init models.Latents.Length id |> Array.filter (Array.get models.Latents >> isTold)

/// The most critical samples of one simulator, raised to stand for all of them.
let largest (models: Models) (simulator: int) (samples: CriticalSample[]) : CriticalSample[] =
    let own = latentsOf models simulator
    let sizes = samples |> Array.map (fun sample -> own |> Array.sumBy (Array.get sample.ByLatent))
    let top = Ranking.largest MostSamples sizes |> Array.filter (fun j -> sizes[j] > 0.0)
    let factor = Array.sum sizes / Array.sumBy (Array.get sizes) top
    top |> Array.map (fun j -> { samples[j] with ByLatent = Array.map ((*) factor) samples[j].ByLatent })

let inputsAt (models: Models) (simulator: int) (x: float[]) (zs: float[][]) : float[][] =
    Points.at models.Problem x zs |> Points.inputs models.Problem.Simulators[simulator] |> Array.transpose

/// The worth of a call at each of some inputs. With ρ the correlation between a value and the call's, a critical sample's doubt
/// falls by the share 1 − √(1 − ρ²); the objective's variance falls by cov(Z, call)²/var(call).
/// A call that fails tells only that.
let private reduction
    (models: Models)
    (x: float[], doubt: float, loadings: (int * float[] * float[][])[])
    (simulator: int)
    (samples: CriticalSample[])
    (inputs: float[][])
    : float[] =
    let watched = lazy (samples |> Array.map _.Z |> inputsAt models simulator x)
    let total = Array.zeroCreate inputs.Length

    for l in latentsOf models simulator do
        let latent, source = models.Latents[l], (Models.source models simulator l).Value
        let (_, variances), useful = Models.observed models source inputs, Models.informs models source inputs

        if samples |> Array.exists (fun sample -> sample.ByLatent[l] > 0.0) then
            let _, own = Models.scale models latent watched.Value |> Process.predict latent.Process true

            let covariance =
                Fidelity.covariance
                    simulator
                    latent
                    (Models.scale models latent watched.Value)
                    (Models.scale models latent inputs)

            for i in 0 .. samples.Length - 1 do
                for c in 0 .. inputs.Length - 1 do
                    let share = min 1.0 (covariance[i, c] * covariance[i, c] / (own[i] * variances[c]))
                    total[c] <- total[c] + useful[c] * samples[i].ByLatent[l] * (1.0 - sqrt (1.0 - share))

        for loading in loadings |> Array.filter (fun (index, _, _) -> index = l) do
            QuantileEstimator.covariances models simulator loading inputs
            |> Array.iteri (fun c covariance ->
                let left = max 0.0 (doubt * doubt - covariance * covariance / variances[c])
                total[c] <- total[c] + useful[c] * (doubt - sqrt left))

    total |> Array.map (fun value -> if Double.IsFinite value then value else 0.0)

/// For the critical samples and the objective of a design.
let worth (models: Models) (design: DesignPrediction) : int -> CriticalSample[] -> float[][] -> float[] =
    reduction models (design.X, design.ObjectiveSd, design.Loadings)

/// For the critical samples alone.
let ofSamples (models: Models) (x: float[]) : int -> CriticalSample[] -> float[][] -> float[] = reduction models (x, 0.0, [||])
