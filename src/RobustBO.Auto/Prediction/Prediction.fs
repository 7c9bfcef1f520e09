namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// Some values of (x, z), as the columns of the variables and of z.
[<NoEquality; NoComparison>]
type Points = { Variables: Columns; Z: Columns; Count: int }

/// What can be predicted at (x, z). All but the objective hold where they are at most 0.
[<RequireQualifiedAccess>]
type Quantity =
    | Objective
    | Constraint of int
    /// Whether a call fails, by its latent.
    | Failure of int

/// The latents that some quantities rest on, at some points. The arrays of the others are null.
[<NoEquality; NoComparison>]
type Prediction =
    {
        Models: Models
        Count: int
        Means: float[][]
        Sds: float[][]
        /// The variables, and the outputs at the means.
        Table: Columns
    }

module Points =
    let join (parts: Points[]) : Points =
        let joined (columns: Points -> Columns) =
            parts |> Array.map columns |> Array.transpose |> Array.map Array.concat

        { Variables = joined _.Variables; Z = joined _.Z; Count = parts |> Array.sumBy _.Count }

    /// The points of these columns of z, at any design.
    let over (problem: Problem) (z: Columns) (count: int) : float[] -> Points =
        let laws = problem.Laws.Invoke z[.. problem.Uncertain - 1]
        fun x -> { Variables = Problem.table problem laws count x; Z = z; Count = count }

    let at (problem: Problem) (x: float[]) (zs: float[][]) : Points = over problem (Array.transpose zs) zs.Length x

    let inputs (simulator: Simulator) (points: Points) : Columns =
        simulator.Inputs |> Array.map (fun input -> Formula.evaluate input points.Variables points.Count)

