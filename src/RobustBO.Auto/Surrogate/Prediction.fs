namespace RobustBO.Auto

open System
open System.Collections.Concurrent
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
        /// For a vector, only the scatter that is added to its elements' own means.
        Means: float[][]
        Sds: float[][]
        /// For a vector, what its elements' weights apply to.
        Features: Matrix[]
        /// The variables, and the outputs at the means, but for vectors.
        Table: Columns
        /// The values that formulas of vectors have had, by the latent that was moved and how far. They are asked for often.
        Known: ConcurrentDictionary<Quantity * int * float, float[]>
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

    let at (problem: Problem) (x: float[]) (zs: float[][]) : Points =
        over problem (Array.transpose zs) zs.Length x

    let inputs (simulator: Simulator) (points: Points) : Columns =
        simulator.Inputs |> Array.map (fun input -> Formula.evaluate input points.Variables points.Count)

module Prediction =
    /// An edge that only passes and fails show lies within the gap between them, and so within about this many standard
    /// deviations. Expectation propagation gives it normal tails, which no margin should follow.
    [<Literal>]
    let private Bracket = 1.8

    let isBracketed (latent: Latent) : bool =
        not latent.Series.Link.IsMeasured && Process.scatter latent.Process.Data latent.Process.Shape = 0.0

    let private formulaOf (problem: Problem) (quantity: Quantity) : Formula =
        match quantity with
        | Quantity.Constraint p -> problem.Constraints[p]
        | _ -> problem.Objective

    /// The latents that a quantity rests on; none for a known formula.
    let latentsOf (models: Models) (quantity: Quantity) : int[] =
        match quantity with
        | Quantity.Failure latent -> [| latent |]
        | _ ->
            Problem.outputsOf models.Problem (formulaOf models.Problem quantity)
            |> Array.collect (fun c -> models.Values[c])

    /// Whether a quantity varies with z.
    let isRandom (models: Models) (quantity: Quantity) : bool =
        let problem, latents = models.Problem, latentsOf models quantity |> Array.map (Array.get models.Latents)
        let own = if quantity.IsFailure then [||] else [| formulaOf problem quantity |]
        let inputs = latents |> Array.collect (fun latent -> problem.Simulators[latent.Series.Simulator].Inputs)
        latents |> Array.exists _.Scatter.IsSome || (Problem.uncertainOf problem (Array.append own inputs)).Length > 0

    /// An output's column, given the values of all latents.
    let private column (models: Models) (meansOf: int -> float[]) (latents: int[]) : float[] =
        models.Latents[latents[0]].Model.Predict(Array.map meansOf latents)

    let make (models: Models) (quantities: Quantity[]) (withSds: bool) (points: Points) : Prediction =
        let means, sds = Array.zeroCreate<float[]> models.Latents.Length, Array.zeroCreate models.Latents.Length
        let table = Array.zeroCreate (Problem.width models.Problem)
        let features = Array.zeroCreate models.Latents.Length
        points.Variables.CopyTo(table, 0)

        let scaleOf (l: int) =
            models.Latents[l].Series.Simulator, models.Latents[l].Fit.Logs

        for (simulator, logs), group in quantities |> Array.collect (latentsOf models) |> Array.distinct |> Array.groupBy scaleOf do
            let inputs = Points.inputs models.Problem.Simulators[simulator] points
            use scaled = Matrix.borrow (inputs.Length + 1) points.Count
            Region.scaleInto scaled.Matrix models.Regions[simulator] logs inputs

            for l in group do
                let latent = models.Latents[l]

                let mean, variances =
                    match latent.Elements with
                    | None -> Process.predict latent.Process withSds scaled.Matrix
                    | Some elements ->
                        features[l] <- elements.Features scaled.Matrix

                        Array.zeroCreate points.Count,
                        (if withSds then
                             Elements.variances elements latent.Process scaled.Matrix features[l]
                         else
                             [||])

                let scatter = sqrt (Process.scatter latent.Process.Data latent.Process.Shape)
                latent.Scatter |> Option.iter (fun i -> Lanes.addScaled scatter (Span points.Z[i]) (Span mean))
                means[l] <- mean

                sds[l] <-
                    variances |> Array.map (fun variance -> sqrt (latent.Inflation * latent.Inflation * variance + latent.Noise))

        for KeyValue(index, latents) in models.Values do
            if not (isNull means[latents[0]]) && models.Latents[latents[0]].Elements.IsNone then
                table[index] <- column models (Array.get means) latents

        { Models = models
          Count = points.Count
          Means = means
          Sds = sds
          Features = features
          Table = table
          Known = ConcurrentDictionary(1, 0) }

    /// A quantity's formula on that table, with a vector's latent moved by that many of its standard deviations. Where that takes
    /// several directions, their effects add in quadrature.
    let private onTable (prediction: Prediction) (quantity: Quantity) (latent: int, sds: float) (table: Columns) : float[] =
        let models, formula = prediction.Models, formulaOf prediction.Models.Problem quantity

        let directions (l: int) =
            models.Latents[l].Directions[(match quantity with
                                          | Quantity.Constraint p -> p + 1
                                          | _ -> 0)]

        let vectors = latentsOf models quantity |> Array.filter (fun l -> models.Latents[l].Elements.IsSome)

        let along (direction: float[] option) =
            let shifts (l: int) =
                [ if models.Latents[l].Scatter.IsSome then
                      { Direction = (directions l)[0]; Sizes = prediction.Means[l] }
                  if l = latent && direction.IsSome then
                      { Direction = direction.Value; Sizes = Array.map ((*) sds) prediction.Sds[l] } ]

            vectors
            |> Array.map (fun l -> models.Latents[l].Elements.Value, prediction.Features[l], shifts l)
            |> Elements.evaluate formula table prediction.Count

        let compute () =
            match (if Array.contains latent vectors then directions latent else [||]) with
            | few when few.Length < 2 -> along (Array.tryHead few)
            | several ->
                let effects = Array.map (Some >> along) several

                along None
                |> Array.mapi (fun j value ->
                    value + Math.CopySign(sqrt (effects |> Array.sumBy (fun moved -> pown (moved[j] - value) 2)), sds))

        if vectors.Length = 0 then
            Formula.evaluate formula table prediction.Count
        elif obj.ReferenceEquals(table, prediction.Table) then
            prediction.Known.GetOrAdd((quantity, latent, sds), fun _ -> compute ())
        else
            compute ()

    /// A quantity's formula at the latents' means.
    let value (prediction: Prediction) (quantity: Quantity) : float[] =
        onTable prediction quantity (-1, 0.0) prediction.Table

    /// The table with the elements of its vectors too.
    let whole (prediction: Prediction) : Columns =
        let table = Array.copy prediction.Table

        for l, latent in Array.indexed prediction.Models.Latents do
            for elements in latent.Elements |> Option.filter (fun _ -> not (isNull prediction.Means[l])) |> Option.toList do
                let scatter = { Direction = Elements.uniform elements; Sizes = prediction.Means[l] }
                Elements.fill table (0, prediction.Count) (elements, prediction.Features[l], [ scatter ])

        table

    /// A quantity, with one latent moved by that many of its standard deviations; −1 moves none.
    let private moved (prediction: Prediction) (quantity: Quantity) (latent: int) (sds: float) : float[] =
        let models = prediction.Models

        let shifted =
            if latent < 0 then
                [||]
            else
                Array.map2 (fun mean sd -> mean + sds * sd) prediction.Means[latent] prediction.Sds[latent]

        let meansOf (l: int) =
            if l = latent then shifted else prediction.Means[l]

        match quantity with
        | Quantity.Failure l -> meansOf l
        | _ ->
            let formula = formulaOf models.Problem quantity

            let table =
                if latent < 0 || models.Latents[latent].Elements.IsSome then
                    prediction.Table
                else
                    let index = models.Latents[latent].Series.Column
                    Array.updateAt index (column models meansOf models.Values[index]) prediction.Table

            let sloped (values: float[]) (index: int) =
                let latents = models.Values[index]
                let given = fun outputs -> onTable prediction quantity (latent, sds) (Array.updateAt index outputs table)
                models.Latents[latents[0]].Model.Sloped (Array.map meansOf latents) given values

            (if quantity.IsConstraint then Problem.outputsOf models.Problem formula else [||])
            |> Array.fold sloped (onTable prediction quantity (latent, sds) table)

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
                let sds =
                    if isBracketed prediction.Models.Latents[latent] then
                        Math.Clamp(caution, -Bracket, Bracket)
                    else
                        caution

                let up, down = moved prediction quantity latent sds, moved prediction quantity latent -sds

                for j in 0 .. values.Length - 1 do
                    let effect = max 0.0 (max (sign * (up[j] - values[j])) (sign * (down[j] - values[j])))
                    // A formula with no value within the margin counts as failed for κ > 0, and as unchanged for κ < 0.
                    let effect = if Double.IsNaN effect && caution < 0.0 then 0.0 else effect
                    effects[j] <- if effects[j] = 0.0 then effect else Double.Hypot(effects[j], effect)

            Array.map2 (fun value effect -> value + sign * effect) values effects
