namespace RobustBO.Auto

open System
open MathNet.Numerics.Distributions
open RobustBO.Numerics

/// A value and its 95% interval.
type Interval = { Low: float; Middle: float; High: float }

/// A limit's failure probability on the models, by importance sampling on draws that no choice was made on.
[<NoEquality; NoComparison>]
type FailureProbability =
    {
        Mixture: DesignPoint[]
        /// Independent samples, each with the learning function U at its draws.
        Replicates: (Sample * float[])[]
        /// The draws whose sign is most in doubt, for their probability.
        Critical: float[][]
        /// r, the share of the models' error that is common to those draws. The rest cancels in the sum.
        Coherence: float
        /// The forecasts that have been checked, which are all that is known of the size of the models' errors.
        Checked: int
    }

module FailureProbability =
    /// The draws in each replicate of a first estimate.
    [<Literal>]
    let private Smallest = 128

    /// Operations on the models in one estimate, which bounds its size when they are large.
    [<Literal>]
    let private MostWork = 2e10

    [<Literal>]
    let private CriticalDraws = 96

    /// A kernel that is too short makes errors look independent, so r is taken as at least this.
    [<Literal>]
    let private LeastCoherence = 0.4

    /// The sample grows until its error is at most this share of the interval's width.
    [<Literal>]
    let private SamplingShare = 0.12

    /// The sample stops growing when its error looks small, so that error is taken as this many times what it looks.
    [<Literal>]
    let private Optimism = 1.4

    let inline private expectation (estimate: FailureProbability) ([<InlineIfLambda>] chance: float -> float) : SampleEstimate =
        let sum (sample: Sample, scores: float[]) =
            let mutable total = 0.0

            for j in 0 .. scores.Length - 1 do
                total <- total + sample.Weights[j] * chance scores[j]

            total

        estimate.Replicates |> Array.map sum |> SampleEstimate.ofReplicates

    let share (estimate: FailureProbability) (threshold: float) : SampleEstimate =
        expectation estimate (fun u -> if u > threshold then 1.0 else 0.0)

    /// P(U > 0), the failure probability at the models' means.
    let central (estimate: FailureProbability) : float = min 1.0 (share estimate 0.0).Value

    /// The estimate as a verdict takes it. A search stops wherever the models' errors favour it, and the likeliest way for them to
    /// be badly wrong is to be wrong together, so √r stands for r.
    let forVerdict (estimate: FailureProbability) : FailureProbability =
        { estimate with Coherence = sqrt estimate.Coherence }

    /// The quantile r·t of the common error, in the models' standard deviations.
    let commonError (estimate: FailureProbability) (probability: float) : float =
        estimate.Coherence * StudentT.InvCDF(0.0, 1.0, float (2 + estimate.Checked), probability)

    /// The failure probability that the models' error does not exceed with that probability. The error at each draw is
    /// r·t + √(1 − r²)·ε, where t is common to all and has Student's law. The ε can only raise the probability, so the lower bound
    /// leaves them out.
    let modelBound (estimate: FailureProbability) (probability: float) : SampleEstimate =
        let shift, own = commonError estimate probability, sqrt (1.0 - estimate.Coherence * estimate.Coherence) + 1e-9

        if shift > 0.0 then
            expectation estimate (fun u ->
                if abs (u + shift) < 6.0 * own then Normal.cdf ((u + shift) / own)
                elif u + shift > 0.0 then 1.0
                else 0.0)
        else
            share estimate -shift

    let modelInterval (estimate: FailureProbability) : Interval =
        { Low = (modelBound estimate 0.025).Value
          Middle = central estimate
          High = (modelBound estimate 0.975).Value }

    /// The same with the sample's error.
    let bound (estimate: FailureProbability) (probability: float) : float =
        let value = modelBound estimate probability
        let sampling = Optimism * SampleEstimate.student probability * value.Error

        // The models' error and the sample's are independent, and add in quadrature on the scale of the logarithm.
        match central estimate with
        | middle when middle > 0.0 && value.Value > 0.0 ->
            let gap = Double.Hypot(log (value.Value / middle), sampling / value.Value)
            min 1.0 (middle * exp (Math.CopySign(gap, probability - 0.5)))
        | _ -> Math.Clamp(value.Value + sampling, 0.0, 1.0)

    /// That many of the replicates' draws, in proportion to weights that run through all of them in turn.
    let private pick (replicates: (Sample * float[])[]) (count: int) (weights: float[]) : float[][] =
        let size = (snd replicates[0]).Length
        CrossEntropy.resample count weights |> Array.map (fun j -> Sample.point (fst replicates[j / size]) (j % size))

    /// That many equally likely draws of those whose U passes a test; none if there is no such draw.
    let draws (estimate: FailureProbability) (isWanted: float -> bool) (count: int) : float[][] =
        let weights =
            estimate.Replicates
            |> Array.collect (fun (sample, scores) -> Array.map2 (fun w u -> if isWanted u then w else 0.0) sample.Weights scores)

        if Array.sum weights > 0.0 then pick estimate.Replicates count weights else [||]

    /// Draws in proportion to their weight times a wide bell in U.
    let private critical (replicates: (Sample * float[])[]) : float[][] =
        let logs =
            replicates
            |> Array.collect (fun (sample, scores) -> Array.map2 (fun w (u: float) -> log w - 0.25 * u * u) sample.Weights scores)

        match Array.max logs with
        | most when Double.IsFinite most && replicates |> Array.exists (snd >> Array.exists (fun u -> abs u < 1e3)) ->
            logs |> Array.map (fun value -> exp (value - most)) |> pick replicates CriticalDraws
        | _ -> [||]

    /// `wanted` gives the width of interval that would do, for a probability. On the draws of a neighbouring design, the
    /// estimate changes smoothly from that one.
    let estimate
        (settings: Settings)
        (step: int, checks: int)
        (wanted: float -> float)
        (neighbour: FailureProbability option)
        (surface: LimitSurface)
        : FailureProbability =
        let random (purpose: string) (index: int) =
            Settings.random settings $"verify {purpose} {index}" step

        let mixture =
            match neighbour with
            | Some known -> known.Mixture
            | None -> if surface.IsRandom then CrossEntropy.locate (random "regions") surface else [||]

        let rec grow (size: int) =
            let replicate (index: int) =
                let sample =
                    match neighbour |> Option.map (fun known -> fst known.Replicates[index - 1]) with
                    | Some sample when sample.Weights.Length = size -> sample
                    | _ when surface.IsRandom -> CrossEntropy.sample (random "replicate" index) surface.Dimension mixture size
                    | _ -> Sample.origin surface.Dimension

                sample, snd (surface.Predict sample)

            let replicates = Workers.map settings.Threads replicate [| 1 .. SampleEstimate.Replicates |]
            let doubtful, larger = critical replicates, min (4 * size) (settings.AuditSamples / SampleEstimate.Replicates)

            let made =
                { Mixture = mixture
                  Replicates = replicates
                  Critical = doubtful
                  Coherence =
                    if doubtful.Length = 0 then
                        1.0
                    else
                        Math.Clamp(surface.Coherence doubtful, LeastCoherence, 1.0)
                  Checked = checks }

            let middle, width = share made 0.0, bound made 0.975 - bound made 0.025
            let error, enough = SampleEstimate.student 0.975 * middle.Error, wanted middle.Value
            // While the models leave the interval far too wide, a rough estimate will do.
            let isNoisy = error > (if width > 2.0 * (enough + error) then 2.5 else 1.0) * SamplingShare * max width enough

            if isNoisy && larger > size && float (larger * SampleEstimate.Replicates) * surface.Work <= MostWork then
                grow larger
            else
                made

        grow (neighbour |> Option.fold (fun _ known -> (snd known.Replicates[0]).Length) Smallest)