module Prediction =
    let private formulaOf (problem: Problem) (quantity: Quantity) : Formula =
        match quantity with
        | Quantity.Constraint p -> problem.Constraints[p]
        | _ -> problem.Objective

    /// The latents that a quantity rests on; none for a known formula.
    let latentsOf (models: Models) (quantity: Quantity) : int[] =
        match quantity with
        | Quantity.Failure latent -> [| latent |]
        | _ -> Problem.outputsOf models.Problem (formulaOf models.Problem quantity) |> Array.map (fun c -> models.Values[c])

    /// Whether a quantity varies with z.
    let isRandom (models: Models) (quantity: Quantity) : bool =
        let problem, latents = models.Problem, latentsOf models quantity |> Array.map (Array.get models.Latents)
        let own = if quantity.IsFailure then [||] else [| formulaOf problem quantity |]
        let inputs = latents |> Array.collect (fun latent -> problem.Simulators[latent.Series.Simulator].Inputs)
        latents |> Array.exists _.Scatter.IsSome || (Problem.uncertainOf problem (Array.append own inputs)).Length > 0

    /// The output for a value of its latent.
    let output (latent: Latent) (value: float) : float =
        match latent.Series.Form with
        | Form.Smooth -> Encoding.decode latent.Encoding value
        | Form.Clipped(level, side) -> side * max (side * level) (side * Encoding.decode latent.Encoding value)
        | Form.Binary(low, high) -> if value > 0.0 then high else low

    let make (models: Models) (quantities: Quantity[]) (withSds: bool) (points: Points) : Prediction =
        let means, sds = Array.zeroCreate models.Latents.Length, Array.zeroCreate models.Latents.Length
        let table = Array.zeroCreate (Problem.width models.Problem)
        points.Variables.CopyTo(table, 0)

        let scaleOf (l: int) =
            models.Latents[l].Series.Simulator, models.Latents[l].Fit.Logs

        for (simulator, logs), group in quantities |> Array.collect (latentsOf models) |> Array.distinct |> Array.groupBy scaleOf do
            let inputs = Points.inputs models.Problem.Simulators[simulator] points
            use scaled = Matrix.borrow (inputs.Length + 1) points.Count
            Region.scaleInto scaled.Matrix models.Regions[simulator] logs inputs

            for l in group do
                let latent = models.Latents[l]
                let mean, variances = Process.predict latent.Process withSds scaled.Matrix
                let scatter = sqrt (Process.scatter latent.Process.Data latent.Process.Shape)
                latent.Scatter |> Option.iter (fun i -> Lanes.addScaled scatter (Span points.Z[i]) (Span mean))
                means[l] <- mean
                sds[l] <- variances |> Array.map (fun variance -> sqrt (latent.Inflation * latent.Inflation * variance + latent.Noise))

                if not latent.Series.OfFailure then
                    table[latent.Series.Column] <- Array.map (output latent) mean

        { Models = models; Count = points.Count; Means = means; Sds = sds; Table = table }

    let private replaced (table: Columns) (column: int) (values: float[]) : Columns = Array.updateAt column values table

    /// A constraint on a plateau or a step is flat, and would leave a search blind. This keeps its sign, and gives it a slope
    /// from how far the latent is from the edge.
    let private sloped (formula: Formula) (table: Columns) (values: float[]) (latent: Latent, means: float[]) : float[] =
        let across (output: float -> float) =
            Formula.evaluate formula (replaced table latent.Series.Column (Array.map output means)) values.Length

        match latent.Series.Form with
        | Form.Smooth -> values
        | Form.Clipped _ ->
            across (Encoding.decode latent.Encoding)
            |> Array.map2 (fun value free -> if value <= 0.0 = (free < value) && Double.IsFinite free then free else value) values
        | Form.Binary _ ->
            across (fun mean -> output latent -mean)
            |> Array.mapi (fun j other ->
                let depth = abs means[j] * abs (values[j] - other)
                if values[j] <= 0.0 = (other <= 0.0) then values[j] elif values[j] <= 0.0 then -depth else depth)

    /// A quantity, with one latent moved by that many of its standard deviations; −1 moves none.
    let private moved (prediction: Prediction) (quantity: Quantity) (latent: int) (sds: float) : float[] =
        let latents = prediction.Models.Latents

        let meansOf (l: int) =
            if l = latent then Array.map2 (fun mean sd -> mean + sds * sd) prediction.Means[l] prediction.Sds[l] else prediction.Means[l]

        match quantity with
        | Quantity.Failure l -> meansOf l
        | _ ->
            let formula = formulaOf prediction.Models.Problem quantity

            let table =
                if latent < 0 then
                    prediction.Table
                else
                    meansOf latent |> Array.map (output latents[latent]) |> replaced prediction.Table latents[latent].Series.Column

            latentsOf prediction.Models quantity
            |> Array.filter (fun l -> quantity.IsConstraint && not latents[l].Series.Form.IsSmooth)
            |> Array.fold (fun values l -> sloped formula table values (latents[l], meansOf l)) (Formula.evaluate formula table prediction.Count)

    /// A quantity at the latents' means.
    let central (prediction: Prediction) (quantity: Quantity) : float[] = moved prediction quantity -1 0.0

    /// Half the change in a quantity as one latent goes from a standard deviation below its mean to one above.
    let deviation (prediction: Prediction) (quantity: Quantity) (latent: int) : float[] =
        (moved prediction quantity latent 1.0, moved prediction quantity latent -1.0)
        ||> Array.map2 (fun up down -> if Double.IsFinite(up - down) then (up - down) / 2.0 else 0.0)

    /// A quantity raised by κ standard deviations of the models' error, or lowered for a negative κ. Each latent moves by κ in
    /// the direction that does most, and their effects add in quadrature.
    let cautious (prediction: Prediction) (caution: float) (quantity: Quantity) : float[] =
        let values, sign = central prediction quantity, float (sign caution)

        if caution = 0.0 then
            values
        else
            let effects = Array.zeroCreate values.Length

            for latent in latentsOf prediction.Models quantity do
                let up, down = moved prediction quantity latent caution, moved prediction quantity latent -caution

                for j in 0 .. values.Length - 1 do
                    let effect = max 0.0 (max (sign * (up[j] - values[j])) (sign * (down[j] - values[j])))
                    // A formula that fails within the margin is unsafe for the cautious, and no gain for the bold.
                    let effect = if Double.IsNaN effect && caution < 0.0 then 0.0 else effect
                    effects[j] <- if effects[j] = 0.0 then effect else Double.Hypot(effects[j], effect)

            Array.map2 (fun value effect -> value + sign * effect) values effects
