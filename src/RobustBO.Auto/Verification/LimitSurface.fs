namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// A limit state at one design, as a function of z, with the models' doubt about it.
[<NoEquality; NoComparison>]
type LimitSurface =
    {
        Dimension: int
        /// False if nothing uncertain reaches it.
        IsRandom: bool
        /// About how many operations one point takes.
        Work: float
        /// G at the models' means. The limit fails where it is above 0.
        Central: float[][] -> float[]
        /// G raised by LimitSurface.Caution standard deviations, and the signed learning function U = μ/σ. The models give
        /// failure at a point the probability Φ(U) (Echard et al. 2011).
        Predict: Sample -> float[] * float[]
        /// The root of the mean correlation between the errors of G at some points.
        Coherence: float[][] -> float
    }

module LimitSurface =
    /// Samples are drawn where failure is within this many standard deviations of the models' error.
    [<Literal>]
    let Caution = 2.5

    /// Draws that measure how much each quantity varies, which makes them comparable.
    [<Literal>]
    let private Pilot = 64

    /// The standard deviations by which the models must err for a quantity to change its sign, negative where it holds. Warps
    /// and formulas bend the error, so it is interpolated between the values at 0, 1 and Caution standard deviations.
    let private learningFunction (prediction: Prediction) (quantity: Quantity) : float[] =
        let at (caution: float) =
            lazy (Prediction.cautious prediction caution quantity)

        let raised, lowered = (at 1.0, at Caution), (at -1.0, at -Caution)

        let isBounded =
            Prediction.latentsOf prediction.Models quantity
            |> Array.forall (Array.get prediction.Models.Latents >> Prediction.isBracketed)

        Prediction.central prediction quantity
        |> Array.mapi (fun j value ->
            let side, (near, far) = if value <= 0.0 then -1.0, raised else 1.0, lowered
            let depth, nearDepth, farDepth = side * value, side * near.Value[j], side * far.Value[j]

            if Double.IsNaN value then
                infinity
            elif Double.IsNaN nearDepth then
                side * 0.5
            elif nearDepth < 0.0 then
                side * depth / (depth - nearDepth)
            elif Double.IsNaN farDepth then
                side * (1.0 + Caution) / 2.0
            elif farDepth < (if isBounded then 0.0 else nearDepth) then
                side * (1.0 + (Caution - 1.0) * nearDepth / (nearDepth - farDepth))
            else
                side * infinity)

    /// For each point, the share of each latent in the error of the quantity that is nearest to failing there. The shares are
    /// signed, and their squares add up to 1.
    let errorShares (models: Models) (x: float[]) (limit: LimitState) (zs: float[][]) : float[][] =
        let prediction = Points.at models.Problem x zs |> Prediction.make models limit.Quantities true
        let scores = Array.map (learningFunction prediction) limit.Quantities

        let deviations =
            limit.Quantities
            |> Array.map (fun q ->
                lazy (Prediction.latentsOf models q |> Array.map (fun l -> l, Prediction.deviation prediction q l)))

        Array.init zs.Length (fun j ->
            let shares = Array.zeroCreate models.Latents.Length

            for l, own in deviations[Array.init scores.Length id |> Array.maxBy (fun q -> scores[q][j])].Value do
                shares[l] <- own[j]

            let size = sqrt (Lanes.inner shares shares)
            shares |> Array.map (fun share -> if size > 0.0 && size < infinity then share / size else 0.0))

    /// r² = Σ aᵀ·R·a/n², over the latents, where a holds a latent's shares at the n points and R is its correlation there.
    let private coherence (models: Models) (x: float[]) (limit: LimitState) (zs: float[][]) : float =
        let shares = errorShares models x limit zs |> Array.transpose

        let term (l: int) (latent: Latent) =
            if shares[l] |> Array.forall ((=) 0.0) then
                0.0
            else
                let sites = VarianceReduction.inputsAt models latent.Series.Simulator x zs |> Models.scale models latent

                let covariance, (_, variances) =
                    Process.covariance latent.Process sites sites, Process.predict latent.Process true sites

                let loads = Array.map2 (fun share variance -> share / sqrt variance) shares[l] variances
                loads |> Array.mapi (fun i load -> load * Lanes.dot (Span loads) (covariance.Row i)) |> Array.sum

        sqrt (max 0.0 (Array.sum (Array.mapi term models.Latents))) / float zs.Length

    /// Scatter η² that was estimated from n values adds about 4·η²/n to the models' doubt. Where values repeat, the scatter is
    /// rounding, which may shift a limit by all of η.
    let withFullDoubt (models: Models) : Models =
        let doubting (latent: Latent) =
            let values, scatter = latent.Series.Values, Process.scatter latent.Process.Data latent.Process.Shape
            let isRounded = latent.Series.Link.IsMeasured && 5 * (Array.distinct values).Length < 4 * values.Length

            { latent with
                Noise = scatter * (if isRounded then 1.0 else min 1.0 (4.0 / float values.Length)) }

        { models with Latents = Array.map doubting models.Latents }

    /// A design also fails wherever its objective has no value.
    let ofModels (models: Models) (x: float[]) (limit: LimitState) : LimitSurface =
        let problem, quantities = models.Problem, limit.Quantities
        let all = Array.append quantities [| Quantity.Objective |]

        let withObjective (prediction: Prediction) (values: float[]) =
            (Prediction.central prediction Quantity.Objective, values)
            ||> Array.map2 (fun objective value -> if Double.IsFinite objective then value else 1e30)

        let scales =
            let pilot = Sample.plain (Settings.random models.Settings "pilot" 0) models.Dimension Pilot
            let prediction = Points.over problem pilot.Z Pilot x |> Prediction.make models quantities false

            quantities
            |> Array.map (Prediction.central prediction >> FailureRegion.variation)
            |> Array.map (fun scale -> if scale > 1e-300 && scale < infinity then scale else 1.0)

        let worst (prediction: Prediction) (caution: float) =
            quantities
            |> Array.map (Prediction.cautious prediction caution)
            |> FailureRegion.largest scales
            |> withObjective prediction

        { Dimension = models.Dimension
          IsRandom = Array.exists (Prediction.isRandom models) all
          Work =
            all
            |> Array.collect (Prediction.latentsOf models)
            |> Array.distinct
            |> Array.sumBy (fun l -> Models.workOf models.Latents[l])
          Central = fun zs -> worst (Points.at problem x zs |> Prediction.make models all false) 0.0
          Predict =
            fun sample ->
                let prediction = Points.over problem sample.Z sample.Weights.Length x |> Prediction.make models all true

                worst prediction Caution,
                quantities
                |> Array.map (learningFunction prediction)
                |> Array.reduce (Array.map2 max)
                |> withObjective prediction
          Coherence = coherence models x limit }
