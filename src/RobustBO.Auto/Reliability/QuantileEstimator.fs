namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// A statistic over z on one fixed sample, which makes it a smooth function of the design.
[<NoEquality; NoComparison>]
type QuantileEstimator =
    {
        Problem: Problem
        Sample: Sample
        At: float[] -> Points
        Evaluate: Points -> float[]
        /// The statistic, and its derivative in each value that it depends on.
        Reduce: float[] -> float * (int * float)[]
    }

module QuantileEstimator =
    /// The step of a difference in the unit box: long enough to stand above the rounding in a model's weights.
    [<Literal>]
    let private Difference = 1e-5

    /// The samples on which a guard is evaluated, and the standard deviations of z by which it is looser than the joint limit.
    [<Literal>]
    let private GuardDraws = 3

    [<Literal>]
    let private GuardSlack = 0.1

    /// A quantity this many standard deviations of z short of failing adds under a thousandth to a probability of 0.05.
    [<Literal>]
    let private Far = 2.5

    /// The half-width of a quantile's band, over α: wide on a small sample, so that a dozen values carry it.
    let private bandWidth (count: int) : float = if count <= 256 then 0.5 else 0.25

    let private over
        (models: Models)
        (sample: Sample)
        (evaluate: Points -> float[])
        (reduce: float[] -> float * (int * float)[])
        : QuantileEstimator =
        { Problem = models.Problem
          Sample = sample
          At = Points.over models.Problem sample.Z sample.Weights.Length
          Evaluate = evaluate
          Reduce = reduce }

    let quantile (alpha: float) (sample: Sample) (values: float[]) : float * (int * float)[] =
        let band = Sample.quantile alpha (bandWidth values.Length) sample.Weights values
        band |> Array.sumBy (fun (j, weight) -> weight * values[j]), band

    /// The chance constraint P(G > 0) ≤ α as q(x) ≤ 0, where q is the upper α-quantile of asinh G. Unlike the probability it has
    /// a slope however far the design is from the limit, and asinh keeps that slope in bounds.
    let ofRegion (models: Models) (caution: float) (count: int) (region: FailureRegion) : QuantileEstimator =
        let sample = FailureRegion.sample models region 0 count

        over
            models
            sample
            (FailureRegion.worst models region caution >> Array.map Math.Asinh)
            (quantile region.Limit.Alpha sample)

    /// The mean plus k standard deviations, over the values that are finite.
    let private moments (k: float) (values: float[]) : float * (int * float)[] =
        match Array.indexed values |> Array.filter (snd >> Double.IsFinite) with
        | [||] -> nan, [||]
        | finite ->
            let n, mean = float finite.Length, Array.averageBy snd finite

            let sd =
                if k = 0.0 then
                    0.0
                else
                    sqrt (finite |> Array.averageBy (fun (_, value) -> (value - mean) * (value - mean)))

            mean + k * sd,
            finite |> Array.map (fun (j, value) -> j, (1.0 + (if sd > 0.0 then k * (value - mean) / sd else 0.0)) / n)

    /// The same for a search from x, and a guard for each quantity: its own quantile, which must hold too, on a few samples.
    /// A joint quantile has a corner wherever one quantity takes over from another, and guards let a solver see that coming.
    /// Quantities that are far from failing are left to their guards.
    let guarded
        (models: Models)
        (caution: float)
        (count: int)
        (x: float[])
        (region: FailureRegion)
        : QuantileEstimator * QuantileEstimator[] =
        let joint = ofRegion models caution count region

        let worst (quantities: int[]) =
            FailureRegion.worst models (FailureRegion.only quantities region) caution >> Array.map Math.Asinh

        let guard (q: int) (values: float[]) =
            let level, band = joint.Reduce values
            let few = band |> Array.sortByDescending snd |> Array.truncate GuardDraws |> Array.map fst
            let shift = level - Array.averageBy (Array.get values) few - GuardSlack

            let sample =
                { Z = joint.Sample.Z |> Array.map (fun z -> Array.map (Array.get z) few)
                  Weights = Array.create few.Length 1.0 }

            sinh level,
            over models sample (worst [| q |]) (fun values -> let mean, slopes = moments 0.0 values in mean + shift, slopes)

        if region.Scales.Length = 1 then
            joint, [||]
        else
            let levels, guards =
                FailureRegion.cautious models region.Limit.Quantities caution (joint.At x)
                |> Array.mapi (fun q values ->
                    FailureRegion.largest [| region.Scales[q] |] [| values |] |> Array.map Math.Asinh |> guard q)
                |> Array.unzip

            let near = Array.init levels.Length id |> Array.filter (fun q -> levels[q] >= min 0.0 (Array.max levels) - Far)
            { joint with Evaluate = worst near }, guards

    /// Z(x), the statistic of the objective. `count` is the size of a quantile's sample; a mean needs a quarter of it.
    let ofObjective (models: Models) (caution: float) (replicate: int, count: int) (x: float[]) : QuantileEstimator =
        let evaluate (points: Points) =
            Prediction.cautious
                (Prediction.make models [| Quantity.Objective |] (caution <> 0.0) points)
                caution
                Quantity.Objective

        let plain (count: int) =
            Sample.plain (Settings.random models.Settings "objective" replicate) models.Dimension count

        match models.Problem.Statistic with
        | _ when not (Prediction.isRandom models Quantity.Objective) ->
            over models (Sample.origin models.Dimension) evaluate (moments 0.0)
        | Statistic.Mean -> over models (plain (count / 4)) evaluate (moments 0.0)
        | Statistic.MeanPlus k -> over models (plain count) evaluate (moments k)
        | Statistic.Quantile p ->
            let region = FailureRegion.near models caution x { Quantities = [| Quantity.Objective |]; Alpha = 1.0 - p }
            let sample = FailureRegion.sample models region replicate count

            over
                models
                sample
                (evaluate >> Array.map (fun value -> if Double.IsNaN value then infinity else value))
                (quantile (1.0 - p) sample)

    /// The statistic at a design, and its gradient. That needs only the samples on which the statistic depends.
    let at (estimator: QuantileEstimator) (x: float[]) : float * Lazy<float[]> =
        let values = estimator.Evaluate(estimator.At x)
        let value, slopes = estimator.Reduce values

        let gradient () =
            let band =
                Points.over
                    estimator.Problem
                    (estimator.Sample.Z |> Array.map (fun z -> slopes |> Array.map (fst >> Array.get z)))
                    slopes.Length

            let steps = x |> Array.map (fun value -> if value + Difference > 1.0 then -Difference else Difference)

            let moved =
                steps
                |> Array.mapi (fun i step -> band (Array.updateAt i (x[i] + step) x))
                |> Points.join
                |> estimator.Evaluate

            steps
            |> Array.mapi (fun i step ->
                let change =
                    slopes |> Array.mapi (fun k (j, slope) -> slope * (moved[i * slopes.Length + k] - values[j])) |> Array.sum

                if Double.IsFinite change then change / step else 0.0)

        value, lazy (if slopes.Length = 0 || x.Length = 0 then Array.zeroCreate x.Length else gradient ())

    let value (estimator: QuantileEstimator) (x: float[]) : float = fst (at estimator x)

    /// A rough statistic for many designs at once: the mean over the few samples that it rests on most at x, moved to agree
    /// with it there. Each value is first taken through `link`.
    let sketch (link: float -> float) (estimator: QuantileEstimator) (x: float[]) : float[][] -> float[] =
        let values = estimator.Evaluate(estimator.At x)
        let level, slopes = estimator.Reduce values

        match slopes |> Array.sortByDescending snd |> Array.truncate GuardDraws |> Array.map fst with
        | [||] -> Array.map (value estimator >> link)
        | few ->
            let at =
                Points.over estimator.Problem (estimator.Sample.Z |> Array.map (fun z -> Array.map (Array.get z) few)) few.Length

            let shift = link level - Array.averageBy (Array.get values >> link) few

            Array.map at
            >> Points.join
            >> estimator.Evaluate
            >> Array.chunkBySize few.Length
            >> Array.map (fun own -> Array.averageBy link own + (if Double.IsFinite shift then shift else 0.0))

    /// How fast the statistic changes over the box near a design. It is never 0, so that it can divide.
    let steepness (estimator: QuantileEstimator) (x: float[]) : float =
        let values = FailureRegion.neighbours estimator.Problem x |> Array.map (value estimator)
        let changes = values |> Array.map (fun other -> abs (other - values[0])) |> Array.filter Double.IsFinite

        [| 50.0 * Array.fold max 0.0 changes; abs values[0]; 1.0 |]
        |> Array.find (fun size -> size > 1e-300 && size < infinity)

    /// For each latent behind the objective, a = ∂Z/∂(the latent at each sample that Z depends on), and the inputs of those.
    /// Then the variance of Z is the sum of aᵀ·C·a, where C is the latent's posterior covariance there.
    let loadings (models: Models) (objective: QuantileEstimator) (x: float[]) : (int * float[] * float[][])[] =
        let _, slopes = objective.At x |> objective.Evaluate |> objective.Reduce
        let latents = if slopes.Length = 0 then [||] else Prediction.latentsOf models Quantity.Objective

        latents
        |> Array.map (fun l ->
            let points, latent =
                slopes |> Array.map (fst >> Sample.point objective.Sample) |> Points.at models.Problem x, models.Latents[l]

            let prediction = Prediction.make models [| Quantity.Objective |] true points
            let deviations = Prediction.deviation prediction Quantity.Objective l

            l,
            slopes |> Array.mapi (fun k (_, slope) -> latent.Inflation * slope * deviations[k] / prediction.Sds[l][k]),
            Points.inputs models.Problem.Simulators[latent.Series.Simulator] points |> Array.transpose)

    /// aᵀ·C between the loaded inputs and that simulator's values at some others.
    let covariances (models: Models) (simulator: int) (l: int, loads: float[], inputs: float[][]) (others: float[][]) : float[] =
        let latent, result = models.Latents[l], Array.zeroCreate others.Length

        Lanes.addRows
            (Span loads)
            (Fidelity.covariance simulator latent (Models.scale models latent inputs) (Models.scale models latent others))
            (Span result)

        result

    /// The standard deviation of Z that the models' errors leave.
    let modelError (models: Models) (loadings: (int * float[] * float[][])[]) : float =
        loadings
        |> Array.sumBy (fun (l, loads, inputs as loading) ->
            max 0.0 (Lanes.inner loads (covariances models models.Latents[l].Series.Simulator loading inputs)))
        |> sqrt
